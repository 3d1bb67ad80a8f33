package margin

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
)

// Handle is a copy of a public model's fields, and the way to change them. The methods of every
// model in package univariate forward to it.
type Handle struct {
	Model

	// Store writes a fitted model to the public model's fields.
	Store func(Model)

	// Err says why the public model cannot be used at all.
	Err error
}

// Sealed is a handle that package univariate can hand out without making its contents public.
type Sealed struct{ handle Handle }

// Seal is the inverse of [Open].
func Seal(h Handle) Sealed { return Sealed{handle: h} }

// Parts is any type defined as [Sealed], as univariate.Parts is.
type Parts interface{ ~struct{ handle Handle } }

// Open returns the handle in what univariate.PartsOf gives.
func Open[P Parts](parts P) Handle { return Sealed(parts).handle }

// name returns the prefix of the model's errors.
func (h Handle) name() string {
	if h.Vol == nil {
		return "univariate"
	}
	return "univariate: " + h.Vol.String()
}

// Stepper returns the model's Filter, LogLik and Forecast. If the model is invalid, they say why.
func (h Handle) Stepper() stepper.Model {
	if h.Err != nil {
		return stepper.Model{Name: h.name(), Err: h.Err}
	}
	variance, err := h.Recursion()
	if err != nil {
		return stepper.Model{Name: h.name(), Err: err}
	}
	return stepper.Model{Name: h.name(), Recursion: h.returnsRecursion(variance)}
}

// Persistence returns the persistence of the variance.
func (h Handle) Persistence() (float64, error) {
	if err := h.Stepper().Check(); err != nil {
		return 0, err
	}
	return h.Vol.Persistence(h.Shape), nil
}

// Fit is the public model's Fit. It stores the estimates only if it returns no error.
func (h Handle) Fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	estimate, err := h.fit(ctx, r, opts)
	if err != nil {
		return estimate, fmt.Errorf("%s: %w", h.name(), err)
	}
	return estimate, nil
}

func (h Handle) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if err := h.checkFit(r); err != nil {
		return nil, err
	}
	driver, sample, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	stopTeam := driver.StartTeam()
	defer stopTeam()
	model, err := h.Bind(r)
	if err != nil {
		return nil, err
	}
	layout := func() mle.Layout { return model.Layout(sample) }
	if err := driver.CheckLazily(sample, len(model.Values()), layout); err != nil {
		return nil, err
	}

	solution, err := model.Solve(driver, sample)
	if err != nil {
		return nil, err
	}
	step, err := model.lastStep(driver, solution)
	if err != nil {
		return nil, err
	}

	// A fit that did not converge has an estimate as well as an error.
	steps := model.withFirstSteps(driver, sample, step)
	estimate, err := driver.Report(model.String(), sample.Len(), solution.Best().LogLik, steps...)
	mle.CountParams(estimate, model.Targets())
	fitted := model.With(step.X, r)
	estimate.ReturnsLogLik = fitted.ReturnsLogLik(estimate.LogLik, r)
	if err != nil {
		return estimate, err
	}
	h.Store(fitted)
	return estimate, nil
}

// checkFit reports whether the model can be fitted, and r is of one asset.
func (h Handle) checkFit(r crudevol.Returns) error {
	if h.Err != nil {
		return h.Err
	}
	if err := h.Check(); err != nil {
		return err
	}
	if r.Dim() > 1 {
		return fmt.Errorf("%w: the returns have %d assets but the model takes one; choose it with Select",
			crudevol.ErrData, r.Dim())
	}
	return nil
}
