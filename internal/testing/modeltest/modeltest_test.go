package modeltest_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// flawed is GARCH with the fault that breaks one promise.
type flawed struct {
	univariate.GARCH
	breaks  string
	periods int // of the sample that it was fitted to
}

func (m *flawed) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	own := m.GARCH
	if m.breaks == "no look-ahead" {
		own.StartVariance = stat.Variance(r.Values[0], nil)
	}
	if m.breaks == "behaves" && r.Len() > m.periods {
		own.Omega *= 1e4
	}
	return own.Filter(r)
}

func (m *flawed) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	switch m.breaks {
	case "any units":
		opts = append(opts, crudevol.WithFixed("omega", 0.1))
	case "reproducible":
		opts = append(opts, crudevol.WithWarmStart())
	case "safe":
		r.Dates = nil // so that errors cannot name them
	case "recovers itself":
		r = crudevol.NewReturns(slices.Sorted(slices.Values(r.Values[0])))
	}
	m.periods = r.Len()
	est, err := m.GARCH.Fit(ctx, r, opts...)
	if m.breaks == "honest" && errors.Is(err, crudevol.ErrNotConverged) {
		err = nil
	}
	if m.breaks == "one answer" && err == nil {
		est.LogLik += 1e-4
	}
	return est, err
}

func TestEachCheckCatchesItsFault(t *testing.T) {
	for _, p := range modeltest.Promises {
		for _, breaks := range []string{"nothing", p.Name} {
			f := testkit.Try(modeltest.Fit(t.Context(), flawedCase(breaks))).Must(t)
			err := p.Check(f)
			if (err != nil) != (breaks == p.Name) {
				t.Errorf("with a model that breaks %q, the check of %q gives %v", breaks, p.Name, err)
			}
		}
	}
}

func flawedCase(breaks string) modeltest.Case {
	wrap := func(m univariate.GARCH) func() crudevol.Stepper {
		return func() crudevol.Stepper {
			if breaks == "nothing" {
				own := m
				return &own
			}
			return &flawed{GARCH: m, breaks: breaks}
		}
	}
	return modeltest.Case{
		New:     wrap(univariate.GARCH{}),
		Truth:   wrap(univariate.GARCH{Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.9}}),
		Invalid: []crudevol.Stepper{&univariate.GARCH{Omega: -1}},
		Inspect: func(m crudevol.Stepper, r crudevol.Returns) (modeltest.KernelAtParams, error) {
			s, err := mle.NewSample(r)
			h := margin.Open(univariate.PartsOf(m.(univariate.Model)))
			kernel := h.Problem(s).Kernel()
			return modeltest.KernelAtParams{Kernel: kernel, Names: h.Layout(s).Names(), X: h.Values()}, err
		},
	}
}
