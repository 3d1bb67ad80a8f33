package mle

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
)

// longestRun returns the length and the end of the first of the longest runs of zeros, and the length of
// the run at the end.
func longestRun(y []float64) (longest, last, final int) {
	for t, v := range y {
		final++
		if v != 0 {
			final = 0
		}
		if final > longest {
			longest, last = final, t
		}
	}
	return longest, last, final
}

func TestEveryFrozenRunIsFound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		y := make([]float64, 1+rng.IntN(80))
		for i := range y {
			if rng.IntN(6) == 0 {
				y[i] = 1
			}
		}
		s := Sample{Returns: crudevol.Returns{Values: [][]float64{y}}}
		longest, last, final := longestRun(y)
		if final >= frozenFinalRun {
			longest, last = final, len(y)-1
		}

		got := s.describeFrozen(0)
		want := fmt.Sprintf("for %d periods, the first %s and", longest, s.When(last-longest+1))
		isFrozen := final >= frozenFinalRun || longest >= frozenRun
		if isFrozen != (got != "") || isFrozen && !strings.Contains(got, want) {
			t.Fatalf("%v gives %q, want %q", y, got, want)
		}
	}
}
