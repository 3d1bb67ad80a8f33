package bekkform

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Coefficients writes BEKK as a linear recursion on packed matrices. Each
// coefficient of that is a sum of products of two parameters.
type Coefficients struct {
	size     int
	terms    []recur.Term // of A; those of B are the same
	products []product
}

// product says that x[p]·x[q] is part of a coefficient.
type product struct{ coef, p, q int }

// Coefficients returns the linear recursion.
func (b Shape) Coefficients() Coefficients {
	c := Coefficients{size: sym.Size(b.Dim)}
	var ofA []product // counted from A's first term and parameter
	for to, at := range sym.Pairs(b.Dim) {
		for k := range at.J + 1 {
			c.products = append(c.products, product{to, sym.Index(at.I, k), sym.Index(at.J, k)})
		}
		// (A′XA)[i][j] = Σ A[k][i]·X[k][l]·A[l][j], and a packed X[k][l] is X[l][k] too.
		for from, kl := range sym.Pairs(b.Dim) {
			if b.Form != Full && from != to {
				continue
			}
			for _, kl := range slices.Compact([]sym.Pair{kl, {I: kl.J, J: kl.I}}) {
				if p, q := b.slot(kl.I, at.I), b.slot(kl.J, at.J); p != kernel.None && q != kernel.None {
					ofA = append(ofA, product{len(c.terms), p, q})
				}
			}
			c.terms = append(c.terms, recur.Term{To: to, From: from, Lag: 1})
		}
	}
	for matrix := range 2 {
		coef, param := c.size+matrix*len(c.terms), c.size+matrix*b.perMatrix()
		for _, p := range ofA {
			c.products = append(c.products, product{coef + p.coef, param + p.p, param + p.q})
		}
	}
	return c
}

// Terms returns the terms of A and those of B.
func (c Coefficients) Terms() (feed, back []recur.Term) { return c.terms, c.terms }

// Set stores the coefficients that the parameters x give.
func (c Coefficients) Set(coef recur.Coef, x []float64, _ []recur.Series) {
	clear(coef.All)
	for _, p := range c.products {
		coef.All[p.coef] += x[p.p] * x[p.q]
	}
}

// Adjoint adds the effect of the derivatives g in the coefficients to grad.
func (c Coefficients) Adjoint(g recur.Coef, x []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	for _, p := range c.products {
		grad[p.p] += g.All[p.coef] * x[p.q]
		grad[p.q] += g.All[p.coef] * x[p.p]
	}
}

// Tangent adds to d how the coefficients move with parameter k.
func (c Coefficients) Tangent(d recur.Coef, x []float64, _ []recur.Series, k int, _ []recur.Series) {
	for _, p := range c.products {
		if p.p == k {
			d.All[p.coef] += x[p.q]
		}
		if p.q == k {
			d.All[p.coef] += x[p.p]
		}
	}
}

// Transition returns the matrix and the constant that take one period's expected
// covariance to the next, packed.
func (c Coefficients) Transition(x []float64) (matrix, intercept []float64) {
	coef := recur.NewCoef(c.size, c.terms, c.terms)
	c.Set(coef, x, nil)
	matrix = make([]float64, c.size*c.size)
	for k, t := range c.terms {
		matrix[t.To*c.size+t.From] = coef.Feed[k] + coef.Back[k]
	}
	return matrix, coef.Const
}

// Radius returns the spectral radius of the transition, which is that of
// A⊗A + B⊗B, and adds its gradient to grad unless that is nil.
func (c Coefficients) Radius(x, grad []float64) float64 {
	matrix, _ := c.Transition(x)
	slopes := make([]float64, len(matrix))
	radius := spectral.Perron(matrix, c.size, slopes)
	if grad != nil {
		g := recur.NewCoef(c.size, c.terms, c.terms)
		for k, t := range c.terms {
			g.Feed[k], g.Back[k] = slopes[t.To*c.size+t.From], slopes[t.To*c.size+t.From]
		}
		c.Adjoint(g, x, nil, grad, nil)
	}
	return radius
}
