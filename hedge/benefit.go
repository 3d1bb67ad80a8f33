package hedge

import (
	"context"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// DiversificationBenefit returns, for each period of the path, the conditional
// diversification benefit of Christoffersen, Errunza, Jacobs and Langlois (2012):
//
//	(Σ ES[i] − ES) / (Σ ES[i] − VaR)
//
// ES[i] is the expected shortfall of the position in asset i alone, and ES and VaR are
// the portfolio's, as [TailRisk] gives them. The benefit is 0 if the assets' worst losses
// coincide, and 1 if the portfolio never loses more than its VaR.
//
// Where TailRisk simulates, as for a copula of three assets, the error of the benefit is about
// its ESError over the denominator. Call TailRisk itself for more draws, or to cancel.
func DiversificationBenefit(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return eachLaw(context.Background(), path, weights, alpha, nil, func(t tails) (float64, error) {
		var apart float64
		for i, w := range weights {
			if w == 0 {
				continue
			}
			alone := make([]float64, len(weights))
			alone[i] = w
			r, err := t.risk(alone)
			if apart += r.ES; err != nil {
				return 0, err
			}
		}
		whole, err := t.risk(weights)
		return benefit(apart, whole), err
	})
}

// benefit lies from 0 to 1 but for rounding and the noise of a simulation.
func benefit(apart float64, whole Risk) float64 {
	if !(apart > whole.ES) {
		return 0
	}
	return min((apart-whole.ES)/(apart-whole.VaR), 1)
}

// Interval is a level with the range that sampling error alone would give it.
type Interval struct{ Level, Lower, Upper float64 }

// BenefitBand returns what [DiversificationBenefit] would be if it never changed, as
// Avdulaj and Barunik (2015) draw it. It simulates independent normal returns with the
// length and the covariance of r, 10,000 times or as [crudevol.WithSimulations] says, and
// measures the benefit in each sample. Level is their mean, and the band holds the share
// of them that coverage gives, such as 0.9.
func BenefitBand(ctx context.Context, r crudevol.Returns, weights []float64, alpha, coverage float64, opts ...crudevol.Option) (Interval, error) {
	band, err := benefitBand(ctx, r, weights, alpha, coverage, opts)
	return band, prefix(err)
}

func benefitBand(ctx context.Context, r crudevol.Returns, weights []float64, alpha, coverage float64, opts []crudevol.Option) (band Interval, err error) {
	settings, err := newSettings(ctx, opts)
	if err == nil {
		err = r.Validate()
	}
	if err == nil {
		err = law.CheckTail(r.Dim(), weights, alpha)
	}
	if err != nil {
		return band, err
	}
	factor := make([]float64, sym.Size(r.Dim()))
	for m, at := range sym.Pairs(r.Dim()) {
		factor[m] = stat.Covariance(r.Values[at.I], r.Values[at.J], nil)
	}
	if alpha*float64(r.Len()) < 2 || !vec.Finite(factor) || !sym.Cholesky(factor, r.Dim()) {
		return band, fmt.Errorf("%w: a band needs at least 2/alpha returns, of assets that are neither constant nor duplicates", crudevol.ErrData)
	}
	samples := settings.Simulations
	if samples == 0 {
		samples = 10_000
	}
	outcome, err := bootstrap.Run(ctx, settings, "benefit band", samples, func(rng *rand.Rand) ([]float64, error) {
		rows := vec.Rows(r.Dim()+2, r.Len())
		position, whole, shocks := rows[0], rows[1], rows[2:]
		var apart float64
		for i, w := range weights {
			for t := range shocks[i] {
				shocks[i][t] = rng.NormFloat64()
			}
			clear(position)
			for j, c := range sym.Row(factor, i) {
				vec.AddScaled(position, w*c, shocks[j])
			}
			vec.AddScaled(whole, 1, position)
			apart += sampleRisk(position, alpha).ES
		}
		return []float64{benefit(apart, sampleRisk(whole, alpha))}, nil
	})
	if err != nil {
		return band, err
	}
	all := crudevol.BootstrapParam{Draws: outcome.Column(0)}
	band.Level = vec.Mean(all.Draws)
	band.Lower, band.Upper, err = all.Interval(coverage)
	return band, err
}
