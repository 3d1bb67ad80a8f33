package workbook

import (
	"errors"
	"math"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// xlsColumns is the width of a sheet in this format.
const xlsColumns = 256

// errorValue stands for every error that a cell can hold.
const errorValue = "#N/A"

// xlsSheet gathers the cells of a sheet from its records, which may come in any order.
type xlsSheet struct {
	book        *xlsBook
	cells       map[int][]string // by row; there are at most 65,536
	row, column int              // of the current cell, counting from 0
}

// readRecord stores the cells in a record, if it has any.
func (s *xlsSheet) readRecord(r *record) error {
	switch r.kind {
	case recString: // the text result of the formula before it
		return s.setCell(grid.Trim(r.readString()))
	case recMulRK:
		s.readPosition(r)
		return s.readNumberRun(r)
	case recNumber, recRK, recLabel, recRString, recLabelSST, recBoolErr, recFormula:
		s.readPosition(r)
		return s.setCell(s.readValue(r))
	}
	return nil
}

func (s *xlsSheet) readPosition(r *record) {
	s.row = r.read16()
	s.column = r.read16()
}

// setCell sets the current cell.
func (s *xlsSheet) setCell(text string) error {
	if s.column >= xlsColumns {
		return damaged(errors.New("a cell lies outside its sheet"))
	}
	cells := s.cells[s.row]
	lacking := max(s.column+1-len(cells), 0)
	cells = append(cells, make([]string, lacking)...)
	cells[s.column] = text
	s.cells[s.row] = cells
	return nil
}

// readNumberRun reads the numbers of neighbouring cells, from the current one rightwards.
func (s *xlsSheet) readNumberRun(r *record) error {
	const cellBytes = 6 // a style and an RK number

	for len(r.data) >= cellBytes {
		style := r.read16()
		x := fromRK(r.read32())
		if err := s.setCell(s.book.formatNumber(x, style)); err != nil {
			return err
		}
		s.column++
	}
	return nil
}

// readValue reads what follows the position in the record of one cell.
func (s *xlsSheet) readValue(r *record) string {
	style := r.read16()
	switch r.kind {
	case recNumber:
		return s.book.formatNumber(math.Float64frombits(r.read64()), style)
	case recRK:
		return s.book.formatNumber(fromRK(r.read32()), style)
	case recLabel, recRString:
		return grid.Trim(r.readString())
	case recLabelSST:
		index := r.read32()
		if index >= uint64(len(s.book.sharedStrings)) {
			r.cutShort = true
			return ""
		}
		return s.book.sharedStrings[index]
	case recBoolErr:
		value := r.read8()
		isError := r.read8() != 0
		if isError {
			return errorValue
		}
		return formatBoolean(value&1 != 0)
	}
	return s.formulaResult(r.read64(), style)
}

// formulaResult decodes the last result of a formula. It is a float64 unless its
// top two bytes are all ones. Then the lowest byte tells its kind, and the third
// holds a Boolean's value.
func (s *xlsSheet) formulaResult(bits uint64, style int) string {
	const booleanKind, errorKind = 1, 2

	isNumber := bits>>48 != 0xFFFF
	if isNumber {
		return s.book.formatNumber(math.Float64frombits(bits), style)
	}
	switch uint8(bits) {
	case booleanKind:
		return formatBoolean((bits>>16)&1 != 0)
	case errorKind:
		return errorValue
	}
	return "" // blank, or text that follows in a String record
}

func formatBoolean(b bool) string {
	if b {
		return "TRUE"
	}
	return "FALSE"
}

// fromRK unpacks an RK number, which is 30 bits above two flags: a signed integer
// or the top of a float64, in either case perhaps a hundred times too large.
func fromRK(rk uint64) float64 {
	const (
		timesHundred = 0b01
		isInteger    = 0b10
		flags        = timesHundred | isInteger
	)

	x := math.Float64frombits((rk &^ flags) << 32)
	if rk&isInteger != 0 {
		x = float64(int32(uint32(rk)) >> 2)
	}
	if rk&timesHundred != 0 {
		x /= 100
	}
	return x
}

// rows returns the rows that are not blank, from the top.
func (s *xlsSheet) rows() []grid.Row {
	var rows []grid.Row
	for index, cells := range s.cells {
		row := grid.Row{Line: index + 1, Cells: cells}
		if row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b grid.Row) int { return a.Line - b.Line })
	return rows
}
