package univariate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// realized is the variance and measurement equations of RealizedGARCH.
type realized struct {
	omega                       float64
	gamma, beta                 []float64
	xi, phi, tau1, tau2, sigmaU float64
	startVariance               float64 // zero for the exponential of the mean of ln h

	sample *realizedSample // set by Bind
}

func (eq realized) String() string {
	return fmt.Sprintf("Realized GARCH(%d,%d)", len(eq.gamma), len(eq.beta))
}

func (eq realized) Check() error {
	if len(eq.gamma) == 0 {
		return fmt.Errorf("%w: Gamma is empty, so nothing would move the variance; give it a length",
			crudevol.ErrParams)
	}
	return nil
}

// feedback returns the weight of each lag of ln h once ln x is substituted for.
func (eq realized) feedback() []float64 {
	weights := make([]float64, max(len(eq.gamma), len(eq.beta)))
	for i := range weights {
		weights[i] = element(eq.beta, i) + eq.phi*element(eq.gamma, i)
	}
	return weights
}

func (eq realized) Persistence(law.Shape) float64 {
	return spectral.InverseRootModulus(eq.feedback(), 0, nil)
}

// meanLogH returns the unconditional mean of ln h.
func (eq realized) meanLogH() float64 {
	return (eq.omega + eq.xi*vec.Sum(eq.gamma)) / (1 - vec.Sum(eq.feedback()))
}

func (eq realized) fromLongRun() margin.Volatility {
	eq.startVariance = 0
	return eq
}

func (eq realized) unconditionalVariance(shape law.Shape) float64 {
	return longRunForecast(eq.newStepper(shape, eq.meanLogH()), len(eq.gamma), eq.Persistence(shape))
}

func (eq realized) logMoment(shape law.Shape) (float64, error) {
	return math.Log(eq.Persistence(shape)), nil
}

func (eq realized) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := eq.Check(); err != nil {
		return nil, err
	}
	switch {
	case !vec.Finite(eq.Values()):
		return nil, fmt.Errorf("%w: they are %v: each must be finite", crudevol.ErrParams, eq.Values())
	case eq.sigmaU <= 0:
		return nil, fmt.Errorf("%w: SigmaU is %v: it must be positive", crudevol.ErrParams, eq.sigmaU)
	case !(eq.startVariance >= 0):
		return nil, fmt.Errorf("%w: StartVariance is %v: it must not be negative",
			crudevol.ErrParams, eq.startVariance)
	case !(spectral.InverseRootModulus(eq.beta, 0, nil) < 1):
		return nil, fmt.Errorf("%w: Beta is %v, under which ln h does not forget its start",
			crudevol.ErrParams, eq.beta)
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startVariance != 0, "StartVariance"); err != nil {
		return nil, err
	}

	if eq.startVariance == 0 {
		return eq.newStepper(shape, eq.meanLogH()), nil
	}
	return eq.newStepper(shape, math.Log(eq.startVariance)), nil
}

// realizedStepper is a [stepper.Measured]. Its memory is the next variance followed by a realizedMemory.
type realizedStepper struct {
	realized
	shocks    *law.Shocks
	startLogH float64
}

func (eq realized) newStepper(shape law.Shape, startLogH float64) realizedStepper {
	return realizedStepper{realized: eq, shocks: law.NewShocks(shape), startLogH: startLogH}
}

// realizedMemory is a view of the stepper's memory. Each history is the next ln h, then the
// past ln x and the past ln h, newest first.
type realizedMemory struct {
	logH []float64 // the history of ln h itself

	// For forecasts: the history of the impulse response of ln h to a unit surprise in ln x,
	// and ln E h − E ln h, which the surprises to come make positive by Jensen's inequality.
	response  []float64
	jensenGap *float64
}

func (s realizedStepper) historyLen() int { return 1 + len(s.gamma) + len(s.beta) }

func (s realizedStepper) view(memory []float64) realizedMemory {
	n := s.historyLen()
	rest := memory[nextVariance+1:]
	return realizedMemory{logH: rest[:n], response: rest[n : 2*n], jensenGap: &rest[2*n]}
}

func (s realizedStepper) Start() []float64 {
	const scalars, histories = 2, 2
	memory := make([]float64, scalars+histories*s.historyLen())
	m := s.view(memory)
	vec.Fill(m.logH, s.startLogH)
	pastLogX := m.logH[1:][:len(s.gamma)]
	vec.Fill(pastLogX, s.xi+s.phi*s.startLogH)
	s.advance(m.response, 0, 1)
	memory[nextVariance] = math.Exp(s.startLogH)
	return memory
}

// advance takes ln x into a history, and returns its next ln h.
func (s realizedStepper) advance(history []float64, constant, logX float64) float64 {
	pastLogX := history[1:][:len(s.gamma)]
	pastLogH := history[1+len(s.gamma):]
	vec.Push(pastLogX, logX)
	vec.Push(pastLogH, history[0])
	history[0] = constant + vec.Dot(s.gamma, pastLogX) + vec.Dot(s.beta, pastLogH)
	return history[0]
}

// leverage returns the effect of z on ln x.
func (s realizedStepper) leverage(z float64) float64 { return s.tau1*z + s.tau2*(z*z-1) }

// meanLogX returns the mean of ln x given the residual.
func (s realizedStepper) meanLogX(memory []float64, e float64) float64 {
	logH := s.view(memory).logH[0]
	z := e / math.Sqrt(memory[nextVariance])
	return s.xi + s.phi*logH + s.leverage(z)
}

// Step takes in a residual without its realized variance, for which the mean of ln x stands.
func (s realizedStepper) Step(memory, e []float64) {
	logH := s.advance(s.view(memory).logH, s.omega, s.meanLogX(memory, e[0]))
	memory[nextVariance] = math.Exp(logH)
}

func (s realizedStepper) Observe(memory, e, x []float64) error {
	if _, err := s.LogMeasure(memory, e, x); err != nil {
		return err
	}
	logH := s.advance(s.view(memory).logH, s.omega, math.Log(x[0]))
	memory[nextVariance] = math.Exp(logH)
	return nil
}

func (s realizedStepper) LogMeasure(memory, e, x []float64) (float64, error) {
	if err := checkRealized(x); err != nil {
		return 0, err
	}
	u := (math.Log(x[0]) - s.meanLogX(memory, e[0])) / s.sigmaU
	if !(u*u <= math.MaxFloat64) {
		return 0, fmt.Errorf("%w: a residual of %g is too extreme to have a likelihood", crudevol.ErrData, e[0])
	}
	return -u*u/2 - math.Log(s.sigmaU*math.Sqrt(2*math.Pi)), nil
}

func (s realizedStepper) Draw(x, memory, e []float64, rng *rand.Rand) {
	x[0] = math.Exp(s.meanLogX(memory, e[0]) + s.sigmaU*rng.NormFloat64())
}

// Cut makes a simulation count a large z as Expect does.
func (realizedStepper) Cut(memory, e []float64) { e[0] = law.CutResidual(e[0], memory[nextVariance]) }

func (s realizedStepper) Expect(memory []float64) {
	m := s.view(memory)
	response := m.response[0]
	fromU := response * response * s.sigmaU * s.sigmaU / 2
	fromZ := s.shocks.LogMeanExp(func(z float64) float64 { return response * s.leverage(z) })
	*m.jensenGap += fromU + fromZ

	meanLogH := s.advance(m.logH, s.omega, s.xi+s.phi*m.logH[0])
	memory[nextVariance] = math.Exp(meanLogH + *m.jensenGap)
	s.advance(m.response, 0, s.phi*response)
}

var errNoRealized = fmt.Errorf(
	"%w: there are no realized variances; set Realized, which package dataset can compute or attach",
	crudevol.ErrData)

// checkRealized reports whether x holds a realized variance that has a logarithm.
func checkRealized(x []float64) error {
	switch {
	case len(x) == 0:
		return errNoRealized
	case !hasLogarithm(x[0]):
		return fmt.Errorf("%w: the realized variance is %v: it must be positive and finite; drop that period",
			crudevol.ErrData, x[0])
	}
	return nil
}

// hasLogarithm reports whether a realized variance has a logarithm.
func hasLogarithm(x float64) bool {
	const smallest = 1e-300 // clear of the subnormal numbers
	return x >= smallest && x <= math.MaxFloat64
}
