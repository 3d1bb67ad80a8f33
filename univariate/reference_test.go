package univariate

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// reference is the best fit that a separate implementation found from many starts.
type reference struct {
	Data          testkit.Data
	Model         string
	LogLik        float64
	ReturnsLogLik float64 `json:"returns_loglik"`
	FirstVar      float64 `json:"first_var"`
	LastVar       float64 `json:"last_var"`
	Params        struct {
		Mu, Omega, Alpha, Gamma, Beta, Delta, Nu, Lam float64
		AR, MA                                        []float64
		Xi, Phi, Tau1, Tau2                           float64
		SigmaU                                        float64 `json:"sigma_u"`
	}
}

// model returns the model at the reference's parameters, started up from r.
func (ref reference) model(r crudevol.Returns) Model {
	p := ref.Params
	var d dist.Law
	if p.Lam != 0 {
		d = &dist.SkewT{Nu: p.Nu, Lambda: p.Lam}
	} else if p.Nu != 0 {
		d = &dist.StudentT{Nu: p.Nu}
	}
	mean := Mean{Mu: p.Mu, AR: p.AR, MA: p.MA}
	var m Model
	kind, _, _ := strings.Cut(ref.Model, "_")
	switch kind {
	case "gjr":
		m = &GJR{Mean: mean, Dist: d, Omega: p.Omega, Alpha: of(p.Alpha), Gamma: of(p.Gamma), Beta: of(p.Beta)}
	case "egarch":
		m = &EGARCH{Mean: mean, Dist: d, Omega: p.Omega, Alpha: of(p.Alpha), Gamma: of(p.Gamma), Beta: of(p.Beta)}
	case "aparch":
		m = &APARCH{
			Mean: mean, Dist: d,
			Omega: p.Omega, Alpha: of(p.Alpha), Gamma: of(p.Gamma), Beta: of(p.Beta), Delta: p.Delta,
		}
	case "realized":
		m = &RealizedGARCH{
			Mean: mean, Dist: d, Omega: p.Omega, Gamma: of(p.Gamma), Beta: of(p.Beta),
			Xi: p.Xi, Phi: p.Phi, Tau1: p.Tau1, Tau2: p.Tau2, SigmaU: p.SigmaU,
		}
	default:
		m = &GARCH{Mean: mean, Dist: d, Omega: p.Omega, Alpha: of(p.Alpha), Beta: of(p.Beta)}
	}
	h := m.handle()
	h.Store(h.With(h.Values(), r))
	return m
}

func TestReference(t *testing.T) {
	for _, ref := range testkit.Cases[reference](t, "testdata/reference.json") {
		t.Run(fmt.Sprint(ref.Model, ref.Data.File, ref.Data.Columns), func(t *testing.T) {
			t.Parallel()
			r := ref.Data.Returns(t)
			m := ref.model(r)
			testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), ref.LogLik, 1e-6)
			path := testkit.Try(m.Filter(r)).Must(t)
			if ref.FirstVar != 0 {
				testkit.Near(t, "the first variance", path.Cov(0, 0, 0), ref.FirstVar, 1e-8)
				testkit.Near(t, "the last variance", path.Cov(r.Len()-1, 0, 0), ref.LastVar, 1e-8)
			}
			if m, ok := m.(*RealizedGARCH); ok {
				got := testkit.Try(m.ReturnsLogLik(r)).Must(t)
				testkit.Near(t, "the returns' log-likelihood", got, ref.ReturnsLogLik, 1e-6)
			}
			est := testkit.Fit(t, m, r)
			if est.LogLik < ref.LogLik-0.01 {
				t.Errorf("Fit reaches %.4f, want at least %.4f", est.LogLik, ref.LogLik)
			}
			if ref.ReturnsLogLik != 0 {
				testkit.Near(t, "the fit's log-likelihood of the returns", est.ReturnsLogLik, ref.ReturnsLogLik, 0.01)
			}
		})
	}
}

// sameDigits checks a figure against one published with at least that many digits.
func sameDigits(t *testing.T, what string, got, want float64, digits int) {
	t.Helper()
	unit := math.Pow10(int(math.Floor(math.Log10(math.Abs(want)))) + 1 - digits)
	testkit.Near(t, what, got, want, unit/2)
}

// The benchmark of Fiorentini, Calzolari and Panattoni (1996).
func TestGARCHBenchmark(t *testing.T) {
	est := testkit.Fit(t, &GARCH{}, testkit.Data{File: "dem_gbp.csv"}.Returns(t))
	testkit.Near(t, "the log-likelihood", est.LogLik, -1106.607881, 1e-6)
	for k, want := range []struct{ value, hessian, outerProduct, robust float64 }{
		{value: -0.00619041, hessian: 0.00846212, outerProduct: 0.00843359, robust: 0.00918935},
		{value: 0.0107614, hessian: 0.00285271, outerProduct: 0.00132298, robust: 0.00649319},
		{value: 0.153134, hessian: 0.0265228, outerProduct: 0.0139737, robust: 0.0535317},
		{value: 0.805974, hessian: 0.0335527, outerProduct: 0.0165604, robust: 0.0724614},
	} {
		const digits = 5
		p := est.Params[k]
		sameDigits(t, p.Name, p.Value, want.value, digits)
		sameDigits(t, "the Hessian standard error of "+p.Name, p.HessianStdErr, want.hessian, digits)
		sameDigits(t, "the outer-product standard error of "+p.Name, p.OuterProductStdErr, want.outerProduct, digits)
		sameDigits(t, "the robust standard error of "+p.Name, p.StdErr, want.robust, digits)
	}
}

// The benchmark of Laurent (2003).
func TestAPARCHBenchmark(t *testing.T) {
	est := testkit.Fit(t, &APARCH{}, testkit.Data{File: "nikkei.csv"}.Returns(t))
	for k, want := range []struct{ value, stdErr float64 }{
		{value: 0.04016, stdErr: 0.01408},
		{value: 0.04028, stdErr: 0.00558},
		{value: 0.15189, stdErr: 0.01188},
		{value: 0.46892, stdErr: 0.04969},
		{value: 0.84713, stdErr: 0.01096},
		{value: 1.33403, stdErr: 0.13814},
	} {
		p := est.Params[k]
		sameDigits(t, p.Name, p.Value, want.value, 4)
		testkit.Near(t, "the standard error of "+p.Name, p.HessianStdErr, want.stdErr, 0.02*want.stdErr)
	}
}

func TestLargerModelsFitNoWorse(t *testing.T) {
	r := testkit.Simulated(t, "futures").Slice(0, 600)
	for _, chain := range [][]Model{
		{&GARCH{Alpha: of(0)}, &GARCH{}, &GJR{}, &GJR{Dist: &dist.StudentT{}}, &GJR{Dist: &dist.SkewT{}}},
		{&GARCH{}, &GARCH{Alpha: of(0, 0), Beta: of(0)}, &GARCH{Alpha: of(0, 0), Beta: of(0, 0)}},
		{&GARCH{}, &GARCH{Mean: ARMA(0, 1)}, &GARCH{Mean: ARMA(1, 1)}, &GARCH{Mean: ARMA(1, 1), Dist: &dist.GED{}}},
		{&GARCH{}, &APARCH{}},
		{&EGARCH{}, &EGARCH{Alpha: of(0, 0), Beta: of(0)}},
	} {
		last := math.Inf(-1)
		for _, m := range chain {
			est := testkit.Fit(t, m, r)
			if est.LogLik < last-1e-6 {
				t.Errorf("%s reaches %.6f, below the %.6f of a model that it nests", est.Model, est.LogLik, last)
			}
			last = est.LogLik
		}
	}
}
