package grid

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Format is a kind of file, told by its first bytes and never by its name.
type Format int

// The formats.
const (
	Text     Format = iota
	Zip             // an .xlsx workbook, if all is well
	Compound        // an .xls workbook, if all is well
)

// headBytes is how much of a file is looked at to tell its encoding.
const headBytes = 64 << 10

// Open unpacks r if it is gzipped and tells its format. Reading fails with
// [ErrTooLarge] after limit bytes, unless limit is 0.
func Open(r io.Reader, limit int64) (*bufio.Reader, Format, error) {
	in, head, err := buffer(r, limit)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unzipped *gzip.Reader
		if unzipped, err = gzip.NewReader(in); err == nil {
			in, head, err = buffer(gzipped{unzipped}, limit)
		} else {
			err = damagedGzip(err)
		}
	}
	switch {
	case err != nil:
		return nil, Text, err
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return in, Zip, nil
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")):
		return in, Compound, nil
	}
	return in, Text, nil
}

func buffer(r io.Reader, limit int64) (*bufio.Reader, []byte, error) {
	in := bufio.NewReaderSize(&bounded{r: r, left: limit, unlimited: limit == 0}, headBytes)
	head, err := peek(in)
	return in, head, err
}

func peek(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(headBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// bounded fails past its limit, where an io.LimitedReader would pass for a
// shorter file.
type bounded struct {
	r         io.Reader
	left      int64
	unlimited bool
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	if b.left -= int64(n); b.left < 0 && !b.unlimited {
		return 0, ErrTooLarge
	}
	return n, err
}

// gzipped explains the errors of a gzip stream.
type gzipped struct{ r io.Reader }

func (g gzipped) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, ErrTooLarge) {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%w); download it again", err)
}
