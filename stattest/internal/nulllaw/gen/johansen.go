package main

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/crudevol/crudevol/internal/numeric/coint"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

const cases = int(coint.Trend) + 1

// johansenTables simulates the trace and the largest eigenvalue of
//
//	∫dW·F′ (∫F·F′)⁻¹ ∫F·dW′
//
// for a Brownian motion W of each dimension (Johansen 1995, theorem 6.1). Sums
// over n steps miss the integrals by a multiple of 1/n. So each path is summed
// with n steps and with n/2, and the two tables are extrapolated.
func johansenTables(draws int) (trace, largest [][]nulllaw.Table, err error) {
	tables := make([][]nulllaw.Table, 2*cases)
	for dim := 1; dim <= nulllaw.MaxTrends; dim++ {
		n, rng := 64*(dim+2), rand.New(rand.NewPCG(2, uint64(dim)))
		fine, coarse := newMotion(dim, n, draws/dim), newMotion(dim, n/2, draws/dim)
		for d := range draws / dim {
			for i, steps := range fine.steps {
				for t := range n / 2 {
					steps[2*t], steps[2*t+1] = rng.NormFloat64(), rng.NormFloat64()
					coarse.steps[i][t] = (steps[2*t] + steps[2*t+1]) / math.Sqrt2
				}
			}
			if !fine.record(d) || !coarse.record(d) {
				return nil, nil, errors.New("an eigenvalue problem did not converge")
			}
		}
		for s := range tables {
			table, rough := tabulate(fine.roots[s]), tabulate(coarse.roots[s])
			// The ratio is smooth, so it is pooled over neighbouring knots.
			var limit nulllaw.Table
			for k := range limit {
				reach := min(2, k, nulllaw.Knots-1-k)
				limit[k] = table[k] * floats.Sum(table[k-reach:k+reach+1]) / floats.Sum(rough[k-reach:k+reach+1])
			}
			tables[s] = append(tables[s], limit)
		}
	}
	return tables[:cases], tables[cases:], nil
}

// motion is the space for the statistics of one discrete Brownian motion.
type motion struct {
	steps [][]float64

	// columns are 1, u, u² and the lagged sums of the steps. products holds
	// their inner products with the columns before them, and moments with the steps.
	columns, products, moments [][]float64

	factor, scores           [][]float64
	outer, eigenvalues, work []float64

	// roots holds the square roots of the trace in each case, then of the
	// largest eigenvalue, by draw.
	roots [][]float64
}

func newMotion(dim, n, draws int) *motion {
	m := &motion{
		steps: vec.Rows(dim, n), columns: vec.Rows(dim+3, n), products: vec.Rows(dim+3, dim+3), moments: vec.Rows(dim+3, dim),
		factor: vec.Rows(dim+3, dim+3), scores: vec.Rows(dim+3, dim),
		outer: make([]float64, dim*dim), eigenvalues: make([]float64, dim), work: make([]float64, 64*dim),
		roots: vec.Rows(2*cases, draws),
	}
	for power := range 3 {
		for t := range n {
			m.columns[power][t] = math.Pow(float64(t)/float64(n)-0.5, float64(power))
		}
	}
	return m
}

// record stores the statistics of the current steps as a draw.
func (m *motion) record(draw int) bool {
	dim := len(m.steps)
	for i, steps := range m.steps {
		floats.CumSum(m.columns[3+i][1:], steps[:len(steps)-1])
	}
	for j, column := range m.columns {
		for k, other := range m.columns[:j+1] {
			m.products[j][k] = floats.Dot(column, other)
		}
		for i, steps := range m.steps {
			m.moments[j][i] = floats.Dot(column, steps)
		}
	}
	for c := range cases {
		// F is the motion and the restricted term, less their regression on the
		// free terms. Where the highest term is free, it gives the levels a trend
		// of the next power, which takes the place of one of the motions.
		free, restricted := coint.Case(c).Terms()
		powers, motions := free+restricted, dim
		if free > 0 && restricted == 0 {
			powers, motions = free+1, dim-1
		}
		m.orthogonalize(powers, motions)
		clear(m.outer)
		for _, score := range m.scores[free : powers+motions] {
			for i, v := range score {
				floats.AddScaled(m.outer[i*dim:(i+1)*dim], v, score)
			}
		}
		outer := blas64.Symmetric{Uplo: blas.Upper, N: dim, Stride: dim, Data: m.outer}
		if !lapack64.Syev(lapack.EVNone, outer, m.eigenvalues, m.work, len(m.work)) {
			return false
		}
		m.roots[c][draw], m.roots[cases+c][draw] = math.Sqrt(floats.Sum(m.eigenvalues)), math.Sqrt(floats.Max(m.eigenvalues))
	}
	return true
}

// orthogonalize sets the scores to the inner products of the steps with an
// orthonormal basis of the first powers and then the first motions.
func (m *motion) orthogonalize(powers, motions int) {
	column := func(j int) int {
		if j < powers {
			return j
		}
		return 3 + j - powers
	}
	for j := range powers + motions {
		row, products := m.factor[j], m.products[column(j)]
		copy(m.scores[j], m.moments[column(j)])
		for k := range j {
			row[k] = (products[column(k)] - floats.Dot(row[:k], m.factor[k][:k])) / m.factor[k][k]
			floats.AddScaled(m.scores[j], -row[k], m.scores[k])
		}
		row[j] = math.Sqrt(products[column(j)] - floats.Dot(row[:j], row[:j]))
		floats.Scale(1/row[j], m.scores[j])
	}
}
