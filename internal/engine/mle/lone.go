package mle

import (
	"fmt"

	"github.com/crudevol/crudevol"
)

// minPeaks is how many local maxima, with the best, show that a likelihood has many.
const minPeaks = 2

// loneStart returns the warning that only one start reached the best of several local maxima, in
// which case the starts may well have missed a higher one. A warm start searches nothing, and gets none.
func (s *Solution) loneStart() (w crudevol.Warning, found bool) {
	if s.reordered != nil {
		return s.reordered.loneStart()
	}
	best := s.Best()
	if s.warm || !best.Converged() {
		return w, false
	}

	reached, peaks := 0, 1
	level := best.LogLik // of the last peak counted
	for _, p := range s.Peaks {
		switch {
		case p.LogLik > best.LogLik+samePeak:
		case p.LogLik > best.LogLik-samePeak:
			reached += p.starts
		case p.Converged() && p.LogLik < level-samePeak:
			peaks++
			level = p.LogLik
		}
	}
	if reached > 1 || peaks < minPeaks {
		return w, false
	}
	message := fmt.Sprintf("only one start reached the best of the %d local maxima found for %s, "+
		"so there may be a higher one; search further by WithStarts", peaks, s.name)
	return crudevol.Warning{Kind: crudevol.LonePeak, Message: message}, true
}
