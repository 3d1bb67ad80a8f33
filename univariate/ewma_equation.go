package univariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// This file and ewma.go are the smallest complete model, and the pattern for another.
// docs/architecture.md has the steps.
var (
	_ Model              = (*EWMA)(nil)
	_ equation           = ewma{}
	_ multiplicative     = ewma{}
	_ stepper.Covariance = ewmaStepper{}
	_ kernel.Variances   = (*ewmaKernel)(nil)
)

// ewma is the variance equation of [EWMA]:
//
//	h[t] = decay·h[t-1] + (1 − decay)·e[t-1]²
type ewma struct {
	decay         float64
	startVariance float64 // h[0], which is not a parameter
}

// String names the equation.
func (ewma) String() string { return "EWMA" }

// Check accepts every EWMA, as it has no orders to get wrong.
func (ewma) Check() error { return nil }

// Values returns the one parameter.
func (eq ewma) Values() []float64 { return []float64{eq.decay} }

// With returns the equation at the parameters x, started from the residuals e as the kernel is.
func (ewma) With(x, e []float64) margin.Volatility {
	return ewma{decay: x[0], startVariance: margin.MeanSquare(e)}
}

// Persistence is 1, as the weights of h and e² add up to that.
func (ewma) Persistence(law.Shape) float64 { return 1 }

// Layout returns the decay, bounded within 0 and 1, followed by the distribution's parameters.
func (ewma) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := s.ParamName("decay", firstLag, onlyAsset)
	return mle.Join(mle.Decay(name), shape.Layout(s, onlyAsset))
}

// Nested returns nil, as no simpler equation is a special case of EWMA.
func (ewma) Nested() []margin.Volatility { return nil }

// Starts returns decays to try. They have no units, so the variance is of no use.
func (ewma) Starts(float64) [][][]float64 { return mle.DecayStarts() }

// unconditionalVariance is infinite, as shocks never die out.
func (ewma) unconditionalVariance(law.Shape) float64 { return math.Inf(1) }

// fromLongRun returns the equation as it is, as it has no long-run level.
func (eq ewma) fromLongRun() margin.Volatility { return eq }

func (eq ewma) logMoment(shape law.Shape) (float64, error) { return meanLogGrowth(eq, shape) }

// orders returns those of GARCH(1,1).
func (ewma) orders() (p, o, q int) { return 1, 0, 1 }

// growth returns h[t]/h[t-1] after the standardized residual z.
func (eq ewma) growth(_ int, z float64) float64 { return eq.decay + (1-eq.decay)*z*z }

// Recursion checks the parameters and returns the stepper. The conditions are negated so that
// NaN fails them too.
func (eq ewma) Recursion(law.Shape) (stepper.Covariance, error) {
	if !(eq.decay > 0 && eq.decay < 1) {
		return nil, fmt.Errorf("%w: Decay is %v: it must lie between 0 and 1", crudevol.ErrParams, eq.decay)
	}
	if !(eq.startVariance > 0) {
		return nil, fmt.Errorf(
			"%w: StartVariance is %v: it must be positive, as there is no unconditional variance to start from",
			crudevol.ErrParams, eq.startVariance)
	}
	return ewmaStepper{ewma: eq}, nil
}

// ewmaStepper advances the variance one observation at a time. All that changes is in the memory,
// which the caller owns, copies and saves. It begins with the next variance, and here needs no more.
type ewmaStepper struct{ ewma }

// Start returns the memory before the first residual.
func (s ewmaStepper) Start() []float64 { return []float64{s.startVariance} }

// Step takes in the residual e[0].
func (s ewmaStepper) Step(memory, e []float64) {
	h := memory[nextVariance]
	memory[nextVariance] = s.decay*h + (1-s.decay)*e[0]*e[0]
}

// Expect advances a forecast by a period: it is Step with e² at its expectation h, which
// leaves the variance as it is.
func (ewmaStepper) Expect([]float64) {}

// NewKernel returns the kernel stage, with all the memory that it will need.
func (ewma) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	const assets = 1
	oneLag := []recur.Term{{Lag: 1}}
	return &ewmaKernel{
		garch:   kernel.NewThreshold(assets, space, oneLag, nil, oneLag),
		dhAlpha: space.Row(),
	}
}

// The positions of the parameters of GARCH(1,1), and their number.
const (
	garchOmega = iota
	garchAlpha
	garchBeta
	garchParams
)

// ewmaKernel is the kernel of GARCH(1,1), with its derivatives taken on by the chain rule.
// As in every kernel, gv is the log-likelihood's derivative in v, and dv is the derivative of v
// in one direction.
type ewmaKernel struct {
	garch     kernel.Variances
	garchX    [garchParams]float64
	garchGrad [garchParams]float64
	dhAlpha   []float64 // ∂h/∂alpha
}

// Run returns the variances at the decay x[0], which are those of GARCH(1,1) at
//
//	omega = 0,  alpha = 1 − decay,  beta = decay
func (k *ewmaKernel) Run(x []float64, e [][]float64) [][]float64 {
	decay := x[0]
	k.garchX = [garchParams]float64{garchOmega: 0, garchAlpha: 1 - decay, garchBeta: decay}
	return k.garch.Run(k.garchX[:], e)
}

// Adjoint carries the derivatives in the variances back to the residuals and to the decay,
// which gives the optimizer its gradient:
//
//	gDecay += gBeta − gAlpha
func (k *ewmaKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	clear(k.garchGrad[:])
	k.garch.Adjoint(gh, k.garchGrad[:], ge)
	grad[0] += k.garchGrad[garchBeta] - k.garchGrad[garchAlpha]
}

// Tangent returns each period's derivative in one parameter or along de, which gives the scores
// for the standard errors. That in the decay is
//
//	dh = ∂h/∂beta − ∂h/∂alpha
func (k *ewmaKernel) Tangent(param int, de [][]float64) [][]float64 {
	if param != 0 {
		// The variances depend on no other parameter, so only the residuals can move them.
		return k.garch.Tangent(kernel.NoParam, de)
	}

	// The second call overwrites the result of the first.
	copy(k.dhAlpha, k.garch.Tangent(garchAlpha, nil)[0])
	dh := k.garch.Tangent(garchBeta, de)
	for t, dhAlpha := range k.dhAlpha {
		dh[0][t] -= dhAlpha
	}
	return dh
}
