package copula

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func regressedJoint() *Joint {
	m := &Joint{Copula: &Clayton{}}
	for range 2 {
		m.Margins = append(m.Margins, &univariate.GARCH{
			Mean:       univariate.Mean{Regressors: univariate.Terms(modeltest.News)},
			Regressors: univariate.Terms(modeltest.Level),
		})
	}
	return m
}

func regressedTruth() *Joint {
	m := &Joint{Copula: &Clayton{Theta: 1.5}}
	for _, coef := range []float64{0.5, -0.3} {
		m.Margins = append(m.Margins, &univariate.GARCH{
			Mean:  univariate.Mean{Regressors: []univariate.Term{{Name: modeltest.News, Coef: coef}}},
			Omega: 0.1, Alpha: []float64{0.1}, Beta: []float64{0.75},
			Regressors: []univariate.Term{{Name: modeltest.Level, Coef: 0.5, Average: 1}},
		})
	}
	return m
}

func TestPromisesWithRegressors(t *testing.T) {
	modeltest.Run(t, []modeltest.Case{{
		Name: "Clayton", Regressed: true, Invalid: invalidModels(), Inspect: inspect,
		New:   func() subject { return regressedJoint() },
		Truth: func() subject { return regressedTruth() },
	}})
}

func TestReplicatesKeepTheRegressors(t *testing.T) {
	const periods, replicates = 500, 20
	future := crudevol.WithRegressors(modeltest.Regressors(periods)...)
	r := testkit.Try(crudevol.Simulate(t.Context(), regressedTruth(), periods, future)).Must(t)

	b := testkit.Try(regressedJoint().Bootstrap(t.Context(), r, replicates)).Must(t)
	p, _ := b.Param("mean.news[0]")
	lower, upper, err := p.Interval(0.9)
	if err != nil || lower < 0.2 || upper > 0.8 {
		t.Errorf("the effect of 0.5 lies from %v to %v, with the error %v", lower, upper, err)
	}
	testkit.Try(regressedJoint().GoodnessOfFit(t.Context(), r, replicates)).Must(t)
}
