package sweep

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// joinedModels returns the models that take the given margin for the first asset, and GARCH for the second.
func joinedModels(first univariate.Model) []crudevol.Model {
	margins := func() []univariate.Model { return []univariate.Model{clone.Model(first), &univariate.GARCH{}} }
	return []crudevol.Model{
		&multivariate.DCC{Margins: margins()},
		&copula.Joint{Margins: margins()},
		&multivariate.CCC{Margins: margins(), Joint: true},
	}
}

func TestMarginsWithLongMemory(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 800)
	for _, y := range r.Values {
		x := make([]float64, len(y))
		for day := range x {
			x[day] = 1 + y[day]*y[day]/2 + float64(day%3)
		}
		r.Realized = append(r.Realized, x)
	}

	for _, first := range []univariate.Model{
		&univariate.FIGARCH{Lags: 200},
		&univariate.ComponentGARCH{},
		&univariate.GARCHMIDAS{},
		&univariate.HAR{},
		&univariate.HAR{Log: true},
	} {
		alone := clone.Model(first)
		testkit.Fit(t, alone, r.Select(0))
		want := testkit.Try(alone.Forecast(r.Select(0), 5)).Must(t).Cov(4, 0, 0)
		for _, m := range joinedModels(first) {
			est := testkit.Fit(t, m, r)
			testkit.Near(t, est.Model+": the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-6)
			if _, isJoint := m.(*multivariate.CCC); !isJoint {
				got := testkit.Try(m.Forecast(r, 5)).Must(t).Cov(4, 0, 0)
				testkit.Near(t, est.Model+": the margin's forecast", got, want, 1e-4)
			}
		}
	}

	for _, m := range joinedModels(&univariate.SwitchingGARCH{}) {
		testkit.Refused(t, testkit.Try(m.Fit(t.Context(), r)).Err, crudevol.ErrParams, "cannot be a margin")
	}
}
