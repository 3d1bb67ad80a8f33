package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// threshold is the recursion of GARCH, GJR and VARMA-GARCH:
//
//	h[t] = w + Σ A·e²[t−lag] + Σ C·(1{e<0}·e²)[t−lag] + Σ B·h[t−lag]
//
// Before the sample e² and h are s², the mean of e², and the negative part s²/2.
//
// The adjoint of the linear recursion gives the derivatives in e², in its negative part e⁻²
// and in their presample values, from which
//
//	ge[t] += 2·e[t]·(g(e²)[t] + 1{e[t] < 0}·g(e⁻²)[t] + g(s²)/n)
type threshold struct {
	system *recur.System
	e      [][]float64
	h, dh  [][]float64

	// Each asset's squares, followed by their negative parts if those are used.
	in, gIn, dIn []recur.Series
	gOut         []recur.Series
	dPre         []float64 // the movement of each asset's s²
}

// firstLagOnly reports whether the terms are a single one, of the period before.
func firstLagOnly(terms []recur.Term) bool { return len(terms) == 1 && terms[0].Lag == 1 }

// NewThreshold returns that recursion for dim assets. Its
// parameters are w, then one for each term of A, C and B in turn.
func NewThreshold(dim int, space *vec.Space, a, c, b []recur.Term) Variances {
	if dim == 1 && firstLagOnly(a) && firstLagOnly(b) && (len(c) == 0 || firstLagOnly(c)) {
		return newFirstOrder(space, len(c) == 1)
	}

	feed := slices.Clone(a)
	inputs := dim
	for _, term := range c {
		term.From += dim
		feed = append(feed, term)
		inputs = 2 * dim
	}
	k := &threshold{
		system: recur.New(dim, space, feed, b),
		h:      make([][]float64, dim),
		dh:     make([][]float64, dim),
		in:     recur.NewSeries(inputs, space),
		gIn:    recur.NewSeries(inputs, space),
		dIn:    make([]recur.Series, inputs),
		gOut:   make([]recur.Series, dim),
		dPre:   make([]float64, dim),
	}
	for i, out := range k.system.Out {
		k.h[i] = out.Values
	}
	return k
}

func (k *threshold) asymmetric() bool { return len(k.in) > len(k.h) }

func (k *threshold) Run(x []float64, e [][]float64) [][]float64 {
	k.e = e
	for i, v := range e {
		vec.Mul(k.in[i].Values, v, v)
		meanSquare := vec.Mean(k.in[i].Values)
		k.in[i].Presample, k.system.Out[i].Presample = meanSquare, meanSquare
		if k.asymmetric() {
			negative := &k.in[len(e)+i]
			negative.Presample = meanSquare / 2
			keepWhereNegative(negative.Values, k.in[i].Values, v)
		}
	}
	copy(k.system.Coef.All, x)
	k.system.Run(k.in)
	return k.h
}

func (k *threshold) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for i, g := range gh {
		k.gOut[i].Values = g
	}
	gIn := k.gIn
	if ge == nil {
		gIn = nil
	}
	k.system.Adjoint(k.gOut, gIn)
	vec.AddScaled(grad[:len(k.system.Delta.All)], 1, k.system.Delta.All)

	for i, g := range ge {
		e := k.e[i]
		gMeanSquare := gIn[i].Presample + k.gOut[i].Presample
		if k.asymmetric() {
			negative := gIn[len(ge)+i]
			gMeanSquare += negative.Presample / 2
			keepWhereNegative(negative.Values, negative.Values, e)
			vec.AddMul(g, 2, e, negative.Values)
		}
		vec.AddMul(g, 2, e, gIn[i].Values)
		vec.AddScaled(g, 2*gMeanSquare/float64(len(g)), e)
	}
}

func (k *threshold) Tangent(param int, de [][]float64) [][]float64 {
	dCoef := k.system.Delta.All
	clear(dCoef)
	if param != NoParam && param < len(dCoef) {
		dCoef[param] = 1
	}

	clear(k.dIn)
	clear(k.dPre)
	for i, d := range de {
		if d == nil {
			continue
		}
		dSquare := k.gIn[i].Values // free, as no gradient follows a score
		clear(dSquare)
		vec.AddMul(dSquare, 2, d, k.e[i])
		k.dPre[i] = vec.Mean(dSquare)
		k.dIn[i] = recur.Series{Presample: k.dPre[i], Values: dSquare}
		if k.asymmetric() {
			negative := k.gIn[len(de)+i].Values
			keepWhereNegative(negative, dSquare, k.e[i])
			k.dIn[len(de)+i] = recur.Series{Presample: k.dPre[i] / 2, Values: negative}
		}
	}

	dOut := k.system.Tangent(k.dIn, k.dPre)
	for i, out := range dOut {
		k.dh[i] = out.Values
	}
	return k.dh
}
