package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// products is the stage from residuals to the packed elements of their outer
// product, which drive a covariance recursion. Before the sample each is its mean.
// The stage and its adjoint are
//
//	v[i,j][t] = e[i][t]·e[j][t],   v̄[i,j] = Σ v[i,j][t]/n
//	ge[i][t] += (gv[i,j][t] + gv̄[i,j]/n)·e[j][t],   and likewise ge[j]
type products struct {
	// Out is set by Run. G is for the derivatives in Out, which Adjoint reads.
	Out, G []recur.Series

	space *vec.Space
	e     [][]float64

	// task is multiplyRow, kept so that a Run allocates nothing.
	task func(worker, i int)
}

// Run sets Out.
func (p *products) Run(e [][]float64) {
	p.SetPresample(e)
	p.Multiply()
}

// SetPresample notes the residuals, and sets only the presample values of Out.
func (p *products) SetPresample(e [][]float64) {
	p.e = e
	for m, at := range sym.Pairs(len(e)) {
		p.Out[m].Presample = vec.Dot(e[at.I], e[at.J]) / float64(len(e[0]))
	}
}

// Multiply sets the rest of Out, after SetPresample.
func (p *products) Multiply() {
	if p.task == nil {
		p.task = p.multiplyRow
	}
	p.space.Each(len(p.e), p.task)
}

// multiplyRow sets row i of the packed products.
func (p *products) multiplyRow(_, i int) {
	row := p.Out[sym.Size(i):]
	for j, other := range p.e[:i+1] {
		vec.Mul(row[j].Values, p.e[i], other)
	}
}

// Adjoint adds to ge the effect of the derivatives in G.
func (p *products) Adjoint(ge [][]float64) {
	for m, at := range sym.Pairs(len(ge)) {
		vec.AddMul(ge[at.I], 1, p.G[m].Values, p.e[at.J])
		vec.AddMul(ge[at.J], 1, p.G[m].Values, p.e[at.I])
	}
	p.PresampleAdjoint(ge)
}

// PresampleAdjoint adds to ge only the effect of the derivatives in the presample values.
func (p *products) PresampleAdjoint(ge [][]float64) {
	for m, at := range sym.Pairs(len(ge)) {
		c := p.G[m].Presample / float64(len(ge[0]))
		if at.I == at.J {
			vec.AddScaled(ge[at.I], 2*c, p.e[at.I])
			continue
		}
		vec.AddScaled(ge[at.I], c, p.e[at.J])
		vec.AddScaled(ge[at.J], c, p.e[at.I])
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
		d := p.G[m].Values
		clear(d)
		if de[at.I] != nil {
			vec.AddMul(d, 1, de[at.I], p.e[at.J])
		}
		if de[at.J] != nil {
			vec.AddMul(d, 1, de[at.J], p.e[at.I])
		}
		dst[m] = recur.Series{Presample: vec.Mean(d), Values: d}
	}
}
