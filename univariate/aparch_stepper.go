package univariate

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// aparch is the variance equation of APARCH.
type aparch struct {
	lags
	delta         float64
	startVariance float64   // zero for the unconditional value
	startNews     []float64 // by lag; nil for the unconditional values
}

func (eq aparch) String() string    { return eq.title("APARCH") }
func (eq aparch) Check() error      { return eq.checkPaired() }
func (eq aparch) Values() []float64 { return append(eq.lags.Values(), eq.delta) }

// news returns (|e| − gamma·e)^δ for the given lag.
func (eq aparch) news(lag int, e float64) float64 {
	return math.Pow(math.Abs(e)-element(eq.gamma, lag)*e, eq.delta)
}

// expectedNews returns E(|z| − gamma·z)^δ for each lag.
func (eq aparch) expectedNews(shape law.Shape) []float64 {
	below, above := shape.PartialMoments(eq.delta)
	out := make([]float64, len(eq.gamma))
	for i := range out {
		out[i] = eq.news(i, -1)*below + eq.news(i, 1)*above
	}
	return out
}

func (eq aparch) With(x, e []float64) margin.Volatility {
	fitted := aparch{
		lags:          eq.at(x).clone(),
		delta:         x[eq.count()],
		startVariance: margin.MeanSquare(e),
		startNews:     make([]float64, len(eq.alpha)),
	}
	for lag := range fitted.startNews {
		var sum float64
		for _, residual := range e {
			sum += fitted.news(lag, residual)
		}
		fitted.startNews[lag] = sum / float64(len(e))
	}
	return fitted
}

func (eq aparch) Persistence(shape law.Shape) float64 {
	return vec.Dot(eq.alpha, eq.expectedNews(shape)) + vec.Sum(eq.beta)
}

// meanPower returns the unconditional mean of σ^δ.
func (eq aparch) meanPower(shape law.Shape) float64 { return eq.omega / (1 - eq.Persistence(shape)) }

func (eq aparch) fromLongRun() margin.Volatility { return aparch{lags: eq.lags, delta: eq.delta} }

func (eq aparch) logMoment(shape law.Shape) (float64, error) { return meanLogGrowth(eq, shape) }

func (eq aparch) growth(lag int, z float64) float64 {
	return element(eq.alpha, lag)*eq.news(lag, z) + element(eq.beta, lag)
}

func (eq aparch) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := eq.validate(shape); err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startVariance != 0, "StartVariance"); err != nil {
		return nil, err
	}

	if eq.startVariance == 0 {
		eq.startVariance = math.Pow(eq.meanPower(shape), 2/eq.delta)
	}
	eq.startNews = slices.Clone(eq.startNews)
	return eq.newStepper(shape), nil
}

// validate reports whether the parameters and presample values meet every condition but that on
// the persistence.
func (eq aparch) validate(shape law.Shape) error {
	const deltaLimit = 100 // far beyond any estimate; σ^δ soon overflows

	if err := eq.checkPaired(); err != nil {
		return err
	}
	startValues := append([]float64{eq.startVariance}, eq.startNews...)
	if err := eq.checkPositive(startValues...); err != nil {
		return err
	}
	switch {
	case !(eq.delta > 0 && eq.delta < deltaLimit):
		return fmt.Errorf("%w: Delta is %v: it must be positive, and below %d",
			crudevol.ErrParams, eq.delta, deltaLimit)
	case shape.Nu() > 0 && eq.delta >= shape.Nu():
		return fmt.Errorf("%w: Delta is %v: it must be below the law's Nu, %v",
			crudevol.ErrParams, eq.delta, shape.Nu())
	case slices.Min(eq.gamma) <= -1 || slices.Max(eq.gamma) >= 1:
		return fmt.Errorf("%w: Gamma is %v: each must lie between -1 and 1", crudevol.ErrParams, eq.gamma)
	case len(eq.startNews) != 0 && len(eq.startNews) != len(eq.alpha):
		return fmt.Errorf("%w: StartNews has %d elements for %d lags",
			crudevol.ErrParams, len(eq.startNews), len(eq.alpha))
	}
	return nil
}

// aparchStepper's memory is the next variance and the next σ^δ, followed by an aparchHistory.
type aparchStepper struct {
	aparch
	meanNews []float64 // E(|z| − gamma·z)^δ, by lag

	// nodes returns the quadrature over z that forecasts need, which it makes when first asked.
	nodes func() newsNodes
}

func (eq aparch) newStepper(shape law.Shape) aparchStepper {
	return aparchStepper{
		aparch:   eq,
		meanNews: eq.expectedNews(shape),
		nodes:    sync.OnceValue(func() newsNodes { return eq.newsNodes(shape) }),
	}
}

// The positions in the memory of an aparchStepper.
const (
	aparchNextPower = nextVariance + 1 + iota
	aparchHistoryStart
)

// aparchHistory is a view of the rest of the memory.
type aparchHistory struct {
	powers  []float64 // the past σ^δ, newest first
	pending []float64 // what the residuals so far will add to each of the next σ^δ
}

func (s aparchStepper) history(memory []float64) aparchHistory {
	rest := memory[aparchHistoryStart:]
	return aparchHistory{powers: rest[:len(s.beta)], pending: rest[len(s.beta):]}
}

func (s aparchStepper) Start() []float64 {
	startPower := math.Pow(s.startVariance, s.delta/2)
	startNews := func(lag int) float64 {
		if len(s.startNews) > 0 {
			return s.startNews[lag]
		}
		return s.meanNews[lag] * startPower
	}

	// Fill every lag with the presample values.
	memory := make([]float64, aparchHistoryStart+len(s.beta)+len(s.alpha))
	for range max(len(s.alpha), len(s.beta)) {
		memory[aparchNextPower] = startPower
		s.advance(memory, startNews)
	}
	return memory
}

func (s aparchStepper) Step(memory, e []float64) {
	s.advance(memory, func(lag int) float64 { return s.news(lag, e[0]) })
}

// Expect moves σ^δ to its expectation. Forecasts use Anticipate, which also gets the variance's.
func (s aparchStepper) Expect(memory []float64) {
	s.advance(memory, func(lag int) float64 { return s.meanNews[lag] * memory[aparchNextPower] })
}

// advance takes in a period's (|e| − gamma·e)^δ, which news gives for each lag.
func (s aparchStepper) advance(memory []float64, news func(lag int) float64) {
	s.advancePower(memory, news)
	memory[nextVariance] = math.Pow(memory[aparchNextPower], 2/s.delta)
}

// advancePower is advance without the variance.
func (s aparchStepper) advancePower(memory []float64, news func(lag int) float64) {
	past := s.history(memory)
	for i, alpha := range s.alpha {
		past.pending[i] = element(past.pending, i+1) + alpha*news(i)
	}
	vec.Push(past.powers, memory[aparchNextPower])

	memory[aparchNextPower] = s.omega + past.pending[0] + vec.Dot(s.beta, past.powers)
}
