package spillover_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/spillover"
	"github.com/crudevol/crudevol/univariate"
)

type matrix = multivariate.Matrix

func simulated(t *testing.T) crudevol.Returns {
	return testkit.Simulated(t, "spot", "futures").Slice(0, 600)
}

func respond(
	t *testing.T, m crudevol.Model, est *crudevol.Estimate, r crudevol.Returns, shock spillover.Shock,
	opts ...crudevol.Option,
) *spillover.Response {
	t.Helper()
	return testkit.Try(spillover.ImpulseResponse(t.Context(), m, est, r, shock, 20, opts...)).Must(t)
}

func TestResponseAgainstBEKKs(t *testing.T) {
	type peerCase struct {
		Params struct{ C, A, G matrix }
		Date   string
		Z, E   []float64
		VIRF   matrix
	}
	peer := testkit.Cases[peerCase](t, "testdata/peers.json")[0]
	r := testkit.Oil(t, "wti", "brent")
	m := &multivariate.BEKK{C: peer.Params.C, A: peer.Params.A, B: peer.Params.G} // its start has faded by 2008
	for _, y := range r.Values {
		var sum float64
		for _, x := range y {
			sum += x
		}
		m.Mean.Mu = append(m.Mean.Mu, sum/float64(len(y)))
	}
	date := testkit.Try(time.Parse(time.DateOnly, peer.Date)).Must(t)

	for _, c := range respond(t, m, nil, r, spillover.Shock{Date: date, Standardized: peer.Z}).Curves {
		for k, want := range peer.VIRF {
			testkit.Near(t, fmt.Sprint(c.Name, " at ", k+1), c.Values[k], want[c.I+c.J], 1e-6)
		}
	}
	for i, e := range respond(t, m, nil, r, spillover.Shock{Date: date}).Residuals {
		testkit.Near(t, "the day's residual", e, peer.E[i], 1e-9)
	}
}

// The mean's uncertainty must stay out, and a given shock must act as the same observed one does.
func TestResponseOfScalarBEKKWithLagsInTheMean(t *testing.T) {
	const a, b, period = 0.3, 0.9, 400
	r := simulated(t)
	m := &multivariate.BEKK{
		C: matrix{{0.5, 0}, {0.3, 0.4}}, A: matrix{{a, 0}, {0, a}}, B: matrix{{b, 0}, {0, b}},
		Mean: multivariate.Mean{AR: []matrix{{{0.6, 0}, {0, -0.5}}}},
	}
	path := testkit.Try(m.Filter(r)).Must(t)
	observed := respond(t, m, nil, r, spillover.Shock{Date: r.Dates[period]})
	e := observed.Residuals
	given := respond(t, m, nil, r.Slice(0, period), spillover.Shock{Residuals: e})
	for _, c := range slices.Concat(observed.Curves, given.Curves) {
		first := a * a * (e[c.I]*e[c.J] - path.Cov(period, c.I, c.J))
		for k, got := range c.Values {
			testkit.Near(t, c.Name, got, first*math.Pow(a*a+b*b, float64(k)), 1e-10)
		}
	}
}

func margins() []univariate.Model {
	return []univariate.Model{
		&univariate.GARCH{Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.89}},
		&univariate.GARCH{Omega: 0.2, Alpha: []float64{0.1}, Beta: []float64{0.85}},
	}
}

func TestSimulatedResponsesAgreeWithFormulas(t *testing.T) {
	r := simulated(t)
	shock := spillover.Shock{Standardized: []float64{-4, -3}}
	dcc := &multivariate.DCC{Margins: margins(), A: 0.05, B: 0.9, QBar: matrix{{1, 0.7}, {0.7, 1}}}
	want := respond(t, dcc, nil, r, shock)
	futures := crudevol.WithSimulations(4000)
	joint := &copula.Joint{Margins: margins(), Copula: &copula.Clayton{Theta: 2}}
	for _, c := range []struct {
		got    *spillover.Response
		curves int // the copula shares only the variances
	}{
		{got: respond(t, dcc, nil, r, shock, futures), curves: 3},
		{got: respond(t, joint, nil, r, spillover.Shock{Residuals: want.Residuals}, futures), curves: 2},
	} {
		if c.got.Simulations == 0 || want.Simulations != 0 {
			t.Fatalf("there were %d and %d simulations", c.got.Simulations, want.Simulations)
		}
		for i, curve := range want.Curves[:c.curves] {
			for k, value := range curve.Values {
				testkit.Near(t, curve.Name, c.got.Curves[i].Values[k], value, 0.04*curve.Values[0])
			}
		}
	}
}

// With only A free, a scalar BEKK's first response to a large shock is about A²e², whose error is 2A·e²·se.
func TestBandsAgainstTheirClosedForm(t *testing.T) {
	const e = 1000
	r := simulated(t)
	m := &multivariate.BEKK{Form: multivariate.Scalar}
	est := testkit.Fit(t, m, r)
	a, _ := est.Param("A")
	b, _ := est.Param("B")
	c := respond(t, m, est, r, spillover.Shock{Residuals: []float64{e, 0}}).Curves[0]
	want := 1.96 * 2 * a.Value * e * e * a.StdErr
	testkit.Near(t, "the first half width", c.Upper[0]-c.Values[0], want, 1e-3*want)

	// The second is A²(A² + B²)e², which needs the covariance of the two.
	ia := slices.Index(est.Params, a)
	ib := slices.Index(est.Params, b)
	ga := (4*a.Value*a.Value + 2*b.Value*b.Value) * a.Value
	gb := 2 * a.Value * a.Value * b.Value
	v := est.RobustCov
	want = 1.96 * e * e * math.Sqrt(ga*ga*v.At(ia, ia)+2*ga*gb*v.At(ia, ib)+gb*gb*v.At(ib, ib))
	testkit.Near(t, "the second half width", c.Values[1]-c.Lower[1], want, 1e-3*want)
}

func TestEveryMultivariateModelHasBands(t *testing.T) {
	r := simulated(t)
	for _, m := range []interface {
		crudevol.Model
		WithParams(crudevol.Returns, []crudevol.Param) (crudevol.Model, error)
	}{
		&multivariate.CCC{}, &multivariate.DCC{Mean: multivariate.VARMA(1, 0)}, &multivariate.EWMA{},
		&multivariate.VARMAGARCH{}, &multivariate.BEKK{},
		&multivariate.BEKK{Asymmetric: true}, &multivariate.DCC{Corrected: true},
	} {
		est := testkit.Fit(t, m, r)
		same := testkit.Try(m.WithParams(r, est.Params)).Must(t)
		testkit.Near(t, est.Model, testkit.Try(same.LogLik(r)).Must(t), est.LogLik, 1e-6)
		_, err := m.WithParams(r, []crudevol.Param{{Name: "none"}})
		testkit.Refused(t, err, crudevol.ErrArgument, "none")

		for _, c := range respond(t, m, est, r, spillover.Shock{Standardized: []float64{4, 4}}).Curves {
			if !(c.Lower[0] < c.Values[0] && c.Values[0] < c.Upper[0]) {
				t.Errorf("%s: %s is %v, from %v to %v", est.Model, c.Name, c.Values[0], c.Lower[0], c.Upper[0])
			}
		}
	}
}

func TestResponseRefusals(t *testing.T) {
	r := simulated(t)
	m := &multivariate.CCC{}
	est := testkit.Fit(t, m, r)
	size := []float64{1, 1}
	for phrase, shock := range map[string]spillover.Shock{
		"needs a Date":     {},
		"give one of them": {Residuals: size, Standardized: size},
		"each of the 2":    {Residuals: size[:1]},
		"no return on":     {Date: r.Dates[0].AddDate(-1, 0, 0)},
	} {
		_, err := spillover.ImpulseResponse(t.Context(), m, nil, r, shock, 5)
		testkit.Refused(t, err, crudevol.ErrArgument, phrase)
	}
	_, err := spillover.ImpulseResponse(t.Context(), m, est, r.Slice(1, 600), spillover.Shock{Residuals: size}, 5)
	testkit.Refused(t, err, crudevol.ErrArgument, "sample of the fit")
	_, err = spillover.ImpulseResponse(t.Context(), m, nil, r, spillover.Shock{Residuals: size}, 0)
	testkit.Refused(t, err, crudevol.ErrArgument, "horizon")
}

// The shock is measured from the mean and the variance that its own day's regressor gives.
func TestResponseWithRegressors(t *testing.T) {
	const period = 401
	r := simulated(t)
	x := make([]float64, r.Len())
	for k := range x {
		x[k] = float64(k % 2)
	}
	r.Regressors = []crudevol.Regressor{{Name: "odd", Values: x}}
	first := &univariate.GARCH{
		Mean:  univariate.Mean{Regressors: []univariate.Term{{Name: "odd", Coef: 2}}},
		Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.89},
		Regressors: []univariate.Term{{Name: "odd", Coef: 0.5}},
	}
	m := &multivariate.CCC{Margins: []univariate.Model{first, margins()[1]}, Corr: matrix{{1, 0.7}, {0.7, 1}}}
	path := testkit.Try(m.Filter(r)).Must(t)
	e := r.Values[0][period] - path.Mean(period, 0)
	want := 0.08 * (e*e - path.Cov(period, 0, 0))

	shock := spillover.Shock{Date: r.Dates[period]}
	exact := respond(t, m, nil, r, shock)
	testkit.Near(t, "the residual", exact.Residuals[0], e, 1e-12)
	testkit.Near(t, "the tenth response", exact.Curves[0].Values[9], want*math.Pow(0.97, 9), 1e-10)
	drawn := respond(t, m, nil, r, shock, crudevol.WithSimulations(2000))
	testkit.Near(t, "the first simulated one", drawn.Curves[0].Values[0], want, 0.01*path.Cov(period, 0, 0))
}
