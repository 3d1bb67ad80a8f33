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

// PortfolioDist is the distribution of a portfolio's return Y, which is that of the assets projected on a line.
type PortfolioDist interface {
	// CDF returns P(Y ≤ x).
	CDF(x float64) float64
	// LowerPartialMoment returns the lower partial moment E max(x − Y, 0).
	LowerPartialMoment(x float64) float64
}

// closedForm is a PortfolioDist whose quantile, and the mean below it, need no search.
type closedForm interface {
	tail(alpha float64) (quantile, mean float64)
}

// Projector is a distribution that can give the PortfolioDist of a portfolio.
type Projector interface {
	crudevol.Law
	// Project returns nil if it has no method for the weights, which are valid.
	Project(weights []float64) PortfolioDist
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

// Tail is the method of a [crudevol.TailLaw]: it returns the alpha quantile of a portfolio's return
// and the mean below it, whose negatives are the value at risk and the expected shortfall.
func Tail(l Projector, weights []float64, alpha float64) (quantile, mean float64, err error) {
	if err := CheckTail(l.Dim(), weights, alpha); err != nil {
		return 0, 0, fmt.Errorf("crudevol: %w", err)
	}

	projection := l.Project(weights)
	switch line := projection.(type) {
	case nil:
		return 0, 0, errors.ErrUnsupported
	case closedForm:
		quantile, mean = line.tail(alpha)
	default:
		centre, sd := Moments(l, weights)
		quantile = solveQuantile(line, alpha, centre, sd)
		mean = quantile - line.LowerPartialMoment(quantile)/alpha
	}
	if math.IsNaN(quantile+mean) || math.IsInf(quantile+mean, 0) {
		return 0, 0, fmt.Errorf("crudevol: %w: the law's tail cannot be computed", crudevol.ErrParams)
	}
	return quantile, mean, nil
}

// Quantiler is a distribution whose quantile takes much less work than its Tail.
type Quantiler interface {
	// Quantile returns the first result of Tail, or the same errors.
	Quantile(weights []float64, alpha float64) (float64, error)
}

// Quantile is the method of a [Quantiler]. It leaves out the integrals of the mean below the quantile.
func Quantile(l Projector, weights []float64, alpha float64) (float64, error) {
	if err := CheckTail(l.Dim(), weights, alpha); err != nil {
		return 0, fmt.Errorf("crudevol: %w", err)
	}
	line := l.Project(weights)
	if _, isClosedForm := line.(Affine); line != nil && !isClosedForm {
		centre, sd := Moments(l, weights)
		quantile := solveQuantile(line, alpha, centre, sd)
		if !math.IsNaN(quantile) && !math.IsInf(quantile, 0) {
			return quantile, nil
		}
	}
	quantile, _, err := Tail(l, weights, alpha)
	return quantile, err
}

// The settings of solveQuantile. A miss is a distance in normal scores, and lengths are in
// standard deviations.
const (
	maxQuantileSteps = 200
	missTolerance    = 1e-7 // one more secant step from here is exact to rounding, or nearly
	bracketTolerance = 1e-9 // ends the search at a jump of the distribution function
	maxSecantSlope   = 1e6  // beyond it the distribution function is as good as flat
	flatGrowth       = 4    // lengthens the step across such a stretch
	slowProgress     = 0.7  // a step that leaves more of the miss than this gives way to bisection

	// These keep the normal score finite.
	minProb = 1e-300
	maxProb = 1 - 1e-16
)

// solveQuantile returns the alpha quantile. It takes secant steps on the normal score of the
// probability, which is nearly a straight line, and bisects where they stray.
func solveQuantile(line interface{ CDF(x float64) float64 }, alpha, centre, sd float64) float64 {
	target := mathext.NormalQuantile(alpha)
	low, high := math.Inf(-1), math.Inf(1)
	lastX, lastMiss := math.NaN(), math.NaN()

	// Begin as if the distribution were normal.
	x := centre + sd*target
	slope := sd
	for range maxQuantileSteps {
		p := line.CDF(x)
		if math.IsNaN(p) {
			return p
		}
		miss := mathext.NormalQuantile(min(max(p, minProb), maxProb)) - target
		if miss < 0 {
			low = x
		} else {
			high = x
		}

		secant := (x - lastX) / (miss - lastMiss)
		if secant > 0 && secant < maxSecantSlope*sd {
			slope = secant
		} else if !math.IsNaN(lastX) {
			slope *= flatGrowth
		}
		next := x - slope*miss
		if math.Abs(miss) < missTolerance {
			return next
		}

		inBracket := next > low && next < high
		bracketed := !math.IsInf(high-low, 0)
		slow := math.Abs(miss) > slowProgress*math.Abs(lastMiss)
		if !inBracket || (slow && bracketed) {
			next = (low + high) / 2
		}
		if high-low < bracketTolerance*sd {
			break
		}
		lastX, lastMiss = x, miss
		x = next
	}
	return high
}

// Affine is the PortfolioDist of Shift + Scale·Z, for a valid Z and a Scale of either sign.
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

// LowerPartialMoment returns E max(x − Y, 0).
func (a Affine) LowerPartialMoment(x float64) float64 {
	const negligible = 1e-15 // a probability that rounding would swamp
	p := a.CDF(x)
	switch {
	case p < negligible:
		return 0
	case p > 1-negligible:
		return x - a.Shift
	}
	_, mean := a.tail(p)
	return p * (x - mean)
}

// tail returns the alpha quantile, and the mean below it.
func (a Affine) tail(alpha float64) (quantile, mean float64) {
	z := a.Z
	if a.Scale < 0 {
		z = mirrored(z)
	}
	q, _ := z.Quantile(alpha)
	shortfall, _ := z.ExpectedShortfall(alpha)
	return a.Shift + math.Abs(a.Scale)*q, a.Shift - math.Abs(a.Scale)*shortfall
}

// mirrored returns the distribution of −Z, which a short position has.
func mirrored(z dist.Law) dist.Law {
	shape := ShapeOf(z)
	mirror := families[shape.Family].mirror
	if mirror == nil {
		return z
	}
	return mirror(shape.Values)
}

// normalPart is one part of a NormalMixture.
type normalPart struct{ weight, mean, sd float64 }

// NormalMixture is the PortfolioDist of a mixture of normal distributions.
type NormalMixture struct{ parts []normalPart }

// Add adds a part, unless its weight is negligible.
func (m *NormalMixture) Add(weight, mean, variance float64) {
	const negligible = 1e-18
	if weight > negligible {
		m.parts = append(m.parts, normalPart{weight: weight, mean: mean, sd: math.Sqrt(variance)})
	}
}

// CDF returns P(Y ≤ x).
func (m *NormalMixture) CDF(x float64) (p float64) {
	for _, part := range m.parts {
		p += part.weight * special.NormalCDF((x-part.mean)/part.sd)
	}
	return p
}

// LowerPartialMoment returns E max(x − Y, 0).
func (m *NormalMixture) LowerPartialMoment(x float64) (sum float64) {
	for _, part := range m.parts {
		z := (x - part.mean) / part.sd
		sum += part.weight * part.sd * (z*special.NormalCDF(z) + special.NormalDensity(z))
	}
	return sum
}

// equalMixture is the PortfolioDist of a draw from one of several equally likely ones.
type equalMixture []PortfolioDist

func (ls equalMixture) CDF(x float64) float64 { return ls.average(PortfolioDist.CDF, x) }
func (ls equalMixture) LowerPartialMoment(x float64) float64 {
	return ls.average(PortfolioDist.LowerPartialMoment, x)
}

func (ls equalMixture) average(f func(PortfolioDist, float64) float64, x float64) (sum float64) {
	for _, l := range ls {
		sum += f(l, x)
	}
	return sum / float64(len(ls))
}
