package mean

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Premium is the term Kappa·g(h[t]) by which the variance of one asset enters its mean.
type Premium struct {
	Form  Form
	Kappa float64
}

// Form is the function g.
type Form int

// The forms of a premium, in the order of univariate.InMean.
const (
	NoPremium   Form = iota
	Volatility       // √h
	Variance         // h
	LogVariance      // ln h
)

// Present reports whether there is such a term.
func (p Premium) Present() bool { return p.Form != NoPremium }

func (p Premium) validate() error {
	if !p.Present() && p.Kappa != 0 {
		return fmt.Errorf("%w: Mean.Kappa is %v, but Mean.InMean does not say what it multiplies",
			crudevol.ErrParams, p.Kappa)
	}
	return p.Form.check()
}

// RefusePremium returns an error if the equation has a premium, for a model that cannot take one.
func (eq Equation) RefusePremium() error {
	if !eq.Premium.Present() {
		return nil
	}
	return fmt.Errorf("%w: Mean.InMean is set, but only a model of one asset that its returns alone drive, "+
		"without jumps or regimes, can have its variance in its mean", crudevol.ErrParams)
}

// maxPremium limits the slope of the expected return in ln √h, at the sample's variance and in its standard
// deviations. For κ·√h that slope is κ. Where the variance hardly moves, the likelihood has a ridge on which
// Kappa grows without end as the variance's own coefficients shrink, and the premium stands in for AR terms.
const maxPremium = 2

// safeguards returns that limit in each direction, for parameters that end with Kappa if it is present.
func (p Premium) safeguards(params []mle.Param) (constraints []mle.Constraint) {
	if !p.Present() {
		return nil
	}
	last := len(params) - 1
	for _, sign := range []float64{1, -1} {
		weights := make([]float64, len(params))
		weights[last] = sign / params[last].Scale
		c := mle.Linear(maxPremium, weights, "the estimate is held at a limit on kappa: the variance moves too "+
			"little in this sample to measure a risk premium; use a longer sample, or no premium")
		c.Kind = crudevol.UnstableFilter
		c.Safeguard = true
		constraints = append(constraints, c)
	}
	return constraints
}

func (f Form) check() error {
	if f < NoPremium || f > LogVariance {
		return fmt.Errorf("%w: Mean.InMean is %d, which is not one of its constants", crudevol.ErrParams, int(f))
	}
	return nil
}

// String names g(h).
func (f Form) String() string {
	switch f {
	case Volatility:
		return "volatility"
	case Variance:
		return "variance"
	default:
		return "log variance"
	}
}

// at returns g(h).
func (f Form) at(h float64) float64 {
	switch f {
	case Volatility:
		return math.Sqrt(h)
	case Variance:
		return h
	default:
		return math.Log(h)
	}
}

// slopeAt returns g′(h).
func (f Form) slopeAt(h float64) float64 {
	switch f {
	case Volatility:
		return 0.5 / math.Sqrt(h)
	case Variance:
		return 1
	default:
		return 1 / h
	}
}

// apply sets dst[t] to g(h[t]).
func (f Form) apply(dst, h []float64) {
	switch f {
	case Volatility:
		vec.Sqrt(dst, h)
	case Variance:
		copy(dst, h)
	default:
		vec.Log(dst, h)
	}
}

// applySlope sets dst[t] to g′(h[t]).
func (f Form) applySlope(dst, h []float64) {
	switch f {
	case Volatility:
		vec.InvSqrt(dst, h)
		vec.Affine(dst, 0, 0.5, dst)
	case Variance:
		vec.Fill(dst, 1)
	default:
		vec.Inv(dst, h)
	}
}

// SetVariance sets the next expected return, given its variance h. Without a premium it does nothing.
func (s *Stepper) SetVariance(memory []float64, h float64) {
	if s.eq.Premium.Present() {
		s.setPremium(memory, h)
	}
}

func (s *Stepper) setPremium(memory []float64, h float64) {
	moved := s.moved(memory)
	moved[len(moved)-1] = s.eq.Premium.Kappa * s.eq.Premium.Form.at(h)
	s.predict(memory)
}
