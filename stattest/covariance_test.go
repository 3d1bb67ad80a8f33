package stattest_test

import (
	"math"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

// cellValue returns a number in the first panel of a table.
func cellValue(t *testing.T, table *crudevol.Table, row, column int) float64 {
	t.Helper()
	value, ok := table.Panels[0].Rows[row][column].Value()
	if !ok {
		t.Fatalf("row %d, column %d holds no number in:\n%v", row, column, table)
	}
	return value
}

// By hand: the variances are 2.5 and 250, the covariance is 20, and the correlation 0.8.
func TestCovariancesAndPerfectCorrelation(t *testing.T) {
	x, y := []float64{1, 2, 3, 4, 5}, []float64{20, 10, 40, 30, 50}
	table := testkit.Try(stattest.CovarianceTable(crudevol.NewReturns(x, y))).Must(t)
	for column, want := range []float64{20, 250, 0.8, 1} {
		testkit.Near(t, "the second row", cellValue(t, table, 1, column+1), want, 1e-12)
	}

	result := testkit.Try(stattest.PerfectCorrelation(x, y)).Must(t)
	testkit.Near(t, "the t ratio", result.Statistic, -0.2/math.Sqrt(0.36/3), 1e-12)
	testkit.Near(t, "its p-value", result.P, 0.60418, 1e-5)
	same := testkit.Try(stattest.PerfectCorrelation(x, x)).Must(t)
	testkit.Near(t, "the p-value of a series with itself", same.P, 1, 1e-6)

	_, err := stattest.PerfectCorrelation(x, y[1:])
	testkit.Refused(t, err, crudevol.ErrData, "5 and 4 values")
	_, err = stattest.PerfectCorrelation(x, []float64{5, 4, 3, 2, 1})
	testkit.Refused(t, err, crudevol.ErrData, "opposites")
}

func TestTablesOfSeveralTests(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 300)
	roots := testkit.Try(stattest.UnitRoots(r, stattest.WithLags(7))).Must(t)
	if cell := roots.LagTable().Panels[0].Rows[0][1].String(); !strings.HasSuffix(cell, "(7)") {
		t.Errorf("the cell %q lacks its 7 lags", cell)
	}

	first := testkit.Try(stattest.Johansen(r, stattest.None, stattest.WithLags(1))).Must(t)
	second := testkit.Try(stattest.Johansen(r, stattest.None, stattest.WithLags(4))).Must(t)
	table := testkit.Try(stattest.CointegrationTable(first, second)).Must(t)
	testkit.Near(t, "the lags", cellValue(t, table, 1, 3), 4, 0)
	testkit.Near(t, "the trace", cellValue(t, table, 1, 4), second.Trace[0].Statistic, 0)
	testkit.Near(t, "the maximum", cellValue(t, table, 0, 6), first.MaxEigenvalue[0].Statistic, 0)
	_, err := stattest.CointegrationTable(first, nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "empty")
}
