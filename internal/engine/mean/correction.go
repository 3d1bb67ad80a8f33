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

const (
	// maxLevel is beyond any price, and keeps sums of squares of the levels finite.
	maxLevel = 1e30

	// constantTolerance is the relative range within which a spread varies only by rounding.
	constantTolerance = 1e-12
)

// Bind returns the equation ready to be fitted to r. Error correction takes the
// levels before the sample to be their mean.
func (eq Equation) Bind(r crudevol.Returns) (Equation, error) {
	eq, err := eq.bindLevel(r)
	if err != nil || !eq.HasErrorCorrection() {
		return eq, err
	}
	if err := checkLevels(r); err != nil {
		return eq, err
	}
	eq.StartLevels = make([]float64, eq.Dim())
	for i, levels := range r.Levels {
		eq.StartLevels[i] = vec.Mean(levels)
	}

	if eq.Johansen {
		relations, err := eq.johansen(r.Levels)
		if err != nil {
			return eq, fmt.Errorf("%w: the cointegrating vectors: %w", crudevol.ErrData, err)
		}
		eq.Relations = relations
	}

	for k := range eq.Relations {
		spread := eq.spread(r.Levels, k)
		width := slices.Max(spread) - slices.Min(spread)
		if width <= constantTolerance*math.Abs(spread[0]) {
			return eq, fmt.Errorf("%w: cointegrating relation %d is constant, so there is no error to correct",
				crudevol.ErrData, k)
		}
	}
	return eq, nil
}

// checkLevels reports whether r has levels, all finite, of a usable size and in its own units.
func checkLevels(r crudevol.Returns) error {
	if len(r.Levels) == 0 {
		return errNoLevels
	}
	for i, levels := range r.Levels {
		for t, level := range levels {
			if !(math.Abs(level) < maxLevel) {
				return fmt.Errorf("%w: the level of %s is %v %s",
					crudevol.ErrData, text.Printable(r.Name(i)), level, r.When(t))
			}
		}
	}
	return CheckUnits(r)
}

var errNoLevels = fmt.Errorf("%w: a VECM mean needs the Levels of the returns, which package dataset fills in",
	crudevol.ErrData)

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
	rank := len(eq.Relations)
	return rank * (eq.Dim() - rank)
}
