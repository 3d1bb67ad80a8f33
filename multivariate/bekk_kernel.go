package multivariate

import (
	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (b bekk) shape() bekkform.Shape { return bekkform.Shape{Form: bekkform.Form(b.form), Dim: b.dim} }

func (b bekk) values() []float64 {
	b, _ = b.checked()
	return b.shape().Values(b.c, b.a, b.b)
}

func (b bekk) with(x []float64, e [][]float64) covariance {
	b.c, b.a, b.b = b.shape().Matrices(x)
	b.start = sym.Unpack(sym.MeanProducts(e), b.dim)
	return b
}

func (b bekk) persistence() float64 { return b.shape().Persistence(b.values()) }

func (b bekk) layout(s mle.Sample) mle.Layout { return b.shape().Layout(s) }

func (b bekk) spillover(s mle.Sample, from, to int) (params []string, signed bool) {
	if b.form != Full {
		return nil, false
	}
	return []string{s.ParamName("A", 1, from, to), s.ParamName("B", 1, from, to)}, true
}

func (b bekk) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.Vech{Dim: b.dim, Space: space, Family: family, Coefficients: b.shape().Coefficients()}.New()
}
