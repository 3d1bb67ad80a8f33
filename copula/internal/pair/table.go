package pair

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Reach is the largest score that a Table covers, a probability of about 1e-17.
const Reach = 8.5

const perUnit = 16

// Table interpolates a law's quantile as a function of the normal score, and its
// inverse, by cubics that match values and slopes. Its error is about 1e-7.
type Table struct{ values, slopes []float64 }

// NewTable takes that function, and the law's log density.
func NewTable(at, logProb func(float64) float64) *Table {
	t := new(Table)
	for y := -Reach; y <= Reach; y += 1.0 / perUnit {
		x := at(y)
		t.values, t.slopes = append(t.values, x), append(t.slopes, special.NormalDensity(y)*math.Exp(-logProb(x))/perUnit)
	}
	return t
}

// At returns the variate with the score y.
func (t *Table) At(y float64) float64 {
	place := (min(max(y, -Reach), Reach) + Reach) * perUnit
	k := min(int(place), len(t.values)-2)
	return t.values[k] + hermite(place-float64(k), t.values[k+1]-t.values[k], t.slopes[k], t.slopes[k+1])
}

// Score returns the score of x.
func (t *Table) Score(x float64) float64 {
	k, _ := slices.BinarySearch(t.values, x)
	if k--; k < 0 || k == len(t.values)-1 {
		return math.Copysign(MaxScore, x)
	}
	width := t.values[k+1] - t.values[k]
	return (float64(k)+hermite((x-t.values[k])/width, 1, width/t.slopes[k], width/t.slopes[k+1]))/perUnit - Reach
}

// hermite returns at s the cubic that goes from 0 at 0 to rise at 1, with the given slopes.
func hermite(s, rise, first, last float64) float64 {
	return s * (first + s*(3*rise-2*first-last+s*(first+last-2*rise)))
}
