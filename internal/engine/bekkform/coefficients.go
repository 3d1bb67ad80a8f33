package bekkform

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Coefficients writes BEKK as a linear recursion on packed matrices. Its coefficients
// are the constants, those of the last ee′ (Input) and those of the last H (Feedback). Each
// is a sum of products of two parameters:
//
//	forward: coef[m] = Σ x[p]·x[q], over the products of m
//	adjoint: grad[p] += gCoef[m]·x[q] and grad[q] += gCoef[m]·x[p], for each of them
type Coefficients struct {
	size     int          // of a packed matrix
	terms    []recur.Term // of A; those of B are the same
	products []product
	cells    []product // those of A and B, by their position in the transition matrix
}

// product says that x[p]·x[q] is part of a coefficient.
type product struct{ coef, p, q int }

// Coefficients returns the linear recursion.
func (s Shape) Coefficients() Coefficients {
	size := sym.Size(s.Dim)
	terms, sandwich := s.sandwichProducts()
	firstFeed := size
	firstBack := size + len(terms)
	cells := slices.Clone(sandwich)
	for n, pq := range cells {
		cells[n].coef = terms[pq.coef].To*size + terms[pq.coef].From
	}
	return Coefficients{
		cells: slices.Concat(shifted(cells, 0, s.firstOfA()), shifted(cells, 0, s.firstOfB())),
		size:  size,
		terms: terms,
		products: slices.Concat(
			s.interceptProducts(),
			shifted(sandwich, firstFeed, s.firstOfA()),
			shifted(sandwich, firstBack, s.firstOfB()),
		),
	}
}

// interceptProducts returns those of (CC′)[i][j] = Σ C[i][k]·C[j][k].
func (s Shape) interceptProducts() []product {
	var products []product
	for m, at := range sym.Pairs(s.Dim) {
		for k := 0; k <= at.J; k++ {
			products = append(products, product{coef: m, p: sym.Index(at.I, k), q: sym.Index(at.J, k)})
		}
	}
	return products
}

// sandwichProducts returns the terms of (A′XA)[i][j] = Σ A[k][i]·X[k][l]·A[l][j], and
// their products, counted from A's first term and parameter.
func (s Shape) sandwichProducts() (terms []recur.Term, products []product) {
	add := func(k, i, l, j int) {
		p, q := s.paramOf(k, i), s.paramOf(l, j)
		if p != kernel.NoParam && q != kernel.NoParam {
			products = append(products, product{coef: len(terms), p: p, q: q})
		}
	}
	for to, ij := range sym.Pairs(s.Dim) {
		for from, kl := range sym.Pairs(s.Dim) {
			if s.Form != Full && from != to {
				continue
			}
			add(kl.I, ij.I, kl.J, ij.J)
			if kl.I != kl.J { // a packed X[k][l] is X[l][k] too
				add(kl.J, ij.I, kl.I, ij.J)
			}
			terms = append(terms, recur.Term{To: to, From: from, Lag: 1})
		}
	}
	return terms, products
}

// shifted returns the products counted from the given coefficient and parameter.
func shifted(products []product, firstCoef, firstParam int) []product {
	out := make([]product, len(products))
	for n, pq := range products {
		out[n] = product{coef: firstCoef + pq.coef, p: firstParam + pq.p, q: firstParam + pq.q}
	}
	return out
}

// Terms returns the terms of A and those of B.
func (c Coefficients) Terms() (feed, back []recur.Term) { return c.terms, c.terms }

// Set stores the coefficients that the parameters x give.
func (c Coefficients) Set(coef recur.Coef, x []float64, _ []recur.Series) {
	clear(coef.All)
	for _, pq := range c.products {
		coef.All[pq.coef] += x[pq.p] * x[pq.q]
	}
}

// Adjoint adds the effect of the derivatives gCoef in the coefficients to grad.
func (c Coefficients) Adjoint(gCoef recur.Coef, x []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	for _, pq := range c.products {
		grad[pq.p] += gCoef.All[pq.coef] * x[pq.q]
		grad[pq.q] += gCoef.All[pq.coef] * x[pq.p]
	}
}

// Tangent adds to dCoef how the coefficients move with parameter k.
func (c Coefficients) Tangent(dCoef recur.Coef, x []float64, _ []recur.Series, k int, _ []recur.Series) {
	for _, pq := range c.products {
		if pq.p == k {
			dCoef.All[pq.coef] += x[pq.q]
		}
		if pq.q == k {
			dCoef.All[pq.coef] += x[pq.p]
		}
	}
}

// Transition returns the matrix, row by row, and the constant that take one period's
// expected covariance to the next, packed.
func (c Coefficients) Transition(x []float64) (matrix, intercept []float64) {
	coef := recur.NewCoef(c.size, c.terms, c.terms)
	c.Set(coef, x, nil)
	matrix = make([]float64, c.size*c.size)
	for k, t := range c.terms {
		matrix[t.To*c.size+t.From] = coef.Input[k] + coef.Feedback[k]
	}
	return matrix, coef.Const
}

// Radius returns the spectral radius of the transition, which is that of
// A⊗A + B⊗B, and adds its gradient to grad unless that is nil.
func (c Coefficients) Radius(x, grad []float64) float64 {
	var stack spectral.Scratch
	matrix, slopes := stack.Pair(c.size)
	for _, pq := range c.cells {
		matrix[pq.coef] += x[pq.p] * x[pq.q]
	}
	radius := spectral.Perron(matrix, c.size, slopes)
	if grad == nil {
		return radius
	}
	for _, pq := range c.cells {
		grad[pq.p] += slopes[pq.coef] * x[pq.q]
		grad[pq.q] += slopes[pq.coef] * x[pq.p]
	}
	return radius
}
