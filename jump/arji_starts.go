package jump

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/optimize"
)

// On a short sample the likelihood has dozens of local maxima. The jumps may be rare or carry nearly
// all the variance, may all have one size, and may cluster in place of h; and the first intensity may
// be far from the later ones. So the search draws starts of all those kinds, then draws anew parts
// of the best maxima, and last moves about the best one.

// drawnStarts returns how many starts the first of those stages takes.
func (f arjiFit) drawnStarts() int {
	const (
		most    = 64
		periods = 300 // up to which it takes the most; beyond, the same work is shared by fewer
	)
	if !f.sample.IsShort() {
		return 0
	}
	n := most * periods / max(f.sample.Len(), periods)
	if f.constant {
		return n / 6
	}
	return n
}

// stepsPerRound is short, as it is only between rounds that the last few climbs can leave the lanes.
const stepsPerRound = 8

// race returns rounds that halve n climbs down to as many as fill the lanes, and later down to one.
// By then most have ended, and the rest are as a rule creeping into a spike.
func race(n int) []optimize.Round {
	var rounds []optimize.Round
	for _, least := range []int{8, 8, 8, 8, 8, 8, 4, 4, 2, 2, 2, 1} {
		n = max((n+1)/2, least)
		rounds = append(rounds, optimize.Round{Steps: stepsPerRound, Keep: n})
	}
	return rounds
}

// gentleRounds returns rounds that give n climbs a long while, and then keep the better half.
func gentleRounds(n int) []optimize.Round {
	const laterRounds = 6
	half := (n + 1) / 2
	rounds := []optimize.Round{{Steps: 6, Keep: n}, {Steps: 6, Keep: n}, {Steps: 12, Keep: half}}
	return append(rounds, slices.Repeat([]optimize.Round{{Steps: stepsPerRound, Keep: half}}, laterRounds)...)
}

// climbFromDrawnStarts runs the three stages.
func (f arjiFit) climbFromDrawnStarts(s *mle.Search) error {
	const parents = 3
	n := f.drawnStarts()
	if n == 0 {
		return nil
	}
	d := arjiDraws{rng: s.Rand(), variance: f.sample.Variance[0], meanParams: s.MeanParams}
	plain := s.Embed(f.withoutJumps.Layout, f.withoutJumps.Best().X)
	starts := make([]mle.Start, n)
	for i := range starts {
		starts[i] = d.redraw(plain, allParts)
	}
	if err := s.Climb(starts, race(n)); err != nil {
		return err
	}

	leading := s.Leading(parents, maxLogLikGap)
	starts = make([]mle.Start, n/3)
	for i := range starts {
		someParts := arjiParts(1 + d.rng.IntN(int(allParts)-1))
		starts[i] = d.redraw(leading[i%len(leading)].X, someParts)
	}
	if err := s.Climb(starts, race(len(starts))); err != nil {
		return err
	}
	return s.ClimbAroundBest(n/3, race(n/3), d.rng)
}

// arjiParts is a set of the parts of a start.
type arjiParts int

const (
	diffusionPart arjiParts = 1 << iota
	jumpPart
	dynamicsPart

	allParts = diffusionPart | jumpPart | dynamicsPart
)

// arjiDraws draws the parts of a start, whatever the units of the returns.
type arjiDraws struct {
	rng        *rand.Rand
	variance   float64 // of the sample
	meanParams int
}

func (d arjiDraws) uniform(low, high float64) float64 { return low + (high-low)*d.rng.Float64() }

func (d arjiDraws) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, d.rng.Float64())
}

func (d arjiDraws) oneOf(values ...float64) float64 { return values[d.rng.IntN(len(values))] }

// redraw returns x with new values for some of its parts.
func (d arjiDraws) redraw(x []float64, parts arjiParts) mle.Start {
	const minIntensity, maxShare = 0.01, 0.97
	var own [arjiParams]float64
	params := copy(own[:], x[d.meanParams:])
	intensity := max(own[atLambda0]/(1-own[atRho]), minIntensity)
	share := min(intensity*(own[atTheta]*own[atTheta]+own[atDelta]*own[atDelta])/d.variance, maxShare)

	if parts&jumpPart != 0 {
		intensity = d.logUniform(minIntensity, 3)
		share = d.uniform(0.2, 1) * min(math.Sqrt(2*intensity)+0.1, maxShare)
		if d.rng.IntN(4) == 0 { // jumps in nearly every period, which leave the diffusion little
			intensity, share = d.uniform(1.5, 3.5), d.uniform(0.8, maxShare)
		}
		meanRatio := d.oneOf(-0.99, -0.8, -0.3, 0.3, 0.8, 0.99)
		start := jumpStart{intensity: intensity, varianceShare: share, meanRatio: meanRatio}
		own[atTheta], own[atDelta] = start.size(d.variance)
	}
	if parts&diffusionPart != 0 {
		own[atBeta] = d.oneOf(0, 0.5, 0.85, 0.93, 0.96, 0.995)
	}
	if parts&(diffusionPart|jumpPart) != 0 {
		const maxAlpha = 0.2
		room := (1 - own[atBeta]) * (1 - share) // for alpha, and omega over the variance
		own[atAlpha] = d.uniform(0, min(0.7*room, maxAlpha))
		own[atOmega] = (room - own[atAlpha]) * d.variance
	}
	if parts&dynamicsPart != 0 && params > atRho {
		own[atRho] = 1 - d.logUniform(0.003, 0.6)
		own[atGamma] = own[atRho] * d.uniform(0.05, 1)
	}
	own[atLambda0] = intensity * (1 - own[atRho])
	return slices.Concat(x[:d.meanParams], own[:params])
}
