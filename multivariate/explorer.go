package multivariate

import (
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/optimize"
)

// explorer is a search in progress. It lets a covariance equation give starts in
// its own parameters alone, and is a [bekkform.Explorer].
type explorer struct {
	*mle.Search
	model  model
	sample mle.Sample
}

// exploreInOneRace enters the nested models' peaks in the covariance equation's first race, where they
// cost far less than alone. The mean has no lags.
func (e explorer) exploreInOneRace(nested [][]float64) error {
	e.Postpone(nested)
	if err := e.model.cov.explore(e); err != nil {
		return err
	}
	if e.Improves() {
		return nil
	}
	return e.ClimbAll(nested) // as the climbs that beat them came to nothing
}

// exploreMean tries the best fit of a mean with one lag fewer of each kind,
// multiplied by AR and MA factors that cancel: the likelihood has peaks beside
// many such pairs.
func (e explorer) exploreMean() error {
	p, q := e.model.mean.Orders()
	if p == 0 || q == 0 || !e.model.mean.Separable() {
		return nil
	}
	smaller := e.model
	smaller.mean = e.model.mean.Truncate(p-1, q-1)
	solution, err := e.Driver.SolveNested(onSample{model: smaller, sample: e.sample})
	if err != nil {
		return err
	}
	x := solution.Best().X
	fitted, _ := smaller.mean.With(x)

	const everySecondRoot = 2
	var starts [][]float64
	for _, factor := range mean.CancellingFactors(everySecondRoot) {
		product := timesFactor(fitted, factor)
		start := e.Embed(solution.Layout, x)
		e.Overlay(start, product.Layout(e.sample), product.Values())
		starts = append(starts, start)
	}
	return e.Climb(starts, []optimize.Round{{Steps: 4, Keep: 8}, {Steps: 6, Keep: 4}})
}

// resumeAlongRidge climbs on from the highest point, with fresh curvature, if no maximum has been found.
// A VARMA mean of cointegrated prices has MA roots at one and AR roots beside them, and the way along
// their narrow ridge can take more steps than one climb has.
func (e explorer) resumeAlongRidge() error {
	const maxResumptions = 3
	p, q := e.model.mean.Orders()
	if p == 0 || q == 0 || e.model.mean.Separable() || e.Driver.MaxIterations != 0 {
		return nil
	}
	for range maxResumptions {
		if e.Best().Converged() {
			break
		}
		if err := e.Climb([][]float64{e.Best().X}, nil); err != nil {
			return err
		}
	}
	return nil
}

// timesFactor multiplies each asset's lag polynomials by the factor.
func timesFactor(eq mean.Equation, factor mean.Factor) mean.Equation {
	singles := make([]mean.Equation, eq.Dim())
	for i := range singles {
		singles[i] = eq.Asset(i).Times(factor)
	}
	return mean.Stack(singles...)
}

// otherParams returns the mean's and the distribution's parameters at the best
// peak so far, or the usual starts if there is none.
func (e explorer) otherParams() (ofMean, ofShape []float64) {
	ofMean = e.model.mean.Start(e.sample)
	ofShape = e.model.shape.Start()
	x := e.BestPoint()
	if x == nil {
		return ofMean, ofShape
	}
	return x[:len(ofMean)], x[len(x)-len(ofShape):]
}

// Start completes the covariance equation's parameters to a start.
func (e explorer) Start(own []float64) []float64 {
	ofMean, ofShape := e.otherParams()
	return slices.Concat(ofMean, own, ofShape)
}

// Own returns the covariance equation's part of a point.
func (e explorer) Own(x []float64) []float64 {
	ofMean, ofShape := e.otherParams()
	return x[len(ofMean) : len(x)-len(ofShape)]
}

// Covariance returns the packed covariance of the residuals that starts begin with.
func (e explorer) Covariance() []float64 {
	ofMean, _ := e.otherParams()
	return sym.MeanProducts(e.model.mean.Residuals(e.sample.Returns, ofMean))
}

// climbWithoutParams is the search of a covariance equation that has no parameters.
// It climbs from the usual start, unless a nested model has led to a peak already.
func (e explorer) climbWithoutParams() error {
	if len(e.Peaks) > 0 {
		return nil
	}
	return e.Climb([][]float64{e.Start(nil)}, nil)
}

// climbFromBestOf climbs from the best of each group of starts, which are given as
// the covariance equation's parameters.
func (e explorer) climbFromBestOf(groups [][][]float64) error {
	for _, group := range groups {
		for i, own := range group {
			group[i] = e.Start(own)
		}
	}
	return e.ClimbAll(e.Screen(groups, maxLogLikGap))
}

// climbFromRandom climbs from n random starts, and thins the climbs out in the given
// rounds. The draws are the same for every sample.
func (e explorer) climbFromRandom(n int, rounds []optimize.Round, draw func(rng *rand.Rand) []float64) error {
	rng := e.Rand()
	starts := make([][]float64, n)
	for i := range starts {
		starts[i] = e.Start(draw(rng))
	}
	return e.Climb(starts, rounds)
}
