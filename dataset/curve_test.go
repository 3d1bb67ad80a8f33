package dataset_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// November 2025 CL last trades on 21 October, the second of these days.
var curveDays = []string{"2025-10-20", "2025-10-21", "2025-10-22"}

const (
	nearestRows = "\n2025-10-20,60.5,61.5\n2025-10-21,-1.5,62.5\n2025-10-22,63.5,64.5\n"
	monthRows   = "\n2025-10-20,60.5,61.5,\n2025-10-21,-1.5,62.5,\n2025-10-22,,63.5,64.5\n"
	twoNearest  = "[[60.5 -1.5 63.5] [61.5 62.5 64.5]]"
)

// curveFolder writes files, given as a name and a content in turn.
func curveFolder(t *testing.T, files ...string) string {
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		ok(t, os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600))
	}
	return folder
}

func wantCurve(t *testing.T, name, want string, opts ...dataset.Option) dataset.Report {
	t.Helper()
	curve, report, err := dataset.ReadCurve(name, futures.CL, opts...)
	ok(t, err)
	wantDates(t, curve.Dates, date(curveDays[0]), date(curveDays[1]), date(curveDays[2]))
	if got := fmt.Sprint(curve.Prices); got != want {
		t.Errorf("got %s, want %s, with\n%s", got, want, report)
	}
	return report
}

func curveError(name string, contract futures.Contract, opts ...dataset.Option) error {
	_, _, err := dataset.ReadCurve(name, contract, opts...)
	return err
}

func curveNote(report dataset.Report, kind dataset.NoteKind) dataset.Note {
	i := slices.IndexFunc(report, func(n dataset.Note) bool { return n.Kind == kind })
	if i < 0 {
		return dataset.Note{}
	}
	return report[i]
}

func TestCurveOfNearestColumns(t *testing.T) {
	for _, headings := range []string{
		"CL1,CL2", "cl01,cl02", "CL_1,CL_2", "CLc1,CLc2", "RCLC1,RCLC2", "Contract 1,Contract 2", "M1,M2", "F1,F2",
		"CL1 Comdty,CL2 Comdty", "NYMEX:CL1!,NYMEX:CL2!", "CL1 Settle,CL2 Settle", "Front month,Second month",
		"1st month,2nd month", "WTI 1,WTI 2", "WTI M1,WTI M2", "CL1 PX_LAST,CL2 PX_LAST", "contract1,contract2",
		`"Cushing, OK Crude Oil Future Contract 1 (Dollars per Barrel)","Cushing, OK Crude Oil Future Contract 2"`,
	} {
		t.Run(headings, func(t *testing.T) {
			report := wantCurve(t, curveFolder(t, "a.csv", "Date,"+headings+nearestRows), twoNearest)
			if len(report) != 1 || report[0].Kind != dataset.NoteAssumed {
				t.Errorf("want only a note of the columns taken, got\n%s", report)
			}
		})
	}
	wantCurve(t, curveFolder(t, "a.csv", "Date,near,far"+nearestRows), twoNearest, dataset.WithNearest("near", "far"))
}

var monthNames = [][]string{
	{"CLX25", "CLZ25", "CLF26"},
	{"CLX2025", "CLZ2025", "CLF2026"},
	{"CLX5", "CLZ5", "CLF6"},
	{"CLX25.NYM", "CLZ25.NYM", "CLF26.NYM"},
	{"CL X25", "CL Z25", "CL F26"},
	{"CL2025X", "CL2025Z", "CL2026F"},
	{"X25", "Z25", "F26"},
	{"X5", "Z5", "F6"},
	{"Nov 25", "Dec 25", "Jan 26"},
	{"Nov-25", "Dec-25", "Jan-26"},
	{"NOV25", "DEC25", "JAN26"},
	{"November 2025", "December 2025", "January 2026"},
	{"WTI Nov 25", "WTI Dec 25", "WTI Jan 26"},
	{"2025-11", "2025-12", "2026-01"},
	{"202511", "202512", "202601"},
}

func TestCurveOfDeliveryMonths(t *testing.T) {
	rows := [][]string{
		{"2025-10-20,60.5", "2025-10-21,-1.5"},
		{"2025-10-20,61.5", "2025-10-21,62.5", "2025-10-22,63.5"},
		{"2025-10-22,64.5"},
	}
	byDate := [][]string{{"2025-11-01", "2025-12-01", "2026-01-01"}, {"2025-10-21", "2025-11-20", "2025-12-19"}}
	for n, names := range slices.Concat(monthNames, byDate) {
		long := "Contract,Date,Settle,Volume\n"
		var files []string
		for k, name := range names {
			long += name + "," + strings.Join(rows[k], ",100\n"+name+",") + ",100\n"
			files = append(files, name+".csv", "Date,Settle,Volume\n"+strings.Join(rows[k], ",100\n")+",100\n")
		}
		t.Run("long "+names[0], func(t *testing.T) { wantCurve(t, curveFolder(t, "a.csv", long), twoNearest) })
		if n >= len(monthNames) {
			continue
		}
		t.Run("columns "+names[0], func(t *testing.T) {
			wantCurve(t, curveFolder(t, "a.csv", "Date,"+strings.Join(names, ",")+monthRows), twoNearest)
		})
		t.Run("files "+names[0], func(t *testing.T) {
			folder := curveFolder(t, append(files, "HOZ25.csv", "Date,Settle\n2025-10-20,2.5\n", "notes.txt", "Hi")...)
			wantText(t, wantCurve(t, folder, twoNearest).String(), "notes.txt", "as January 2026")
			wantCurve(t, filepath.Join(folder, "*.csv"), twoNearest)
		})
	}
}

func TestCurveOfSheets(t *testing.T) {
	book := excelize.NewFile()
	for name, rows := range map[string][][]string{
		"Nov 25": {{"Date", "Settle"}, {"2025-10-20", "60.5"}, {"2025-10-21", "-1.5"}},
		"Dec 25": {{"Date", "Settle"}, {"2025-10-20", "61.5"}, {"2025-10-21", "62.5"}, {"2025-10-22", "63.5"}},
		"Jan 26": {{"Date", "Settle"}, {"2025-10-22", "64.5"}},
		"Brent":  {{"Date", "Dec 25"}, {"2025-10-22", "70.5"}},
	} {
		testkit.Try(book.NewSheet(name)).Must(t)
		for i, row := range rows {
			ok(t, book.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
		}
	}
	name := filepath.Join(t.TempDir(), "prices.xlsx")
	ok(t, errors.Join(book.SaveAs(name), book.Close()))
	wantCurve(t, name, twoNearest)
}

func TestCurveLeavesOtherSeriesAlone(t *testing.T) {
	for _, other := range []string{
		"HO1", "NG2", "BRN3", "CO1 Comdty", "RBZ25", "Brent Dec 25", "CL1 Volume", "CL3 Open", "CL1-CL2", "WTI spot",
		"CL3 Open Interest", "Gasoil Contract 3", "Natural Gas Futures Contract 3", "Contract 3", "ES1", "CLZ25-CLF26",
	} {
		content := "Date," + other + ",CL1,CL2\n2025-10-17,7.5,,\n" +
			"2025-10-20,7.5,60.5,61.5\n2025-10-21,8.5,-1.5,62.5\n2025-10-22,9.5,63.5,64.5\n"
		t.Run(other, func(t *testing.T) { wantCurve(t, curveFolder(t, "a.csv", content), twoNearest) })
	}

	long := "Date,Symbol,Month,Open,Close,Settle\n"
	for _, row := range []string{
		"20,CL,Nov 25,1,2,60.5", "20,CL,Dec 25,1,2,61.5", "20,HO,Dec 25,1,2,3.5", "21,CL,Nov 25,1,2,-1.5",
		"21,CL,Dec 25,1,2,62.5", "21,HO,Dec 25,1,2,3.6", "22,CL,Dec 25,1,2,63.5", "22,CL,Jan 26,1,2,64.5",
	} {
		long += "2025-10-" + row + "\n"
	}
	wantCurve(t, curveFolder(t, "a.csv", long), twoNearest)

	heatingOil := "Date,Symbol,Month,Settle\n2025-10-20,HO,Nov 25,2.5\n2025-10-20,HO,Dec 25,2.6\n" +
		"2025-10-21,HO,Nov 25,2.7\n2025-10-21,HO,Dec 25,2.8\n"
	wantError(t, curveError(curveFolder(t, "a.csv", heatingOil), futures.CL), crudevol.ErrData, "WithNearest")
}

func TestCurveOfTheFrontMonth(t *testing.T) {
	for name, headings := range map[string]string{
		"a.csv": "Close,Volume", "CL=F.csv": "Close,Open", "b.csv": "WTI,Brent", "CL 2025-10.csv": "Price,Vol.",
	} {
		folder := curveFolder(t, name, "Date,"+headings+nearestRows)
		report := wantCurve(t, filepath.Join(folder, name), "[[60.5 -1.5 63.5]]")
		wantText(t, curveNote(report, dataset.NoteFrontMonth).Text, "second contract")
	}
}

func TestFileNamesThatOnlyLookLikeContracts(t *testing.T) {
	for _, name := range []string{"Book1.csv", "long2.csv", "CL_v2.csv", "prices_q1.csv", "CL_2025-12-19.csv"} {
		wantCurve(t, curveFolder(t, name, "Date,Close,Volume"+nearestRows), "[[60.5 -1.5 63.5]]")
		wantCurve(t, curveFolder(t, name, "Date,Nov 25,Dec 25,Jan 26"+monthRows), twoNearest)
	}
	wantCurve(t, curveFolder(t, "spot and futures.csv", "Date,M1,M2"+nearestRows), twoNearest)
	wantError(t, curveError(curveFolder(t, "HO.csv", "Date,M1,M2"+nearestRows), futures.CL), crudevol.ErrData)
}

func TestCurveOfTables(t *testing.T) {
	november := testkit.Try(read(t, "Date,Close\n2025-10-21,60.5\n").Rename("CLX25")).Must(t)
	january := testkit.Try(read(t, "Date,Close\n2025-10-21,62.5\n2025-10-22,63.5\n").Rename("Jan 26 CL")).Must(t)
	curve, report, err := dataset.NewCurve([]*dataset.Table{january, november}, futures.CL)
	ok(t, err)
	wantText(t, fmt.Sprint(curve.Prices), "[[60.5 NaN] [NaN 63.5] [62.5 NaN]]")
	wantDates(t, curveNote(report, dataset.NoteMissing).Dates, date("2025-10-22"))
}

func TestShortYearsFollowTheDates(t *testing.T) {
	table := read(t, "Date,CLZ5,CLF00\n1999-11-01,,20.5\n2015-11-02,45.5,\n2025-11-03,60.5,\n")
	curve, _, err := table.Curve(futures.CL)
	ok(t, err)
	for t0, month := range []futures.Month{{Year: 2000, Month: 1}, {Year: 2015, Month: 12}, {Year: 2025, Month: 12}} {
		price := testkit.Try(curve.Price(curve.Dates[t0], month)).Must(t)
		testkit.Near(t, month.String(), price, []float64{20.5, 45.5, 60.5}[t0], 0)
	}
}

func TestPricesAfterTheLastTradingDay(t *testing.T) {
	content := "Date,X25,Z25,F26" + strings.Replace(monthRows, "22,,", "22,59.5,", 1)
	note := curveNote(wantCurve(t, curveFolder(t, "a.csv", content), twoNearest), dataset.NoteExpired)
	wantDates(t, note.Dates, date("2025-10-22"))
	wantText(t, note.Text, "X25", "November 2025", "2025-10-21")
}

func TestZerosInACurveAreNamed(t *testing.T) {
	table := simulatedNearest(t, 0)
	table.Values[2][100] = 0
	_, report, err := table.Curve(futures.CL)
	ok(t, err)
	wantDates(t, curveNote(report, dataset.NoteZeroMark).Dates, table.Dates[100])
}

func TestCurveUnits(t *testing.T) {
	table := read(t, "Date,HO1 (cents/gal)\n2025-10-20,250\n")
	_, _, err := table.Curve(futures.HO)
	wantError(t, err, crudevol.ErrData, "cents per gallon", "WithQuote")

	for quote, want := range map[futures.PriceUnit]float64{
		{Per: futures.Gallon, Cents: true}: 2.5,
		{Cents: true}:                      2.5,
		{Per: futures.Gallon}:              250,
		{Per: futures.Barrel}:              250.0 / 42,
		{Per: futures.Tonne}:               250 * 3.785411784 * 0.85 / 1000,
	} {
		curve, _, err := table.Curve(futures.HO, dataset.WithQuote(quote, futures.Fuel{Density: 0.85}))
		ok(t, err)
		wantClose(t, quote.String(), curve.Prices[0], []float64{want}, 1e-12)
	}
	wantTable(t, table, "date,HO1 (cents/gal)|2025-10-20,250")

	_, _, err = table.Curve(futures.HO, dataset.WithQuote(futures.PriceUnit{Per: futures.Tonne}, futures.Fuel{}))
	wantError(t, err, crudevol.ErrArgument, "density")
}

func TestCurveRefusals(t *testing.T) {
	for content, says := range map[string]string{
		"Date,HO1,HO2" + nearestRows:                               "WithNearest",
		"Date,near,far" + nearestRows:                              `"near", "far"`,
		"Date,CL2,CL3" + nearestRows:                               "not the front month",
		"Date,CL1,CLc1" + nearestRows:                              "the same contract",
		"Date,CLZ5,CLZ25" + nearestRows:                            "two prices on 2025-10-20",
		"Date,CLF25,CLG25" + nearestRows:                           "every price is after",
		"Date,CLZ25,CLZ2099" + nearestRows:                         "does not list",
		"CL1,CL2\n60.5,61.5\n62.5,63.5\n":                          "no dates",
		"Date,CL1\n2025-10-20 10:00,60.5\n2025-10-20 11:00,61.5\n": "Resample(Daily)",
	} {
		wantError(t, curveError(curveFolder(t, "a.csv", content), futures.CL), crudevol.ErrData, says)
	}

	folder := curveFolder(t, "a.csv", "Date,CL1,CL2"+nearestRows)
	wantError(t, curveError(folder, futures.Contract{}), crudevol.ErrArgument, "symbol")
	wantError(t, curveError(folder, futures.CL, dataset.WithNearest("x")), crudevol.ErrArgument, `"CL1"`)
	wantError(t, curveError(folder, futures.CL, dataset.WithNearest("CL1", "cl1")), crudevol.ErrArgument, "twice")
	wantError(t, curveError(filepath.Join(folder, "*.xls"), futures.CL), fs.ErrNotExist)

	folder = curveFolder(t, "CLX25.csv", "Date,Close\n2025-10-20,60.5\n", "CLZ25.csv", "<html>")
	wantError(t, curveError(folder, futures.CL), crudevol.ErrData, "CLZ25.csv")
}

// simulatedMonths returns three years of a column for each month of CL, each with a seasonal premium.
func simulatedMonths(t *testing.T) (*dataset.Table, []futures.Expiry) {
	table := &dataset.Table{Dates: weekdays(date("2021-01-04"), 780)}
	table.Dates = slices.DeleteFunc(table.Dates, func(d time.Time) bool { return !futures.CL.IsTradingDay(d) })
	expiries := testkit.Try(futures.CL.Expiries(table.Dates[0], table.Dates[table.Len()-1], 5)).Must(t)

	random := rand.New(rand.NewPCG(1, 2))
	level := []float64{70}
	for range table.Dates {
		level = append(level, level[len(level)-1]+random.NormFloat64())
	}
	for _, e := range expiries {
		premium := math.Sin(float64(e.Delivery.Month))
		prices := make([]float64, table.Len())
		for row := range prices {
			premium += 0.02 * random.NormFloat64()
			prices[row] = level[row] + premium
		}
		table.Names = append(table.Names, e.Delivery.String())
		table.Values = append(table.Values, prices)
	}
	return table, expiries
}

// simulatedNearest returns the four nearest of those, rolled some trading days early.
func simulatedNearest(t *testing.T, early int) *dataset.Table {
	months, expiries := simulatedMonths(t)
	table := &dataset.Table{Dates: months.Dates, Names: []string{"M1", "M2", "M3", "M4"}, Values: make([][]float64, 4)}
	front := 0
	for row, day := range months.Dates {
		if day.After(futures.CL.AddTradingDays(expiries[front].LastTrade, -early)) {
			front++
		}
		for k := range table.Values {
			table.Values[k] = append(table.Values[k], months.Values[front+k][row])
		}
	}
	return table
}

func rollWarning(t *testing.T, table *dataset.Table, contract futures.Contract, opts ...dataset.Option) string {
	t.Helper()
	_, report, err := table.Curve(contract, opts...)
	ok(t, err)
	return curveNote(report, dataset.NoteRollDays).Text
}

func TestRollDays(t *testing.T) {
	if warning := rollWarning(t, simulatedNearest(t, 0), futures.CL); warning != "" {
		t.Error(warning)
	}
	wantText(t, rollWarning(t, simulatedNearest(t, 1), futures.CL), "1 trading day before")
	wantText(t, rollWarning(t, simulatedNearest(t, 5), futures.CL), "5 trading days before")
	wantText(t, rollWarning(t, simulatedNearest(t, -1), futures.CL), "1 trading day after")
	wantText(t, rollWarning(t, simulatedNearest(t, 0), futures.HO), "the days of CL")
}

func TestMonthsThatEndEarly(t *testing.T) {
	table, expiries := simulatedMonths(t)
	for k, e := range expiries {
		for row, day := range table.Dates {
			if day.After(e.LastTrade) {
				table.Values[k][row] = nan
			}
		}
	}
	if warning := rollWarning(t, table, futures.CL); warning != "" {
		t.Error(warning)
	}
	wantText(t, rollWarning(t, table, futures.HO), "end before its last trading day")
}

func TestRollDaysOfRealCurves(t *testing.T) {
	table := testkit.Try(dataset.ReadFile(testkit.Shared(t, "data", "curves.csv"))).Must(t)
	table = table.Between(date("2013-01-01"), time.Time{})
	for _, contract := range []futures.Contract{futures.CL, futures.HO, futures.RB, futures.NG, futures.BRN} {
		curve, _, err := table.Curve(contract)
		ok(t, err)
		if len(curve.Prices) != 4 {
			t.Fatalf("%v has %d contracts", contract, len(curve.Prices))
		}

		wrong := futures.CL
		if contract == futures.CL {
			wrong = futures.HO
		}
		names := []string{contract.Symbol + "1"}
		for k := 2; k <= 4; k++ {
			names = append(names, fmt.Sprint(contract.Symbol, k))
			if warning := rollWarning(t, table, contract, dataset.WithNearest(names...)); warning != "" {
				t.Error(warning)
			}
			wantText(t, rollWarning(t, table, wrong, dataset.WithNearest(names...)), "seem to roll")
		}

		// Drop the front month two days early.
		early := &dataset.Table{Dates: curve.Dates, Names: names[:3], Values: make([][]float64, 3)}
		for row, day := range curve.Dates {
			expired := len(testkit.Try(contract.Expiries(day, contract.AddTradingDays(day, 2), 0)).Must(t)) - 1
			for k := range early.Values {
				early.Values[k] = append(early.Values[k], curve.Prices[k+expired][row])
			}
		}
		wantText(t, rollWarning(t, early, contract), "2 trading days before")
	}
}

func TestCurvesOfTheEIAWorkbook(t *testing.T) {
	name := testkit.Shared(t, "data", "downloads", "eia_PET_PRI_FUT_S1_D.xls")
	for _, contract := range []futures.Contract{futures.CL, futures.HO, futures.RB} {
		curve, report, err := dataset.ReadCurve(name, contract)
		ok(t, err)
		if len(curve.Prices) != 4 || curveNote(report, dataset.NoteRollDays).Text != "" {
			t.Errorf("%v has %d contracts, with\n%s", contract, len(curve.Prices), report)
		}
	}
}

func FuzzCurveNames(f *testing.F) {
	for _, names := range monthNames {
		f.Add(names[0], names[1])
	}
	f.Add("CL1", "Contract 2")
	f.Add("2025-11-01", "2025-11-20")
	f.Fuzz(func(t *testing.T, first, second string) {
		table := read(t, "Date,a,b"+nearestRows)
		table.Names = []string{first, second}
		curve, _, err := table.Curve(futures.CL)
		if err == nil {
			ok(t, curve.Validate())
		}
	})
}
