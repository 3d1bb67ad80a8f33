package crudevol

import (
	"context"
	"fmt"
)

// Simulate draws n periods of returns from a model, beginning where its Filter
// begins. The levels are the running sums of the returns. [WithSeed] chooses
// the draw.
func Simulate(ctx context.Context, m Stepper, n int, opts ...Option) (Returns, error) {
	if m == nil {
		return Returns{}, fmt.Errorf("crudevol: %w: Simulate got a nil model", ErrArgument)
	}
	state, err := m.NewState()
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
	dim := state.Law().Dim()
	r := Returns{Values: make([][]float64, dim), Levels: make([][]float64, dim)}
	for i := range dim {
		r.Values[i], r.Levels[i] = make([]float64, n), make([]float64, n)
	}
	rng := settings.Rand(0)
	obs := Observation{Values: make([]float64, dim), Levels: make([]float64, dim)}
	const batch = 4096 // periods between looks at the context
	for t := range n {
		if t%batch == 0 {
			if err := ctx.Err(); err != nil {
				return Returns{}, err
			}
		}
		if err := state.Law().Rand(obs.Values, rng); err != nil {
			return Returns{}, fmt.Errorf("simulating period %d: %w", t, err)
		}
		for i, x := range obs.Values {
			obs.Levels[i] += x
			r.Values[i][t], r.Levels[i][t] = x, obs.Levels[i]
		}
		if err := state.Update(obs); err != nil {
			return Returns{}, fmt.Errorf("simulating period %d: %w", t, err)
		}
		if done := t + 1; settings.Progress != nil && (done%batch == 0 || done == n) {
			settings.Progress(Progress{Stage: "simulation", Done: done, Total: n})
		}
	}
	return r, nil
}
