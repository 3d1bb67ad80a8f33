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
	if err := eq.validateLevel(); err != nil {
		return err
	}
	if eq.HasErrorCorrection() {
		return nil // it has no conditions on its roots; see Layout
	}

	for _, p := range append(eq.polynomials(autoregressive, eq.AR), eq.polynomials(movingAverage, eq.MA)...) {
		largest := p.root(Coefficients(p.terms), 0, nil)
		if !(largest < 1) {
			return fmt.Errorf(
				"%w: the mean is not %s: its %s part has an inverse root of modulus %.6g, which must be below 1",
				crudevol.ErrParams, p.property, p.name, largest)
		}
	}
	return nil
}

// Layout returns the parameters and the conditions on them. Error correction has
// none: prices that are not cointegrated put a root at one, give or take noise.
func (eq Equation) Layout(s mle.Sample) mle.Layout {
	parts := []mle.Layout{eq.muLayout(s)}
	for _, p := range eq.polynomials(autoregressive, eq.AR) {
		parts = append(parts, p.layout(s, !eq.HasErrorCorrection()))
	}
	parts = append(parts, eq.loadingLayout(s))
	for _, p := range eq.polynomials(movingAverage, eq.MA) {
		parts = append(parts, p.layout(s, true))
	}

	l := mle.Join(parts...)
	if eq.Moves() {
		l = eq.joinLevelLayout(l, s)
	}
	l.MeanParams = len(l.Params)
	if eq.HasErrorCorrection() {
		l.Diagnostics = append(l.Diagnostics, eq.divergence)
	}
	return l
}

// muLayout returns the constants that are estimated, each on the scale of its asset's returns.
func (eq Equation) muLayout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for i, zero := range eq.Zero {
		if !zero {
			mu := mle.Free(s.ParamName("mu", 1, i), math.Sqrt(s.Variance[i]))
			mu.Origin = s.Mean[i]
			l.Params = append(l.Params, mu)
		}
	}
	return l
}

// loadingLayout returns the loadings, each on the scale of its asset's returns over its spread.
func (eq Equation) loadingLayout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for _, a := range eq.Loadings {
		spread := eq.spread(s.Levels, a.From)
		scale := math.Sqrt(s.Variance[a.To] * float64(len(spread)) / vec.Dot(spread, spread))
		l.Params = append(l.Params, mle.Free(s.ParamName("loading", a.From+1, a.To), scale))
	}
	return l
}

// side tells the AR part of an equation from the MA part.
type side struct {
	name     string  // in messages
	symbol   string  // in the names of parameters
	property string  // what the mean is if the inverse roots are inside the unit circle
	sign     float64 // of the terms when written as a recursion
}

var (
	autoregressive = side{name: "AR", symbol: "ar", property: "stationary", sign: 1}
	movingAverage  = side{name: "MA", symbol: "ma", property: "invertible", sign: -1}
)

// polynomial is the terms of one side that share their roots: those of one
// asset, or of all in a vector equation.
type polynomial struct {
	side
	terms      []Term
	firstAsset int
	dim        int // the number of assets
}

// polynomials groups the terms of one side by the roots that they share.
func (eq Equation) polynomials(of side, terms []Term) []polynomial {
	if eq.Vector && len(terms) > 0 {
		return []polynomial{{side: of, terms: terms, dim: eq.Dim()}}
	}
	var out []polynomial
	for len(terms) > 0 {
		asset := terms[0].To
		n := 1
		for n < len(terms) && terms[n].To == asset {
			n++
		}
		out = append(out, polynomial{side: of, terms: terms[:n], firstAsset: asset, dim: 1})
		terms = terms[n:]
	}
	return out
}

// root returns the modulus of the inverse root of the given rank when the
// coefficients are x, and stores its gradient in grad unless that is nil.
func (p polynomial) root(x []float64, rank int, grad []float64) float64 {
	return p.ofCompanion(mle.ModulusOfRank(rank), x, grad)
}

// ofCompanion is an [mle.OfMatrix] for the companion matrix, whose eigenvalues are the inverse roots.
func (p polynomial) ofCompanion(f mle.MatrixFunc, x, grad []float64) float64 {
	companion, size := spectral.Companion(p.dim, order(p.terms))
	index := func(t Term) int {
		row := t.To - p.firstAsset
		column := (t.Lag-1)*p.dim + t.From - p.firstAsset
		return row*size + column
	}
	for k, term := range p.terms {
		companion[index(term)] = p.sign * x[k]
	}
	if grad == nil {
		return f(companion, size, nil)
	}

	gCompanion := make([]float64, len(companion))
	value := f(companion, size, gCompanion)
	for k, term := range p.terms {
		grad[k] = p.sign * gCompanion[index(term)]
	}
	return value
}

// layout returns the coefficients as parameters. A single one is its own inverse root, and is
// bounded; the roots of several are constrained, if that is asked for.
func (p polynomial) layout(s mle.Sample, constrained bool) mle.Layout {
	var l mle.Layout
	for _, t := range p.terms {
		if t.From == t.To {
			l.Params = append(l.Params, mle.Free(s.ParamName(p.symbol, t.Lag, t.To), 1))
			continue
		}
		scale := math.Sqrt(s.Variance[t.To] / s.Variance[t.From])
		l.Params = append(l.Params, mle.Free(s.ParamName(p.symbol, t.Lag, t.To, t.From), scale))
	}

	if len(p.terms) == 1 {
		l.Params[0].Lower = -maxRoot
		l.Params[0].Upper = maxRoot
	} else if constrained {
		l.Constraints = p.constraints(s)
	}
	return l
}

// constraints keeps the inverse roots within maxRoot.
func (p polynomial) constraints(s mle.Sample) []mle.Constraint {
	barely := " is barely " + p.property
	if p.dim == 1 {
		return mle.EigenvalueConstraints(maxRoot, s.Describe("the mean", p.firstAsset)+barely, p.root)
	}
	return mle.StabilityConstraints(maxRoot, "the mean"+barely, p.dim*order(p.terms), p.ofCompanion)
}
