package dataset_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// pairFaults are the notes that say that prices do not go together, or are no prices.
var pairFaults = []dataset.NoteKind{
	dataset.NoteFrequency, dataset.NoteSampling, dataset.NoteLag, dataset.NoteLead, dataset.NoteCents,
	dataset.NoteUnits,
	dataset.NoteZeroMark, dataset.NoteReturns, dataset.NotePrices,
}

func pairFile(t *testing.T, name string, opts ...dataset.Option) *dataset.Table {
	t.Helper()
	return testkit.Try(dataset.ReadFile(filepath.Join("testdata", "pairs", name), opts...)).Must(t)
}

func joined(t *testing.T, tables ...*dataset.Table) *dataset.Table {
	t.Helper()
	return testkit.Try(dataset.Join(tables...)).Must(t)
}

// wantFault checks that a report has one of the pair faults, of the given kind, and returns it.
func wantFault(t *testing.T, report dataset.Report, kind dataset.NoteKind, says ...string) dataset.Note {
	t.Helper()
	faults := report.Of(pairFaults...)
	if len(faults) != 1 || faults[0].Kind != kind {
		t.Fatalf("want one fault, of kind %d, in:\n%v", kind, report)
	}
	wantText(t, faults[0].Text, says...)
	return faults[0]
}

func wantNoFault(t *testing.T, report dataset.Report) {
	t.Helper()
	faults := report.Of(pairFaults...)
	if len(faults) > 0 {
		t.Errorf("a false alarm:\n%v", faults)
	}
}

// wantRatio checks the number of log returns of a pair, and their least-squares hedge ratio.
func wantRatio(t *testing.T, prices *dataset.Table, returns int, ratio float64) {
	t.Helper()
	r := testkit.Try(prices.LogReturns()).Must(t)
	if r.Len() != returns {
		t.Errorf("got %d returns, want %d", r.Len(), returns)
	}
	_, slope := stat.LinearRegression(r.Values[1], r.Values[0], nil, false)
	testkit.Near(t, "the hedge ratio", slope, ratio, 0.03)
}

// walk returns 600 weekdays of one random walk times a scale, with a little noise that the seed sets.
func walk(name string, scale float64, seed uint64) *dataset.Table {
	common := rand.New(rand.NewPCG(1, 1))
	own := rand.New(rand.NewPCG(2, seed))
	dates := weekdays(date("2021-01-04"), 600)
	values := make([]float64, len(dates))
	var level float64
	for i := range values {
		level += 0.02 * common.NormFloat64()
		values[i] = scale * math.Exp(level+0.001*own.NormFloat64())
	}
	return &dataset.Table{Dates: dates, Names: []string{name}, Values: [][]float64{values}}
}

// redated moves a table's dates in place.
func redated(table *dataset.Table, move func(time.Time) time.Time) *dataset.Table {
	for i, d := range table.Dates {
		table.Dates[i] = move(d)
	}
	return table
}

func byDays(n int) func(time.Time) time.Time {
	return func(d time.Time) time.Time { return d.AddDate(0, 0, n) }
}

func TestFrequency(t *testing.T) {
	daily := walk("a", 70, 1)
	for f, period := range map[dataset.Frequency]string{
		dataset.Daily: "day", dataset.Weekly: "week", dataset.Monthly: "month", dataset.Quarterly: "quarter",
	} {
		got := testkit.Try(daily.Resample(f)).Must(t).Frequency()
		if got != f || got.Period() != period {
			t.Errorf("got %v, by the %s; want %v", got, got.Period(), f)
		}
	}
	for want, table := range map[dataset.Frequency]*dataset.Table{
		dataset.Intraday: pairFile(t, "pair_intraday_futures.csv"),
		dataset.Yearly:   read(t, "Date,a\n2020-12-31,1\n2021-12-31,2\n2022-12-30,3\n2023-12-29,4\n"),
		0:                read(t, "Date,a\n2024-01-01,1\n2024-01-15,2\n2024-01-29,3\n2024-02-12,4\n"),
	} {
		if table.Frequency() != want {
			t.Errorf("got %v, want %v", table.Frequency(), want)
		}
	}
}

func TestAveragesBesideDailyPrices(t *testing.T) {
	daily := pairFile(t, "pair_daily_futures.csv")
	for _, c := range []struct {
		file    string
		f       dataset.Frequency
		returns int
	}{
		{file: "pair_monthly_spot.csv", f: dataset.Monthly, returns: 83},
		{file: "pair_weekly_spot.csv", f: dataset.Weekly, returns: 103},
	} {
		spot := pairFile(t, c.file)
		byDate := joined(t, spot, daily)
		mismatch := byDate.Report().Of(dataset.NoteFrequency)
		wantFault(t, mismatch, dataset.NoteFrequency, `"Spot" is `+c.f.String(), `"Close" is daily`)
		wantNoFault(t, testkit.Try(byDate.Select("Spot")).Must(t).Report())

		prices := testkit.Try(dataset.JoinByPeriod(c.f, dataset.AveragePrice, spot, daily)).Must(t)
		wantNoFault(t, prices.Report())
		wantRatio(t, prices, c.returns, 1)

		prices = testkit.Try(dataset.JoinByPeriod(c.f, dataset.LastPrice, spot, daily)).Must(t)
		wantText(t, prices.Report().Of(dataset.NoteSampling).String(), "AveragePrice")

		err := errorOf(dataset.JoinByPeriod(dataset.Daily, dataset.LastPrice, spot, daily))
		wantError(t, err, crudevol.ErrData, "is "+c.f.String(), "longer period")
	}
}

func TestFirstOfMonthBesideMonthEnd(t *testing.T) {
	spot := pairFile(t, "pair_monthly_spot.csv")
	closes := pairFile(t, "pair_month_end_futures.csv")
	wantError(t, errorOf(dataset.Join(spot, closes)), crudevol.ErrData,
		"first of the month", "end of the month", "JoinByPeriod")

	prices := testkit.Try(dataset.JoinByPeriod(dataset.Monthly, dataset.LastPrice, spot, closes)).Must(t)
	wantDates(t, prices.Dates, closes.Dates...)
	wantText(t, prices.Report().String(), "84 months")
	wantFault(t, prices.Report(), dataset.NoteSampling, "Spot follows Close")
}

func TestDatesMeetInTheirPeriod(t *testing.T) {
	fridays := testkit.Try(walk("a", 70, 1).Resample(dataset.Weekly)).Must(t)
	mondays := redated(testkit.Try(walk("b", 70, 2).Resample(dataset.Weekly)).Must(t), byDays(-4))
	wantError(t, errorOf(dataset.Join(fridays, mondays)), crudevol.ErrData, "on Fridays", "on Mondays")
	prices := testkit.Try(dataset.JoinByPeriod(dataset.Weekly, dataset.LastPrice, fridays, mondays)).Must(t)
	wantRatio(t, prices, 119, 1)
	wantNoFault(t, prices.Report())

	// Last trading days meet only those ends of months that are no weekend.
	traded := testkit.Try(walk("a", 70, 1).Resample(dataset.Monthly)).Must(t)
	monthEnd := func(d time.Time) time.Time { return time.Date(d.Year(), d.Month()+1, 0, 0, 0, 0, 0, time.UTC) }
	ends := redated(testkit.Try(walk("b", 70, 2).Resample(dataset.Monthly)).Must(t), monthEnd)
	wantFault(t, joined(t, traded, ends).Report(), dataset.NoteFrequency, "both monthly")
}

func TestAveragesByHand(t *testing.T) {
	daily := read(t, "Date,d\n2024-03-07,9\n2024-03-08,9\n2024-03-11,1\n2024-03-12,\n2024-03-13,2\n2024-03-15,6\n")
	wantTable(t, testkit.Try(daily.Average(dataset.Weekly)).Must(t), "date,d|2024-03-08,9|2024-03-15,3")

	// The daily prices begin on a Thursday, so that week's average is not the weekly file's.
	weekly := read(t, "Date,w\n2024-02-26,4\n2024-03-04,5\n2024-03-11,6\n2024-03-18,7\n")
	prices := testkit.Try(dataset.JoinByPeriod(dataset.Weekly, dataset.AveragePrice, weekly, daily)).Must(t)
	wantTable(t, prices, "date,w,d|2024-03-15,6,3")
	wantText(t, prices.Report().String(), "2 dates left out as only part of a week")

	wantError(t, errorOf(dataset.JoinByPeriod(dataset.Weekly, 0, daily)), crudevol.ErrArgument, "LastPrice")
	wantError(t, errorOf(dataset.JoinByPeriod(dataset.Intraday, dataset.LastPrice, daily)), crudevol.ErrArgument)
	wantError(t, errorOf(dataset.JoinByPeriod(dataset.Weekly, dataset.LastPrice, nil)), crudevol.ErrArgument)
}

func TestIntradayBesideDaily(t *testing.T) {
	spot := pairFile(t, "pair_dollars_spot.csv")
	bars := pairFile(t, "pair_intraday_futures.csv")
	prices := testkit.Try(dataset.JoinByPeriod(dataset.Daily, dataset.LastPrice, spot, bars)).Must(t)
	wantRatio(t, prices, 174, 1)
	wantClose(t, "the first day's last price", prices.Values[1][:1], []float64{0.5166}, 0)
}

func TestMisdatedPrices(t *testing.T) {
	weekdayBefore := func(d time.Time) time.Time {
		if d.Weekday() == time.Monday {
			return d.AddDate(0, 0, -3)
		}
		return d.AddDate(0, 0, -1)
	}
	for name, c := range map[string]struct {
		move  func(time.Time) time.Time
		shift int
		first string
	}{
		"Sunday to Thursday":  {move: byDays(-1), shift: 1, first: "b"},
		"Tuesday to Saturday": {move: byDays(1), shift: -1, first: "a"},
		"a weekday early":     {move: weekdayBefore, shift: 1, first: "b"},
	} {
		t.Run(name, func(t *testing.T) {
			a := walk("a", 70, 1)
			b := redated(walk("b", 70, 2), c.move)
			for _, prices := range []*dataset.Table{
				joined(t, a, b),
				testkit.Try(joined(t, a, b).Resample(dataset.Monthly)).Must(t),
				testkit.Try(dataset.JoinByPeriod(dataset.Monthly, dataset.AveragePrice, a, b)).Must(t),
			} {
				note := wantFault(t, prices.Report(), dataset.NoteLag, "a day apart", "Shift")
				wantNames(t, note.Columns[:1], c.first)
			}

			mended := joined(t, a, testkit.Try(b.Shift(c.shift)).Must(t))
			wantNoFault(t, mended.Report())
			wantRatio(t, mended, 599, 1)
		})
	}
}

func TestShiftKeepsToMonths(t *testing.T) {
	ends := read(t, "Date,a\n2023-12-31,1\n2024-01-31,2\n2024-02-29,3\n2024-03-31,4\n")
	later := testkit.Try(ends.Shift(1)).Must(t)
	wantTable(t, later, "date,a|2024-01-31,1|2024-02-29,2|2024-03-31,3|2024-04-30,4")
}

func TestWithout(t *testing.T) {
	table := read(t, "Date,cl1\n2020-04-17,18.27\n2020-04-20,-37.63\n2020-04-21,10.01\n2020-04-22,13.78\n")
	kept := testkit.Try(table.Without(date("2020-04-20"), date("2020-04-20"))).Must(t)
	r := testkit.Try(kept.LogReturns()).Must(t)
	wantClose(t, "returns", r.Values[0], []float64{100 * math.Log(10.01/18.27), 100 * math.Log(13.78/10.01)}, 1e-12)
	wantText(t, kept.Report().String(), "1 date left out as asked (2020-04-20)")
	wantError(t, errorOf(table.Without(date("2020-04-21"), date("2020-04-20"))), crudevol.ErrArgument)
}

func TestGoodRealPairsRaiseNoAlarm(t *testing.T) {
	all := testkit.Try(dataset.ReadFile(testkit.Shared(t, "data", "prices.csv"))).Must(t)
	for spot, other := range map[string]string{
		"brent": "brent1", "jet": "cl1", "henry_hub": "ng1", "wti": "sp500", "heating_oil": "ho1",
	} {
		prices := joined(t, testkit.Try(all.Select(spot)).Must(t), testkit.Try(all.Select(other)).Must(t))
		wantNoFault(t, prices.Report())
		wantNoFault(t, testkit.Try(prices.Resample(dataset.Weekly)).Must(t).Report())
		wantNoFault(t, testkit.Try(prices.Average(dataset.Monthly)).Must(t).Report())
		for start := date("1986-01-01"); start.Year() < 2025; start = start.AddDate(0, 3, 0) {
			wantNoFault(t, prices.Between(start, start.AddDate(0, 3, 0)).Report())
			wantNoFault(t, prices.Between(start, start.AddDate(2, 0, 0)).Report())
		}
	}
}
