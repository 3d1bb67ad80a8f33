package univariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	defaultFIGARCHLags = 1000
	maxFIGARCHLags     = 100_000

	// maxFIGARCHRoot bounds phi and beta, so that the weights have settled within 2,000 lags.
	maxFIGARCHRoot = 0.999

	// conditionTolerance is how far rounding may leave an estimate beyond a condition that binds.
	conditionTolerance = 1e-8
)

// The positions of FIGARCH's parameters, and their number.
const (
	figarchOmega = iota
	figarchPhi
	figarchD
	figarchBeta
	figarchParams
)

// figarch is the variance equation of [FIGARCH].
type figarch struct {
	omega, phi, d, beta float64
	lags                int
	startVariance       float64 // zero for the level that forecasts tend to
}

func (eq figarch) String() string {
	if eq.lags == defaultFIGARCHLags {
		return "FIGARCH(1,d,1)"
	}
	return fmt.Sprintf("FIGARCH(1,d,1) of %d lags", eq.lags)
}

func (eq figarch) Check() error {
	if eq.lags < 1 || eq.lags > maxFIGARCHLags {
		return fmt.Errorf("%w: Lags is %d: it must be from 1 to %d, or 0 for %d",
			crudevol.ErrParams, eq.lags, maxFIGARCHLags, defaultFIGARCHLags)
	}
	return nil
}

func (eq figarch) Values() []float64 {
	return []float64{figarchOmega: eq.omega, figarchPhi: eq.phi, figarchD: eq.d, figarchBeta: eq.beta}
}

// at returns the equation with the parameters at the front of x.
func (eq figarch) at(x []float64) figarch {
	return figarch{omega: x[figarchOmega], phi: x[figarchPhi], d: x[figarchD], beta: x[figarchBeta], lags: eq.lags}
}

func (eq figarch) With(x, e []float64) margin.Volatility {
	fitted := eq.at(x)
	fitted.startVariance = margin.MeanSquare(e)
	return fitted
}

func (eq figarch) Persistence(law.Shape) float64 {
	if eq.d == 0 {
		return eq.phi
	}
	return 1
}

// unconditionalVariance is asked for only where d is zero.
func (eq figarch) unconditionalVariance(law.Shape) float64 { return eq.level(eq.weights()) }

func (eq figarch) fromLongRun() margin.Volatility { return eq.at(eq.Values()) }

func (eq figarch) logMoment(law.Shape) (float64, error) { return 0, errNoLogMoment(eq) }

// constant returns the variance after a past of zeros.
func (eq figarch) constant() float64 { return eq.omega / (1 - eq.beta) }

// level returns the variance to which forecasts tend under the given weights, or +Inf.
func (eq figarch) level(lambda []float64) float64 { return eq.constant() / max(1-vec.Sum(lambda), 0) }

// weights returns λ[1] to λ[lags]. With δ for the weights of 1 − (1 − L)^d, and from λ[0] = δ[0] = −1,
//
//	δ[i] = δ[i-1]·(i − 1 − d)/i
//	λ[i] = beta·λ[i-1] + δ[i] − phi·δ[i-1]
func (eq figarch) weights() []float64 {
	weights := make([]float64, eq.lags)
	lambda, delta := -1.0, -1.0
	for i := range weights {
		next := delta * (float64(i) - eq.d) / float64(i+1)
		lambda = eq.beta*lambda + next - eq.phi*delta
		delta = next
		weights[i] = max(lambda, 0) // on the edge of the conditions it may be rounded below
	}
	return weights
}

// criticalWeight returns the one weight that is negative if any is, and stores its gradient in grad.
// The term δ[i] − phi·δ[i-1] is negative just while i < (1 + d)/(1 − phi), so λ[i]/beta^i is least
// at the last such lag (Conrad and Haag 2006).
func (eq figarch) criticalWeight(grad []float64) float64 {
	lag := max(int((1+eq.d)/(1-eq.phi)), 1)
	w := newFIGARCHWeights(lag)
	w.set(eq)
	grad[figarchPhi] = w.byPhi[lag]
	grad[figarchD] = w.byD[lag]
	grad[figarchBeta] = w.byBeta[lag]
	return w.lambda[lag]
}

// Layout keeps every weight from being negative.
func (eq figarch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := func(symbol string) string { return s.ParamName(symbol, firstLag, onlyAsset) }
	l := mle.Layout{
		Params: []mle.Param{
			figarchOmega: mle.Intercept(name("omega"), s.Variance[onlyAsset]),
			figarchPhi:   mle.Bounded(name("phi"), 0, maxFIGARCHRoot),
			figarchD:     mle.Bounded(name("d"), 0, 1),
			figarchBeta:  mle.Bounded(name("beta"), 0, maxFIGARCHRoot),
		},
		Constraints: []mle.Constraint{{
			Eval:    func(x, grad []float64) float64 { return eq.at(x).criticalWeight(grad) },
			Binding: s.Describe("a weight of the past shocks", onlyAsset) + " is on its bound of zero",
		}},
		Persistence: []mle.Persistence{{Eval: func(x []float64) float64 { return eq.at(x).Persistence(shape) }}},
	}
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return eq.at(x).unconditionalVariance(shape) })
	return mle.Join(l, shape.Layout(s, onlyAsset))
}

// Nested returns nil. At d = 0 the equation is GARCH(1,1), but it starts up otherwise.
func (figarch) Nested() []margin.Volatility { return nil }

// Starts covers the ridge along which phi and beta nearly cancel, as it may have a local maximum
// at either end, strong memory, and next to none, as in GARCH.
func (eq figarch) Starts(variance float64) [][][]float64 {
	start := func(phi, d, beta float64) []float64 {
		trial := figarch{phi: phi, d: d, beta: beta, lags: eq.lags}
		trial.omega = variance * (1 - beta) * (1 - vec.Sum(trial.weights()))
		return trial.Values()
	}
	return [][][]float64{
		{start(0.1, 0.1, 0.15), start(0.25, 0.25, 0.4), start(0.2, 0.45, 0.5)},
		{start(0.15, 0.65, 0.75), start(0.05, 0.9, 0.88)},
		{start(0.8, 0.1, 0.75), start(0.96, 0.05, 0.92), start(0.985, 0.12, 0.96)},
		{start(0.97, 0.002, 0.86), start(0.99, 0.002, 0.93)},
	}
}

// Recursion checks the parameters and returns the stepper.
func (eq figarch) Recursion(law.Shape) (stepper.Covariance, error) {
	err := checkFields(
		positive("Omega", eq.omega),
		between("Phi", eq.phi, 0, maxFIGARCHRoot),
		between("D", eq.d, 0, 1),
		between("Beta", eq.beta, 0, maxFIGARCHRoot),
		notNegative("StartVariance", eq.startVariance),
		eq.Check(),
	)
	if err != nil {
		return nil, err
	}
	weight := eq.criticalWeight(make([]float64, figarchParams))
	if weight < -conditionTolerance {
		return nil, fmt.Errorf("%w: Phi %v, D %v and Beta %v give a past shock the weight %.3g: none may be "+
			"negative; keep Beta ≤ Phi + D and Phi ≤ (1 − D)/2", crudevol.ErrParams, eq.phi, eq.d, eq.beta, weight)
	}

	s := figarchStepper{constant: eq.constant(), lambda: eq.weights(), startVariance: eq.startVariance}
	if err := stepper.CheckPersistence(min(vec.Sum(s.lambda), 1), eq.startVariance != 0, "StartVariance"); err != nil {
		return nil, err
	}
	if eq.startVariance == 0 {
		s.startVariance = eq.level(s.lambda)
	}
	return s, nil
}

// figarchStepper's memory is the next variance, and then the past e², newest first.
type figarchStepper struct {
	constant      float64
	lambda        []float64
	startVariance float64
}

func (s figarchStepper) Start() []float64 {
	memory := slices.Repeat([]float64{s.startVariance}, 1+len(s.lambda))
	s.advance(memory, s.startVariance)
	return memory
}

func (s figarchStepper) Step(memory, e []float64) { s.advance(memory, e[0]*e[0]) }

func (s figarchStepper) Expect(memory []float64) { s.advance(memory, memory[nextVariance]) }

// advance takes in e².
func (s figarchStepper) advance(memory []float64, square float64) {
	squares := memory[nextVariance+1:]
	copy(squares[1:], squares)
	squares[0] = square
	memory[nextVariance] = s.constant + vec.Dot(s.lambda, squares)
}
