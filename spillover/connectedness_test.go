package spillover_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/spillover"
)

// In y = 0.8·x[t-2] + e, with unit shocks of correlation 0.6, the responses Ψ·Σ are Σ at once and,
// for y alone, 0.8·(1, 0.6) two periods on.
func TestConnectednessOfAKnownVAR(t *testing.T) {
	const n, phi, rho = 100_000, 0.8, 0.6
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := make([]float64, n), make([]float64, n)
	for t := 2; t < n; t++ {
		x[t] = rng.NormFloat64()
		y[t] = 5 + phi*x[t-2] + rho*x[t] + 0.8*rng.NormFloat64()
	}
	atOnce := rho * rho / (1 + rho*rho)
	later := (rho*rho + phi*phi) / ((1 + rho*rho) * (1 + phi*phi))
	for horizon, want := range map[int]float64{2: atOnce, 3: later, 10: later} {
		c := testkit.Try(spillover.DieboldYilmaz(crudevol.NewReturns(x, y), 2, horizon)).Must(t)
		testkit.Near(t, "from x to y", c.Shares[1][0], want, 0.005)
		testkit.Near(t, "x to others", c.To[0], want, 0.005)
		testkit.Near(t, "x from others", c.From[0], atOnce, 0.005)
		testkit.Near(t, "x's net", c.Net[0], want-atOnce, 0.005)
		testkit.Near(t, "pairwise", c.Pairwise[0][1], want-atOnce, 0.005)
		testkit.Near(t, "the total", c.Total, (want+atOnce)/2, 0.005)
	}
}

func TestConnectednessIgnoresOrderAndUnits(t *testing.T) {
	r := simulated(t)
	scaled := make([]float64, r.Len())
	vec.Affine(scaled, 0, 1e-150, r.Values[0])
	want := testkit.Try(spillover.DieboldYilmaz(r, 4, 10)).Must(t)
	got := testkit.Try(spillover.DieboldYilmaz(crudevol.NewReturns(r.Values[1], scaled), 4, 10)).Must(t)
	testkit.Near(t, "the share", got.Shares[0][1], want.Shares[1][0], 1e-10)
}

func TestRollingWindowsEndOnTheirDates(t *testing.T) {
	r := simulated(t).Slice(0, 230)
	rolling := testkit.Try(spillover.RollingDieboldYilmaz(t.Context(), r, 200, 2, 10)).Must(t)
	want := testkit.Try(spillover.DieboldYilmaz(r.Slice(7, 207), 2, 10)).Must(t)
	isDated := len(rolling.Dates) == 31 && rolling.Dates[7].Equal(r.Dates[206])
	if !isDated || !reflect.DeepEqual(rolling.Tables[7], want) {
		t.Errorf("the windows are\n%v", rolling)
	}
}

func TestConnectednessRefusals(t *testing.T) {
	r := simulated(t)
	_, err := spillover.DieboldYilmaz(crudevol.NewReturns(r.Values[0], r.Values[0]), 1, 10)
	testkit.Refused(t, err, crudevol.ErrData, "asset 1")
	_, err = spillover.DieboldYilmaz(r.Slice(0, 10), 4, 10)
	testkit.Refused(t, err, crudevol.ErrData, "at least 15")
	_, err = spillover.DieboldYilmaz(r, 0, 10)
	testkit.Refused(t, err, crudevol.ErrArgument, "lags")
	_, err = spillover.RollingDieboldYilmaz(t.Context(), r, 601, 1, 10)
	testkit.Refused(t, err, crudevol.ErrArgument, "window")
	_, err = spillover.Volatilities(nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "path")
}
