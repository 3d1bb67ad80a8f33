package mean

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Factor is a pair of lag polynomials, (1 − Σ AR·L) and (1 + Σ MA·L), to
// multiply an asset's own by, after taking Shift from its residuals.
type Factor struct {
	AR, MA []float64
	Shift  float64
}

// ridgeRoots are the places at which to look along the ridge where an AR and an
// MA root cancel. They crowd towards ±1, as the likelihood's local maxima do.
var ridgeRoots = func() (roots []float64) {
	for u := -4.2; u < 4.3; u += 0.3 {
		roots = append(roots, math.Tanh(u))
	}
	return slices.Concat([]float64{-maxRoot}, roots, []float64{maxRoot})
}()

// RidgeFactors returns the first-order factors that most reduce the weighted squares of
// the residuals e, best first and one for each local minimum along the ridge. For
// a given MA root the rest is a regression, so the whole ridge costs about as much
// as a few evaluations of a likelihood. If shift is set the residuals' mean may
// move too, which matters near a root of one, where its error accumulates.
func RidgeFactors(e, weight []float64, shift bool) []Factor {
	regression := newRidgeRegression(e, weight, shift)
	points := make([]ridgePoint, 0, len(ridgeRoots))
	for some := range slices.Chunk(ridgeRoots, len(vec.Block{})) {
		var roots vec.Block
		var sums vec.RidgeSums
		copy(roots[:], some)
		sums.Set(&roots, regression.w, e)
		for lane, root := range some {
			points = append(points, regression.fit(root, &sums, lane))
		}
	}

	kept := promising(points)
	slices.SortStableFunc(kept, func(a, b ridgePoint) int { return cmp.Compare(b.gain, a.gain) })
	var factors []Factor
	for _, p := range kept {
		factors = append(factors, p.Factor)
	}
	return factors
}

// ridgePoint is the best factor with one MA root, and how much it takes from the weighted squares.
type ridgePoint struct {
	Factor
	gain float64
}

// ridgeRegression finds the best factor for each MA root. With u[t] = e[t] + root·u[t−1], g
// likewise of ones, and s = AR − root, a shift d makes the residual
//
//	e[t] − d − s·(u − d·g)[t−1]
type ridgeRegression struct {
	w     []float64 // the weights of e[1:]
	shift bool      // whether d may differ from zero

	sumW, sumWE float64
}

func newRidgeRegression(e, weight []float64, shift bool) ridgeRegression {
	w := weight[1:]
	return ridgeRegression{w: w, shift: shift, sumW: vec.Sum(w), sumWE: vec.Dot(w, e[1:])}
}

// fit minimizes the weighted squares in s and in d by turns, given the root's lane of the sums.
func (r ridgeRegression) fit(root float64, sums *vec.RidgeSums, lane int) ridgePoint {
	const (
		passes       = 20
		nearUnitRoot = 0.99 // beyond it u is mostly the accumulated error of the mean, which starts d
	)

	// Weighted sums of products: ug is Σ w·u·g, u1 is Σ w·u, and x is the regressor u − d·g.
	uu, ug, gg := sums.UU[lane], sums.UG[lane], sums.GG[lane]
	ue, ge := sums.UE[lane], sums.GE[lane]
	u1, g1 := sums.U[lane], sums.G[lane]

	var s, d, xx, xe float64
	for pass := range passes {
		if r.shift && pass > 0 {
			d = (r.sumWE - s*(ge+u1) + s*s*ug) / (r.sumW - 2*s*g1 + s*s*gg)
		} else if r.shift && root > nearUnitRoot {
			d = ug / gg
		}
		xx = uu - 2*d*ug + d*d*gg
		xe = ue - d*(ge+u1) + d*d*g1
		ar := min(max(root+xe/xx, -maxRoot), maxRoot)
		s = ar - root
	}
	return ridgePoint{
		Factor: Factor{AR: []float64{root + s}, MA: []float64{-root}, Shift: d},
		gain:   s*(2*xe-s*xx) + d*(2*r.sumWE-d*r.sumW),
	}
}

// CycleFactors returns second-order factors that cancel, at evenly spaced
// frequencies. A mean with two lags of each kind has local maxima near many of them.
func CycleFactors(count int) (out []Factor) {
	const modulus = 0.97 // of the inverse roots: near the unit circle, where a cycle is sharp
	for k := range count {
		frequency := math.Pi * (float64(k) + 0.5) / float64(count)
		first := 2 * modulus * math.Cos(frequency)
		out = append(out, Factor{
			AR: []float64{first, -modulus * modulus},
			MA: []float64{-first, modulus * modulus},
		})
	}
	return out
}

// Times returns the equation of one asset with its polynomials multiplied by f.
func (eq Equation) Times(f Factor) Equation {
	// A change in Mu moves the residuals by (1 − Σ AR)/(1 + Σ MA) of it.
	maAtOne := 1 + vec.Sum(Coefficients(eq.MA))
	arAtOne := 1 - vec.Sum(Coefficients(eq.AR))
	eq.Mu = []float64{eq.Mu[0] + f.Shift*maAtOne/arAtOne}
	eq.AR = autoregressive.product(eq.AR, f.AR)
	eq.MA = movingAverage.product(eq.MA, f.MA)
	return eq
}

// product returns the terms of the product of two lag polynomials of one side.
func (of side) product(terms []Term, factor []float64) []Term {
	coefficients := make([]float64, len(terms)+len(factor))
	for j, c := range factor {
		coefficients[j] += c
	}
	for i, term := range terms {
		coefficients[i] += term.Value
		for j, c := range factor {
			coefficients[i+j+1] -= of.sign * term.Value * c
		}
	}
	return lagTerms(coefficients)
}

// CancellingFactors returns first-order factors that cancel, at every step'th of the
// ridge's roots.
func CancellingFactors(step int) (out []Factor) {
	middle := len(ridgeRoots) / 2 // the root of zero, which is always among them
	for k := middle % step; k < len(ridgeRoots); k += step {
		out = append(out, Factor{AR: []float64{ridgeRoots[k]}, MA: []float64{-ridgeRoots[k]}})
	}
	return out
}

// promising returns the local maxima of the gain along the ridge, and some more points, as the regression
// misses how the variances react. That matters most near a root of one, so two places there are always kept.
// It can also make a second peak of a stretch that is about as high as the best.
func promising(points []ridgePoint) (kept []ridgePoint) {
	const (
		nearLast = 8 // places before the last; a root of about 0.97
		apart    = 4 // places
		asHigh   = 3 // in the weighted squares, which are twice the log-likelihood
	)
	last := len(points) - 1
	var places []int
	var best float64
	for k, p := range points {
		isPeak := k < last && p.gain >= max(points[max(k-1, 0)].gain, points[k+1].gain)
		if isPeak || k == last || k == last-nearLast {
			places = append(places, k)
		}
		best = max(best, p.gain)
	}
	for k, p := range points {
		isNear := func(place int) bool { return max(place-k, k-place) < apart }
		if p.gain > best-asHigh && !slices.ContainsFunc(places, isNear) {
			places = append(places, k)
		}
	}
	for _, k := range places {
		kept = append(kept, points[k])
	}
	return kept
}
