package multivariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// composite is the mean of the likelihoods of each asset with the next in a chain.
// One kernel serves all the pairs in turn, so its memory does not grow with them.
type composite struct {
	pair  kernel.Likelihood
	chain []int

	x          []float64
	z          [][]float64
	grad, part []float64
	two, dTwo  [2][]float64
	gz         [][]float64
	score      []float64
}

func newComposite(d dcc, space *vec.Space, family law.Family) *composite {
	rows := space.Rows(3)
	return &composite{pair: dcc{dim: 2, asymmetric: d.asymmetric}.likelihood(space, family), chain: d.chain, gz: rows[:2], score: rows[2]}
}

// each evaluates every pair, and calls then with its assets and weight.
func (k *composite) each(then func(i, j int, weight float64)) (mean float64) {
	weight := 1 / float64(len(k.chain)-1)
	for n, j := range k.chain[1:] {
		i := k.chain[n]
		k.two = [2][]float64{k.z[i], k.z[j]}
		if mean += weight * k.pair.Value(k.x, k.two[:]); math.IsNaN(mean) {
			break
		}
		then(i, j, weight)
	}
	return mean
}

func (k *composite) Value(x []float64, z [][]float64) float64 {
	k.x, k.z, k.grad, k.part = x, z, append(k.grad[:0], x...), append(k.part[:0], x...)
	clear(k.grad)
	return k.each(func(_, _ int, weight float64) {
		k.pair.Gradient(k.part, nil)
		vec.AddScaled(k.grad, weight, k.part)
	})
}

func (k *composite) Gradient(grad []float64, gz [][]float64) {
	if copy(grad, k.grad); gz == nil {
		return
	}
	for _, g := range gz {
		clear(g)
	}
	k.each(func(i, j int, weight float64) {
		k.pair.Gradient(k.part, k.gz)
		vec.AddScaled(gz[i], weight, k.gz[0])
		vec.AddScaled(gz[j], weight, k.gz[1])
	})
}

func (k *composite) Score(dst []float64, param int, dz [][]float64) {
	clear(dst)
	k.each(func(i, j int, weight float64) {
		var moves [][]float64
		if dz != nil {
			k.dTwo = [2][]float64{dz[i], dz[j]}
			moves = k.dTwo[:]
		}
		k.pair.Score(k.score, param, moves)
		vec.AddScaled(dst, weight, k.score)
	})
}

// wholeLogLik returns the log-likelihood of all of z together, which a composite fit
// needs only once. The workers each follow the recursion, and share out the
// factorizations, which cost far more.
func (d dcc) wholeLogLik(driver *mle.Driver, z [][]float64, x []float64, shape law.Shape) (float64, error) {
	d.a, d.b = x[0], x[1]
	if d.asymmetric {
		d.g = x[2]
	}
	recursion, err := d.recursion()
	if err != nil {
		return 0, err
	}
	logs := make([]float64, len(z[0]))
	advance := driver.Counter("the whole likelihood", len(logs))
	err = driver.Each(driver.Workers, func(_ *mle.Driver, worker int) (err error) {
		memory, l := recursion.Start(), law.NewElliptical(d.dim, shape.At(x).Nu())
		zero, row := make([]float64, d.dim), make([]float64, d.dim)
		for t := 0; t < len(logs) && err == nil; t++ {
			for i := range row {
				row[i] = z[i][t]
			}
			if err = driver.Err(); err == nil && t%driver.Workers == worker {
				l.SetMoments(zero, memory[:sym.Size(d.dim)])
				logs[t], err = l.LogProb(row)
				advance()
			}
			recursion.Step(memory, row)
		}
		return err
	})
	if err != nil {
		return 0, fmt.Errorf("the whole likelihood: %w", err)
	}
	return vec.Sum(logs), nil
}
