package dataset_test

import (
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
			switch {
			case err != nil && !strings.Contains(err.Error(), "use WithDateOrder") && !strings.Contains(err.Error(), "use WithDecimalMark"):
				t.Fatalf("%v\n%s", err, content)
			case err == nil && !same(got, want):
				t.Fatalf("got %v %v\n%s", got.Dates, got.Values, content)
			}
		}
	})
}

func drawResaved(t *rapid.T) (*dataset.Table, string) {
	start := date("1970-01-01").AddDate(0, 0, rapid.IntRange(0, 25_000).Draw(t, "start"))
	want := &dataset.Table{Dates: weekdays(start, rapid.IntRange(3, 30).Draw(t, "rows"))}
	separator := rapid.SampledFrom([]string{",", ";", "\t", "|", "  ", ", "}).Draw(t, "separator")
	numbers := rapid.SampledFrom([]locale{{"", "."}, {"", ","}, {",", "."}, {".", ","}, {"\u00a0", ","}, {"'", "."}}).Draw(t, "locale")
	dates := rapid.SampledFrom([]string{
		"2006-01-02", "2006/1/2", "20060102", "1/2/2006", "02/01/2006", "02.01.2006", "2-1-2006", "1/2/06", "02/01/06", "06-01-02",
		"Jan 2, 2006", "2 January 2006", "02-Jan-06", "02Jan2006", "Mon, 02 Jan 2006", "2006-01-02 15:04:05", "1/2/2006 3:04 PM", time.RFC3339,
	}).Draw(t, "dates")
	decimals := rapid.IntRange(1, 4).Draw(t, "decimals")
	missing := rapid.SampledFrom([]string{".", "null", "#N/A", "-", "NA"}).Draw(t, "missing")
	quoteAll := rapid.Bool().Draw(t, "quoteAll")

	cells := make([][]string, len(want.Dates))
	for row, d := range want.Dates {
		cells[row] = []string{d.Format(dates)}
	}
	header := []string{"Date"}
	for c := range rapid.IntRange(1, 3).Draw(t, "columns") {
		header = append(header, fmt.Sprint("oil", c))
		values := make([]float64, len(want.Dates))
		for row := range values {
			values[row] = float64(rapid.IntRange(1, 99_999_999).Draw(t, "price")) / math.Pow10(decimals)
			cell := numbers.format(values[row], decimals)
			if row != 1 && rapid.IntRange(0, 9).Draw(t, "hole") == 9 {
				values[row], cell = nan, missing
			}
			cells[row] = append(cells[row], cell)
		}
		want.Values = append(want.Values, values)
	}
	if rapid.Bool().Draw(t, "newestFirst") {
		slices.Reverse(cells)
	}
	var lines []string
	for _, row := range append([][]string{header}, cells...) {
		for i, cell := range row {
			if quoteAll || strings.Contains(cell, separator[:1]) {
				row[i] = `"` + cell + `"`
			}
		}
		lines = append(lines, strings.Join(row, separator))
	}
	if rapid.Bool().Draw(t, "titled") {
		lines = slices.Concat([]string{"Crude oil, daily; 1986-2024", ""}, lines, []string{"Source: an exchange, 2024"})
	}
	return want, strings.Join(lines, rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "lineEnd"))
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
		if got, err := dataset.Read(&b); err != nil || !same(got, want) || !slices.Equal(got.Names, want.Names) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

// FuzzRead checks that any text gives a well-formed table or a data error, as
// daily prices and as intraday ones.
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
	f.Add(gzipped(f, []byte(layouts[0].content)))
	f.Add([]byte("\xff\xfex\x00\n\x001\x00"))
	f.Add([]byte("Time,Open,Close\n2024-01-10 10:00,1,2\n2024-01-10 11:00,2,3\n2024-01-11T09:00:00+01:00,3,4\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		checkRead(t, content)
		allDay := dataset.Session{Zone: "UTC", Step: time.Hour, MinCoverage: 0.01}
		if daily, err := dataset.Realize(t.Context(), allDay, dataset.Feed{Reader: bytes.NewReader(content), Zone: "UTC"}); err != nil {
			wantError(t, err, crudevol.ErrData)
		} else {
			ok(t, daily.Returns.Validate())
		}
	})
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
	for _, err := range []error{noPrice, noReturns} {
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
			fmt.Fprintf(&content, "%s,70.25,71.5,69.75,%.2f,%d\n", date("2000-01-01").Add(time.Duration(i)*time.Hour).Format(time.DateTime), 70+math.Sin(float64(i)), i)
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
