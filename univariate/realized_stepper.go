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
	omega                      float64
	gamma, beta                []float64
	xi, phi, tau1, tau2, sigma float64
	start                      float64

	sample *measures // set by Bind
}

func (g realized) String() string {
	return fmt.Sprintf("Realized GARCH(%d,%d)", len(g.gamma), len(g.beta))
}

func (g realized) Check() error {
	if len(g.gamma) == 0 {
		return fmt.Errorf("%w: Gamma is empty, so nothing would move the variance; give it a length", crudevol.ErrParams)
	}
	return nil
}

// feedback returns the weight of each lag of ln h once ln x is substituted for.
func (g realized) feedback() []float64 {
	weights := make([]float64, max(len(g.gamma), len(g.beta)))
	for i := range weights {
		weights[i] = element(g.beta, i) + g.phi*element(g.gamma, i)
	}
	return weights
}

func (g realized) Persistence(law.Shape) float64 { return spectral.Root(g.feedback(), 0, nil) }

// meanLog returns the unconditional mean of ln h.
func (g realized) meanLog() float64 {
	return (g.omega + g.xi*vec.Sum(g.gamma)) / (1 - vec.Sum(g.feedback()))
}

func (g realized) steady() margin.Volatility {
	g.start = 0
	return g
}

func (g realized) unconditional(shape law.Shape) float64 {
	s := realizedStepper{g, law.NewShocks(shape), g.meanLog()}
	return settle(s, len(g.gamma), g.Persistence(shape))
}

func (g realized) Recursion(shape law.Shape) (stepper.Covariance, error) {
	switch err := g.Check(); {
	case err != nil:
		return nil, err
	case !vec.Finite(g.Values()):
		return nil, fmt.Errorf("%w: they are %v: each must be finite", crudevol.ErrParams, g.Values())
	case g.sigma <= 0:
		return nil, fmt.Errorf("%w: SigmaU is %v: it must be positive", crudevol.ErrParams, g.sigma)
	case !(g.start >= 0):
		return nil, fmt.Errorf("%w: StartVariance is %v: it must not be negative", crudevol.ErrParams, g.start)
	case !(spectral.Root(g.beta, 0, nil) < 1):
		return nil, fmt.Errorf("%w: Beta is %v, under which ln h does not forget its start", crudevol.ErrParams, g.beta)
	}
	if err := stepper.CheckPersistence(g.Persistence(shape), g.start != 0, "StartVariance"); err != nil {
		return nil, err
	}
	s := realizedStepper{g, law.NewShocks(shape), math.Log(g.start)}
	if g.start == 0 {
		s.logStart = g.meanLog()
	}
	return s, nil
}

// realizedStepper's memory is the next variance and two histories, each a value of
// ln h followed by the past ln x and ln h, newest first. The second serves
// forecasts: it follows the response to one surprise in ln x. Last comes how far
// the surprises to come raise ln E h above E ln h.
type realizedStepper struct {
	realized
	shocks   *law.Shocks
	logStart float64
}

func (g realizedStepper) parts(memory []float64) (logs, response []float64, lift *float64) {
	n := 1 + len(g.gamma) + len(g.beta)
	return memory[1:][:n], memory[1+n:][:n], &memory[1+2*n]
}

func (g realizedStepper) Start() []float64 {
	memory := make([]float64, 4+2*(len(g.gamma)+len(g.beta)))
	logs, response, _ := g.parts(memory)
	vec.Fill(logs, g.logStart)
	vec.Fill(logs[1:][:len(g.gamma)], g.xi+g.phi*g.logStart)
	g.advance(response, 0, 1)
	memory[0] = math.Exp(g.logStart)
	return memory
}

// advance takes in ln x, and returns the next ln h.
func (g realizedStepper) advance(history []float64, constant, logX float64) float64 {
	measures, logs := history[1:][:len(g.gamma)], history[1+len(g.gamma):]
	vec.Push(measures, logX)
	vec.Push(logs, history[0])
	history[0] = constant + vec.Dot(g.gamma, measures) + vec.Dot(g.beta, logs)
	return history[0]
}

func (g realizedStepper) leverage(z float64) float64 { return g.tau1*z + g.tau2*(z*z-1) }

// expected returns the mean of ln x given the residual.
func (g realizedStepper) expected(memory []float64, e float64) float64 {
	logs, _, _ := g.parts(memory)
	return g.xi + g.phi*logs[0] + g.leverage(e/math.Sqrt(memory[0]))
}

func (g realizedStepper) Step(memory, e []float64) {
	logs, _, _ := g.parts(memory)
	memory[0] = math.Exp(g.advance(logs, g.omega, g.expected(memory, e[0])))
}

func (g realizedStepper) Observe(memory, e, x []float64) error {
	if _, err := g.LogMeasure(memory, e, x); err != nil {
		return err
	}
	logs, _, _ := g.parts(memory)
	memory[0] = math.Exp(g.advance(logs, g.omega, math.Log(x[0])))
	return nil
}

func (g realizedStepper) LogMeasure(memory, e, x []float64) (float64, error) {
	switch {
	case len(x) == 0:
		return 0, errNoRealized
	case !usable(x[0]):
		return 0, fmt.Errorf("%w: the realized variance is %v: it must be positive and finite; drop that period", crudevol.ErrData, x[0])
	}
	u := (math.Log(x[0]) - g.expected(memory, e[0])) / g.sigma
	if !(u*u <= math.MaxFloat64) {
		return 0, fmt.Errorf("%w: a residual of %g is too extreme to have a likelihood", crudevol.ErrData, e[0])
	}
	return -u*u/2 - math.Log(g.sigma*math.Sqrt(2*math.Pi)), nil
}

func (g realizedStepper) Draw(x, memory, e []float64, rng *rand.Rand) {
	x[0] = math.Exp(g.expected(memory, e[0]) + g.sigma*rng.NormFloat64())
}

func (g realizedStepper) Expect(memory []float64) {
	logs, response, lift := g.parts(memory)
	c := response[0]
	*lift += c*c*g.sigma*g.sigma/2 + g.shocks.LogMeanExp(func(z float64) float64 { return c * g.leverage(z) })
	memory[0] = math.Exp(g.advance(logs, g.omega, g.xi+g.phi*logs[0]) + *lift)
	g.advance(response, 0, g.phi*c)
}

var errNoRealized = fmt.Errorf("%w: there are no realized variances; set Realized, which package dataset can compute or attach", crudevol.ErrData)

// usable reports whether a realized variance has a logarithm.
func usable(x float64) bool { return x >= 1e-300 && x <= math.MaxFloat64 }
