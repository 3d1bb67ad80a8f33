package dataset_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// locale is a way to write numbers.
type locale struct{ thousands, mark string }

func (l locale) format(x float64, decimals int) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + l.thousands + whole[i:]
	}
	return strings.TrimSuffix(whole+l.mark+fraction, l.mark)
}

func TestResavingGivesTheSameTableOrNamesAnOption(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		for range 10 {
			want, content := drawResaved(t)
			got, err := dataset.Read(strings.NewReader(content))
			if err != nil && !namesAnOption(err) {
				t.Fatalf("%v\n%s", err, content)
			}
			if err == nil && !same(got, want) {
				t.Fatalf("got %v %v\n%s", got.Dates, got.Values, content)
			}
		}
	})
}

func namesAnOption(err error) bool {
	return strings.Contains(err.Error(), "use WithDateOrder") || strings.Contains(err.Error(), "use WithDecimalMark")
}

var locales = []locale{
	{mark: "."},
	{mark: ","},
	{thousands: ",", mark: "."},
	{thousands: ".", mark: ","},
	{thousands: "\u00a0", mark: ","},
	{thousands: "'", mark: "."},
}

var dateLayouts = []string{
	"2006-01-02", "2006/1/2", "20060102",
	"1/2/2006", "02/01/2006", "02.01.2006", "2-1-2006",
	"1/2/06", "02/01/06", "06-01-02",
	"Jan 2, 2006", "2 January 2006", "02-Jan-06", "02Jan2006", "Mon, 02 Jan 2006",
	"2006-01-02 15:04:05", "1/2/2006 3:04 PM", time.RFC3339,
}

// fileStyle is a way in which a spreadsheet may save a table.
type fileStyle struct {
	separator  string
	numbers    locale
	dateLayout string
	decimals   int
	missing    string
	quoteAll   bool
}

func drawFileStyle(t *rapid.T) fileStyle {
	return fileStyle{
		separator:  rapid.SampledFrom([]string{",", ";", "\t", "|", "  ", ", "}).Draw(t, "separator"),
		numbers:    rapid.SampledFrom(locales).Draw(t, "locale"),
		dateLayout: rapid.SampledFrom(dateLayouts).Draw(t, "dates"),
		decimals:   rapid.IntRange(1, 4).Draw(t, "decimals"),
		missing:    rapid.SampledFrom([]string{".", "null", "#N/A", "-", "NA"}).Draw(t, "missing"),
		quoteAll:   rapid.Bool().Draw(t, "quoteAll"),
	}
}

// line joins cells, with quotation marks where the style has or needs them.
func (s fileStyle) line(cells []string) string {
	quoted := slices.Clone(cells)
	for i, cell := range cells {
		if s.quoteAll || strings.Contains(cell, s.separator[:1]) {
			quoted[i] = `"` + cell + `"`
		}
	}
	return strings.Join(quoted, s.separator)
}

// dataLine returns a row of a table as a line of the file.
func (s fileStyle) dataLine(table *dataset.Table, row int) string {
	cells := []string{table.Dates[row].Format(s.dateLayout)}
	for _, values := range table.Values {
		if math.IsNaN(values[row]) {
			cells = append(cells, s.missing)
		} else {
			cells = append(cells, s.numbers.format(values[row], s.decimals))
		}
	}
	return s.line(cells)
}

// drawPrices returns n prices, of which some are missing but never the second.
func drawPrices(t *rapid.T, n, decimals int) []float64 {
	prices := make([]float64, n)
	for row := range prices {
		prices[row] = float64(rapid.IntRange(1, 99_999_999).Draw(t, "price")) / math.Pow10(decimals)
		if row == 1 {
			continue
		}
		isHole := rapid.IntRange(0, 9).Draw(t, "hole") == 9
		if isHole {
			prices[row] = nan
		}
	}
	return prices
}

// drawResaved returns a table, and a file that holds it in some style.
func drawResaved(t *rapid.T) (*dataset.Table, string) {
	start := date("1970-01-01").AddDate(0, 0, rapid.IntRange(0, 25_000).Draw(t, "start"))
	table := &dataset.Table{Dates: weekdays(start, rapid.IntRange(3, 30).Draw(t, "rows"))}
	style := drawFileStyle(t)

	header := []string{"Date"}
	columns := rapid.IntRange(1, 3).Draw(t, "columns")
	for c := range columns {
		header = append(header, fmt.Sprint("oil", c))
		table.Values = append(table.Values, drawPrices(t, len(table.Dates), style.decimals))
	}

	var lines []string
	for row := range table.Dates {
		lines = append(lines, style.dataLine(table, row))
	}
	newestFirst := rapid.Bool().Draw(t, "newestFirst")
	if newestFirst {
		slices.Reverse(lines)
	}
	lines = slices.Insert(lines, 0, style.line(header))

	titled := rapid.Bool().Draw(t, "titled")
	if titled {
		lines = slices.Insert(lines, 0, "Crude oil, daily; 1986-2024", "")
		lines = append(lines, "Source: an exchange, 2024")
	}
	lineEnd := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "lineEnd")
	return table, strings.Join(lines, lineEnd)
}

func TestWrittenTablesReadBackExactly(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 20).Draw(t, "rows")
		want := &dataset.Table{Dates: weekdays(date("2024-01-01"), n), Names: []string{"=a", `b, "c"`}}
		for range want.Names {
			want.Values = append(want.Values, rapid.SliceOfN(rapid.Float64(), n, n).Draw(t, "values"))
		}
		want.Values[1][0] = nan
		var b bytes.Buffer
		if err := want.WriteCSV(&b); err != nil {
			t.Fatal(err)
		}
		got, err := dataset.Read(&b)
		if err != nil || !same(got, want) || !slices.Equal(got.Names, want.Names) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

// FuzzRead checks that any text gives a well-formed table or a data error, as
// daily prices, as a curve and as intraday prices.
func FuzzRead(f *testing.F) {
	for _, c := range layouts {
		f.Add([]byte(c.content))
	}
	for _, c := range wholeTables {
		f.Add([]byte(c.content))
	}
	for _, c := range refusals {
		f.Add([]byte(c.content))
	}
	addDeskSeeds(f)
	f.Add(gzipped(f, []byte(layouts[0].content)))
	f.Add(workbookOf(plainRows).pack(f, zip.Store))
	f.Add(workbookOf(plainRows).pack(f, zip.Deflate))
	f.Add([]byte("\xff\xfex\x00\n\x001\x00"))
	f.Add([]byte("Time,Open,Close\n2024-01-10 10:00,1,2\n2024-01-10 11:00,2,3\n2024-01-11T09:00:00+01:00,3,4\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		checkRead(t, content)
		checkRealize(t, content)
	})
}

func checkRealize(t *testing.T, content []byte) {
	allDay := dataset.Session{Zone: "UTC", Step: time.Hour, MinCoverage: 0.01}
	daily, err := dataset.Realize(t.Context(), allDay, dataset.Feed{Reader: bytes.NewReader(content), Zone: "UTC"})
	if err != nil {
		wantError(t, err, crudevol.ErrData)
		return
	}
	ok(t, daily.Returns.Validate())
}

func checkRead(t *testing.T, content []byte) {
	table, err := dataset.Read(bytes.NewReader(content))
	if err != nil {
		wantError(t, err, crudevol.ErrData)
		return
	}
	_, err = table.Select(table.Names...) // checks the shape and the order of dates
	ok(t, err)
	for _, note := range table.Report() {
		if strings.ContainsAny(note.Text, "\n\r\x1b") {
			t.Errorf("the note %q is not one plain line", note.Text)
		}
	}
	_, noPrice := table.Price()
	_, noReturns := table.LogReturns()
	curve, _, noCurve := table.Curve(futures.CL)
	if noCurve == nil {
		ok(t, curve.Validate())
	}
	for _, err := range []error{noPrice, noReturns, noCurve} {
		if err != nil && !errors.Is(err, crudevol.ErrData) {
			t.Error(err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		var content bytes.Buffer
		content.WriteString("Date,Open,High,Low,Close,Volume\n")
		for i := range rows {
			at := date("2000-01-01").Add(time.Duration(i) * time.Hour)
			price := 70 + math.Sin(float64(i))
			fmt.Fprintf(&content, "%s,70.25,71.5,69.75,%.2f,%d\n", at.Format(time.DateTime), price, i)
		}
		b.Run(fmt.Sprint(rows, " rows"), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(content.Len()))
			for b.Loop() {
				_, err := dataset.Read(bytes.NewReader(content.Bytes()))
				ok(b, err)
			}
		})
	}
}
