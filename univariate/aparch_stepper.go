package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// aparch is the variance equation of APARCH.
type aparch struct {
	lags
	delta     float64
	start     float64
	startNews []float64
}

func (a aparch) String() string    { return a.title("APARCH") }
func (a aparch) Check() error      { return a.checkPaired() }
func (a aparch) Values() []float64 { return append(a.lags.Values(), a.delta) }

// news returns (|e| − gamma·e)^δ for the given lag.
func (a aparch) news(lag int, e float64) float64 {
	return math.Pow(math.Abs(e)-element(a.gamma, lag)*e, a.delta)
}

// expectedNews returns E(|z| − gamma·z)^δ for each lag.
func (a aparch) expectedNews(shape law.Shape) []float64 {
	below, above := shape.Halves(a.delta)
	out := make([]float64, len(a.gamma))
	for i := range out {
		out[i] = a.news(i, -1)*below + a.news(i, 1)*above
	}
	return out
}

func (a aparch) With(x, e []float64) margin.Volatility {
	a = aparch{a.with(x), x[len(a.lags.Values())], margin.MeanSquare(e), make([]float64, len(a.alpha))}
	for i := range a.startNews {
		for _, v := range e {
			a.startNews[i] += a.news(i, v)
		}
		a.startNews[i] /= float64(len(e))
	}
	return a
}

func (a aparch) Persistence(shape law.Shape) float64 {
	return vec.Dot(a.alpha, a.expectedNews(shape)) + vec.Sum(a.beta)
}

func (a aparch) unconditional(shape law.Shape) float64 {
	return math.Pow(a.omega/(1-a.Persistence(shape)), 2/a.delta)
}

func (a aparch) steady() margin.Volatility { return aparch{lags: a.lags, delta: a.delta} }

func (a aparch) growth(lag int, z float64) float64 {
	return element(a.alpha, lag)*a.news(lag, z) + element(a.beta, lag)
}

func (a aparch) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := a.validate(shape); err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(a.Persistence(shape), a.start != 0, "StartVariance"); err != nil {
		return nil, err
	}
	if a.start == 0 {
		a.start = a.unconditional(shape)
	}
	a.startNews = slices.Clone(a.startNews)
	return aparchStepper{a, a.expectedNews(shape)}, nil
}

func (a aparch) validate(shape law.Shape) error {
	if err := a.checkPaired(); err != nil {
		return err
	}
	switch err := a.checkPositive(append([]float64{a.start}, a.startNews...)...); {
	case err != nil:
		return err
	case !(a.delta > 0 && a.delta < 100):
		return fmt.Errorf("%w: Delta is %v: it must be positive, and below 100", crudevol.ErrParams, a.delta)
	case shape.Nu() > 0 && a.delta >= shape.Nu():
		return fmt.Errorf("%w: Delta is %v: it must be below the law's Nu, %v", crudevol.ErrParams, a.delta, shape.Nu())
	case slices.Min(a.gamma) <= -1 || slices.Max(a.gamma) >= 1:
		return fmt.Errorf("%w: Gamma is %v: each must lie between -1 and 1", crudevol.ErrParams, a.gamma)
	case len(a.startNews) != 0 && len(a.startNews) != len(a.alpha):
		return fmt.Errorf("%w: StartNews has %d elements for %d lags", crudevol.ErrParams, len(a.startNews), len(a.alpha))
	}
	return nil
}

// aparchStepper's memory is the next variance and σ^δ, the past σ^δ, newest
// first, and what the news so far will add to each of the next σ^δ.
type aparchStepper struct {
	aparch
	expected []float64
}

func (a aparchStepper) parts(memory []float64) (past, pending []float64) {
	return memory[2:][:len(a.beta)], memory[2+len(a.beta):]
}

func (a aparchStepper) Start() []float64 {
	memory, power := make([]float64, 2+len(a.beta)+len(a.alpha)), math.Pow(a.start, a.delta/2)
	for range max(len(a.alpha), len(a.beta)) {
		memory[1] = power
		a.advance(memory, func(lag int) float64 {
			if len(a.startNews) > 0 {
				return a.startNews[lag]
			}
			return a.expected[lag] * power
		})
	}
	return memory
}

func (a aparchStepper) Step(memory, e []float64) {
	a.advance(memory, func(lag int) float64 { return a.news(lag, e[0]) })
}

func (a aparchStepper) Expect(memory []float64) {
	a.advance(memory, func(lag int) float64 { return a.expected[lag] * memory[1] })
}

func (a aparchStepper) advance(memory []float64, news func(lag int) float64) {
	past, pending := a.parts(memory)
	for i, alpha := range a.alpha {
		pending[i] = element(pending, i+1) + alpha*news(i)
	}
	vec.Push(past, memory[1])
	memory[1] = a.omega + pending[0] + vec.Dot(a.beta, past)
	memory[0] = math.Pow(memory[1], 2/a.delta)
}
