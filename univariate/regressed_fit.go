package univariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Layout is the base's, whose conditions hold at the regressors' averages, with coefficients of either sign.
func (eq regressed) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	base := eq.base.Layout(s, shape)
	l := mapConditions(base, func(x []float64) []float64 { return eq.toBase(nil, x) }, eq.addFromBase)

	scale := s.Variance[onlyAsset] // of omega
	if eq.first() > 0 {
		scale = base.Params[0].Scale
	}
	var coefs []mle.Param
	for k, term := range eq.terms {
		name := s.ParamName("variance."+term.Name, firstLag, onlyAsset)
		coefs = append(coefs, mle.Free(name, scale/eq.columns[k].StdDev))
	}
	l.Params = slices.Insert(slices.Clone(base.Params), eq.first(), coefs...)
	if eq.first() > 0 {
		eq.tieOmega(&l)
	}
	eq.addSafeguards(&l, s, shape)

	for k, c := range l.Constraints {
		if c.Costly && c.Kind == crudevol.BarelyInvertible {
			l.Constraints[k] = eq.invertibility(s, shape)
		}
	}
	return l
}

// mapConditions returns a layout without parameters, whose conditions are those of base at toBase(x).
// addFromBase is the adjoint of toBase.
func mapConditions(
	base mle.Layout, toBase func(x []float64) []float64, addFromBase func(grad, gBase []float64),
) (l mle.Layout) {
	for _, c := range base.Constraints {
		eval := c.Eval
		c.Eval = func(x, grad []float64) float64 {
			gBase := make([]float64, len(base.Params))
			slack := eval(toBase(x), gBase)
			addFromBase(grad, gBase)
			return slack
		}
		l.Constraints = append(l.Constraints, c)
	}
	for _, p := range base.Persistence {
		eval := func(x []float64) float64 { return p.Eval(toBase(x)) }
		l.Persistence = append(l.Persistence, mle.Persistence{Of: p.Of, Eval: eval})
	}
	for _, diagnose := range base.Diagnostics {
		l.Diagnostics = append(l.Diagnostics, func(x []float64) (crudevol.Warning, bool) { return diagnose(toBase(x)) })
	}
	for _, isRough := range base.HasKinks {
		l.HasKinks = append(l.HasKinks, func(x []float64) bool { return isRough(toBase(x)) })
	}
	return l
}

// tieOmega has the optimizer see omega + Σ Coef·Average, to which omega's bounds then apply.
func (eq regressed) tieOmega(l *mle.Layout) {
	omega := &l.Params[0]
	var own mle.Tie
	if omega.Tie != nil {
		own = *omega.Tie
	}
	if own.Multiplies {
		eq.tieUnits(l, own)
		return
	}
	weights := make([]float64, len(eq.terms))
	vec.Affine(weights, 0, -1, eq.averages)
	omega.Tie = &mle.Tie{Shift: own.Shift, Weights: append(weights, own.Weights...)}
}

// tieUnits is tieOmega where omega's units depend on a later parameter. The coefficients then have
// those units too, and a constraint takes the place of omega's bound.
func (eq regressed) tieUnits(l *mle.Layout, units mle.Tie) {
	count := 1 + len(eq.terms)
	for k := range count {
		between := make([]float64, count-1-k)
		l.Params[k].Tie = &mle.Tie{Weights: append(between, units.Weights...), Multiplies: true}
	}
	l.Params[0].Lower = math.Inf(-1)
}

// sensitiveKernel is the kernel of a filter that may fail to forget its start.
type sensitiveKernel interface {
	logSensitivity(space *vec.Space, grad []float64) float64
}

// invertibility is the base's condition that its filter forgets its start, for the filter with the regressors.
func (eq regressed) invertibility(s mle.Sample, shape law.Shape) mle.Constraint {
	return mle.Invertibility(s.Describe("the variance", onlyAsset), s.Len(), func(x, grad []float64) float64 {
		space := vec.NewSpace(s.Len())
		defer space.Release()
		k := eq.newKernel(space, shape)
		k.Run(x, demeaned(s, space))
		logSize := k.inner.(sensitiveKernel).logSensitivity(space, k.zeroGradient())
		k.addGradient(grad)
		return logSize
	})
}

// Starts returns each of the base's starts without the regressors, and with each in turn moving the
// constant about as far as it may fall, in either direction. Where a regressor stands in for much of
// the memory, the highest local maximum has a far lower beta than that of the base alone.
func (eq regressed) Starts(variance float64) [][][]float64 {
	const share = 0.9 // of the room that is taken
	groups := eq.base.Starts(variance)
	for g, group := range groups {
		groups[g] = nil
		for _, start := range group {
			groups[g] = append(groups[g], eq.startWith(start, 0, 0))
			fall := share * eq.base.room(start, variance)
			for k, x := range eq.columns {
				below := max(x.Mean-slices.Min(x.Values), x.StdDev)
				above := max(slices.Max(x.Values)-x.Mean, x.StdDev)
				groups[g] = append(groups[g], eq.startWith(start, k, fall/below), eq.startWith(start, k, -fall/above))
			}
		}
	}
	return groups
}

// startWith returns a start of the base with one coefficient set, and the constant's average as it was.
func (eq regressed) startWith(start []float64, k int, coef float64) []float64 {
	x := slices.Insert(slices.Clone(start), eq.first(), make([]float64, len(eq.terms))...)
	eq.coefs(x)[k] = coef
	if eq.first() > 0 {
		x[0] -= coef * eq.averages[k]
	}
	return x
}
