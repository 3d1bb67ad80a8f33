package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// threshold is the recursion of GARCH, GJR and VARMA-GARCH:
//
//	h[t] = w + Σ A·e²[t−lag] + Σ C·(1{e<0}·e²)[t−lag] + Σ B·h[t−lag]
//
// Before the sample e² and h are s², the mean of e², and the negative part s²/2.
type threshold struct {
	system *recur.System
	e      [][]float64
	h, dh  [][]float64

	// Each asset's squares, followed by their negative parts if those are used.
	in, gIn, dIn []recur.Series
	gOut         []recur.Series
	dPre         []float64
}

// NewThreshold returns that recursion for dim assets. Its
// parameters are w, then one for each term of A, C and B in turn.
func NewThreshold(dim int, space *vec.Space, a, c, b []recur.Term) Variances {
	if dim == 1 && len(a) == 1 && len(c) <= 1 && len(b) == 1 {
		return newFirstOrder(space, len(c) == 1)
	}
	feed, inputs := append([]recur.Term(nil), a...), dim
	for _, term := range c {
		term.From += dim
		feed, inputs = append(feed, term), 2*dim
	}
	k := &threshold{
		system: recur.New(dim, space, feed, b), h: make([][]float64, dim), dh: make([][]float64, dim),
		in: recur.NewSeries(inputs, space), gIn: recur.NewSeries(inputs, space), dIn: make([]recur.Series, inputs),
		gOut: make([]recur.Series, dim), dPre: make([]float64, dim),
	}
	for i, out := range k.system.Out {
		k.h[i] = out.V
	}
	return k
}

func (k *threshold) asymmetric() bool { return len(k.in) > len(k.h) }

func (k *threshold) Run(x []float64, e [][]float64) [][]float64 {
	k.e = e
	for i, v := range e {
		vec.Mul(k.in[i].V, v, v)
		s2 := vec.Mean(k.in[i].V)
		k.in[i].Pre, k.system.Out[i].Pre = s2, s2
		if k.asymmetric() {
			negative := &k.in[len(e)+i]
			negative.Pre = s2 / 2
			vec.TwoSided(negative.V, k.in[i].V, v, 1, 0)
		}
	}
	copy(k.system.Coef.All, x)
	k.system.Run(k.in)
	return k.h
}

func (k *threshold) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	for i, g := range gh {
		k.gOut[i].V = g
	}
	gIn := k.gIn
	if ge == nil {
		gIn = nil
	}
	k.system.Adjoint(k.gOut, gIn)
	vec.AddScaled(grad[:len(k.system.Delta.All)], 1, k.system.Delta.All)
	for i, g := range ge {
		e, gs2 := k.e[i], gIn[i].Pre+k.gOut[i].Pre
		if k.asymmetric() {
			negative := gIn[len(ge)+i]
			gs2 += negative.Pre / 2
			vec.TwoSided(negative.V, negative.V, e, 1, 0)
			vec.AddMul(g, 2, e, negative.V)
		}
		vec.AddMul(g, 2, e, gIn[i].V)
		vec.AddScaled(g, 2*gs2/float64(len(g)), e)
	}
}

func (k *threshold) Tangent(param int, de [][]float64) [][]float64 {
	delta := k.system.Delta.All
	clear(delta)
	if param != None && param < len(delta) {
		delta[param] = 1
	}
	clear(k.dIn)
	clear(k.dPre)
	for i, d := range de {
		if d == nil {
			continue
		}
		square := k.gIn[i].V // free, as no gradient follows a score
		clear(square)
		vec.AddMul(square, 2, d, k.e[i])
		k.dPre[i] = vec.Mean(square)
		k.dIn[i] = recur.Series{Pre: k.dPre[i], V: square}
		if k.asymmetric() {
			negative := k.gIn[len(de)+i].V
			vec.TwoSided(negative, square, k.e[i], 1, 0)
			k.dIn[len(de)+i] = recur.Series{Pre: k.dPre[i] / 2, V: negative}
		}
	}
	for i, out := range k.system.Tangent(k.dIn, k.dPre) {
		k.dh[i] = out.V
	}
	return k.dh
}
