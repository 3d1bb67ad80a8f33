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

// gjr is the variance equation of GJR and, without gamma, of GARCH.
type gjr struct {
	lags
	start float64
}

func (g gjr) String() string {
	if len(g.gamma) == 0 {
		return g.title("GARCH")
	}
	return g.title("GJR")
}

func (g gjr) With(x, e []float64) margin.Volatility { return gjr{g.with(x), margin.MeanSquare(e)} }

func (g gjr) Persistence(shape law.Shape) float64 {
	return vec.Sum(g.alpha) + belowShare(shape)*vec.Sum(g.gamma) + vec.Sum(g.beta)
}

func (g gjr) unconditional(shape law.Shape) float64 { return g.omega / (1 - g.Persistence(shape)) }

func (g gjr) steady() margin.Volatility { return gjr{lags: g.lags} }

func (g gjr) growth(lag int, z float64) float64 {
	fall := min(z, 0)
	return element(g.alpha, lag)*z*z + element(g.gamma, lag)*fall*fall + element(g.beta, lag)
}

func (g gjr) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := g.checkPositive(g.start); err != nil {
		return nil, err
	}
	for i, gamma := range g.gamma {
		if sum := element(g.alpha, i) + gamma; sum < 0 {
			return nil, fmt.Errorf("%w: Alpha[%d] + Gamma[%d] is %v: it must not be negative", crudevol.ErrParams, i, i, sum)
		}
	}
	if err := stepper.CheckPersistence(g.Persistence(shape), g.start != 0, "StartVariance"); err != nil {
		return nil, err
	}
	if g.start == 0 {
		g.start = g.unconditional(shape)
	}
	return gjrStepper{g, belowShare(shape)}, nil
}

// gjrStepper's memory is the next variance, then the past e², their negative
// parts and the past h, newest first.
type gjrStepper struct {
	gjr
	below float64
}

func (g gjrStepper) Start() []float64 {
	memory := slices.Repeat([]float64{g.start}, len(g.Values()))
	vec.Fill(g.at(memory).gamma, g.start/2)
	g.advance(memory, g.start, g.start/2)
	return memory
}

func (g gjrStepper) Step(memory, e []float64) {
	fall := min(e[0], 0)
	g.advance(memory, e[0]*e[0], fall*fall)
}

func (g gjrStepper) Expect(memory []float64) { g.advance(memory, memory[0], g.below*memory[0]) }

func (g gjrStepper) advance(memory []float64, square, negative float64) {
	past := g.at(memory)
	vec.Push(past.alpha, square)
	vec.Push(past.gamma, negative)
	vec.Push(past.beta, memory[0])
	memory[0] = g.apply(past)
}
