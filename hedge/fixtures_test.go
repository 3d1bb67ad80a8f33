package hedge_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

var equalWeights = []float64{0.5, 0.5}

// matrixPath is a caller's own path: a covariance matrix for each period.
type matrixPath [][][]float64

func (m matrixPath) Len() int                { return len(m) }
func (m matrixPath) Dim() int                { return len(m[0]) }
func (m matrixPath) Cov(t, i, j int) float64 { return m[t][i][j] }

// pairPath returns a path of one period and two assets.
func pairPath(spotVar, cov, futuresVar float64) matrixPath {
	return matrixPath{{{spotVar, cov}, {cov, futuresVar}}}
}

// statelessModel is a model of a caller's own, which has no state.
type statelessModel struct{ crudevol.Model }

func garch(d dist.Law) *univariate.GARCH {
	return &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.9}, Dist: d}
}

func dcc(d dist.Law) *multivariate.DCC {
	return &multivariate.DCC{
		Margins: []univariate.Model{garch(nil), garch(nil)},
		A:       0.05,
		B:       0.9,
		QBar:    [][]float64{{1, 0.7}, {0.7, 1}},
		Dist:    d,
	}
}

// vecm returns a model whose two prices drift back together.
func vecm() *multivariate.BEKK {
	type matrix = multivariate.Matrix
	return &multivariate.BEKK{
		Form: multivariate.Diagonal,
		C:    matrix{{0.5, 0}, {0.3, 0.4}},
		A:    matrix{{0.3, 0}, {0, 0.25}},
		B:    matrix{{0.9, 0}, {0, 0.93}},
		Mean: multivariate.Mean{
			Form:     multivariate.ErrorCorrection,
			AR:       []matrix{{{-0.1, 0.25}, {0.05, -0.05}}},
			Loadings: matrix{{-0.3}, {0.05}},
		},
	}
}

// nonEllipticalModels returns a jump model and a copula model of two assets.
func nonEllipticalModels() []crudevol.Stepper {
	type matrix = [2][2]float64
	return []crudevol.Stepper{
		&jump.CBPGARCH{
			C:      matrix{{0.3, 0}, {0.15, 0.25}},
			A:      matrix{{0.2, 0}, {0, 0.18}},
			B:      matrix{{0.92, 0}, {0, 0.93}},
			Theta:  [2]float64{-1, -0.5},
			Delta:  [2]float64{3.5, 3},
			Rho:    0.8,
			Lambda: [3]float64{0.04, 0.05, 0.08},
			Eta:    [4]float64{0.06, 0.07, 0.05, 0.06},
		},
		&copula.Joint{
			Margins: []univariate.Model{garch(dist.SkewT{Nu: 6, Lambda: -0.3}), garch(dist.StudentT{Nu: 9})},
			Copula:  &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{Theta: 2}}, Alpha: 0.1, Beta: 0.96},
		},
	}
}

// modelsOfEachDistribution returns a model of two assets for each kind of distribution.
func modelsOfEachDistribution() []crudevol.Stepper {
	elliptical := []crudevol.Stepper{dcc(nil), dcc(dist.StudentT{Nu: 5})}
	return append(elliptical, nonEllipticalModels()...)
}

// nextPeriod returns a model's forecast of the period after r.
func nextPeriod(t *testing.T, m crudevol.Model, r crudevol.Returns) *crudevol.Path {
	t.Helper()
	return testkit.Try(m.Forecast(r, 1)).Must(t)
}

// firstRatio returns the minimum-variance ratio of a path's first period.
func firstRatio(t *testing.T, path crudevol.CovPath) float64 {
	t.Helper()
	return testkit.Try(hedge.OptimalRatio(path, 0, 1)).Must(t)[0]
}

func horizonRatio(t *testing.T, m crudevol.Model, r crudevol.Returns, horizon int) float64 {
	t.Helper()
	return testkit.Try(hedge.HorizonRatio(m, r, horizon, 0, 1)).Must(t)
}

// backtest hedges asset 0 with asset 1.
func backtest(
	tb testing.TB, r crudevol.Returns, plan hedge.Plan, strategies []hedge.Strategy, opts ...crudevol.Option,
) *hedge.Record {
	tb.Helper()
	return testkit.Try(hedge.Backtest(tb.Context(), r, 0, 1, plan, strategies, opts...)).Must(tb)
}

// The positions in a record's Strategies, or a comparison's Hedges.
const (
	naiveIndex = iota
	olsIndex
	firstGiven
	secondGiven
)
