package multivariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// pairDim is the number of assets in each term of a composite likelihood.
const pairDim = 2

// composite is the mean of the likelihoods of each asset with the next in a chain
// (Pakel, Shephard, Sheppard and Engle 2021). For the pairs (i, j), with w one over
// their number,
//
//	forward: L = Σ w·ℓ(x, z[i], z[j])
//	adjoint: ∂L/∂x = Σ w·∂ℓ/∂x, and ∂L/∂z[i] = Σ w·∂ℓ/∂z[i] over the pairs that have i
//
// One kernel serves all the pairs in turn, so its memory does not grow with them.
type composite struct {
	pair  kernel.Likelihood
	chain []int

	// The arguments of the last Value, and its gradient in x.
	x    []float64
	z    [][]float64
	grad []float64

	// Scratch space for one pair.
	pairZ, pairDZ, pairGZ [][]float64
	pairGrad, pairScore   []float64
}

// newComposite returns the composite likelihood of a correlation equation for two assets.
func newComposite(chain []int, space *vec.Space, pair stage, family law.Family) *composite {
	rows := space.Rows(pairDim + 1)
	return &composite{
		pair:      pair.likelihood(space, family),
		chain:     chain,
		pairZ:     make([][]float64, pairDim),
		pairDZ:    make([][]float64, pairDim),
		pairGZ:    rows[:pairDim],
		pairScore: rows[pairDim],
	}
}

// Expect passes the use on, but the pair's residuals differ from one pair to the next.
func (c *composite) Expect(use kernel.Residuals) {
	kernel.Expect(c.pair, min(use, kernel.GivenResiduals))
}

// eachPair evaluates every pair, calls visit with its assets and weight, and returns
// the composite log-likelihood. It stops at a pair that is outside the domain.
func (c *composite) eachPair(visit func(i, j int, weight float64)) float64 {
	pairs := len(c.chain) - 1
	weight := 1 / float64(pairs)
	var logLik float64
	for n := range pairs {
		i, j := c.chain[n], c.chain[n+1]
		c.pairZ[0], c.pairZ[1] = c.z[i], c.z[j]
		logLik += weight * c.pair.Value(c.x, c.pairZ)
		if math.IsNaN(logLik) {
			break
		}
		visit(i, j, weight)
	}
	return logLik
}

// Value takes the gradient in x too, while each pair's recursion is at hand.
func (c *composite) Value(x []float64, z [][]float64) float64 {
	c.x = x
	c.z = z
	if len(c.grad) != len(x) {
		c.grad = make([]float64, len(x))
		c.pairGrad = make([]float64, len(x))
	}
	clear(c.grad)
	return c.eachPair(func(_, _ int, weight float64) {
		c.pair.Gradient(c.pairGrad, nil)
		vec.AddScaled(c.grad, weight, c.pairGrad)
	})
}

func (c *composite) Gradient(grad []float64, gz [][]float64) {
	copy(grad, c.grad)
	if gz == nil {
		return
	}
	for _, series := range gz {
		clear(series)
	}
	c.eachPair(func(i, j int, weight float64) {
		c.pair.Gradient(c.pairGrad, c.pairGZ)
		vec.AddScaled(gz[i], weight, c.pairGZ[0])
		vec.AddScaled(gz[j], weight, c.pairGZ[1])
	})
}

func (c *composite) Score(dst []float64, param int, dz [][]float64) {
	clear(dst)
	c.eachPair(func(i, j int, weight float64) {
		var pairDZ [][]float64
		if dz != nil {
			pairDZ = c.pairDZ
			pairDZ[0], pairDZ[1] = dz[i], dz[j]
		}
		c.pair.Score(c.pairScore, param, pairDZ)
		vec.AddScaled(dst, weight, c.pairScore)
	})
}

// steppedLogLik returns the log-likelihood of all of z together, which a composite fit
// needs only once. nu is the degrees of freedom, or 0 for the normal distribution. The
// workers each follow the recursion, and share out the factorizations, which cost far more.
func steppedLogLik(d *mle.Driver, recursion stepper.Covariance, z [][]float64, nu float64) (float64, error) {
	dim := len(z)
	logProbs := make([]float64, len(z[0]))
	countPeriod := d.Counter("the whole likelihood", len(logProbs))
	err := d.Each(d.Workers, func(_ *mle.Driver, worker int) (err error) {
		memory := recursion.Start()
		density := law.NewElliptical(dim, nu)
		zeroMean := make([]float64, dim)
		row := make([]float64, dim)
		for t := range logProbs {
			if err := d.Err(); err != nil {
				return err
			}
			for i := range row {
				row[i] = z[i][t]
			}
			if t%d.Workers == worker {
				density.SetMoments(zeroMean, memory[:sym.Size(dim)])
				logProbs[t], err = density.LogProb(row)
				countPeriod()
				if err != nil {
					return err
				}
			}
			recursion.Step(memory, row)
		}
		return nil
	})
	if err != nil {
		return 0, fmt.Errorf("the whole likelihood: %w", err)
	}
	return vec.Sum(logProbs), nil
}
