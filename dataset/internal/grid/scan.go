package grid

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// HeadRows is how many rows are looked at to tell a file's layout.
const HeadRows = 1000

// maxQuotedLines is how many lines one row may span.
const maxQuotedLines = 100

// Scanner reads the rows of a text file one at a time.
type Scanner struct {
	Separator byte // ' ' stands for any run of spaces

	lines     lineReader
	pending   []line   // read ahead, not yet decoded
	notUTF8   bool     // some line was not UTF-8, so lines are decoded with codePage
	codePage  codePage // a guess
	lastWidth int      // the cells in the last row, and so probably in the next
}

// NewScanner looks at the start of a text from [Open]. The encoding may be nil
// and the separator 0, to have them found.
func NewScanner(in *bufio.Reader, enc encoding.Encoding, separator byte) (*Scanner, error) {
	r, decoded, err := Decode(in, enc)
	if err != nil {
		return nil, err
	}
	s := &Scanner{Separator: separator, lines: newLineReader(r), codePage: defaultCodePage}

	s.pending, err = s.lines.readHead()
	if err != nil {
		return nil, err
	}
	if err := refuseOtherFormats(s.pending); err != nil {
		return nil, err
	}

	isNotUTF8 := func(l line) bool { return !utf8.ValidString(l.text) }
	if !decoded && slices.ContainsFunc(s.pending, isNotUTF8) {
		s.notUTF8 = true
		s.codePage = guessCodePage(s.pending)
	}

	s.takeDeclaredSeparator()
	if s.Separator == 0 {
		s.Separator = findSeparator(s.pendingTexts())
	}
	return s, nil
}

// takeDeclaredSeparator consumes a first line such as "sep=;", which Excel
// understands. A separator that the caller gave overrules it.
func (s *Scanner) takeDeclaredSeparator() {
	first := strings.ToLower(strings.Trim(s.pending[0].text, `" `))
	declared, found := strings.CutPrefix(first, "sep=")
	if !found || len(declared) != 1 {
		return
	}

	s.pending = s.pending[1:]
	if s.Separator == 0 && IsSeparator(rune(declared[0])) {
		s.Separator = declared[0]
	}
}

// pendingTexts returns the lines that were read ahead, decoded.
func (s *Scanner) pendingTexts() []string {
	texts := make([]string, len(s.pending))
	for i, l := range s.pending {
		texts[i] = s.toUTF8(l.text)
	}
	return texts
}

// CodePage returns the legacy encoding that was guessed, or "".
func (s *Scanner) CodePage() string {
	if s.notUTF8 {
		return s.codePage.name
	}
	return ""
}

// Next returns the next row that is not blank, or io.EOF.
func (s *Scanner) Next() (Row, error) {
	for {
		l, err := s.nextLine()
		if err != nil {
			return Row{}, err
		}

		cells, unclosed := splitCells(make([]string, 0, s.lastWidth), l.text, s.Separator)
		if unclosed {
			cells, err = s.continueQuotedRow(cells, l)
			if err != nil {
				return Row{}, err
			}
		}
		if err := CheckSize(1, len(cells)); err != nil {
			return Row{}, fmt.Errorf("line %d: %w", l.number, err)
		}
		s.lastWidth = len(cells)

		row := Row{Line: l.number, Cells: cells}
		if row.Width() > 0 {
			return row, nil
		}
	}
}

// continueQuotedRow joins further lines to one that ends inside quotation marks,
// until they close, and returns the cells of the whole row in the storage of cells.
func (s *Scanner) continueQuotedRow(cells []string, first line) ([]string, error) {
	text := first.text
	for lineCount := 1; ; lineCount++ {
		next, err := s.nextLine()
		if errors.Is(err, io.EOF) {
			return nil, unclosedQuoteError(first)
		}
		if err != nil {
			return nil, err
		}
		isTooLong := lineCount == maxQuotedLines || len(text) > MaxLine
		if isTooLong || looksLikeData(next.text, s.Separator) {
			return nil, unclosedQuoteError(first)
		}

		text += " " + next.text
		var unclosed bool
		cells, unclosed = splitCells(cells[:0], text, s.Separator)
		if !unclosed {
			return cells, nil
		}
	}
}

func unclosedQuoteError(l line) error {
	return fmt.Errorf("line %d opens a quotation mark that is not closed; the file may be cut short", l.number)
}

// Rows returns the next rows, up to n of them, within the limits on a table's size.
func (s *Scanner) Rows(n int) ([]Row, error) {
	var rows []Row
	allocatedCells := 0
	for len(rows) < n {
		row, err := s.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}

		rows = append(rows, row)
		allocatedCells += cap(row.Cells)
		if len(rows) > MaxRows {
			return nil, tableOverLimit(MaxRows, "rows")
		}
		if allocatedCells > MaxCells {
			return nil, tableOverLimit(MaxCells, "cells")
		}
	}
	return rows, nil
}

// nextLine returns the next line as UTF-8, starting with those that were read ahead.
func (s *Scanner) nextLine() (l line, err error) {
	if len(s.pending) > 0 {
		l = s.pending[0]
		s.pending = s.pending[1:]
	} else {
		l, err = s.lines.next()
		if err != nil {
			return line{}, err
		}
	}
	l.text = s.toUTF8(l.text)
	return l, nil
}

// toUTF8 decodes a line. From the first line that is not UTF-8, all are taken to be in the code page.
func (s *Scanner) toUTF8(text string) string {
	if !s.notUTF8 && utf8.ValidString(text) {
		return text
	}
	s.notUTF8 = true
	if isASCII(text) {
		return text
	}

	decoded, err := s.codePage.encoding.NewDecoder().String(text)
	if err != nil {
		return strings.ToValidUTF8(text, string(utf8.RuneError))
	}
	return decoded
}
