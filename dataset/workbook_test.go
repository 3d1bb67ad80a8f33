package dataset_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// xlsxFile returns a workbook with a table of contents before two sheets of prices.
func xlsxFile(t *testing.T, from1904 bool) []byte {
	f := excelize.NewFile()
	ok(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	format, serial := `mmm\ dd\,\ yyyy`, 45303
	if from1904 {
		serial -= 1462
	}
	dated, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
	ok(t, err)
	rounded, err := f.NewStyle(&excelize.Style{NumFmt: 1})
	ok(t, err)
	ok(t, errors.Join(
		f.SetSheetRow("Sheet1", "A1", &[]string{"Sheet", "Series", "Latest"}),
		f.SetSheetRow("Sheet1", "A2", &[]string{"Oil", "2", "1/15/2024"}),
		f.SetSheetRow("Sheet1", "A3", &[]string{"Gas", "1", "1/15/2024"})))
	for _, sheet := range []string{"Oil", "Gas"} {
		_, err := f.NewSheet(sheet)
		ok(t, errors.Join(err,
			f.SetSheetRow(sheet, "B2", &[]string{sheet, "Typed in", "When"}),
			f.SetSheetCol(sheet, "B3", &[]float64{1.234, -2.125}),
			f.SetSheetCol(sheet, "C3", &[]string{"1.234", "987,5"}),
			f.SetSheetCol(sheet, "D3", &[]int{serial, serial + 3}),
			f.SetCellStyle(sheet, "B3", "B4", rounded), f.SetCellStyle(sheet, "D3", "D4", dated)))
	}
	b, err := f.WriteToBuffer()
	ok(t, errors.Join(err, f.Close()))
	return b.Bytes()
}

func TestXLSX(t *testing.T) {
	const rows = ",Typed in|2024-01-12,1.234,1234|2024-01-15,-2.125,987.5"
	for _, from1904 := range []bool{false, true} {
		content := string(xlsxFile(t, from1904))
		table := read(t, content)
		wantTable(t, table, "date,Oil"+rows)
		wantText(t, table.Report().String(), `sheet "Oil" read`, `"Gas"`)
		wantTable(t, read(t, content, dataset.WithSheet("gas")), "date,Gas"+rows)
		_, err := dataset.Read(strings.NewReader(content), dataset.WithSheet("Coal"))
		wantError(t, err, crudevol.ErrArgument, `"Oil", "Gas"`)
	}
}

// repack returns a workbook with its second sheet changed, or declared to be of another size.
func repack(t *testing.T, content []byte, size uint64, change func(string) string) []byte {
	in, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	ok(t, err)
	var b bytes.Buffer
	out := zip.NewWriter(&b)
	for _, part := range in.File {
		switch {
		case part.Name != "xl/worksheets/sheet2.xml":
			ok(t, out.Copy(part))
		case size > 0:
			part.UncompressedSize64 = size
			ok(t, out.Copy(part))
		default:
			r, err := part.Open()
			ok(t, err)
			xml, err := io.ReadAll(r)
			ok(t, err)
			w, err := out.Create(part.Name)
			ok(t, err)
			_, err = io.WriteString(w, change(string(xml)))
			ok(t, err)
		}
	}
	ok(t, out.Close())
	return b.Bytes()
}

func TestDamagedOrOversizedXLSX(t *testing.T) {
	content := xlsxFile(t, false)
	for _, c := range []struct {
		content []byte
		says    string
	}{
		{content[:len(content)/2], "damaged"},
		{repack(t, content, 0, func(s string) string { return s[:strings.Index(s, `<row r="4"`)] }), "damaged"},
		{repack(t, content, 0, func(s string) string { return strings.Replace(s, `r="D4"`, `r="XFD4"`, 1) }), "2000 columns"},
		{repack(t, content, 0, func(s string) string { return strings.Replace(s, `<row r="4"`, `<row r="2000000000"`, 1) }), "over the limit"},
		{repack(t, content, 1<<30, nil), "256 MiB"},
		{bytes.ReplaceAll(content, []byte("workbook.xml"), []byte("anything.csv")), "unpack it"},
	} {
		_, err := dataset.Read(bytes.NewReader(c.content))
		wantError(t, err, crudevol.ErrData, c.says)
	}
}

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

// xlsFile returns a workbook of Excel 97 with every kind of cell, and more
// records among those that its sheets share.
func xlsFile(more ...[]byte) []byte {
	const general, dated, money = 0, 1, 2
	label := func(s string) []byte { return append(append(u16(len(s)), 0), s...) }
	formula := func(row, column int, result []byte) []byte {
		return record(0x06, u16(row, column, general), result, make([]byte, 8))
	}
	sheet := slices.Concat(
		record(0x809, u16(0x600, 0x10)),
		record(0xFD, u16(0, 0, general), u32(0)), record(0xFD, u16(0, 1, general), u32(1)), record(0x204, u16(0, 2, general), label("Gas")),
		record(0xBD, u16(1, 0, dated), u32(45303<<2|2), u16(money), u32(-3763<<2|3), u16(general), u32(0x40040000), u16(2)),
		record(0x203, u16(2, 0, dated), f64(45306)), formula(2, 1, f64(1.234)), record(0x205, u16(2, 2, general), []byte{0x2A, 1}),
		record(0x809, u16(0x600, 0x20)), record(0x203, u16(1, 1, general), f64(9)), record(0x0A), // a chart
		formula(3, 0, u16(0, 0, 0, 0xFFFF)), record(0x207, label("2024-01-16")), formula(3, 1, u16(2, 7, 0, 0xFFFF)),
		record(0x27E, u16(3, 2, general), u32(0x40040000|1)),
		record(0x0A))
	globals := func(start int) []byte {
		return slices.Concat(
			record(0x809, u16(0x600, 5)), slices.Concat(more...),
			record(0x41E, u16(164), label(`mmm\ dd\,\ yyyy`)), record(0x41E, u16(165), label(`[Red]0.00" dollars"`)),
			record(0xE0, u16(0, 0)), record(0xE0, u16(0, 164)), record(0xE0, u16(0, 165)),
			record(0x85, u32(start), u16(0), []byte("\x06\x00Data 1")),
			// The first string is rich text, and the second turns wide where it is continued.
			record(0xFC, u32(2, 2), u16(4), []byte{8}, u16(1), []byte("Date"), u32(0), u16(5), []byte("\x00Oil")), record(0x3C, []byte{1}, u16(' ', '€')),
			record(0x0A))
	}
	return compoundFile(append(globals(len(globals(0))), sheet...))
}

// compoundFile wraps a short stream: a header, then a sector of links, one of
// directory entries, and eight for the stream.
func compoundFile(stream []byte) []byte {
	const free, end, links = -1, -2, -3
	pad := func(b []byte, n int, with byte) []byte { return append(b, bytes.Repeat([]byte{with}, n-len(b))...) }
	entry := func(name string, kind byte, child, start, size int) []byte {
		var wide []byte
		for _, r := range name {
			wide = append(wide, u16(int(r))...)
		}
		return slices.Concat(pad(wide, 64, 0), u16(2*len(name)+2), []byte{kind, 1}, u32(free, free, child), make([]byte, 36), u32(start, size, 0))
	}
	return slices.Concat(
		pad(slices.Concat([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), make([]byte, 16), u16(0x3E, 3, 0xFFFE, 9, 6, 0, 0, 0), u32(0, 1, 1, 0, 4096, end, 0, end, 0, 0)), 512, 0xFF),
		pad(u32(links, end, 3, 4, 5, 6, 7, 8, 9, end), 512, 0xFF),
		pad(append(entry("Root Entry", 5, 1, end, 0), entry("Workbook", 2, free, 2, 4096)...), 512, 0),
		pad(stream, 4096, 0))
}

func TestXLS(t *testing.T) {
	wantTable(t, read(t, string(xlsFile()), dataset.WithSheet("Data 1")), "date,Oil €,Gas|2024-01-12,-37.63,2.5|2024-01-15,1.234,|2024-01-16,,0.025")
	wantTable(t, read(t, string(xlsFile(record(0x22, u16(1))))), "date,Oil €,Gas|2024-01-16,,0.025|2028-01-13,-37.63,2.5|2028-01-16,1.234,")

	looped := xlsFile()
	copy(looped[512+4:], u32(1)) // the directory's sector leads to itself
	for _, c := range []struct {
		content []byte
		says    string
	}{
		{xlsFile(record(0x2F)), "password"},
		{compoundFile(record(0x809, u16(0x500, 5))), "Excel 95"},
		{xlsFile()[:2000], "damaged"},
		{xlsFile()[:100], "damaged"},
		{looped, "damaged"},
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
