package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// matrices is the recursion that a Vech describes, as a Variances whose series are
// the packed elements. With v for the products of the residuals and of their negative
// parts, and λ for the total derivatives in h, it and its adjoint are
//
//	h[t] = Const + Σ Input·v[t−lag] + Σ Feedback·h[t−lag]
//	λ[t] = gh[t] + Σ Feedback′·λ[t+lag],   gv[t] = Σ Input′·λ[t+lag]
//
// Before the sample v is its mean, and h the mean of the residuals' products, but for any pins.
type matrices struct {
	Vech
	x      []float64
	e      [][]float64
	system *recur.System

	in, gIn, dIn []recur.Series // v
	products     *products
	gOut         []recur.Series
	h, dh        [][]float64
	dPre         []float64 // the movement of the presample h

	// With asymmetry: the negative parts min(e, 0), and their products.
	negative, dNegative [][]float64
	negativeProducts    *products
	signs               [][]float64 // negative where an asset has a negative part
	scratch             [][]float64 // the derivatives in the negative parts, or the memory of dNegative
}

// NewMatrices returns the recursion alone, for a density of the caller's.
func (v Vech) NewMatrices() Variances {
	size := sym.Size(v.Dim)
	space := v.Space
	feed, back := v.Coefficients.Terms()
	inputs := size
	for _, term := range feed {
		matricesNeeded := term.From/size + 1
		inputs = max(inputs, matricesNeeded*size)
	}

	k := &matrices{
		Vech:   v,
		system: recur.New(size, space, feed, back),
		in:     recur.NewSeries(inputs, space),
		gIn:    make([]recur.Series, inputs),
		dIn:    make([]recur.Series, inputs),
		gOut:   make([]recur.Series, size),
		h:      make([][]float64, size),
		dh:     make([][]float64, size),
		dPre:   make([]float64, size),
	}
	for m := range size {
		k.h[m] = k.system.Out[m].Values
	}
	k.products = &products{Out: k.in[:size], G: k.gIn[:size], space: space}
	if inputs > size {
		k.negativeProducts = &products{Out: k.in[size:], G: k.gIn[size:], space: space}
		k.negative = space.Rows(v.Dim)
		k.scratch = space.Rows(v.Dim)
		k.dNegative = make([][]float64, v.Dim)
		k.signs = make([][]float64, v.Dim)
		if v.SingleIndicator {
			k.signs[0] = space.Row()
		}
	}
	if v.Dim == 2 && k.negativeProducts == nil {
		return newPairMatrices(k)
	}
	return k
}

// allocateGIn gives gIn its memory, which only derivatives in the residuals need.
func (k *matrices) allocateGIn() {
	if k.gIn[0].Values == nil {
		copy(k.gIn, recur.NewSeries(len(k.gIn), k.Space))
	}
}

func (k *matrices) Run(x []float64, e [][]float64) [][]float64 {
	k.x, k.e = x, e
	k.products.Run(e)
	if k.negativeProducts != nil {
		k.setSigns(e)
		for i, v := range e {
			keepWhereNegative(k.negative[i], v, k.signs[i])
		}
		k.negativeProducts.Run(k.negative)
	}
	k.setCoefficients()
	k.system.Run(k.in)
	return k.h
}

// setSigns gives each asset its own residuals as signs, or all of them the single indicator.
func (k *matrices) setSigns(e [][]float64) {
	if !k.SingleIndicator {
		copy(k.signs, e)
		return
	}
	shared := k.signs[0]
	vec.Fill(shared, -1)
	for i, series := range e {
		k.signs[i] = shared
		for t, value := range series {
			if value > 0 {
				shared[t] = 1
			}
		}
	}
}

// halveBefore sets the presample values of the negative parts' products, if they follow the residuals' own.
func (k *matrices) halveBefore(in []recur.Series) {
	if k.HalfBefore {
		for m := range k.h {
			in[len(k.h)+m].Presample = FallShare * in[m].Presample
		}
	}
}

// setCoefficients applies the pins, and sets the presample h and the coefficients. It needs
// only the inputs' presample values.
func (k *matrices) setCoefficients() {
	for _, pin := range k.Pins {
		pin.Apply(func(m int) *float64 { return &k.in[m].Presample })
	}
	for m := range k.h {
		k.system.Out[m].Presample = k.in[m].Presample
	}
	k.halveBefore(k.in)
	k.Coefficients.Set(k.system.Coef, k.x, k.in)
}

func (k *matrices) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for m, g := range gh {
		k.gOut[m].Values = g
	}
	var gIn []recur.Series
	if ge != nil {
		k.allocateGIn()
		gIn = k.gIn
	}
	k.system.Adjoint(k.gOut, gIn)
	k.coefficientsAdjoint(grad)
	if ge == nil {
		return
	}

	if k.negativeProducts != nil {
		k.negativeAdjoint(ge)
	}
	k.products.Adjoint(ge)
}

// negativeAdjoint adds to ge what acts through the products of the negative parts.
func (k *matrices) negativeAdjoint(ge [][]float64) {
	gNegative := k.scratch
	for _, g := range gNegative {
		clear(g)
	}
	k.negativeProducts.Adjoint(gNegative)
	for i, g := range gNegative {
		keepWhereNegative(g, g, k.signs[i])
		vec.AddScaled(ge[i], 1, g)
	}
}

// coefficientsAdjoint is the adjoint of setCoefficients. A pin sets v̄[i,j] to
// Corr·√(v̄[i,i]·v̄[j,j]), so gv̄[i,i] += gv̄[i,j]·v̄[i,j]/(2·v̄[i,i]), and likewise for j.
func (k *matrices) coefficientsAdjoint(grad []float64) {
	k.Coefficients.Adjoint(k.system.Delta, k.x, k.in, grad, k.gIn)
	for m, g := range k.gOut {
		k.gIn[m].Presample += g.Presample
		if k.HalfBefore {
			falls := &k.gIn[len(k.h)+m]
			k.gIn[m].Presample += FallShare * falls.Presample
			falls.Presample = 0
		}
	}
	for _, pin := range k.Pins {
		m := sym.Index(pin.I, pin.J)
		for _, own := range [2]int{sym.Index(pin.I, pin.I), sym.Index(pin.J, pin.J)} {
			k.gIn[own].Presample += k.gIn[m].Presample * k.in[m].Presample / (2 * k.in[own].Presample)
		}
		k.gIn[m].Presample = 0
	}
}

func (k *matrices) Tangent(param int, de [][]float64) [][]float64 {
	k.inputsTangent(de)
	k.halveBefore(k.dIn)
	for _, pin := range k.Pins {
		ij := sym.Index(pin.I, pin.J)
		ii := sym.Index(pin.I, pin.I)
		jj := sym.Index(pin.J, pin.J)
		relativeChanges := k.dIn[ii].Presample/k.in[ii].Presample + k.dIn[jj].Presample/k.in[jj].Presample
		k.dIn[ij].Presample = k.in[ij].Presample * relativeChanges / 2
	}
	for m := range k.dPre {
		k.dPre[m] = k.dIn[m].Presample
	}
	clear(k.system.Delta.All)
	k.Coefficients.Tangent(k.system.Delta, k.x, k.in, param, k.dIn)

	dOut := k.system.Tangent(k.dIn, k.dPre)
	for m, series := range dOut {
		k.dh[m] = series.Values
	}
	return k.dh
}

// inputsTangent stores in dIn how the products move when the residuals move by de.
func (k *matrices) inputsTangent(de [][]float64) {
	if de != nil {
		k.allocateGIn()
	}
	size := len(k.h)
	k.products.Tangent(k.dIn[:size], de)
	if k.negativeProducts == nil {
		return
	}

	clear(k.dNegative)
	for i, d := range de {
		if d != nil {
			k.dNegative[i] = k.scratch[i]
			keepWhereNegative(k.dNegative[i], d, k.signs[i])
		}
	}
	k.negativeProducts.Tangent(k.dIn[size:], k.dNegative)
}
