package modeltest

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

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
	value := w.Kernel.Eval(w.X, grad)
	withoutGradient := w.Kernel.Eval(w.X, nil)
	if !within(value, est.LogLik, logLikTol*math.Abs(value)) || value != withoutGradient {
		return fmt.Errorf("the kernel gives %.15g, and Fit with every parameter fixed %.15g", value, est.LogLik)
	}
	if err := sameLogLik(held, f.sample, est); err != nil {
		return err
	}

	return w.CheckDerivatives(f.sample.Len())
}

// CheckDerivatives checks the gradient of a kernel of n periods against a numerical
// one, and against the sum of its scores.
func (w KernelAtParams) CheckDerivatives(n int) error {
	const ( // all relative to the size of a typical gradient
		step         = 1e-4
		numericalTol = 1e-6
		sumTol       = 1e-10
	)
	grad := make([]float64, len(w.X))
	scores := vec.Rows(len(w.X), n)
	w.Kernel.Eval(w.X, grad)
	w.Kernel.Scores(w.X, scores)
	for k, name := range w.Names {
		size := math.Sqrt(vec.Dot(scores[k], scores[k]))
		numerical := w.centralDifference(k, step/size)
		sum := vec.Sum(scores[k])
		if !within(grad[k], numerical, numericalTol*size) || !within(grad[k], sum, sumTol*size) {
			return fmt.Errorf("%s: the gradient is %.12g, a numerical one %.12g, and the scores sum to %.12g",
				name, grad[k], numerical, sum)
		}
	}
	return nil
}

// centralDifference returns the numerical derivative of the log-likelihood in parameter k.
func (w KernelAtParams) centralDifference(k int, h float64) float64 {
	x := slices.Clone(w.X)
	x[k] += h
	up := w.Kernel.Eval(x, nil)
	x[k] -= 2 * h
	down := w.Kernel.Eval(x, nil)
	return (up - down) / (2 * h)
}

// NoAllocations checks that each case's kernel and state allocate nothing once
// they are warm. It counts the whole program's allocations, so it is not part of
// Run, which is parallel.
func NoAllocations(t *testing.T, cases []Case) {
	if !poolsKeepMemory {
		t.Skip("the race detector makes pools allocate; the runs without it count allocations")
	}
	for _, c := range cases {
		f := &Fitted{Case: c, ctx: t.Context()}
		r, err := f.simulate(200, sampleSeed)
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

		grad := make([]float64, len(w.X))
		scores := vec.Rows(len(w.X), r.Len())
		obs := r.Observation(0)
		obs.Date = time.Time{} // so that it can be repeated
		kernel := testing.AllocsPerRun(10, func() {
			w.Kernel.Eval(w.X, grad)
			w.Kernel.Scores(w.X, scores)
		})
		update := testing.AllocsPerRun(10, func() { err = state.Update(obs) })
		if kernel != 0 || update != 0 || err != nil {
			t.Errorf("%s: %v allocations in the kernel and %v in an update, with the error %v",
				c.Name, kernel, update, err)
		}
	}
}
