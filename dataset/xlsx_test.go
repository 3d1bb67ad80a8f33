package dataset_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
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
	format := `mmm\ dd\,\ yyyy`
	serial := 45303 // 12 January 2024
	if from1904 {
		serial -= 1462 // the days from 1900 to 1904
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
			f.SetCellStyle(sheet, "B3", "B4", rounded),
			f.SetCellStyle(sheet, "D3", "D4", dated)))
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
	cutShort := func(xml string) string { return xml[:strings.Index(xml, `<row r="4"`)] }
	tooWide := func(xml string) string { return strings.Replace(xml, `r="D4"`, `r="XFD4"`, 1) }
	tooLong := func(xml string) string { return strings.Replace(xml, `r="D4"`, `r="D2000000000"`, 1) }
	for _, c := range []struct {
		content []byte
		says    string
	}{
		{content: content[:len(content)/2], says: "damaged"},
		{content: repack(t, content, 0, cutShort), says: "damaged"},
		{content: repack(t, content, 0, tooWide), says: "2000 columns"},
		{content: repack(t, content, 0, tooLong), says: "5000000 rows"},
		{content: repack(t, content, 1<<30, nil), says: "256 MiB"},
		{content: bytes.ReplaceAll(content, []byte("workbook.xml"), []byte("anything.csv")), says: "unpack it"},
	} {
		_, err := dataset.Read(bytes.NewReader(c.content))
		wantError(t, err, crudevol.ErrData, c.says)
	}
}
