package mean

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/coint"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Bind returns the equation ready to be fitted to r. Error correction takes the
// levels before the sample to be their mean.
func (eq Equation) Bind(r crudevol.Returns) (Equation, error) {
	if !eq.Corrects() {
		return eq, nil
	}
	if len(r.Levels) == 0 {
		return eq, errNoLevels
	}
	eq.StartLevels = make([]float64, eq.Dim())
	for i, levels := range r.Levels {
		if t := slices.IndexFunc(levels, func(v float64) bool { return !(math.Abs(v) < 1e30) }); t >= 0 {
			return eq, fmt.Errorf("%w: the level of %s is %v %s", crudevol.ErrData, text.Printable(r.Name(i)), levels[t], r.When(t))
		}
		eq.StartLevels[i] = vec.Mean(levels)
	}
	if eq.Johansen {
		var err error
		if eq.Relations, err = eq.johansen(r.Levels); err != nil {
			return eq, fmt.Errorf("%w: the cointegrating vectors: %w", crudevol.ErrData, err)
		}
	}
	for k := range eq.Relations {
		if spread := eq.spread(r.Levels, k); slices.Max(spread)-slices.Min(spread) <= 1e-12*math.Abs(spread[0]) {
			return eq, fmt.Errorf("%w: cointegrating relation %d is constant, so there is no error to correct", crudevol.ErrData, k)
		}
	}
	return eq, nil
}

var errNoLevels = fmt.Errorf("%w: a VECM mean needs the Levels of the returns, which package dataset fills in", crudevol.ErrData)

// spread returns b′p for relation k in each period.
func (eq Equation) spread(levels [][]float64, k int) []float64 {
	out := make([]float64, len(levels[0]))
	for i, b := range eq.Relations[k] {
		vec.AddScaled(out, b, levels[i])
	}
	return out
}

// johansen returns the relations of the reduced-rank regression with the
// equation's own lags and constant.
func (eq Equation) johansen(levels [][]float64) ([][]float64, error) {
	lags, _ := eq.Orders()
	terms := coint.None
	if slices.Contains(eq.Zero, false) {
		terms = coint.Constant
	}
	fit, err := coint.Johansen(levels, lags, terms)
	if err != nil {
		return nil, err
	}
	return fit.Relations(len(eq.Relations))
}

// EstimatedWeights returns the number of the relations' weights that Bind estimates.
func (eq Equation) EstimatedWeights() int {
	if !eq.Johansen {
		return 0
	}
	return len(eq.Relations) * (eq.Dim() - len(eq.Relations))
}
