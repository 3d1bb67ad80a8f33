package dataset_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/dataset"
)

var nan = math.NaN()

func date(s string) time.Time {
	d, err := time.Parse(time.DateOnly, s)
	if err != nil {
		panic(err)
	}
	return d
}

func read(tb testing.TB, content string, opts ...dataset.Option) *dataset.Table {
	tb.Helper()
	t, err := dataset.Read(strings.NewReader(content), opts...)
	ok(tb, err)
	return t
}

func ok(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// asCSV returns a table as it is written, with | for the line ends.
func asCSV(tb testing.TB, t *dataset.Table) string {
	tb.Helper()
	var b strings.Builder
	ok(tb, t.WriteCSV(&b))
	return strings.ReplaceAll(strings.TrimSuffix(b.String(), "\n"), "\n", "|")
}

func wantTable(tb testing.TB, t *dataset.Table, want string) {
	tb.Helper()
	got := asCSV(tb, t)
	if got != want {
		tb.Errorf("got  %s\nwant %s", got, want)
	}
}

// wantError checks an error's kind, its prefix, and that it says each of some things.
func wantError(tb testing.TB, err, kind error, says ...string) {
	tb.Helper()
	if !errors.Is(err, kind) || !strings.HasPrefix(err.Error(), "dataset: ") {
		tb.Fatalf("got the error %v, want one of the package's that wraps %q", err, kind)
	}
	wantText(tb, err.Error(), says...)
}

func wantText(tb testing.TB, got string, says ...string) {
	tb.Helper()
	for _, s := range says {
		if !strings.Contains(got, s) {
			tb.Errorf("%q is not in:\n%s", s, got)
		}
	}
}

// wantClose checks values against a relative tolerance.
func wantClose(tb testing.TB, what string, got, want []float64, tolerance float64) {
	tb.Helper()
	isClose := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }
	if !slices.EqualFunc(got, want, isClose) {
		tb.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantDates(tb testing.TB, got []time.Time, want ...time.Time) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Fatalf("got the dates %v, want %v", got, want)
	}
}

func wantNames(tb testing.TB, got []string, want ...string) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Errorf("got the names %q, want %q", got, want)
	}
}

// errorOf returns the error of a call with two results.
func errorOf[T any](_ T, err error) error { return err }

// same reports whether two tables have the same dates and values.
func same(a, b *dataset.Table) bool {
	return slices.EqualFunc(a.Dates, b.Dates, time.Time.Equal) && fmt.Sprint(a.Values) == fmt.Sprint(b.Values)
}

// weekdays returns n working days from a date on.
func weekdays(from time.Time, n int) (days []time.Time) {
	for d := from; len(days) < n; d = d.AddDate(0, 0, 1) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			days = append(days, d)
		}
	}
	return days
}
