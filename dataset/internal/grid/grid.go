// Package grid turns a text file into rows of cells: it unpacks, decodes and
// splits, and gives no cell a meaning.
package grid

import (
	"fmt"
	"strings"
	"unicode"
)

// The limits on what is read. They keep time and memory in proportion to a
// file's size, and far exceed any real price file.
const (
	MaxBytes   = 256 << 20  // of a file, and of what it unpacks to
	MaxLine    = 1 << 20    // bytes
	MaxColumns = 2_000      // in a row
	MaxCells   = 20_000_000 // rows times columns
	MaxRows    = 5_000_000
)

// mebibyte is the unit in which messages give the limits.
const mebibyte = 1 << 20

// ErrTooLarge reports a file beyond [MaxBytes].
var ErrTooLarge = fmt.Errorf("the file or what it unpacks to is over the limit of %d MiB; "+
	"split it, or use Realize for intraday prices", MaxBytes/mebibyte)

func tableOverLimit(limit int, what string) error {
	return fmt.Errorf("the table is over the limit of %d %s; split it, or use Realize for intraday prices", limit, what)
}

// Row is a line of a text file, or a row of a sheet, that is not blank.
type Row struct {
	Line  int      // counting from 1
	Cells []string // trimmed
}

// Cell returns cell c, or "" if the row has none such.
func (r Row) Cell(c int) string {
	if c < 0 || c >= len(r.Cells) {
		return ""
	}
	return r.Cells[c]
}

// Width returns the number of cells up to the last that is not empty.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Trim removes spaces and invisible characters from the ends of a cell.
func Trim(s string) string {
	if s == "" || (isVisibleASCII(s[0]) && isVisibleASCII(s[len(s)-1])) {
		return s
	}
	return strings.TrimFunc(s, isInvisible)
}

func isVisibleASCII(c byte) bool { return c > ' ' && c <= '~' }

func isInvisible(r rune) bool {
	const controlZ = 0x1a // ends the text files of DOS
	return unicode.IsSpace(r) || r == controlZ || unicode.Is(unicode.Cf, r)
}

// CheckSize reports a table that is beyond the limits.
func CheckSize(rows, columns int) error {
	switch {
	case columns > MaxColumns:
		return fmt.Errorf("a row has more than the limit of %d columns", MaxColumns)
	case rows > MaxRows:
		return tableOverLimit(MaxRows, "rows")
	case int64(rows)*int64(columns) > MaxCells:
		return tableOverLimit(MaxCells, "cells")
	}
	return nil
}
