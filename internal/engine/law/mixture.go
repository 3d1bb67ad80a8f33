package law

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Mixture is the distribution of a draw from one of several equally likely distributions. It
// never changes.
type Mixture struct {
	parts []crudevol.Law
	mean  []float64
	cov   []float64 // packed
}

// NewMixture returns the mixture of one or more distributions of the same dimension.
func NewMixture(parts []crudevol.Law) *Mixture {
	dim := parts[0].Dim()
	n := float64(len(parts))
	m := &Mixture{parts: parts, mean: make([]float64, dim), cov: make([]float64, sym.Size(dim))}
	for _, p := range parts {
		for i := range m.mean {
			m.mean[i] += p.Mean(i) / n
		}
	}

	// The covariance is the mean of the parts' covariances plus the covariance of their means.
	for _, p := range parts {
		for i := range m.mean {
			for j := range i + 1 {
				between := (p.Mean(i) - m.mean[i]) * (p.Mean(j) - m.mean[j])
				m.cov[sym.Index(i, j)] += (p.Cov(i, j) + between) / n
			}
		}
	}
	return m
}

// Dim returns the number of assets.
func (m *Mixture) Dim() int { return len(m.mean) }

// Mean returns the expected return of asset i.
func (m *Mixture) Mean(i int) float64 { return m.mean[i] }

// Cov returns the covariance of assets i and j.
func (m *Mixture) Cov(i, j int) float64 { return m.cov[sym.Index(i, j)] }

// LogProb returns the log density at x.
func (m *Mixture) LogProb(x []float64) (float64, error) {
	logs := make([]float64, len(m.parts))
	for k, p := range m.parts {
		logProb, err := p.LogProb(x)
		if err != nil {
			return 0, err
		}
		logs[k] = logProb
	}
	return floats.LogSumExp(logs) - math.Log(float64(len(logs))), nil
}

// Rand draws one return per asset into dst.
func (m *Mixture) Rand(dst []float64, rng *rand.Rand) error {
	if err := CheckDraw(dst, m.Dim(), rng); err != nil {
		return err
	}
	part := m.parts[rng.IntN(len(m.parts))]
	return part.Rand(dst, rng)
}

// Clone returns m itself, as it never changes.
func (m *Mixture) Clone() crudevol.Law { return m }

// Project returns the distribution of a portfolio, if every part gives one.
func (m *Mixture) Project(weights []float64) PortfolioDist {
	all := make(equalMixture, len(m.parts))
	for k, part := range m.parts {
		projector, ok := part.(Projector)
		if !ok {
			return nil
		}
		all[k] = projector.Project(weights)
		if all[k] == nil {
			return nil
		}
	}
	return all
}

// Tail returns a quantile of a portfolio's return, and the mean below it.
func (m *Mixture) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return Tail(m, weights, alpha)
}
