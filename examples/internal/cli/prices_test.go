package cli_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// load is a program that only loads prices, and prints the last of them.
func load(_ context.Context, p *cli.Program) error {
	input := cli.NewPrices(p)
	p.Flags.BoolVar(&input.ComparesLevels, "levels", false, "")
	sources, err := p.Parse("")
	if err != nil {
		return err
	}
	prices, _, err := input.Load(sources...)
	if err != nil {
		return err
	}
	last := prices.Len() - 1
	p.Printf("ratio  %f", prices.Values[1][last]/prices.Values[0][last])
	return nil
}

func pair(name string) string { return filepath.Join("..", clitest.Pair(name)) }

// saved writes a column of the simulated prices, after a change, and returns the file.
func saved(t *testing.T, name, column string, change func(*dataset.Table)) string {
	t.Helper()
	table := testkit.Try(dataset.Sample().Select("simulated_" + column)).Must(t)
	table.Names[0] = column
	change(table)
	var content strings.Builder
	if err := table.WriteCSV(&content); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func unchanged(*dataset.Table) {}

func scaled(factor float64) func(*dataset.Table) {
	return func(table *dataset.Table) {
		for i := range table.Values[0] {
			table.Values[0][i] *= factor
		}
	}
}

// wantQuiet runs load, and checks that it gives no warning.
func wantQuiet(t *testing.T, args ...string) string {
	t.Helper()
	report := clitest.Report(t, load, args...)
	if strings.Contains(report, "Warning") {
		t.Errorf("%q gave a warning:\n%s", args, report)
	}
	return report
}

func TestShift(t *testing.T) {
	spot := saved(t, "spot.csv", "spot", unchanged)
	early := saved(t, "CL=F.csv", "futures", func(table *dataset.Table) {
		for i, date := range table.Dates {
			table.Dates[i] = date.Add(-24 * time.Hour)
		}
	})
	clitest.Mentions(t, clitest.Report(t, load, spot, early), "Warning", "a day apart", "-shift 2=1")
	clitest.Mentions(t, wantQuiet(t, spot, early, "-shift", "2=1"), "2500 log returns")
	clitest.Mentions(t, wantQuiet(t, spot, early, "-shift", "CL=F.csv=1"), "2500 log returns")
	clitest.Fails(t, load, "every file alike", spot, early, "-shift", "1")
	clitest.Fails(t, load, "a file's name or place", spot, early, "-shift", "other.csv=1")
}

func TestUnits(t *testing.T) {
	spot := saved(t, "spot.csv", "spot", unchanged)
	cents := saved(t, "cents.csv", "futures", scaled(100))
	gallons := saved(t, "gallons.csv", "futures", scaled(1.0/42))
	want := clitest.Number(t, wantQuiet(t, spot, saved(t, "same.csv", "futures", unchanged), "-levels"), "ratio", 0)

	wantQuiet(t, spot, gallons)
	clitest.Mentions(t, wantQuiet(t, spot, cents), "100 times apart")
	clitest.Fails(t, load, "-unit 2=cents", spot, cents, "-levels")
	clitest.Mentions(t, clitest.Report(t, load, spot, gallons, "-levels"), "Warning", "42 times apart")
	clitest.Fails(t, load, "-unit FILE=UNIT", spot, gallons, "-convert", "USD/bbl")
	wantQuiet(t, spot, cents, "-levels", "-unit", "2=dollars")

	centsPerGallon := saved(t, "cpg.csv", "futures", scaled(100.0/42))
	clitest.Mentions(t, clitest.Report(t, load, spot, centsPerGallon, "-levels"), "Warning", "-unit 2=cents")
	clitest.Mentions(t, clitest.Report(t, load, spot, centsPerGallon, "-levels", "-unit", "2=cents"), "converted")
	wantQuiet(t, spot, centsPerGallon, "-levels", "-unit", "2=dollars")
	clitest.Mentions(t, clitest.Report(t, load, spot, spot, "-levels", "-unit", "2=cents"), "taken to be so too")

	for _, args := range [][]string{
		{spot, cents, "-levels", "-unit", "2=cents"},
		{spot, gallons, "-levels", "-unit", "USD/bbl", "-unit", "2=USD/gal", "-convert", "USD/bbl"},
	} {
		testkit.Near(t, "the ratio of the prices", clitest.Number(t, wantQuiet(t, args...), "ratio", 0), want, 1e-5)
	}
}

func TestDaysLeftOutAndZeros(t *testing.T) {
	spot := saved(t, "spot.csv", "spot", unchanged)
	day := dataset.Sample().Dates[100].Format(time.DateOnly)
	negative := saved(t, "negative.csv", "futures", func(table *dataset.Table) { table.Values[0][100] = -37 })
	clitest.Fails(t, load, "-skip "+day, spot, negative)
	clitest.Mentions(t, wantQuiet(t, spot, negative, "-skip", day), "2499 log returns")
	report := wantQuiet(t, spot, negative, "-skip", day, "-skip", "2016-03-01..2016-03-03,2016-03-08")
	clitest.Mentions(t, report, "2495 log returns")
	clitest.Mentions(t, clitest.Report(t, load, spot, spot, "-skip", "1999-01-04"), "leaves nothing out")

	zero := saved(t, "zero.csv", "futures", func(table *dataset.Table) { table.Values[0][100] = 0 })
	clitest.Fails(t, load, "-missing 0", spot, zero)
	clitest.Fails(t, load, "-missing 0", spot, zero, "-differences")
	clitest.Mentions(t, wantQuiet(t, spot, zero, "-missing", "0", "-missing", "closed"), "2499 log returns")
}

func TestReturnsForPrices(t *testing.T) {
	returns := saved(t, "returns.csv", "futures", func(table *dataset.Table) {
		r := testkit.Try(table.LogReturns()).Must(t)
		table.Dates = r.Dates
		table.Values = r.Values
	})
	spot := saved(t, "spot.csv", "spot", unchanged)
	clitest.Fails(t, load, "seem not to be prices", spot, returns)
	clitest.Mentions(t, clitest.Report(t, load, spot, returns, "-differences"), "Warning", "seem not to be prices")
}

func TestEachFileHasItsSheet(t *testing.T) {
	book := pair("pair_second_sheet_spot.xlsx")
	clitest.Mentions(t, wantQuiet(t, book, book, "-sheet", "1=Data 2", "-sheet", "2=Data 1"), "of Gasoline, WTI")
	clitest.Fails(t, load, "given twice", book, book, "-sheet", "Data 2", "-sheet", "Data 1")
	clitest.Fails(t, load, "Data 9", book, pair("pair_dollars_spot.csv"), "-sheet", "Data 9")
	clitest.Fails(t, load, "Data 2", book, pair("pair_cents_futures.xlsx"), "-sheet", "2=Data 2")
}

func TestPeriods(t *testing.T) {
	clitest.Mentions(t, wantQuiet(t, "-period", "week"), "(weekly)", "last full row of each week")
	clitest.Fails(t, load, "needs -period", "-resample", "average")

	files := []string{pair("pair_monthly_spot.csv"), pair("pair_daily_futures.csv")}
	clitest.Fails(t, load, "-resample average", append(files, "-period", "month")...)
	clitest.Fails(t, load, "-resample average", append(files, "-period", "quarter")...)
	clitest.Mentions(t, clitest.Report(t, load, append(files, "-resample", "last")...), "use -resample average")
}

func TestAFlagGivenTwice(t *testing.T) {
	report := clitest.Report(t, load, "-from", "2016-01-04", "-from", "2017-01-03")
	clitest.Mentions(t, report, `-from is given twice: "2017-01-03" is used, and "2016-01-04" is not`)
}

func TestASourceIsOneColumn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.csv")
	content := "date,ticker,field,value\n"
	for _, day := range []string{"2024-01-02", "2024-01-03", "2024-01-04"} {
		content += strings.ReplaceAll("@,CL1,PX_LAST,70.5\n@,CL1,PX_VOLUME,900\n@,CO1,PX_LAST,75.5\n", "@", day)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	clitest.Mentions(t, wantQuiet(t, path+":CL1", path+":CO1"), "of CL1 PX_LAST, CO1 PX_LAST\n")
	clitest.Fails(t, load, "could be any of", path+":PX_LAST", path+":CO1")
}

func TestTheChartOfPricesNamesTheirUnits(t *testing.T) {
	describe := func(_ context.Context, p *cli.Program) error {
		input := cli.NewPrices(p)
		sources, _ := p.Parse("")
		prices, r, err := input.Load(sources...)
		if err == nil {
			p.Describe(prices, r)
		}
		return err
	}
	asIs := func(*dataset.Table) {}
	dir := t.TempDir()
	report := clitest.Report(t, describe, saved(t, "a.csv", "spot", asIs), saved(t, "b.csv", "futures", asIs),
		"-unit", "1=USD/bbl", "-unit", "2=dollars", "-out", dir, "-image", "svg")
	clitest.Mentions(t, report, `the unit of ["futures"]`)
	figure := testkit.Try(os.ReadFile(filepath.Join(dir, "prices.svg"))).Must(t)
	clitest.Mentions(t, string(figure), "Price, dollars per barrel<", "Price, dollars<")
}
