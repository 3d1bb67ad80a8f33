package modeltest

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/crudevol/crudevol"
)

// noLookAhead checks that no entry of Filter depends on its own return or a later one.
func noLookAhead(f *Fitted) error {
	longer, err := f.model.Filter(f.longer)
	if err != nil {
		return err
	}
	if err := eachLaw(longer, f.path, f.path.Len(), sameLaw); err != nil {
		return fmt.Errorf("after appending data: %w", err)
	}
	cut := f.sample.Len() / 2
	largerFromCut := func(t int) float64 {
		if t < cut {
			return 1
		}
		return 1.25
	}
	changed, err := f.model.Filter(rescaled(f.sample, largerFromCut))
	if err != nil {
		return err
	}
	if err := eachLaw(changed, f.path, cut+1, sameLaw); err != nil {
		return fmt.Errorf("after changing returns from %d on: %w", cut, err)
	}
	if sameLaw(changed.Law(cut+1), f.path.Law(cut+1)) == nil {
		return fmt.Errorf("entry %d ignores the return before it", cut+1)
	}
	return regressorsEnterTheirOwnPeriod(f)
}

// oneAnswer checks that every way to the same number gives it.
func oneAnswer(f *Fitted) error {
	if err := sameLogLik(f.model, f.sample, f.estimate); err != nil {
		return err
	}
	return f.checkAll(
		forecastFollowsFilter,
		lawFollowsDraws,
		stateFollowsFilter,
		savedFollowsOriginal,
		forecastFollowsSimulation,
		kernelFollowsStepper,
	)
}

func forecastFollowsFilter(f *Fitted) error {
	for _, t := range []int{1, 2, 17, f.sample.Len() - 1} {
		forecast, err := f.model.Forecast(f.sample.Slice(0, t), 3, regressorsFrom(f.longer, t))
		if err != nil {
			return err
		}
		if err := sameLaw(forecast.Law(0), f.path.Law(t)); err != nil {
			return fmt.Errorf("the forecast from %d returns against Filter: %w", t, err)
		}
	}
	return nil
}

func stateFollowsFilter(f *Fitted) error {
	state, err := f.model.NewState()
	if err != nil {
		return err
	}
	for t := range f.sample.Len() {
		if err := f.stateIsBefore(state, t); err != nil {
			return fmt.Errorf("the state before return %d against Filter: %w", t, err)
		}
		if t == 10 { // go on with a copy, while the original moves elsewhere
			original := state
			state = state.Clone()
			if err := original.Update(f.sample.Observation(20)); err != nil {
				return err
			}
		}
		if err := state.Update(f.sample.Observation(t)); err != nil {
			return err
		}
	}
	return nil
}

// savedFollowsOriginal saves a state half way through the sample, and checks both
// it and the model in it.
func savedFollowsOriginal(f *Fitted) error {
	half := f.sample.Len() / 2
	state, err := crudevol.StateAfter(f.model, f.sample.Slice(0, half))
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := crudevol.SaveState(&file, state); err != nil {
		return err
	}
	err = errors.Join(f.checkLoadedModel(file.Bytes()), f.checkLoadedState(file.Bytes(), half))
	if err != nil {
		return fmt.Errorf("after saving and loading: %w", err)
	}
	return nil
}

// checkLoadedModel checks that the model in a saved file filters as the original does.
func (f *Fitted) checkLoadedModel(file []byte) error {
	loaded, err := crudevol.Load(bytes.NewReader(file))
	if err != nil {
		return err
	}
	path, err := loaded.Filter(f.sample)
	if err != nil {
		return err
	}
	return eachLaw(path, f.path, path.Len(), sameLaw)
}

// checkLoadedState checks that a state saved before return t takes it in, and then
// forecasts as the original model does.
func (f *Fitted) checkLoadedState(file []byte, t int) error {
	const horizon = 3
	state, err := crudevol.LoadState(bytes.NewReader(file))
	if err != nil {
		return err
	}
	if err := state.Update(f.sample.Observation(t)); err != nil {
		return err
	}
	live, err := state.Forecast(horizon, regressorsFrom(f.longer, t+1))
	if err != nil {
		return err
	}
	whole, err := f.model.Forecast(f.sample.Slice(0, t+1), horizon, regressorsFrom(f.longer, t+1))
	if err != nil {
		return err
	}
	return eachLaw(live, whole, horizon, sameLaw)
}

// forecastFollowsSimulation allows for the noise of the simulation, and for the
// approximation in a correlation model's forecast covariances.
func forecastFollowsSimulation(f *Fitted) error {
	const horizon = 6
	future := regressorsFrom(f.longer, f.Periods)
	formula, err := f.model.Forecast(f.sample, horizon, future)
	if err != nil {
		return err
	}
	simulated, err := f.model.Forecast(f.sample, horizon, future, crudevol.WithSimulations(5000))
	if err != nil {
		return err
	}
	roughly := lawComparison{units: 1, tolerance: 0.03}
	if err := eachLaw(formula, simulated, horizon, roughly.compare); err != nil {
		return fmt.Errorf("the forecast against a simulated one: %w", err)
	}
	return nil
}
