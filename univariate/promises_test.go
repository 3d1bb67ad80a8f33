package univariate

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
)

type subject = crudevol.Stepper

func of(x ...float64) []float64 { return x }

func typicalRealized() *RealizedGARCH {
	return &RealizedGARCH{
		Omega: 0.12, Gamma: of(0.4), Beta: of(0.56),
		Xi: -0.2, Phi: 1, Tau1: -0.08, Tau2: 0.08, SigmaU: 0.4,
	}
}

func cases() []modeltest.Case {
	badGARCH := []subject{
		&GARCH{Omega: -1, Alpha: of(0.1), Beta: of(0.8)},
		&GARCH{Omega: 1, Alpha: of(-0.1), Beta: of(0.8)},
		&GARCH{Omega: 1, Alpha: of(math.NaN()), Beta: of(0.8)},
		&GARCH{Omega: 1, Alpha: of(0.3), Beta: of(0.8), StartVariance: 1},
		&GARCH{Omega: 1, Alpha: of(0.25), Beta: of(0.75)},
		&GARCH{Omega: 1, Alpha: of(0.1), StartVariance: -1},
		&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{AR: of(0.6, 0.5)}},
		&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{MA: of(-1)}},
		&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{Mu: 1, Zero: true}},
		&GARCH{Omega: 1, Alpha: of(0.1), Mean: ARMA(-1, 0)},
		&GARCH{Omega: 1, Alpha: of(0.1), Dist: &dist.StudentT{Nu: 2}},
		&GARCH{Omega: 1, Alpha: of(0.1), Dist: (*dist.StudentT)(nil)},
	}
	badGJR := []subject{
		&GJR{Omega: 1, Alpha: of(0.1), Gamma: of(-0.2), Beta: of(0.8)},
		&GJR{Omega: 1, Alpha: of(0.1), Gamma: of(0.3), Beta: of(0.8)},
	}
	badEGARCH := []subject{
		&EGARCH{Alpha: of(0.1), Beta: of(1)},
		&EGARCH{Alpha: of(0.1), Beta: of(-0.6, 0.6), StartVariance: 1},
		&EGARCH{Alpha: of(0.1), Gamma: of(0, 0)},
		&EGARCH{Omega: 1000, Alpha: of(0.1)},
		&EGARCH{Alpha: of(0.1), Dist: dist.SkewT{Nu: 5, Lambda: 1}},
	}
	badAPARCH := []subject{
		&APARCH{Omega: 1, Alpha: of(0.1)},
		&APARCH{Omega: 1, Alpha: of(0.1), Gamma: of(1), Delta: 1},
		&APARCH{Omega: 1, Alpha: of(0.3), Beta: of(0.8), Delta: 1},
		&APARCH{Omega: 1, Alpha: of(0.1), Delta: 3.5, Dist: &dist.StudentT{Nu: 3}},
		&APARCH{Omega: 1, Alpha: of(0.1), Delta: 1, StartNews: of(1, 1)},
		&APARCH{Omega: 1, Alpha: of(0.1), Delta: 1, Dist: &dist.GED{}},
	}
	badRealized := []subject{
		&RealizedGARCH{Gamma: of(0.4), Beta: of(0.5), Phi: 1},
		&RealizedGARCH{Gamma: of(0.6), Beta: of(0.5), Phi: 1, SigmaU: 1, StartVariance: 1},
		&RealizedGARCH{Gamma: of(-0.6), Beta: of(1.2), Phi: 1, SigmaU: 1},
		&RealizedGARCH{Beta: of(0.5), SigmaU: 1},
		&RealizedGARCH{Gamma: of(0.4), Tau1: math.NaN(), SigmaU: 1},
	}
	all := []modeltest.Case{{
		Name: "GARCH", Invalid: badGARCH,
		New:   func() subject { return &GARCH{} },
		Truth: func() subject { return &GARCH{Mean: Mean{Mu: 0.05}, Omega: 0.1, Alpha: of(0.08), Beta: of(0.9)} },
	}, {
		Name: "GARCH with a zero mean", Invalid: badGARCH,
		New:   func() subject { return &GARCH{Mean: ZeroMean()} },
		Truth: func() subject { return &GARCH{Mean: ZeroMean(), Omega: 0.1, Alpha: of(0.08), Beta: of(0.9)} },
	}, {
		Name: "AR(2) ARCH(2)", Invalid: badGARCH,
		New:   func() subject { return &GARCH{Mean: ARMA(2, 0), Alpha: of(0, 0)} },
		Truth: func() subject { return &GARCH{Mean: Mean{AR: of(0.5, -0.3)}, Omega: 1, Alpha: of(0.2, 0.15)} },
	}, {
		Name: "GARCH(2,2) t", Invalid: badGARCH,
		New: func() subject { return &GARCH{Alpha: of(0, 0), Beta: of(0, 0), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &GARCH{Omega: 0.2, Alpha: of(0.06, 0.12), Beta: of(0.2, 0.55), Dist: dist.StudentT{Nu: 8}}
		},
	}, {
		Name: "GJR", Invalid: badGJR,
		New:   func() subject { return &GJR{} },
		Truth: func() subject { return &GJR{Omega: 0.1, Alpha: of(0.04), Gamma: of(0.1), Beta: of(0.88)} },
	}, {
		Name: "ARMA(1,1) GJR t", Invalid: badGJR,
		New: func() subject { return &GJR{Mean: ARMA(1, 1), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &GJR{
				Mean: Mean{Mu: 0.1, AR: of(0.7), MA: of(-0.4)}, Dist: &dist.StudentT{Nu: 7},
				Omega: 0.1, Alpha: of(0.04), Gamma: of(0.1), Beta: of(0.88),
			}
		},
	}, {
		Name: "GJR skewed t", Invalid: badGJR,
		New: func() subject { return &GJR{Dist: &dist.SkewT{}} },
		Truth: func() subject {
			return &GJR{
				Omega: 0.1, Alpha: of(0.04), Gamma: of(0.1), Beta: of(0.87),
				Dist: &dist.SkewT{Nu: 8, Lambda: -0.3},
			}
		},
	}, {
		Name: "AR(1) GARCH GED", Invalid: badGARCH,
		New: func() subject { return &GARCH{Mean: ARMA(1, 0), Dist: &dist.GED{}} },
		Truth: func() subject {
			return &GARCH{Mean: Mean{AR: of(0.2)}, Omega: 0.1, Alpha: of(0.08), Beta: of(0.9), Dist: &dist.GED{Nu: 1.3}}
		},
	}, {
		Name: "EGARCH", Invalid: badEGARCH, Affine: []string{"omega"},
		New:   func() subject { return &EGARCH{} },
		Truth: func() subject { return &EGARCH{Omega: 0.04, Alpha: of(0.18), Gamma: of(-0.06), Beta: of(0.97)} },
	}, {
		Name: "AR(1) EGARCH(2,2) skewed t", Invalid: badEGARCH, Affine: []string{"omega"},
		New: func() subject { return &EGARCH{Mean: ARMA(1, 0), Alpha: of(0, 0), Beta: of(0, 0), Dist: &dist.SkewT{}} },
		Truth: func() subject {
			return &EGARCH{
				Mean: Mean{AR: of(0.2)}, Dist: &dist.SkewT{Nu: 10, Lambda: 0.2},
				Omega: 0.1, Alpha: of(0.1, 0.2), Gamma: of(-0.15, 0.05), Beta: of(0.4, 0.5),
			}
		},
	}, {
		Name: "APARCH", Invalid: badAPARCH, Affine: []string{"omega"},
		New: func() subject { return &APARCH{} },
		Truth: func() subject {
			return &APARCH{Omega: 0.06, Alpha: of(0.1), Gamma: of(0.4), Beta: of(0.88), Delta: 1.5}
		},
	}, {
		Name: "APARCH(2,1) skewed t", Invalid: badAPARCH, Affine: []string{"omega"},
		New: func() subject { return &APARCH{Alpha: of(0, 0), Beta: of(0), Dist: &dist.SkewT{}} },
		Truth: func() subject {
			return &APARCH{
				Omega: 0.1, Alpha: of(0.07, 0.08), Gamma: of(0.4, -0.2), Beta: of(0.8), Delta: 1.7,
				Dist: &dist.SkewT{Nu: 9, Lambda: -0.2},
			}
		},
	}, {
		Name: "EWMA t", Integrated: true,
		Invalid: []subject{
			&EWMA{Decay: 0.94},
			&EWMA{Decay: 1, StartVariance: 1},
			&EWMA{Decay: 0.94, StartVariance: math.Inf(1)},
		},
		New:   func() subject { return &EWMA{Dist: &dist.StudentT{}} },
		Truth: func() subject { return &EWMA{Decay: 0.97, StartVariance: 4, Dist: &dist.StudentT{Nu: 8}} },
	}, {
		Name: "Realized GARCH", Invalid: badRealized, Affine: []string{"omega", "xi"},
		New:   func() subject { return &RealizedGARCH{} },
		Truth: func() subject { return typicalRealized() },
	}, {
		Name: "AR(1) realized GARCH(2,2) skewed t", Invalid: badRealized, Affine: []string{"omega", "xi"},
		New: func() subject {
			return &RealizedGARCH{Mean: ARMA(1, 0), Gamma: of(0, 0), Beta: of(0, 0), Dist: &dist.SkewT{}}
		},
		Truth: func() subject {
			m := typicalRealized()
			m.Mean.AR = of(0.2)
			m.Gamma = of(0.2, 0.25)
			m.Beta = of(0.1, 0.35)
			m.Dist = &dist.SkewT{Nu: 12, Lambda: -0.2}
			return m
		},
	}}
	all = append(all, memoryCases()...)
	for i := range all {
		all[i].Inspect = inspect
	}
	return all
}

func inspect(m crudevol.Stepper, r crudevol.Returns) (modeltest.KernelAtParams, error) {
	s, err := mle.NewSample(r)
	if err != nil {
		return modeltest.KernelAtParams{}, err
	}
	h, err := m.(Model).handle().Bind(r)
	if err != nil {
		return modeltest.KernelAtParams{}, err
	}
	p := h.Problem(s)
	return modeltest.KernelAtParams{Kernel: p.Kernel(), Names: p.Names(), X: h.Values()}, nil
}

func TestPromises(t *testing.T) { modeltest.Run(t, cases()) }

func TestNoAllocations(t *testing.T) { modeltest.NoAllocations(t, cases()) }
