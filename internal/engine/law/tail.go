package law

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Line is the law of a portfolio's return Y.
type Line interface {
	// CDF returns P(Y ≤ x).
	CDF(x float64) float64
	// Deficit returns E max(x − Y, 0).
	Deficit(x float64) float64
}

// Projector is a law that can give the Line of a portfolio.
type Projector interface {
	crudevol.Law
	// Project returns nil if it has no method for the weights, which are valid.
	Project(weights []float64) Line
}

// CheckTail reports whether a law of dim assets has a tail for these arguments.
func CheckTail(dim int, weights []float64, alpha float64) error {
	if !(alpha >= 1e-10 && alpha <= 1-1e-10) {
		return fmt.Errorf("%w: alpha is %v: it is the probability of the tail, between 0 and 1, such as 0.05", crudevol.ErrArgument, alpha)
	}
	if len(weights) != dim {
		return fmt.Errorf("%w: %d weights for %d assets", crudevol.ErrArgument, len(weights), dim)
	}
	var size float64
	for _, w := range weights {
		size += math.Abs(w)
	}
	if !(size > 1e-100 && size < 1e100) {
		return fmt.Errorf("%w: the weights are %v: they must be finite, and not all zero", crudevol.ErrArgument, weights)
	}
	return nil
}

// Moments returns the mean and the standard deviation of a portfolio.
func Moments(l crudevol.Law, weights []float64) (mean, sd float64) {
	var variance float64
	for i, w := range weights {
		if w == 0 {
			continue
		}
		mean += w * l.Mean(i)
		for j, other := range weights {
			if other != 0 {
				variance += w * other * l.Cov(i, j)
			}
		}
	}
	return mean, math.Sqrt(max(variance, 0))
}

// Tail is the method of a [crudevol.TailLaw].
func Tail(l Projector, weights []float64, alpha float64) (quantile, mean float64, err error) {
	if err := CheckTail(l.Dim(), weights, alpha); err != nil {
		return 0, 0, fmt.Errorf("crudevol: %w", err)
	}
	switch line := l.Project(weights).(type) {
	case nil:
		return 0, 0, errors.ErrUnsupported
	case Affine:
		quantile, mean = line.tail(alpha)
	default:
		centre, sd := Moments(l, weights)
		quantile = solve(line, alpha, centre, sd)
		mean = quantile - line.Deficit(quantile)/alpha
	}
	if math.IsNaN(quantile+mean) || math.IsInf(quantile+mean, 0) {
		return 0, 0, fmt.Errorf("crudevol: %w: the law's tail cannot be computed", crudevol.ErrParams)
	}
	return quantile, mean, nil
}

// solve returns the alpha quantile. It takes secant steps on the normal score of the
// probability, which is nearly a straight line, and bisects where they stray.
func solve(line Line, alpha, centre, sd float64) float64 {
	target := mathext.NormalQuantile(alpha)
	low, high := math.Inf(-1), math.Inf(1)
	x, slope := centre+sd*target, sd
	lastX, lastMiss := math.NaN(), math.NaN()
	for range 200 {
		p := line.CDF(x)
		if math.IsNaN(p) {
			return p
		}
		miss := mathext.NormalQuantile(min(max(p, 1e-300), 1-1e-16)) - target
		if miss < 0 {
			low = x
		} else {
			high = x
		}
		if secant := (x - lastX) / (miss - lastMiss); secant > 0 && secant < 1e6*sd {
			slope = secant
		} else if !math.IsNaN(lastX) {
			slope *= 4
		}
		next := x - slope*miss
		if math.Abs(miss) < 1e-7 {
			return next
		}
		if !(next > low && next < high) || math.Abs(miss) > 0.7*math.Abs(lastMiss) && !math.IsInf(high-low, 0) {
			next = (low + high) / 2
		}
		if high-low < 1e-9*sd {
			break
		}
		lastX, lastMiss, x = x, miss, next
	}
	return high
}

// Affine is the Line of Shift + Scale·Z, for a valid Z and a Scale of either sign.
type Affine struct {
	Shift, Scale float64
	Z            dist.Law
}

// CDF returns P(Y ≤ x).
func (a Affine) CDF(x float64) float64 {
	below := a.Z.CDF
	if a.Scale < 0 {
		below = a.Z.Survival
	}
	p, _ := below((x - a.Shift) / a.Scale)
	return p
}

// Deficit returns E max(x − Y, 0).
func (a Affine) Deficit(x float64) float64 {
	p := a.CDF(x)
	switch {
	case p < 1e-15:
		return 0
	case p > 1-1e-15:
		return x - a.Shift
	}
	_, mean := a.tail(p)
	return p * (x - mean)
}

func (a Affine) tail(alpha float64) (quantile, mean float64) {
	z := a.Z
	if skewed, ok := z.(*dist.SkewT); ok && a.Scale < 0 { // every other law is symmetric
		z = dist.SkewT{Nu: skewed.Nu, Lambda: -skewed.Lambda}
	}
	q, _ := z.Quantile(alpha)
	shortfall, _ := z.ExpectedShortfall(alpha)
	return a.Shift + math.Abs(a.Scale)*q, a.Shift - math.Abs(a.Scale)*shortfall
}

// normalPart is one part of a NormalMixture.
type normalPart struct{ weight, mean, sd float64 }

// NormalMixture is the Line of a mixture of normal laws.
type NormalMixture struct{ parts []normalPart }

// Add adds a part, unless its weight is negligible.
func (m *NormalMixture) Add(weight, mean, variance float64) {
	if weight > 1e-18 {
		m.parts = append(m.parts, normalPart{weight, mean, math.Sqrt(variance)})
	}
}

// CDF returns P(Y ≤ x).
func (m *NormalMixture) CDF(x float64) (p float64) {
	for _, part := range m.parts {
		p += part.weight * special.NormalCDF((x-part.mean)/part.sd)
	}
	return p
}

// Deficit returns E max(x − Y, 0).
func (m *NormalMixture) Deficit(x float64) (sum float64) {
	for _, part := range m.parts {
		z := (x - part.mean) / part.sd
		sum += part.weight * part.sd * (z*special.NormalCDF(z) + special.NormalDensity(z))
	}
	return sum
}

// lines is the Line of a draw from one of several equally likely ones.
type lines []Line

func (ls lines) CDF(x float64) float64     { return ls.average(Line.CDF, x) }
func (ls lines) Deficit(x float64) float64 { return ls.average(Line.Deficit, x) }

func (ls lines) average(f func(Line, float64) float64, x float64) (sum float64) {
	for _, l := range ls {
		sum += f(l, x)
	}
	return sum / float64(len(ls))
}
