package main

import (
	"fmt"
	"math"
	"time"
)

const day = 24 * time.Hour

// The limits of a plausible line. Moves are log returns in percent.
const (
	maxSigmas   = 10 // in the model's own volatilities
	smallMove   = 8  // is plausible however calm the market
	hugeMove    = 40 // a factor of 1.5, is implausible however wild
	maxGapDays  = 45 // since the last date
	maxGapSteps = 3  // of the history, if that is longer; also a weekend's worth of days
)

// doubt says why the next prices are implausible, or returns "" if they are not.
func (s *store) doubt(q quote, now time.Time) string {
	last := s.state.Last()
	gapDays := float64(q.Date.Sub(last.Date) / day)
	usualGap := maxGapSteps * s.notes.StepDays
	if q.Date.After(now.Add(day)) { // a day ahead may be today in another time zone
		return "the date is in the future"
	}
	if gapDays > max(maxGapDays, usualGap) && !s.notes.Simulated {
		return fmt.Sprintf("the last prices are %.0f days older", gapDays)
	}

	law := s.state.Law()
	periods := max(1, gapDays/usualGap)
	isWild := func(move, variance float64) bool {
		limit := maxSigmas * math.Sqrt(periods*variance)
		return math.Abs(move) > min(max(limit, smallMove), hugeMove)
	}
	moves := q.since(last).Values
	// The first prices after a simulated history need not be near its level.
	anyLevel := s.notes.Simulated && last.Date.Equal(s.notes.FittedTo.Date)
	for i, name := range [assets]string{spot: "spot", futures: "futures"} {
		if !anyLevel && isWild(moves[i], law.Cov(i, i)) {
			return fmt.Sprintf("the %s price was %.6g, and the state is of %s",
				name, priceAt(last.Levels[i]), s.notes.subject())
		}
	}

	// A slip in one price shows sooner in the spread, which moves less than either.
	spreadMove := moves[spot] - moves[futures]
	if isWild(spreadMove, law.Cov(spot, spot)-2*law.Cov(spot, futures)+law.Cov(futures, futures)) {
		return fmt.Sprintf("spot moves by %+.0f%% against futures", 100*math.Expm1(spreadMove/100))
	}
	return ""
}
