package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Radial is the part of a normal or Student t log density that depends on the squared
// distance q = e′H⁻¹e; the rest is −ln|H|/2. For d assets it is
//
//	normal:     −(d·ln 2π + q)/2,                     W = 1
//	Student t:  c(ν) − (ν + d)/2·ln(1 + q/(ν − 2)),   W = (ν + d)/(ν − 2 + q)
//
// Its derivatives are
//
//	gq = −W/2,   gν = c′(ν) − ln(1 + q/(ν − 2))/2 + W·q/(2(ν − 2))
//
// Each method takes the distribution's parameters, or their derivatives, at the end of the model's.
type Radial struct {
	Q []float64 // set by the caller before Value
	W []float64 // set by Value

	space   *vec.Space
	dim     int
	student bool

	// These are of the last value of a Student t density.
	nu        float64
	c, cSlope float64 // c(ν) and c′(ν)
	sumLogs   float64 // Σ ln(1 + q/(ν − 2))
	sumWQ     float64 // Σ W·q
}

// scoreChunk is how many periods a score takes at a time, so that its scratch fits on the stack.
const scoreChunk = 256

// NewRadial returns the stage for dim assets.
func NewRadial(family law.Family, dim int, space *vec.Space) *Radial {
	return &Radial{Q: space.Row(), space: space, dim: dim, student: family == law.StudentT}
}

// constants notes ν and c(ν), and returns the numerator and the constant of the denominator of W.
func (r *Radial) constants(x []float64) vec.Density {
	if !r.student {
		return vec.Density{}
	}
	if nu := x[len(x)-1]; nu != r.nu {
		r.nu = nu
		r.c, r.cSlope = special.StudentConstant(nu, r.dim)
	}
	return vec.Density{Numerator: r.nu + float64(r.dim), Offset: r.nu - 2}
}

// Value returns the sum over the periods.
func (r *Radial) Value(x []float64) float64 {
	if r.W == nil {
		r.W = r.space.Row()
		vec.Fill(r.W, 1)
	}
	w := r.constants(x)
	if r.student {
		vec.Affine(r.W, w.Offset/w.Numerator, 1/w.Numerator, r.Q)
		vec.Inv(r.W, r.W)
	}
	return r.sum(vec.Dot(r.W, r.Q))
}

// sum is Value for a caller that has applied the weights itself, and found Σ W·Q.
func (r *Radial) sum(sumWQ float64) float64 {
	n, dim := float64(len(r.Q)), float64(r.dim)
	if !r.student {
		return -(n*dim*math.Log(2*math.Pi) + sumWQ) / 2
	}
	r.sumLogs = vec.SumLog1p(1/(r.nu-2), r.Q)
	r.sumWQ = sumWQ
	return n*r.c - (r.nu+dim)/2*r.sumLogs
}

// Gradient stores the derivatives in the distribution's parameters.
func (r *Radial) Gradient(grad []float64) {
	if r.student {
		grad[len(grad)-1] = float64(len(r.Q))*r.cSlope - r.sumLogs/2 + r.sumWQ/(2*(r.nu-2))
	}
}

// Score stores each period's derivative in parameter k of a model with the
// given number, as far as the distribution itself depends on it.
func (r *Radial) Score(dst []float64, k, params int) {
	if !r.student || k != params-1 {
		clear(dst)
		return
	}
	var buffer [scoreChunk]float64
	for from := 0; from < len(dst); from += scoreChunk {
		chunk := dst[from:min(from+scoreChunk, len(dst))]
		share := buffer[:len(chunk)] // q/(ν − 2 + q)
		vec.Affine(chunk, 0, 1/(r.nu-2), r.Q[from:])
		vec.Affine(share, 1, 1, chunk)
		vec.Div(share, chunk, share)
		vec.Log1p(chunk, chunk)
		vec.Affine(chunk, r.cSlope, -0.5, chunk)
		vec.AddScaled(chunk, (r.nu+float64(r.dim))/(2*(r.nu-2)), share)
	}
}
