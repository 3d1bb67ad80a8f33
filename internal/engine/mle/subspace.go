package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/sym"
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
	scale []float64 // of each parameter

	// basis holds orthonormal directions, each with an element for every free parameter. It is nil if
	// no constraint binds, and the directions are the axes.
	basis [][]float64
}

// newSubspace returns the directions in the free parameters that are orthogonal to the
// normals of the binding constraints.
func newSubspace(free []int, unit []float64, periods float64, normals [][]float64) subspace {
	s := subspace{free: free, scale: make([]float64, len(unit))}
	vec.Affine(s.scale, 0, 1/math.Sqrt(periods), unit)

	if len(normals) == 0 {
		return s
	}

	// Gram-Schmidt on the normals and then the axes: what the axes add is the basis.
	spanned := make([][]float64, 0, len(free))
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

	s.basis = spanned[blocked:]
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
	scaled := vec.Rows(len(s.free), len(s.free))
	for i, a := range s.free {
		for j, b := range s.free {
			scaled[i][j] = information[a][b] * s.scale[a] * s.scale[b]
		}
	}
	scaledInverse, flat, ok := s.invertOnBasis(scaled)
	if !ok {
		return inverse, s.free
	}

	for i, row := range scaledInverse {
		a := s.free[i]
		for j, b := range s.free {
			inverse[a][b] = row[j] * s.scale[a] * s.scale[b]
		}
		var flatShare float64 // of parameter a
		for _, direction := range flat {
			flatShare += direction[i] * direction[i]
		}
		if flatShare > maxFlatShare {
			unidentified = append(unidentified, a)
		}
	}
	return inverse, unidentified
}

// invertOnBasis returns B′·(B·A·B′)⁻¹·B, for the basis B, as invertUnlessFlat does for A itself.
func (s subspace) invertOnBasis(a [][]float64) (inverse, flat [][]float64, ok bool) {
	switch {
	case s.basis == nil:
		return invertUnlessFlat(a)
	case len(s.basis) == 0:
		return nil, nil, true
	}
	columns := transposed(s.basis)
	inverse, flat, ok = invertUnlessFlat(product(product(s.basis, a), columns))
	if !ok {
		return nil, nil, false
	}
	return product(columns, product(inverse, s.basis)), product(flat, s.basis), true
}

// product returns that of two matrices, of which the second is not empty.
func product(a, b [][]float64) [][]float64 {
	ab := vec.Rows(len(a), len(b[0]))
	vec.AddCombinations(ab, a, b)
	return ab
}

func transposed(rows [][]float64) [][]float64 {
	columns := vec.Rows(len(rows[0]), len(rows))
	for i, row := range rows {
		for j, x := range row {
			columns[j][i] = x
		}
	}
	return columns
}

// invertUnlessFlat returns the inverse of a symmetric matrix, but for the eigenvectors
// along which it is flat or negative, which it returns too.
func invertUnlessFlat(a [][]float64) (inverse, flat [][]float64, ok bool) {
	n, packed := len(a), sym.Pack(a)
	if !vec.Finite(packed) {
		return nil, nil, false
	}

	// No eigenvalue is below one over the trace of the inverse, so as a rule none need be found.
	_, definite := sym.Invert(packed, n)
	var trace float64
	for i := range n {
		trace += packed[sym.Index(i, i)]
	}
	if definite && trace*flatEigenvalue < 1 {
		return sym.Unpack(packed, n), nil, true
	}

	var eigen mat.EigenSym
	if ok := eigen.Factorize(mat.NewSymDense(n, slices.Concat(a...)), true); !ok {
		return nil, nil, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	inverse = vec.Rows(n, n)
	for m, value := range eigen.RawValues() {
		v := mat.Col(nil, m, &vectors)
		if value < flatEigenvalue {
			flat = append(flat, v)
			continue
		}
		for i := range inverse {
			vec.AddScaled(inverse[i], v[i]/value, v)
		}
	}
	return inverse, flat, true
}
