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

	// HasPeak reports whether a climb has converged at Best. There is no Best before the first.
	HasPeak() bool

	// HasLanes reports whether several climbs cost little more than one.
	HasLanes() bool

	// IsShort reports whether the sample is so short that it gets more starts.
	IsShort() bool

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

// challenge climbs from the given parameters of the recursion. The best peak so far takes part in
// the rounds, so that climbs which come near it, or stay far below, need not be finished.
func challenge(e Explorer, own [][]float64, rounds []optimize.Round) error {
	var starts [][]float64
	if e.HasPeak() {
		starts = append(starts, e.Best().X)
	}
	for _, x := range own {
		starts = append(starts, e.Start(x))
	}
	return e.Climb(starts, rounds)
}

// rises runs a part of the search, and reports whether it found a higher peak.
func rises(e Explorer, search func() error) (bool, error) {
	const samePeak = 1e-3 // in log-likelihood
	before := e.Best().LogLik
	err := search()
	return e.Best().LogLik > before+samePeak, err
}
