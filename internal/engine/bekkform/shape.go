// Package bekkform holds what the models built on the recursion of Engle and
// Kroner (1995) share:
//
//	H[t] = CC′ + A′·e[t-1]e[t-1]′·A + B′·H[t-1]·B
//
// That is its parameters as a list, the linear recursion on packed matrices that
// they give, and the search for the peaks (local maxima) of its likelihood.
package bekkform

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Form restricts A and B.
type Form int

// The forms, each nesting the next.
const (
	Full     Form = iota // any matrices
	Diagonal             // diagonal matrices
	Scalar               // multiples of the identity
)

// Shape is a form for a number of assets. Its parameters are C packed, then
// those of A, then as many of B.
type Shape struct {
	Form Form
	Dim  int
}

// paramsPerMatrix returns the number of A's parameters, which is that of B's too.
func (s Shape) paramsPerMatrix() int {
	last := s.paramOf(s.Dim-1, s.Dim-1)
	return last + 1
}

// paramOf returns which of a matrix's parameters element (i, j) is, or kernel.NoParam.
func (s Shape) paramOf(i, j int) int {
	switch {
	case s.Form == Full:
		return i*s.Dim + j
	case i != j:
		return kernel.NoParam
	case s.Form == Diagonal:
		return i
	}
	return 0
}

// firstOfA returns the position of A's first parameter.
func (s Shape) firstOfA() int { return sym.Size(s.Dim) }

// firstOfB returns the position of B's first parameter.
func (s Shape) firstOfB() int { return s.firstOfA() + s.paramsPerMatrix() }

// Split returns the parts of x that are the parameters of C, of A and of B.
func (s Shape) Split(x []float64) (xc, xa, xb []float64) {
	n := s.paramsPerMatrix()
	return x[:s.firstOfA()], x[s.firstOfA():][:n], x[s.firstOfB():][:n]
}

// Values returns the parameters of the matrices C, A and B.
func (s Shape) Values(c, a, b [][]float64) []float64 {
	x := make([]float64, s.firstOfB()+s.paramsPerMatrix())
	xc, xa, xb := s.Split(x)
	copy(xc, sym.Pack(c))
	for i := range s.Dim {
		for j := range s.Dim {
			k := s.paramOf(i, j)
			if k != kernel.NoParam {
				xa[k] = a[i][j]
				xb[k] = b[i][j]
			}
		}
	}
	return x
}

// Matrices returns the C, A and B of the parameters x.
func (s Shape) Matrices(x []float64) (c, a, b [][]float64) {
	xc, xa, xb := s.Split(x)
	c = vec.Rows(s.Dim, s.Dim)
	a = vec.Rows(s.Dim, s.Dim)
	b = vec.Rows(s.Dim, s.Dim)
	for i := range s.Dim {
		copy(c[i], sym.Row(xc, i))
		for j := range s.Dim {
			k := s.paramOf(i, j)
			if k != kernel.NoParam {
				a[i][j] = xa[k]
				b[i][j] = xb[k]
			}
		}
	}
	return c, a, b
}

// Persistence returns the spectral radius of A⊗A + B⊗B. For diagonal matrices that
// is the largest a² + b².
func (s Shape) Persistence(x []float64) float64 {
	if s.Form == Full {
		return s.Coefficients().Radius(x, nil)
	}
	var largest float64
	_, xa, xb := s.Split(x)
	for k := range xa {
		largest = max(largest, xa[k]*xa[k]+xb[k]*xb[k])
	}
	return largest
}

// Layout describes the parameters, and caps their persistence.
func (s Shape) Layout(sample mle.Sample) mle.Layout {
	l := mle.Layout{
		Params: slices.Concat(s.interceptParams(sample), s.matrixParams(sample, "A"), s.matrixParams(sample, "B")),
	}
	for g, group := range s.signGroups() {
		for _, k := range group {
			l.Params[k].SignGroup = g + 1
		}
	}
	switch s.Form {
	case Full:
		l.CapPersistence("the covariance", s.Coefficients().Radius)
	case Diagonal:
		for i := range s.Dim {
			l.CapPersistence(sample.Describe("the variance", i), s.diagonalPersistence(i))
		}
	default:
		l.CapPersistence("the covariance", s.diagonalPersistence(0))
	}
	return l
}

// interceptParams describes the parameters of C.
func (s Shape) interceptParams(sample mle.Sample) []mle.Param {
	var params []mle.Param
	for _, at := range sym.Pairs(s.Dim) {
		p := mle.Free(sample.ParamName("C", 1, at.I, at.J), math.Sqrt(sample.Variance[at.I]))
		p.Even = at.J == s.Dim-1 // the last column has one element, which CC′ only squares
		params = append(params, p)
	}
	return params
}

// matrixParams describes the parameters of A or of B. Those on the diagonal also go by
// the bare symbol, which is their name in the scalar form.
func (s Shape) matrixParams(sample mle.Sample, symbol string) []mle.Param {
	if s.Form == Scalar {
		p := mle.Free(symbol, 1)
		p.Alias = symbol
		return []mle.Param{p}
	}
	params := make([]mle.Param, s.paramsPerMatrix())
	for i := range s.Dim {
		for j := range s.Dim {
			k := s.paramOf(i, j)
			if k == kernel.NoParam {
				continue
			}
			scale := math.Sqrt(sample.Variance[j] / sample.Variance[i])
			params[k] = mle.Free(sample.ParamName(symbol, 1, i, j), scale)
			if i == j {
				params[k].Alias = symbol
			}
		}
	}
	return params
}

// diagonalPersistence returns the function a² + b² of the k'th parameters of A and B,
// which also stores its gradient.
func (s Shape) diagonalPersistence(k int) func(x, grad []float64) float64 {
	return func(x, grad []float64) float64 {
		_, xa, xb := s.Split(x)
		_, ga, gb := s.Split(grad)
		ga[k] = 2 * xa[k]
		gb[k] = 2 * xb[k]
		return xa[k]*xa[k] + xb[k]*xb[k]
	}
}

// ReorderIntercept sets the C in dst to that of x, whose k'th asset is order[k].
// It permutes CC′ and factors that anew.
func (s Shape) ReorderIntercept(dst, x []float64, order []int) {
	c, _, _ := s.Matrices(x)
	for _, at := range sym.Pairs(s.Dim) {
		dst[sym.Index(order[at.I], order[at.J])] = vec.Dot(c[at.I], c[at.J])
	}
	sym.Cholesky(dst, s.Dim)
}

// NormalizeSigns reverses, in place, each column of C and each of A and B whose
// first element is negative, which leaves the model as it is. It keeps any that
// holds a parameter fixed away from zero.
func (s Shape) NormalizeSigns(x []float64, l mle.Layout, d *mle.Driver) {
	isFixedAwayFromZero := func(k int) bool {
		value, _ := d.FixedValue(l.Params[k].Name)
		return value != 0
	}
	for _, group := range s.signGroups() {
		if x[group[0]] < 0 && !slices.ContainsFunc(group, isFixedAwayFromZero) {
			for _, k := range group {
				x[k] = 0 - x[k] // unlike −x[k], this leaves a zero its plus sign
			}
		}
	}
}

// signGroups returns the positions of the parameters whose signs can be reversed
// together: those of each column of C, those of A and those of B.
func (s Shape) signGroups() [][]int {
	columns := make([][]int, s.Dim)
	for m, at := range sym.Pairs(s.Dim) {
		columns[at.J] = append(columns[at.J], m)
	}
	var ofA, ofB []int
	for k := range s.paramsPerMatrix() {
		ofA = append(ofA, s.firstOfA()+k)
		ofB = append(ofB, s.firstOfB()+k)
	}
	return append(columns, ofA, ofB)
}
