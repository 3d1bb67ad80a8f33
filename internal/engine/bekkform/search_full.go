package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/optimize"
)

const (
	// The numbers of starts in the first generation, and in each later one.
	firstGeneration, laterGeneration = 64, 48

	// frequencies is the number of rotations of B from which a short sample is searched too.
	frequencies = 32

	// How many of the leading peaks a generation's starts are made from, as a rule and if the likelihood is rugged.
	parentPeaks, ruggedParentPeaks = 6, 24
)

// fullSearch is the search of the full form: a generation of random starts, and then generations of
// variants of the leading peaks, for as long as they find higher ones.
type fullSearch struct {
	Shape
	Explorer
	whitening sym.Whitening
	factor    []float64 // the assets' common one
	rng       *rand.Rand
	reflected []float64 // the log-likelihoods of the peaks whose reflections have been tried
}

func (s Shape) exploreFull(e Explorer) error {
	cov := e.Covariance()
	w := sym.NewWhitening(cov, s.Dim)
	f := fullSearch{Shape: s, Explorer: e, whitening: w, factor: s.commonFactor(w, cov), rng: e.Rand()}
	if err := challenge(e, s.freshStarts(f.whitening, firstGeneration, f.rng), f.firstRounds()); err != nil {
		return err
	}

	if e.IsShort() {
		if err := f.searchFrequencies(); err != nil {
			return err
		}
	}

	idle := 0 // generations since the last higher peak
	for generation := 1; generation < f.maxGenerations() && idle < f.patience(); generation++ {
		higher, err := rises(e, func() error { return challenge(e, f.generation(), f.laterRounds()) })
		if err != nil {
			return err
		}
		idle++
		if higher {
			idle = 0
		}
	}
	return nil
}

// searchFrequencies climbs from starts whose B rotates, as a short sample has peaks at many
// frequencies. They rise slowly, so each kind is thinned out apart.
func (f *fullSearch) searchFrequencies() error {
	var rotating, cycling [][]float64
	for i := range frequencies {
		angle := spreadAngle(i, frequencies)
		rotating = append(rotating, f.randomStart(f.whitening, angle, f.rng))
		cycling = append(cycling, f.cyclingStart(f.whitening, f.factor, angle, f.rng))
	}
	rounds := f.rounds(16, 8, 4, 2)
	err := challenge(f, rotating, rounds)
	if err != nil || !f.HasLanes() {
		return err
	}
	return challenge(f, cycling, rounds)
}

// isWide reports whether the search both needs more work than two assets do, and can afford it.
func (f *fullSearch) isWide() bool { return f.Dim > 2 && f.HasLanes() }

// isRugged reports whether the likelihood has dozens of peaks of much the same height.
func (f *fullSearch) isRugged() bool { return f.isWide() && f.IsShort() }

// patience returns how many generations in a row may find no higher peak.
func (f *fullSearch) patience() int {
	switch {
	case f.isRugged():
		return 8
	case f.isWide():
		return 2
	}
	return 1
}

func (f *fullSearch) maxGenerations() int { return max(3*f.patience(), 6) }

// generation returns the starts of a later generation.
func (f *fullSearch) generation() [][]float64 {
	if f.isRugged() {
		return f.distantVariants()
	}
	return f.variants()
}

// stride returns the steps of a round. The more parameters there are, the later a climb shows where it will end.
func (f *fullSearch) stride() int {
	const (
		narrowStride = 10
		extraSteps   = 2 // beyond one for each element of A and B
	)
	if f.isWide() {
		return 2*f.paramsPerMatrix() + extraSteps
	}
	return narrowStride
}

// rounds returns rounds that keep the given numbers of climbs, and one more for the best peak so far.
func (f *fullSearch) rounds(keep ...int) []optimize.Round {
	var rounds []optimize.Round
	for _, n := range keep {
		rounds = append(rounds, optimize.Round{Steps: f.stride(), Keep: n + 1})
	}

	// The first round is longer, but less so where long strides on a long sample have told the climbs apart.
	if f.isWide() && !f.IsShort() {
		rounds[0].Steps += f.stride() / 5
	} else {
		rounds[0].Steps += f.stride() / 2
	}
	return rounds
}

// firstRounds finishes several climbs, whose peaks become parents.
func (f *fullSearch) firstRounds() []optimize.Round {
	if f.isWide() {
		return f.rounds(32, 24, 16, 16, 8, 8, 8, 8, 4)
	}
	return f.rounds(32, 16, 8, 8, 6, 6)
}

// laterRounds finishes a slow climb only if it passes the best peak so far.
func (f *fullSearch) laterRounds() []optimize.Round {
	switch {
	case f.isRugged():
		return f.rounds(24, 16, 16, 8, 8, 0)
	case f.isWide():
		return f.rounds(24, 16, 16, 8, 0)
	}
	return f.rounds(16, 8, 8, 0)
}

// variants returns a generation: the reflections of new leading peaks, up to about half of it,
// and then cycles and random variants of all the leading peaks.
func (f *fullSearch) variants() [][]float64 {
	parents := f.Leading(parentPeaks, math.Inf(1))
	var starts [][]float64
	for _, peak := range parents {
		if len(starts) < laterGeneration/3 && !slices.Contains(f.reflected, peak.LogLik) {
			f.reflected = append(f.reflected, peak.LogLik)
			starts = append(starts, f.reflectedStarts(f.whitening, f.Own(peak.X))...)
		}
	}
	for i := 0; len(starts) < laterGeneration; i++ {
		x := f.Own(parents[i%len(parents)].X)
		starts = append(starts,
			f.cyclingStart(f.whitening, f.factor, slowAngle(f.rng), f.rng),
			f.shakenStart(f.whitening, x, f.rng),
			f.turnedStart(f.whitening, x, f.rng))
	}
	return starts[:laterGeneration]
}

// distantVariants returns a generation for a rugged likelihood. There a higher peak often shares just one
// of A and B with a known one, as a rule A, and the known one need not be among the very best.
func (f *fullSearch) distantVariants() [][]float64 {
	const kinds = 6
	w, rng := f.whitening, f.rng
	parents := f.Leading(ruggedParentPeaks, math.Inf(1))
	parent := func() []float64 { return f.Own(parents[rng.IntN(len(parents))].X) }
	var starts [][]float64
	for i := range laterGeneration / kinds {
		starts = append(starts,
			f.withShakenB(w, parent(), rng),
			f.withShakenB(w, parent(), rng),
			f.withMirroredB(w, parent(), rng),
			f.withOrthogonalB(w, parent(), rng),
			f.withLastingA(w, parent(), rng),
			f.randomStart(w, spreadAngle(i, laterGeneration/kinds), rng))
	}
	return starts
}
