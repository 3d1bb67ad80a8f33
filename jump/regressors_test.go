package jump

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func TestARJIFindsARegressorInItsMean(t *testing.T) {
	const periods = 1500
	truth := typicalARJI()
	truth.Mean.Regressors = []univariate.Term{{Name: modeltest.News, Coef: 0.4}}
	future := crudevol.WithRegressors(modeltest.Regressors(periods)...)
	r := testkit.Try(crudevol.Simulate(t.Context(), truth, periods, future)).Must(t)

	m := &ARJI{Mean: univariate.Mean{Regressors: univariate.Terms(modeltest.News)}}
	est := testkit.Fit(t, m, r)
	p, _ := est.Param("mean.news")
	testkit.Near(t, "the coefficient", m.Mean.Regressors[0].Coef, 0.4, 3*p.StdErr)
	testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-7)

	r.Regressors = nil
	_, err := m.Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrData, modeltest.News)
}

func TestARJIRefusesItsVarianceInItsMean(t *testing.T) {
	m := typicalARJI()
	m.Mean.InMean = univariate.VolatilityInMean
	r := testkit.Simulated(t, "spot")
	_, err := m.Fit(t.Context(), r)
	testkit.Refused(t, err, crudevol.ErrParams, "InMean")
	_, err = m.Filter(r)
	testkit.Refused(t, err, crudevol.ErrParams, "InMean")
}
