package jump

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// As that of any mixture of normals, the likelihood grows without bound if one of them shrinks onto a few
// returns. Here that is the diffusion, while jumps explain all the other returns. On a long sample no climb
// comes near such a spike. A short one has dozens, which are local maxima and estimate nothing, so the
// variance is given a floor (Hathaway 1985).

// minUsualShare is that floor, as a share of the variance of a usual return.
const minUsualShare = 0.1

// floors returns those safeguards for a layout in which ARJI's own parameters begin at first.
func (f arjiFit) floors(first int) []mle.Constraint {
	var floors []mle.Constraint
	if f.sample.HasManyZeros(0) {
		floors = append(floors, f.staleFloor(first))
	}
	if !f.sample.IsShort() {
		return floors
	}
	if usual := usualVariance(f.sample.Values[0]); usual > 0 {
		floors = append(floors, f.expectedFloor(first, minUsualShare*usual))
	}
	return floors
}

// staleFloor holds up omega/(1 − beta), below which h never falls.
func (f arjiFit) staleFloor(first int) mle.Constraint {
	weights := make([]float64, first+atBeta+1)
	weights[first+atOmega] = 1 / (staleVarianceShare * f.sample.Variance[0])
	weights[first+atBeta] = 1
	floor := mle.Linear(-1, weights, "the diffusion's variance is held at its floor, "+
		"below which it would fit a spike to the zeros")
	floor.Kind = crudevol.ManyZeros
	floor.Safeguard = true
	return floor
}

// expectedFloor holds up the h that n periods would leave if it began at s², and every squared residual were
// that but for the last two, which may be as good as zero:
//
//	h[n] ≈ (omega + alpha·beta²·s²)·(1 − betaⁿ)/(1 − beta) + betaⁿ·s²
func (f arjiFit) expectedFloor(first int, floor float64) mle.Constraint {
	s2, n := f.sample.Variance[0], float64(f.sample.Len())
	slack := func(x, grad []float64) float64 {
		own, g := x[first:], grad[first:]
		beta := min(own[atBeta], crudevol.MaxPersistence)
		kept, keptSlope := math.Pow(beta, n), n*math.Pow(beta, n-1)
		sum := (1 - kept) / (1 - beta)
		sumSlope := (sum - keptSlope) / (1 - beta)
		input := own[atOmega] + own[atAlpha]*beta*beta*s2

		g[atOmega] = sum / s2
		g[atAlpha] = beta * beta * sum
		g[atBeta] = input*sumSlope/s2 + 2*own[atAlpha]*beta*sum + keptSlope
		return (input*sum-floor)/s2 + kept
	}
	return mle.Constraint{
		Eval: slack,
		Binding: "the diffusion's variance is held at its floor, below which it would fit a spike to a few " +
			"returns and leave the rest to jumps; use a longer sample",
		Kind:      crudevol.DegenerateVariance,
		Safeguard: true,
	}
}

// usualVariance returns the variance of the normal distribution that has the quartiles of y, which jumps hardly move.
func usualVariance(y []float64) float64 {
	const normalRange = 1.349 // between the quartiles
	sorted := slices.Sorted(slices.Values(y))
	stdDev := (sorted[3*len(y)/4] - sorted[len(y)/4]) / normalRange
	return stdDev * stdDev
}
