package univariate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestPropertiesOfGJR(t *testing.T) {
	m := &GJR{Omega: 0.2, Alpha: of(0.05), Gamma: of(0.1), Beta: of(0.8)}
	testkit.Near(t, "the persistence", testkit.Try(m.Persistence()).Must(t), 0.9, 1e-12)
	testkit.Near(t, "the half-life", math.Pow(0.9, testkit.Try(HalfLife(m)).Must(t)), 0.5, 1e-12)
	testkit.Near(t, "the unconditional variance", testkit.Try(UnconditionalVariance(m)).Must(t), 2, 1e-12)
	curve := testkit.Try(NewsImpact(m, of(-2, 0, 2))).Must(t)
	for i, want := range of(1.8+0.6, 1.8, 1.8+0.2) {
		testkit.Near(t, "the news impact", curve[i], want, 1e-12)
	}
}

func TestLogMoment(t *testing.T) {
	// E ln z² is −γ − ln 2 under the normal law.
	const euler = 0.5772156649015329
	arch := testkit.Try(LogMoment(&GARCH{Omega: 1, Alpha: of(0.5)})).Must(t)
	testkit.Near(t, "that of ARCH(1)", arch, math.Log(0.25)-euler, 1e-9)

	// A second lag of zeros takes the simulation, and must change nothing.
	d := dist.SkewT{Nu: 7, Lambda: -0.2}
	oneLag := &GJR{Omega: 1, Alpha: of(0.05), Gamma: of(0.1), Beta: of(0.85), Dist: d}
	twoLags := &GJR{Omega: 1, Alpha: of(0.05, 0), Gamma: of(0.1, 0), Beta: of(0.85), Dist: d}
	exact := testkit.Try(LogMoment(oneLag)).Must(t)
	simulated := testkit.Try(LogMoment(twoLags)).Must(t)
	testkit.Near(t, "the simulated exponent", simulated, exact, 1e-3)

	integrated := testkit.Try(LogMoment(&EWMA{Decay: 0.94, StartVariance: 1})).Must(t)
	if integrated >= 0 {
		t.Errorf("that of EWMA is %v, want it negative", integrated)
	}
}

func TestUnconditionalVarianceIsThatOfASimulation(t *testing.T) {
	for _, m := range []Model{
		&GJR{Omega: 0.3, Alpha: of(0.03), Gamma: of(0.1), Beta: of(0.7), Dist: dist.SkewT{Nu: 12, Lambda: -0.4}},
		&EGARCH{Omega: 0.1, Alpha: of(0.3), Gamma: of(-0.1), Beta: of(0.85), Dist: dist.GED{Nu: 1.5}},
		&APARCH{Omega: 0.3, Alpha: of(0.08), Gamma: of(0.4), Beta: of(0.7), Delta: 2},
		&RealizedGARCH{
			Omega: 0.12, Gamma: of(0.4), Beta: of(0.4),
			Xi: -0.2, Phi: 1, Tau1: -0.1, Tau2: 0.1, SigmaU: 0.5,
		},
	} {
		want := testkit.Try(UnconditionalVariance(m)).Must(t)
		r := testkit.Simulate(t, m, 300_000, 1)
		testkit.Near(t, m.handle().String(), stat.Variance(r.Values[0], nil), want, 0.015*want)
	}
}

func TestPropertiesThatDoNotExist(t *testing.T) {
	integrated := &EWMA{Decay: 0.94, StartVariance: 1}
	testkit.Refused(t, testkit.Try(HalfLife(integrated)).Err, crudevol.ErrParams, "half-life")
	testkit.Refused(t, testkit.Try(UnconditionalVariance(integrated)).Err, crudevol.ErrParams, "unconditional")
	testkit.Refused(t, testkit.Try(NewsImpact(integrated, of(math.NaN()))).Err, crudevol.ErrArgument, "residual 0")
	testkit.Refused(t, testkit.Try(LogMoment(&GARCH{})).Err, crudevol.ErrNotFitted)
	testkit.Refused(t, testkit.Try(LogMoment(nil)).Err, crudevol.ErrArgument)
}

func TestForecastByHand(t *testing.T) {
	m := &GARCH{Mean: Mean{Mu: 1, AR: of(0.5)}, Omega: 0.1, Alpha: of(0.1), Beta: of(0.8)}
	path := testkit.Try(m.Forecast(crudevol.NewReturns(of(3)), 2)).Must(t)
	h1 := 0.1 + 0.1*4 + 0.8*1
	testkit.Near(t, "the first mean", path.Mean(0, 0), 2, 1e-12)
	testkit.Near(t, "the second mean", path.Mean(1, 0), 1.5, 1e-12)
	testkit.Near(t, "the first variance", path.Cov(0, 0, 0), h1, 1e-12)
	testkit.Near(t, "the second variance", path.Cov(1, 0, 0), 0.1+0.9*h1+0.25*h1, 1e-12)
}
