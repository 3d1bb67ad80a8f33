package jump

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/support/archive"
)

func init() { archive.Register[crudevol.Stepper](&ARJI{}, &CBPGARCH{}) }

const (
	// maxIntensity is the most jumps a period that Fit allows on average. Many small
	// jumps cannot be told from the diffusion.
	maxIntensity = 5

	// minVarianceShare is the share of the sample's variance below which a kernel refuses the
	// diffusion's. Prices that often repeat let the likelihood grow without bound there.
	minVarianceShare = 1e-8

	// staleVarianceShare is the least share that Fit allows it if many returns are zero.
	staleVarianceShare = 0.02

	// maxLogLikGap is how far below the best a nested model's peak may be in log-likelihood
	// and still be climbed from.
	maxLogLikGap = 10

	// logLikTolerance is the least gain in log-likelihood that counts as one.
	logLikTolerance = 1e-6

	// negligible is the probability that the mixture behind a quantile may leave out.
	negligible = 1e-15
)

var (
	errNil       = fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	errNotFitted = fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	errTooMany   = fmt.Errorf("%w: the density needs more jumps than can be summed; "+
		"look for an extreme return here or just before", crudevol.ErrData)
)

// jumpStart describes starting values for the jumps, whatever the units of the returns.
type jumpStart struct {
	intensity     float64 // the expected number of jumps a period
	varianceShare float64 // their share of the variance
	meanRatio     float64 // a jump's mean over its root mean square
}

// jumpStarts run from rare and large jumps to frequent and small ones. A short sample has more
// local maxima, and costs less to search, so it also gets jumps that are mostly of one sign.
func jumpStarts(s mle.Sample) []jumpStart {
	starts := []jumpStart{
		{intensity: 0.02, varianceShare: 0.25},
		{intensity: 0.2, varianceShare: 0.35},
		{intensity: 0.8, varianceShare: 0.5},
	}
	if !s.IsShort() {
		return starts
	}
	return append(starts,
		jumpStart{intensity: 0.02, varianceShare: 0.15, meanRatio: -0.9},
		jumpStart{intensity: 0.02, varianceShare: 0.15, meanRatio: 0.9},
		jumpStart{intensity: 0.5, varianceShare: 0.4, meanRatio: -0.9},
		jumpStart{intensity: 0.5, varianceShare: 0.4, meanRatio: 0.9},
	)
}

// size returns the mean and the standard deviation of a jump.
func (s jumpStart) size(variance float64) (theta, delta float64) {
	rootMeanSquare := math.Sqrt(s.varianceShare * variance / s.intensity)
	theta = s.meanRatio * rootMeanSquare
	delta = math.Sqrt(1-s.meanRatio*s.meanRatio) * rootMeanSquare
	return theta, delta
}

// climbFromNested runs the optimizer from the nested model's answer, unless the climbs so far
// have beaten it. That answer is a stationary point: among the other starts it would lead at
// first and then go nowhere.
//
// It also stands in for climbs that found no local maximum, unless the caller limited their
// iterations. If the nested model's highest climb found none, it is continued, to be warned of.
func climbFromNested(s *mle.Search, nested *mle.Solution) error {
	starts := s.StartsFrom(nested, 0)
	best := s.Best()
	beatsNested := best.LogLik > s.Floor+logLikTolerance
	limited := s.Driver.MaxIterations != 0
	if beatsNested && (best.Converged() || limited) {
		return nil
	}

	highest := nested.Peaks[0]
	if !highest.Converged() {
		starts = append(starts, s.Embed(nested.Layout, highest.X))
	}
	return s.Climb(starts, nil)
}

func invalid(why string) error { return fmt.Errorf("%w: %s", crudevol.ErrParams, why) }

// prefix adds the names of the package and the model to an error, if there is one.
func prefix(model string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("jump: %s: %w", model, err)
}

// checkAssets refuses returns of another number of assets. Empty ones are left to their own check.
func checkAssets(r crudevol.Returns, dim int) error {
	if r.Dim() != dim && r.Dim() != 0 {
		return fmt.Errorf("%w: the returns have %d assets but the model takes %d; choose them with Select",
			crudevol.ErrData, r.Dim(), dim)
	}
	return nil
}

// report returns the estimate of a solution. plain, if not nil, is that of the model
// without jumps.
func report(d *mle.Driver, title string, solution, plain *mle.Solution) (*crudevol.Estimate, error) {
	step, err := d.StepAtBest(solution)
	if err != nil {
		return nil, err
	}
	est, err := d.Report(title, solution.Observations, solution.Best().LogLik, step)
	if plain != nil {
		warnIfNoJumps(est, solution, plain)
	}
	return est, err
}

// warnIfNoJumps adds a warning to est if BIC prefers plain, the model without jumps.
func warnIfNoJumps(est *crudevol.Estimate, solution, plain *mle.Solution) {
	gain := solution.Peaks[0].LogLik - plain.Best().LogLik
	extraParams := len(solution.Params) - len(plain.Params)
	penalty := float64(extraParams) * math.Log(float64(est.Observations)) / 2
	if gain < penalty {
		message := fmt.Sprintf("the data show little sign of jumps: they raise the log-likelihood by only %.2f, "+
			"and BIC prefers the model without them", max(gain, 0))
		est.Warnings = append(est.Warnings, crudevol.Warning{Kind: crudevol.NoJumps, Message: message})
	}
}

// clampProbability removes the rounding error that takes a probability outside 0 to 1.
func clampProbability(p float64) float64 { return min(max(p, 0), 1) }

// drawCount draws a number of jumps from the Poisson distribution with mean lambda.
func drawCount(lambda float64, rng *rand.Rand) float64 {
	return distuv.Poisson{Lambda: lambda, Src: rng}.Rand()
}
