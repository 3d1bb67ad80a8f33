package multivariate

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// regressedMargins returns two margins that use different regressors, set by hand.
func regressedMargins() []univariate.Model {
	return []univariate.Model{
		&univariate.GARCH{
			Omega: 0.1, Alpha: of(0.1), Beta: of(0.75),
			Regressors: []univariate.Term{{Name: modeltest.Level, Coef: 0.5, Average: 1}},
		},
		&univariate.GARCH{
			Mean:  univariate.Mean{AR: of(0.2), Regressors: []univariate.Term{{Name: modeltest.News, Coef: 0.4}}},
			Omega: 0.2, Alpha: of(0.08), Beta: of(0.85), Targeting: true,
		},
	}
}

// unfittedRegressedMargins returns them without parameters, in the given order.
func unfittedRegressedMargins(first, second int) []univariate.Model {
	margins := []univariate.Model{
		&univariate.GARCH{Regressors: univariate.Terms(modeltest.Level)},
		&univariate.GARCH{
			Mean: univariate.Mean{AR: of(0), Regressors: univariate.Terms(modeltest.News)}, Targeting: true,
		},
	}
	return []univariate.Model{margins[first], margins[second]}
}

// withNews returns a mean with a regressor, which has coefficients if any are given.
func withNews(m Mean, coef ...float64) Mean {
	m.Regressors = []Term{{Name: modeltest.News, Coef: coef}}
	return m
}

func regressorCases() []modeltest.Case {
	var1 := Mean{Form: Vector, Mu: of(0.1, 0), AR: varma11.AR}
	all := []modeltest.Case{{
		Name:     "DCC of margins with regressors",
		New:      func() subject { return &DCC{Margins: unfittedRegressedMargins(0, 1)} },
		Reversed: func() subject { return &DCC{Margins: unfittedRegressedMargins(1, 0)} },
		Truth:    func() subject { return &DCC{Margins: regressedMargins(), A: 0.05, B: 0.9, QBar: corr2} },
	}, {
		Name:     "joint CCC of margins with regressors",
		New:      func() subject { return &CCC{Margins: unfittedRegressedMargins(0, 1), Joint: true} },
		Reversed: func() subject { return &CCC{Margins: unfittedRegressedMargins(1, 0), Joint: true} },
		Truth:    func() subject { return &CCC{Margins: regressedMargins(), Corr: corr2, Joint: true} },
	}, {
		Name:  "VECM CCC with a regressor",
		New:   func() subject { return &CCC{Mean: withNews(VECM(1))} },
		Truth: func() subject { return &CCC{Mean: withNews(vecm, 0.5, -0.2), Margins: garchMargins(2), Corr: corr2} },
	}, {
		Name: "VARX diagonal BEKK",
		New:  func() subject { return &BEKK{Form: Diagonal, Mean: withNews(VARMA(1, 0))} },
		Truth: func() subject {
			return &BEKK{
				Form: Diagonal, Mean: withNews(var1, 0.5, -0.2),
				C: chol2, A: diagonal(0.3, 0.25), B: diagonal(0.92, 0.94),
			}
		},
	}}
	for i := range all {
		all[i].Regressed = true
		all[i].Inspect = inspect
		all[i].Invalid = []subject{
			&CCC{Mean: withNews(Mean{}, 1, 2, 3), Margins: garchMargins(2), Corr: corr2},
			&CCC{Mean: Mean{Regressors: Terms("")}, Margins: garchMargins(2), Corr: corr2},
			&CCC{Mean: withNews(Mean{}), Margins: regressedMargins(), Corr: corr2},
		}
	}
	return all
}

func TestPromisesWithRegressors(t *testing.T) { modeltest.Run(t, regressorCases()) }

func TestNoAllocationsWithRegressors(t *testing.T) { modeltest.NoAllocations(t, regressorCases()) }

func TestAMarginCannotHaveItsVarianceInItsMean(t *testing.T) {
	inMean := &univariate.GARCH{Mean: univariate.Mean{InMean: univariate.VarianceInMean}}
	m := &DCC{Margins: []univariate.Model{&univariate.GARCH{}, inMean}}
	_, err := m.Fit(t.Context(), testkit.Simulated(t, "spot", "futures"))
	testkit.Refused(t, err, crudevol.ErrParams, "margin 1", "InMean")
}

func TestATargetCountsAsAParameter(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 500)
	targeted := &CCC{Margins: []univariate.Model{&univariate.GARCH{Targeting: true}, &univariate.GARCH{}}}
	got, want := testkit.Fit(t, targeted, r).Estimated, testkit.Fit(t, &CCC{}, r).Estimated
	if got != want {
		t.Errorf("%d parameters count with targeting, and %d without", got, want)
	}
}
