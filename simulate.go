package crudevol

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// Simulate draws n periods of returns from a model, beginning where its Filter
// begins. The levels are the running sums of the returns, from zero unless the
// model has levels of its own. [WithSeed] chooses the draw. The model must be a [Stepper].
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

func simulate(ctx context.Context, state State, n int, opts []Option) (Returns, error) {
	if err := positive("Simulate", n); err != nil {
		return Returns{}, err
	}
	settings, err := NewSettings(opts...)
	if err != nil {
		return Returns{}, err
	}
	var r Returns
	var obs Observation
	rng := settings.Rand(0)
	const batch = 4096 // periods between looks at the context
	for t := range n {
		if t%batch == 0 {
			if err := ctx.Err(); err != nil {
				return Returns{}, err
			}
		}
		if err = state.Sample(&obs, rng); err == nil {
			err = state.Update(obs)
		}
		if err != nil {
			return Returns{}, fmt.Errorf("simulating period %d: %w", t, err)
		}
		record(&r.Values, obs.Values, n)
		record(&r.Levels, obs.Levels, n)
		record(&r.Realized, obs.Realized, n)
		if done := t + 1; settings.Progress != nil && (done%batch == 0 || done == n) {
			settings.Progress(Progress{Stage: "simulation", Done: done, Total: n})
		}
	}
	if r.Levels == nil {
		for _, values := range r.Values {
			r.Levels = append(r.Levels, floats.CumSum(make([]float64, n), values))
		}
	}
	return r, nil
}

// record appends one period to series that will grow to n.
func record(series *[][]float64, period []float64, n int) {
	for i, x := range period {
		if i == len(*series) {
			*series = append(*series, make([]float64, 0, n))
		}
		(*series)[i] = append((*series)[i], x)
	}
}
