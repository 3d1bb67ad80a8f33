package spillover_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/spillover"
)

// wantRow fails unless a line of the table has just the given cells.
func wantRow(t *testing.T, table string, cells ...string) {
	t.Helper()
	for line := range strings.Lines(table) {
		if slices.Equal(strings.Fields(line), cells) {
			return
		}
	}
	t.Errorf("no row is %q in\n%s", cells, table)
}

func TestCoVaRTableHasItsColumnsInOrder(t *testing.T) {
	risk := &spillover.ConditionalRisk{
		Alpha: alpha, Asset: "jet", Given: "wti", Distress: spillover.BeyondVaR,
		GivenVaR: []float64{1.5}, VaR: []float64{2.5}, CoVaR: []float64{4.5},
		Benchmark: []float64{1.25}, Delta: []float64{3.25},
	}
	table := risk.String()
	wantRow(t, table, strings.Fields("5% CoVaR of jet, with wti at or beyond its VaR")...)
	wantRow(t, table, strings.Fields("Period VaR of wti VaR of jet CoVaR Benchmark ΔCoVaR")...)
	wantRow(t, table, "0", "1.500", "2.500", "4.500", "1.250", "3.250")
}

func TestResponseTableHasABandOnlyWhereThereIsOne(t *testing.T) {
	response := &spillover.Response{
		Assets: []string{"jet"}, Residuals: []float64{-4},
		Curves: []spillover.Curve{{Name: "jet", Values: []float64{2.5, 1.5}}},
	}
	wantRow(t, response.String(), "2", "1.500")

	response.Curves[0].Lower, response.Curves[0].Upper = []float64{1.25, 0.5}, []float64{3.75, 2.25}
	wantRow(t, response.String(), "2", "1.500", "0.500", "2.250")
}

func TestVolatilitiesAndTheirLogarithms(t *testing.T) {
	path := testkit.Try(crudevol.NewPath([]crudevol.Law{elliptical(0.5, 0)}, nil, nil)).Must(t)
	levels := testkit.Try(spillover.Volatilities(path)).Must(t)
	logs := testkit.Try(spillover.LogVolatilities(path)).Must(t)
	for i, want := range []float64{2, 3} {
		testkit.Near(t, "the volatility", levels.Values[i][0], want, 1e-14)
		testkit.Near(t, "its logarithm", logs.Values[i][0], math.Log(want), 1e-14)
	}
}
