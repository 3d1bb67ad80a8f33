package multivariate

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestLargerModelsFitNoWorse(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	for _, chain := range [][]crudevol.Model{
		{&BEKK{Form: Scalar}, &BEKK{Form: Diagonal}, &BEKK{}},
		{
			&BEKK{Form: Diagonal},
			&BEKK{Form: Diagonal, Dist: &dist.StudentT{}},
			&BEKK{Form: Diagonal, Dist: &dist.StudentT{}, Mean: VECM(1)},
		},
		{
			&CCC{},
			&CCC{Joint: true},
			&VARMAGARCH{},
			&VARMAGARCH{Asymmetric: true},
			&VARMAGARCH{Asymmetric: true, FullAsymmetry: true},
		},
		{&CCC{}, &DCC{}, &DCC{Asymmetric: true}, &DCC{Asymmetric: true, Joint: true}},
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

// manyAssets simulates DCC with a of 0.03 and b of 0.95.
func manyAssets(tb testing.TB, dim, n int) crudevol.Returns {
	m := &DCC{A: 0.03, B: 0.95, QBar: vec.Rows(dim, dim)}
	for i, row := range m.QBar {
		vec.Fill(row, 0.4)
		row[i] = 1
		m.Margins = append(m.Margins, garchMargins(4)[i%4])
	}
	return testkit.Simulate(tb, m, n, 1)
}

func TestCompositeOfManyAssets(t *testing.T) {
	r := manyAssets(t, 60, 1000)
	m := &DCC{Composite: true}
	est := testkit.Fit(t, m, r)
	testkit.Near(t, "a", m.A, 0.03, 0.005)
	testkit.Near(t, "b", m.B, 0.95, 0.015)
	testkit.Near(t, "the log-likelihood", est.LogLik, testkit.Try(m.LogLik(r)).Must(t), 1e-5)
	if !est.Warned(crudevol.StdErrorsOmitted) {
		t.Errorf("the warnings are %v", est.Warnings)
	}

	joint := &DCC{Composite: true, Joint: true}
	_, err := joint.Fit(t.Context(), r.Select(0, 1))
	testkit.Refused(t, err, crudevol.ErrParams, "exclude")
}

func TestCompositeOfTwoIsTheWhole(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	whole := testkit.Fit(t, &DCC{}, r)
	pairs := testkit.Fit(t, &DCC{Composite: true}, r)
	for k, want := range whole.Params {
		testkit.Near(t, want.Name, pairs.Params[k].Value, want.Value, 1e-6)
		testkit.Near(t, "the standard error of "+want.Name, pairs.Params[k].StdErr, want.StdErr, 1e-6)
	}
}

func TestCompositeDerivatives(t *testing.T) {
	r := manyAssets(t, 4, 300)
	eq := testkit.Try(Mean{}.equation(4)).Must(t)
	space := vec.NewSpace(r.Len())
	pairs := dcc{dim: 4, asymmetric: true, chain: []int{2, 0, 3, 1}}.likelihood(space, law.StudentT)
	w := modeltest.KernelAtParams{
		Kernel: mean.NewKernel(eq, r, space, pairs),
		Names:  []string{"mu0", "mu1", "mu2", "mu3", "a", "b", "g", "nu"},
		X:      of(0.1, 0, -0.1, 0.2, 0.03, 0.9, 0.02, 8),
	}
	if err := w.CheckDerivatives(r.Len()); err != nil {
		t.Error(err)
	}
}
