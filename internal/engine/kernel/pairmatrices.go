package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// pairMatrices is matrices for two assets without asymmetry, unrolled into one loop
// forwards and one back. A global search spends nearly all its time in them. Scores,
// which are needed once a climb, are left to the general stage.
type pairMatrices struct {
	*matrices
	feed, back []recur.Term
	diagonal   bool
	r          vec.Outer
	multiplied bool // whether the inputs hold the products of the last Run
}

func newPairMatrices(general *matrices) Variances {
	k := &pairMatrices{matrices: general}
	k.feed, k.back = k.Coefficients.Terms()
	terms := slices.Concat(k.feed, k.back)
	if slices.ContainsFunc(terms, func(t recur.Term) bool { return t.Lag != 1 }) {
		return general
	}
	k.diagonal = !slices.ContainsFunc(terms, func(t recur.Term) bool { return t.To != t.From })
	return k
}

func (k *pairMatrices) Run(x []float64, e [][]float64) [][]float64 {
	k.x, k.e, k.multiplied = x, e, false
	k.products.Means(e)
	k.setCoefficients()
	c := k.system.Coef
	k.r.Const = [3]float64(c.Const)
	for i, term := range k.feed {
		k.r.Feed[term.To][term.From] = c.Feed[i]
	}
	for i, term := range k.back {
		k.r.Back[term.To][term.From] = c.Back[i]
	}
	for m, h := range k.h {
		h[0] = c.Const[m]
		for j, in := range k.in {
			h[0] += (k.r.Feed[m][j] + k.r.Back[m][j]) * in.Pre
		}
	}
	k.r.Run(k.h, e, k.diagonal)
	return k.h
}

func (k *pairMatrices) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	sink := ge
	if ge == nil { // the products' memory is free, as no score follows a gradient
		spare := [2][]float64{k.in[0].V, k.in[1].V}
		sink = spare[:]
	}
	d, first := k.r.Adjoint(gh, sink, k.h, k.e, k.diagonal)
	delta := k.system.Delta
	for m := range k.gIn {
		delta.Const[m], k.gIn[m].Pre = d.Const[m]+first[m], 0
	}
	for i, term := range k.feed {
		delta.Feed[i] = d.Feed[term.To][term.From] + first[term.To]*k.in[term.From].Pre
		k.gIn[term.From].Pre += first[term.To] * k.r.Feed[term.To][term.From]
	}
	for i, term := range k.back {
		delta.Back[i] = d.Back[term.To][term.From] + first[term.To]*k.in[term.From].Pre
		k.gIn[term.From].Pre += first[term.To] * k.r.Back[term.To][term.From]
	}
	if k.coefficientsAdjoint(grad); ge != nil {
		k.products.AdjointMeans(ge)
	}
}

func (k *pairMatrices) Tangent(param int, de [][]float64) [][]float64 {
	if !k.multiplied {
		k.products.Multiply()
		k.system.Assume(k.in)
		k.multiplied = true
	}
	return k.matrices.Tangent(param, de)
}
