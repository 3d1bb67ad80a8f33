package univariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// checkForgetsStart checks that a small error in the start has shrunk by the end of r.
func checkForgetsStart(t *testing.T, m *EGARCH, r crudevol.Returns) {
	t.Helper()
	const nudge = 1e-6
	nudged := *m
	nudged.StartVariance *= 1 + nudge
	last := testkit.Try(m.Forecast(r, 1)).Must(t).Law(0).Cov(0, 0)
	nudgedLast := testkit.Try(nudged.Forecast(r, 1)).Must(t).Law(0).Cov(0, 0)
	if left := math.Abs(math.Log(nudgedLast/last)) / nudge; left >= 1 {
		t.Errorf("an error in the start grows by a factor of %.3g under %+v", left, m)
	}
}

// recentVolatility returns the root mean square of the 20 returns before a period.
func recentVolatility(r crudevol.Returns, period int) float64 {
	const days = 20
	recent := r.Values[0][period-days : period]
	return math.Sqrt(vec.Dot(recent, recent) / days)
}

// checkHolds fits m to the first periods of r, and checks that it forgets its start and then stays
// within a factor of ten of the recent volatility.
func checkHolds(t *testing.T, m *EGARCH, r crudevol.Returns, periods int) {
	t.Helper()
	testkit.Fit(t, m, r.Slice(0, periods))
	checkForgetsStart(t, m, r.Slice(0, periods))
	path := testkit.Try(m.Filter(r)).Must(t)
	for day := periods; day < r.Len(); day++ {
		ratio := math.Sqrt(path.Law(day).Cov(0, 0)) / recentVolatility(r, day)
		if ratio < 0.1 || ratio > 10 {
			t.Fatalf("the volatility %s is %.3g times the recent one under %+v", r.When(day), ratio, m)
		}
	}
}

func TestEGARCHFitsEveryYearOfEveryStock(t *testing.T) {
	const year, after = 250, 100
	stocks := testkit.Data{File: "dow29.csv"}.Returns(t)
	for i := range stocks.Dim() {
		r := stocks.Select(i)
		for first := 0; first+year <= r.Len(); first += year {
			checkHolds(t, &EGARCH{}, r.Slice(first, min(first+year+after, r.Len())), year)
		}
	}
}

func TestEGARCHFollowsTheFallOf2014(t *testing.T) {
	data := testkit.Data{File: "prices.csv", Columns: []string{"wti"}, First: "2013-10-28", Last: "2015-02-09"}
	r := data.Returns(t)
	m := &EGARCH{}
	if est := testkit.Fit(t, m, r.Slice(0, 250)); !est.Warned(crudevol.UnstableFilter) {
		t.Errorf("no warning:\n%v", est)
	}
	last := r.Len() - 1
	volatility := math.Sqrt(testkit.Try(m.Filter(r)).Must(t).Law(last).Cov(0, 0))
	doublings := math.Log2(volatility / recentVolatility(r, last))
	testkit.Near(t, "the doublings from the recent volatility", doublings, 0, 1)
}

// Returns with hardly any clustering draw the likelihood towards a negative alpha.
func TestEGARCHOfACalmYearSurvivesAStorm(t *testing.T) {
	const year, storm = 250, 60
	calm := &GARCH{Omega: 0.5, Alpha: of(0.01), Beta: of(0.5), Dist: dist.StudentT{Nu: 8}}
	for seed := range uint64(8) {
		r := testkit.Simulate(t, calm, year+storm, seed)
		vec.Affine(r.Values[0][year:], 0, 3, r.Values[0][year:])
		for _, m := range []*EGARCH{
			{},
			{Dist: &dist.SkewT{}},
			{Mean: Mean{AR: of(0)}, Dist: &dist.GED{}},
			{Alpha: of(0, 0), Beta: of(0, 0)},
		} {
			checkHolds(t, m, r, year)
		}
	}
}

func TestEGARCHOfAShortSampleDoesNotOvershoot(t *testing.T) {
	const z = 10
	jumpy := &EGARCH{Alpha: of(1), Gamma: of(-0.3), Beta: of(0.2)}
	for _, m := range []*EGARCH{{}, {Alpha: of(0, 0), Beta: of(0, 0)}} {
		if est := testkit.Fit(t, m, testkit.Simulate(t, jumpy, 120, 1)); !est.Warned(crudevol.UnstableFilter) {
			t.Errorf("no warning:\n%v", est)
		}
		usual := math.Exp(m.Omega / (1 - vec.Sum(m.Beta)))
		fall := -z * math.Sqrt(usual)
		if next := testkit.Try(NewsImpact(m, of(fall))).Must(t)[0]; next > 1.5*fall*fall {
			t.Errorf("a return of %.3g raises the variance to %.3g under %+v", fall, next, m)
		}
	}
}

func TestEGARCHWarnsOnTheEdgeOfInvertibility(t *testing.T) {
	// A steady trend in ln h is best fitted by a filter that keeps its start for ever.
	r := testkit.Simulate(t, &GARCH{Omega: 1, Alpha: of(1e-9)}, 250, 1)
	for day := range r.Values[0] {
		r.Values[0][day] *= math.Exp(float64(day) / 500)
	}
	m := &EGARCH{}
	est := testkit.Fit(t, m, r, crudevol.WithFixed("alpha", 0), crudevol.WithFixed("gamma", 0))
	if !est.Warned(crudevol.BarelyInvertible) {
		t.Errorf("no warning:\n%v", est)
	}
	testkit.Near(t, "what is left of the start", math.Pow(m.Beta[0], 250), math.Exp(-1), 1e-6)
}

func TestFixedValuesOverrideASafeguard(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 400)
	est := testkit.Fit(t, &EGARCH{}, r, crudevol.WithFixed("alpha", 0.1), crudevol.WithFixed("gamma", -0.12))
	if !est.Warned(crudevol.UnstableFilter) {
		t.Errorf("no warning:\n%v", est)
	}
}

func TestGradientOfTheInvertibilityCondition(t *testing.T) {
	sample := testkit.Try(mle.NewSample(testkit.Simulated(t, "spot").Slice(0, 200))).Must(t)
	for _, m := range []*EGARCH{
		{Omega: 0.1, Alpha: of(0.2), Gamma: of(-0.1), Beta: of(0.9), Dist: dist.StudentT{Nu: 6}},
		{Omega: 1, Alpha: of(0.2), Gamma: of(-0.1)},
		{Omega: 0.1, Alpha: of(0.2, -0.05), Gamma: of(-0.1, 0.04), Beta: of(0.5, 0.1, 0.3)},
	} {
		h := m.handle()
		condition := h.Vol.(egarch).invertibility(sample, h.Shape)
		x := slices.Concat(h.Vol.Values(), h.Shape.Values)
		grad := make([]float64, len(x))
		condition.Eval(x, grad)
		for k := range x {
			const step = 1e-7
			at := func(shift float64) float64 {
				moved := slices.Clone(x)
				moved[k] += shift
				return condition.Eval(moved, make([]float64, len(x)))
			}
			testkit.Near(t, "a derivative", grad[k], (at(step)-at(-step))/(2*step), 1e-5*(1+math.Abs(grad[k])))
		}
	}
}

func TestSimulationsCutShocksAsForecastsDo(t *testing.T) {
	m := &EGARCH{Alpha: of(0.3), Gamma: of(0.1), Beta: of(0.9), Dist: dist.StudentT{Nu: 3}}
	r := crudevol.NewReturns(of(1, -2))
	want := testkit.Try(m.Forecast(r, 5)).Must(t).Law(4).Cov(0, 0)
	for seed := range uint64(3) {
		path := testkit.Try(m.Forecast(r, 5, crudevol.WithSimulations(30_000), crudevol.WithSeed(seed))).Must(t)
		testkit.Near(t, "the simulated variance over the formula's", path.Law(4).Cov(0, 0)/want, 1, 0.06)
	}

	// Data are not cut.
	const z = 20
	logH := 0.3*(z-meanAbs(m.handle().Shape)) + 0.1*z
	next := testkit.Try(m.Forecast(crudevol.NewReturns(of(z)), 1)).Must(t).Law(0).Cov(0, 0)
	testkit.Near(t, "ln h after a large return", math.Log(next), logH, 1e-12)
}

func TestRealizedGARCHSimulatesAsItForecasts(t *testing.T) {
	m := &RealizedGARCH{
		Gamma: of(0.4), Beta: of(0.5), Phi: 1, Tau1: -0.05, Tau2: 0.06, SigmaU: 0.4, Dist: dist.StudentT{Nu: 4},
	}
	state := testkit.Try(m.NewState()).Must(t)
	want := testkit.Try(state.Forecast(5)).Must(t).Law(4).Cov(0, 0)
	path := testkit.Try(state.Forecast(5, crudevol.WithSimulations(30_000))).Must(t)
	testkit.Near(t, "the simulated variance over the formula's", path.Law(4).Cov(0, 0)/want, 1, 0.03)
}
