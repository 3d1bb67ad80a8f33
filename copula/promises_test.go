package copula

import (
	"context"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/univariate"
)

type subject = crudevol.Stepper

// garch returns margins set by hand, with the given laws.
func garch(laws ...dist.Law) (out []univariate.Model) {
	for _, d := range laws {
		out = append(out, &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.09}, Beta: []float64{0.88}, Dist: d})
	}
	return out
}

// blank returns them without parameters.
func blank(laws ...dist.Law) (out []univariate.Model) {
	for _, d := range laws {
		out = append(out, &univariate.GARCH{Dist: d})
	}
	return out
}

func realized(d dist.Law) *univariate.RealizedGARCH {
	return &univariate.RealizedGARCH{Omega: 0.12, Gamma: []float64{0.4}, Beta: []float64{0.56}, Xi: -0.2, Phi: 1, Tau1: -0.08, Tau2: 0.08, SigmaU: 0.4, Dist: d}
}

// paperModel is that of Avdulaj and Barunik, and paperTruth it with parameters.
func paperModel() *Joint {
	return &Joint{
		Margins: []univariate.Model{&univariate.RealizedGARCH{Dist: &dist.SkewT{}}, &univariate.RealizedGARCH{Dist: &dist.SkewT{}}},
		Copula:  &GAS{Family: &StudentT{}},
	}
}

func paperTruth() *Joint {
	return &Joint{
		Margins: []univariate.Model{realized(&dist.SkewT{Nu: 10, Lambda: -0.1}), realized(&dist.SkewT{Nu: 8, Lambda: -0.2})},
		Copula:  &GAS{&StudentT{Rho: 0.4, Nu: 8}, 0.02, 0.1, 0.975},
	}
}

func empiricalTruth() *Joint {
	sorted := make([]float64, 2000)
	for k := range sorted {
		sorted[k], _ = dist.SkewT{Nu: 12, Lambda: -0.2}.Quantile((float64(k) + 0.5) / 2000)
	}
	return &Joint{Margins: garch(nil, nil), Copula: &Clayton{1.5}, Empirical: true, Residuals: [][]float64{sorted, sorted}}
}

func cases() []modeltest.Case {
	corr := [][]float64{{1, 0.7, 0.3}, {0.7, 1, 0.4}, {0.3, 0.4, 1}}
	bad := []subject{
		&Joint{Margins: garch(nil, nil), Copula: &Normal{Rho: 1}},
		&Joint{Margins: garch(nil, nil), Copula: &Normal{Corr: corr}},
		&Joint{Margins: garch(nil, nil, nil), Copula: &Normal{Corr: [][]float64{{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}}}},
		&Joint{Margins: garch(nil, nil, nil), Copula: &Normal{Corr: [][]float64{{1}, {0, 1}, {0, 0, 1}}}},
		&Joint{Margins: garch(nil, dist.StudentT{Nu: 1}), Copula: &Normal{}},
		&Joint{Margins: garch(nil, nil), Copula: &GAS{Beta: 1.1}},
		&Joint{Margins: garch(nil, nil), Copula: &Normal{}, Empirical: true},
		&Joint{Margins: garch(nil, nil), Copula: &Normal{}, Empirical: true, Residuals: [][]float64{{1, 0}, {0, 1}}},
	}
	t8, ged := &dist.StudentT{Nu: 8}, &dist.GED{Nu: 2.2}
	all := []modeltest.Case{{
		Name: "normal",
		New:  func() subject { return &Joint{} }, Truth: func() subject { return &Joint{Margins: garch(nil, nil), Copula: &Normal{Rho: 0.6}} },
	}, {
		Name: "t of three", New: func() subject { return &Joint{Margins: blank(t8, t8, t8), Copula: &StudentT{}} },
		Truth: func() subject { return &Joint{Margins: garch(t8, t8, t8), Copula: &StudentT{Corr: corr, Nu: 6}} },
	}, {
		Name: "symmetrized Joe-Clayton", Periods: 500, New: func() subject { return &Joint{Copula: &SymmetrizedJoeClayton{}} },
		Truth: func() subject { return &Joint{Margins: garch(nil, nil), Copula: &SymmetrizedJoeClayton{0.3, 0.5}} },
	}, {
		Name: "Frank of GED margins", Periods: 500, New: func() subject { return &Joint{Margins: blank(ged, ged), Copula: &Frank{}} },
		Truth: func() subject { return &Joint{Margins: garch(ged, ged), Copula: &Frank{-4}} },
	}, {
		Name: "Clayton of empirical margins", New: func() subject { return &Joint{Copula: &Clayton{}, Empirical: true} },
		Truth: func() subject { return empiricalTruth() },
	}, {
		Name: "normal GAS", New: func() subject { return &Joint{Copula: &GAS{}} },
		Truth: func() subject {
			return &Joint{Margins: garch(nil, nil), Copula: &GAS{&Normal{Rho: 0.5}, 0.04, 0.12, 0.96}}
		},
	}, {
		Name: "t GAS of realized margins", Affine: []string{"omega[oilA]", "xi[oilA]", "omega[oilB]", "xi[oilB]"},
		New: func() subject { return paperModel() }, Truth: func() subject { return paperTruth() },
	}, {
		Name: "rotated Gumbel GAS", New: func() subject { return &Joint{Copula: &GAS{Family: &Rotated{Family: &Gumbel{}}}} },
		Truth: func() subject {
			return &Joint{Margins: garch(nil, nil), Copula: &GAS{&Rotated{Family: &Gumbel{2}}, 0, 0.15, 0.96}}
		},
	}, {
		Name:     "Clayton GAS turned a quarter",
		New:      func() subject { return &Joint{Copula: &GAS{Family: &Rotated{&Clayton{}, Degrees90}}} },
		Reversed: func() subject { return &Joint{Copula: &GAS{Family: &Rotated{&Clayton{}, Degrees270}}} },
		Truth: func() subject {
			return &Joint{Margins: garch(nil, nil), Copula: &GAS{&Rotated{&Clayton{1.5}, Degrees90}, 0.02, 0.15, 0.96}}
		},
	}}
	for i := range all {
		all[i].Invalid, all[i].Inspect = bad, inspect
	}
	return all
}

// whole chains the stages of a fit into one likelihood of all the parameters. Ranks have
// no derivative, so it leaves empirical margins' scores where they were.
type whole struct {
	*jointFit
	kernels []mle.Kernel
	copula  kernel.Likelihood
	gy      [][]float64
}

// each calls visit for each margin with where its parameters lie, and returns where the
// copula's begin.
func (w whole) each(visit func(i int, t *transform, from, to int)) (from int) {
	for i, t := range w.margins {
		visit(i, t, from, from+len(t.x))
		from += len(t.x)
	}
	return from
}

func (w whole) Eval(x, grad []float64) (sum float64) {
	if grad == nil {
		grad = make([]float64, len(x))
	}
	own := w.each(func(i int, t *transform, from, to int) {
		if sum += w.kernels[i].Eval(x[from:to], grad[from:to]); !t.empirical && !slices.Equal(x[from:to], t.x) {
			t.set(slices.Clone(x[from:to]))
		}
	})
	sum += w.copula.Value(x[own:], w.scores())
	w.copula.Gradient(grad[own:], w.gy)
	w.each(func(i int, t *transform, from, _ int) {
		for j, dy := range t.slopes() {
			grad[from+j] += vec.Dot(w.gy[i], dy)
		}
	})
	return sum
}

func (w whole) Scores(x []float64, dst [][]float64) {
	w.Eval(x, nil)
	part := make([]float64, len(dst[0]))
	own := w.each(func(i int, t *transform, from, to int) {
		w.kernels[i].Scores(x[from:to], dst[from:to])
		for j, dy := range t.slopes() {
			moves := make([][]float64, len(w.margins))
			moves[i] = dy
			w.copula.Score(part, kernel.None, moves)
			vec.AddScaled(dst[from+j], 1, part)
		}
	})
	for j, score := range dst[own:] {
		w.copula.Score(score, j, nil)
	}
}

func inspect(model crudevol.Stepper, r crudevol.Returns) (out modeltest.Workings, err error) {
	m := model.(*Joint)
	d, s, err := mle.Begin(context.Background(), r, nil)
	if err != nil {
		return out, err
	}
	margins, _, _ := margin.OpenAll(m.Margins, univariate.PartsOf)
	w := whole{gy: vec.Rows(r.Dim(), r.Len())}
	c := m.Copula.handle().form
	if w.jointFit, err = newJointFit(s, margins, c, m.Empirical); err != nil {
		return out, err
	}
	for _, t := range w.margins {
		t.set(t.Values())
		w.kernels, out.X = append(w.kernels, t.Problem(t.sample).Kernel()), append(out.X, t.x...)
	}
	if c.driven { // it starts where Fit would have it
		s.Values = w.scores()
		started, _, err := c.solve(d, s)
		if c.X[0] = started.X[0]; err != nil {
			return out, err
		}
	}
	w.copula = c.likelihood(vec.NewSpace(r.Len()))
	return modeltest.Workings{Kernel: w, Names: w.layout().Names(), X: append(out.X, c.values()...)}, nil
}

func TestPromises(t *testing.T) { modeltest.Run(t, cases()) }
