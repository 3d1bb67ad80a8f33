package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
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
	size, space := sym.Size(v.Dim), v.Space
	feed, back := v.Coefficients.Terms()
	inputs := size
	for _, term := range feed {
		inputs = max(inputs, (term.From/size+1)*size)
	}
	k := &matrices{
		Vech: v, system: recur.New(size, space, feed, back),
		in: recur.NewSeries(inputs, space), gIn: make([]recur.Series, inputs), dIn: make([]recur.Series, inputs),
		gOut: make([]recur.Series, size), h: make([][]float64, size), dh: make([][]float64, size), dPre: make([]float64, size),
	}
	for m := range size {
		k.h[m] = k.system.Out[m].V
	}
	k.products = &products{Out: k.in[:size], G: k.gIn[:size], space: space}
	if inputs > size {
		k.negatives = &products{Out: k.in[size:], G: k.gIn[size:], space: space}
		k.falls, k.changes, k.dFalls = space.Rows(v.Dim), space.Rows(v.Dim), make([][]float64, v.Dim)
	}
	if v.Dim == 2 && k.negatives == nil {
		return newPairMatrices(k)
	}
	return k
}

// reserve gives gIn its memory, which only derivatives in the residuals need.
func (k *matrices) reserve() {
	if k.gIn[0].V == nil {
		copy(k.gIn, recur.NewSeries(len(k.gIn), k.Space))
	}
}

func (k *matrices) Run(x []float64, e [][]float64) [][]float64 {
	k.x, k.e = x, e
	k.products.Run(e)
	if k.negatives != nil {
		for i, v := range e {
			vec.TwoSided(k.falls[i], v, v, 1, 0)
		}
		k.negatives.Run(k.falls)
	}
	k.setCoefficients()
	k.system.Run(k.in)
	return k.h
}

// setCoefficients needs only the inputs' presample values.
func (k *matrices) setCoefficients() {
	for _, pin := range k.Pins {
		pin.Apply(func(m int) *float64 { return &k.in[m].Pre })
	}
	for m := range k.h {
		k.system.Out[m].Pre = k.in[m].Pre
	}
	k.Coefficients.Set(k.system.Coef, k.x, k.in)
}

func (k *matrices) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for m, g := range gh {
		k.gOut[m].V = g
	}
	var gIn []recur.Series
	if ge != nil {
		k.reserve()
		gIn = k.gIn
	}
	k.system.Adjoint(k.gOut, gIn)
	if k.coefficientsAdjoint(grad); ge == nil {
		return
	}
	if k.negatives != nil {
		for _, g := range k.changes {
			clear(g)
		}
		k.negatives.Adjoint(k.changes)
		for i, g := range k.changes {
			vec.TwoSided(g, g, k.e[i], 1, 0)
			vec.AddScaled(ge[i], 1, g)
		}
	}
	k.products.Adjoint(ge)
}

// coefficientsAdjoint is the transpose of setCoefficients.
func (k *matrices) coefficientsAdjoint(grad []float64) {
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
}

func (k *matrices) Tangent(param int, de [][]float64) [][]float64 {
	size := len(k.h)
	if de != nil {
		k.reserve()
	}
	k.products.Tangent(k.dIn[:size], de)
	if k.negatives != nil {
		clear(k.dFalls)
		for i, d := range de {
			if d != nil {
				k.dFalls[i] = k.changes[i]
				vec.TwoSided(k.changes[i], d, k.e[i], 1, 0)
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
