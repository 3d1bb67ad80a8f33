package jump

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// Pair returns the mixture of normals with the given asset first, or nil if that needs too many counts.
func (l *cbpLaw) Pair(first, _ int) law.Pair {
	n := poisson.Cut(l.maxIntensity(), negligible)
	if n > poisson.MaxCount {
		return nil
	}
	pair := new(law.PairMixture)
	var prior poisson.Table
	prior.Set(n, l.lambda)
	for i := range n {
		for j := range n {
			mean, cov := l.given(float64(i), float64(j))
			if first == 1 {
				slices.Reverse(mean[:])
				slices.Reverse(cov[:])
			}
			pair.AddNormal(prior.P[prior.Index(i, j)], mean, cov)
		}
	}
	return pair
}
