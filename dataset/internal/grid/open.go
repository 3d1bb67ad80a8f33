package grid

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"
)

// Format is a kind of file, told by its first bytes and never by its name.
type Format int

// The formats.
const (
	Text     Format = iota
	Zip             // an .xlsx workbook or an archive
	Compound        // an .xls workbook, if all is well
	XML
	JSON
)

// The bytes that each format starts with.
const (
	gzipSignature     = "\x1f\x8b"
	zstdSignature     = "\x28\xb5\x2f\xfd"
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
)

// headBytes is how much of a file is read ahead to tell its format and encoding.
const headBytes = 64 << 10

// Open unpacks r if it is gzipped and tells its format. Reading fails with
// [ErrTooLarge] after limit bytes, unless limit is 0.
func Open(r io.Reader, limit int64) (*bufio.Reader, Format, error) {
	in := newLimitedBuffer(r, limit)
	head, err := peekHead(in)
	if startsWith(head, gzipSignature) {
		// If the head was cut short by an error, unpacking it meets the error again or finds the data damaged.
		unpacked, gzipErr := gzip.NewReader(in)
		if gzipErr != nil {
			return nil, Text, damagedGzipError(gzipErr)
		}
		in = newLimitedBuffer(gzipErrorReader{r: unpacked}, limit)
		head, err = peekHead(in)
	}
	if err != nil {
		return nil, Text, err
	}

	if format := binaryFormat(head); format != Text {
		return in, format, nil
	}
	if startsWith(head, zstdSignature) {
		return nil, Text, errors.New("the file is compressed with Zstandard; unpack it with zstd -d")
	}
	return in, textFormat(head), nil
}

// How XML, JSON and web pages start. Headings such as <DATE> and [Date] start none of them.
var (
	xmlStart  = regexp.MustCompile(`^<(\?xml|!--|[\w:.-]+(\s+[\w:.-]+\s*=|>\s*<[^,;]*(</|/>)))`)
	jsonStart = regexp.MustCompile(`^(\{\s*"|\[\s*[\[{])`)
	webPage   = regexp.MustCompile(`(?i)<(!doctype html|html|tr|div|meta)[\s>]`)
)

// textFormat tells XML and JSON from other text, in any encoding that keeps the bytes of ASCII.
func textFormat(head []byte) Format {
	const sniffedBytes = 2048
	isNotASCII := func(c byte) bool { return c == 0 || c >= utf8.RuneSelf }
	start := bytes.TrimSpace(slices.DeleteFunc(slices.Clone(head[:min(len(head), sniffedBytes)]), isNotASCII))
	switch {
	case jsonStart.Match(start):
		return JSON
	case xmlStart.Match(start) && !webPage.Match(start):
		return XML
	}
	return Text
}

func startsWith(head []byte, signature string) bool { return bytes.HasPrefix(head, []byte(signature)) }

func newLimitedBuffer(r io.Reader, limit int64) *bufio.Reader {
	limited := &limitedReader{r: r, left: limit, unlimited: limit == 0}
	return bufio.NewReaderSize(limited, headBytes)
}

// peekHead returns the first headBytes of a file, or all of a shorter one, without consuming them.
func peekHead(in *bufio.Reader) ([]byte, error) {
	head, err := in.Peek(headBytes)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}

// limitedReader fails past its limit, where an io.LimitedReader would pass for
// a shorter file.
type limitedReader struct {
	r         io.Reader
	left      int64
	unlimited bool
}

func (l *limitedReader) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	l.left -= int64(n)
	if l.left < 0 && !l.unlimited {
		return 0, ErrTooLarge
	}
	return n, err
}

// gzipErrorReader explains the errors of a gzip stream.
type gzipErrorReader struct{ r io.Reader }

func (g gzipErrorReader) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if err == nil || errors.Is(err, io.EOF) || errors.Is(err, ErrTooLarge) {
		return n, err
	}
	return n, damagedGzipError(err)
}

func damagedGzipError(cause error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%w); download it again", cause)
}
