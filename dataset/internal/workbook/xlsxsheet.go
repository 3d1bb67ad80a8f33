package workbook

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// xlsxSheet gathers the rows of a sheet as its cells stream past. It keeps
// nothing of an empty cell, so those count towards no limit on rows or cells.
type xlsxSheet struct {
	book   *xlsxBook
	packed packedRows

	inData      bool // within the sheetData element
	row, column int  // of the last cell, counting from 1
	pending     grid.Row

	cells     int // in the rows so far, each up to its last value
	textBytes int // in those cells; a shared string counts each time
}

func (b *xlsxBook) readSheet(sheet int) ([]grid.Row, error) {
	b.cells -= b.sheetCells[sheet] // if it was read before
	b.sheetCells[sheet] = 0

	s := &xlsxSheet{book: b}
	if err := b.archive.walk(b.sheetParts[sheet], s.readElement); err != nil {
		return nil, err
	}
	s.endRow()

	b.sheetCells[sheet] = s.cells
	b.cells += s.cells
	return inOrder(s.packed.unpack())
}

func (s *xlsxSheet) readElement(p *part, e xml.StartElement) error {
	switch {
	case p.depth == rootDepth+1:
		s.inData = e.Name.Local == "sheetData"
	case s.inData && e.Name.Local == "row":
		return s.startRow(attribute(e, "r"))
	case s.inData && e.Name.Local == "c":
		return s.readCell(p, e)
	}
	return nil
}

// startRow moves to a row. One without a reference follows the one before.
func (s *xlsxSheet) startRow(reference string) error {
	s.column = 0
	if reference == "" {
		s.row++
		return nil
	}
	row, ok := parseRowNumber(reference)
	if !ok {
		return damaged(fmt.Errorf("%.20q is no row number", reference))
	}
	s.row = row
	return nil
}

func parseRowNumber(digits string) (int, bool) {
	row, err := strconv.ParseUint(digits, 10, 64)
	return int(min(row, grid.MaxRows+1)), err == nil && row > 0
}

// moveTo moves to a cell such as "B7". One without a reference follows the one before.
func (s *xlsxSheet) moveTo(reference string) error {
	const letters = 'Z' - 'A' + 1
	if reference == "" {
		s.row = max(s.row, 1)
		s.column++
		return nil
	}

	rest := strings.ToUpper(strings.ReplaceAll(reference, "$", ""))
	s.column = 0
	for rest != "" && rest[0] >= 'A' && rest[0] <= 'Z' {
		s.column = min(s.column*letters+int(rest[0]-'A')+1, grid.MaxColumns+1)
		rest = rest[1:]
	}
	row, ok := parseRowNumber(rest)
	if !ok || s.column == 0 {
		return damaged(fmt.Errorf("%.20q is no cell's address", reference))
	}
	s.row = row
	return nil
}

func (s *xlsxSheet) readCell(p *part, e xml.StartElement) error {
	if err := s.moveTo(attribute(e, "r")); err != nil {
		return err
	}
	stored, err := p.innerText()
	if err != nil {
		return err
	}
	text, err := s.book.cellText(grid.Trim(stored), attribute(e, "t"), attribute(e, "s"))
	if err != nil || text == "" {
		return err
	}
	return s.setCell(text)
}

// cellText writes what a cell of some type and style stores. Of a formula that is its last result.
func (b *xlsxBook) cellText(stored, cellType, style string) (string, error) {
	if stored == "" {
		return "", nil
	}
	switch cellType {
	case "s":
		index, err := strconv.Atoi(stored)
		text, found := b.strings.at(index)
		if err != nil || !found {
			return "", damaged(fmt.Errorf("it has no shared string %.20q", stored))
		}
		return text, nil
	case "b":
		return formatBoolean(isTrue(strings.ToLower(stored))), nil
	case "e":
		return errorValue, nil
	case "str", "inlineStr":
		return stored, nil
	}

	x, err := strconv.ParseFloat(stored, 64)
	if err == nil {
		return formatNumber(x, b.isDateStyle(style), b.from1904), nil
	}
	return stored, nil // such as an ISO date, of the type "d"
}

// setCell gives the current cell a text that is not empty.
func (s *xlsxSheet) setCell(text string) error {
	if s.row != s.pending.Line {
		s.endRow()
		s.pending.Line = s.row
	}
	added := max(s.column-len(s.pending.Cells), 0)
	s.cells += added
	s.textBytes += len(text)
	if err := s.checkLimits(); err != nil {
		return err
	}
	return putCell(&s.pending, s.column-1, text)
}

func (s *xlsxSheet) checkLimits() error {
	switch {
	case s.column > grid.MaxColumns:
		return overLimit(grid.MaxColumns, fmt.Sprintf("columns, in row %d", s.row))
	case max(s.row, s.packed.rows) > grid.MaxRows:
		return overLimit(grid.MaxRows, "rows")
	case s.book.cells+s.cells > grid.MaxCells:
		return overLimit(grid.MaxCells, "cells")
	case s.textBytes > grid.MaxBytes:
		return grid.ErrTooLarge
	}
	return nil
}

// putCell sets a cell of a row, counting from 0, unless it has another value already.
func putCell(row *grid.Row, c int, text string) error {
	for len(row.Cells) <= c {
		row.Cells = append(row.Cells, "")
	}
	if row.Cells[c] != "" && row.Cells[c] != text {
		return damaged(fmt.Errorf("a cell in row %d has two values", row.Line))
	}
	row.Cells[c] = text
	return nil
}

// endRow stores the pending row.
func (s *xlsxSheet) endRow() {
	if len(s.pending.Cells) > 0 {
		s.packed.add(s.pending)
		s.pending.Cells = s.pending.Cells[:0]
	}
}

// inOrder sorts rows from the top, and puts together any that were stored in pieces.
func inOrder(rows []grid.Row) ([]grid.Row, error) {
	slices.SortStableFunc(rows, func(a, b grid.Row) int { return cmp.Compare(a.Line, b.Line) })

	whole := rows[:0]
	for _, row := range rows {
		last := len(whole) - 1
		if last < 0 || whole[last].Line != row.Line {
			whole = append(whole, row)
			continue
		}
		for c, text := range row.Cells {
			if text == "" {
				continue
			}
			if err := putCell(&whole[last], c, text); err != nil {
				return nil, err
			}
		}
	}
	return whole, nil
}
