package dataset_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// xlsxParts is the content of each file in a workbook.
type xlsxParts map[string]string

const (
	sheetPart   = "xl/worksheets/a.xml"
	bookPart    = "xl/workbook.xml"
	linksPart   = "xl/_rels/workbook.xml.rels"
	stylesPart  = "xl/styles.xml"
	stringsPart = "xl/sharedStrings.xml"

	linkType = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

	headingRow = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>`
	firstRow   = `<row r="2"><c r="A2" s="1"><v>45303</v></c><c r="B2"><v>70.5</v></c></row>`
	secondRow  = `<row r="3"><c r="A3" s="1"><v>45306</v></c><c r="B3"><v>-1.25</v></c></row>`
	plainRows  = headingRow + firstRow + secondRow
	plainSheet = "date,WTI|2024-01-12,70.5|2024-01-15,-1.25"
)

// workbookOf returns a workbook of one sheet, in which style 1 is a date.
func workbookOf(rows string) xlsxParts {
	return xlsxParts{
		bookPart: `<workbook xmlns:r="` + linkType + `"><workbookPr/>` +
			`<sheets><sheet name="Oil" r:id="a"/></sheets></workbook>`,
		linksPart: `<Relationships><Relationship Id="a" Type="` + linkType + `/worksheet" Target="worksheets/a.xml"/>` +
			`</Relationships>`,
		stylesPart: `<styleSheet><numFmts/><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
		stringsPart: `<sst><si><t>Date</t></si><si><t>WTI</t></si></sst>`,
		sheetPart:   `<worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
	}
}

// with returns the workbook with texts replaced in one part: old and new in turn.
func (p xlsxParts) with(part string, oldAndNew ...string) xlsxParts {
	changed := strings.NewReplacer(oldAndNew...).Replace(p[part])
	if changed == p[part] {
		panic(fmt.Sprintf("%s has no %s", part, oldAndNew[0]))
	}
	return p.plus(part, changed)
}

func (p xlsxParts) plus(part, content string) xlsxParts {
	out := maps.Clone(p)
	out[part] = content
	return out
}

func (p xlsxParts) pack(tb testing.TB, method uint16) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(p)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		ok(tb, err)
		_, err = io.WriteString(w, p[name])
		ok(tb, err)
	}
	ok(tb, archive.Close())
	return b.Bytes()
}

// sameWorkbooks are ways to write plainSheet.
func sameWorkbooks(tb testing.TB) map[string]xlsxParts {
	plain := workbookOf(plainRows)
	sheet := func(oldAndNew ...string) xlsxParts { return plain.with(sheetPart, oldAndNew...) }
	const (
		name     = `<c r="B1" t="s"><v>1</v></c>`
		richText = `<r><rPr><b/></rPr><t>W</t></r> <r><t>TI</t></r><rPh sb="0" eb="1"><t>dabu</t></rPh>`
		latin1   = `<?xml version="1.0" encoding="latin1"?>`
		strict   = "http://purl.oclc.org/ooxml/officeDocument/relationships"
	)
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	wide := testkit.Try(utf16.String(`<?xml version="1.0" encoding="UTF-16"?>` + plain[sheetPart])).Must(tb)
	behind := func(entry, kind string) xlsxParts {
		link := `<Relationship Id="b" Type="` + linkType + "/" + kind + `" Target="/xl/b.xml"/></Relationships>`
		return plain.with(bookPart, "<sheets>", "<sheets>"+entry).with(linksPart, "</Relationships>", link).
			plus("xl/b.xml", strings.ReplaceAll(plain[sheetPart], "70.5", "99"))
	}

	return map[string]xlsxParts{
		"plain":            plain,
		"inline string":    sheet(name, `<c r="B1" t="inlineStr"><is><t> WTI </t></is></c>`),
		"inline rich text": sheet(name, `<c r="B1" t="inlineStr"><is>`+richText+`</is></c>`),
		"shared rich text": plain.with(stringsPart, "<t>WTI</t>", richText),
		"escapes":          plain.with(stringsPart, "WTI", "&#87;_x0054_<![CDATA[I]]>_x000D_"),
		"formulas": sheet(name, `<c r="B1" t="str"><f>"WT"&amp;"I"</f><v>WTI</v></c>`,
			"<v>70.5", "<f>141/2</f><v>70.5"),
		"ISO dates":     sheet(`s="1"><v>45303`, `t="d"><v>2024-01-12T00:00:00Z`),
		"1904":          sheet("45303", "43841", "45306", "43844").with(bookPart, "Pr/>", `Pr date1904="true"/>`),
		"no references": sheet(` r="`, ` x="`),
		"no row number": sheet(`<row r="`, `<row x="`),
		"rows reversed": workbookOf(secondRow + firstRow + headingRow),
		"row in pieces": workbookOf(strings.Replace(plainRows, `<c r="B2"><v>70.5</v></c>`, "", 1) +
			`<row r="2"><c r="B2"><v>70.5</v></c></row>`),
		"odd styles":  sheet(`r="B2"`, `r="B2" s=""`, `r="B3"`, `r="B3" s="999"`),
		"empty cells": workbookOf(plainRows + `<row r="9999999"><c r="XFD9999999" s="1"/><c s="1"><v/></c></row>`),
		"own format": sheet(`r="B2"`, `r="B2" s="2"`).
			with(stylesPart, "<numFmts/>", `<numFmts><numFmt numFmtId="22" formatCode="0.00"/></numFmts>`),
		"strict":      plain.with(linksPart, linkType, strict).with(bookPart, linkType, strict),
		"prefixes":    sheet("</", "</x:", "<", "<x:"),
		"UTF-16":      plain.plus(sheetPart, wide),
		"code page":   plain.with(stringsPart, "<sst>", latin1+"<sst>", "WTI", "WTI\xa0"),
		"other case":  plain.with(linksPart, "worksheets/a", `Worksheets\A`),
		"hidden":      behind(`<sheet name="Old" state="hidden" r:id="b"/>`, "worksheet"),
		"very hidden": behind(`<sheet name="Old" state="veryHidden" r:id="b"/>`, "worksheet"),
		"chart sheet": behind(`<sheet name="Chart" r:id="b"/>`, "chartsheet"),
	}
}

func TestWaysToWriteAnXLSX(t *testing.T) {
	for name, parts := range sameWorkbooks(t) {
		t.Run(name, func(t *testing.T) { wantTable(t, read(t, string(parts.pack(t, zip.Deflate))), plainSheet) })
	}
}

func TestXLSXCellsWithoutANumber(t *testing.T) {
	withCell := func(cell string) string {
		third := `<row><c s="1"><v>45307</v></c>` + cell + `</row>`
		return string(workbookOf(plainRows+third).pack(t, zip.Deflate))
	}
	for _, cell := range []string{`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`, `<c t="e"><v>#SPILL!</v></c>`} {
		wantTable(t, read(t, withCell(cell)), plainSheet+"|2024-01-16,")
	}
	_, err := dataset.Read(strings.NewReader(withCell(`<c t="b"><v>1</v></c>`)))
	wantError(t, err, crudevol.ErrData, "TRUE", "not a number")
}

func TestXLSXRefusalNamesOneCause(t *testing.T) {
	const value = "<v>1</v></c></row>"
	megabyte := strings.Repeat("x", 1<<20-100)
	plain := workbookOf(plainRows)
	cases := map[string]xlsxParts{
		"2000 columns, in row 4": workbookOf(plainRows + `<row><c r="BXY4">` + value),
		"5000000 rows":           workbookOf(plainRows + `<row r="5000001"><c>` + value),
		"1048576 bytes":          plain.with(stringsPart, "WTI", megabyte+megabyte),
		"256 MiB": workbookOf(strings.Repeat(`<row><c t="s">`+value, 300)).
			with(stringsPart, "WTI", megabyte),
		"wrongly nested":        workbookOf(strings.Repeat("<a>", 1000)),
		"no shared string":      plain.with(sheetPart, "<v>1<", "<v>2<"),
		"no cell's address":     plain.with(sheetPart, `"B2"`, `"2B"`),
		"two values":            plain.with(sheetPart, `"B2"`, `"A2"`),
		"no content of its own": plain.with(bookPart, "<sheets>", `<sheets><sheet name="Again" r:id="a"/>`),
		"it lacks":              plain.with(linksPart, "a.xml", "b.xml"),
	}
	if !testing.Short() {
		var rows strings.Builder
		for row := 1; row <= 10_001; row++ {
			fmt.Fprintf(&rows, `<row><c r="BXX%d">%s`, row, value)
		}
		cases["20000000 cells"] = workbookOf(rows.String())
	}

	for says, parts := range cases {
		_, err := dataset.Read(bytes.NewReader(parts.pack(t, zip.Deflate)))
		wantError(t, err, crudevol.ErrData, says)
		for _, limit := range []string{"2000 columns", "5000000 rows", "20000000 cells", "256 MiB"} {
			if strings.Contains(err.Error(), limit) && !strings.Contains(says, limit) {
				t.Errorf("%v: want only %s", err, says)
			}
		}
	}

	flipped := bytes.Replace(plain.pack(t, zip.Store), []byte("70.5"), []byte("71.5"), 1)
	wantError(t, errorOf(dataset.Read(bytes.NewReader(flipped))), crudevol.ErrData, "checksum")
}

func TestXLSXOfOtherPrograms(t *testing.T) {
	open := func(name string) *dataset.Table {
		return testkit.Try(dataset.ReadFile(filepath.Join("testdata", "xlsx", name+".xlsx"))).Must(t)
	}
	for name, columns := range map[string]int{"own_number_formats": 14, "long_sheet_name": 2, "empty_style": 2} {
		table := open(name)
		hasGaps := slices.ContainsFunc(slices.Concat(table.Values...), math.IsNaN)
		if table.Len() != 30 || len(table.Names) != columns || hasGaps {
			t.Errorf("%s: want 30 full rows of %d prices, got %s", name, columns, asCSV(t, table))
		}
		wantNames(t, table.Names[:2], "WTI", "Brent")
		wantDates(t, table.Dates[:1], date("2024-01-01"))
	}

	day := date("2024-01-09")
	wantClose(t, "the cell with an empty style", open("empty_style").Between(day, day).Values[1], []float64{78.5}, 0)

	table := open("formatted_empty_row")
	wantNames(t, table.Names, "Brent")
	wantDates(t, table.Dates, slices.Delete(weekdays(date("2024-01-08"), 16), 5, 6)...)
	wantClose(t, "Brent", table.Values[0], []float64{
		70.15, 71.4, 70.85, 72.05, 72.6, 71.9, 72.35, 73.8, 73.25, 74.5, 74.1, 75.2, 75.85, 76.3, 75.45,
	}, 1e-15)
}

// FuzzXLSX changes the parts of a workbook before they are packed. A change
// to the packed file, as in FuzzRead, seldom gets past a checksum.
func FuzzXLSX(f *testing.F) {
	for _, p := range sameWorkbooks(f) {
		f.Add(p[sheetPart], p[bookPart], p[linksPart], p[stylesPart], p[stringsPart])
	}
	f.Fuzz(func(t *testing.T, sheet, book, links, styles, shared string) {
		parts := xlsxParts{sheetPart: sheet, bookPart: book, linksPart: links, stylesPart: styles, stringsPart: shared}
		checkRead(t, parts.pack(t, zip.Store))
	})
}

// largeWorkbook returns hourly rows of a date and some prices, with an address in every cell.
func largeWorkbook(b *testing.B, rows, columns int) []byte {
	var sheet strings.Builder
	sheet.WriteString(`<row><c t="s"><v>0</v></c>`)
	for c := 1; c < columns; c++ {
		fmt.Fprintf(&sheet, `<c t="str"><v>Price %d</v></c>`, c)
	}
	for row := 2; row <= rows; row++ {
		fmt.Fprintf(&sheet, `</row><row r="%d"><c r="A%[1]d" s="2"><v>%v</v></c>`, row, 20000+float64(row)/24)
		for c := 1; c < columns; c++ {
			fmt.Fprintf(&sheet, `<c r="%c%d"><v>%.2f</v></c>`, 'A'+c, row, 70+10*math.Sin(float64(row*c)))
		}
	}
	return workbookOf(sheet.String()+"</row>").pack(b, zip.Deflate)
}

// heldMemory returns what the runtime holds of the system's memory, garbage and free space included.
func heldMemory() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// peakMemory returns the most by which that grows during a call.
func peakMemory(call func()) float64 {
	runtime.GC()
	debug.FreeOSMemory()
	before := heldMemory()

	done, result := make(chan struct{}), make(chan float64)
	go func() {
		peak := before
		for {
			select {
			case <-done:
				result <- max(peak, heldMemory())
				return
			case <-time.After(time.Millisecond):
				peak = max(peak, heldMemory())
			}
		}
	}()
	call()
	close(done)
	return <-result - before
}

func BenchmarkReadXLSX(b *testing.B) {
	for _, size := range []struct{ rows, columns int }{
		{rows: 30_000, columns: 20},
		{rows: 100_000, columns: 6},
		{rows: 300_000, columns: 2},
		{rows: 800_000, columns: 6},
	} {
		b.Run(fmt.Sprintf("%dx%d", size.rows, size.columns), func(b *testing.B) {
			content := largeWorkbook(b, size.rows, size.columns)
			var table *dataset.Table
			var err error
			peak := 0.0
			for b.Loop() {
				table = nil
				peak = max(peak, peakMemory(func() { table, err = dataset.Read(bytes.NewReader(content)) }))
				ok(b, err)
			}
			if table.Len() != size.rows-1 || len(table.Names) != size.columns-1 {
				b.Fatalf("got %d rows of %d prices", table.Len(), len(table.Names))
			}
			b.ReportMetric(peak/float64(size.rows*size.columns), "peak-B/cell")
		})
	}
}

func TestWorkbookFromAnyReader(t *testing.T) {
	content := workbookOf(plainRows).pack(t, zip.Deflate)
	want := asCSV(t, read(t, string(content)))

	afterAPrefix := strings.NewReader("prefix" + string(content))
	ok(t, errorOf(afterAPrefix.Seek(int64(len("prefix")), io.SeekStart)))
	for _, r := range []io.Reader{bytes.NewBuffer(content), afterAPrefix} {
		table, err := dataset.Read(r)
		ok(t, err)
		wantTable(t, table, want)
	}
}
