package crudevol_test

import (
	"errors"
	"flag"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

var wholeSearch = flag.Bool("search", false, "run TestSearch on short windows and slow models too")

// TestSearch sets default fits to windows of real prices against fits with 40 more starts.
// On long windows they must agree. On the others it only counts, for docs/validation.md.
func TestSearch(t *testing.T) {
	if testing.Short() {
		t.Skip("a long study")
	}
	singles := [][]string{{"wti"}, {"brent"}, {"sp500"}, {"jet"}, {"ho1"}, {"henry_hub"}, {"ng1"}, {"rbob1"}}
	pairs := [][]string{
		{"wti", "cl1"}, {"wti", "brent"}, {"brent", "brent1"}, {"cl1", "sp500"}, {"jet", "ho1"}, {"henry_hub", "ng1"},
	}
	for _, c := range []struct {
		name    string
		markets [][]string
		always  bool // whether the long windows run without -search
		model   func() crudevol.Model
	}{
		{
			name: "GARCH", markets: singles, always: true,
			model: func() crudevol.Model { return &univariate.GARCH{} },
		},
		{
			name: "GJR, skewed t", markets: singles, always: true,
			model: func() crudevol.Model { return &univariate.GJR{Dist: &dist.SkewT{}} },
		},
		{
			name: "DCC", markets: pairs, always: true,
			model: func() crudevol.Model { return &multivariate.DCC{} },
		},
		{
			name: "Diagonal BEKK", markets: pairs, always: true,
			model: func() crudevol.Model { return &multivariate.BEKK{Form: multivariate.Diagonal} },
		},
		{
			name: "ARMA(1,1)-GARCH", markets: singles,
			model: func() crudevol.Model { return &univariate.GARCH{Mean: univariate.ARMA(1, 1)} },
		},
		{
			name: "EGARCH", markets: singles,
			model: func() crudevol.Model { return &univariate.EGARCH{} },
		},
		{
			name: "APARCH", markets: singles,
			model: func() crudevol.Model { return &univariate.APARCH{} },
		},
		{
			name: "VARMA-GARCH", markets: pairs,
			model: func() crudevol.Model { return &multivariate.VARMAGARCH{} },
		},
		{
			name: "Full BEKK", markets: pairs,
			model: func() crudevol.Model { return &multivariate.BEKK{} },
		},
		{
			name: "ARJI", markets: singles[:3],
			model: func() crudevol.Model { return &jump.ARJI{} },
		},
	} {
		for _, days := range []int{250, 1000, 2500} {
			strict := c.always && days == 2500
			if !strict && !*wholeSearch {
				continue
			}
			windows := testkit.Windows(t, c.markets, []int{days}, 0)
			var tally searchTally
			for _, w := range windows {
				tally.add(t, c.model, w.Returns)
			}
			t.Logf("%s, %d days: %d windows, %d failures, %d misses, worst %.1f",
				c.name, days, len(windows), tally.failures, tally.misses, tally.worstGap)
			if strict && tally.failures+tally.misses > 0 {
				t.Errorf("%s does not always find the best local maximum", c.name)
			}
		}
	}
}

// searchTally counts the default fits that do not converge, and those that a wider search beats.
type searchTally struct {
	failures int
	misses   int
	worstGap float64 // in log-likelihood
}

func (s *searchTally) add(t *testing.T, newModel func() crudevol.Model, r crudevol.Returns) {
	est, err := newModel().Fit(t.Context(), r, crudevol.WithoutStdErrors())
	if errors.Is(err, crudevol.ErrNotConverged) {
		s.failures++
		return
	}
	found := testkit.Try(est, err).Must(t).LogLik

	wider, err := newModel().Fit(t.Context(), r,
		crudevol.WithoutStdErrors(), crudevol.WithStarts(40), crudevol.WithSeed(1))
	if err == nil && wider.LogLik > found+0.01 {
		s.misses++
		s.worstGap = max(s.worstGap, wider.LogLik-found)
	}
}
