package mean

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxRoot is the largest inverse root that Fit allows the AR and MA polynomials.
const maxRoot = 1 - 1e-6

// Validate reports whether the equation is finite, stationary and invertible.
func (eq Equation) Validate() error {
	if !vec.Finite(slices.Concat(eq.Values(), eq.StartLevels, slices.Concat(eq.Relations...))) {
		return fmt.Errorf("%w: the mean has a coefficient that is not finite", crudevol.ErrParams)
	}
	for i, zero := range eq.Zero {
		if zero && eq.Mu[i] != 0 {
			return fmt.Errorf("%w: a zero mean has Mu %v", crudevol.ErrParams, eq.Mu[i])
		}
	}
	for _, p := range append(eq.polynomials(autoregressive, eq.AR), eq.polynomials(movingAverage, eq.MA)...) {
		if root := p.root(Coefficients(p.terms), 0, nil); !(root < 1) && !eq.Corrects() {
			return fmt.Errorf("%w: the mean is not %s: its %s part has an inverse root of modulus %.6g, which must be below 1",
				crudevol.ErrParams, p.property, p.name, root)
		}
	}
	return nil
}

// Layout returns the parameters and the conditions on them. Error correction has
// none: prices that are not cointegrated put a root at one, give or take noise.
func (eq Equation) Layout(s mle.Sample) mle.Layout {
	var mus, loadings mle.Layout
	for i, zero := range eq.Zero {
		if !zero {
			mus.Params = append(mus.Params, mle.Free(s.ParamName("mu", 1, i), math.Sqrt(s.Variance[i])))
		}
	}
	parts := []mle.Layout{mus}
	for _, p := range eq.polynomials(autoregressive, eq.AR) {
		parts = append(parts, p.layout(s, !eq.Corrects()))
	}
	for _, a := range eq.Loadings {
		spread := eq.spread(s.Levels, a.From)
		scale := math.Sqrt(s.Variance[a.To] * float64(len(spread)) / vec.Dot(spread, spread))
		loadings.Params = append(loadings.Params, mle.Free(s.ParamName("loading", a.From+1, a.To), scale))
	}
	parts = append(parts, loadings)
	for _, p := range eq.polynomials(movingAverage, eq.MA) {
		parts = append(parts, p.layout(s, true))
	}
	l := mle.Join(parts...)
	l.MeanParams = len(l.Params)
	return l
}

// side tells the AR part of an equation from the MA part.
type side struct {
	name, symbol, property string
	sign                   float64 // of the terms when written as a recursion
}

var (
	autoregressive = side{"AR", "ar", "stationary", 1}
	movingAverage  = side{"MA", "ma", "invertible", -1}
)

// polynomial is the terms of one side that share their roots: those of one
// asset, or of all in a vector equation.
type polynomial struct {
	side
	terms      []Term
	first, dim int // the assets
}

func (eq Equation) polynomials(of side, terms []Term) (out []polynomial) {
	if eq.Vector && len(terms) > 0 {
		return []polynomial{{of, terms, 0, eq.Dim()}}
	}
	for len(terms) > 0 {
		n := 1
		for n < len(terms) && terms[n].To == terms[0].To {
			n++
		}
		out, terms = append(out, polynomial{of, terms[:n], terms[0].To, 1}), terms[n:]
	}
	return out
}

// root returns the modulus of the inverse root of the given rank when the
// coefficients are x, and stores its gradient in grad unless that is nil.
func (p polynomial) root(x []float64, rank int, grad []float64) float64 {
	m, size := spectral.Companion(p.dim, order(p.terms))
	at := func(t Term) int { return (t.To-p.first)*size + (t.Lag-1)*p.dim + t.From - p.first }
	for k, term := range p.terms {
		m[at(term)] = p.sign * x[k]
	}
	if grad == nil {
		return spectral.Modulus(m, size, rank, nil)
	}
	slopes := make([]float64, len(m))
	modulus := spectral.Modulus(m, size, rank, slopes)
	for k, term := range p.terms {
		grad[k] = p.sign * slopes[at(term)]
	}
	return modulus
}

func (p polynomial) layout(s mle.Sample, constrained bool) mle.Layout {
	var l mle.Layout
	for _, t := range p.terms {
		param := mle.Free(s.ParamName(p.symbol, t.Lag, t.To), 1)
		if t.From != t.To {
			param = mle.Free(s.ParamName(p.symbol, t.Lag, t.To, t.From), math.Sqrt(s.Variance[t.To]/s.Variance[t.From]))
		}
		l.Params = append(l.Params, param)
	}
	if len(p.terms) == 1 {
		l.Params[0].Lower, l.Params[0].Upper = -maxRoot, maxRoot
	} else if constrained {
		what := "the mean"
		if p.dim == 1 {
			what = s.Of(what, p.first)
		}
		l.Constraints = mle.Moduli(maxRoot, what+" is barely "+p.property, p.root)
	}
	return l
}
