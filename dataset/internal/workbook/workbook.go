// Package workbook reads the sheets of .xlsx and .xls files as rows of text.
// Dates come out in ISO form and numbers without a decimal mark, so that
// neither can be taken for anything else.
package workbook

import (
	"fmt"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// Book is an open workbook. It holds nothing but memory.
type Book struct {
	Sheets   []Sheet
	From1904 bool // serial numbers count from 1904, not 1900

	rows func(sheet int) ([]grid.Row, error)
}

// Sheet is a worksheet.
type Sheet struct {
	Name   string
	Hidden bool
}

// Open opens a workbook in the given format.
func Open(data []byte, format grid.Format) (book *Book, err error) {
	defer survive(&err)
	if format == grid.Zip {
		return openXLSX(data)
	}
	return openXLS(data)
}

// Rows returns the rows of a sheet that are not blank.
func (b *Book) Rows(sheet int) (rows []grid.Row, err error) {
	defer survive(&err)
	return b.rows(sheet)
}

// survive turns a panic in a file-format library into an error.
func survive(err *error) {
	if p := recover(); p != nil {
		*err = damaged(fmt.Errorf("%v", p))
	}
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged (%w); download or save it again", cause)
}

// lastDay is the serial number of the end of 2200.
const lastDay = 109_939

// spell writes a cell's number as its format means it.
func spell(x float64, dated, from1904 bool) string {
	switch {
	case !dated || !(x >= 0 && x <= lastDay):
		return cell.Exact(x)
	case x < 1:
		return cell.FromSerial(x, from1904).Format("15:04:05.999")
	}
	t := cell.FromSerial(x, from1904)
	if t.Equal(t.Truncate(24 * time.Hour)) {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999")
}

// isBuiltInDate reports whether a predefined number format shows a date or time.
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58 || id >= 71 && id <= 81
}

// isDateFormat reports whether a format code shows a date or time.
func isDateFormat(code string) bool {
	code = strings.ToLower(code)
	dated := false
	for i := 0; i < len(code); i++ {
		switch c := code[i]; c {
		case '\\', '_', '*': // the next character is literal
			i++
		case '"', '[':
			closer := byte('"')
			if c == '[' {
				closer = ']'
			}
			n := strings.IndexByte(code[i+1:], closer)
			if n < 0 {
				return false
			}
			i += n + 1
		case '#', '?':
			return false
		case '0':
			if !dated || !strings.Contains(code[:i], "s.") {
				return false
			}
		case 'd', 'm', 'y', 'h', 's':
			dated = true
		}
	}
	return dated && !strings.Contains(code, "standard") // General, as some languages store it
}
