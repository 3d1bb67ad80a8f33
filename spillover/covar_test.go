package spillover_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/spillover"
)

const alpha = 0.05

func coVaR(
	t *testing.T, l crudevol.Law, asset int, distress spillover.Distress, opts ...crudevol.Option,
) *spillover.ConditionalRisk {
	t.Helper()
	path := testkit.Try(crudevol.NewPath([]crudevol.Law{l}, nil, nil)).Must(t)
	return testkit.Try(spillover.CoVaR(t.Context(), path, asset, 1-asset, alpha, distress, opts...)).Must(t)
}

// elliptical has the means 0.1 and −0.2, and the volatilities 2 and 3.
func elliptical(rho, nu float64) *law.Elliptical {
	l := law.NewElliptical(2, nu)
	l.SetMoments([]float64{0.1, -0.2}, []float64{4, 6 * rho, 9})
	return l
}

func TestCoVaRAgainstClosedForms(t *testing.T) {
	const nu = 5
	z := distuv.UnitNormal.Quantile(1 - alpha)
	for _, rho := range []float64{-0.6, 0, 0.5, 0.99} {
		normal := coVaR(t, elliptical(rho, 0), 0, spillover.AtVaR)
		testkit.Near(t, "VaR", normal.VaR[0], 2*z-0.1, 1e-8)
		testkit.Near(t, "the given VaR", normal.GivenVaR[0], 3*z+0.2, 1e-8)
		testkit.Near(t, "CoVaR", normal.CoVaR[0], 2*z*(rho+math.Sqrt(1-rho*rho))-0.1, 1e-8)
		testkit.Near(t, "ΔCoVaR", normal.Delta[0], 2*rho*z, 1e-8)

		q := distuv.StudentsT{Sigma: 1, Nu: nu}.Quantile(1 - alpha)
		spread := distuv.StudentsT{Sigma: math.Sqrt((1 - rho*rho) * (nu + q*q) / (nu + 1)), Nu: nu + 1}
		want := 2*math.Sqrt((nu-2.0)/nu)*(rho*q+spread.Quantile(1-alpha)) - 0.1
		testkit.Near(t, "the t's CoVaR", coVaR(t, elliptical(rho, nu), 0, spillover.AtVaR).CoVaR[0], want, 1e-7)
	}
}

// The joint tail beyond both limits must have the probability alpha², by integrating the density itself.
func TestTailCoVaRAgainstTheDensity(t *testing.T) {
	for _, l := range []*law.Elliptical{elliptical(0.9, 0), elliptical(-0.5, 0), elliptical(0.7, 5), elliptical(0, 5)} {
		c := coVaR(t, l, 0, spillover.BeyondVaR)
		below := func(limit float64, f func(float64) float64) float64 {
			mapped := func(u float64) float64 { return f(limit+1-1/u) / (u * u) }
			return special.Integrate(mapped, 1e-9, 0, 100, 0, 0.2, 1)
		}
		p := below(-c.CoVaR[0], func(x float64) float64 {
			return below(-c.GivenVaR[0], func(y float64) float64 {
				return math.Exp(testkit.Try(l.LogProb([]float64{x, y})).Must(t))
			})
		})
		testkit.Near(t, "the joint tail", p, alpha*alpha, 1e-9)
	}
}

// Clayton's copula has the closed form C(u, v) = (u^−θ + v^−θ − 1)^(−1/θ).
func TestTailCoVaROfClayton(t *testing.T) {
	const theta = 2
	m := &copula.Joint{Margins: margins(), Copula: &copula.Clayton{Theta: theta}}
	l := testkit.Try(m.Forecast(simulated(t), 1)).Must(t).Law(0)
	v := math.Pow(math.Pow(alpha*alpha, -theta)-math.Pow(alpha, -theta)+1, -1.0/theta)
	want := -math.Sqrt(l.Cov(1, 1)) * distuv.UnitNormal.Quantile(v)
	testkit.Near(t, "CoVaR", coVaR(t, l, 1, spillover.BeyondVaR).CoVaR[0], want, 1e-5)
}

// foreign hides all but the methods of a Law.
type foreign struct{ crudevol.Law }

func TestCoVaRAgainstDraws(t *testing.T) {
	if testing.Short() {
		t.Skip("it draws millions of returns")
	}
	r := simulated(t)
	last := func(m crudevol.Model, horizon int, opts ...crudevol.Option) crudevol.Law {
		testkit.Fit(t, m, r, crudevol.WithoutStdErrors())
		return testkit.Try(m.Forecast(r, horizon, opts...)).Must(t).Law(horizon - 1)
	}
	for name, l := range map[string]crudevol.Law{
		"jumps":     last(&jump.CBPGARCH{}, 1),
		"GAS":       last(&copula.Joint{Copula: &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{}}}}, 1),
		"empirical": last(&copula.Joint{Copula: &copula.Frank{}, Empirical: true}, 1),
		"mixture":   last(&multivariate.DCC{Dist: &dist.StudentT{}}, 10, crudevol.WithSimulations(50)),
	} {
		for asset, distress := range []spillover.Distress{spillover.BeyondVaR, spillover.AtVaR} {
			got := coVaR(t, l, asset, distress)
			want := coVaR(t, foreign{l}, asset, distress, crudevol.WithSimulations(400_000))
			if got.Simulations != 0 || want.Simulations == 0 {
				t.Errorf("%s took %d and %d draws", name, got.Simulations, want.Simulations)
			}
			tolerance := 0.03 * got.CoVaR[0]
			testkit.Near(t, name+" VaR", got.VaR[0], want.VaR[0], tolerance/3)
			testkit.Near(t, name+" CoVaR", got.CoVaR[0], want.CoVaR[0], tolerance)
			testkit.Near(t, name+" benchmark", got.Benchmark[0], want.Benchmark[0], tolerance)
		}
	}
}

func TestCoVaRRefusals(t *testing.T) {
	path := testkit.Try(crudevol.NewPath([]crudevol.Law{elliptical(0.5, 0)}, nil, nil)).Must(t)
	_, err := spillover.CoVaR(t.Context(), path, 0, 0, alpha, spillover.AtVaR)
	testkit.Refused(t, err, crudevol.ErrArgument, "two different")
	_, err = spillover.CoVaR(t.Context(), path, 0, 1, 0.95, spillover.AtVaR)
	testkit.Refused(t, err, crudevol.ErrArgument, "alpha")
	_, err = spillover.CoVaR(t.Context(), path, 0, 1, alpha, spillover.AtVaR, crudevol.WithSimulations(100))
	testkit.Refused(t, err, crudevol.ErrArgument, "too few")
}
