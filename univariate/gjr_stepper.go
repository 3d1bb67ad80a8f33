package univariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/margin"
	"github.com/crudevol/crudevol/internal/stepper"
	"github.com/crudevol/crudevol/internal/vec"
)

// gjr is the variance equation of GJR and, without gamma, of GARCH.
type gjr struct {
	omega              float64
	alpha, gamma, beta []float64
	start              float64
}

// withDefaults returns a copy with the orders that empty slices stand for.
func (g gjr) withDefaults(asymmetric bool) gjr {
	g.alpha, g.gamma, g.beta = slices.Clone(g.alpha), slices.Clone(g.gamma), slices.Clone(g.beta)
	if len(g.alpha)+len(g.gamma)+len(g.beta) == 0 {
		g.alpha, g.beta = []float64{0}, []float64{0}
	}
	if asymmetric && len(g.gamma) == 0 {
		g.gamma = make([]float64, len(g.alpha))
	}
	return g
}

func (g gjr) String() string {
	switch len(g.gamma) {
	case 0:
		return fmt.Sprintf("GARCH(%d,%d)", len(g.alpha), len(g.beta))
	case len(g.alpha):
		return fmt.Sprintf("GJR(%d,%d)", len(g.alpha), len(g.beta))
	}
	return fmt.Sprintf("GJR(%d,%d,%d)", len(g.alpha), len(g.gamma), len(g.beta))
}

func (g gjr) Values() []float64 {
	return slices.Concat([]float64{g.omega}, g.alpha, g.gamma, g.beta)
}

func (g gjr) With(x, e []float64) margin.Volatility {
	g.omega, g.start = x[0], margin.MeanSquare(e)
	fill(x[1:], &g.alpha, &g.gamma, &g.beta)
	return g
}

// fill replaces each slice by a copy of as many numbers from x, in turn.
func fill(x []float64, lags ...*[]float64) {
	for _, l := range lags {
		*l, x = append([]float64(nil), x[:len(*l)]...), x[len(*l):]
	}
}

func (g gjr) Persistence(law.Shape) float64 {
	return vec.Sum(g.alpha) + vec.Sum(g.gamma)/2 + vec.Sum(g.beta)
}

func (g gjr) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := g.validate(); err != nil {
		return nil, fmt.Errorf("%w: %w", crudevol.ErrParams, err)
	}
	persistence := g.Persistence(shape)
	if err := stepper.CheckPersistence(persistence, g.start != 0, "StartVariance"); err != nil {
		return nil, err
	}
	if g.start == 0 {
		g.start = g.omega / (1 - persistence)
	}
	return g, nil
}

func (g gjr) validate() error {
	switch {
	case !vec.Finite(append(g.Values(), g.start)):
		return fmt.Errorf("a parameter is not finite: Omega %v, Alpha %v, Gamma %v, Beta %v, StartVariance %v", g.omega, g.alpha, g.gamma, g.beta, g.start)
	case g.omega <= 0:
		return fmt.Errorf("the constant Omega is %v: it must be positive", g.omega)
	case g.start < 0:
		return fmt.Errorf("StartVariance is %v: it must not be negative", g.start)
	case slices.ContainsFunc(slices.Concat(g.alpha, g.beta), func(v float64) bool { return v < 0 }):
		return fmt.Errorf("the coefficients are Alpha %v and Beta %v: none may be negative", g.alpha, g.beta)
	}
	for i, sum := range g.gamma {
		if i < len(g.alpha) {
			sum += g.alpha[i]
		}
		if sum < 0 {
			return fmt.Errorf("the sum Alpha[%d] + Gamma[%d] is %v: it must not be negative", i, i, sum)
		}
	}
	return nil
}

// lags parts the memory that follows the next variance into the past e², their
// negative parts and the past h, newest first.
func (g gjr) lags(memory []float64) (squares, negatives, variances []float64) {
	p, o := len(g.alpha), len(g.gamma)
	return memory[1:][:p], memory[1+p:][:o], memory[1+p+o:][:len(g.beta)]
}

func (g gjr) Start() []float64 {
	memory := slices.Repeat([]float64{g.start}, 1+len(g.alpha)+len(g.gamma)+len(g.beta))
	_, negatives, _ := g.lags(memory)
	vec.Fill(negatives, g.start/2)
	g.advance(memory, g.start, g.start/2)
	return memory
}

func (g gjr) Step(memory, e []float64) {
	fall := min(e[0], 0)
	g.advance(memory, e[0]*e[0], fall*fall)
}

func (g gjr) Expect(memory []float64) { g.advance(memory, memory[0], memory[0]/2) }

func (g gjr) advance(memory []float64, square, negative float64) {
	squares, negatives, variances := g.lags(memory)
	vec.Push(squares, square)
	vec.Push(negatives, negative)
	vec.Push(variances, memory[0])
	memory[0] = g.omega + vec.Dot(g.alpha, squares) + vec.Dot(g.gamma, negatives) + vec.Dot(g.beta, variances)
}
