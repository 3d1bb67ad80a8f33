package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// Coefficients is how a model's parameters give the coefficients of a linear
// recursion on packed matrices. Each method is also given the recursion's
// inputs, whose presample values the coefficients may depend on.
type Coefficients interface {
	// Terms returns the recursion's terms. Its inputs are the packed products
	// of the residuals, and after them those of their negative parts.
	Terms() (feed, back []recur.Term)

	// Set stores the coefficients.
	Set(c recur.Coef, x []float64, in []recur.Series)

	// Adjoint adds the effect of the derivatives g in the coefficients to grad
	// and to gIn[j].Pre.
	Adjoint(g recur.Coef, x []float64, in []recur.Series, grad []float64, gIn []recur.Series)

	// Tangent adds to d how the coefficients move with parameter k and with
	// dIn[j].Pre.
	Tangent(d recur.Coef, x []float64, in []recur.Series, k int, dIn []recur.Series)
}

// Pin holds the correlation of two assets' presample products at a value.
type Pin struct {
	sym.Pair
	Corr float64
}

// Apply sets the pinned element of a packed matrix.
func (p Pin) Apply(at func(m int) *float64) {
	*at(sym.Index(p.I, p.J)) = p.Corr * math.Sqrt(*at(sym.Index(p.I, p.I))**at(sym.Index(p.J, p.J)))
}

// Vech describes a likelihood whose matrices follow a linear recursion, started
// from the mean outer product of the residuals.
type Vech struct {
	Dim, Periods int
	Family       law.Family
	Coefficients Coefficients

	// Correlation says that the residuals have unit variances, and that only the
	// correlations of the matrices count, as in DCC.
	Correlation bool
	Pins        []Pin
}

// vech is the Likelihood that a Vech describes.
type vech struct {
	Vech
	x       []float64
	e       [][]float64
	system  *recur.System
	density *Elliptical

	in, gIn, dIn []recur.Series
	products     *products
	gOut         []recur.Series
	h, dh        [][]float64
	dPre         []float64

	// With asymmetry, the negative parts of the residuals.
	negatives      *products
	falls, changes [][]float64
	dFalls         [][]float64

	scaled, roots [][]float64 // with Correlation: e·√q and √q
}

// New returns the likelihood.
func (v Vech) New() Likelihood {
	size, n := sym.Size(v.Dim), v.Periods
	feed, back := v.Coefficients.Terms()
	inputs := size
	for _, term := range feed {
		inputs = max(inputs, (term.From/size+1)*size)
	}
	k := &vech{
		Vech: v, system: recur.New(size, n, feed, back), density: NewElliptical(v.Family, v.Dim, n),
		in: recur.NewSeries(inputs, n), gIn: recur.NewSeries(inputs, n), dIn: make([]recur.Series, inputs),
		gOut: make([]recur.Series, size), h: make([][]float64, size), dh: make([][]float64, size), dPre: make([]float64, size),
	}
	for m := range size {
		k.h[m], k.gOut[m].V = k.system.Out[m].V, k.density.GH[m]
	}
	k.products = &products{Out: k.in[:size], G: k.gIn[:size]}
	if inputs > size {
		k.negatives = &products{Out: k.in[size:], G: k.gIn[size:]}
		k.falls, k.changes, k.dFalls = vec.Rows(v.Dim, n), vec.Rows(v.Dim, n), make([][]float64, v.Dim)
	}
	if v.Correlation {
		k.scaled, k.roots = vec.Rows(v.Dim, n), vec.Rows(v.Dim, n)
	}
	return k
}

func (k *vech) Value(x []float64, e [][]float64) float64 {
	k.x, k.e = x, e
	k.products.Run(e)
	if k.negatives != nil {
		for i, v := range e {
			whereNegative(k.falls[i], v, v)
		}
		k.negatives.Run(k.falls)
	}
	for _, pin := range k.Pins {
		pin.Apply(func(m int) *float64 { return &k.in[m].Pre })
	}
	for m := range k.h {
		k.system.Out[m].Pre = k.in[m].Pre
	}
	k.Coefficients.Set(k.system.Coef, x, k.in)
	k.system.Run(k.in)
	if k.Correlation {
		return k.correlationValue()
	}
	return k.density.Value(x, e, k.h)
}

// correlationValue uses that the density of e under the correlations of Q is
// that of e·√diag(Q) under Q itself, times the Jacobian.
func (k *vech) correlationValue() float64 {
	var jacobian float64
	for i, e := range k.e {
		q := k.h[sym.Index(i, i)]
		for t, v := range q {
			k.roots[i][t] = math.Sqrt(v)
		}
		vec.Mul(k.scaled[i], e, k.roots[i])
		jacobian += vec.SumLog(q) / 2
	}
	sum := k.density.Value(k.x, k.scaled, k.h) + jacobian
	for i, ge := range k.density.GE {
		q, gq, scaled := k.h[sym.Index(i, i)], k.density.GH[sym.Index(i, i)], k.scaled[i]
		for t, g := range ge {
			gq[t] += (g*scaled[t] + 1) / (2 * q[t])
		}
		vec.Mul(ge, ge, k.roots[i])
	}
	return sum
}

func (k *vech) Gradient(grad []float64, ge [][]float64) {
	clear(grad)
	k.density.Gradient(grad)
	if ge == nil {
		k.system.Adjoint(k.gOut, nil)
		k.Coefficients.Adjoint(k.system.Delta, k.x, k.in, grad, k.gIn)
		return
	}
	k.system.Adjoint(k.gOut, k.gIn)
	k.Coefficients.Adjoint(k.system.Delta, k.x, k.in, grad, k.gIn)
	for m, g := range k.gOut {
		k.gIn[m].Pre += g.Pre
	}
	for _, pin := range k.Pins {
		m := sym.Index(pin.I, pin.J)
		for _, own := range [2]int{sym.Index(pin.I, pin.I), sym.Index(pin.J, pin.J)} {
			k.gIn[own].Pre += k.gIn[m].Pre * k.in[m].Pre / (2 * k.in[own].Pre)
		}
		k.gIn[m].Pre = 0
	}
	for i, g := range ge {
		clear(g)
		if k.negatives == nil {
			copy(g, k.density.GE[i])
		}
	}
	if k.negatives != nil {
		k.negatives.Adjoint(ge)
		for i, g := range ge {
			whereNegative(g, g, k.e[i])
			vec.AddScaled(g, 1, k.density.GE[i])
		}
	}
	k.products.Adjoint(ge)
}

func (k *vech) Score(dst []float64, param int, de [][]float64) {
	size := len(k.h)
	k.products.Tangent(k.dIn[:size], de)
	if k.negatives != nil {
		clear(k.dFalls)
		for i, d := range de {
			if d != nil {
				k.dFalls[i] = k.changes[i]
				whereNegative(k.changes[i], d, k.e[i])
			}
		}
		k.negatives.Tangent(k.dIn[size:], k.dFalls)
	}
	for _, pin := range k.Pins {
		m, i, j := sym.Index(pin.I, pin.J), sym.Index(pin.I, pin.I), sym.Index(pin.J, pin.J)
		k.dIn[m].Pre = k.in[m].Pre * (k.dIn[i].Pre/k.in[i].Pre + k.dIn[j].Pre/k.in[j].Pre) / 2
	}
	for m := range k.dPre {
		k.dPre[m] = k.dIn[m].Pre
	}
	clear(k.system.Delta.All)
	k.Coefficients.Tangent(k.system.Delta, k.x, k.in, param, k.dIn)
	for m, series := range k.system.Tangent(k.dIn, k.dPre) {
		k.dh[m] = series.V
	}
	k.density.Score(dst, param, len(k.x))
	Chain(dst, k.density.GE, de)
	Chain(dst, k.density.GH, k.dh)
}

// whereNegative sets dst[t] to x[t] where e[t] is negative, and to zero elsewhere.
func whereNegative(dst, x, e []float64) {
	x, e = x[:len(dst)], e[:len(dst)]
	for t, v := range e {
		dst[t] = math.Float64frombits(math.Float64bits(x[t]) & uint64(int64(math.Float64bits(v))>>63))
	}
}
