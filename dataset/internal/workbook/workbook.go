// Package workbook reads the sheets of .xlsx and .xls files as rows of text.
// Dates come out in ISO form and numbers without a decimal mark, so that
// neither can be taken for anything else.
//
// An .xlsx sheet is streamed with archive/zip and encoding/xml. The row iterator
// of excelize, the usual library, does not serve: it gives a cell's raw value
// without its type or style, so a date cannot be told from a price, or else the
// value rounded as it is shown. Asking for a style loads the whole sheet, at
// some 800 bytes a cell. It also refuses sheet names of over 31 characters,
// which other programs write.
package workbook

import (
	"fmt"
	"io"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// Book is an open workbook. It reads from its file for as long as it is used.
type Book struct {
	Sheets   []Sheet
	From1904 bool // serial numbers count from 1904, not 1900

	readSheet func(sheet int) ([]grid.Row, error)
}

// Sheet is a worksheet.
type Sheet struct {
	Name   string
	Hidden bool
}

// Open opens a workbook in the given format.
func Open(file *io.SectionReader, format grid.Format) (book *Book, err error) {
	defer recoverAsError(&err)
	if format == grid.Zip {
		return openXLSX(file)
	}
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, err
	}
	return openXLS(data)
}

// Rows returns the rows of a sheet that are not blank.
func (b *Book) Rows(sheet int) (rows []grid.Row, err error) {
	defer recoverAsError(&err)
	return b.readSheet(sheet)
}

// recoverAsError turns a panic in a file-format library into an error.
func recoverAsError(err *error) {
	p := recover()
	if p != nil {
		*err = damaged(fmt.Errorf("%v", p))
	}
}

// damaged explains an error that shows a workbook to be damaged.
func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged (%w); download or save it again", cause)
}
