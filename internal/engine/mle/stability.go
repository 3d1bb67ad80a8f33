package mle

import "github.com/crudevol/crudevol/internal/numeric/spectral"

// maxSmoothSize is the largest matrix whose stability conditions keep enough digits.
const maxSmoothSize = 4

// MatrixFunc is a function of a square matrix, which is stored row by row. It stores its gradient in
// grad unless that is nil.
type MatrixFunc func(m []float64, size int, grad []float64) float64

// OfMatrix returns f of the matrix that the parameters x make, and stores the gradient in them in grad
// unless that is nil.
type OfMatrix = func(f MatrixFunc, x, grad []float64) float64

// ModulusOfRank returns the modulus of the eigenvalue of the given rank, where 0 is the largest.
func ModulusOfRank(rank int) MatrixFunc {
	return func(m []float64, size int, grad []float64) float64 { return spectral.Modulus(m, size, rank, grad) }
}

// StabilityConstraints returns constraints that hold a matrix's eigenvalues within a radius. A likelihood
// that presses two of them against it makes them meet, and there the slope of a modulus is infinite and
// the optimizer stalls. So a small matrix is held by polynomials in its elements, which are smooth.
func StabilityConstraints(radius float64, binding string, size int, of OfMatrix) []Constraint {
	if size > maxSmoothSize {
		return EigenvalueConstraints(radius, binding, func(x []float64, rank int, grad []float64) float64 {
			return of(ModulusOfRank(rank), x, grad)
		})
	}
	constraints := make([]Constraint, spectral.StabilityConditions(size))
	for k := range constraints {
		condition := func(m []float64, size int, grad []float64) float64 {
			return spectral.Stability(m, size, radius, k, grad)
		}
		constraints[k] = Constraint{Binding: binding, Eval: func(x, grad []float64) float64 {
			return of(condition, x, grad)
		}}
	}
	return constraints
}
