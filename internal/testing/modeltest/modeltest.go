// Package modeltest is the conformance suite: it checks that a model keeps the
// eight promises in the root package's documentation. A new model joins it with
// one [Case].
package modeltest

import (
	"context"
	"testing"

	"github.com/crudevol/crudevol"
)

// The lengths of the simulated samples.
const (
	defaultPeriods = 1000
	shortPeriods   = 700 // under -short
	extraPeriods   = 100 // appended to check for look-ahead, and how the fit behaves
	recoveryFactor = 6   // how many times longer the sample for recovering the parameters is
)

// The seeds of the simulated samples.
const (
	sampleSeed   = 1
	recoverySeed = 2
)

// Case is one model to check. It needs Name, New, Truth, Invalid and Inspect. Give a variance
// equation a second case with an ARMA mean and a skewed distribution, which reaches the
// derivatives and moments that a constant mean and normal errors do not.
type Case struct {
	Name string

	// New returns the model without parameters.
	New func() crudevol.Stepper

	// Reversed is New for the assets in reverse order, if that differs.
	Reversed func() crudevol.Stepper

	// Truth returns the model with realistic parameters set by hand. The data
	// for every check are simulated from it.
	Truth func() crudevol.Stepper

	// Invalid are models whose parameters break its conditions, which must be refused with
	// [crudevol.ErrParams]. There must be at least one.
	Invalid []crudevol.Stepper

	// Inspect returns the kernel on r of a model that has parameters. One function serves all
	// the cases of a package, so a new case usually leaves it to the list that it joins.
	Inspect func(m crudevol.Stepper, r crudevol.Returns) (KernelAtParams, error)

	// Affine names the parameters that change with the units of the data other
	// than by a power of them, as the constant of a recursion in logarithms does.
	Affine []string

	// Integrated marks a model whose persistence is 1 by construction.
	Integrated bool

	// Regressed marks a model that reads some of the [Regressors], which every sample then has.
	Regressed bool

	// Periods is the length of the sample, by default 1,000. Recovery uses six
	// times as many.
	Periods int
}

// KernelAtParams is a model's kernel on a sample, and its parameters as the kernel takes them.
type KernelAtParams struct {
	Kernel Kernel
	Names  []string
	X      []float64
}

// Kernel is a log-likelihood with analytic derivatives.
type Kernel interface {
	Eval(x, grad []float64) float64
	Scores(x []float64, dst [][]float64)
}

// Promise is one check of the suite.
type Promise struct {
	Name  string
	Check func(*Fitted) error

	// Concurrent marks the checks that run goroutines. They are the only ones
	// under -short, which is how the race detector is run.
	Concurrent bool
}

// Promises lists the checks.
var Promises = []Promise{
	{Name: "no look-ahead", Check: noLookAhead},
	{Name: "one answer", Check: oneAnswer},
	{Name: "any units", Check: anyUnits},
	{Name: "reproducible", Check: reproducible, Concurrent: true},
	{Name: "honest", Check: honest},
	{Name: "safe", Check: safe, Concurrent: true},
	{Name: "recovers itself", Check: recoversItself},
	{Name: "behaves", Check: behaves},
}

// Run checks every promise for every case.
func Run(t *testing.T, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			if testing.Short() {
				c.Periods = shortPeriods
			}
			f, err := Fit(t.Context(), c)
			if err != nil {
				t.Fatal(err)
			}
			for _, p := range Promises {
				if !p.Concurrent && testing.Short() {
					continue
				}
				t.Run(p.Name, func(t *testing.T) {
					if err := p.Check(f); err != nil {
						t.Error(err)
					}
				})
			}
		})
	}
}

// Fitted is a case's model fitted to its own simulation, which the checks share.
type Fitted struct {
	Case
	ctx      context.Context
	longer   crudevol.Returns // sample, and some periods after it
	sample   crudevol.Returns
	model    crudevol.Stepper
	estimate *crudevol.Estimate
	path     *crudevol.Path
}

// Fit prepares a case for the checks.
func Fit(ctx context.Context, c Case) (*Fitted, error) {
	if c.Periods == 0 {
		c.Periods = defaultPeriods
	}
	if c.Reversed == nil {
		c.Reversed = c.New
	}
	f := &Fitted{Case: c, ctx: ctx, model: c.New()}
	var err error
	f.longer, err = f.simulate(c.Periods+extraPeriods, sampleSeed)
	if err != nil {
		return nil, err
	}
	f.sample = f.longer.Slice(0, c.Periods)
	f.estimate, err = f.model.Fit(ctx, f.sample)
	if err != nil {
		return nil, err
	}
	f.path, err = f.model.Filter(f.sample)
	return f, err
}

// refit fits a new model and filters the same returns.
func (f *Fitted) refit(
	m crudevol.Stepper, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, *crudevol.Path, error) {
	est, err := m.Fit(f.ctx, r, opts...)
	if err != nil {
		return nil, nil, err
	}
	path, err := m.Filter(r)
	return est, path, err
}

// checkAll runs the checks in order, up to the first that fails.
func (f *Fitted) checkAll(checks ...func(*Fitted) error) error {
	for _, check := range checks {
		if err := check(f); err != nil {
			return err
		}
	}
	return nil
}
