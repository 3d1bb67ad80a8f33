package grid

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// HeadRows is how many rows are looked at to tell a file's layout.
const HeadRows = 1000

// Scanner reads the rows of a text file one at a time.
type Scanner struct {
	Separator byte // ' ' stands for any run of spaces

	lines   *bufio.Scanner
	number  int
	pending []line // read ahead, not yet decoded
	guess   codePage
	legacy  bool // the file is not UTF-8
	width   int  // of the last row
}

type line struct {
	number int
	text   string
}

// NewScanner looks at the start of a text from [Open]. The encoding may be nil
// and the separator 0, to have them found.
func NewScanner(in *bufio.Reader, enc encoding.Encoding, separator byte) (*Scanner, error) {
	r, decoded, err := decode(in, enc)
	if err != nil {
		return nil, err
	}
	s := &Scanner{Separator: separator, lines: bufio.NewScanner(r), guess: western}
	s.lines.Buffer(nil, MaxLine+2)
	s.lines.Split(splitLines)

	var head []line
	for size := 0; len(head) < HeadRows && size < 4*MaxLine; {
		l, err := s.read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		s.legacy = s.legacy || !decoded && !utf8.ValidString(l.text)
		head, size = append(head, l), size+len(l.text)
	}
	if err := refuseOtherFormats(head); err != nil {
		return nil, err
	}
	if s.legacy {
		s.guess = guessCodePage(head)
	}
	if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(head[0].text, `" `)), "sep="); ok && len(declared) == 1 {
		if head = head[1:]; separator == 0 && IsSeparator(rune(declared[0])) {
			s.Separator = declared[0]
		}
	}
	s.pending = head
	if s.Separator == 0 {
		texts := make([]string, len(head))
		for i, l := range head {
			texts[i] = s.toUTF8(l.text)
		}
		s.Separator = findSeparator(texts)
	}
	return s, nil
}

// CodePage returns the legacy encoding that was guessed, or "".
func (s *Scanner) CodePage() string {
	if s.legacy {
		return s.guess.name
	}
	return ""
}

// Next returns the next row that is not blank, or io.EOF.
func (s *Scanner) Next() (Row, error) {
	for {
		l, err := s.next()
		if err != nil {
			return Row{}, err
		}
		cells, open := split(make([]string, 0, s.width), l.text, s.Separator)
		for lines := 1; open; lines++ { // a quoted cell goes on
			more, err := s.next()
			if err != nil && !errors.Is(err, io.EOF) {
				return Row{}, err
			}
			if err != nil || lines == maxQuotedLines || len(l.text) > MaxLine || isData(more.text, s.Separator) {
				return Row{}, fmt.Errorf("line %d opens a quotation mark that is not closed; the file may be cut short", l.number)
			}
			l.text += " " + more.text
			cells, open = split(cells[:0], l.text, s.Separator)
		}
		if err := CheckSize(1, len(cells)); err != nil {
			return Row{}, fmt.Errorf("line %d: %w", l.number, err)
		}
		s.width = len(cells)
		if row := (Row{l.number, cells}); row.Width() > 0 {
			return row, nil
		}
	}
}

// Rows returns the next rows, up to n of them, within the limits on a table's size.
func (s *Scanner) Rows(n int) (rows []Row, err error) {
	for cells := 0; len(rows) < n; {
		row, err := s.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		rows, cells = append(rows, row), cells+cap(row.Cells)
		if len(rows) > MaxRows || cells > MaxCells {
			return nil, errTooManyCells
		}
	}
	return rows, nil
}

// maxQuotedLines is how many lines one row may span.
const maxQuotedLines = 100

func (s *Scanner) next() (l line, err error) {
	if len(s.pending) > 0 {
		l, s.pending = s.pending[0], s.pending[1:]
	} else if l, err = s.read(); err != nil {
		return line{}, err
	}
	l.text = s.toUTF8(l.text)
	return l, nil
}

func (s *Scanner) toUTF8(text string) string {
	if !s.legacy && utf8.ValidString(text) {
		return text
	}
	s.legacy = true
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	decoded, err := s.guess.NewDecoder().String(text)
	if err != nil {
		return strings.ToValidUTF8(text, "\uFFFD")
	}
	return decoded
}

// read returns the next line that is not blank.
func (s *Scanner) read() (line, error) {
	for s.lines.Scan() && s.lines.Err() == nil { // after an error, the last line is cut short
		s.number++
		b := s.lines.Bytes()
		if bytes.IndexByte(b, 0) >= 0 {
			return line{}, fmt.Errorf("line %d holds binary data; the formats read are text, gzip, .xls and .xlsx", s.number)
		}
		if len(bytes.TrimSpace(b)) > 0 {
			return line{s.number, string(b)}, nil
		}
	}
	switch err := s.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, fmt.Errorf("line %d is over the limit of %d MiB for a line", s.number+1, MaxLine>>20)
	case err != nil:
		return line{}, err
	}
	return line{}, io.EOF
}

// splitLines ends a line at LF, CR LF or CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case data[i] == '\r' && i+1 < len(data) && data[i+1] == '\n':
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}
