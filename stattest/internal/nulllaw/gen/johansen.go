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

const (
	cases      = int(coint.Trend) + 1 // the deterministic cases
	timePowers = 3                    // 1, u and u², of the time u
)

// johansenTables simulates the trace and the largest eigenvalue of
//
//	∫dW·F′ (∫F·F′)⁻¹ ∫F·dW′
//
// for a Brownian motion W of each dimension (Johansen 1995, theorem 6.1). Sums
// over n steps miss the integrals by a multiple of 1/n. So each path is summed
// with n steps and with n/2, and the two tables are extrapolated.
func johansenTables(draws int) (trace, maxEigenvalue [][]nulllaw.Table, err error) {
	trace = make([][]nulllaw.Table, cases)
	maxEigenvalue = make([][]nulllaw.Table, cases)
	for dim := 1; dim <= nulllaw.MaxTrends; dim++ {
		fine, coarse, err := simulateMotions(dim, draws/dim)
		if err != nil {
			return nil, nil, err
		}
		for c := range cases {
			trace[c] = append(trace[c], extrapolate(fine.rootTrace[c], coarse.rootTrace[c]))
			maxEigenvalue[c] = append(maxEigenvalue[c], extrapolate(fine.rootMax[c], coarse.rootMax[c]))
		}
	}
	return trace, maxEigenvalue, nil
}

// simulateMotions records the statistics of the same paths in fine steps and in steps twice as long.
func simulateMotions(dim, draws int) (fine, coarse *motion, err error) {
	n := 64 * (dim + 2) // the error of the sums grows with the dimension
	fine = newMotion(dim, n, draws)
	coarse = newMotion(dim, n/2, draws)
	rng := rand.New(rand.NewPCG(johansenSeed, uint64(dim)))
	for draw := range draws {
		for i, steps := range fine.steps {
			for t := range n / 2 {
				steps[2*t] = rng.NormFloat64()
				steps[2*t+1] = rng.NormFloat64()
				coarse.steps[i][t] = (steps[2*t] + steps[2*t+1]) / math.Sqrt2
			}
		}
		if err := fine.record(draw); err != nil {
			return nil, nil, err
		}
		if err := coarse.record(draw); err != nil {
			return nil, nil, err
		}
	}
	return fine, coarse, nil
}

// extrapolate returns the table for infinitely many steps: the fine quantiles times their ratio
// to the coarse ones. The ratio is smooth, so it is pooled over neighbouring knots.
func extrapolate(fineDraws, coarseDraws []float64) nulllaw.Table {
	const neighbours = 2 // on each side

	fine, coarse := tabulate(fineDraws), tabulate(coarseDraws)
	var limit nulllaw.Table
	for k := range limit {
		reach := min(neighbours, k, nulllaw.Knots-1-k)
		from, to := k-reach, k+reach+1
		limit[k] = fine[k] * floats.Sum(fine[from:to]) / floats.Sum(coarse[from:to])
	}
	return limit
}

// motion is the space for the statistics of one discrete Brownian motion.
type motion struct {
	steps [][]float64 // dW, by dimension

	columns  [][]float64 // the powers of time, and then the lagged sums of the steps
	products [][]float64 // each column's inner products with itself and those before it
	moments  [][]float64 // each column's inner products with the steps

	cholesky [][]float64 // the factor of the products of the columns that a case uses
	scores   [][]float64 // the moments of those columns, once they are orthonormal

	outer             []float64 // the sum of the scores' outer products, by rows
	eigenvalues, work []float64

	// The square roots of the trace and of the largest eigenvalue, by case and draw.
	rootTrace, rootMax [][]float64
}

func newMotion(dim, n, draws int) *motion {
	const lapackBlock = 64 // the work space of the eigenvalue routine, per dimension

	width := timePowers + dim
	m := &motion{
		steps:       vec.Rows(dim, n),
		columns:     vec.Rows(width, n),
		products:    vec.Rows(width, width),
		moments:     vec.Rows(width, dim),
		cholesky:    vec.Rows(width, width),
		scores:      vec.Rows(width, dim),
		outer:       make([]float64, dim*dim),
		eigenvalues: make([]float64, dim),
		work:        make([]float64, lapackBlock*dim),
		rootTrace:   vec.Rows(cases, draws),
		rootMax:     vec.Rows(cases, draws),
	}
	for power := range timePowers {
		for t := range n {
			u := float64(t)/float64(n) - 0.5
			m.columns[power][t] = math.Pow(u, float64(power))
		}
	}
	return m
}

// record stores the statistics of the current steps as a draw.
func (m *motion) record(draw int) error {
	m.setInnerProducts()
	for c := range cases {
		if err := m.setEigenvalues(coint.Case(c)); err != nil {
			return err
		}
		m.rootTrace[c][draw] = math.Sqrt(floats.Sum(m.eigenvalues))
		m.rootMax[c][draw] = math.Sqrt(floats.Max(m.eigenvalues))
	}
	return nil
}

// setInnerProducts sets the columns, products and moments from the steps.
func (m *motion) setInnerProducts() {
	for i, steps := range m.steps {
		floats.CumSum(m.columns[timePowers+i][1:], steps[:len(steps)-1])
	}
	for j, column := range m.columns {
		for k, other := range m.columns[:j+1] {
			m.products[j][k] = floats.Dot(column, other)
		}
		for i, steps := range m.steps {
			m.moments[j][i] = floats.Dot(column, steps)
		}
	}
}

// setEigenvalues solves one deterministic case. F is the motion and the restricted term, less
// their regression on the free terms. Where the highest term is free, it gives the levels a
// trend of the next power, which takes the place of one of the motions.
func (m *motion) setEigenvalues(c coint.Case) error {
	dim := len(m.steps)
	free, restricted := c.Terms()
	powers, motions := free+restricted, dim
	if free > 0 && restricted == 0 {
		powers++
		motions--
	}
	m.orthogonalize(powers, motions)

	clear(m.outer)
	for _, score := range m.scores[free : powers+motions] {
		for i, v := range score {
			floats.AddScaled(m.outer[i*dim:(i+1)*dim], v, score)
		}
	}
	outer := blas64.Symmetric{Uplo: blas.Upper, N: dim, Stride: dim, Data: m.outer}
	converged := lapack64.Syev(lapack.EVNone, outer, m.eigenvalues, m.work, len(m.work))
	if !converged {
		return errors.New("an eigenvalue problem did not converge")
	}
	return nil
}

// orthogonalize sets the scores to the inner products of the steps with an
// orthonormal basis of the first powers and then the first motions.
func (m *motion) orthogonalize(powers, motions int) {
	// column skips the powers that the case does not use.
	column := func(j int) int {
		if j < powers {
			return j
		}
		return timePowers + j - powers
	}
	for j := range powers + motions {
		row := m.cholesky[j]
		products := m.products[column(j)]
		copy(m.scores[j], m.moments[column(j)])
		for k := range j {
			row[k] = (products[column(k)] - floats.Dot(row[:k], m.cholesky[k][:k])) / m.cholesky[k][k]
			floats.AddScaled(m.scores[j], -row[k], m.scores[k])
		}
		row[j] = math.Sqrt(products[column(j)] - floats.Dot(row[:j], row[:j]))
		floats.Scale(1/row[j], m.scores[j])
	}
}
