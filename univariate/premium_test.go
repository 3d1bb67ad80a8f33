package univariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestAPremiumConvergesOnAKink(t *testing.T) {
	const periods = 400
	all := testkit.Simulated(t, "spot", "futures")
	onKinks := 0
	for asset := range all.Dim() {
		for first := 0; first+periods <= all.Len(); first += periods / 2 {
			r := all.Select(asset).Slice(first, first+periods)
			m := &EGARCH{Mean: Mean{InMean: VolatilityInMean}}
			est := testkit.Fit(t, m, r)
			path := testkit.Try(m.Filter(r)).Must(t)
			z := testkit.Try(path.Standardize(r)).Must(t).Values[0]
			if slices.ContainsFunc(z, func(z float64) bool { return math.Abs(z) < 1e-5 }) {
				onKinks++
				checkIsPeak(t, m, r, est)
			}
		}
	}
	if onKinks == 0 {
		t.Error("no estimate lies on a kink")
	}
}

// checkIsPeak checks that no small move raises the likelihood, and that the Hessian took no kink for curvature.
func checkIsPeak(t *testing.T, m *EGARCH, r crudevol.Returns, est *crudevol.Estimate) {
	t.Helper()
	rng := crudevol.Settings{}.Rand(0)
	for range 50 {
		moved := *m
		for _, x := range []*float64{&moved.Mean.Mu, &moved.Mean.Kappa, &moved.Omega} {
			*x += 1e-4 * rng.NormFloat64()
		}
		if logLik := testkit.Try(moved.LogLik(r)).Must(t); logLik > est.LogLik+1e-4 {
			t.Fatalf("a point nearby has a log-likelihood of %.6f, above the %.6f of\n%v", logLik, est.LogLik, est)
		}
	}
	for _, p := range est.Params {
		if ratio := p.HessianStdErr / p.OuterProductStdErr; p.HasStdErr && (ratio < 0.5 || ratio > 2) {
			t.Errorf("the Hessian's standard error of %s is %.2f times the outer product's", p.Name, ratio)
		}
	}
}

func TestAPremiumKeepsToItsLimit(t *testing.T) {
	// Returns that follow the size of the last one, with a constant variance, are the end of the ridge.
	rng := crudevol.Settings{}.Rand(0)
	y := make([]float64, 500)
	var last float64
	for day := range y {
		e := rng.NormFloat64()
		y[day] = e + 0.3*math.Abs(last)
		last = e
	}
	r := crudevol.NewReturns(y)
	m := &GARCH{Mean: Mean{InMean: VolatilityInMean}}
	if est := testkit.Fit(t, m, r); !est.Warned(crudevol.UnstableFilter) {
		t.Errorf("no warning:\n%v", est)
	}
	testkit.Near(t, "kappa", m.Mean.Kappa, 2, 1e-8)

	testkit.Fit(t, m, r, crudevol.WithFixed("kappa", 3))
	testkit.Near(t, "a fixed kappa", m.Mean.Kappa, 3, 0)
}
