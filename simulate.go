package crudevol

import (
	"context"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Simulate draws n periods of returns from a model, beginning where its Filter
// begins. The levels are the running sums of the returns, from zero unless the
// model has levels of its own. [WithSeed] chooses the draw. The model must be a [Stepper].
// One that uses regressors needs [WithRegressors], and the result carries them.
//
// A model of ln h takes in a drawn z beyond ±10 as ±10, as its forecasts do: see [State].
func Simulate(ctx context.Context, m Model, n int, opts ...Option) (Returns, error) {
	state, err := firstState(m)
	if err != nil {
		return Returns{}, err
	}
	r, err := simulate(ctx, state, n, opts)
	if err != nil {
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	return r, nil
}

// simulationBatch is the number of periods between looks at the context and reports of progress.
const simulationBatch = 4096

func simulate(ctx context.Context, state State, n int, opts []Option) (Returns, error) {
	if ctx == nil {
		return Returns{}, fmt.Errorf("%w: the context is nil", ErrArgument)
	}
	if err := checkCount("Simulate", n); err != nil {
		return Returns{}, err
	}
	settings, err := NewSettings(opts...)
	if err != nil {
		return Returns{}, err
	}

	regressors, err := firstPeriods(settings.Regressors, n)
	if err != nil {
		return Returns{}, err
	}

	r := Returns{Regressors: regressors}
	var obs Observation
	rng := settings.Rand(0)
	for t := range n {
		if t%simulationBatch == 0 {
			if err := ctx.Err(); err != nil {
				return Returns{}, err
			}
		}
		obs.Regressors = appendRegressorRow(obs.Regressors[:0], regressors, t)
		if err := drawNext(state, &obs, rng); err != nil {
			return Returns{}, fmt.Errorf("simulating period %d: %w", t, err)
		}
		appendToColumns(&r.Values, obs.Values, n)
		appendToColumns(&r.Levels, obs.Levels, n)
		appendToColumns(&r.Realized, obs.Realized, n)

		done := t + 1
		if settings.Progress != nil && (done%simulationBatch == 0 || done == n) {
			settings.Progress(Progress{Stage: "simulation", Done: done, Total: n})
		}
	}
	if r.Levels == nil {
		r.Levels = runningSums(r.Values)
	}
	return r, nil
}

// drawNext draws the next observation into obs, and moves the state past it.
func drawNext(state State, obs *Observation, rng *rand.Rand) error {
	if err := state.Sample(obs, rng); err != nil {
		return err
	}
	return state.Update(*obs)
}

// appendToColumns appends one period's values to a column each. It makes any column that is
// missing, with room for n periods.
func appendToColumns(columns *[][]float64, period []float64, n int) {
	for i, x := range period {
		if i == len(*columns) {
			*columns = append(*columns, make([]float64, 0, n))
		}
		(*columns)[i] = append((*columns)[i], x)
	}
}

func runningSums(columns [][]float64) [][]float64 {
	var sums [][]float64
	for _, column := range columns {
		sums = append(sums, floats.CumSum(make([]float64, len(column)), column))
	}
	return sums
}
