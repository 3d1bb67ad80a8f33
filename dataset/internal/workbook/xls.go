package workbook

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

var (
	errEncrypted = errors.New("the workbook is protected by a password; save a copy without one")
	errOldXLS    = errors.New("the workbook is in the format of Excel 95 or earlier; save it as .xlsx or CSV")
)

// xls is what the sheets of an .xls workbook share.
type xls struct {
	from1904 bool
	strings  []string
	styles   []int        // the number format of each style
	dated    map[int]bool // by number format, where the workbook defines it
}

func openXLS(data []byte) (*Book, error) {
	stream, err := workbookStream(data)
	if err != nil {
		return nil, err
	}
	book, x := &Book{}, &xls{dated: map[int]bool{}}
	var starts, bounds []int // of the worksheets, and of every kind of sheet
	err = eachRecord(stream, func(r *record) error {
		switch r.kind {
		case recFilePass:
			return errEncrypted
		case recDate1904:
			x.from1904 = r.int(2) == 1
		case recFormat:
			id := r.int(2)
			x.dated[id] = isDateFormat(r.text(2))
		case recXF:
			r.skip(2)
			x.styles = append(x.styles, r.int(2))
		case recSST:
			r.skip(4)
			for n := r.bits(4); n > 0 && len(r.data)+len(r.more) > 0 && !r.short; n-- {
				x.strings = append(x.strings, grid.Trim(r.text(2)))
			}
		case recBoundSheet:
			start, state, kind := int(min(r.bits(4), uint64(len(stream)))), r.int(1), r.int(1)
			if bounds = append(bounds, start); kind == 0 {
				book.Sheets, starts = append(book.Sheets, Sheet{r.text(1), state&3 != 0}), append(starts, start)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	bounds = append(bounds, len(stream))
	if slices.Sort(bounds); len(slices.Compact(slices.Clone(bounds))) != len(bounds) {
		return nil, damaged(errors.New("its sheets overlap or lie past its end"))
	}
	book.From1904 = x.from1904
	book.rows = func(sheet int) ([]grid.Row, error) {
		i, _ := slices.BinarySearch(bounds, starts[sheet])
		return x.rows(stream[bounds[i]:bounds[i+1]])
	}
	return book, nil
}

// workbookStream takes the records of a workbook out of their compound file.
func workbookStream(data []byte) ([]byte, error) {
	// mscfb sizes its tables by the header's counts of sectors.
	for _, at := range []int{40, 44, 64, 72} {
		if len(data) < 512 || int64(binary.LittleEndian.Uint32(data[at:])) > int64(len(data)/512) {
			return nil, damaged(errors.New("it is shorter than its header says"))
		}
	}
	// Its memory also grows as the square of the directory's depth.
	source := &rationed{bytes.NewReader(data), maxDirectory}
	file, err := mscfb.New(source)
	if err != nil {
		return nil, damaged(err)
	}
	source.left = math.MaxInt
	other := errors.New("the file is an Office document but not a workbook; save the prices as .xlsx or CSV")
	for _, entry := range file.File {
		switch name := strings.ToLower(entry.Name); {
		case len(entry.Path) > 0:
		case name == "encryptedpackage":
			other = errEncrypted
		case name == "book":
			other = errOldXLS
		case name == "workbook":
			if entry.Size < 0 || entry.Size > int64(len(data)) {
				return nil, damaged(errors.New("it is shorter than its directory says"))
			}
			stream := make([]byte, entry.Size)
			if _, err := io.ReadFull(entry, stream); err != nil {
				return nil, damaged(err)
			}
			return stream, nil
		}
	}
	return nil, other
}

// maxDirectory is how many bytes opening a compound file may read: some two
// thousand entries, where a workbook has a handful.
const maxDirectory = 256 << 10

// rationed is a reader that fails once it has given so many bytes.
type rationed struct {
	r    io.ReaderAt
	left int
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= len(p); r.left < 0 {
		return 0, errors.New("the directory is too large")
	}
	return r.r.ReadAt(p, offset)
}

// eachRecord visits the records from a BOF to its EOF, passing over embedded charts.
func eachRecord(stream []byte, visit func(*record) error) error {
	for depth := 0; ; {
		r, rest, err := nextRecord(stream)
		if err != nil {
			return damaged(err)
		}
		switch stream = rest; {
		case r.kind == recBOF:
			if depth++; depth == 1 && r.int(2) != biff8 {
				return errOldXLS
			}
		case depth == 0:
			return damaged(errors.New("a sheet does not start where it should"))
		case r.kind == recEOF:
			if depth--; depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return err
			}
		}
		if r.short {
			return damaged(errCutShort)
		}
	}
}

// xlsColumns is the width of a sheet in this format.
const xlsColumns = 256

func (x *xls) rows(stream []byte) ([]grid.Row, error) {
	cells := map[int][]string{} // by row; there are at most 65,536
	set := func(row, column int, s string) error {
		if column >= xlsColumns {
			return damaged(errors.New("a cell lies outside its sheet"))
		}
		line := cells[row]
		line = append(line, make([]string, max(column+1-len(line), 0))...)
		line[column], cells[row] = s, line
		return nil
	}
	var row, column int // of the last cell, to which a String record belongs
	err := eachRecord(stream, func(r *record) error {
		switch r.kind {
		case recString:
			return set(row, column, grid.Trim(r.text(2)))
		case recMulRK:
			for row, column = r.int(2), r.int(2); len(r.data) >= 6; column++ {
				if err := set(row, column, x.number(r.int(2), fromRK(r.bits(4)))); err != nil {
					return err
				}
			}
		case recNumber, recRK, recLabel, recRString, recLabelSST, recBoolErr, recFormula:
			row, column = r.int(2), r.int(2)
			return set(row, column, x.value(r, r.int(2)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var rows []grid.Row
	for r, line := range cells {
		if row := (grid.Row{Line: r + 1, Cells: line}); row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b grid.Row) int { return a.Line - b.Line })
	return rows, nil
}

// value reads the rest of a record of one cell.
func (x *xls) value(r *record, style int) string {
	const failed = "#N/A" // stands for every error value
	truth := func(b uint64) string { return [...]string{"FALSE", "TRUE"}[b&1] }
	switch r.kind {
	case recRK:
		return x.number(style, fromRK(r.bits(4)))
	case recLabel, recRString:
		return grid.Trim(r.text(2))
	case recLabelSST:
		i := r.bits(4)
		if i >= uint64(len(x.strings)) {
			r.short = true
			return ""
		}
		return x.strings[i]
	case recBoolErr:
		if value, isError := r.bits(1), r.bits(1); isError == 0 {
			return truth(value)
		}
		return failed
	}
	// A formula keeps its last result, which unless it is a number is tagged.
	bits := r.bits(8)
	switch tag := bits & 0xFF; {
	case r.kind == recNumber || bits>>48 != 0xFFFF:
		return x.number(style, math.Float64frombits(bits))
	case tag == 1:
		return truth(bits >> 16)
	case tag == 2:
		return failed
	}
	return "" // blank, or text that follows in a String record
}

func (x *xls) number(style int, value float64) string {
	dated := false
	if style < len(x.styles) {
		var defined bool
		if dated, defined = x.dated[x.styles[style]]; !defined {
			dated = isBuiltInDate(x.styles[style])
		}
	}
	return spell(value, dated, x.from1904)
}

// fromRK unpacks a number of 30 bits: a signed integer or the top of a
// float64, in either case perhaps a hundred times too large.
func fromRK(rk uint64) float64 {
	x := math.Float64frombits(rk &^ 3 << 32)
	if rk&2 != 0 {
		x = float64(int32(uint32(rk)) >> 2)
	}
	if rk&1 != 0 {
		x /= 100
	}
	return x
}
