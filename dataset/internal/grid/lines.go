package grid

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// line is a line of a file that is not blank, without its line end.
type line struct {
	number int // counting from 1
	text   string
}

// lineReader reads a text line by line.
type lineReader struct {
	scanner *bufio.Scanner
	number  int // of the last line read
}

func newLineReader(r io.Reader) lineReader {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, MaxLine+len("\r\n"))
	scanner.Split(splitLines)
	return lineReader{scanner: scanner}
}

// next returns the next line that is not blank, or io.EOF.
func (r *lineReader) next() (line, error) {
	for r.scanner.Scan() {
		if r.scanner.Err() != nil { // after an error, the last line is cut short
			break
		}
		r.number++
		text := r.scanner.Bytes()
		if bytes.IndexByte(text, 0) >= 0 {
			return line{}, fmt.Errorf("line %d holds binary data; the formats read are text, gzip, zip, .xls and .xlsx",
				r.number)
		}
		if len(bytes.TrimSpace(text)) > 0 {
			return line{number: r.number, text: string(text)}, nil
		}
	}

	err := r.scanner.Err()
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, fmt.Errorf("line %d is over the limit of %d MiB for a line", r.number+1, MaxLine/mebibyte)
	case err != nil:
		return line{}, err
	}
	return line{}, io.EOF
}

// readHead returns the first HeadRows lines, or fewer if they are very long.
func (r *lineReader) readHead() ([]line, error) {
	const maxBytes = 4 * MaxLine

	var head []line
	size := 0
	for len(head) < HeadRows && size < maxBytes {
		l, err := r.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		head = append(head, l)
		size += len(l.text)
	}
	return head, nil
}

// splitLines is a bufio.SplitFunc that ends a line at LF, CR LF or CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end < 0 {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil // ask for more data
	}

	next := end + 1
	if data[end] == '\r' {
		if next == len(data) && !atEOF {
			return 0, nil, nil // an LF may follow
		}
		if next < len(data) && data[next] == '\n' {
			next++
		}
	}
	return next, data[:end], nil
}

// refuseOtherFormats names the files that are often taken for price tables.
func refuseOtherFormats(head []line) error {
	if len(head) == 0 {
		return errors.New("the file is empty; download or export it again")
	}

	first := strings.ToLower(Trim(head[0].text))
	switch {
	case hasAnyPrefix(first, "<!doctype", "<html", "<?xml", "<table", "<head", "<meta", "<body", "<div"):
		return errors.New("the file is a web page or a workbook in XML, not a table; " +
			"download it again, or save it from a spreadsheet as CSV or .xlsx")
	case first == "{" || first == "[" || hasAnyPrefix(first, `{"`, "[{", "[["):
		return errors.New("the file is JSON, not a table; download it as CSV")
	case strings.HasPrefix(first, "%pdf"):
		return errors.New("the file is a PDF, not a table; download it as CSV")
	}
	return nil
}

func hasAnyPrefix(s string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}
