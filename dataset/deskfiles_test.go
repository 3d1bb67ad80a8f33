package dataset_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// deskPrices are the prices from which the files in testdata/cases were made up.
var deskPrices = []float64{
	70.15, 71.4, 70.85, 72.05, 72.6, 71.9, 72.35, 73.8, 73.25, 74.5, 74.1, 75.2, 75.85, 76.3, 75.45,
}

// deskDays returns their days: those from 8 to 29 January 2024, without the holiday on the 15th.
func deskDays() []time.Time {
	return append(weekdays(date("2024-01-08"), 5), weekdays(date("2024-01-16"), 10)...)
}

// deskColumn is a column that holds scale times deskPrices, plus a premium.
type deskColumn struct {
	name           string
	scale, premium float64
}

// deskFile is a file in testdata/cases. Its price is its one listed column, or else in doubt between them.
type deskFile struct {
	name     string
	columns  []deskColumn
	firstRow int
	note     string
}

var deskFiles = []deskFile{
	{name: "tradingview_session_open.csv", columns: []deskColumn{{name: "close", scale: 1}}, note: "trading day"},
	{name: "mcx_unit_in_volume.csv", columns: []deskColumn{{name: "Close", scale: 80}}},
	{name: "opec_basket.xml", columns: []deskColumn{{name: "val", scale: 1}}},
	{name: "price_beside_hist_vol.csv", columns: []deskColumn{{name: "CL1 Comdty Price", scale: 1}}},
	{
		name:    "sulphur_percent_beside_other.csv",
		columns: []deskColumn{{name: "HSFO 3.5%", scale: 6}, {name: "Brent", scale: 1}},
	},
	{
		name:    "spot_beside_settle.csv",
		columns: []deskColumn{{name: "Spot", scale: 1}, {name: "Futures Settle", scale: 1, premium: 0.5}},
	},
	{
		name:    "long_symbols.csv",
		columns: []deskColumn{{name: "WTI Close", scale: 1}, {name: "Brent Close", scale: 1, premium: 5}},
	},
	{
		name: "bloomberg_first_date_error.csv",
		columns: []deskColumn{
			{name: "PX_LAST CL1 Comdty", scale: 1},
			{name: "PX_LAST CO1 Comdty", scale: 1, premium: 5},
		},
		firstRow: 1,
		note:     "line 3 has no date",
	},
}

func deskPath(name string) string { return filepath.Join("testdata", "cases", name) }

func TestDeskFiles(t *testing.T) {
	for _, file := range deskFiles {
		t.Run(file.name, func(t *testing.T) {
			table, err := dataset.ReadFile(deskPath(file.name))
			ok(t, err)
			wantDates(t, table.Dates, deskDays()[file.firstRow:]...)
			wantText(t, table.Report().String(), file.note)

			var names []string
			for _, column := range file.columns {
				names = append(names, column.name)
				var want []float64
				for _, price := range deskPrices[file.firstRow:] {
					want = append(want, column.scale*price+column.premium)
				}
				got, err := table.Select(column.name)
				ok(t, err)
				wantNames(t, got.Names, column.name)
				wantClose(t, column.name, got.Values[0], want, 1e-14)
			}

			price, err := table.Price()
			if len(names) > 1 {
				wantError(t, err, crudevol.ErrData, names...)
				return
			}
			ok(t, err)
			wantNames(t, price.Names, names...)
		})
	}
}

func TestMonthsAsSixDigits(t *testing.T) {
	table, err := dataset.ReadFile(deskPath("yyyymm_newest_first.csv"))
	ok(t, err)
	price, err := table.Price()
	ok(t, err)

	var months []time.Time
	var want []float64
	for i := range 14 {
		months = append(months, date("2021-01-01").AddDate(0, i, 0))
		want = append(want, 60+0.7*float64(i))
	}
	wantNames(t, price.Names, "Value")
	wantDates(t, price.Dates, months...)
	wantClose(t, "Value", price.Values[0], want, 1e-14)
}

// addDeskSeeds gives a fuzz test a file of each format and layout that desks keep.
func addDeskSeeds(f *testing.F) {
	for _, file := range deskFiles {
		content, err := os.ReadFile(deskPath(file.name))
		ok(f, err)
		f.Add(content)
	}
	for _, c := range slices.Concat(longTables, periodTables, eveningTables, markedTables, twoDateTables, documents) {
		f.Add([]byte(lines(c.file)))
	}
	f.Add(zipOf(f, zipEntry{name: "prices.csv", content: lines(longTables[0].file)}, zipEntry{name: "readme.txt"}))
	f.Add(zipOf(f, zipEntry{name: "basket.xml", content: documents[0].file}))
	for _, c := range stackedFiles {
		f.Add([]byte(lines(c.file)))
	}
	for _, c := range namedMonths {
		f.Add([]byte(lines(c)))
	}
	f.Add([]byte("Date,a\n000000000001704668400,1\n"))
}
