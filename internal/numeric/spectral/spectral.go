// Package spectral measures how close a linear recursion is to exploding, with
// the gradients that a stationarity constraint needs. Matrices are square and
// stored row by row; a gradient has the shape of its matrix and may be nil.
package spectral

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// minModulus is the modulus below which an eigenvalue counts as zero, where the
	// modulus has no gradient.
	minModulus = 1e-8

	// minOverlap is the product of its left and right eigenvectors below which an
	// eigenvalue counts as repeated, and has no gradient either.
	minOverlap = 1e-12
)

// Companion returns the companion matrix: the first-order form of an n-variate
// recursion with the given number of lags. The caller fills in the first n
// rows: element (i, (lag−1)·n + j) is the weight of series j in series i.
func Companion(n, lags int) (m []float64, size int) {
	size = n * lags
	m = make([]float64, size*size)
	for i := n; i < size; i++ {
		m[i*size+i-n] = 1
	}
	return m, size
}

// Modulus returns the modulus of an eigenvalue of m: the largest for rank 0,
// the next for rank 1, and so on, with a conjugate pair counted once. It
// returns 0 past the last, and +Inf if the eigenvalues cannot be computed.
func Modulus(m []float64, n, rank int, grad []float64) float64 {
	clear(grad)
	if !vec.Finite(m) {
		return math.Inf(1)
	}
	kind := mat.EigenNone
	if grad != nil {
		kind = mat.EigenBoth
	}
	var eigen mat.Eigen
	ok := eigen.Factorize(mat.NewDense(n, n, m), kind)
	if !ok {
		return math.Inf(1)
	}

	values := eigen.Values(nil)
	k, exists := findByRank(values, rank)
	if !exists {
		return 0
	}
	if grad != nil {
		modulusGradient(grad, &eigen, n, k, values[k])
	}
	return cmplx.Abs(values[k])
}

// findByRank returns the position of the eigenvalue that has the given rank by falling
// modulus, counting only the upper one of each conjugate pair.
func findByRank(values []complex128, rank int) (position int, exists bool) {
	var order []int
	for k, v := range values {
		if imag(v) >= 0 {
			order = append(order, k)
		}
	}
	if rank >= len(order) {
		return 0, false
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(cmplx.Abs(values[b]), cmplx.Abs(values[a]))
	})
	return order[rank], true
}

// modulusGradient stores the gradient of |λ|, for eigenvalue k, unless it has none. With
// left and right eigenvectors l and r,
//
//	dλ = lᴴ·dM·r / lᴴr,   d|λ| = Re(conj(λ)·dλ) / |λ|
func modulusGradient(grad []float64, eigen *mat.Eigen, n, k int, lambda complex128) {
	modulus := cmplx.Abs(lambda)
	if modulus < minModulus {
		return
	}

	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	var overlap complex128
	for i := range n {
		overlap += cmplx.Conj(left.At(i, k)) * right.At(i, k)
	}
	if cmplx.Abs(overlap) < minOverlap {
		return
	}

	scale := cmplx.Conj(lambda) / complex(modulus, 0) / overlap
	for i := range n {
		for j := range n {
			grad[i*n+j] = real(scale * cmplx.Conj(left.At(i, k)) * right.At(j, k))
		}
	}
}

// Scratch is room on the stack for two matrices of up to 10 × 10, padded for [vec.AddProduct], as a
// constraint is evaluated at every step of every climb.
type Scratch [2 * scratchRows * scratchStride]float64

const scratchRows, scratchStride = 10, 16

// Pair returns two n × n matrices of zeros, from an unused s if they fit there.
func (s *Scratch) Pair(n int) (first, second []float64) { return s.halves(n * n) }

func (s *Scratch) halves(length int) (first, second []float64) {
	both := s[:]
	if 2*length > len(s) {
		both = make([]float64, 2*length)
	}
	return both[:length], both[length:][:length]
}

// Perron returns the spectral radius of a matrix that has it as an eigenvalue,
// as one does that maps non-negative vectors, or positive semi-definite
// matrices, to their own kind. It squares m + I until only that eigenvalue's
// projector is left, which for small matrices is far quicker than Modulus.
func Perron(m []float64, n int, grad []float64) float64 {
	// With P for the projector, the radius is tr(mP) and its gradient P′.
	var stack Scratch
	stride := vec.PaddedLen(n)
	first, second := stack.halves(n * stride)
	p := dominantProjector(first, second, m, n, stride)
	var radius float64
	for i := range n {
		for j := range n {
			radius += m[i*n+j] * p[j*stride+i]
			if grad != nil {
				grad[i*n+j] = p[j*stride+i]
			}
		}
	}
	return radius
}

// dominantProjector returns, in p or square, the limit of the powers of m + I, each scaled to a trace of 1.
// Adding I makes the spectral radius larger than every other eigenvalue of the same modulus. The rows of
// p and square are padded with zeros to the stride.
func dominantProjector(p, square, m []float64, n, stride int) []float64 {
	const (
		maxSquarings = 64
		tolerance    = 1e-13 // of the relative change in a squaring
	)
	for i := range n {
		copy(p[i*stride:], m[i*n:][:n])
		p[i*stride+i]++
	}

	var lastTrace float64
	for range maxSquarings {
		clear(square)
		vec.AddProduct(square, stride,
			&vec.Strided{Rows: n, Columns: n, Stride: stride, Data: p},
			&vec.Strided{Rows: n, Columns: stride, Stride: stride, Data: p})
		var trace float64
		for i := range n {
			trace += square[i*stride+i]
		}
		vec.Affine(square, 0, 1/trace, square)
		p, square = square, p

		mayHaveSettled := !(math.Abs(trace-lastTrace) > math.Sqrt(tolerance)*trace)
		if mayHaveSettled && !(relativeChange(square, p) > tolerance) {
			break
		}
		lastTrace = trace
	}
	return p
}

func relativeChange(before, after []float64) float64 {
	var change, size float64
	for k, v := range after {
		change += math.Abs(v - before[k])
		size += math.Abs(v)
	}
	return change / size
}

// InverseRootModulus returns Modulus for the recursion of one series with the given weights on
// its lags: that of an inverse root of its lag polynomial. grad has an element for each weight.
func InverseRootModulus(weights []float64, rank int, grad []float64) float64 {
	n := len(weights)
	if n == 0 {
		return 0
	}
	m, _ := Companion(1, n)
	copy(m, weights)
	if grad == nil {
		return Modulus(m, n, rank, nil)
	}
	matrixGrad := make([]float64, len(m))
	modulus := Modulus(m, n, rank, matrixGrad)
	copy(grad, matrixGrad[:n])
	return modulus
}
