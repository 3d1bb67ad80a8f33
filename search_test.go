package crudevol_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

var wholeSearch = flag.Bool("search", false, "run TestSearch on short windows, stocks and slow models too")

// searchDays are the lengths of the study's windows.
var searchDays = [...]int{250, 1000, 2500}

// searchMarkets holds, by their number of assets, the markets that the starts were designed on.
var searchMarkets = [][][]string{
	1: {{"wti"}, {"brent"}, {"sp500"}, {"jet"}, {"ho1"}, {"henry_hub"}, {"ng1"}, {"rbob1"}},
	2: {{"wti", "cl1"}, {"wti", "brent"}, {"brent", "brent1"}, {"cl1", "sp500"}, {"jet", "ho1"}, {"henry_hub", "ng1"}},
	3: {{"wti", "brent", "sp500"}, {"cl1", "ho1", "ng1"}},
}

// firstUnseenStock is the first column of dow29.csv that no start of a model of one asset was designed on.
const firstUnseenStock = 14

// searchCase is a row of the study.
type searchCase struct {
	name   string
	assets int
	always bool                 // whether the markets' long windows run without -search
	most   [len(searchDays)]int // windows of each length, if not zero
	model  func() crudevol.Model
}

func twoLags() []float64 { return make([]float64, 2) }

var searchCases = []searchCase{
	{
		name: "GARCH", assets: 1, always: true,
		model: func() crudevol.Model { return &univariate.GARCH{} },
	},
	{
		name: "GJR, skewed t", assets: 1, always: true,
		model: func() crudevol.Model { return &univariate.GJR{Dist: &dist.SkewT{}} },
	},
	{
		name: "ARMA(1,1)-GARCH", assets: 1,
		model: func() crudevol.Model { return &univariate.GARCH{Mean: univariate.ARMA(1, 1)} },
	},
	{
		name: "EGARCH", assets: 1,
		model: func() crudevol.Model { return &univariate.EGARCH{} },
	},
	{
		name: "APARCH", assets: 1, most: [...]int{100, 15, 0},
		model: func() crudevol.Model { return &univariate.APARCH{} },
	},
	{
		name: "GJR(2,2)", assets: 1, most: [...]int{100, 15, 0},
		model: func() crudevol.Model { return &univariate.GJR{Alpha: twoLags(), Gamma: twoLags(), Beta: twoLags()} },
	},
	{
		name: "EGARCH(2,2)", assets: 1, most: [...]int{60, 6, 0},
		model: func() crudevol.Model { return &univariate.EGARCH{Alpha: twoLags(), Gamma: twoLags(), Beta: twoLags()} },
	},
	{
		name: "ARJI", assets: 1, most: [...]int{30, 4, 4},
		model: func() crudevol.Model { return &jump.ARJI{} },
	},
	{
		name: "DCC", assets: 2, always: true,
		model: func() crudevol.Model { return &multivariate.DCC{} },
	},
	{
		name: "DCC, 3 assets", assets: 3,
		model: func() crudevol.Model { return &multivariate.DCC{} },
	},
	{
		name: "VARMA-GARCH", assets: 2,
		model: func() crudevol.Model { return &multivariate.VARMAGARCH{} },
	},
	{
		name: "Diagonal BEKK", assets: 2, always: true,
		model: func() crudevol.Model { return &multivariate.BEKK{Form: multivariate.Diagonal} },
	},
	{
		name: "Full BEKK", assets: 2,
		model: func() crudevol.Model { return &multivariate.BEKK{} },
	},
	{
		name: "Full BEKK, 3 assets", assets: 3, most: [...]int{0, 4, 0},
		model: func() crudevol.Model { return &multivariate.BEKK{} },
	},
}

// TestSearch sets default fits to windows of real prices against fits with 40 more starts.
// On long windows they must agree. On the others it only counts, for docs/validation.md.
func TestSearch(t *testing.T) {
	if testing.Short() {
		t.Skip("a long study")
	}
	for _, c := range searchCases {
		if c.always || *wholeSearch {
			t.Run(c.name, c.run)
		}
	}
}

func (c searchCase) run(t *testing.T) {
	for i, days := range searchDays {
		strict := c.always && days == slices.Max(searchDays[:])
		if !strict && !*wholeSearch {
			continue
		}
		markets := c.tally(t, thinned(testkit.Windows(t, searchMarkets[c.assets], []int{days}, 0), c.most[i]))
		t.Logf("%d days, markets: %v", days, markets)
		if strict && markets.failures+markets.misses > 0 {
			t.Errorf("%s does not always find the best local maximum", c.name)
		}
		if *wholeSearch {
			t.Logf("%d days, stocks: %v", days, c.tally(t, thinned(stockWindows(t, c.assets, days), c.most[i])))
		}
	}
}

// stockWindows returns windows that share no return, from the stocks after firstUnseenStock.
func stockWindows(t *testing.T, assets, days int) []testkit.Window {
	stocks := testkit.Data{File: "dow29.csv"}.Returns(t)
	var windows []testkit.Window
	for first := firstUnseenStock; first+assets <= stocks.Dim(); first += assets {
		columns := make([]int, assets)
		for i := range columns {
			columns[i] = first + i
		}
		for end := stocks.Len(); end >= days; end -= days {
			name := fmt.Sprintf("stocks %v, %d days to row %d", columns, days, end)
			r := stocks.Select(columns...).Slice(end-days, end)
			windows = append(windows, testkit.Window{Name: name, Returns: r})
		}
	}
	return windows
}

// thinned returns up to the given number of the windows, evenly spaced, or all of them if that is zero.
func thinned(windows []testkit.Window, most int) []testkit.Window {
	if most == 0 || most >= len(windows) {
		return windows
	}
	kept := make([]testkit.Window, most)
	for i := range kept {
		kept[i] = windows[i*len(windows)/most]
	}
	return kept
}

// searchTally counts the default fits that do not converge, and those that a wider search beats.
type searchTally struct {
	windows, failures, misses int
	worstGap                  float64 // in log-likelihood
	warned, warnedMisses      int     // of a lone peak
}

func (s searchTally) String() string {
	return fmt.Sprintf("%d of %d missed, by up to %.2f; %d failed; %d warned, with %d of the misses",
		s.misses, s.windows, s.worstGap, s.failures, s.warned, s.warnedMisses)
}

func (c searchCase) tally(t *testing.T, windows []testkit.Window) searchTally {
	s := searchTally{windows: len(windows)}
	for _, w := range windows {
		s.add(t, c.model, w)
	}
	return s
}

func (s *searchTally) add(t *testing.T, newModel func() crudevol.Model, w testkit.Window) {
	est, err := newModel().Fit(t.Context(), w.Returns, crudevol.WithoutStdErrors())
	if errors.Is(err, crudevol.ErrNotConverged) {
		s.failures++
		return
	}
	found := testkit.Try(est, err).Must(t).LogLik
	warned := slices.ContainsFunc(est.Warnings, func(w crudevol.Warning) bool { return w.Kind == crudevol.LonePeak })
	if warned {
		s.warned++
	}

	wider, err := newModel().Fit(t.Context(), w.Returns,
		crudevol.WithoutStdErrors(), crudevol.WithStarts(40), crudevol.WithSeed(1))
	if err != nil || wider.LogLik <= found+0.01 {
		return
	}
	t.Logf("%s: %.3f, and %.3f with more starts", w.Name, found, wider.LogLik)
	s.misses++
	s.worstGap = max(s.worstGap, wider.LogLik-found)
	if warned {
		s.warnedMisses++
	}
}
