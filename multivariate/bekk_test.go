package multivariate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// bekkProblem returns the likelihood of m, and a point near a typical start.
func bekkProblem(t *testing.T, m *BEKK, r crudevol.Returns) (*mle.Problem, []float64) {
	f := testkit.Try(newFit(t.Context(), m.handle(), r, nil)).Must(t)
	shape := f.cov.(bekk).shape()
	c := sym.MeanProducts(r.Values)
	sym.Cholesky(c, r.Dim())
	multiple := func(x float64) Matrix {
		m := sym.Unpack(make([]float64, len(c)), r.Dim())
		for i := range m {
			m[i][i] = x
		}
		return m
	}
	own := shape.Values(sym.Unpack(c, r.Dim()), multiple(0.3), multiple(0.8))
	x := slices.Concat(f.mean.Start(f.sample), own, f.shape.Start())

	rng := rand.New(rand.NewPCG(1, 2))
	for k := range x {
		x[k] += 0.03 * rng.NormFloat64()
	}
	return f.problem(), x
}

func TestBEKKLanesAgreeWithTheKernel(t *testing.T) {
	for dim := 2; dim <= 5; dim++ {
		r := manyAssets(t, dim, 300)
		for _, form := range []Form{Full, Diagonal, Scalar} {
			for _, m := range []*BEKK{
				{Form: form},
				{Form: form, Mean: Mean{Zero: true}},
				{Form: form, Dist: &dist.StudentT{}},
				{Form: form, Dist: &dist.StudentT{}, Mean: Mean{Zero: true}},
			} {
				p, x := bekkProblem(t, m, r)
				if err := p.CheckLanes(x); err != nil {
					t.Errorf("%d assets, %+v: %v", dim, m, err)
				}

				information := mat.NewSymDense(len(x), nil)
				p.Lanes.Information(x, information.RawSymmetric().Data)
				if definite := new(mat.Cholesky).Factorize(information); !definite {
					t.Errorf("%d assets, %+v: the approximate information is not positive definite", dim, m)
				}
			}
		}
	}
}

func TestBEKKIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	r := manyAssets(t, 3, 200)
	want := testkit.Fit(t, &BEKK{}, r, crudevol.WithWorkers(1))
	got := testkit.Fit(t, &BEKK{}, r, crudevol.WithWorkers(3))
	if got.LogLik != want.LogLik || got.Evaluations != want.Evaluations || got.String() != want.String() {
		t.Errorf("three threads give\n%v\nand one\n%v", got, want)
	}
}

func TestFullBEKKReachesTheBestKnownPeaks(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches take some seconds")
	}
	oil := testkit.Oil(t, "wti", "brent", "heating_oil", "jet")
	for _, c := range []struct {
		r    crudevol.Returns
		best float64
	}{
		{r: testkit.Oil(t, "wti", "brent"), best: -13212.01},
		{r: oil.Select(0, 1, 2), best: -18669.65},
		{r: oil, best: -23781.91},
		{r: dow29(t).Select(6, 7, 8), best: -12439.086},
	} {
		t.Run(fmt.Sprint(c.best), func(t *testing.T) {
			if est := testkit.Fit(t, &BEKK{}, c.r); !(est.LogLik >= c.best-0.01) {
				t.Errorf("the log-likelihood is %.3f", est.LogLik)
			}
		})
	}
}
