package multivariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/univariate"
)

type subject = crudevol.Stepper

func of(x ...float64) []float64 { return x }

func diagonal(x ...float64) Matrix {
	m := make(Matrix, len(x))
	for i := range m {
		m[i] = make([]float64, len(x))
		m[i][i] = x[i]
	}
	return m
}

// garchMargins returns n margins set by hand.
func garchMargins(n int) (out []univariate.Model) {
	for i := range n {
		k := float64(i)
		out = append(out, &univariate.GARCH{Omega: 0.1 + 0.1*k, Alpha: of(0.08 + 0.01*k), Beta: of(0.89 - 0.02*k)})
	}
	return out
}

var (
	corr2 = Matrix{{1, 0.7}, {0.7, 1}}
	corr3 = Matrix{{1, 0.7, 0.3}, {0.7, 1, 0.4}, {0.3, 0.4, 1}}
	chol2 = Matrix{{0.5, 0}, {0.3, 0.4}}
	chol3 = Matrix{{0.5, 0, 0}, {0.3, 0.4, 0}, {0.1, 0.2, 0.5}}

	perAsset = Mean{Mu: of(0.1, 0), AR: []Matrix{diagonal(0.7, -0.5)}, MA: []Matrix{diagonal(-0.4, 0.2)}}
	vecm     = Mean{
		Form: ErrorCorrection, Mu: of(0.6, -0.2), AR: []Matrix{{{-0.1, 0.15}, {0.05, -0.05}}},
		Loadings: Matrix{{-0.3}, {0.1}}, StartLevels: of(402, 400),
	}
	varma11 = Mean{
		Form: Vector, Mu: of(0.1, 0), AR: []Matrix{{{0.6, 0.2}, {-0.1, -0.5}}}, MA: []Matrix{{{0.2, 0.1}, {0.1, -0.2}}},
	}
)

func correlationCases() []modeltest.Case {
	shared := garchMargins(1)[0]
	badCCC := []subject{
		&CCC{Margins: garchMargins(2), Corr: Matrix{{1, 1.2}, {1.2, 1}}},
		&CCC{Margins: garchMargins(2), Corr: Matrix{{1, 0.2}, {0.3, 1}}},
		&CCC{Margins: garchMargins(2), Corr: Matrix{{2, 0.2}, {0.2, 1}}},
		&CCC{Margins: garchMargins(2), Corr: Matrix{{1, 0.2}, {0.2}}},
		&CCC{Margins: garchMargins(3), Corr: corr2},
		&CCC{Margins: garchMargins(1), Corr: Matrix{{1}}},
		&CCC{Margins: []univariate.Model{shared, shared}, Corr: corr2},
		&CCC{Margins: []univariate.Model{shared, &univariate.GARCH{Omega: -1}}, Corr: corr2},
		&CCC{
			Margins: []univariate.Model{shared, &univariate.GARCH{Omega: 1, Mean: univariate.ARMA(1, 0)}},
			Mean:    VECM(1),
			Corr:    corr2,
		},
	}
	badDCC := []subject{
		&DCC{Margins: garchMargins(2), A: -0.1, B: 0.9, QBar: corr2},
		&DCC{Margins: garchMargins(2), A: 0.2, B: 0.9, QBar: corr2},
		&DCC{Margins: garchMargins(2), A: math.NaN(), QBar: corr2},
		&DCC{Margins: garchMargins(2), A: 0.05, G: 0.01, QBar: corr2},
		&DCC{Margins: garchMargins(2), A: 0.05, Asymmetric: true, QBar: corr2},
		&DCC{Margins: garchMargins(2), A: 0.05, QBar: corr2, Dist: &dist.StudentT{}},
	}
	mixed := func() []univariate.Model {
		return []univariate.Model{&univariate.GJR{Mean: univariate.ARMA(1, 0)}, &univariate.GARCH{}}
	}
	return []modeltest.Case{{
		Name: "CCC", Invalid: badCCC,
		New:   func() subject { return &CCC{} },
		Truth: func() subject { return &CCC{Margins: garchMargins(2), Corr: corr2} },
	}, {
		Name: "CCC of three with t errors", Invalid: badCCC,
		New:   func() subject { return &CCC{Dist: &dist.StudentT{}} },
		Truth: func() subject { return &CCC{Margins: garchMargins(3), Corr: corr3, Dist: &dist.StudentT{Nu: 8}} },
	}, {
		Name: "joint CCC with ARMA means", Invalid: badCCC,
		New:   func() subject { return &CCC{Joint: true, Mean: ARMA(1, 1)} },
		Truth: func() subject { return &CCC{Joint: true, Mean: perAsset, Margins: garchMargins(2), Corr: corr2} },
	}, {
		Name: "CCC with a VARMA mean", Invalid: badCCC,
		New:   func() subject { return &CCC{Mean: VARMA(1, 1)} },
		Truth: func() subject { return &CCC{Mean: varma11, Margins: garchMargins(2), Corr: corr2} },
	}, {
		Name: "DCC", Invalid: badDCC,
		New:   func() subject { return &DCC{} },
		Truth: func() subject { return &DCC{Margins: garchMargins(2), A: 0.05, B: 0.9, QBar: corr2} },
	}, {
		Name: "DCC of three", Invalid: badDCC,
		New:   func() subject { return &DCC{} },
		Truth: func() subject { return &DCC{Margins: garchMargins(3), A: 0.05, B: 0.9, QBar: corr3} },
	}, {
		Name: "composite DCC of three", Invalid: badDCC,
		New: func() subject { return &DCC{Composite: true} },
		Truth: func() subject {
			return &DCC{Composite: true, Margins: garchMargins(3), A: 0.05, B: 0.9, QBar: corr3}
		},
	}, {
		Name: "DCC of mixed margins", Invalid: badDCC,
		New: func() subject { return &DCC{Margins: mixed()} },
		Reversed: func() subject {
			margins := mixed()
			slices.Reverse(margins)
			return &DCC{Margins: margins}
		},
		Truth: func() subject {
			first := &univariate.GJR{
				Mean: univariate.Mean{AR: of(0.3)}, Omega: 0.1, Alpha: of(0.04), Gamma: of(0.1), Beta: of(0.88),
			}
			return &DCC{Margins: []univariate.Model{first, garchMargins(1)[0]}, A: 0.05, B: 0.9, QBar: corr2}
		},
	}, {
		Name: "DCC with a realized margin", Invalid: badDCC, Affine: []string{"omega[oilA]", "xi[oilA]"},
		New: func() subject {
			return &DCC{Margins: []univariate.Model{&univariate.RealizedGARCH{}, &univariate.GARCH{}}}
		},
		Reversed: func() subject {
			return &DCC{Margins: []univariate.Model{&univariate.GARCH{}, &univariate.RealizedGARCH{}}}
		},
		Truth: func() subject {
			first := &univariate.RealizedGARCH{
				Omega: 0.12, Gamma: of(0.4), Beta: of(0.56),
				Xi: -0.2, Phi: 1, Tau1: -0.08, Tau2: 0.08, SigmaU: 0.4,
			}
			return &DCC{Margins: []univariate.Model{first, garchMargins(1)[0]}, A: 0.05, B: 0.9, QBar: corr2}
		},
	}, {
		Name: "DCC with a VECM mean", Invalid: badDCC,
		New:   func() subject { return &DCC{Mean: VECM(1)} },
		Truth: func() subject { return &DCC{Mean: vecm, Margins: garchMargins(2), A: 0.05, B: 0.9, QBar: corr2} },
	}, {
		Name: "CCC with a Johansen VECM mean", Invalid: badCCC,
		New: func() subject { return &CCC{Mean: JohansenVECM(1, 1)} },
		Truth: func() subject {
			m := vecm
			m.Rank = 1
			m.Cointegration = Matrix{{1, -0.8}}
			m.StartLevels = of(2, 0)
			return &CCC{Mean: m, Margins: garchMargins(2), Corr: corr2}
		},
	}, {
		Name: "joint asymmetric DCC with t errors", Invalid: badDCC,
		New: func() subject { return &DCC{Joint: true, Asymmetric: true, Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &DCC{
				Joint: true, Asymmetric: true, Dist: &dist.StudentT{Nu: 8}, Margins: garchMargins(2),
				A: 0.04, B: 0.85, G: 0.1, QBar: corr2, NBar: Matrix{{0.5, 0.38}, {0.38, 0.5}},
			}
		},
	}}
}

func varmaCases() []modeltest.Case {
	// B is identified only as far as the two variances move apart.
	a := []Matrix{{{0.25, 0.04}, {0.04, 0.22}}}
	b := []Matrix{{{0.35, 0.25}, {0.2, 0.45}}}
	w := of(0.3, 0.2)
	apart := Matrix{{1, 0.3}, {0.3, 1}}
	bad := []subject{
		&VARMAGARCH{W: of(0.3, 0), A: a, B: b, Corr: corr2},
		&VARMAGARCH{W: w, A: a, B: b},
		&VARMAGARCH{W: w, A: b, B: b, Corr: corr2},
		&VARMAGARCH{W: w, A: []Matrix{{{0.1, -0.01}, {0, 0.1}}}, B: b, Corr: corr2},
		&VARMAGARCH{W: w, A: []Matrix{{{0.1}}}, B: b, Corr: corr2},
		&VARMAGARCH{W: w, B: b, Corr: corr2},
		&VARMAGARCH{W: w, A: a, C: a, B: b, Corr: corr2},
		&VARMAGARCH{W: w, A: a, C: a, B: b, Corr: corr2, Asymmetric: true},
		&VARMAGARCH{W: w, A: a, C: []Matrix{diagonal(-0.3, 0)}, B: b, Corr: corr2, Asymmetric: true},
		&VARMAGARCH{W: w, A: a, B: b, Corr: corr2, StartVariances: of(1, 0)},
	}
	return []modeltest.Case{{
		Name: "VARMA-GARCH", Invalid: bad,
		New:   func() subject { return &VARMAGARCH{} },
		Truth: func() subject { return &VARMAGARCH{W: w, A: a, B: b, Corr: apart} },
	}, {
		Name: "VARMA-AGARCH", Invalid: bad,
		New: func() subject { return &VARMAGARCH{Asymmetric: true} },
		Truth: func() subject {
			return &VARMAGARCH{Asymmetric: true, W: w, A: a, C: []Matrix{diagonal(0.1, 0.06)}, B: b, Corr: apart}
		},
	}, {
		Name: "VARMA-ARCH(2) with full asymmetry and t errors", Invalid: bad,
		New: func() subject {
			return &VARMAGARCH{Asymmetric: true, FullAsymmetry: true, A: make([]Matrix, 2), Dist: &dist.StudentT{}}
		},
		Truth: func() subject {
			c := Matrix{{0.05, 0.04}, {0.03, 0.05}}
			return &VARMAGARCH{
				Asymmetric: true, FullAsymmetry: true, Dist: &dist.StudentT{Nu: 10},
				W: w, A: []Matrix{a[0], a[0]}, C: []Matrix{c, c}, Corr: apart,
			}
		},
		Periods: 600,
	}, {
		Name: "VARMA-GARCH with negative spillovers", Invalid: bad,
		New: func() subject { return &VARMAGARCH{NegativeSpillovers: true} },
		Truth: func() subject {
			negative := []Matrix{{{0.65, -0.04}, {0.1, 0.55}}}
			return &VARMAGARCH{NegativeSpillovers: true, W: w, A: a, B: negative, Corr: apart}
		},
	}}
}

func bekkCases() []modeltest.Case {
	a := Matrix{{0.35, 0.1}, {-0.1, 0.25}}
	b := Matrix{{0.88, -0.04}, {0.05, 0.93}}
	bad := []subject{
		&BEKK{C: chol2, A: b, B: b},
		&BEKK{C: corr2, A: a, B: b},
		&BEKK{C: chol3, A: a, B: b},
		&BEKK{A: a, B: b},
		&BEKK{C: chol2, A: a, B: b, Form: Diagonal},
		&BEKK{C: chol2, A: diagonal(0.2, 0.3), Form: Scalar},
		&BEKK{C: chol2, Form: 7},
		&BEKK{C: chol2, A: diagonal(math.Inf(1), 0)},
		&BEKK{C: chol2, StartCov: diagonal(1, -1)},
		&BEKK{C: chol2, Mean: Mean{Mu: of(1)}},
		&BEKK{C: chol2, Mean: Mean{AR: []Matrix{a}}},
		&BEKK{C: chol2, Mean: Mean{Form: Vector, AR: []Matrix{{{0.6, 0.6}, {0.6, 0.6}}}}},
		&BEKK{C: chol2, Mean: Mean{Form: ErrorCorrection, Cointegration: Matrix{{1}}}},
		&BEKK{C: chol2, Mean: VECM(-1)},
		&BEKK{C: chol2, Mean: JohansenVECM(1, 0)},
		&BEKK{C: chol2, Mean: JohansenVECM(1, 2)},
		&BEKK{C: chol2, Mean: Mean{Rank: 1}},
		&BEKK{C: chol2, Dist: &dist.SkewT{Nu: 8}},
	}
	return []modeltest.Case{{
		Name: "BEKK", Invalid: bad,
		New:   func() subject { return &BEKK{} },
		Truth: func() subject { return &BEKK{C: chol2, A: a, B: b} },
	}, {
		Name: "BEKK of three", Invalid: bad, Periods: 500,
		New: func() subject { return &BEKK{Mean: ZeroMean()} },
		Truth: func() subject {
			a := Matrix{{0.5, 0.1, 0}, {-0.1, 0.35, 0.15}, {0.1, 0, 0.4}}
			b := Matrix{{0.75, 0.05, 0}, {0, 0.85, -0.05}, {0, 0.1, 0.8}}
			return &BEKK{Mean: ZeroMean(), C: chol3, A: a, B: b}
		},
	}, {
		Name: "diagonal BEKK with ARMA means", Invalid: bad,
		New: func() subject { return &BEKK{Form: Diagonal, Mean: ARMA(1, 1)} },
		Truth: func() subject {
			return &BEKK{Form: Diagonal, Mean: perAsset, C: chol2, A: diagonal(0.35, 0.25), B: diagonal(0.9, 0.94)}
		},
	}, {
		Name: "diagonal BEKK with a VECM mean and t errors", Invalid: bad,
		New: func() subject { return &BEKK{Form: Diagonal, Mean: VECM(1), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &BEKK{
				Form: Diagonal, Mean: vecm, Dist: &dist.StudentT{Nu: 8},
				C: chol2, A: diagonal(0.35, 0.25), B: diagonal(0.9, 0.94),
			}
		},
	}, {
		Name: "scalar BEKK of three", Invalid: bad,
		New: func() subject { return &BEKK{Form: Scalar} },
		Truth: func() subject {
			return &BEKK{Form: Scalar, C: chol3, A: diagonal(0.3, 0.3, 0.3), B: diagonal(0.9, 0.9, 0.9)}
		},
	}}
}

func ewmaCases() []modeltest.Case {
	bad := []subject{
		&EWMA{StartCov: corr2},
		&EWMA{Decay: 1, StartCov: corr2},
		&EWMA{Decay: math.NaN(), StartCov: corr2},
		&EWMA{Decay: 0.94, StartCov: diagonal(1, -1)},
		&EWMA{Decay: 0.94, StartCov: corr2, Dist: &dist.GED{Nu: 1.5}},
	}
	return []modeltest.Case{{
		Name: "EWMA", Invalid: bad, Integrated: true,
		New:   func() subject { return &EWMA{} },
		Truth: func() subject { return &EWMA{Decay: 0.997, StartCov: corr2} },
	}, {
		Name: "EWMA of three with t errors", Invalid: bad, Integrated: true, Periods: 600,
		New: func() subject { return &EWMA{Mean: ZeroMean(), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &EWMA{Mean: ZeroMean(), Dist: &dist.StudentT{Nu: 8}, Decay: 0.997, StartCov: corr3}
		},
	}}
}

func cases() []modeltest.Case {
	all := slices.Concat(correlationCases(), varmaCases(), bekkCases(), ewmaCases())
	all = slices.Concat(all, correctedCases(), asymmetricCases())
	for i := range all {
		all[i].Inspect = inspect
	}
	return all
}

// inspect returns the kernel of a model on r, and its parameters.
func inspect(m crudevol.Stepper, r crudevol.Returns) (w modeltest.KernelAtParams, err error) {
	h := m.(interface{ handle() handle }).handle()
	f := fit{shape: h.shape}
	f.sample, err = mle.NewSample(r)
	if err != nil {
		return w, err
	}
	if err := f.startFromCurrent(h); err != nil {
		return w, err
	}
	if err := f.bind(); err != nil {
		return w, err
	}
	p := f.problem()
	return modeltest.KernelAtParams{Kernel: p.Kernel(), Names: p.Names(), X: f.values()}, nil
}

func TestPromises(t *testing.T) { modeltest.Run(t, cases()) }

func TestNoAllocations(t *testing.T) { modeltest.NoAllocations(t, cases()) }
