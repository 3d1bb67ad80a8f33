package univariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// gjr is the variance equation of [GJR] and, without gamma, of [GARCH].
type gjr struct {
	lags
	startVariance float64 // zero for the unconditional variance
}

func (eq gjr) String() string {
	if len(eq.gamma) == 0 {
		return eq.title("GARCH")
	}
	return eq.title("GJR")
}

func (eq gjr) With(x, e []float64) margin.Volatility {
	return gjr{lags: eq.at(x).clone(), startVariance: margin.MeanSquare(e)}
}

func (eq gjr) Persistence(shape law.Shape) float64 {
	if len(eq.gamma) == 0 {
		return eq.persistenceAt(0)
	}
	return eq.persistenceAt(negativeShare(shape))
}

// persistenceAt is Persistence, given the share of the variance that negative errors have.
func (eq gjr) persistenceAt(share float64) float64 {
	return vec.Sum(eq.alpha) + share*vec.Sum(eq.gamma) + vec.Sum(eq.beta)
}

func (eq gjr) unconditionalVariance(shape law.Shape) float64 {
	return eq.omega / (1 - eq.Persistence(shape))
}

func (eq gjr) fromLongRun() margin.Volatility { return gjr{lags: eq.lags} }

func (eq gjr) logMoment(shape law.Shape) (float64, error) { return meanLogGrowth(eq, shape) }

func (eq gjr) growth(lag int, z float64) float64 {
	fall := min(z, 0)
	return element(eq.alpha, lag)*z*z + element(eq.gamma, lag)*fall*fall + element(eq.beta, lag)
}

func (eq gjr) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := eq.checkPositive(eq.startVariance); err != nil {
		return nil, err
	}
	for i, gamma := range eq.gamma {
		sum := element(eq.alpha, i) + gamma
		if sum < 0 {
			return nil, fmt.Errorf("%w: Alpha[%d] + Gamma[%d] is %v: it must not be negative",
				crudevol.ErrParams, i, i, sum)
		}
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startVariance != 0, "StartVariance"); err != nil {
		return nil, err
	}

	if eq.startVariance == 0 {
		eq.startVariance = eq.unconditionalVariance(shape)
	}
	return gjrStepper{gjr: eq, negativeShare: negativeShare(shape)}, nil
}

// gjrStepper's memory has the shape of the coefficients: the next variance in omega's place, then
// the past e², e²·1{e < 0} and h in those of alpha, gamma and beta, newest first.
type gjrStepper struct {
	gjr
	negativeShare float64 // E[z²·1{z < 0}]
}

func (s gjrStepper) Start() []float64 {
	memory := slices.Repeat([]float64{s.startVariance}, s.count())
	vec.Fill(s.at(memory).gamma, s.startVariance/2)
	s.advance(memory, s.startVariance, s.startVariance/2)
	return memory
}

func (s gjrStepper) Step(memory, e []float64) {
	fall := min(e[0], 0)
	s.advance(memory, e[0]*e[0], fall*fall)
}

func (s gjrStepper) Expect(memory []float64) {
	h := memory[nextVariance]
	s.advance(memory, h, s.negativeShare*h)
}

// advance takes in e² and e²·1{e < 0}.
func (s gjrStepper) advance(memory []float64, square, negativeSquare float64) {
	past := s.at(memory)
	vec.Push(past.alpha, square)
	vec.Push(past.gamma, negativeSquare)
	vec.Push(past.beta, memory[nextVariance])
	memory[nextVariance] = s.apply(past)
}
