package modeltest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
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
	changed, err := f.model.Filter(rescaled(f.sample, func(t int) float64 { return 1 + 0.25*float64(min(t/cut, 1)) }))
	if err != nil {
		return err
	}
	if err := eachLaw(changed, f.path, cut+1, sameLaw); err != nil {
		return fmt.Errorf("after changing returns from %d on: %w", cut, err)
	}
	if sameLaw(changed.Law(cut+1), f.path.Law(cut+1)) == nil {
		return fmt.Errorf("entry %d ignores the return before it", cut+1)
	}
	return nil
}

// oneAnswer checks that every way to the same number gives it.
func oneAnswer(f *Fitted) error {
	if err := sameLogLik(f.model, f.sample, f.estimate); err != nil {
		return err
	}
	for _, t := range []int{1, 2, 17, f.sample.Len() - 1} {
		forecast, err := f.model.Forecast(f.sample.Slice(0, t), 3)
		if err != nil {
			return err
		}
		if err := sameLaw(forecast.Law(0), f.path.Law(t)); err != nil {
			return fmt.Errorf("the forecast from %d returns against Filter: %w", t, err)
		}
	}
	for _, check := range []func(*Fitted) error{lawFollowsDraws, stateFollowsFilter, savedFollowsOriginal, forecastFollowsSimulation, kernelFollowsStepper} {
		if err := check(f); err != nil {
			return err
		}
	}
	return nil
}

func sameLogLik(m crudevol.Model, r crudevol.Returns, est *crudevol.Estimate) error {
	got, err := m.LogLik(r)
	if err == nil && !(math.Abs(got-est.LogLik) <= 1e-11*math.Abs(got)) {
		err = fmt.Errorf("LogLik is %.15g but the estimate's is %.15g", got, est.LogLik)
	}
	return err
}

func stateFollowsFilter(f *Fitted) error {
	state, err := f.model.NewState()
	if err != nil {
		return err
	}
	for t := range f.sample.Len() {
		if err := sameLaw(state.Law(), f.path.Law(t)); err != nil {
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
	loaded, err := crudevol.Load(bytes.NewReader(file.Bytes()))
	if err != nil {
		return err
	}
	path, err := loaded.Filter(f.sample)
	if err == nil {
		state, err = crudevol.LoadState(&file)
	}
	if err == nil {
		err = errors.Join(eachLaw(path, f.path, path.Len(), sameLaw), state.Update(f.sample.Observation(half)))
	}
	if err != nil {
		return fmt.Errorf("after saving and loading: %w", err)
	}
	live, err := state.Forecast(3)
	if err != nil {
		return err
	}
	whole, err := f.model.Forecast(f.sample.Slice(0, half+1), 3)
	if err != nil {
		return err
	}
	return eachLaw(live, whole, 3, sameLaw)
}

// forecastFollowsSimulation allows for the noise of the simulation, and for the
// approximation in a correlation model's forecast covariances.
func forecastFollowsSimulation(f *Fitted) error {
	const horizon, tolerance = 6, 0.03
	formula, err := f.model.Forecast(f.sample, horizon)
	if err != nil {
		return err
	}
	simulated, err := f.model.Forecast(f.sample, horizon, crudevol.WithSimulations(5000))
	if err != nil {
		return err
	}
	err = eachLaw(formula, simulated, horizon, func(got, want crudevol.Law) error {
		return closeLaw(got, want, func(i int) int { return i }, 1, tolerance)
	})
	if err != nil {
		return fmt.Errorf("the forecast against a simulated one: %w", err)
	}
	return nil
}

// kernelFollowsStepper works at the true parameters, away from the maximum,
// where the gradient is not zero.
func kernelFollowsStepper(f *Fitted) error {
	w, err := f.Inspect(f.Truth(), f.sample)
	if err != nil {
		return err
	}
	var hold []crudevol.Option
	for k, name := range w.Names {
		hold = append(hold, crudevol.WithFixed(name, w.X[k]))
	}
	held := f.New()
	est, err := held.Fit(f.ctx, f.sample, hold...)
	if err != nil {
		return fmt.Errorf("with every parameter fixed: %w", err)
	}
	grad := make([]float64, len(w.X))
	if value := w.Kernel.Eval(w.X, grad); math.Abs(value-est.LogLik) > 1e-11*math.Abs(value) || value != w.Kernel.Eval(w.X, nil) {
		return fmt.Errorf("the kernel gives %.15g, and Fit with every parameter fixed %.15g", value, est.LogLik)
	}
	if err := sameLogLik(held, f.sample, est); err != nil {
		return err
	}

	return w.CheckDerivatives(f.sample.Len())
}

// CheckDerivatives checks the gradient of a kernel of n periods against a numerical
// one, and against the sum of its scores.
func (w Workings) CheckDerivatives(n int) error {
	grad, scores := make([]float64, len(w.X)), vec.Rows(len(w.X), n)
	w.Kernel.Eval(w.X, grad)
	w.Kernel.Scores(w.X, scores)
	for k, name := range w.Names {
		size := math.Sqrt(vec.Dot(scores[k], scores[k])) // of a typical gradient
		x, h := slices.Clone(w.X), 1e-4/size
		x[k] += h
		up := w.Kernel.Eval(x, nil)
		x[k] -= 2 * h
		numerical := (up - w.Kernel.Eval(x, nil)) / (2 * h)
		if !(math.Abs(grad[k]-numerical) <= 1e-6*size && math.Abs(grad[k]-vec.Sum(scores[k])) <= 1e-10*size) {
			return fmt.Errorf("%s: the gradient is %.12g, a numerical one %.12g, and the scores sum to %.12g", name, grad[k], numerical, vec.Sum(scores[k]))
		}
	}
	return nil
}

// NoAllocations checks that each case's kernel and state allocate nothing once
// they are warm. It counts the whole program's allocations, so it is not part of
// Run, which is parallel.
func NoAllocations(t *testing.T, cases []Case) {
	for _, c := range cases {
		r, err := (&Fitted{Case: c, ctx: t.Context()}).simulate(200, 1)
		if err != nil {
			t.Fatal(err)
		}
		w, err := c.Inspect(c.Truth(), r)
		if err != nil {
			t.Fatal(err)
		}
		state, err := c.Truth().NewState()
		if err != nil {
			t.Fatal(err)
		}
		grad, scores, obs := make([]float64, len(w.X)), vec.Rows(len(w.X), r.Len()), r.Observation(0)
		obs.Date = time.Time{} // so that it can be repeated
		kernel := testing.AllocsPerRun(10, func() {
			w.Kernel.Eval(w.X, grad)
			w.Kernel.Scores(w.X, scores)
		})
		update := testing.AllocsPerRun(10, func() { err = state.Update(obs) })
		if kernel != 0 || update != 0 || err != nil {
			t.Errorf("%s: %v allocations in the kernel and %v in an update, with the error %v", c.Name, kernel, update, err)
		}
	}
}

// anyUnits checks that neither the units nor the order of the assets matter.
func anyUnits(f *Fitted) error {
	// A climb ends within about 1e-5 standard errors of its peak, and a later step's
	// log-likelihood moves in proportion.
	const tolerance = 1e-4
	for _, c := range []float64{1e-4, 1e4} {
		est, path, err := f.refit(f.New(), rescaled(f.sample, func(int) float64 { return c }))
		if err != nil {
			return fmt.Errorf("in units times %g: %w", c, err)
		}
		shift := float64(f.sample.Len()*f.sample.Dim()) * math.Log(c)
		if got := est.LogLik + shift; math.Abs(got-f.estimate.LogLik) > tolerance {
			return fmt.Errorf("in units times %g the log-likelihood comes to %.10f, want %.10f", c, got, f.estimate.LogLik)
		}
		err = eachLaw(path, f.path, path.Len(), func(got, want crudevol.Law) error {
			return closeLaw(got, want, func(i int) int { return i }, c, tolerance)
		})
		if err != nil {
			return fmt.Errorf("in units times %g: %w", c, err)
		}
		for k, want := range f.estimate.Params {
			got := est.Params[k]
			if !want.HasStdErr || slices.Contains(f.Affine, want.Name) {
				continue
			}
			factor := math.Pow(c, math.Round(math.Log(got.StdErr/want.StdErr)/math.Log(c)))
			if !(math.Abs(got.Value/factor-want.Value) <= 1e-3*want.StdErr && math.Abs(got.StdErr/factor/want.StdErr-1) <= 1e-3) {
				return fmt.Errorf("in units times %g, %s is %g ± %g; it was %g ± %g", c, want.Name, got.Value, got.StdErr, want.Value, want.StdErr)
			}
		}
	}

	place := func(i int) int { return f.sample.Dim() - 1 - i }
	order := make([]int, f.sample.Dim())
	for i := range order {
		order[i] = place(i)
	}
	_, path, err := f.refit(f.Reversed(), f.sample.Select(order...))
	if err == nil {
		err = eachLaw(path, f.path, path.Len(), func(got, want crudevol.Law) error { return closeLaw(got, want, place, 1, tolerance) })
	}
	if err != nil {
		return fmt.Errorf("with the assets reversed: %w", err)
	}
	return nil
}

// reproducible checks that the bits depend on the data and the seed alone.
func reproducible(f *Fitted) error {
	// The second model starts with parameters, which Fit must ignore.
	for i, m := range []crudevol.Stepper{f.New(), f.Truth()} {
		workers := 1 + 4*i
		est, path, err := f.refit(m, f.sample, crudevol.WithWorkers(workers))
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(est, f.estimate) {
			return fmt.Errorf("on %d workers the estimate is\n%vbut it was\n%v", workers, est, f.estimate)
		}
		if err := eachLaw(path, f.path, path.Len(), sameLaw); err != nil {
			return fmt.Errorf("on %d workers: %w", workers, err)
		}
		if i == 0 {
			continue
		}
		warm, err := m.Fit(f.ctx, f.sample, crudevol.WithWarmStart())
		if err != nil {
			return fmt.Errorf("from a warm start: %w", err)
		}
		if math.Abs(warm.LogLik-est.LogLik) > 1e-4 || warm.Evaluations >= est.Evaluations {
			return fmt.Errorf("a warm start at the estimate reaches %.8f in %d evaluations, and a search %.8f in %d",
				warm.LogLik, warm.Evaluations, est.LogLik, est.Evaluations)
		}
	}

	var forecasts [2]*crudevol.Path
	var draws [3]crudevol.Returns
	for i := range draws {
		var err error
		if draws[i], err = f.simulate(50, uint64(i/2)); err != nil {
			return err
		}
		if forecasts[i%2], err = f.model.Forecast(f.sample, 3, crudevol.WithSimulations(40), crudevol.WithWorkers(1+i)); err != nil {
			return err
		}
	}
	if !reflect.DeepEqual(draws[0], draws[1]) || reflect.DeepEqual(draws[0], draws[2]) {
		return fmt.Errorf("simulations do not follow their seed")
	}
	return eachLaw(forecasts[0], forecasts[1], 3, sameLaw)
}

// recoversItself checks the estimates from a long simulation against the truth.
func recoversItself(f *Fitted) error {
	const limit = 4 // standard errors; one honest estimate in 16,000 is farther off
	r, err := f.simulate(6*f.Periods, 2)
	if err != nil {
		return err
	}
	truth, err := f.Inspect(f.Truth(), r)
	if err != nil {
		return err
	}
	est, err := f.New().Fit(f.ctx, r)
	if err != nil {
		return err
	}
	if atTruth := truth.Kernel.Eval(truth.X, nil); est.LogLik < atTruth-float64(len(truth.X)) {
		return fmt.Errorf("the log-likelihood is %.3f, far below the %.3f of the truth", est.LogLik, atTruth)
	}
	for k, name := range truth.Names {
		p, _ := est.Param(name)
		distance := math.Abs(p.Value-truth.X[k]) / p.StdErr
		if !p.HasStdErr { // on a bound the likelihood ratio measures the same distance
			held, err := f.New().Fit(f.ctx, r, crudevol.WithFixed(name, truth.X[k]))
			if err != nil {
				return err
			}
			distance = math.Sqrt(2 * math.Abs(est.LogLik-held.LogLik))
		}
		if !(distance <= limit) {
			return fmt.Errorf("%s is truly %g, which is %.1f standard errors away:\n%v", name, truth.X[k], distance, est)
		}
	}
	return nil
}
