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

	// collapsed is the share of the sample's variance below which a kernel refuses the
	// diffusion's. Prices that often repeat let the likelihood grow without bound there.
	collapsed = 1e-8

	// maxLogLikGap is how far below the best a nested model's peak may be in log-likelihood
	// and still be climbed from.
	maxLogLikGap = 10
)

var (
	errNil       = fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	errNotFitted = fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	errTooMany   = fmt.Errorf("%w: the density needs more jumps than can be summed; look for an extreme return here or just before", crudevol.ErrData)
)

// jumpKind is a start for the jumps: their number a period, their share of the
// variance, and their mean as a share of their root mean square.
type jumpKind struct{ intensity, share, lean float64 }

// jumpKinds run from rare and large to frequent and small. A short sample has more
// peaks, and costs less to search, so it also gets jumps that are mostly of one sign.
func jumpKinds(periods int) []jumpKind {
	kinds := []jumpKind{{0.02, 0.25, 0}, {0.2, 0.35, 0}, {0.8, 0.5, 0}}
	if periods < 1500 {
		kinds = append(kinds, jumpKind{0.02, 0.15, -0.9}, jumpKind{0.02, 0.15, 0.9}, jumpKind{0.5, 0.4, -0.9}, jumpKind{0.5, 0.4, 0.9})
	}
	return kinds
}

// size returns the mean and the standard deviation of a jump.
func (k jumpKind) size(variance float64) (theta, delta float64) {
	root := math.Sqrt(k.share * variance / k.intensity)
	return k.lean * root, math.Sqrt(1-k.lean*k.lean) * root
}

// settle climbs from the answer of the nested model, unless the climbs so far have
// beaten that. It is a stationary point, which would lead any race at first and then
// go nowhere. It also stands in for climbs that found no maximum, unless the caller
// cut them short; a nested model's such climb is passed on, to be warned of.
func settle(s *mle.Search, nested *mle.Solution) error {
	solution, d := s.Solution, s.Driver
	starts, best := solution.StartsFrom(nested, 0), solution.Best()
	if best.LogLik > solution.Floor+1e-6 && (best.Converged() || d.MaxIterations != 0) {
		return nil
	}
	if top := nested.Peaks[0]; !top.Converged() {
		starts = append(starts, solution.Embed(nested.Layout, top.X))
	}
	return s.Climb(starts, nil)
}

func invalid(why string) error { return fmt.Errorf("%w: %s", crudevol.ErrParams, why) }

func prefix(model string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("jump: %s: %w", model, err)
}

func checkAssets(r crudevol.Returns, dim int) error {
	if r.Dim() != dim && r.Dim() != 0 {
		return fmt.Errorf("%w: the returns have %d assets but the model takes %d; choose them with Select", crudevol.ErrData, r.Dim(), dim)
	}
	return nil
}

// report returns the estimate of a solution. plain, if not nil, is that of the model
// without jumps.
func report(d *mle.Driver, title string, solution, plain *mle.Solution) (*crudevol.Estimate, error) {
	step, err := d.Examine(solution)
	if err != nil {
		return nil, err
	}
	est, err := d.Report(title, solution.Observations, solution.Best().LogLik, step)
	if plain != nil {
		gain, extra := solution.Peaks[0].LogLik-plain.Best().LogLik, len(solution.Params)-len(plain.Params)
		if gain < float64(extra)*math.Log(float64(est.Observations))/2 {
			est.Warnings = append(est.Warnings, crudevol.Warning{Kind: crudevol.NoJumps, Message: fmt.Sprintf(
				"the data show little sign of jumps: they raise the log-likelihood by only %.2f, and BIC prefers the model without them", max(gain, 0))})
		}
	}
	return est, err
}

func drawCount(lambda float64, rng *rand.Rand) float64 {
	return distuv.Poisson{Lambda: lambda, Src: rng}.Rand()
}
