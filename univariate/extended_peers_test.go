package univariate

import (
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// extendedPeer is a fit by arch or rugarch, under its own start-up.
type extendedPeer struct {
	Case          string
	LogLik        float64
	Backcast      float64 // arch's presample variance
	FirstVariance float64 `json:"first_variance"` // rugarch's
	LastVariance  float64 `json:"last_variance"`
	Params        struct {
		Mu, Const, Omega, Alpha1, Beta1, Archm, Kappa, Mxreg1, Vxreg1 float64

		Alpha float64 `json:"alpha[1]"`
		Beta  float64 `json:"beta[1]"`
	}
}

// brentAfterWTI returns Brent, with the return of WTI a day earlier as a regressor.
func brentAfterWTI(tb testing.TB) crudevol.Returns {
	both := testkit.Oil(tb, "wti", "brent")
	r := both.Select(1)
	r.Regressors = []crudevol.Regressor{{Name: "wti", Values: slices.Concat(of(0), both.Values[0][:r.Len()-1])}}
	return r
}

// wtiAfterRealized returns WTI, with its realized variance of a day earlier as a regressor.
func wtiAfterRealized(tb testing.TB) crudevol.Returns {
	all := testkit.Data{
		File: "wti_sp500_realized.csv", Columns: []string{"wti", "wti_rv"}, First: "2015-01-05", Last: "2019-12-30",
	}.Returns(tb)
	r := all.Slice(1, all.Len())
	r.Regressors = []crudevol.Regressor{{Name: "rv", Values: all.Realized[0][:r.Len()]}}
	return r
}

// model returns the peer's model and data, with the presample variance that gives its first variance.
func (peer extendedPeer) model(t *testing.T) (Model, crudevol.Returns) {
	p := peer.Params
	r := testkit.Oil(t, "wti", "brent").Select(0)
	m := &GARCH{Mean: Mean{Mu: p.Mu}, Omega: p.Omega, Alpha: of(p.Alpha1), Beta: of(p.Beta1)}
	firstConstant := p.Omega
	switch peer.Case {
	case "garch_in_mean_arch":
		mean := Mean{Mu: p.Const, InMean: VolatilityInMean, Kappa: p.Kappa}
		return &GARCH{Mean: mean, Omega: p.Omega, Alpha: of(p.Alpha), Beta: of(p.Beta), StartVariance: peer.Backcast}, r
	case "igarch":
		return &IGARCH{Mean: m.Mean, Omega: p.Omega, Alpha: p.Alpha1, StartVariance: peer.FirstVariance - p.Omega}, r
	case "garch_in_mean_sigma":
		m.Mean.InMean, m.Mean.Kappa = VolatilityInMean, p.Archm
	case "garch_in_mean_variance":
		m.Mean.InMean, m.Mean.Kappa = VarianceInMean, p.Archm
	case "mean_regressor":
		r = brentAfterWTI(t)
		m.Mean.Regressors = []Term{{Name: "wti", Coef: p.Mxreg1}}
	case "variance_regressor":
		r = wtiAfterRealized(t)
		m.Regressors = []Term{{Name: "rv", Coef: p.Vxreg1}}
		firstConstant += p.Vxreg1 * r.Regressors[0].Values[0]
	}
	m.StartVariance = (peer.FirstVariance - firstConstant) / (p.Alpha1 + p.Beta1)
	return m, r
}

func TestExtendedModelsAgreeWithPeers(t *testing.T) {
	for _, peer := range testkit.Cases[extendedPeer](t, "testdata/peers_regressors.json") {
		t.Run(peer.Case, func(t *testing.T) {
			m, r := peer.model(t)
			testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), peer.LogLik, 1e-6)
			if peer.LastVariance != 0 {
				path := testkit.Try(m.Filter(r)).Must(t)
				testkit.Near(t, "the last variance", path.Cov(r.Len()-1, 0, 0), peer.LastVariance, 1e-8)
			}

			atPeer := testkit.Try(inspect(m, r)).Must(t)
			want := atPeer.Kernel.Eval(atPeer.X, nil) // under this library's start-up
			got := testkit.Fit(t, m, r).LogLik
			if !(got >= want) {
				t.Errorf("Fit reaches %.8f, and the peer's parameters %.8f", got, want)
			}
			t.Logf("Fit is %.2g above the peer's parameters", got-want)
		})
	}
}

// BenchmarkExtendedFit times default fits, with standard errors, on the peers' data.
func BenchmarkExtendedFit(b *testing.B) {
	r := wti(b)
	testkit.TimeFit(b, "MeanRegressor", brentAfterWTI(b), func() crudevol.Model {
		return &GARCH{Mean: Mean{Regressors: Terms("wti")}}
	})
	realized := wtiAfterRealized(b)
	testkit.TimeFit(b, "GARCHX", realized, func() crudevol.Model { return &GARCH{Regressors: Terms("rv")} })
	testkit.TimeFit(b, "GJRX", realized, func() crudevol.Model { return &GJR{Regressors: Terms("rv")} })
	testkit.TimeFit(b, "EGARCHX", realized, func() crudevol.Model { return &EGARCH{Regressors: Terms("rv")} })
	testkit.TimeFit(b, "APARCHX", realized, func() crudevol.Model { return &APARCH{Regressors: Terms("rv")} })
	testkit.TimeFit(b, "VolatilityInMean", r, func() crudevol.Model {
		return &GARCH{Mean: Mean{InMean: VolatilityInMean}}
	})
	testkit.TimeFit(b, "VarianceInMean", r, func() crudevol.Model { return &GARCH{Mean: Mean{InMean: VarianceInMean}} })
	testkit.TimeFit(b, "IGARCH", r, func() crudevol.Model { return &IGARCH{} })
	testkit.TimeFit(b, "Targeting", r, func() crudevol.Model { return &GARCH{Targeting: true} })
}
