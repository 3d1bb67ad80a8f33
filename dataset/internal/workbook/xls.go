package workbook

import (
	"errors"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

var (
	errEncrypted = errors.New("the workbook is protected by a password; save a copy without one")
	errOldXLS    = errors.New("the workbook is in the format of Excel 95 or earlier; save it as .xlsx or CSV")
)

// xlsBook is an .xls workbook. Its stream holds the global records, which the
// other fields come from, and then the records of each sheet.
type xlsBook struct {
	stream []byte

	from1904      bool
	sharedStrings []string
	styleFormats  []int        // the number format of each style
	customIsDate  map[int]bool // by number format, where the workbook defines it

	sheets      []Sheet // the worksheets
	sheetStarts []int   // where each of them starts in the stream
	boundaries  []int   // where sheets of any kind start and the stream ends; sorted after openXLS
}

func openXLS(data []byte) (*Book, error) {
	stream, err := workbookStream(data)
	if err != nil {
		return nil, err
	}
	b := &xlsBook{stream: stream, customIsDate: map[int]bool{}}
	if err := eachRecord(stream, b.readGlobalRecord); err != nil {
		return nil, err
	}

	b.boundaries = append(b.boundaries, len(stream))
	slices.Sort(b.boundaries)
	for i := 1; i < len(b.boundaries); i++ {
		if b.boundaries[i] == b.boundaries[i-1] {
			return nil, damaged(errors.New("its sheets overlap or lie past its end"))
		}
	}
	return &Book{Sheets: b.sheets, From1904: b.from1904, readSheet: b.readSheet}, nil
}

// readGlobalRecord takes what the sheets need from a record that precedes them.
func (b *xlsBook) readGlobalRecord(r *record) error {
	switch r.kind {
	case recFilePass:
		return errEncrypted
	case recDate1904:
		b.from1904 = r.read16() == 1
	case recFormat:
		id := r.read16()
		b.customIsDate[id] = isDateFormat(r.readString())
	case recXF: // a style
		r.skip(2) // its font
		b.styleFormats = append(b.styleFormats, r.read16())
	case recSST:
		b.readSharedStrings(r)
	case recBoundSheet:
		b.readSheetEntry(r)
	}
	return nil
}

func (b *xlsBook) readSharedStrings(r *record) {
	r.skip(4) // how many cells use them
	for left := r.read32(); left > 0 && r.hasMore(); left-- {
		b.sharedStrings = append(b.sharedStrings, grid.Trim(r.readString()))
	}
}

// readSheetEntry reads the place, visibility, kind and name of a sheet.
func (b *xlsBook) readSheetEntry(r *record) {
	const (
		hiddenBits    = 0b11
		worksheetKind = 0 // the others are charts and macros
	)
	start := int(min(r.read32(), uint64(len(b.stream))))
	visibility := r.read8()
	kind := r.read8()

	b.boundaries = append(b.boundaries, start)
	if kind != worksheetKind {
		return
	}
	b.sheets = append(b.sheets, Sheet{Name: r.readShortString(), Hidden: visibility&hiddenBits != 0})
	b.sheetStarts = append(b.sheetStarts, start)
}

func (b *xlsBook) readSheet(sheet int) ([]grid.Row, error) {
	start := b.sheetStarts[sheet]
	i, _ := slices.BinarySearch(b.boundaries, start)
	end := b.boundaries[i+1]

	s := &xlsSheet{book: b, cells: map[int][]string{}}
	if err := eachRecord(b.stream[start:end], s.readRecord); err != nil {
		return nil, err
	}
	return s.rows(), nil
}

// formatNumber writes a cell's number as its style means it.
func (b *xlsBook) formatNumber(x float64, style int) string {
	return formatNumber(x, b.isDateStyle(style), b.from1904)
}

func (b *xlsBook) isDateStyle(style int) bool {
	if style >= len(b.styleFormats) {
		return false
	}
	return showsDate(b.styleFormats[style], b.customIsDate)
}
