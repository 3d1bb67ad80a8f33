package kernel

import (
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/vec"
)

// density is the log density of one asset's residuals given their variances.
// Its parameters are the last of the model's.
type density interface {
	// value returns the sum, and stores each period's partial derivatives in
	// ge and gh.
	value(x, e, h, ge, gh []float64) float64

	// Gradient and Score are as for a Radial.
	Gradient(grad []float64)
	Score(dst []float64, k, params int)
}

// univariate is the Likelihood of one asset.
type univariate struct {
	variances Variances
	density   density
	params    int
	ge, gh    [][]float64
}

// NewUnivariate returns the likelihood of n residuals of one asset. The
// recursion is given all the parameters, with the law's last.
func NewUnivariate(variances Variances, family law.Family, n int) Likelihood {
	u := &univariate{variances: variances, ge: vec.Rows(1, n), gh: vec.Rows(1, n)}
	switch family {
	case law.SkewT:
		u.density = newSkewed(n)
	case law.GED:
		u.density = newGED(n)
	default:
		u.density = symmetric{NewRadial(family, 1, n)}
	}
	return u
}

func (u *univariate) Value(x []float64, e [][]float64) float64 {
	u.params = len(x)
	return u.density.value(x, e[0], u.variances.Run(x, e)[0], u.ge[0], u.gh[0]) + measure(u.variances)
}

func (u *univariate) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	u.density.Gradient(grad)
	if ge != nil {
		copy(ge[0], u.ge[0])
	}
	u.variances.Adjoint(u.gh, grad, ge)
}

func (u *univariate) Score(dst []float64, k int, de [][]float64) {
	u.density.Score(dst, k, u.params)
	Chain(dst, u.ge, de)
	Chain(dst, u.gh, u.variances.Tangent(k, de))
	addMeasureScore(dst, u.variances)
}

// symmetric is the normal or Student t density.
type symmetric struct{ *Radial }

func (s symmetric) value(x, e, h, ge, gh []float64) float64 {
	q, w := s.Q[:len(e)], s.W[:len(e)]
	h, ge, gh = h[:len(e)], ge[:len(e)], gh[:len(e)]
	for t, v := range e {
		gh[t] = 1 / h[t]
		q[t] = v * v * gh[t]
	}
	sum := s.Value(x) - vec.SumLog(h)/2
	for t, v := range e {
		inverse := gh[t]
		ge[t] = -w[t] * v * inverse
		gh[t] = (w[t]*q[t] - 1) * inverse * 0.5
	}
	return sum
}
