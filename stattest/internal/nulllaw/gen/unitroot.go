package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// Where each test's statistics begin in a list of all, by rising number of terms.
const (
	dickeyFuller = 0
	kss          = 3
	kpss         = 6
	statistics   = 8
)

// unitRootSurfaces simulates each statistic at several sample sizes, and regresses
// its quantiles on powers of 1/n.
func unitRootSurfaces(draws int) ([][]nulllaw.Table, error) {
	sizes := []int{nulllaw.MinObservations, 30, 50, 100, 250, 600}
	powers, quantiles := mat.NewDense(len(sizes), 3, nil), mat.NewDense(len(sizes), statistics*nulllaw.Knots, nil)
	values := vec.Rows(statistics, draws)
	for i, n := range sizes {
		w, rng := newWalk(n), rand.New(rand.NewPCG(1, uint64(n)))
		for d := range draws {
			for s, v := range w.draw(rng) {
				values[s][d] = v
			}
		}
		powers.SetRow(i, []float64{1, 1 / float64(n), 1 / float64(n*n)})
		for s := range values {
			table := tabulate(values[s])
			copy(quantiles.RawRowView(i)[s*nulllaw.Knots:], table[:])
		}
	}
	var coefficients mat.Dense
	if err := coefficients.Solve(powers, quantiles); err != nil {
		return nil, err
	}
	surfaces := make([][]nulllaw.Table, statistics)
	for s := range surfaces {
		for power := range 3 {
			surfaces[s] = append(surfaces[s], nulllaw.Table(coefficients.RawRowView(power)[s*nulllaw.Knots:]))
		}
	}
	return surfaces, nil
}

// walk is the space for a random walk of n normal steps from zero.
type walk struct {
	steps, lagged, work, changes, levels []float64

	short, long [][]float64 // the constant and the trend, over n and n+1 periods
}

func newWalk(n int) *walk {
	rows := vec.Rows(4, n)
	return &walk{rows[0], rows[1], rows[2], rows[3], make([]float64, n+1), orthonormal(n), orthonormal(n + 1)}
}

// orthonormal returns a constant and a centred trend, each of length one.
func orthonormal(n int) [][]float64 {
	basis := lsq.Polynomial(2, n)
	floats.AddConst(-float64(n+1)/2, basis[1])
	for _, b := range basis {
		floats.Scale(1/floats.Norm(b, 2), b)
	}
	return basis
}

func project(x, unit []float64) { floats.AddScaled(x, -floats.Dot(x, unit), unit) }

// draw returns the statistics of a new walk; those of KPSS are of its steps.
func (w *walk) draw(rng *rand.Rand) (out [statistics]float64) {
	n := len(w.steps)
	w.levels[0] = 0
	for t := range n {
		w.steps[t] = rng.NormFloat64()
		w.levels[t+1] = w.levels[t] + w.steps[t]
	}
	copy(w.lagged, w.levels)
	for terms := range 3 {
		if terms > 0 {
			project(w.steps, w.short[terms-1])
			project(w.lagged, w.short[terms-1])
			project(w.levels, w.long[terms-1])
			sums := floats.CumSum(w.work, w.steps)
			out[kpss+terms-1] = math.Sqrt(floats.Dot(sums, sums) / (float64(n) * floats.Dot(w.steps, w.steps)))
		}
		out[dickeyFuller+terms] = ratio(w.lagged, w.steps, n-1-terms)
		for t, y := range w.levels[:n] {
			w.work[t], w.changes[t] = y*y*y, w.levels[t+1]-y
		}
		out[kss+terms] = ratio(w.work, w.changes, n-1)
	}
	return out
}

// ratio returns the t ratio of the regression of y on x alone.
func ratio(x, y []float64, degrees int) float64 {
	fitted := floats.Dot(x, y) / math.Sqrt(floats.Dot(x, x))
	return fitted / math.Sqrt((floats.Dot(y, y)-fitted*fitted)/float64(degrees))
}
