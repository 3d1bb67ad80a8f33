package multivariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/spectral"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// The parameters of BEKK are C packed, then those of A, then as many of B.

// perMatrix returns the number of A's parameters.
func (b bekk) perMatrix() int { return b.slot(b.dim-1, b.dim-1) + 1 }

// slot returns which of a matrix's parameters element (i, j) is, or kernel.None.
func (b bekk) slot(i, j int) int {
	switch {
	case b.form == Full:
		return i*b.dim + j
	case i != j:
		return kernel.None
	case b.form == Diagonal:
		return i
	}
	return 0
}

// split parts a list of the parameters.
func (b bekk) split(x []float64) (xc, xa, xb []float64) {
	size, n := sym.Size(b.dim), b.perMatrix()
	return x[:size], x[size:][:n], x[size+n:][:n]
}

func (b bekk) values() []float64 {
	b, _ = b.checked()
	x := make([]float64, sym.Size(b.dim)+2*b.perMatrix())
	xc, xa, xb := b.split(x)
	copy(xc, sym.Pack(b.c))
	for i := range b.dim {
		for j := range b.dim {
			if k := b.slot(i, j); k != kernel.None {
				xa[k], xb[k] = b.a[i][j], b.b[i][j]
			}
		}
	}
	return x
}

// at returns the equation with the parameters x, and no presample covariance.
func (b bekk) at(x []float64) bekk {
	xc, xa, xb := b.split(x)
	b.c, b.a, b.b, b.start = vec.Rows(b.dim, b.dim), vec.Rows(b.dim, b.dim), vec.Rows(b.dim, b.dim), nil
	for i := range b.dim {
		copy(b.c[i], sym.Row(xc, i))
		for j := range b.dim {
			if k := b.slot(i, j); k != kernel.None {
				b.a[i][j], b.b[i][j] = xa[k], xb[k]
			}
		}
	}
	return b
}

func (b bekk) with(x []float64, e [][]float64) covariance {
	b = b.at(x)
	b.start = sym.Unpack(sym.MeanProducts(e), b.dim)
	return b
}

func (b bekk) persistence() float64 {
	x := b.values()
	if b.form == Full {
		return b.coefficients().radius(x, nil)
	}
	var largest float64
	_, xa, xb := b.split(x)
	for k := range xa {
		largest = max(largest, xa[k]*xa[k]+xb[k]*xb[k])
	}
	return largest
}

func (b bekk) layout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for _, at := range sym.Pairs(b.dim) {
		p := mle.Free(s.ParamName("C", 1, at.I, at.J), math.Sqrt(s.Variance[at.I]))
		p.Even = at.J == b.dim-1
		l.Params = append(l.Params, p)
	}
	for _, symbol := range []string{"A", "B"} {
		params := make([]mle.Param, b.perMatrix())
		for i := range b.dim {
			for j := range b.dim {
				if k := b.slot(i, j); b.form == Scalar {
					params[0] = mle.Free(symbol, 1)
				} else if k != kernel.None {
					params[k] = mle.Free(s.ParamName(symbol, 1, i, j), math.Sqrt(s.Variance[j]/s.Variance[i]))
				}
			}
			params[b.slot(i, i)].Alias = symbol
		}
		l.Params = append(l.Params, params...)
	}
	if b.form == Full {
		l.Cap("the covariance", b.coefficients().radius)
		return l
	}
	for k := range b.perMatrix() {
		of := "the covariance"
		if b.form == Diagonal {
			of = s.Of("the variance", k)
		}
		l.Cap(of, func(x, grad []float64) float64 {
			_, xa, xb := b.split(x)
			_, ga, gb := b.split(grad)
			ga[k], gb[k] = 2*xa[k], 2*xb[k]
			return xa[k]*xa[k] + xb[k]*xb[k]
		})
	}
	return l
}

func (b bekk) spillover(s mle.Sample, from, to int) (params []string, signed bool) {
	if b.form != Full {
		return nil, false
	}
	return []string{s.ParamName("A", 1, from, to), s.ParamName("B", 1, from, to)}, true
}

func (b bekk) likelihood(n int, family law.Family) kernel.Likelihood {
	v := kernel.Vech{Dim: b.dim, Periods: n, Family: family, Coefficients: b.coefficients()}
	if b.dim == 2 {
		return v.NewUnrolled()
	}
	return v.New()
}

// bekkCoefficients writes BEKK as a linear recursion on packed matrices. Each
// coefficient of that is a sum of products of two parameters.
type bekkCoefficients struct {
	size     int
	terms    []recur.Term // of A; those of B are the same
	products []product
}

// product says that x[p]·x[q] is part of a coefficient.
type product struct{ coef, p, q int }

func (b bekk) coefficients() bekkCoefficients {
	c := bekkCoefficients{size: sym.Size(b.dim)}
	var ofA []product // counted from A's first term and parameter
	for to, at := range sym.Pairs(b.dim) {
		for k := range at.J + 1 {
			c.products = append(c.products, product{to, sym.Index(at.I, k), sym.Index(at.J, k)})
		}
		// (A′XA)[i][j] = Σ A[k][i]·X[k][l]·A[l][j], and a packed X[k][l] is X[l][k] too.
		for from, kl := range sym.Pairs(b.dim) {
			if b.form != Full && from != to {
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

func (c bekkCoefficients) Terms() (feed, back []recur.Term) { return c.terms, c.terms }

func (c bekkCoefficients) Set(coef recur.Coef, x []float64, _ []recur.Series) {
	clear(coef.All)
	for _, p := range c.products {
		coef.All[p.coef] += x[p.p] * x[p.q]
	}
}

func (c bekkCoefficients) Adjoint(g recur.Coef, x []float64, _ []recur.Series, grad []float64, _ []recur.Series) {
	for _, p := range c.products {
		grad[p.p] += g.All[p.coef] * x[p.q]
		grad[p.q] += g.All[p.coef] * x[p.p]
	}
}

func (c bekkCoefficients) Tangent(d recur.Coef, x []float64, _ []recur.Series, k int, _ []recur.Series) {
	for _, p := range c.products {
		if p.p == k {
			d.All[p.coef] += x[p.q]
		}
		if p.q == k {
			d.All[p.coef] += x[p.p]
		}
	}
}

// transition returns the matrix and the constant that take one period's expected
// covariance to the next, packed.
func (c bekkCoefficients) transition(x []float64) (matrix, intercept []float64) {
	coef := recur.NewCoef(c.size, c.terms, c.terms)
	c.Set(coef, x, nil)
	matrix = make([]float64, c.size*c.size)
	for k, t := range c.terms {
		matrix[t.To*c.size+t.From] = coef.Feed[k] + coef.Back[k]
	}
	return matrix, coef.Const
}

// radius returns the spectral radius of the transition, which is that of
// A⊗A + B⊗B, and adds its gradient to grad unless that is nil.
func (c bekkCoefficients) radius(x, grad []float64) float64 {
	matrix, _ := c.transition(x)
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
