package main

import (
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

const surfacePowers = len(nulllaw.Surface{})

// surfaceSizes are the sample sizes to which a [nulllaw.Surface] is fitted.
var surfaceSizes = []int{nulllaw.MinObservations, 30, 50, 100, 250, 600}

// inversePowers returns the terms of a [nulllaw.Surface].
func inversePowers(n int) []float64 { return []float64{1, 1 / float64(n), 1 / float64(n*n)} }

// inverseRootPowers returns the terms of a [nulllaw.SearchSurface].
func inverseRootPowers(n int) []float64 {
	return []float64{1, 1 / math.Sqrt(float64(n)), 1 / float64(n)}
}

// A sampler draws one sample under the null hypothesis, and sets out to its statistics.
type sampler func(rng *rand.Rand, out []float64)

// An experiment simulates some statistics at several sample sizes.
type experiment struct {
	name       string
	seed       uint64
	statistics int
	sizes      []int
	powers     func(n int) []float64
	newSampler func(n int) sampler
}

// surfaces returns, for each statistic, the regression of its quantiles on the powers of the sample size.
func (e experiment) surfaces(draws int) ([][]nulllaw.Table, error) {
	powers := mat.NewDense(len(e.sizes), surfacePowers, nil)
	quantiles := mat.NewDense(len(e.sizes), e.statistics*nulllaw.Knots, nil)
	values := vec.Rows(e.statistics, draws)
	for i, n := range e.sizes {
		powers.SetRow(i, e.powers(n))
		quantiles.SetRow(i, e.simulateQuantiles(n, values))
	}

	var coefficients, misses mat.Dense
	if err := coefficients.Solve(powers, quantiles); err != nil {
		return nil, err
	}
	misses.Mul(powers, &coefficients)
	misses.Sub(&misses, quantiles)
	log.Printf("%s: from 1%% to 10%% the surfaces miss the simulated quantiles by at most %.4f",
		e.name, largestCriticalMiss(&misses))

	surfaces := make([][]nulllaw.Table, e.statistics)
	for s := range surfaces {
		for power := range surfacePowers {
			row := coefficients.RawRowView(power)
			surfaces[s] = append(surfaces[s], nulllaw.Table(row[s*nulllaw.Knots:]))
		}
	}
	return surfaces, nil
}

// simulateQuantiles returns the tables of all the statistics for n observations, end to end.
// It overwrites values, which has a row for each statistic and a column for each draw.
func (e experiment) simulateQuantiles(n int, values [][]float64) []float64 {
	sample := e.newSampler(n)
	rng := rand.New(rand.NewPCG(e.seed, uint64(n)))
	out := make([]float64, e.statistics)
	for draw := range values[0] {
		sample(rng, out)
		for s, value := range out {
			values[s][draw] = value
		}
	}
	var quantiles []float64
	for _, draws := range values {
		table := tabulate(draws)
		quantiles = append(quantiles, table[:]...)
	}
	return quantiles
}

// largestCriticalMiss returns the largest element in size, among the knots from 1% to 10%. Each row
// holds tables end to end.
func largestCriticalMiss(misses *mat.Dense) float64 {
	var largest float64
	for i := range misses.RawMatrix().Rows {
		for j, miss := range misses.RawRowView(i) {
			p := nulllaw.Probability(j % nulllaw.Knots)
			if p >= 0.01 && p <= 0.11 {
				largest = max(largest, math.Abs(miss))
			}
		}
	}
	return largest
}
