package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ewma is the covariance equation of EWMA, its own stepper, and the coefficients
// of its kernel.
type ewma struct {
	dim   int
	decay float64
	start Matrix
}

func (ewma) String() string                    { return "EWMA" }
func (w ewma) assets() int                     { return w.dim }
func (ewma) blank(dim int) (covariance, error) { return ewma{dim: dim}, nil }
func (w ewma) values() []float64               { return []float64{w.decay} }
func (ewma) persistence() float64              { return 1 }
func (ewma) layout(mle.Sample) mle.Layout      { return mle.Decay("decay") }
func (ewma) nested() []structure               { return nil }
func (ewma) explore(e explorer) error          { return e.screen(mle.DecayStarts()) }

func (w ewma) with(x []float64, e [][]float64) covariance {
	return ewma{w.dim, x[0], sym.Unpack(sym.MeanProducts(e), w.dim)}
}

func (w ewma) recursion() (stepper.Covariance, error) {
	var c checker
	c.require(w.decay > 0 && w.decay < 1, fmt.Sprintf("Decay is %v: it must lie between 0 and 1", w.decay))
	w.start = sym.Unpack(c.covariance("StartCov", w.start, w.dim), w.dim)
	return w, c.err
}

func (w ewma) Start() []float64 { return sym.Pack(w.start) }
func (ewma) Expect([]float64)   {}

func (w ewma) Step(h, e []float64) {
	for m, at := range sym.Pairs(w.dim) {
		h[m] = w.decay*h[m] + (1-w.decay)*e[at.I]*e[at.J]
	}
}

func (w ewma) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.Vech{Dim: w.dim, Space: space, Family: family, Coefficients: w}.New()
}

func (w ewma) Terms() (feed, back []recur.Term) {
	return recur.Own(sym.Size(w.dim)), recur.Own(sym.Size(w.dim))
}

func (ewma) Set(c recur.Coef, x []float64, _ []recur.Series) {
	vec.Fill(c.Feed, 1-x[0])
	vec.Fill(c.Back, x[0])
}

func (ewma) Adjoint(g recur.Coef, _ []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	grad[0] += vec.Sum(g.Back) - vec.Sum(g.Feed)
}

func (ewma) Tangent(d recur.Coef, _ []float64, _ []recur.Series, k int, _ []recur.Series) {
	if k == 0 {
		vec.Affine(d.Feed, -1, 1, d.Feed)
		vec.Affine(d.Back, 1, 1, d.Back)
	}
}
