package dataset_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// datesIn2024 parses months and days such as "03-01 03-04".
func datesIn2024(t *testing.T, list string) (dates []time.Time) {
	for _, day := range strings.Fields(list) {
		dates = append(dates, testkit.Try(time.Parse(time.DateOnly, "2024-"+day)).Must(t))
	}
	return dates
}

func zeroReturnsOn(dates []time.Time) crudevol.Returns {
	return crudevol.Returns{Dates: dates, Values: [][]float64{make([]float64, len(dates))}}
}

func tableOfX(dates []time.Time, values ...float64) *dataset.Table {
	return &dataset.Table{Dates: dates, Names: []string{"x"}, Values: [][]float64{values}}
}

func TestRegressorsAreKnownBeforeTheirReturns(t *testing.T) {
	for _, c := range []struct {
		what, returns, table string
		values, want         []float64
		when                 dataset.Publication
		note                 string
	}{{
		what: "daily, with a gap", returns: "03-01 03-04 03-05 03-06", table: "03-01 03-04 03-05 03-06",
		values: []float64{1, math.NaN(), 3, 4}, want: []float64{1, 1, 3},
	}, {
		what: "daily, for weekly returns", returns: "03-01 03-08", table: "03-01 03-04 03-07",
		values: []float64{1, 2, 3}, want: []float64{1},
	}, {
		what: "dated Friday and out on Wednesday", returns: "03-05 03-06 03-07 03-13 03-14", table: "03-01 03-08",
		when: dataset.Publication{Delay: 5}, values: []float64{1, 2}, want: []float64{1, 1, 2},
		note: "2 dates left out",
	}, {
		what: "weekly without a delay", returns: "03-01 03-08 03-11", table: "03-01 03-08",
		values: []float64{1, 2}, want: []float64{1, 2}, note: "set Delay",
	}, {
		what: "monthly, dated the first", returns: "02-02 02-28 02-29 03-01", table: "01-01 02-01 03-01",
		values: []float64{1, 2, 3}, want: []float64{1, 1, 2}, note: "end of the period",
	}, {
		what: "monthly, dated the middle", returns: "02-20 03-09 03-10 03-11", table: "01-15 02-15 03-15",
		when: dataset.Publication{Delay: 10}, values: []float64{1, 2, 3}, want: []float64{1, 1, 2},
	}, {
		what: "monthly, dated by release", returns: "02-14 02-15 02-16", table: "01-15 02-15 03-15",
		when: dataset.Publication{DatedByRelease: true}, values: []float64{1, 2, 3}, want: []float64{1, 2},
	}, {
		what: "quarterly", returns: "06-28 07-01 07-02", table: "01-01 04-01 07-01",
		values: []float64{1, 2, 3}, want: []float64{1, 2},
	}, {
		what: "quarterly, dated the first business day", returns: "03-28 04-01 04-02", table: "01-02 04-01 07-01",
		values: []float64{1, 2, 3}, want: []float64{1}, note: "2 dates left out",
	}, {
		what: "one value", returns: "03-01 03-04", table: "03-01",
		values: []float64{1}, want: []float64{1}, note: "set Delay",
	}, {
		what: "ended", returns: "03-04 04-01 04-02", table: "03-01 03-04",
		values: []float64{1, 2}, want: []float64{2, 2}, note: "stale (2024-04-01)",
	}} {
		t.Run(c.what, func(t *testing.T) {
			dates, table := datesIn2024(t, c.returns), tableOfX(datesIn2024(t, c.table), c.values...)
			r, report, err := dataset.AttachRegressors(zeroReturnsOn(dates), table, c.when)
			if err != nil {
				t.Fatal(err)
			}
			got := testkit.Try(r.Regressor("x")).Must(t)
			if !slices.Equal(got, c.want) || !slices.Equal(r.Dates, dates[len(dates)-len(c.want):]) {
				t.Errorf("got %v on %v, want %v", got, r.Dates, c.want)
			}
			if !strings.Contains(report.String(), c.note) {
				t.Errorf("the report does not say %q:\n%v", c.note, report)
			}

			next, _, err := dataset.LatestRegressors(table, c.when, dates[len(dates)-2], 1)
			if err != nil || next[0].Values[0] != c.want[len(c.want)-1] {
				t.Errorf("before the last return the latest are %v, with the error %v", next, err)
			}
		})
	}
}

func TestRegressorsThatCannotBeAttached(t *testing.T) {
	dates := datesIn2024(t, "03-01 03-04 03-05")
	r, table := zeroReturnsOn(dates), tableOfX(dates, 1, 2, 3)
	attach := func(r crudevol.Returns, table *dataset.Table, delay int) error {
		_, _, err := dataset.AttachRegressors(r, table, dataset.Publication{Delay: delay})
		return err
	}
	testkit.Refused(t, attach(r, table, -1), crudevol.ErrArgument, "look ahead")
	testkit.Refused(t, attach(r, table, 4), crudevol.ErrData, "2024-03-05", "too late")
	testkit.Refused(t, attach(crudevol.NewReturns(r.Values...), table, 0), crudevol.ErrData, "dates")
	testkit.Refused(t, attach(r, tableOfX(dates[:1], math.NaN()), 0), crudevol.ErrData, "no values")

	r.Regressors = []crudevol.Regressor{{Name: "x", Values: make([]float64, r.Len())}}
	testkit.Refused(t, attach(r, table, 0), crudevol.ErrData, "two regressors")
}

func TestCalendarRegressors(t *testing.T) {
	// The April contract last traded on 20 March, and that of May on 22 April.
	dates := datesIn2024(t, "03-15 03-19 03-20 03-21")
	expiry := testkit.Try(dataset.DaysToExpiry("expiry", dates, futures.CL)).Must(t)
	if want := []float64{5, 1, 0, 32}; !slices.Equal(expiry.Values, want) {
		t.Errorf("the days to expiry are %v, want %v", expiry.Values, want)
	}

	closed := testkit.Try(dataset.Dummy("crisis", dates, dates[1], dates[2])).Must(t)
	open := testkit.Try(dataset.Dummy("since", dates, dates[2], time.Time{})).Must(t)
	if !slices.Equal(closed.Values, []float64{0, 1, 1, 0}) || !slices.Equal(open.Values, []float64{0, 0, 1, 1}) {
		t.Errorf("the dummies are %v and %v", closed, open)
	}
	_, err := dataset.Dummy("crisis", dates, dates[2], dates[1])
	testkit.Refused(t, err, crudevol.ErrArgument, "ends before")
}
