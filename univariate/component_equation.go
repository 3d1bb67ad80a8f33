package univariate

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
)

// The positions of the component model's parameters, and their number.
const (
	componentOmega = iota
	componentRho
	componentPhi
	componentAlpha
	componentBeta
	componentParams
)

// component is the variance equation of [ComponentGARCH].
type component struct {
	omega, rho, phi, alpha, beta float64
	startVariance                float64 // zero for the unconditional variance

	// longRunOnly holds alpha at zero, which leaves GARCH(1,1) in this model's parameters.
	longRunOnly bool
}

func (eq component) String() string {
	if eq.longRunOnly {
		return "Component GARCH without its short run"
	}
	return "Component GARCH"
}

func (component) Check() error { return nil }

func (eq component) Values() []float64 {
	return []float64{
		componentOmega: eq.omega,
		componentRho:   eq.rho,
		componentPhi:   eq.phi,
		componentAlpha: eq.alpha,
		componentBeta:  eq.beta,
	}
}

// at returns the equation with the parameters at the front of x.
func (eq component) at(x []float64) component {
	return component{
		omega:       x[componentOmega],
		rho:         x[componentRho],
		phi:         x[componentPhi],
		alpha:       x[componentAlpha],
		beta:        x[componentBeta],
		longRunOnly: eq.longRunOnly,
	}
}

func (eq component) With(x, e []float64) margin.Volatility {
	fitted := eq.at(x)
	fitted.startVariance = margin.MeanSquare(e)
	return fitted
}

func (eq component) Persistence(law.Shape) float64 { return eq.rho }

func (eq component) unconditionalVariance(law.Shape) float64 { return eq.omega / (1 - eq.rho) }

func (eq component) fromLongRun() margin.Volatility { return eq.at(eq.Values()) }

func (eq component) logMoment(law.Shape) (float64, error) { return 0, errNoLogMoment(eq) }

// Layout imposes the conditions of Engle and Lee.
func (eq component) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := func(symbol string) string { return s.ParamName(symbol, firstLag, onlyAsset) }
	l := mle.Layout{Params: []mle.Param{
		componentOmega: mle.Intercept(name("omega"), s.Variance[onlyAsset]),
		componentRho:   mle.Bounded(name("rho"), 0, 1),
		componentPhi:   mle.Bounded(name("phi"), 0, 1),
		componentAlpha: mle.Bounded(name("alpha"), 0, 1),
		componentBeta:  mle.Bounded(name("beta"), 0, 1),
	}}
	if eq.longRunOnly {
		l.Params[componentAlpha].Upper = 0
	}

	betaOverPhi := []float64{componentPhi: -1, componentBeta: 1}
	rhoOverShortRun := []float64{componentRho: 1, componentAlpha: -1, componentBeta: -1}
	l.Constraints = []mle.Constraint{
		mle.Linear(0, betaOverPhi, name("beta")+" is on its bound of "+name("phi")),
		mle.Linear(0, rhoOverShortRun, name("alpha")+" + "+name("beta")+" is on its bound of "+name("rho")),
	}
	l.CapPersistence(s.Describe("the variance", onlyAsset), func(x, grad []float64) float64 {
		grad[componentRho] = 1
		return x[componentRho]
	})
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return eq.at(x).unconditionalVariance(shape) })
	return mle.Join(l, shape.Layout(s, onlyAsset))
}

// Nested returns GARCH(1,1).
func (eq component) Nested() []margin.Volatility {
	if eq.longRunOnly {
		return nil
	}
	return []margin.Volatility{component{longRunOnly: true}}
}

// Starts pairs a slow long run with short runs of several speeds.
func (eq component) Starts(variance float64) [][][]float64 {
	start := func(rho, phi, alpha, beta float64) []float64 {
		return component{omega: variance * (1 - rho), rho: rho, phi: phi, alpha: alpha, beta: beta}.Values()
	}
	if eq.longRunOnly {
		garch := lags{alpha: []float64{0}, beta: []float64{0}}
		return garch.starts(func(_ lags, sums lagSums) []float64 {
			return start(sums.alpha+sums.beta, sums.alpha, 0, sums.alpha+sums.beta/2)
		})
	}
	return [][][]float64{
		{start(0.98, 0.05, 0.05, 0.1), start(0.9, 0.05, 0.1, 0.2)},
		{start(0.99, 0.03, 0.08, 0.6), start(0.99, 0.06, 0.1, 0.7)},
		{start(0.998, 0.01, 0.06, 0.88), start(0.998, 0.03, 0.1, 0.84)},
		{start(0.9998, 0.001, 0.08, 0.9), start(0.9998, 0.001, 0.04, 0.945)}, // the long run is nearly a trend
	}
}

// Recursion checks the parameters and returns the stepper.
func (eq component) Recursion(shape law.Shape) (stepper.Covariance, error) {
	shortRun := eq.alpha + eq.beta
	err := checkFields(
		positive("Omega", eq.omega),
		between("Rho", eq.rho, 0, 1),
		notNegative("Phi", eq.phi),
		notNegative("Alpha", eq.alpha),
		require(eq.beta >= eq.phi-conditionTolerance, "Beta", eq.beta, "at least Phi"),
		require(shortRun <= eq.rho+conditionTolerance, "Alpha + Beta", shortRun, "at most Rho"),
		notNegative("StartVariance", eq.startVariance),
		stepper.CheckPersistence(eq.rho, eq.startVariance != 0, "StartVariance"),
	)
	if err != nil {
		return nil, err
	}
	if eq.startVariance == 0 {
		eq.startVariance = eq.unconditionalVariance(shape)
	}
	return componentStepper{component: eq}, nil
}

// nextLongRun is the position of the long-run component in the memory of a model that has one.
const nextLongRun = nextVariance + 1

// componentStepper's memory is the next h and the next q.
type componentStepper struct{ component }

func (s componentStepper) Start() []float64 {
	memory := []float64{nextVariance: s.startVariance, nextLongRun: s.startVariance}
	s.advance(memory, s.startVariance)
	return memory
}

func (s componentStepper) Step(memory, e []float64) { s.advance(memory, e[0]*e[0]) }

func (s componentStepper) Expect(memory []float64) { s.advance(memory, memory[nextVariance]) }

// advance takes in e².
func (s componentStepper) advance(memory []float64, square float64) {
	h, q := memory[nextVariance], memory[nextLongRun]
	memory[nextLongRun] = s.omega + s.rho*q + s.phi*(square-h)
	memory[nextVariance] = memory[nextLongRun] + s.alpha*(square-q) + s.beta*(h-q)
}

// Rearranged gives a peak without a short run one of several speeds. Where alpha is zero beta has no
// effect, so a climb that ends there cannot see that another beta would do better.
func (eq component) Rearranged(x []float64, _ bool) (starts [][]float64) {
	const noShortRun, alphaShare = 1e-6, 0.5 // the share is of the room that beta leaves
	peak := eq.at(x)
	if eq.longRunOnly || peak.alpha > noShortRun {
		return nil
	}
	for _, share := range []float64{0, 0.5, 0.9} {
		start := peak
		start.beta = peak.phi + share*(peak.rho-peak.phi)
		start.alpha = alphaShare * (peak.rho - start.beta)
		starts = append(starts, start.Values())
	}
	return starts
}
