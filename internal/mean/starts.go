package mean

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/vec"
)

// Factor is a pair of lag polynomials, (1 − Σ AR·L) and (1 + Σ MA·L), to
// multiply an asset's own by.
type Factor struct{ AR, MA []float64 }

// ridgeRoots are the places at which to look along the ridge where an AR and an
// MA root cancel. They crowd towards ±1, as the likelihood's peaks do.
var ridgeRoots = func() (roots []float64) {
	for u := -4.2; u < 4.3; u += 0.3 {
		roots = append(roots, math.Tanh(u))
	}
	return slices.Concat([]float64{-maxRoot}, roots, []float64{maxRoot})
}()

// Ridge returns the first-order factors that most reduce the weighted squares
// of the residuals e, best first and one for each local minimum along the
// ridge. For a given MA root the best AR root is a regression slope, so the
// whole ridge costs about as much as a few evaluations of a likelihood.
func Ridge(e, weight []float64) []Factor {
	type point struct {
		Factor
		gain float64
	}
	points := make([]point, len(ridgeRoots))
	u, weighted := make([]float64, len(e)-1), make([]float64, len(e)-1)
	for k, root := range ridgeRoots {
		// With u[t] = e[t] + root·u[t−1], the new residual is e[t] − (AR − root)·u[t−1].
		copy(u, e)
		vec.Recur(u, root)
		vec.Mul(weighted, u, weight[1:])
		uu, ue := vec.Dot(weighted, u), vec.Dot(weighted, e[1:])
		slope := min(max(root+ue/uu, -maxRoot), maxRoot) - root
		points[k] = point{Factor{[]float64{root + slope}, []float64{-root}}, slope * (2*ue - slope*uu)}
	}
	var peaks []point
	for k, p := range points {
		if p.gain >= points[max(k-1, 0)].gain && p.gain >= points[min(k+1, len(points)-1)].gain {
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
		out = append(out, Factor{[]float64{first, -modulus * modulus}, []float64{-first, modulus * modulus}})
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
	eq.AR, eq.MA = product(eq.AR, f.AR, -1), product(eq.MA, f.MA, 1)
	return eq
}

// Cancelling returns first-order factors that cancel, at every step'th of the
// ridge's roots.
func Cancelling(step int) (out []Factor) {
	for k := len(ridgeRoots) / 2 % step; k < len(ridgeRoots); k += step {
		out = append(out, Factor{[]float64{ridgeRoots[k]}, []float64{-ridgeRoots[k]}})
	}
	return out
}
