package margin

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Mixture is a Volatility with several variances in each period, of which chance picks one. Its
// kernel gives a row for each. The standardized residuals then have no one distribution, so it
// cannot be the margin of a model of several assets.
type Mixture interface {
	// NewLikelihood returns the likelihood of the residuals.
	NewLikelihood(space *vec.Space, shape law.Shape) kernel.Likelihood

	// Shaper returns what makes a period's distribution from the stepper's memory.
	Shaper(shape law.Shape) stepper.Shaper

	// Sort reorders the parameters at the front of x so that the parts of the mixture are in a
	// fixed order, which leaves the likelihood as it is.
	Sort(x []float64)
}

// returnsRecursion joins the variance's stepper to the mean and the distribution.
func (m Model) returnsRecursion(variance stepper.Covariance) stepper.Recursion {
	if mixture, ok := m.Vol.(Mixture); ok {
		return stepper.NewShaped(m.Mean, variance, mixture.Shaper(m.Shape))
	}
	return stepper.NewMoments(m.Mean, variance, m.Shape)
}

// sortParts puts the parts of a mixture in their fixed order at each local maximum, unless that
// would move a parameter that is held fixed.
func (m Model) sortParts(d *mle.Driver, s *mle.Solution) {
	mixture, ok := m.Vol.(Mixture)
	if !ok {
		return
	}
	for _, peak := range s.Peaks {
		sorted := slices.Clone(peak.X)
		mixture.Sort(sorted[len(m.Mean.Values()):])
		movesFixed := false
		for k, p := range s.Params {
			_, fixed := d.FixedValue(p.Name)
			movesFixed = movesFixed || fixed && sorted[k] != peak.X[k]
		}
		if !movesFixed {
			copy(peak.X, sorted)
		}
	}
}
