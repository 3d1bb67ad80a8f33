package spillover

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

const (
	// bandQuantile is the 97.5% quantile of the normal distribution.
	bandQuantile = 1.959963984540054

	// differenceStep is how far a parameter is moved for a derivative, in its standard errors.
	differenceStep = 1e-4
)

// movable is a model that can be copied with other parameters.
type movable interface {
	WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error)
}

// neighbourhood is the models near an estimate.
type neighbourhood struct {
	experiment
	model  movable
	sample crudevol.Returns // of the fit
	params []crudevol.Param
}

// newNeighbourhood checks that est is the estimate of m on the first of the returns.
func (x experiment) newNeighbourhood(m crudevol.Model, est *crudevol.Estimate) (neighbourhood, error) {
	const sameLogLik = 1e-6 // for each observation
	model, ok := m.(movable)
	if !ok {
		return neighbourhood{}, argumentError("a model of type %T gives no bands; pass a nil estimate", m)
	}
	if est.RobustCov == nil {
		return neighbourhood{}, argumentError("the estimate has no standard errors; fit with them, or pass nil")
	}
	sample := x.returns.Slice(0, est.Observations)
	logLik, err := m.LogLik(sample)
	isOfModel := err == nil && math.Abs(logLik-est.LogLik) <= sameLogLik*float64(est.Observations)
	if !isOfModel {
		return neighbourhood{}, argumentError("the estimate is not that of this model on the first %d returns; "+
			"give returns that begin with the sample of the fit, or a nil estimate", est.Observations)
	}
	return neighbourhood{experiment: x, model: model, sample: sample, params: est.Params}, nil
}

// bandHalfWidths returns 1.96·√(g′Vg) for each element of the change, where g is its gradient in the
// parameters and V their covariance.
func (x experiment) bandHalfWidths(ctx context.Context, m crudevol.Model, est *crudevol.Estimate) ([]float64, error) {
	near, err := x.newNeighbourhood(m, est)
	if err != nil {
		return nil, err
	}
	var free []int
	for k, p := range est.Params {
		if p.HasStdErr && p.StdErr > 0 && k < est.RobustCov.SymmetricDim() {
			free = append(free, k)
		}
	}
	if len(free) == 0 {
		return nil, argumentError("no parameter of the estimate has a standard error; pass a nil estimate")
	}

	slopes := make([][]float64, len(free))
	count := x.settings.Counter("confidence bands", len(free))
	err = parallel.For(ctx, x.settings.Workers, len(free), func(_, a int) (err error) {
		slopes[a], err = near.slope(ctx, free[a])
		count()
		return err
	})
	if err != nil {
		return nil, err
	}

	widths := make([]float64, len(slopes[0]))
	for a, p := range free {
		for b, q := range free {
			vec.AddMul(widths, est.RobustCov.At(p, q), slopes[a], slopes[b])
		}
	}
	for i, variance := range widths {
		widths[i] = bandQuantile * math.Sqrt(max(variance, 0))
	}
	return widths, nil
}

// slope returns the derivative of the change in parameter k. The difference is central, or on one side
// if the other breaks the model's conditions, as it may at the cap on persistence.
func (n neighbourhood) slope(ctx context.Context, k int) (slope []float64, err error) {
	step := differenceStep * n.params[k].StdErr
	for _, side := range []struct{ up, down float64 }{{up: step, down: -step}, {down: -step}, {up: step}} {
		var above, below []float64
		above, err = n.changeAt(ctx, k, side.up)
		if err == nil {
			below, err = n.changeAt(ctx, k, side.down)
		}
		if err == nil {
			vec.AddScaled(above, -1, below)
			vec.Affine(above, 0, 1/(side.up-side.down), above)
			return above, nil
		}
	}
	return nil, fmt.Errorf("spillover: moving %q for the bands: %w", n.params[k].Name, err)
}

// changeAt returns the change with parameter k moved by the given amount.
func (n neighbourhood) changeAt(ctx context.Context, k int, by float64) ([]float64, error) {
	params := slices.Clone(n.params)
	params[k].Value += by
	m, err := n.model.WithParams(n.sample, params)
	if err != nil {
		return nil, err
	}
	out, err := n.run(ctx, m)
	return out.change, err
}
