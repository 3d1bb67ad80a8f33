package multivariate

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/stepper"
)

// maxAssets is the most assets of a model. Each distribution of a path takes 16 MB there.
const maxAssets = 2000

// handle is a public model's contents, and the way to change them. Every public
// method of every model goes through one.
type handle struct {
	mean  *Mean     // the model's Mean field
	dist  *dist.Law // the model's Dist field
	shape law.Shape // a copy of what dist holds
	cov   covariance

	// err says why the public model cannot be used at all.
	err error
}

var nilHandle = handle{err: fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)}

// newHandle returns the handle of a model with the given fields and equation.
func newHandle(m *Mean, d *dist.Law, cov covariance) handle {
	h := handle{mean: m, dist: d, shape: law.ShapeOf(*d), cov: cov}
	if !h.shape.Elliptical() {
		h.err = fmt.Errorf("%w: Dist is the %v law, which has no form for several assets; "+
			"use dist.Normal or dist.StudentT, or join margins that have this law with a copula",
			crudevol.ErrParams, h.shape.Dist())
	}
	return h
}

// name begins the model's error messages.
func (h handle) name() string {
	if h.cov == nil {
		return "multivariate"
	}
	return "multivariate: " + h.cov.String()
}

// checkAssets reports whether the model has parameters for a number of assets that it can take.
func (h handle) checkAssets() error {
	if h.err != nil {
		return h.err
	}
	dim := h.cov.assets()
	switch {
	case dim == 0:
		return fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	case dim == 1:
		return fmt.Errorf("%w: they are for one asset; use package univariate", crudevol.ErrParams)
	case dim > maxAssets:
		return fmt.Errorf("%w: they are for %d assets, and the limit is %d", crudevol.ErrParams, dim, maxAssets)
	}
	return nil
}

// current returns the model's mean equation and the stepper of its covariance, if
// it has valid parameters.
func (h handle) current() (mean.Equation, stepper.Covariance, error) {
	if err := h.checkAssets(); err != nil {
		return mean.Equation{}, nil, err
	}
	recursion, err := h.cov.recursion()
	if err != nil {
		return mean.Equation{}, nil, err
	}
	eq, err := h.cov.meanEquation(*h.mean, h.cov.assets())
	if err != nil {
		return mean.Equation{}, nil, err
	}
	if err := eq.Validate(); err != nil {
		return mean.Equation{}, nil, err
	}
	return eq, recursion, h.shape.Dist().Validate()
}

// stepper returns the model's LogLik, Filter, Forecast and NewState.
func (h handle) stepper() stepper.Model {
	eq, recursion, err := h.current()
	if err != nil {
		return stepper.Model{Name: h.name(), Err: err}
	}
	return stepper.Model{Name: h.name(), Recursion: stepper.NewMoments(eq, recursion, h.shape)}
}

// Persistence is the public model's.
func (h handle) Persistence() (float64, error) {
	if err := h.stepper().Check(); err != nil {
		return 0, err
	}
	return h.cov.persistence(), nil
}

// Fit is the public model's.
func (h handle) Fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	est, err := h.fit(ctx, r, opts)
	if err != nil {
		return est, fmt.Errorf("%s: %w", h.name(), err)
	}
	return est, nil
}

// fit estimates the model, and changes it only if the optimizer converged.
func (h handle) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	f, err := newFit(ctx, h, r, opts)
	if err != nil {
		return nil, err
	}
	stopTeam := f.StartTeam()
	defer stopTeam()

	out, err := f.cov.estimate(f)
	if err != nil {
		return nil, err
	}
	est, err := f.report(out)
	if err != nil {
		return est, err
	}

	*h.dist = out.shape.Replace(*h.dist)
	out.cov.store(h.mean, out.mean)
	return est, nil
}
