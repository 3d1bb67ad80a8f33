package jump

import (
	"cmp"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

// arjiStepper is ARJI's recursion, one observation at a time.
type arjiStepper struct {
	omega, alpha, beta  float64
	theta, delta        float64
	lambda0, rho, gamma float64
	startVariance       float64
}

// The places in an arjiStepper's memory, which describes the next period.
const (
	memoryVariance = iota // of the diffusion and the jumps together
	memoryH
	memoryLambda
	arjiMemory
)

// maxValidIntensity is the highest mean intensity of a valid model. It leaves the sums over
// the counts room for a large return.
const maxValidIntensity = 100

func (m *ARJI) equation() arjiStepper {
	return arjiStepper{
		omega: m.Omega, alpha: m.Alpha, beta: m.Beta,
		theta: m.Theta, delta: m.Delta,
		lambda0: m.Lambda0, rho: m.Rho, gamma: m.Gamma,
		startVariance: m.StartVariance,
	}
}

// withoutJumps returns a GARCH model with the same mean, and its handle.
func (m *ARJI) withoutJumps() (*univariate.GARCH, margin.Handle) {
	g := &univariate.GARCH{Mean: m.Mean}
	return g, margin.Open(univariate.PartsOf(g))
}

func (m *ARJI) stepper() stepper.Model {
	out := stepper.Model{Name: "jump: ARJI", Err: errNil}
	if m == nil {
		return out
	}
	a := m.equation()
	_, plain := m.withoutJumps()
	out.Err = cmp.Or(plain.Err, a.validate(m.ConstantIntensity), plain.Mean.RefusePremium(), plain.Mean.Validate())
	if out.Err == nil {
		out.Recursion = stepper.NewShaped(plain.Mean, a, a.law)
	}
	return out
}

// values returns the parameters in the kernel's order.
func (a arjiStepper) values() []float64 {
	return []float64{a.omega, a.alpha, a.beta, a.theta, a.delta, a.lambda0, a.rho, a.gamma}
}

func (a arjiStepper) validate(constant bool) error {
	switch {
	case a == arjiStepper{}:
		return errNotFitted
	case !vec.Finite(append(a.values(), a.startVariance)):
		return invalid("one of them is not finite")
	case a.omega <= 0 || min(a.alpha, a.beta, a.delta, a.lambda0, a.startVariance) < 0:
		return invalid("Omega must be positive, and Alpha, Beta, Delta, Lambda0 and StartVariance not negative")
	case a.gamma < 0 || a.gamma > a.rho || a.rho >= 1:
		return invalid("the intensity needs 1 > Rho ≥ Gamma ≥ 0")
	case constant && a.rho != 0:
		return invalid("ConstantIntensity needs Rho and Gamma to be zero")
	case a.lambda0 > maxValidIntensity*(1-a.rho):
		return invalid("the mean intensity, Lambda0/(1 − Rho), must be at most 100")
	}
	return stepper.CheckPersistence(a.alpha+a.beta, a.startVariance != 0, "StartVariance")
}

// jumpVariance returns what the jumps add to the variance at an intensity.
func (a arjiStepper) jumpVariance(lambda float64) float64 {
	return lambda * (a.theta*a.theta + a.delta*a.delta)
}

// longRunVariance returns the variance, jumps included, that forecasts tend to.
func (a arjiStepper) longRunVariance() float64 {
	ofJumps := a.jumpVariance(a.lambda0 / (1 - a.rho))
	return (a.omega+a.alpha*ofJumps)/(1-a.alpha-a.beta) + ofJumps
}

// Start returns the memory before the first observation.
func (a arjiStepper) Start() []float64 {
	lambda := a.lambda0 / (1 - a.rho)
	h := a.omega + (a.alpha+a.beta)*a.startVariance
	if a.startVariance == 0 {
		h = (a.omega + a.alpha*a.jumpVariance(lambda)) / (1 - a.alpha - a.beta)
	}
	memory := make([]float64, arjiMemory)
	a.store(memory, h, lambda)
	return memory
}

func (a arjiStepper) store(memory []float64, h, lambda float64) {
	memory[memoryVariance] = h + a.jumpVariance(lambda)
	memory[memoryH] = h
	memory[memoryLambda] = lambda
}

// Step takes in a residual. A density that cannot be summed gives NaN, which the state reports.
func (a arjiStepper) Step(memory, e []float64) {
	l := arjiLaw{h: memory[memoryH], lambda: memory[memoryLambda], theta: a.theta, delta: a.delta}
	intensityResidual := l.posterior(e[0]).expected - l.lambda
	a.advance(memory, e[0]*e[0], intensityResidual)
}

// Expect advances a period without its residual: e² is expected to be the variance.
func (a arjiStepper) Expect(memory []float64) { a.advance(memory, memory[memoryVariance], 0) }

// advance takes in e² and the intensity residual, E[n | returns up to t] − λ.
func (a arjiStepper) advance(memory []float64, square, intensityResidual float64) {
	h := a.omega + a.alpha*square + a.beta*memory[memoryH]
	lambda := a.lambda0 + a.rho*memory[memoryLambda] + a.gamma*intensityResidual
	a.store(memory, h, max(lambda, 0))
}

// law returns a period's distribution. It counts the uncertainty of an ARMA mean as diffusion.
func (a arjiStepper) law(old crudevol.Law, mean, total, memory []float64) crudevol.Law {
	l, ok := old.(*arjiLaw)
	if !ok {
		l = new(arjiLaw)
	}
	meanUncertainty := total[0] - memory[memoryVariance]
	*l = arjiLaw{
		mu:     mean[0],
		h:      memory[memoryH] + meanUncertainty,
		lambda: memory[memoryLambda],
		theta:  a.theta,
		delta:  a.delta,
	}
	return l
}
