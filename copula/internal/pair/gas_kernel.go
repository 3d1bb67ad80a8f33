package pair

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The positions of a GAS copula's parameters. Only the t has ν.
const (
	OmegaIndex = iota
	AlphaIndex
	BetaIndex
	nuIndex
	maxGASParams
)

// gasKernel is the likelihood of a GAS copula. With l the log density of a period and s its scaled
// score, each a function of κ, ν and the period's normal scores y,
//
//	L      = Σ l[t]
//	κ[t+1] = ω + β·κ[t] + α·s[t]
//
// Value stores the partial derivatives of l and s in each period, by the steps of gas_period.go.
// Gradient and Score then need only the recursion, which is the same for every family.
type gasKernel struct {
	kind               Kind
	firstKappa         float64
	omega, alpha, beta float64

	periods      []gasPeriod
	hasYPartials bool // whether the periods' derivatives in y are complete

	uniforms *logUniformCache // nil unless the family is Archimedean

	// The rest serves the normal and the t.
	variates *variates   // nil for the normal
	x        [][]float64 // the variates, which for the normal are y
	eta      float64     // 1/ν, which for the normal is zero
	det      []float64   // each period's 1 − ρ²
	q        []float64   // each period's squared Mahalanobis distance

	logTerm, dampedX []float64 // scratch of addStudentMargin
}

// gasPeriod is what the derivatives of the likelihood need to know of one period.
type gasPeriod struct {
	kappa  float64
	s      float64
	dl, ds partials
}

// partials holds the partial derivatives of l or s.
type partials struct {
	kappa, nu float64
	y         [numSeries]float64
}

// NewGASKernel returns the likelihood of n periods of normal scores under a GAS copula. The caller
// reflects the normal scores.
func NewGASKernel(kind Kind, n int, firstKappa float64) kernel.Likelihood {
	return newGASKernel(kind, n, firstKappa)
}

// NewGASSensitivity returns, as a function of a GAS copula's parameters, the logarithm of the factor
// by which its filter magnifies an error in the first κ over the normal scores y. With
// d = β + α·∂s/∂κ in each period, that is
//
//	Σ ½·ln((d² + ε²)/(1 + ε²))
//
// Each term is ln|d| without its pole at zero, and the sum is negative only if Σ ln|d| is lower
// still. The function is not safe for concurrent use.
func NewGASSensitivity(kind Kind, firstKappa float64, y [][]float64) func(params []float64) float64 {
	const epsilon = 0.3

	k := newGASKernel(kind, len(y[0]), firstKappa)
	squares := make([]float64, len(k.periods))
	return func(params []float64) float64 {
		k.Value(params, y)
		for t := range k.periods {
			d := k.beta + k.alpha*k.periods[t].ds.kappa
			squares[t] = (d*d + epsilon*epsilon) / (1 + epsilon*epsilon)
		}
		return vec.SumLog(squares) / 2
	}
}

func newGASKernel(kind Kind, n int, firstKappa float64) *gasKernel {
	k := &gasKernel{kind: kind, firstKappa: firstKappa, periods: make([]gasPeriod, n)}
	if !kind.Elliptical() {
		k.uniforms = newLogUniformCache(n)
		return k
	}

	k.det = make([]float64, n)
	k.q = make([]float64, n)
	if kind == StudentT {
		k.variates = newVariates(numSeries, n)
		k.logTerm = make([]float64, n)
		k.dampedX = make([]float64, n)
	}
	return k
}

func (k *gasKernel) Value(params []float64, y [][]float64) float64 {
	k.omega = params[OmegaIndex]
	k.alpha = params[AlphaIndex]
	k.beta = params[BetaIndex]
	k.hasYPartials = k.kind == Normal

	switch k.kind {
	case Normal:
		k.x = y
		k.runElliptical()
		return k.normalLogLik()
	case StudentT:
		nu := params[nuIndex]
		k.variates.run(y, nu)
		k.x = k.variates.x
		k.eta = 1 / nu
		k.runElliptical()
		return k.studentLogLik(nu)
	default:
		k.uniforms.set(y)
		return k.runArchimedean()
	}
}

// runElliptical runs the recursion of the normal or the t.
func (k *gasKernel) runElliptical() {
	kappa := k.firstKappa
	for t := range k.periods {
		p := &k.periods[t]
		p.kappa = kappa
		k.ellipticalStep(p, t)
		kappa = k.omega + k.beta*kappa + k.alpha*p.s
	}
}

// runArchimedean runs the recursion of Clayton's or Gumbel's copula, and returns the log-likelihood.
func (k *gasKernel) runArchimedean() float64 {
	var logLik float64
	kappa := k.firstKappa
	for t := range k.periods {
		p := &k.periods[t]
		p.kappa = kappa
		logLik += k.archimedeanStep(p, t)
		kappa = k.omega + k.beta*kappa + k.alpha*p.s
	}
	return logLik
}

// Gradient runs the adjoint recursion backwards. With λ[t] the total derivative of L in κ[t],
//
//	λ[t]     = ∂l/∂κ + (β + α·∂s/∂κ)·λ[t+1]
//	∂L/∂ω    = Σ λ[t+1]
//	∂L/∂α    = Σ λ[t+1]·s[t]
//	∂L/∂β    = Σ λ[t+1]·κ[t]
//	∂L/∂ν    = Σ (∂l/∂ν + α·λ[t+1]·∂s/∂ν)
//	∂L/∂y[t] = ∂l/∂y + α·λ[t+1]·∂s/∂y
func (k *gasKernel) Gradient(grad []float64, gy [][]float64) {
	if gy != nil {
		k.completeYPartials()
	}

	var g [maxGASParams]float64
	var lambda float64 // λ[t+1]
	for t := len(k.periods) - 1; t >= 0; t-- {
		p := &k.periods[t]
		gs := k.alpha * lambda // the adjoint of s[t]

		g[OmegaIndex] += lambda
		g[AlphaIndex] += lambda * p.s
		g[BetaIndex] += lambda * p.kappa
		g[nuIndex] = g[nuIndex] + p.dl.nu + gs*p.ds.nu
		for i, series := range gy {
			series[t] = p.dl.y[i] + gs*p.ds.y[i]
		}
		lambda = p.dl.kappa + (k.beta+k.alpha*p.ds.kappa)*lambda
	}
	copy(grad, g[:])
}

// Score runs the tangent recursion forwards:
//
//	dl[t]   = ∂l/∂κ·dκ[t] + ∂l/∂ν·dν + ∂l/∂y·dy[t]
//	dκ[t+1] = dω + dα·s[t] + dβ·κ[t] + α·(∂s/∂ν·dν + ∂s/∂y·dy[t]) + (β + α·∂s/∂κ)·dκ[t]
func (k *gasKernel) Score(dst []float64, param int, dy [][]float64) {
	if dy != nil {
		k.completeYPartials()
	}
	var d [maxGASParams]float64
	if param != kernel.NoParam {
		d[param] = 1
	}

	var dKappa float64
	for t := range k.periods {
		p := &k.periods[t]
		dl := p.dl.kappa*dKappa + p.dl.nu*d[nuIndex]
		ds := p.ds.nu * d[nuIndex] // at a fixed κ
		for i, series := range dy {
			if series != nil {
				dl += p.dl.y[i] * series[t]
				ds += p.ds.y[i] * series[t]
			}
		}
		dst[t] = dl

		direct := d[OmegaIndex] + d[AlphaIndex]*p.s + d[BetaIndex]*p.kappa + k.alpha*ds
		dKappa = direct + (k.beta+k.alpha*p.ds.kappa)*dKappa
	}
}
