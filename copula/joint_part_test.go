package copula

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

func TestQuantileIsThatOfTail(t *testing.T) {
	for _, m := range []subject{paperTruth(), empiricalTruth()} {
		first := firstLaw(t, m)
		for _, weights := range [][]float64{{0.5, 0.5}, {1, -1}, {0, 2}} {
			want, _, err := first.Tail(weights, 0.05)
			got := testkit.Try(first.(law.Quantiler).Quantile(weights, 0.05)).Must(t)
			testkit.Near(t, "the quantile", got, testkit.Try(want, err).Must(t), 0)
		}
	}
}

func TestCopulaEstimateIsWhatTheMarginsLeave(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 500)
	var marginsLogLik float64
	for i := range r.Dim() {
		marginsLogLik += testkit.Fit(t, &univariate.GARCH{}, r.Select(i)).LogLik
	}

	for _, c := range []struct {
		model       *Joint
		params      int
		timeVarying bool
	}{
		{model: &Joint{}, params: 1},
		{model: &Joint{Copula: &StudentT{}, Empirical: true}, params: 2},
		{model: &Joint{Copula: &GAS{}}, params: 3, timeVarying: true},
	} {
		whole := testkit.Fit(t, c.model, r)
		part := testkit.Try(c.model.CopulaEstimate(whole, r)).Must(t)
		if len(part.Params) != c.params || c.model.TimeVarying() != c.timeVarying {
			t.Fatalf("TimeVarying is %v, and the estimate:\n%v", c.model.TimeVarying(), part)
		}
		testkit.Near(t, "the log-likelihood", part.LogLik, whole.LogLik-marginsLogLik, 1e-4)
		testkit.Near(t, "AIC", part.AIC, 2*float64(c.params)-2*part.LogLik, 1e-9)
		for k, p := range part.Params {
			testkit.Near(t, "the variance of "+p.Name, part.RobustCov.At(k, k), p.StdErr*p.StdErr, 1e-9)
		}

		_, err := c.model.CopulaEstimate(whole, r.Slice(0, 400))
		testkit.Refused(t, err, crudevol.ErrArgument, "latest Fit")
		_, err = c.model.CopulaEstimate(nil, r)
		testkit.Refused(t, err, crudevol.ErrArgument)
	}
}
