package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/special"
	"github.com/crudevol/crudevol/internal/vec"
)

// Radial is the part of a normal or Student t log density that depends on the
// squared distance q = e′H⁻¹e; the rest is −ln|H|/2.
type Radial struct {
	Q []float64 // set by the caller before Value
	W []float64 // set by Value: the derivative in Q[t] is −W[t]/2

	dim             int
	student         bool
	nu, slope, logs float64
}

// NewRadial returns the stage for dim assets and n periods.
func NewRadial(family law.Family, dim, n int) *Radial {
	r := &Radial{Q: make([]float64, n), W: make([]float64, n), dim: dim, student: family == law.StudentT}
	vec.Fill(r.W, 1)
	return r
}

// Params returns the number of the law's parameters. Each method takes them, or
// their derivatives, at the end of the model's.
func (r *Radial) Params() int {
	if r.student {
		return 1
	}
	return 0
}

// Value returns the sum over the periods.
func (r *Radial) Value(x []float64) float64 {
	n, dim := float64(len(r.Q)), float64(r.dim)
	if !r.student {
		return -(n*dim*math.Log(2*math.Pi) + vec.Sum(r.Q)) / 2
	}
	nu := x[len(x)-1]
	constant, slope := special.StudentConstant(nu, r.dim)
	r.nu, r.slope, r.logs = nu, slope, vec.SumLog1p(1/(nu-2), r.Q)
	w := r.W[:len(r.Q)]
	for t, q := range r.Q {
		w[t] = (nu + dim) / (nu - 2 + q)
	}
	return n*constant - (nu+dim)/2*r.logs
}

// Gradient stores the derivatives in the law's parameters.
func (r *Radial) Gradient(grad []float64) {
	if r.student {
		grad[len(grad)-1] = float64(len(r.Q))*r.slope - r.logs/2 + vec.Dot(r.W, r.Q)/(2*(r.nu-2))
	}
}

// Score stores each period's derivative in parameter k of a model with the
// given number, as far as the law itself depends on it.
func (r *Radial) Score(dst []float64, k, params int) {
	if !r.student || k != params-1 {
		clear(dst)
		return
	}
	scale := 1 / (r.nu - 2)
	for t, q := range r.Q {
		dst[t] = r.slope + (r.W[t]*q*scale-math.Log1p(q*scale))/2
	}
}
