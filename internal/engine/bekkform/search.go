package bekkform

import (
	"math/rand/v2"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/optimize"
)

// Explorer is a search in progress, of a likelihood that has the recursion's
// parameters among its own.
type Explorer interface {
	// Best and Leading are those of the search's [mle.Solution].
	Best() mle.Peak
	Leading(n int, within float64) []mle.Peak

	// Start completes the recursion's parameters to a point of the likelihood,
	// and Own takes them out of one.
	Start(own []float64) []float64
	Own(x []float64) []float64

	// Covariance returns the packed covariance of the residuals.
	Covariance() []float64

	// Rand returns a random stream that is the same at every call.
	Rand() *rand.Rand

	// Climb runs the optimizer from points of the likelihood.
	Climb(starts [][]float64, rounds []optimize.Round) error
}

// Explore searches the diagonal or the full form for the peaks (local maxima) that
// no nested form leads to.
func (s Shape) Explore(e Explorer) error {
	if s.Form == Diagonal {
		return s.exploreDiagonal(e)
	}
	return s.exploreFull(e)
}

// climbFromRandom climbs from n random starts, and thins the climbs out in the given rounds.
func climbFromRandom(e Explorer, n int, rounds []optimize.Round, draw func(rng *rand.Rand) []float64) error {
	rng := e.Rand()
	starts := make([][]float64, n)
	for i := range starts {
		starts[i] = e.Start(draw(rng))
	}
	return e.Climb(starts, rounds)
}
