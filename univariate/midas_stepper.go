package univariate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	defaultMIDASLags   = 12
	defaultMIDASPeriod = 22
	maxMIDASLags       = 1000
	maxMIDASW          = 100

	// maxMIDASPersistence bounds each component's feedback. Nearer 1 the data cannot tell the level of τ from g's.
	maxMIDASPersistence = 0.999
)

// midas is the variance equation of [GARCHMIDAS].
type midas struct {
	regressor    string
	lags, period int

	m, theta, w        float64
	alpha, gamma, beta float64

	startSeries, startShortRun float64

	// constantLongRun holds theta at zero, which leaves GJR(1,1) in this model's parameters.
	constantLongRun bool

	column regress.Column // the regressor in the sample, set by BindRegressors
}

// own reports whether the low-frequency series is the model's own realized variance.
func (eq midas) own() bool { return eq.regressor == "" }

func (eq midas) String() string {
	switch {
	case eq.constantLongRun:
		return "GARCH-MIDAS without its long run"
	case eq.own():
		return fmt.Sprintf("GARCH-MIDAS on %d periods of %d returns", eq.lags, eq.period)
	}
	return fmt.Sprintf("GARCH-MIDAS on %d values of %s", eq.lags, text.Printable(eq.regressor))
}

func (eq midas) Check() error {
	if eq.lags < 2 || eq.lags > maxMIDASLags || eq.period < 0 {
		return fmt.Errorf("%w: Lags is %d and Period %d: Lags must be from 2 to %d, and Period not negative",
			crudevol.ErrParams, eq.lags, eq.period, maxMIDASLags)
	}
	if eq.own() {
		return nil
	}
	return regress.Terms{{Name: eq.regressor}}.CheckNames("Regressor")
}

// shortRun returns the equation of g, on the residuals e/√τ.
func (eq midas) shortRun(shape law.Shape) gjr {
	coefficients := lags{
		omega: 1 - eq.Persistence(shape),
		alpha: []float64{eq.alpha},
		gamma: []float64{eq.gamma},
		beta:  []float64{eq.beta},
	}
	return gjr{lags: coefficients, startVariance: eq.startShortRun}
}

func (eq midas) Persistence(shape law.Shape) float64 {
	return eq.alpha + negativeShare(shape)*eq.gamma + eq.beta
}

// tau returns τ at a weighted mean of the series.
func (eq midas) tau(mean float64) float64 {
	if eq.own() {
		return eq.m + eq.theta*mean
	}
	return math.Exp(eq.m + eq.theta*mean)
}

// unconditionalVariance takes a regressor to stay at its mean.
func (eq midas) unconditionalVariance(law.Shape) float64 {
	if eq.own() {
		return eq.m / (1 - eq.theta)
	}
	return eq.tau(eq.startSeries)
}

func (eq midas) fromLongRun() margin.Volatility {
	eq.startShortRun = 0
	if eq.own() {
		eq.startSeries = 0
	}
	return eq
}

// logMoment is that of the short-run component.
func (eq midas) logMoment(shape law.Shape) (float64, error) {
	return eq.shortRun(shape).logMoment(shape)
}

// setMIDASWeights stores the weights, newest first, and their derivatives in w. With b = 1 − k/(lags + 1),
//
//	weight[k] = b[k]^(w − 1)/Σ b^(w − 1),   byW[k] = weight[k]·(ln b[k] − Σ weight·ln b)
func setMIDASWeights(weights, byW []float64, w float64) {
	logB := byW
	for k := range weights {
		logB[k] = math.Log1p(-float64(k+1) / float64(len(weights)+1))
		weights[k] = math.Exp((w - 1) * logB[k])
	}
	vec.Affine(weights, 0, 1/vec.Sum(weights), weights)
	vec.Affine(byW, -vec.Dot(weights, logB), 1, logB)
	vec.Mul(byW, byW, weights)
}

// checkLongRun reports whether the long-run component's parameters are valid.
func (eq midas) checkLongRun() error {
	if eq.own() {
		return checkFields(
			positive("M", eq.m),
			between("Theta", eq.theta, 0, maxMIDASPersistence),
			notNegative("StartSeries", eq.startSeries),
		)
	}
	return checkFields(finite("M", eq.m), finite("Theta", eq.theta), finite("StartSeries", eq.startSeries))
}

// Recursion checks the parameters and returns the stepper.
func (eq midas) Recursion(shape law.Shape) (stepper.Covariance, error) {
	p := eq.Persistence(shape)
	err := checkFields(
		eq.Check(),
		eq.checkLongRun(),
		between("W", eq.w, 1, maxMIDASW),
		notNegative("Alpha", eq.alpha),
		require(eq.alpha+eq.gamma >= -conditionTolerance, "Alpha + Gamma", eq.alpha+eq.gamma, "at least 0"),
		notNegative("Beta", eq.beta),
		require(p <= maxMIDASPersistence+conditionTolerance, "the persistence", p, "at most 0.999"),
		notNegative("StartShortRun", eq.startShortRun),
	)
	if err != nil {
		return nil, err
	}

	if eq.own() {
		eq.startSeries = cmp.Or(eq.startSeries, eq.unconditionalVariance(shape))
	}
	s := midasStepper{midas: eq, weights: make([]float64, eq.lags), persistence: p}
	setMIDASWeights(s.weights, make([]float64, eq.lags), eq.w)
	return s, nil
}

// midasStepper is a [stepper.Regressed]. Its memory is the next h, the next τ, and these.
type midasStepper struct {
	midas
	weights     []float64
	persistence float64
}

const (
	nextShortRun  = nextLongRun + 1 + iota // g
	periodReturns                          // how many returns the current period has had
	periodSquares                          // the sum of their e², without a regressor
	seriesLags                             // where the series begins, newest first
)

func (s midasStepper) Start() []float64 {
	memory := append(make([]float64, seriesLags), slices.Repeat([]float64{s.startSeries}, s.lags)...)
	presample := cmp.Or(s.startShortRun, 1)
	memory[nextShortRun] = 1 - s.persistence + (s.alpha+s.gamma/2+s.beta)*presample
	s.beginPeriod(memory, s.startSeries)
	return memory
}

// beginPeriod takes in the next value of the series.
func (s midasStepper) beginPeriod(memory []float64, value float64) {
	vec.Push(memory[seriesLags:], value)
	memory[periodReturns] = 0
	memory[periodSquares] = 0
	memory[nextLongRun] = s.tau(vec.Dot(s.weights, memory[seriesLags:]))
	memory[nextVariance] = memory[nextLongRun] * memory[nextShortRun]
}

// Regressors returns the name of the regressor, if there is one.
func (s midasStepper) Regressors() []string {
	if s.own() {
		return nil
	}
	return []string{s.regressor}
}

// Condition begins a period if the regressor has a new value.
func (s midasStepper) Condition(memory []float64, x regress.Row) {
	if s.own() {
		return
	}
	value, _ := regress.Find(x, s.regressor)
	if s.endsPeriod(int(memory[periodReturns]), memory[seriesLags], value) {
		s.beginPeriod(memory, value)
	}
}

// endsPeriod reports whether a regressor's value begins a period, after so many returns at the last one.
// There have been none only before the sample.
func (eq midas) endsPeriod(returns int, last, value float64) bool {
	return returns == 0 || returns == eq.period || value != last
}

func (s midasStepper) Step(memory, e []float64) {
	fall := min(e[0], 0)
	news := (s.alpha*e[0]*e[0] + s.gamma*fall*fall) / memory[nextLongRun]
	s.advance(memory, news+s.beta*memory[nextShortRun], e[0]*e[0])
}

func (s midasStepper) Expect(memory []float64) {
	s.advance(memory, s.persistence*memory[nextShortRun], memory[nextVariance])
}

// advance takes in all of the next g but its constant, and e².
func (s midasStepper) advance(memory []float64, carried, square float64) {
	memory[nextShortRun] = 1 - s.persistence + carried
	memory[nextVariance] = memory[nextLongRun] * memory[nextShortRun]
	memory[periodReturns]++
	if !s.own() {
		return
	}
	memory[periodSquares] += square
	if memory[periodReturns] >= float64(s.period) {
		s.beginPeriod(memory, memory[periodSquares]/float64(s.period))
	}
}
