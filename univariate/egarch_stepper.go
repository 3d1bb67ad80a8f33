package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// egarch is the variance equation of EGARCH.
type egarch struct {
	lags
	startVariance float64 // zero for the exponential of the mean of ln h
}

func (eq egarch) String() string { return eq.title("EGARCH") }
func (eq egarch) Check() error   { return eq.checkPaired() }

func (eq egarch) With(x, e []float64) margin.Volatility {
	return egarch{lags: eq.at(x).clone(), startVariance: margin.MeanSquare(e)}
}

func (eq egarch) Persistence(law.Shape) float64 { return spectral.InverseRootModulus(eq.beta, 0, nil) }

func (eq egarch) fromLongRun() margin.Volatility { return egarch{lags: eq.lags} }

// meanLogH returns the unconditional mean of ln h.
func (eq egarch) meanLogH() float64 { return eq.omega / (1 - vec.Sum(eq.beta)) }

func (eq egarch) unconditionalVariance(shape law.Shape) float64 {
	return longRunForecast(eq.newStepper(shape, eq.meanLogH()), len(eq.alpha), eq.Persistence(shape))
}

func (eq egarch) logMoment(shape law.Shape) (float64, error) {
	return math.Log(eq.Persistence(shape)), nil
}

func (eq egarch) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := eq.checkPaired(); err != nil {
		return nil, err
	}
	if err := eq.checkFinite(eq.startVariance); err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startVariance != 0, "StartVariance"); err != nil {
		return nil, err
	}

	if eq.startVariance == 0 {
		return eq.newStepper(shape, eq.meanLogH()), nil
	}
	return eq.newStepper(shape, math.Log(eq.startVariance)), nil
}

// egarchStepper's memory is the next variance followed by an egarchMemory.
type egarchStepper struct {
	egarch
	shocks    *law.Shocks
	meanAbs   float64 // E|z|
	startLogH float64
}

func (eq egarch) newStepper(shape law.Shape, startLogH float64) egarchStepper {
	return egarchStepper{egarch: eq, shocks: law.NewShocks(shape), meanAbs: meanAbs(shape), startLogH: startLogH}
}

// egarchMemory is a view of the stepper's memory. Each history has the shape of the coefficients:
// the next ln h, then the past |z| − E|z|, z and ln h, newest first.
type egarchMemory struct {
	logH []float64 // the history of ln h itself

	// For forecasts: the histories of the impulse response of ln h to a unit |z| and to a unit z,
	// and ln E h − E ln h, which the shocks to come make positive by Jensen's inequality.
	sizeResponse []float64
	signResponse []float64
	jensenGap    *float64
}

func (s egarchStepper) view(memory []float64) egarchMemory {
	n := s.count()
	rest := memory[nextVariance+1:]
	return egarchMemory{
		logH:         rest[:n],
		sizeResponse: rest[n : 2*n],
		signResponse: rest[2*n : 3*n],
		jensenGap:    &rest[3*n],
	}
}

func (s egarchStepper) Start() []float64 {
	const scalars, histories = 2, 3
	memory := make([]float64, scalars+histories*s.count())
	m := s.view(memory)
	m.logH[0] = s.startLogH
	vec.Fill(s.at(m.logH).beta, s.startLogH)
	memory[nextVariance] = math.Exp(s.advance(m.logH, 0, 0))

	s.omega = 0 // in this copy only: an impulse response has no constant
	s.advance(m.sizeResponse, 1, 0)
	s.advance(m.signResponse, 0, 1)
	return memory
}

func (s egarchStepper) Step(memory, e []float64) {
	z := e[0] / math.Sqrt(memory[nextVariance])
	logH := s.advance(s.view(memory).logH, math.Abs(z)-s.meanAbs, z)
	memory[nextVariance] = math.Exp(logH)
}

// Cut makes a simulation count a large z as Expect does.
func (egarchStepper) Cut(memory, e []float64) { e[0] = law.CutResidual(e[0], memory[nextVariance]) }

func (s egarchStepper) Expect(memory []float64) {
	m := s.view(memory)
	*m.jensenGap += s.shocks.LogMeanExp(func(z float64) float64 {
		return m.sizeResponse[0]*(math.Abs(z)-s.meanAbs) + m.signResponse[0]*z
	})
	meanLogH := s.advance(m.logH, 0, 0)
	memory[nextVariance] = math.Exp(meanLogH + *m.jensenGap)

	s.omega = 0 // in this copy only: an impulse response has no constant
	s.advance(m.sizeResponse, 0, 0)
	s.advance(m.signResponse, 0, 0)
}

// advance takes size = |z| − E|z| and z into a history, and returns its next ln h.
func (s egarchStepper) advance(history []float64, size, z float64) float64 {
	past := s.at(history)
	vec.Push(past.alpha, size)
	vec.Push(past.gamma, z)
	vec.Push(past.beta, history[0])
	history[0] = s.apply(past)
	return history[0]
}
