// Package bekkform holds what the models built on the recursion of Engle and
// Kroner (1995) share:
//
//	H[t] = CC′ + A′·e[t-1]e[t-1]′·A + B′·H[t-1]·B
//
// That is its parameters as a list, the linear recursion on packed matrices that
// they give, and the search for the peaks of its likelihood.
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
	Full Form = iota
	Diagonal
	Scalar
)

// Shape is a form for a number of assets. Its parameters are C packed, then
// those of A, then as many of B.
type Shape struct {
	Form Form
	Dim  int
}

// perMatrix returns the number of A's parameters.
func (b Shape) perMatrix() int { return b.slot(b.Dim-1, b.Dim-1) + 1 }

// slot returns which of a matrix's parameters element (i, j) is, or kernel.None.
func (b Shape) slot(i, j int) int {
	switch {
	case b.Form == Full:
		return i*b.Dim + j
	case i != j:
		return kernel.None
	case b.Form == Diagonal:
		return i
	}
	return 0
}

// Split parts a list of the parameters.
func (b Shape) Split(x []float64) (xc, xa, xb []float64) {
	size, n := sym.Size(b.Dim), b.perMatrix()
	return x[:size], x[size:][:n], x[size+n:][:n]
}

// Values returns the parameters of the matrices.
func (b Shape) Values(intercept, news, memory [][]float64) []float64 {
	x := make([]float64, sym.Size(b.Dim)+2*b.perMatrix())
	xc, xa, xb := b.Split(x)
	copy(xc, sym.Pack(intercept))
	for i := range b.Dim {
		for j := range b.Dim {
			if k := b.slot(i, j); k != kernel.None {
				xa[k], xb[k] = news[i][j], memory[i][j]
			}
		}
	}
	return x
}

// Matrices returns the C, A and B of the parameters x.
func (b Shape) Matrices(x []float64) (intercept, news, memory [][]float64) {
	xc, xa, xb := b.Split(x)
	intercept, news, memory = vec.Rows(b.Dim, b.Dim), vec.Rows(b.Dim, b.Dim), vec.Rows(b.Dim, b.Dim)
	for i := range b.Dim {
		copy(intercept[i], sym.Row(xc, i))
		for j := range b.Dim {
			if k := b.slot(i, j); k != kernel.None {
				news[i][j], memory[i][j] = xa[k], xb[k]
			}
		}
	}
	return intercept, news, memory
}

// Persistence returns the spectral radius of A⊗A + B⊗B.
func (b Shape) Persistence(x []float64) float64 {
	if b.Form == Full {
		return b.Coefficients().Radius(x, nil)
	}
	var largest float64
	_, xa, xb := b.Split(x)
	for k := range xa {
		largest = max(largest, xa[k]*xa[k]+xb[k]*xb[k])
	}
	return largest
}

// Layout describes the parameters, and caps their persistence.
func (b Shape) Layout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for _, at := range sym.Pairs(b.Dim) {
		p := mle.Free(s.ParamName("C", 1, at.I, at.J), math.Sqrt(s.Variance[at.I]))
		p.Even = at.J == b.Dim-1
		l.Params = append(l.Params, p)
	}
	for _, symbol := range []string{"A", "B"} {
		params := make([]mle.Param, b.perMatrix())
		for i := range b.Dim {
			for j := range b.Dim {
				if k := b.slot(i, j); b.Form == Scalar {
					params[0] = mle.Free(symbol, 1)
				} else if k != kernel.None {
					params[k] = mle.Free(s.ParamName(symbol, 1, i, j), math.Sqrt(s.Variance[j]/s.Variance[i]))
				}
			}
			params[b.slot(i, i)].Alias = symbol
		}
		l.Params = append(l.Params, params...)
	}
	if b.Form == Full {
		l.Cap("the covariance", b.Coefficients().Radius)
		return l
	}
	for k := range b.perMatrix() {
		of := "the covariance"
		if b.Form == Diagonal {
			of = s.Of("the variance", k)
		}
		l.Cap(of, func(x, grad []float64) float64 {
			_, xa, xb := b.Split(x)
			_, ga, gb := b.Split(grad)
			ga[k], gb[k] = 2*xa[k], 2*xb[k]
			return xa[k]*xa[k] + xb[k]*xb[k]
		})
	}
	return l
}

// ReorderIntercept sets the C in dst to that of x, whose k'th asset is order[k].
func (b Shape) ReorderIntercept(dst, x []float64, order []int) {
	from, _, _ := b.Matrices(x)
	for _, at := range sym.Pairs(b.Dim) {
		dst[sym.Index(order[at.I], order[at.J])] = vec.Dot(from[at.I], from[at.J])
	}
	sym.Cholesky(dst, b.Dim)
}

// NormalizeSigns reverses, in place, each column of C and each of A and B whose
// first element is negative, which leaves the model as it is. It keeps any that
// holds a parameter fixed away from zero.
func (b Shape) NormalizeSigns(x []float64, l mle.Layout, d *mle.Driver) {
	groups := make([][]int, b.Dim+2)
	for m, at := range sym.Pairs(b.Dim) {
		groups[at.J] = append(groups[at.J], m)
	}
	for k := range 2 * b.perMatrix() {
		matrix := b.Dim + k/b.perMatrix()
		groups[matrix] = append(groups[matrix], sym.Size(b.Dim)+k)
	}
	held := func(k int) bool { value, _ := d.FixedValue(l.Params[k].Name); return value != 0 }
	for _, group := range groups {
		if x[group[0]] < 0 && !slices.ContainsFunc(group, held) {
			for _, k := range group {
				x[k] = 0 - x[k] // and a zero keeps its plus sign
			}
		}
	}
}
