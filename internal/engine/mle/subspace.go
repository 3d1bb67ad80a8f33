package mle

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// flatEigenvalue is the eigenvalue of the normalized Hessian below which a direction
	// counts as not identified. Differencing leaves errors of about 1e-10.
	flatEigenvalue = 1e-8

	// maxFlatShare is how much of an identified parameter may lie in flat directions.
	maxFlatShare = 1e-6

	// minNewShare is the share of a vector's squared length that must lie outside a
	// span for it to add a direction, and not just rounding error.
	minNewShare = 1e-12
)

// subspace is the set of directions in which an estimate is free to move, in
// coordinates that make an information matrix about the identity.
type subspace struct {
	free  []int
	scale []float64  // of each parameter
	basis *mat.Dense // orthonormal columns; nil if there are none
}

// newSubspace returns the directions in the free parameters that are orthogonal to the
// normals of the binding constraints.
func newSubspace(free []int, unit []float64, periods float64, normals [][]float64) subspace {
	s := subspace{free: free, scale: make([]float64, len(unit))}
	vec.Affine(s.scale, 0, 1/math.Sqrt(periods), unit)

	// Gram-Schmidt on the normals and then the axes: what the axes add is the basis.
	var spanned [][]float64
	for _, normal := range normals {
		scaled := make([]float64, len(free))
		for i, k := range free {
			scaled[i] = normal[k] * s.scale[k]
		}
		spanned = appendOrthonormal(spanned, scaled)
	}
	blocked := len(spanned)
	for i, axis := range vec.Rows(len(free), len(free)) {
		axis[i] = 1
		spanned = appendOrthonormal(spanned, axis)
	}

	columns := spanned[blocked:]
	if len(columns) > 0 {
		s.basis = mat.NewDense(len(free), len(columns), nil)
		for j, column := range columns {
			s.basis.SetCol(j, column)
		}
	}
	return s
}

// appendOrthonormal extends an orthonormal basis by the part of v outside its span, if
// there is any. It overwrites v.
func appendOrthonormal(basis [][]float64, v []float64) [][]float64 {
	whole := vec.Dot(v, v)
	for range 2 { // the second pass removes the rounding error of the first
		for _, b := range basis {
			vec.AddScaled(v, -vec.Dot(v, b), b)
		}
	}
	rest := vec.Dot(v, v)
	if rest > minNewShare*whole {
		vec.Affine(v, 0, 1/math.Sqrt(rest), v)
		return append(basis, v)
	}
	return basis
}

// invert returns the inverse of an information matrix on the subspace, less any
// directions in which it is flat or negative, and the parameters that move
// along those.
func (s subspace) invert(information [][]float64) (inverse [][]float64, unidentified []int) {
	inverse = vec.Rows(len(information), len(information))
	if s.basis == nil {
		return inverse, nil
	}
	values, directions, ok := s.eigen(information)
	if !ok {
		return inverse, s.free
	}

	for i, a := range s.free {
		var flatShare float64 // of parameter a
		for m, v := range directions.RawRowView(i) {
			if values[m] < flatEigenvalue {
				flatShare += v * v
				continue
			}
			for j, b := range s.free {
				inverse[a][b] += v * directions.At(j, m) / values[m] * s.scale[a] * s.scale[b]
			}
		}
		if flatShare > maxFlatShare {
			unidentified = append(unidentified, a)
		}
	}
	return inverse, unidentified
}

// eigen returns the eigenvalues of B′·A·B, where A is the scaled information matrix and B
// the basis, and its eigenvectors as columns with a row for each free parameter.
func (s subspace) eigen(information [][]float64) (values []float64, directions *mat.Dense, ok bool) {
	scaled := mat.NewDense(len(s.free), len(s.free), nil)
	for i, a := range s.free {
		for j, b := range s.free {
			scaled.Set(i, j, information[a][b]*s.scale[a]*s.scale[b])
		}
	}
	var half, reduced mat.Dense
	half.Mul(scaled, s.basis)
	reduced.Mul(s.basis.T(), &half)
	raw := reduced.RawMatrix()
	if !vec.Finite(raw.Data) {
		return nil, nil, false
	}

	var eigen mat.EigenSym
	ok = eigen.Factorize(mat.NewSymDense(raw.Rows, raw.Data), true)
	if !ok {
		return nil, nil, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	directions = new(mat.Dense)
	directions.Mul(s.basis, &vectors)
	return eigen.RawValues(), directions, true
}
