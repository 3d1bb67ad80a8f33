package pair

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// MaxTableScore is the largest normal score that a Table covers, a probability of about 1e-17.
const MaxTableScore = 8.5

// knotsPerUnit is the number of a Table's knots in each unit of the normal score.
const knotsPerUnit = 16

// Table interpolates a distribution's quantile as a function of the normal score, and its inverse,
// by cubic Hermite splines. Its error is about 1e-7.
type Table struct {
	values []float64 // the variate at each knot
	slopes []float64 // its derivative in the number of the knot
}

// NewTable tabulates variate, a function of the normal score, for the distribution that has the
// given log density.
func NewTable(variate, logProb func(float64) float64) *Table {
	t := new(Table)
	for y := -MaxTableScore; y <= MaxTableScore; y += 1.0 / knotsPerUnit {
		x := variate(y)
		slope := special.NormalDensity(y) * math.Exp(-logProb(x)) // dx/dy = φ(y)/f(x)
		t.values = append(t.values, x)
		t.slopes = append(t.slopes, slope/knotsPerUnit)
	}
	return t
}

// Variate returns the variate that has the normal score y.
func (t *Table) Variate(y float64) float64 {
	y = min(max(y, -MaxTableScore), MaxTableScore)
	position := (y + MaxTableScore) * knotsPerUnit
	k := min(int(position), len(t.values)-2) // the knot to the left

	rise := t.values[k+1] - t.values[k]
	return t.values[k] + hermite(position-float64(k), rise, t.slopes[k], t.slopes[k+1])
}

// NormalScore is the inverse of Variate. Beyond the table it returns ±MaxScore.
func (t *Table) NormalScore(x float64) float64 {
	right, _ := slices.BinarySearch(t.values, x)
	k := right - 1 // the knot to the left
	if k < 0 || k == len(t.values)-1 {
		return math.Copysign(MaxScore, x)
	}

	width := t.values[k+1] - t.values[k]
	fraction := hermite((x-t.values[k])/width, 1, width/t.slopes[k], width/t.slopes[k+1])
	return (float64(k)+fraction)/knotsPerUnit - MaxTableScore
}

// hermite returns at s the cubic that goes from 0 at 0 to rise at 1, with the given slopes there.
func hermite(s, rise, slope0, slope1 float64) float64 {
	return s * (slope0 + s*(3*rise-2*slope0-slope1+s*(slope0+slope1-2*rise)))
}
