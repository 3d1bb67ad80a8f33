package kernel

import (
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// products is the stage from residuals to the packed elements of their outer
// product, which drive a covariance recursion. Before the sample each is its mean.
type products struct {
	// Out is set by Run. G is for the derivatives in Out, which Adjoint reads.
	Out, G []recur.Series

	e [][]float64
}

// Run sets Out.
func (p *products) Run(e [][]float64) {
	p.e = e
	for m, at := range sym.Pairs(len(e)) {
		vec.Mul(p.Out[m].V, e[at.I], e[at.J])
		p.Out[m].Pre = vec.Mean(p.Out[m].V)
	}
}

// Adjoint adds to ge the effect of the derivatives in G, which it overwrites.
func (p *products) Adjoint(ge [][]float64) {
	for m, at := range sym.Pairs(len(ge)) {
		g := p.G[m].V
		vec.Affine(g, p.G[m].Pre/float64(len(g)), 1, g)
		vec.AddMul(ge[at.I], 1, g, p.e[at.J])
		vec.AddMul(ge[at.J], 1, g, p.e[at.I])
	}
}

// Tangent stores in dst how Out moves when the residuals move by de. It borrows
// the memory of G.
func (p *products) Tangent(dst []recur.Series, de [][]float64) {
	clear(dst)
	if de == nil {
		return
	}
	for m, at := range sym.Pairs(len(de)) {
		if de[at.I] == nil && de[at.J] == nil {
			continue
		}
		d := p.G[m].V
		clear(d)
		if de[at.I] != nil {
			vec.AddMul(d, 1, de[at.I], p.e[at.J])
		}
		if de[at.J] != nil {
			vec.AddMul(d, 1, de[at.J], p.e[at.I])
		}
		dst[m] = recur.Series{Pre: vec.Mean(d), V: d}
	}
}
