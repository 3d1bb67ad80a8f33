package dataset_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// The kinds of record in an .xls workbook (BIFF8), named as in its specification.
const (
	recordFormula    = 0x06
	recordEOF        = 0x0A
	recordDate1904   = 0x22
	recordFilePass   = 0x2F
	recordContinue   = 0x3C
	recordBoundSheet = 0x85
	recordMulRK      = 0xBD
	recordXF         = 0xE0
	recordSST        = 0xFC
	recordLabelSST   = 0xFD
	recordNumber     = 0x203
	recordLabel      = 0x204
	recordBoolErr    = 0x205
	recordString     = 0x207
	recordRK         = 0x27E
	recordFormat     = 0x41E
	recordBOF        = 0x809
)

// The version and the kind of content that a BOF record announces.
const (
	excel95 = 0x500
	excel97 = 0x600

	globalsStream = 0x05
	sheetStream   = 0x10
	chartStream   = 0x20
)

// The cell styles, in the order of the XF records of xlsGlobals.
const (
	generalStyle = iota
	dateStyle
	moneyStyle
)

func u16(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint16(b, uint16(v))
	}
	return b
}

func u32(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(v))
	}
	return b
}

func f64(x float64) []byte { return binary.LittleEndian.AppendUint64(nil, math.Float64bits(x)) }

func record(kind int, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return append(u16(kind, len(data)), data...)
}

// label returns a string of one byte to a character, after its length and flags.
func label(s string) []byte {
	return slices.Concat(u16(len(s)), []byte{0}, []byte(s))
}

func formula(row, column int, result []byte) []byte {
	return record(recordFormula, u16(row, column, generalStyle), result, make([]byte, 8))
}

// xlsSheet returns a sheet with every kind of cell. A cell's record starts with
// its row, column and style.
func xlsSheet() []byte {
	// An RK number is 30 bits of a float or an integer, and two flags.
	const (
		hundredths  = 1
		integer     = 2
		twoAndAHalf = 0x40040000
	)
	textResult := u16(0, 0, 0, 0xFFFF) // the text is in the next record
	errorResult := u16(2, 7, 0, 0xFFFF)
	notAvailable := []byte{0x2A, 1}

	return slices.Concat(
		record(recordBOF, u16(excel97, sheetStream)),

		record(recordLabelSST, u16(0, 0, generalStyle), u32(0)),
		record(recordLabelSST, u16(0, 1, generalStyle), u32(1)),
		record(recordLabel, u16(0, 2, generalStyle), label("Gas")),

		record(recordMulRK, u16(1, 0),
			u16(dateStyle), u32(45303<<2|integer),
			u16(moneyStyle), u32(-3763<<2|integer|hundredths),
			u16(generalStyle), u32(twoAndAHalf),
			u16(2)),

		record(recordNumber, u16(2, 0, dateStyle), f64(45306)),
		formula(2, 1, f64(1.234)),
		record(recordBoolErr, u16(2, 2, generalStyle), notAvailable),

		// A chart, whose cells are not the sheet's.
		record(recordBOF, u16(excel97, chartStream)),
		record(recordNumber, u16(1, 1, generalStyle), f64(9)),
		record(recordEOF),

		formula(3, 0, textResult),
		record(recordString, label("2024-01-16")),
		formula(3, 1, errorResult),
		record(recordRK, u16(3, 2, generalStyle), u32(twoAndAHalf|hundredths)),

		record(recordEOF))
}

// xlsGlobals returns the records that a workbook's sheets share, with more
// among them, for one sheet that starts at the given offset.
func xlsGlobals(sheetOffset int, more [][]byte) []byte {
	const dateFormat, moneyFormat = 164, 165
	// The first string is rich text, and the second turns wide where it is continued.
	richText := slices.Concat(u16(4), []byte{8}, u16(1), []byte("Date"), u32(0))
	narrowStart := slices.Concat(u16(5), []byte("\x00Oil"))
	wideEnd := slices.Concat([]byte{1}, u16(' ', '€'))

	return slices.Concat(
		record(recordBOF, u16(excel97, globalsStream)),
		slices.Concat(more...),
		record(recordFormat, u16(dateFormat), label(`mmm\ dd\,\ yyyy`)),
		record(recordFormat, u16(moneyFormat), label(`[Red]0.00" dollars"`)),
		record(recordXF, u16(0, 0)),
		record(recordXF, u16(0, dateFormat)),
		record(recordXF, u16(0, moneyFormat)),
		record(recordBoundSheet, u32(sheetOffset), u16(0), []byte("\x06\x00Data 1")),
		record(recordSST, u32(2, 2), richText, narrowStart),
		record(recordContinue, wideEnd),
		record(recordEOF))
}

// xlsFile returns a workbook of Excel 97 with every kind of cell, and more
// records among those that its sheets share.
func xlsFile(more ...[]byte) []byte {
	sheetOffset := len(xlsGlobals(0, more))
	return compoundFile(slices.Concat(xlsGlobals(sheetOffset, more), xlsSheet()))
}

// The sizes in a compound file, and the marks in its table of links.
const (
	sectorSize = 512
	streamSize = 8 * sectorSize

	freeSector  = -1
	endOfChain  = -2
	linksSector = -3
)

func pad(b []byte, size int, with byte) []byte {
	return append(b, bytes.Repeat([]byte{with}, size-len(b))...)
}

// directoryEntry is a storage or a stream in a compound file.
type directoryEntry struct {
	name               string
	kind               byte
	child, start, size int
}

func (e directoryEntry) encode() []byte {
	var wideName []byte
	for _, r := range e.name {
		wideName = append(wideName, u16(int(r))...)
	}
	return slices.Concat(
		pad(wideName, 64, 0),
		u16(len(wideName)+2),
		[]byte{e.kind, 1},
		u32(freeSector, freeSector, e.child), // no siblings
		make([]byte, 36),
		u32(e.start, e.size, 0))
}

// compoundFile wraps a short stream: a header, then a sector of links, one of
// directory entries, and eight for the stream.
func compoundFile(stream []byte) []byte {
	header := slices.Concat(
		[]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
		make([]byte, 16),
		u16(0x3E, 3, 0xFFFE, 9, 6, 0, 0, 0), // the version, byte order and sector sizes
		u32(0, 1, 1, 0, streamSize, endOfChain, 0, endOfChain, 0, 0)) // where the links and the directory are
	links := u32(linksSector, endOfChain, 3, 4, 5, 6, 7, 8, 9, endOfChain)

	const streamKind, rootKind = 2, 5
	root := directoryEntry{name: "Root Entry", kind: rootKind, child: 1, start: endOfChain}
	book := directoryEntry{name: "Workbook", kind: streamKind, child: freeSector, start: 2, size: streamSize}

	return slices.Concat(
		pad(header, sectorSize, 0xFF),
		pad(links, sectorSize, 0xFF),
		pad(slices.Concat(root.encode(), book.encode()), sectorSize, 0),
		pad(stream, streamSize, 0))
}

func TestXLS(t *testing.T) {
	wantTable(t, read(t, string(xlsFile()), dataset.WithSheet("Data 1")),
		"date,Oil €,Gas|2024-01-12,-37.63,2.5|2024-01-15,1.234,|2024-01-16,,0.025")
	from1904 := xlsFile(record(recordDate1904, u16(1)))
	wantTable(t, read(t, string(from1904)),
		"date,Oil €,Gas|2024-01-16,,0.025|2028-01-13,-37.63,2.5|2028-01-16,1.234,")

	looped := xlsFile()
	copy(looped[sectorSize+4:], u32(1)) // the directory's sector leads to itself
	for _, c := range []struct {
		content []byte
		says    string
	}{
		{content: xlsFile(record(recordFilePass)), says: "password"},
		{content: compoundFile(record(recordBOF, u16(excel95, globalsStream))), says: "Excel 95"},
		{content: xlsFile()[:2000], says: "damaged"},
		{content: xlsFile()[:100], says: "damaged"},
		{content: looped, says: "damaged"},
	} {
		_, err := dataset.Read(bytes.NewReader(c.content))
		wantError(t, err, crudevol.ErrData, c.says)
	}
}

func TestXLSWithRandomDamage(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		content := xlsFile()
		for range 1 + rng.IntN(4) {
			content[rng.IntN(2100)] = byte(rng.IntN(256))
		}
		checkRead(t, content)
	}
}
