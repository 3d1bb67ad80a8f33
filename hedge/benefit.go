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
	return mapTails(context.Background(), path, weights, alpha, nil, func(tail periodTail) (float64, error) {
		standaloneES, err := tail.sumStandaloneES(weights)
		if err != nil {
			return 0, err
		}
		portfolio, err := tail.risk(weights)
		if err != nil {
			return 0, err
		}
		return benefit(standaloneES, portfolio), nil
	})
}

// sumStandaloneES returns Σ ES[i], the sum of the expected shortfalls of each position held alone.
func (p periodTail) sumStandaloneES(weights []float64) (float64, error) {
	var sum float64
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		position := make([]float64, len(weights))
		position[i] = weight
		risk, err := p.risk(position)
		if err != nil {
			return 0, err
		}
		sum += risk.ES
	}
	return sum, nil
}

// benefit returns the diversification benefit, held from 0 to 1: rounding and the noise of a
// simulation could take it outside.
func benefit(standaloneES float64, portfolio Risk) float64 {
	if !(standaloneES > portfolio.ES) {
		return 0
	}
	return min((standaloneES-portfolio.ES)/(standaloneES-portfolio.VaR), 1)
}

// Interval is a level with the range that sampling error alone would give it.
type Interval struct{ Level, Lower, Upper float64 }

// defaultBandSamples is the number of samples behind a [BenefitBand] without [crudevol.WithSimulations].
const defaultBandSamples = 10_000

// BenefitBand returns what [DiversificationBenefit] would be if it never changed, as
// Avdulaj and Barunik (2015) draw it. It simulates independent normal returns with the
// length and the covariance of r, 10,000 times or as [crudevol.WithSimulations] says, and
// measures the benefit in each sample. Level is their mean, and the band holds the share
// of them that coverage gives, such as 0.9.
func BenefitBand(
	ctx context.Context, r crudevol.Returns, weights []float64, alpha, coverage float64, opts ...crudevol.Option,
) (Interval, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return Interval{}, withPackageName(err)
	}
	sampler, err := newBenefitSampler(r, weights, alpha)
	if err != nil {
		return Interval{}, withPackageName(err)
	}
	if !(coverage > 0 && coverage < 1) {
		return Interval{}, fmt.Errorf(
			"hedge: %w: the coverage is %v: it must lie strictly between 0 and 1, as 0.9 does",
			crudevol.ErrArgument, coverage)
	}

	samples := settings.Simulations
	if samples == 0 {
		samples = defaultBandSamples
	}
	outcome, err := bootstrap.Run(ctx, settings, "benefit band", samples, func(rng *rand.Rand) ([]float64, error) {
		return []float64{sampler.draw(rng)}, nil
	})
	if err != nil {
		return Interval{}, withPackageName(err)
	}

	benefits := crudevol.BootstrapParam{Draws: outcome.Column(0)}
	lower, upper, err := benefits.Interval(coverage)
	return Interval{Level: vec.Mean(benefits.Draws), Lower: lower, Upper: upper}, withPackageName(err)
}

// benefitSampler measures the diversification benefit in samples of independent normal returns.
type benefitSampler struct {
	factor  choleskyFactor // of the returns' covariance matrix
	periods int
	weights []float64
	alpha   float64
}

// newBenefitSampler returns the sampler of returns with the length and the covariance of r.
func newBenefitSampler(r crudevol.Returns, weights []float64, alpha float64) (benefitSampler, error) {
	if err := r.Validate(); err != nil {
		return benefitSampler{}, err
	}
	if err := law.CheckTail(r.Dim(), weights, alpha); err != nil {
		return benefitSampler{}, err
	}

	factor := make([]float64, sym.Size(r.Dim()))
	for m, at := range sym.Pairs(r.Dim()) {
		factor[m] = stat.Covariance(r.Values[at.I], r.Values[at.J], nil)
	}
	positiveDefinite := vec.Finite(factor) && sym.Cholesky(factor, r.Dim())
	tailSize := alpha * float64(r.Len())
	if tailSize < 2 || !positiveDefinite {
		return benefitSampler{}, fmt.Errorf(
			"%w: a band needs at least 2/alpha returns, of assets that are neither constant nor duplicates",
			crudevol.ErrData)
	}
	return benefitSampler{factor: factor, periods: r.Len(), weights: weights, alpha: alpha}, nil
}

// draw simulates one sample and returns its benefit.
func (s benefitSampler) draw(rng *rand.Rand) float64 {
	scratch := vec.Rows(len(s.weights)+2, s.periods)
	position := scratch[0]  // the weighted returns of one asset
	portfolio := scratch[1] // their sum over the assets
	shocks := scratch[2:]   // independent standard normals, a row for each asset

	var standaloneES float64
	for i, weight := range s.weights {
		for t := range shocks[i] {
			shocks[i][t] = rng.NormFloat64()
		}
		clear(position)
		for j, loading := range sym.Row(s.factor, i) {
			vec.AddScaled(position, weight*loading, shocks[j])
		}
		vec.AddScaled(portfolio, 1, position)
		standaloneES += empiricalRisk(position, s.alpha).ES
	}
	return benefit(standaloneES, empiricalRisk(portfolio, s.alpha))
}
