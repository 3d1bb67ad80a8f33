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

// garch returns margins set by hand, with the given distributions of errors.
func garch(laws ...dist.Law) (out []univariate.Model) {
	for _, d := range laws {
		out = append(out, &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.09}, Beta: []float64{0.88}, Dist: d})
	}
	return out
}

// unfittedGARCH returns them without parameters.
func unfittedGARCH(laws ...dist.Law) (out []univariate.Model) {
	for _, d := range laws {
		out = append(out, &univariate.GARCH{Dist: d})
	}
	return out
}

func realized(d dist.Law) *univariate.RealizedGARCH {
	return &univariate.RealizedGARCH{
		Omega: 0.12, Gamma: []float64{0.4}, Beta: []float64{0.56},
		Xi: -0.2, Phi: 1, Tau1: -0.08, Tau2: 0.08, SigmaU: 0.4,
		Dist: d,
	}
}

// paperModel is that of Avdulaj and Barunik, and paperTruth it with parameters.
func paperModel() *Joint {
	return &Joint{
		Margins: []univariate.Model{
			&univariate.RealizedGARCH{Dist: &dist.SkewT{}},
			&univariate.RealizedGARCH{Dist: &dist.SkewT{}},
		},
		Copula: &GAS{Family: &StudentT{}},
	}
}

func paperTruth() *Joint {
	return &Joint{
		Margins: []univariate.Model{
			realized(&dist.SkewT{Nu: 10, Lambda: -0.1}),
			realized(&dist.SkewT{Nu: 8, Lambda: -0.2}),
		},
		Copula: &GAS{Family: &StudentT{Rho: 0.4, Nu: 8}, Omega: 0.02, Alpha: 0.1, Beta: 0.975},
	}
}

func empiricalTruth() *Joint {
	sorted := make([]float64, 2000)
	for k := range sorted {
		sorted[k], _ = dist.SkewT{Nu: 12, Lambda: -0.2}.Quantile((float64(k) + 0.5) / 2000)
	}
	return &Joint{
		Margins:   garch(nil, nil),
		Copula:    &Clayton{Theta: 1.5},
		Empirical: true,
		Residuals: [][]float64{sorted, sorted},
	}
}

// joinGARCH joins two GARCH margins with normal errors, set by hand.
func joinGARCH(c Copula) *Joint { return &Joint{Margins: garch(nil, nil), Copula: c} }

func corrOfThree() [][]float64 {
	return [][]float64{{1, 0.7, 0.3}, {0.7, 1, 0.4}, {0.3, 0.4, 1}}
}

func invalidModels() []subject {
	indefinite := [][]float64{{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}}
	ragged := [][]float64{{1}, {0, 1}, {0, 0, 1}}
	unsorted := [][]float64{{1, 0}, {0, 1}}
	return []subject{
		joinGARCH(&Normal{Rho: 1}),
		joinGARCH(&Normal{Corr: corrOfThree()}),
		&Joint{Margins: garch(nil, nil, nil), Copula: &Normal{Corr: indefinite}},
		&Joint{Margins: garch(nil, nil, nil), Copula: &Normal{Corr: ragged}},
		&Joint{Margins: garch(nil, dist.StudentT{Nu: 1}), Copula: &Normal{}},
		joinGARCH(&GAS{Beta: 1.1}),
		&Joint{Margins: garch(nil, nil), Copula: &Normal{}, Empirical: true},
		&Joint{Margins: garch(nil, nil), Copula: &Normal{}, Empirical: true, Residuals: unsorted},
	}
}

func constantCases() []modeltest.Case {
	t8 := &dist.StudentT{Nu: 8}
	ged := &dist.GED{Nu: 2.2}
	return []modeltest.Case{{
		Name:  "normal",
		New:   func() subject { return &Joint{} },
		Truth: func() subject { return joinGARCH(&Normal{Rho: 0.6}) },
	}, {
		Name: "t of three",
		New:  func() subject { return &Joint{Margins: unfittedGARCH(t8, t8, t8), Copula: &StudentT{}} },
		Truth: func() subject {
			return &Joint{Margins: garch(t8, t8, t8), Copula: &StudentT{Corr: corrOfThree(), Nu: 6}}
		},
	}, {
		Name:    "symmetrized Joe-Clayton",
		Periods: 500,
		New:     func() subject { return &Joint{Copula: &SymmetrizedJoeClayton{}} },
		Truth:   func() subject { return joinGARCH(&SymmetrizedJoeClayton{Upper: 0.3, Lower: 0.5}) },
	}, {
		Name:    "Frank of GED margins",
		Periods: 500,
		New:     func() subject { return &Joint{Margins: unfittedGARCH(ged, ged), Copula: &Frank{}} },
		Truth:   func() subject { return &Joint{Margins: garch(ged, ged), Copula: &Frank{Theta: -4}} },
	}, {
		Name:  "Clayton of empirical margins",
		New:   func() subject { return &Joint{Copula: &Clayton{}, Empirical: true} },
		Truth: func() subject { return empiricalTruth() },
	}}
}

func gasCases() []modeltest.Case {
	return []modeltest.Case{{
		Name: "normal GAS",
		New:  func() subject { return &Joint{Copula: &GAS{}} },
		Truth: func() subject {
			return joinGARCH(&GAS{Family: &Normal{Rho: 0.5}, Omega: 0.04, Alpha: 0.12, Beta: 0.96})
		},
	}, {
		Name:   "t GAS of realized margins",
		Affine: []string{"omega[oilA]", "xi[oilA]", "omega[oilB]", "xi[oilB]"},
		New:    func() subject { return paperModel() },
		Truth:  func() subject { return paperTruth() },
	}, {
		Name: "rotated Gumbel GAS",
		New:  func() subject { return &Joint{Copula: &GAS{Family: &Rotated{Family: &Gumbel{}}}} },
		Truth: func() subject {
			return joinGARCH(&GAS{Family: &Rotated{Family: &Gumbel{Theta: 2}}, Omega: 0, Alpha: 0.15, Beta: 0.96})
		},
	}, {
		Name:     "Clayton GAS turned a quarter",
		New:      func() subject { return &Joint{Copula: &GAS{Family: &Rotated{Family: &Clayton{}, By: Degrees90}}} },
		Reversed: func() subject { return &Joint{Copula: &GAS{Family: &Rotated{Family: &Clayton{}, By: Degrees270}}} },
		Truth: func() subject {
			family := &Rotated{Family: &Clayton{Theta: 1.5}, By: Degrees90}
			return joinGARCH(&GAS{Family: family, Omega: 0.02, Alpha: 0.15, Beta: 0.96})
		},
	}}
}

// jointKernel chains the stages of a fit into one likelihood of all the parameters. Ranks have no
// derivative, so it leaves empirical margins' normal scores where they were.
type jointKernel struct {
	*jointFit
	marginKernels []mle.Kernel
	copulaKernel  kernel.Likelihood
	gy            [][]float64
}

// marginRange returns where margin i's parameters lie.
func (k jointKernel) marginRange(i int) (from, to int) {
	for _, stage := range k.margins[:i] {
		from += len(stage.x)
	}
	return from, from + len(k.margins[i].x)
}

// copulaOffset returns where the copula's parameters begin.
func (k jointKernel) copulaOffset() int {
	_, to := k.marginRange(len(k.margins) - 1)
	return to
}

func (k jointKernel) Eval(x, grad []float64) float64 {
	if grad == nil {
		grad = make([]float64, len(x))
	}

	var logLik float64
	for i, stage := range k.margins {
		from, to := k.marginRange(i)
		logLik += k.marginKernels[i].Eval(x[from:to], grad[from:to])
		if !k.empirical && !slices.Equal(x[from:to], stage.x) {
			stage.run(slices.Clone(x[from:to]))
		}
	}
	offset := k.copulaOffset()
	logLik += k.copulaKernel.Value(x[offset:], k.normalScores())

	k.copulaKernel.Gradient(grad[offset:], k.gy)
	for i, stage := range k.margins {
		from, _ := k.marginRange(i)
		for j, dy := range stage.jacobian() {
			grad[from+j] += vec.Dot(k.gy[i], dy)
		}
	}
	return logLik
}

func (k jointKernel) Scores(x []float64, dst [][]float64) {
	k.Eval(x, nil)

	throughCopula := make([]float64, len(dst[0]))
	for i, stage := range k.margins {
		from, to := k.marginRange(i)
		k.marginKernels[i].Scores(x[from:to], dst[from:to])
		for j, row := range stage.jacobian() {
			dy := make([][]float64, len(k.margins))
			dy[i] = row
			k.copulaKernel.Score(throughCopula, kernel.NoParam, dy)
			vec.AddScaled(dst[from+j], 1, throughCopula)
		}
	}
	for j, score := range dst[k.copulaOffset():] {
		k.copulaKernel.Score(score, j, nil)
	}
}

// inspect returns the kernel of a Joint with parameters, for the conformance suite.
func inspect(model crudevol.Stepper, r crudevol.Returns) (modeltest.KernelAtParams, error) {
	m := model.(*Joint)
	d, sample, err := mle.Begin(context.Background(), r, nil)
	if err != nil {
		return modeltest.KernelAtParams{}, err
	}
	margins, _, _ := margin.OpenAll(m.Margins, univariate.PartsOf)
	c := m.Copula.handle().spec
	f, err := newJointFit(sample, margins, c, m.Empirical)
	if err != nil {
		return modeltest.KernelAtParams{}, err
	}

	k := jointKernel{jointFit: f, gy: vec.Rows(r.Dim(), r.Len())}
	var x []float64
	for _, stage := range f.margins {
		stage.run(stage.Values())
		k.marginKernels = append(k.marginKernels, stage.Problem(stage.sample).Kernel())
		x = append(x, stage.x...)
	}
	x = append(x, c.values()...)

	if c.isGAS { // it starts where Fit would have it
		sample.Values = f.normalScores()
		fitted, _, err := c.solve(d, sample)
		if err != nil {
			return modeltest.KernelAtParams{}, err
		}
		c.Params.First = fitted.Params.First
	}
	k.copulaKernel = c.likelihood(vec.NewSpace(r.Len()))
	return modeltest.KernelAtParams{Kernel: k, Names: f.layout().Names(), X: x}, nil
}

func TestPromises(t *testing.T) {
	cases := append(constantCases(), gasCases()...)
	for i := range cases {
		cases[i].Invalid = invalidModels()
		cases[i].Inspect = inspect
	}
	modeltest.Run(t, cases)
}
