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

// maxMerges bounds the merged ranges of a sheet, all of which excelize
// searches to find one cell.
const maxMerges = 10_000

func openXLSX(data []byte) (*Book, error) {
	if err := surveyZip(data); err != nil {
		return nil, err
	}
	// With both limits equal nothing is unpacked to disk, so there is nothing to close.
	f, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: grid.MaxBytes, UnzipXMLSizeLimit: grid.MaxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	props, err := f.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book := &Book{From1904: props.Date1904 != nil && *props.Date1904}
	for _, name := range f.GetSheetList() {
		visible, err := f.GetSheetVisible(name)
		if err != nil {
			return nil, damaged(err)
		}
		book.Sheets = append(book.Sheets, Sheet{name, !visible})
	}
	x := xlsx{f, book.From1904, map[int]bool{}}
	book.rows = func(sheet int) ([]grid.Row, error) {
		rows, err := x.rows(book.Sheets[sheet].Name)
		if err != nil {
			return nil, damaged(err)
		}
		return rows, nil
	}
	return book, nil
}

type xlsx struct {
	file     *excelize.File
	from1904 bool
	dated    map[int]bool // by style
}

func (x xlsx) rows(sheet string) ([]grid.Row, error) {
	raw, err := x.file.GetRows(sheet)
	if err != nil {
		return nil, err
	}
	var rows []grid.Row
	for r, cells := range raw {
		for c, s := range cells {
			if cells[c], err = x.cell(sheet, c+1, r+1, grid.Trim(s)); err != nil {
				return nil, err
			}
		}
		if row := (grid.Row{Line: r + 1, Cells: cells}); row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// cell spells a stored value, which may be a number or text that looks like one.
func (x xlsx) cell(sheet string, column, row int, stored string) (string, error) {
	value, isNumber := storedNumber(stored)
	if !isNumber {
		return stored, nil
	}
	name, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return "", err
	}
	kind, err := x.file.GetCellType(sheet, name)
	if err != nil || kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber && kind != excelize.CellTypeDate {
		return stored, err
	}
	id, err := x.file.GetCellStyle(sheet, name)
	if err != nil {
		return "", err
	}
	dated, known := x.dated[id]
	if !known {
		// A style that is not defined is General.
		if style, err := x.file.GetStyle(id); err == nil && style.CustomNumFmt != nil {
			dated = isDateFormat(*style.CustomNumFmt)
		} else if err == nil {
			dated = isBuiltInDate(style.NumFmt)
		}
		x.dated[id] = dated
	}
	return spell(value, dated, x.from1904), nil
}

func storedNumber(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

// surveyZip refuses what excelize would read wrongly or at any cost: it takes
// a sheet that is cut short for a whole one, and fills in every cell to the
// left of a stored one.
func surveyZip(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	left := uint64(grid.MaxBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left { // archive/zip holds a part to this size
			return grid.ErrTooLarge
		}
		left -= part.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(strings.ToLower(part.Name), "workbook.xml") }) {
		return errors.New("the file is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	var size extent
	for _, part := range archive.File {
		if strings.HasSuffix(strings.ToLower(part.Name), ".xml") {
			if err := size.survey(part); err != nil {
				return err
			}
		}
	}
	return nil
}

// extent measures the sheets of a workbook, empty rows and cells included.
type extent struct {
	rows, cells       int // in all sheets
	row, column, high int // the place in the current sheet, and its row's last column
	merges            int
}

// maxSheetCells is lower than the limit for text, as excelize takes some
// hundreds of bytes a cell.
const maxSheetCells = 5_000_000

func (e *extent) survey(part *zip.File) (err error) {
	r, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	e.row, e.merges = 0, 0
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for first := true; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil && first && !strings.Contains(part.Name, "sheet") {
			return nil // an attachment that need not be XML at all
		} else if err != nil {
			return damaged(fmt.Errorf("%s: %w", part.Name, err))
		}
		if start, ok := token.(xml.StartElement); ok {
			if first && start.Name.Local != "worksheet" {
				return nil
			}
			if first = false; !e.add(start) {
				return fmt.Errorf("the workbook is over the limit of %d columns, %d rows or cells, or %d merged ranges; "+
					"save the sheet with the prices as CSV", grid.MaxColumns, maxSheetCells, maxMerges)
			}
		}
	}
}

// add counts an element, and reports whether the workbook is still within limits.
func (e *extent) add(start xml.StartElement) bool {
	place := ""
	for _, a := range start.Attr {
		if a.Name.Local == "r" {
			place = a.Value
		}
	}
	row := 0
	switch start.Name.Local {
	case "mergeCell":
		e.merges++
	case "row":
		row, e.column, e.high = e.row+1, 0, 0
		if n, err := strconv.Atoi(place); err == nil {
			row = min(n, maxSheetCells+1)
		}
	case "c":
		e.column++
		if c, r, err := excelize.CellNameToCoordinates(place); err == nil {
			e.column, row = c, r
		}
		e.cells += max(e.column-e.high, 1)
		e.high = max(e.high, e.column)
	}
	e.rows, e.row = e.rows+max(row-e.row, 0), max(row, e.row)
	return e.rows <= maxSheetCells && e.cells <= maxSheetCells && e.high <= grid.MaxColumns && e.merges <= maxMerges
}
