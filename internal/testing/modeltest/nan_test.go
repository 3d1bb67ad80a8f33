package modeltest

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// nanLogLik is GARCH whose estimates have a log-likelihood of NaN.
type nanLogLik struct{ univariate.GARCH }

func (m *nanLogLik) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	est, err := m.GARCH.Fit(ctx, r, opts...)
	if err == nil {
		est.LogLik = math.NaN()
	}
	return est, err
}

// constantKernel is a log-likelihood that no parameter moves.
type constantKernel struct{}

func (constantKernel) Eval(_, _ []float64) float64   { return -1 }
func (constantKernel) Scores([]float64, [][]float64) {}

func TestChecksFailOnNaN(t *testing.T) {
	f := testkit.Try(Fit(t.Context(), Case{
		New: func() crudevol.Stepper { return &nanLogLik{} },
		Truth: func() crudevol.Stepper {
			return &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.08}, Beta: []float64{0.9}}
		},
		Inspect: func(crudevol.Stepper, crudevol.Returns) (KernelAtParams, error) {
			return KernelAtParams{Kernel: constantKernel{}}, nil
		},
	})).Must(t)

	for _, c := range []struct {
		err     error
		mention string
	}{
		{err: f.checkUnits(100), mention: "comes to NaN"},
		{err: f.checkWarmStart(f.model), mention: "reaches NaN"},
		{err: kernelFollowsStepper(f), mention: "every parameter fixed NaN"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.mention) {
			t.Errorf("got %v, want an error that says %q", c.err, c.mention)
		}
	}
}
