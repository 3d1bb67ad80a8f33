package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ewma is the covariance equation of EWMA. Its one parameter is the decay.
type ewma struct {
	covarianceDefaults
	public *EWMA

	dim   int
	decay float64
	start Matrix
}

// ewmaDecay is the position of the decay among the parameters.
const ewmaDecay = 0

func (ewma) String() string                              { return "EWMA" }
func (w ewma) assets() int                               { return w.dim }
func (w ewma) values() []float64                         { return []float64{w.decay} }
func (ewma) persistence() float64                        { return 1 }
func (ewma) layout(mle.Sample) mle.Layout                { return mle.Decay("decay") }
func (w ewma) bind(crudevol.Returns) (covariance, error) { return w, nil }

func (w ewma) blank(dim int) (covariance, error) {
	return ewma{public: w.public, dim: dim}, nil
}

func (w ewma) with(x []float64, e [][]float64) covariance {
	w.decay = x[ewmaDecay]
	w.start = meanOuterProduct(e)
	return w
}

func (ewma) explore(e explorer) error {
	return e.climbFromBestOf(mle.DecayStarts())
}

func (w ewma) recursion() (stepper.Covariance, error) {
	var check checker
	check.require(w.decay > 0 && w.decay < 1, fmt.Sprintf("Decay is %v: it must lie between 0 and 1", w.decay))
	start := check.covariance("StartCov", w.start, w.dim)
	return ewmaStepper{dim: w.dim, decay: w.decay, start: start}, check.err
}

func (w ewma) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	coefficients := ewmaCoefficients{size: sym.Size(w.dim)}
	return kernel.Vech{Dim: w.dim, Space: space, Family: family, Coefficients: coefficients}.New()
}

// ewmaStepper's memory is the next covariance, packed.
type ewmaStepper struct {
	dim   int
	decay float64
	start []float64
}

func (s ewmaStepper) Start() []float64 { return slices.Clone(s.start) }

func (s ewmaStepper) Step(h, e []float64) {
	for m, at := range sym.Pairs(s.dim) {
		h[m] = s.decay*h[m] + (1-s.decay)*e[at.I]*e[at.J]
	}
}

// Expect leaves H as it is, since the mean of ee′ is H.
func (ewmaStepper) Expect([]float64) {}

// ewmaCoefficients writes EWMA as a linear recursion on packed matrices, in which Input
// multiplies the last ee′ and Feedback the last H.
//
//	forward: Input[m] = 1 − decay, Feedback[m] = decay
//	adjoint: ∂/∂decay = Σ gFeedback[m] − Σ gInput[m]
type ewmaCoefficients struct {
	size int // of a packed matrix
}

func (c ewmaCoefficients) Terms() (feed, back []recur.Term) {
	return recur.DiagonalTerms(c.size), recur.DiagonalTerms(c.size)
}

func (ewmaCoefficients) Set(coef recur.Coef, x []float64, _ []recur.Series) {
	vec.Fill(coef.Input, 1-x[ewmaDecay])
	vec.Fill(coef.Feedback, x[ewmaDecay])
}

func (ewmaCoefficients) Adjoint(gCoef recur.Coef, _ []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	grad[ewmaDecay] += vec.Sum(gCoef.Feedback) - vec.Sum(gCoef.Input)
}

func (ewmaCoefficients) Tangent(dCoef recur.Coef, _ []float64, _ []recur.Series, k int, _ []recur.Series) {
	if k == ewmaDecay {
		vec.Affine(dCoef.Input, -1, 1, dCoef.Input)      // dInput −= 1
		vec.Affine(dCoef.Feedback, 1, 1, dCoef.Feedback) // dFeedback += 1
	}
}
