package univariate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxHARLag is a year of trading days.
const maxHARLag = 260

// har is the equation of [HAR]. It is a [margin.TwoStep], whose only parameter in the likelihood is scale.
type har struct {
	log           bool
	lags          []int
	omega         float64
	beta          []float64
	sigmaU, scale float64
	floor         float64
	startRealized float64 // zero for the x at the unconditional mean of v

	sample *harSample // set by Bind
}

func (eq har) String() string {
	name := "HAR"
	if eq.log {
		name = "Log HAR"
	}
	for i, lag := range eq.lags {
		separator := ","
		if i == 0 {
			separator = "("
		}
		name += fmt.Sprint(separator, lag)
	}
	return name + ")"
}

func (eq har) Check() error {
	last := 0
	for _, lag := range eq.lags {
		if lag <= last || lag > maxHARLag {
			return fmt.Errorf("%w: Lags is %v: they must ascend, from 1 to at most %d",
				crudevol.ErrParams, eq.lags, maxHARLag)
		}
		last = lag
	}
	return nil
}

// order returns the longest lag.
func (eq har) order() int { return eq.lags[len(eq.lags)-1] }

// weights returns the weight of each past v, newest first.
func (eq har) weights() []float64 {
	weights := make([]float64, eq.order())
	for i, lag := range eq.lags {
		vec.Affine(weights[:lag], eq.beta[i]/float64(lag), 1, weights)
	}
	return weights
}

// toV returns the v of a realized variance.
func (eq har) toV(x float64) float64 {
	if eq.log {
		return math.Log(x)
	}
	return x
}

// meanV returns the unconditional mean of v.
func (eq har) meanV() float64 { return eq.omega / (1 - vec.Sum(eq.beta)) }

func (eq har) Values() []float64 { return []float64{eq.scale} }

// With keeps the coefficients and presample values that Bind found.
func (eq har) With(x, _ []float64) margin.Volatility {
	eq.scale = x[0]
	return eq
}

func (eq har) Persistence(law.Shape) float64 {
	weights := eq.weights()
	if slices.Min(weights) >= 0 {
		return positiveRoot(weights)
	}
	return spectral.InverseRootModulus(weights, 0, nil)
}

// positiveRoot returns the ρ at which Σ weights[i]/ρ^(i+1) is 1, which is the largest inverse root
// if no weight is negative. The logarithm of that sum is convex in ln ρ, so Newton's steps converge.
func positiveRoot(weights []float64) float64 {
	const maxSteps, tolerance = 100, 1e-14
	if vec.Sum(weights) == 0 {
		return 0
	}
	root := 1.0
	for range maxSteps {
		var sum, slope float64
		power := 1.0
		for i, weight := range weights {
			power /= root
			if weight > 0 {
				sum += weight * power
				slope += float64(i+1) * weight * power
			}
		}
		step := math.Log(sum) * sum / slope
		root *= math.Exp(step)
		if math.Abs(step) < tolerance {
			break
		}
	}
	return root
}

func (eq har) unconditionalVariance(shape law.Shape) float64 {
	if !eq.log {
		return eq.scale * max(eq.meanV(), eq.floor)
	}
	return longRunForecast(eq.newStepper(eq.meanV()), eq.order(), eq.Persistence(shape))
}

func (eq har) fromLongRun() margin.Volatility {
	eq.startRealized = 0
	return eq
}

func (eq har) logMoment(shape law.Shape) (float64, error) {
	if !eq.log {
		return 0, errNoLogMoment(eq)
	}
	return math.Log(eq.Persistence(shape)), nil
}

// Recursion checks the parameters and returns the stepper.
func (eq har) Recursion(shape law.Shape) (stepper.Covariance, error) {
	err := checkFields(
		eq.Check(),
		finite("Omega", eq.omega),
		positive("SigmaU", eq.sigmaU),
		positive("Scale", eq.scale),
		notNegative("Floor", eq.floor),
		notNegative("StartRealized", eq.startRealized),
	)
	if err != nil {
		return nil, err
	}
	if len(eq.beta) != len(eq.lags) || !vec.Finite(eq.beta) {
		return nil, fmt.Errorf("%w: Beta is %v: it needs a finite number for each of the lags %v",
			crudevol.ErrParams, eq.beta, eq.lags)
	}
	if !eq.log && eq.floor == 0 && (eq.omega <= 0 || slices.Min(eq.weights()) < 0) {
		return nil, fmt.Errorf("%w: Omega is %v and Beta %v, under which the variance need not be positive; set Floor",
			crudevol.ErrParams, eq.omega, eq.beta)
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startRealized != 0, "StartRealized"); err != nil {
		return nil, err
	}

	if eq.startRealized == 0 {
		return eq.newStepper(eq.meanV()), nil
	}
	return eq.newStepper(eq.toV(eq.startRealized)), nil
}

// harStepper is a [stepper.Measured]. Its memory is the next variance followed by a harMemory.
type harStepper struct {
	har
	byLag  []float64 // the weights
	startV float64
}

func (eq har) newStepper(startV float64) harStepper {
	return harStepper{har: eq, byLag: eq.weights(), startV: startV}
}

// harMemory is a view of the stepper's memory.
type harMemory struct {
	past []float64 // the past v, newest first

	// For forecasts in logarithms: the impulse response of v to a unit surprise, newest first, and
	// the variance of the next v about its forecast.
	response []float64
	spread   *float64
}

func (s harStepper) view(memory []float64) harMemory {
	n := len(s.byLag)
	rest := memory[nextVariance+1:]
	return harMemory{past: rest[:n], response: rest[n : 2*n], spread: &rest[2*n]}
}

func (s harStepper) Start() []float64 {
	const scalars, histories = 2, 2
	memory := make([]float64, scalars+histories*len(s.byLag))
	m := s.view(memory)
	vec.Fill(m.past, s.startV)
	m.response[0] = 1
	*m.spread = s.sigmaU * s.sigmaU
	s.advance(memory, s.startV)
	return memory
}

// expectedV returns the expectation of the next v.
func (s harStepper) expectedV(memory []float64) float64 {
	v := s.omega + vec.Dot(s.byLag, s.view(memory).past)
	if s.log {
		return v
	}
	return max(v, s.floor)
}

// advance takes in v.
func (s harStepper) advance(memory []float64, v float64) {
	m := s.view(memory)
	vec.Push(m.past, v)
	expectedX := s.expectedV(memory)
	if s.log {
		expectedX = math.Exp(expectedX + *m.spread/2)
	}
	memory[nextVariance] = s.scale * expectedX
}

// meanLogX returns the mean of the next ln x.
func (s harStepper) meanLogX(memory []float64) float64 {
	return math.Log(memory[nextVariance]/s.scale) - s.sigmaU*s.sigmaU/2
}

// Step takes in a period without its realized variance, for which the expected v stands.
func (s harStepper) Step(memory, _ []float64) { s.advance(memory, s.expectedV(memory)) }

func (s harStepper) Observe(memory, e, x []float64) error {
	if _, err := s.LogMeasure(memory, e, x); err != nil {
		return err
	}
	s.advance(memory, s.toV(x[0]))
	return nil
}

func (s harStepper) LogMeasure(memory, e, x []float64) (float64, error) {
	if err := checkRealized(x); err != nil {
		return 0, err
	}
	if math.IsInf(e[0]*e[0], 0) {
		return 0, fmt.Errorf("%w: a residual of %g is too extreme to have a likelihood", crudevol.ErrData, e[0])
	}
	u := (math.Log(x[0]) - s.meanLogX(memory)) / s.sigmaU
	return -u*u/2 - math.Log(s.sigmaU*math.Sqrt(2*math.Pi)), nil
}

func (s harStepper) Draw(x, memory, _ []float64, rng *rand.Rand) {
	x[0] = math.Exp(s.meanLogX(memory) + s.sigmaU*rng.NormFloat64())
}

// Expect adds the next term of SigmaU²·Σ response² to the spread, which only logarithms need.
func (s harStepper) Expect(memory []float64) {
	m := s.view(memory)
	response := vec.Dot(s.byLag, m.response)
	vec.Push(m.response, response)
	*m.spread += s.sigmaU * s.sigmaU * response * response
	s.advance(memory, s.expectedV(memory))
}
