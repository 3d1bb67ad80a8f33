package dataset_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestParsePriceUnit(t *testing.T) {
	for heading, want := range map[string]futures.PriceUnit{
		"WTI Spot Price FOB (Dollars per Barrel)": {Per: futures.Barrel},
		"Henry Hub (Dollars per Million Btu)":     {Per: futures.MMBtu},
		"Jet (Cents per Gallon)":                  {Per: futures.Gallon, Cents: true},
		"ULSD c/gal":                              {Per: futures.Gallon, Cents: true},
		"Jet USC/USG":                             {Per: futures.Gallon, Cents: true},
		"rack_cpg":                                {Per: futures.Gallon, Cents: true},
		"brent_usd_per_bbl":                       {Per: futures.Barrel},
		"Basket $/b":                              {Per: futures.Barrel},
		"Gasoil US$ per metric ton":               {Per: futures.Tonne},
		"HSFO 3.5% USD/MT close":                  {Per: futures.Tonne},
		"USd":                                     {Cents: true},
		"Close (USD)":                             {},
	} {
		got, known := dataset.ParsePriceUnit(heading)
		if !known || got != want {
			t.Errorf("%q: got %+v, %v; want %+v", heading, got, known, want)
		}
	}
	for _, heading := range []string{"Close", "Central", "Percent", "Change, per cent", "EUR/litre", "USDCAD", "B/C"} {
		got, known := dataset.ParsePriceUnit(heading)
		if known {
			t.Errorf("%q: got %+v, want no unit", heading, got)
		}
	}
}

func TestCentsBesideDollars(t *testing.T) {
	cents := testkit.Try(pairFile(t, "pair_cents_futures.xlsx").Rename("xb1")).Must(t)
	prices := joined(t, pairFile(t, "pair_dollars_spot.csv"), cents)
	note := wantFault(t, prices.Report(), dataset.NoteCents, "in cents", "100 times")
	wantNames(t, note.Columns, "xb1", "Gasoline")

	dollars := testkit.Try(prices.ConvertPrices(futures.PriceUnit{}, futures.Fuel{}, "xb1")).Must(t)
	wantNoFault(t, dollars.Report())
	wantClose(t, "the last price", dollars.Values[1][174:], []float64{0.391}, 1e-12)
	wantClose(t, "the price before converting", prices.Values[1][174:], []float64{39.1}, 0)

	// This sheet is in cents too, though no heading says so.
	alike := joined(t, pairFile(t, "pair_second_sheet_spot.xlsx", dataset.WithSheet("Data 2")), cents)
	wantNoFault(t, alike.UnitReport())
	wantRatio(t, alike, 174, 1)
}

func TestUnitsWithoutHeadings(t *testing.T) {
	gallon := walk("gallon", 2, 1)
	wantFault(t, joined(t, gallon, walk("b", 205, 2)).Report(), dataset.NoteCents, "100 times apart")

	prices := joined(t, gallon, walk("barrel", 72, 2))
	wantNoFault(t, prices.Report())
	wantFault(t, prices.UnitReport(), dataset.NoteUnits, "42 times apart")

	perBarrel := futures.PriceUnit{Per: futures.Barrel}
	wantError(t, errorOf(prices.ConvertPrices(perBarrel, futures.Fuel{})), crudevol.ErrData, "gallon", "QuotedIn")
	prices = testkit.Try(prices.QuotedIn(perBarrel)).Must(t)
	prices = testkit.Try(prices.QuotedIn(futures.PriceUnit{Per: futures.Gallon}, "gallon")).Must(t)
	wantFault(t, prices.UnitReport(), dataset.NoteUnits, "dollars per barrel", "dollars per gallon")

	converted := testkit.Try(prices.ConvertPrices(perBarrel, futures.Fuel{})).Must(t)
	wantNoFault(t, converted.UnitReport())
	wantClose(t, "a barrel's price", converted.Values[0][:1], []float64{42 * gallon.Values[0][0]}, 1e-12)
	err := errorOf(prices.ConvertPrices(futures.PriceUnit{Per: futures.Tonne}, futures.Fuel{}))
	wantError(t, err, crudevol.ErrArgument, "density")
}

func TestZerosThatMarkHolidays(t *testing.T) {
	table := pairFile(t, "fred_zero_on_holiday.xlsx")
	note := wantFault(t, table.Report(), dataset.NoteZeroMark, `WithMissing("0")`)
	wantDates(t, note.Dates, date("2024-01-15"))
	wantError(t, errorOf(table.LogReturns()), crudevol.ErrData, "marks a holiday", `WithMissing("0")`)
	wantError(t, errorOf(table.Average(dataset.Weekly)), crudevol.ErrData, `WithMissing("0")`)

	mended := pairFile(t, "fred_zero_on_holiday.xlsx", dataset.WithMissing("0"))
	wantClose(t, "the change over the holiday", testkit.Try(mended.Differences()).Must(t).Values[0][4:5],
		[]float64{71.9 - 72.6}, 1e-12)
	wantTable(t, read(t, "Date,a\n2024-01-12,7.5\n2024-01-15,0.00\n", dataset.WithMissing("0")),
		"date,a|2024-01-12,7.5|2024-01-15,")

	// A spread that steps down to zero has a price there.
	spread := walk("spread", 1, 1)
	copy(spread.Values[0][100:], []float64{0.5, 0.3, 0.1, 0.02, 0, 0.03, 0.1, 0.3, 0.5})
	wantNoFault(t, spread.Report())
}

func TestReturnsForPricesAndTheReverse(t *testing.T) {
	prices := walk("oil", 70, 1)
	wantFault(t, prices.ReturnsReport(), dataset.NotePrices, "LogReturns")
	wantNoFault(t, prices.ReturnsReport("oil"))

	r := testkit.Try(prices.SimpleReturns()).Must(t)
	returns := &dataset.Table{Dates: r.Dates, Names: r.Names, Values: r.Values}
	wantFault(t, returns.Report(), dataset.NoteReturns, "AsReturns")
	wantError(t, errorOf(returns.LogReturns()), crudevol.ErrData, "AsReturns")
	wantNoFault(t, returns.ReturnsReport())

	for i, x := range returns.Values[0] {
		returns.Values[0][i] = 1 + x/100
	}
	wantFault(t, returns.Report(), dataset.NoteReturns, "gross returns")
}
