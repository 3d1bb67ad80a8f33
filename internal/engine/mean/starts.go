package mean

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Factor is a pair of lag polynomials, (1 − Σ AR·L) and (1 + Σ MA·L), to
// multiply an asset's own by, after taking Shift from its residuals.
type Factor struct {
	AR, MA []float64
	Shift  float64
}

// ridgeRoots are the places at which to look along the ridge where an AR and an
// MA root cancel. They crowd towards ±1, as the likelihood's peaks do.
var ridgeRoots = func() (roots []float64) {
	for u := -4.2; u < 4.3; u += 0.3 {
		roots = append(roots, math.Tanh(u))
	}
	return slices.Concat([]float64{-maxRoot}, roots, []float64{maxRoot})
}()

// Ridge returns the first-order factors that most reduce the weighted squares of
// the residuals e, best first and one for each local minimum along the ridge. For
// a given MA root the rest is a regression, so the whole ridge costs about as much
// as a few evaluations of a likelihood. If shift is set the residuals' mean may
// move too, which matters near a root of one, where its error accumulates.
func Ridge(e, weight []float64, shift bool) []Factor {
	type point struct {
		Factor
		gain float64
	}
	points, rows := make([]point, len(ridgeRoots)), vec.Rows(4, len(e)-1)
	u, g, wu, wg := rows[0], rows[1], rows[2], rows[3]
	next, w := e[1:], weight[1:]
	ww, we := vec.Sum(w), vec.Dot(w, next)
	for k, root := range ridgeRoots {
		// With u[t] = e[t] + root·u[t−1], g likewise of ones, and s = AR − root, a
		// shift d makes the residual e[t] − d − s·(u − d·g)[t−1].
		copy(u, e)
		vec.Fill(g, 1)
		vec.Recur(u, root)
		vec.Recur(g, root)
		vec.Mul(wu, w, u)
		vec.Mul(wg, w, g)
		uu, ug, gg := vec.Dot(wu, u), vec.Dot(wu, g), vec.Dot(wg, g)
		ue, ge, u1, g1 := vec.Dot(wu, next), vec.Dot(wg, next), vec.Sum(wu), vec.Sum(wg)
		var s, d, xx, xe float64
		for pass := range 20 { // least squares in s and in d by turns
			if shift && pass > 0 {
				d = (we - s*(ge+u1) + s*s*ug) / (ww - 2*s*g1 + s*s*gg)
			} else if shift && root > 0.99 {
				d = ug / gg
			}
			xx, xe = uu-2*d*ug+d*d*gg, ue-d*(ge+u1)+d*d*g1
			s = min(max(root+xe/xx, -maxRoot), maxRoot) - root
		}
		points[k] = point{Factor{[]float64{root + s}, []float64{-root}, d}, s*(2*xe-s*xx) + d*(2*we-d*ww)}
	}
	// The regression misses how the variances react, which matters most near a
	// root of one, so two places there are always kept.
	var peaks []point
	last := len(points) - 1
	for k, p := range points {
		if k == last || k == last-8 || p.gain >= max(points[max(k-1, 0)].gain, points[k+1].gain) {
			peaks = append(peaks, p)
		}
	}
	slices.SortStableFunc(peaks, func(a, b point) int { return cmp.Compare(b.gain, a.gain) })
	var out []Factor
	for _, p := range peaks {
		out = append(out, p.Factor)
	}
	return out
}

// Cycles returns second-order factors that cancel, at evenly spaced
// frequencies. A mean with two lags of each kind has peaks near many of them.
func Cycles(count int) (out []Factor) {
	const modulus = 0.97
	for k := range count {
		first := 2 * modulus * math.Cos(math.Pi*(float64(k)+0.5)/float64(count))
		out = append(out, Factor{AR: []float64{first, -modulus * modulus}, MA: []float64{-first, modulus * modulus}})
	}
	return out
}

// Times returns the equation of one asset with its polynomials multiplied by f.
func (eq Equation) Times(f Factor) Equation {
	product := func(terms []Term, factor []float64, sign float64) []Term {
		out := make([]Term, len(terms)+len(factor))
		for k := range out {
			out[k].Term = recur.Term{Lag: k + 1}
		}
		for j, c := range factor {
			out[j].Value += c
		}
		for i, term := range terms {
			out[i].Value += term.Value
			for j, c := range factor {
				out[i+j+1].Value += sign * term.Value * c
			}
		}
		return out
	}
	eq.Mu = []float64{eq.Mu[0] + f.Shift*(1+vec.Sum(Coefficients(eq.MA)))/(1-vec.Sum(Coefficients(eq.AR)))}
	eq.AR, eq.MA = product(eq.AR, f.AR, -1), product(eq.MA, f.MA, 1)
	return eq
}

// Cancelling returns first-order factors that cancel, at every step'th of the
// ridge's roots.
func Cancelling(step int) (out []Factor) {
	for k := len(ridgeRoots) / 2 % step; k < len(ridgeRoots); k += step {
		out = append(out, Factor{AR: []float64{ridgeRoots[k]}, MA: []float64{-ridgeRoots[k]}})
	}
	return out
}
