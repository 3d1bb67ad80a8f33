package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// Where each test's statistics begin in a list of all, by rising number of deterministic terms.
const (
	firstDickeyFuller = 0
	firstKSS          = 3
	firstKPSS         = 6
	statistics        = 8
)

const maxTerms = 2 // a constant and a trend

// unitRootSurfaces simulates each statistic at several sample sizes, and regresses
// its quantiles on powers of 1/n.
func unitRootSurfaces(draws int) ([][]nulllaw.Table, error) {
	return experiment{
		name: "Dickey-Fuller, KSS and KPSS", seed: unitRootSeed, statistics: statistics,
		sizes: surfaceSizes, powers: inversePowers,
		newSampler: func(n int) sampler { return newWalk(n).draw },
	}.surfaces(draws)
}

// walk is the space for a random walk of n normal steps from zero.
type walk struct {
	steps, lagged []float64 // the two sides of the Dickey-Fuller regression
	levels        []float64 // all n + 1 of them

	cubes, changes []float64 // the two sides of the KSS regression
	sums           []float64 // the running sums of KPSS

	stepTerms, levelTerms [][]float64 // the constant and the trend, over n and n + 1 periods
}

func newWalk(n int) *walk {
	return &walk{
		steps:      make([]float64, n),
		lagged:     make([]float64, n),
		levels:     make([]float64, n+1),
		cubes:      make([]float64, n),
		changes:    make([]float64, n),
		sums:       make([]float64, n),
		stepTerms:  orthonormalTerms(n),
		levelTerms: orthonormalTerms(n + 1),
	}
}

// orthonormalTerms returns a constant and a centred trend, each of length one.
func orthonormalTerms(n int) [][]float64 {
	basis := lsq.TrendColumns(maxTerms, n)
	trend := basis[1]
	floats.AddConst(-float64(n+1)/2, trend)
	for _, b := range basis {
		floats.Scale(1/floats.Norm(b, 2), b)
	}
	return basis
}

// draw sets out to the statistics of a new walk; those of KPSS are of its steps.
func (w *walk) draw(rng *rand.Rand, out []float64) {
	n := len(w.steps)
	w.levels[0] = 0
	for t := range n {
		w.steps[t] = rng.NormFloat64()
		w.levels[t+1] = w.levels[t] + w.steps[t]
	}
	copy(w.lagged, w.levels)

	for terms := range maxTerms + 1 {
		if terms > 0 {
			w.removeTerm(terms - 1)
			out[firstKPSS+terms-1] = w.rootKPSS()
		}
		out[firstDickeyFuller+terms] = tRatio(w.lagged, w.steps, n-1-terms)
		out[firstKSS+terms] = w.kss()
	}
}

// removeTerm replaces the series by their residuals on one more deterministic term.
func (w *walk) removeTerm(term int) {
	projectOut(w.steps, w.stepTerms[term])
	projectOut(w.lagged, w.stepTerms[term])
	projectOut(w.levels, w.levelTerms[term])
}

func (w *walk) rootKPSS() float64 {
	floats.CumSum(w.sums, w.steps)
	n := float64(len(w.steps))
	return math.Sqrt(floats.Dot(w.sums, w.sums) / (n * floats.Dot(w.steps, w.steps)))
}

func (w *walk) kss() float64 {
	n := len(w.steps)
	for t, y := range w.levels[:n] {
		w.cubes[t] = y * y * y
		w.changes[t] = w.levels[t+1] - y
	}
	return tRatio(w.cubes, w.changes, n-1)
}

// projectOut takes from x its component along a unit vector.
func projectOut(x, unit []float64) {
	floats.AddScaled(x, -floats.Dot(x, unit), unit)
}

// tRatio returns the t ratio of the regression of y on x alone, with df degrees of freedom.
func tRatio(x, y []float64, df int) float64 {
	fitted := floats.Dot(x, y) / math.Sqrt(floats.Dot(x, x))
	variance := (floats.Dot(y, y) - fitted*fitted) / float64(df)
	return fitted / math.Sqrt(variance)
}
