package jump

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/archive"
	"github.com/crudevol/crudevol/internal/mle"
)

func init() { archive.Register[crudevol.Stepper](&ARJI{}, &CBPGARCH{}) }

const (
	// maxIntensity is the most jumps a period that Fit allows on average. Many small
	// jumps cannot be told from the diffusion.
	maxIntensity = 5

	// rival is how far below the best a nested model's peak may be in log-likelihood
	// and still be climbed from.
	rival = 10
)

var (
	errNil       = fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	errNotFitted = fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	errTooMany   = fmt.Errorf("%w: the density needs more jumps than can be summed; look for an extreme return here or just before", crudevol.ErrData)
)

// jumpKinds are the starts for the jumps, from rare and large to frequent and small:
// their number a period, and their share of the variance.
var jumpKinds = []struct{ intensity, share float64 }{{0.02, 0.25}, {0.2, 0.35}, {0.8, 0.5}}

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
		gain, extra := est.LogLik-plain.Best().LogLik, len(solution.Params)-len(plain.Params)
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
