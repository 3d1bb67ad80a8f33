package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Radial is the part of a normal or Student t log density that depends on the
// squared distance q = e′H⁻¹e; the rest is −ln|H|/2.
type Radial struct {
	Q []float64 // set by the caller before Value
	W []float64 // set by Value: the derivative in Q[t] is −W[t]/2

	space                     *vec.Space
	dim                       int
	student                   bool
	nu, slope, logs, weighted float64
}

// NewRadial returns the stage for dim assets.
func NewRadial(family law.Family, dim int, space *vec.Space) *Radial {
	return &Radial{Q: space.Row(), space: space, dim: dim, student: family == law.StudentT}
}

// density returns the law's. Each method takes the law's parameters, or their
// derivatives, at the end of the model's.
func (r *Radial) density(x []float64) vec.Density {
	if !r.student {
		return vec.Density{}
	}
	r.nu = x[len(x)-1]
	return vec.Density{Top: r.nu + float64(r.dim), Base: r.nu - 2}
}

// Value returns the sum over the periods.
func (r *Radial) Value(x []float64) float64 {
	if r.W == nil {
		r.W = r.space.Row()
		vec.Fill(r.W, 1)
	}
	if w := r.density(x); r.student {
		vec.Affine(r.W, w.Base/w.Top, 1/w.Top, r.Q)
		vec.Inv(r.W, r.W)
	}
	return r.sum(vec.Dot(r.W, r.Q))
}

// sum is Value for a caller that has applied the weights itself, and found Σ W·Q.
func (r *Radial) sum(weighted float64) float64 {
	n, dim := float64(len(r.Q)), float64(r.dim)
	if !r.student {
		return -(n*dim*math.Log(2*math.Pi) + weighted) / 2
	}
	constant, slope := special.StudentConstant(r.nu, r.dim)
	r.slope, r.logs, r.weighted = slope, vec.SumLog1p(1/(r.nu-2), r.Q), weighted
	return n*constant - (r.nu+dim)/2*r.logs
}

// Gradient stores the derivatives in the law's parameters.
func (r *Radial) Gradient(grad []float64) {
	if r.student {
		grad[len(grad)-1] = float64(len(r.Q))*r.slope - r.logs/2 + r.weighted/(2*(r.nu-2))
	}
}

// Score stores each period's derivative in parameter k of a model with the
// given number, as far as the law itself depends on it.
func (r *Radial) Score(dst []float64, k, params int) {
	if !r.student || k != params-1 {
		clear(dst)
		return
	}
	var shares [256]float64
	for from := 0; from < len(dst); from += len(shares) {
		part := dst[from:min(from+len(shares), len(dst))]
		share := shares[:len(part)] // q/(ν − 2 + q)
		vec.Affine(part, 0, 1/(r.nu-2), r.Q[from:])
		vec.Affine(share, 1, 1, part)
		vec.Div(share, part, share)
		vec.Log1p(part, part)
		vec.Affine(part, r.slope, -0.5, part)
		vec.AddScaled(part, (r.nu+float64(r.dim))/(2*(r.nu-2)), share)
	}
}
