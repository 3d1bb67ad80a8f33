package kernel

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// density is the log density of one asset's residuals given their variances.
// Its parameters are the last of the model's.
type density interface {
	// value returns the sum, and stores each period's partial derivatives in
	// ge and gh.
	value(x, e, h, ge, gh []float64) float64

	// standardLogs stores each period's term of the last value, without its −ln h/2.
	standardLogs(dst []float64)

	// Gradient and Score are as for a Radial.
	Gradient(grad []float64)
	Score(dst []float64, k, params int)
}

// univariate is the Likelihood of one asset: a recursion for h, and then a density ℓ(e, h).
// Its adjoint hands ∂ℓ/∂h to the recursion's, which adds to ge = ∂ℓ/∂e.
type univariate struct {
	variances Variances
	density   density
	params    int
	ge, gh    [][]float64
}

// NewUnivariate returns the likelihood of the residuals of one asset. The
// recursion is given all the parameters, with the distribution's last.
func NewUnivariate(variances Variances, family law.Family, space *vec.Space) Likelihood {
	return &univariate{
		variances: variances,
		density:   newDensity(family, space),
		ge:        space.Rows(1),
		gh:        space.Rows(1),
	}
}

func newDensity(family law.Family, space *vec.Space) density {
	switch family {
	case law.SkewT:
		return &skewT{student: NewRadial(law.StudentT, 1, space)}
	case law.GED:
		return &ged{gNu: space.Row(), power: space.Row()}
	default:
		return symmetric{Radial: NewRadial(family, 1, space)}
	}
}

func (u *univariate) Value(x []float64, e [][]float64) float64 {
	u.params = len(x)
	h := u.variances.Run(x, e)[0]
	logLik := u.density.value(x, e[0], h, u.ge[0], u.gh[0])
	return logLik + measure(u.variances)
}

func (u *univariate) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	u.density.Gradient(grad)
	copyRows(ge, u.ge)
	u.variances.Adjoint(u.gh, grad, ge)
}

func (u *univariate) Score(dst []float64, k int, de [][]float64) {
	u.density.Score(dst, k, u.params)
	AddChainRule(dst, u.ge, de)
	AddChainRule(dst, u.gh, u.variances.Tangent(k, de))
	addMeasureScore(dst, u.variances)
}

// vectorDensity is a density that package vec has loops for.
type vectorDensity interface {
	// constants returns what the loops need to know of the distribution.
	constants(x []float64) vec.Density

	// distances returns where the loops store each period's squared distance q.
	distances() []float64

	// total returns the log-likelihood, but for its term −Σ ln h/2, from the loops' sums.
	total(sums vec.DensitySums) float64

	Gradient(grad []float64)
}

// vectorValue is the method value of a vectorDensity.
func vectorValue(d vectorDensity, x, e, h, ge, gh []float64) float64 {
	constants := d.constants(x)
	sums := constants.Univariate(d.distances(), ge, gh, e, h)
	return d.total(sums) - vec.SumLog(h)/2
}

// symmetric is the normal or Student t density.
type symmetric struct{ *Radial }

func (s symmetric) total(sums vec.DensitySums) float64 { return s.sum(sums.Weighted) }
func (s symmetric) distances() []float64               { return s.Q }

func (s symmetric) value(x, e, h, ge, gh []float64) float64 {
	return vectorValue(s, x, e, h, ge, gh)
}
