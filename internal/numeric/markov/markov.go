// Package markov holds finite Markov chains: their stationary distribution, and Hamilton's (1989)
// filter of a chain that is not observed, with its derivatives.
package markov

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Chain is a Markov chain. Its parameters are the probabilities of moving from state i to each
// other state j, in the order of i and then j. No method allocates.
type Chain struct {
	// P[i][j] is the probability that state j follows state i.
	P [][]float64

	// Stationary is the distribution π = π·P.
	Stationary []float64

	factor blas64.General // the LU factors of I − P + 11′, with which π·(I − P + 11′) = 1′
	pivots []int
}

// NewChain returns a chain of the given number of states, for Set to fill in.
func NewChain(states int) *Chain {
	return &Chain{
		P:          vec.Rows(states, states),
		Stationary: make([]float64, states),
		factor:     blas64.General{Rows: states, Cols: states, Stride: states, Data: make([]float64, states*states)},
		pivots:     make([]int, states),
	}
}

// Params returns the number of parameters of a chain of the given number of states.
func Params(states int) int { return states * (states - 1) }

// Move returns the states that a parameter leads from and to.
func Move(states, param int) (from, to int) {
	from, to = param/(states-1), param%(states-1)
	if to >= from {
		to++
	}
	return from, to
}

// Set gives the chain the parameters at the front of x. It reports whether there is just one
// stationary distribution.
func (c *Chain) Set(x []float64) bool {
	states := len(c.P)
	for i, row := range c.P {
		row[i] = 1
	}
	for param, p := range x[:Params(states)] {
		from, to := Move(states, param)
		c.P[from][to] = p
		c.P[from][from] -= p
	}

	for i, row := range c.P {
		own := c.factor.Data[i*states:][:states]
		vec.Affine(own, 1, -1, row)
		own[i]++
	}
	if !lapack64.Getrf(c.factor, c.pivots) {
		return false
	}
	vec.Fill(c.Stationary, 1)
	c.solve(blas.Trans, c.Stationary)
	return true
}

// solve multiplies v by the inverse of I − P + 11′, or of its transpose.
func (c *Chain) solve(transpose blas.Transpose, v []float64) {
	lapack64.Getrs(transpose, c.factor, blas64.General{Rows: len(v), Cols: 1, Stride: 1, Data: v}, c.pivots)
}

// StationaryBy stores the derivative of the stationary distribution in one parameter:
//
//	dπ = π·dP·(I − P + 11′)⁻¹
func (c *Chain) StationaryBy(dst []float64, param int) {
	from, to := Move(len(c.P), param)
	clear(dst)
	dst[to] = c.Stationary[from]
	dst[from] = -c.Stationary[from]
	c.solve(blas.Trans, dst)
}

// Advance stores in next the distribution one period after now.
func (c *Chain) Advance(next, now []float64) {
	for j := range next {
		var sum float64
		for i, p := range now {
			sum += p * c.P[i][j]
		}
		next[j] = sum
	}
}
