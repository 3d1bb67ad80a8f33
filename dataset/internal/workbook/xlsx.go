package workbook

import (
	"bytes"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// xlsxBook is an .xlsx workbook.
type xlsxBook struct {
	file        *excelize.File
	sheets      []Sheet
	from1904    bool
	styleIsDate map[int]bool // of the styles met so far
}

func openXLSX(data []byte) (*Book, error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}

	// With both limits equal nothing is unpacked to disk, so there is nothing to close.
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: grid.MaxBytes, UnzipXMLSizeLimit: grid.MaxBytes}
	file, err := excelize.OpenReader(bytes.NewReader(data), options)
	if err != nil {
		return nil, damaged(err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}

	b := &xlsxBook{
		file:        file,
		from1904:    properties.Date1904 != nil && *properties.Date1904,
		styleIsDate: map[int]bool{},
	}
	for _, name := range file.GetSheetList() {
		visible, err := file.GetSheetVisible(name)
		if err != nil {
			return nil, damaged(err)
		}
		b.sheets = append(b.sheets, Sheet{Name: name, Hidden: !visible})
	}
	return &Book{Sheets: b.sheets, From1904: b.from1904, readSheet: b.readSheet}, nil
}

func (b *xlsxBook) readSheet(sheet int) ([]grid.Row, error) {
	name := b.sheets[sheet].Name
	stored, err := b.file.GetRows(name)
	if err != nil {
		return nil, damaged(err)
	}

	var rows []grid.Row
	for r, cells := range stored {
		row := grid.Row{Line: r + 1, Cells: cells}
		for c, s := range cells {
			row.Cells[c], err = b.formatCell(name, c+1, row.Line, grid.Trim(s))
			if err != nil {
				return nil, damaged(err)
			}
		}
		if row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// formatCell writes a stored value, which may be a number or text that looks like
// one. The column and row count from 1.
func (b *xlsxBook) formatCell(sheet string, column, row int, stored string) (string, error) {
	x, isNumber := parseStoredNumber(stored)
	if !isNumber {
		return stored, nil
	}

	address, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return "", err
	}
	cellType, err := b.file.GetCellType(sheet, address)
	if err != nil {
		return "", err
	}
	if !isNumberType(cellType) {
		return stored, nil
	}

	style, err := b.file.GetCellStyle(sheet, address)
	if err != nil {
		return "", err
	}
	isDate, known := b.styleIsDate[style]
	if !known {
		isDate = b.isDateStyle(style)
		b.styleIsDate[style] = isDate
	}
	return formatNumber(x, isDate, b.from1904), nil
}

func parseStoredNumber(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

func isNumberType(t excelize.CellType) bool {
	return t == excelize.CellTypeUnset || t == excelize.CellTypeNumber || t == excelize.CellTypeDate
}

// isDateStyle reports whether a style shows a date or time.
func (b *xlsxBook) isDateStyle(id int) bool {
	style, err := b.file.GetStyle(id)
	if err != nil {
		return false // a style that is not defined is General
	}
	if style.CustomNumFmt != nil {
		return isDateFormat(*style.CustomNumFmt)
	}
	return isBuiltInDate(style.NumFmt)
}
