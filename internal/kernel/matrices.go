package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// matrices is the recursion that a Vech describes, as a Variances whose series are
// the packed elements.
type matrices struct {
	Vech
	x      []float64
	e      [][]float64
	system *recur.System

	in, gIn, dIn []recur.Series
	products     *products
	gOut         []recur.Series
	h, dh        [][]float64
	dPre         []float64

	// With asymmetry, the negative parts of the residuals.
	negatives      *products
	falls, changes [][]float64
	dFalls         [][]float64
}

// NewMatrices returns the recursion alone, for a density of the caller's.
func (v Vech) NewMatrices() Variances {
	size, n := sym.Size(v.Dim), v.Periods
	feed, back := v.Coefficients.Terms()
	inputs := size
	for _, term := range feed {
		inputs = max(inputs, (term.From/size+1)*size)
	}
	k := &matrices{
		Vech: v, system: recur.New(size, n, feed, back),
		in: recur.NewSeries(inputs, n), gIn: recur.NewSeries(inputs, n), dIn: make([]recur.Series, inputs),
		gOut: make([]recur.Series, size), h: make([][]float64, size), dh: make([][]float64, size), dPre: make([]float64, size),
	}
	for m := range size {
		k.h[m] = k.system.Out[m].V
	}
	k.products = &products{Out: k.in[:size], G: k.gIn[:size]}
	if inputs > size {
		k.negatives = &products{Out: k.in[size:], G: k.gIn[size:]}
		k.falls, k.changes, k.dFalls = vec.Rows(v.Dim, n), vec.Rows(v.Dim, n), make([][]float64, v.Dim)
	}
	return k
}

func (k *matrices) Run(x []float64, e [][]float64) [][]float64 {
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
	return k.h
}

func (k *matrices) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for m, g := range gh {
		k.gOut[m].V = g
	}
	gIn := k.gIn
	if ge == nil {
		gIn = nil
	}
	k.system.Adjoint(k.gOut, gIn)
	k.Coefficients.Adjoint(k.system.Delta, k.x, k.in, grad, k.gIn)
	if ge == nil {
		return
	}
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
	if k.negatives != nil {
		for _, g := range k.changes {
			clear(g)
		}
		k.negatives.Adjoint(k.changes)
		for i, g := range k.changes {
			whereNegative(g, g, k.e[i])
			vec.AddScaled(ge[i], 1, g)
		}
	}
	k.products.Adjoint(ge)
}

func (k *matrices) Tangent(param int, de [][]float64) [][]float64 {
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
	return k.dh
}

// whereNegative sets dst[t] to x[t] where e[t] is negative, and to zero elsewhere.
func whereNegative(dst, x, e []float64) {
	x, e = x[:len(dst)], e[:len(dst)]
	for t, v := range e {
		dst[t] = math.Float64frombits(math.Float64bits(x[t]) & uint64(int64(math.Float64bits(v))>>63))
	}
}
