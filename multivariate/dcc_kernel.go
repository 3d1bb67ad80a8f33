package multivariate

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (d dcc) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	if d.chain != nil {
		return newComposite(d.chain, space, dcc{dim: pairDim, asymmetric: d.asymmetric}, family)
	}
	general := d.general(space, family)
	if len(d.fixed) > 0 {
		return general.New()
	}
	return kernel.NewDynamicCorrelation(general, d.asymmetric)
}

func (d dcc) stretched(z [][]float64, family law.Family, space *vec.Space) *lanes.StretchRun {
	if d.dim != pairDim || d.asymmetric || len(d.fixed) > 0 {
		return nil
	}
	run := kernel.NewPairRun(space, family)
	kernel.LoadPair(run, z)
	return run
}

// general describes the likelihood as one of any linear recursion on matrices.
func (d dcc) general(space *vec.Space, family law.Family) kernel.Vech {
	return kernel.Vech{
		Dim:          d.dim,
		Space:        space,
		Family:       family,
		Coefficients: dccCoefficients{size: sym.Size(d.dim), asymmetric: d.asymmetric},
		Correlation:  true,
		Pins:         d.fixed,
	}
}

// dccCoefficients writes DCC as a linear recursion on packed matrices. Its inputs are
// the elements of zz′ and then, with asymmetry, those of nn′. Their presample values
// are QBar and NBar. For each element m, with n = size + m,
//
//	forward: Const[m] = (1 − a − b)·QBar[m] − g·NBar[m]
//	         Input[m] = a, Input[n] = g, Feedback[m] = b
//
//	adjoint: ∂/∂a = Σ gInput[m] − gConst[m]·QBar[m]
//	         ∂/∂b = Σ gFeedback[m] − gConst[m]·QBar[m]
//	         ∂/∂g = Σ gInput[n] − gConst[m]·NBar[m]
//	         ∂/∂QBar[m] = gConst[m]·(1 − a − b)
//	         ∂/∂NBar[m] = −gConst[m]·g
type dccCoefficients struct {
	size       int // of a packed matrix
	asymmetric bool
}

func (c dccCoefficients) Terms() (feed, back []recur.Term) {
	feed = recur.DiagonalTerms(c.size)
	if c.asymmetric {
		for m := range c.size {
			feed = append(feed, recur.Term{To: m, From: c.size + m, Lag: 1})
		}
	}
	return feed, recur.DiagonalTerms(c.size)
}

func (c dccCoefficients) Set(coef recur.Coef, x []float64, in []recur.Series) {
	a, b := x[dccA], x[dccB]
	for m := range c.size {
		coef.Const[m] = (1 - a - b) * in[m].Presample
		coef.Input[m] = a
		coef.Feedback[m] = b
	}
	if !c.asymmetric {
		return
	}
	g := x[dccG]
	for m := range c.size {
		n := c.size + m
		coef.Const[m] -= g * in[n].Presample
		coef.Input[n] = g
	}
}

func (c dccCoefficients) Adjoint(gCoef recur.Coef, x []float64, in []recur.Series, grad []float64, gIn []recur.Series) {
	a, b := x[dccA], x[dccB]
	for m := range c.size {
		grad[dccA] += gCoef.Input[m] - gCoef.Const[m]*in[m].Presample
		grad[dccB] += gCoef.Feedback[m] - gCoef.Const[m]*in[m].Presample
		gIn[m].Presample += gCoef.Const[m] * (1 - a - b)
	}
	if !c.asymmetric {
		return
	}
	g := x[dccG]
	for m := range c.size {
		n := c.size + m
		grad[dccG] += gCoef.Input[n] - gCoef.Const[m]*in[n].Presample
		gIn[n].Presample -= gCoef.Const[m] * g
	}
}

func (c dccCoefficients) Tangent(dCoef recur.Coef, x []float64, in []recur.Series, k int, dIn []recur.Series) {
	var dx [maxDCCParams]float64
	moved := kernel.LocalIndex(k, 0, len(dx))
	if moved != kernel.NoParam {
		dx[moved] = 1
	}

	a, b := x[dccA], x[dccB]
	for m := range c.size {
		dCoef.Const[m] += (1-a-b)*dIn[m].Presample - (dx[dccA]+dx[dccB])*in[m].Presample
		dCoef.Input[m] += dx[dccA]
		dCoef.Feedback[m] += dx[dccB]
	}
	if !c.asymmetric {
		return
	}
	g := x[dccG]
	for m := range c.size {
		n := c.size + m
		dCoef.Const[m] -= g*dIn[n].Presample + dx[dccG]*in[n].Presample
		dCoef.Input[n] += dx[dccG]
	}
}
