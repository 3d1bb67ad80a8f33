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
	pairs := [][]string{{"wti", "cl1"}, {"wti", "brent"}, {"brent", "brent1"}, {"cl1", "sp500"}, {"jet", "ho1"}, {"henry_hub", "ng1"}}
	for _, c := range []struct {
		name    string
		markets [][]string
		always  bool
		model   func() crudevol.Model
	}{
		{"GARCH", singles, true, func() crudevol.Model { return &univariate.GARCH{} }},
		{"GJR, skewed t", singles, true, func() crudevol.Model { return &univariate.GJR{Dist: &dist.SkewT{}} }},
		{"DCC", pairs, true, func() crudevol.Model { return &multivariate.DCC{} }},
		{"Diagonal BEKK", pairs, true, func() crudevol.Model { return &multivariate.BEKK{Form: multivariate.Diagonal} }},
		{"ARMA(1,1)-GARCH", singles, false, func() crudevol.Model { return &univariate.GARCH{Mean: univariate.ARMA(1, 1)} }},
		{"EGARCH", singles, false, func() crudevol.Model { return &univariate.EGARCH{} }},
		{"APARCH", singles, false, func() crudevol.Model { return &univariate.APARCH{} }},
		{"VARMA-GARCH", pairs, false, func() crudevol.Model { return &multivariate.VARMAGARCH{} }},
		{"Full BEKK", pairs, false, func() crudevol.Model { return &multivariate.BEKK{} }},
		{"ARJI", singles[:3], false, func() crudevol.Model { return &jump.ARJI{} }},
	} {
		for _, days := range []int{250, 1000, 2500} {
			strict := c.always && days == 2500
			if !strict && !*wholeSearch {
				continue
			}
			windows, failures, misses, worst := testkit.Windows(t, c.markets, []int{days}, 0), 0, 0, 0.0
			for _, w := range windows {
				est, err := c.model().Fit(t.Context(), w.Returns, crudevol.WithoutStdErrors())
				if errors.Is(err, crudevol.ErrNotConverged) {
					failures++
					continue
				}
				found := testkit.Try(est, err).Must(t).LogLik
				if more, err := c.model().Fit(t.Context(), w.Returns, crudevol.WithoutStdErrors(), crudevol.WithStarts(40), crudevol.WithSeed(1)); err == nil && more.LogLik > found+0.01 {
					misses, worst = misses+1, max(worst, more.LogLik-found)
				}
			}
			if t.Logf("%s, %d days: %d windows, %d failures, %d misses, worst %.1f", c.name, days, len(windows), failures, misses, worst); strict && failures+misses > 0 {
				t.Errorf("%s does not always find the best peak", c.name)
			}
		}
	}
}
