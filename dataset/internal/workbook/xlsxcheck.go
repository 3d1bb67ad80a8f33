package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

const (
	// maxSheetCells is lower than the limit for text, as excelize takes some
	// hundreds of bytes a cell.
	maxSheetCells = 5_000_000

	// maxMerges bounds the merged ranges of a sheet, all of which excelize
	// searches to find one cell.
	maxMerges = 10_000
)

var errWorkbookTooLarge = fmt.Errorf("the workbook is over the limit of %d columns, %d rows or cells, "+
	"or %d merged ranges; save the sheet with the prices as CSV", grid.MaxColumns, maxSheetCells, maxMerges)

// checkArchive refuses what excelize would read wrongly or at any cost: it takes
// a sheet that is cut short for a whole one, and fills in every cell to the
// left of a stored one.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}

	bytesLeft := uint64(grid.MaxBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > bytesLeft { // archive/zip holds a part to this size
			return grid.ErrTooLarge
		}
		bytesLeft -= part.UncompressedSize64
	}

	isWorkbook := func(part *zip.File) bool { return nameEndsWith(part, "workbook.xml") }
	if !slices.ContainsFunc(archive.File, isWorkbook) {
		return errors.New("the file is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}

	var size workbookSize
	for _, part := range archive.File {
		if !nameEndsWith(part, ".xml") {
			continue
		}
		if err := size.addPart(part); err != nil {
			return err
		}
	}
	return nil
}

func nameEndsWith(part *zip.File, suffix string) bool {
	return strings.HasSuffix(strings.ToLower(part.Name), suffix)
}

// workbookSize measures the sheets of a workbook, empty rows and cells included.
type workbookSize struct {
	rows, cells int // in all sheets

	merges   int // in the current sheet
	lastRow  int // the lowest row so far in that sheet
	column   int // of the current cell
	rowWidth int // the rightmost column so far in that cell's row
}

// addPart measures a part of the archive if it is a worksheet, and checks that it is whole.
func (s *workbookSize) addPart(part *zip.File) (err error) {
	r, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { err = errors.Join(err, r.Close()) }()

	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	s.lastRow = 0
	s.merges = 0

	inWorksheet := false
	for {
		token, err := decoder.Token()
		mayBeAttachment := !inWorksheet && !strings.Contains(part.Name, "sheet")
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && mayBeAttachment: // which need not be XML at all
			return nil
		case err != nil:
			return damaged(fmt.Errorf("%s: %w", part.Name, err))
		}

		element, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if !inWorksheet && element.Name.Local != "worksheet" {
			return nil
		}
		inWorksheet = true

		s.addElement(element)
		if !s.withinLimits() {
			return errWorkbookTooLarge
		}
	}
}

func (s *workbookSize) withinLimits() bool {
	return s.rows <= maxSheetCells && s.cells <= maxSheetCells && s.rowWidth <= grid.MaxColumns && s.merges <= maxMerges
}

// addElement counts an element of a worksheet.
func (s *workbookSize) addElement(element xml.StartElement) {
	switch element.Name.Local {
	case "mergeCell":
		s.merges++
	case "row":
		s.addRow(reference(element))
	case "c":
		s.addCell(reference(element))
	}
}

// reference returns where a row or cell says that it is, as "7" or "B7". Without
// a reference it follows the one before.
func reference(element xml.StartElement) string {
	ref := ""
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "r" {
			ref = attribute.Value
		}
	}
	return ref
}

func (s *workbookSize) addRow(ref string) {
	s.column = 0
	s.rowWidth = 0

	row, err := strconv.Atoi(ref)
	if err != nil {
		s.extendToRow(s.lastRow + 1)
		return
	}
	s.extendToRow(min(row, maxSheetCells+1)) // so that the sum cannot overflow
}

func (s *workbookSize) addCell(ref string) {
	s.column++
	column, row, err := excelize.CellNameToCoordinates(ref)
	if err == nil {
		s.column = column
		s.extendToRow(row)
	}

	s.cells += max(s.column-s.rowWidth, 1) // with the empty cells before it
	s.rowWidth = max(s.rowWidth, s.column)
}

// extendToRow counts the rows down to one, unless the sheet already reaches it.
func (s *workbookSize) extendToRow(row int) {
	if row > s.lastRow {
		s.rows += row - s.lastRow
		s.lastRow = row
	}
}
