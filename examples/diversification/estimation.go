package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

// estimation is every model, fitted to the same returns.
type estimation struct {
	returns crudevol.Returns
	margins []marginKind // the best first
	fits    []*fitted
}

// fitted is a joint model that was fitted and then run through all the returns.
type fitted struct {
	copula     copulaKind
	marginName string
	model      *copula.Joint
	estimate   *crudevol.Estimate // of the copula alone
	dependence *copula.Dependence

	// These are nil unless -copula and -margins choose the model.
	goodness  *copula.Goodness
	bootstrap *crudevol.Bootstrap
}

// lawName says whether the margins' errors have their parametric or their empirical distribution.
func lawName(empirical bool) string {
	if empirical {
		return empiricalMargins
	}
	return parametricMargins
}

// String names the whole model.
func (f *fitted) String() string {
	return fmt.Sprintf("%s copula of %s %s margins", f.copula.name, lawName(f.model.Empirical), f.marginName)
}

// find returns the fit of a copula with one kind of margin, or nil if it failed.
func (e *estimation) find(key string, margin marginKind, empirical bool) *fitted {
	for _, f := range e.fits {
		if f.copula.key == key && f.marginName == margin.name && f.model.Empirical == empirical {
			return f
		}
	}
	return nil
}

// best is find for the best kind of margin.
func (e *estimation) best(key string, empirical bool) *fitted {
	return e.find(key, e.margins[0], empirical)
}

// benchmark returns the t GAS copula of the best margins, or the last of the paper's that could be fitted.
func (e *estimation) benchmark() *fitted {
	for _, kind := range slices.Backward(paperCopulas) {
		if f := e.best(kind.key, false); f != nil {
			return f
		}
	}
	return e.fits[0]
}

// benchmarkAnd returns the benchmark, and then those of the copulas that were fitted to the same margins.
func (e *estimation) benchmarkAnd(keys ...string) []*fitted {
	fits := []*fitted{e.benchmark()}
	for _, key := range keys {
		if f := e.best(key, false); f != nil && f != fits[0] {
			fits = append(fits, f)
		}
	}
	return fits
}

// fitModels fits the models that forecast, and under -whole those of Tables 1 and 2 apart from them.
func (s *study) fitModels(ctx context.Context) (err error) {
	s.forecasting, err = s.estimate(ctx, s.inSample)
	s.reported = s.forecasting
	if err == nil && s.whole {
		s.reported, err = s.estimate(ctx, s.all)
	}
	return err
}

// estimate chooses the margins' means on r, and fits the joint models to it.
func (s *study) estimate(ctx context.Context, r crudevol.Returns) (*estimation, error) {
	e := &estimation{returns: r}
	for _, kind := range s.marginKinds() {
		for i := range r.Dim() {
			best, err := s.fitMargin(ctx, kind, r.Select(i))
			if err != nil {
				return nil, err
			}
			kind.assets = append(kind.assets, best)
		}
		e.margins = append(e.margins, kind)
	}
	return e, s.fitCopulas(ctx, e)
}

// newJointModels returns those that the tables need, to be fitted: every copula with the best
// margins and those of Table 4 with the others, each under both distributions.
func (s *study) newJointModels(margins []marginKind) []*fitted {
	var models []*fitted
	for k, kind := range margins {
		for _, empirical := range []bool{false, true} {
			for _, c := range s.copulas() {
				if k > 0 && !slices.Contains(quantileCopulas, c.key) {
					continue
				}
				model := &copula.Joint{Margins: kind.newMargins(), Copula: c.build(), Empirical: empirical}
				models = append(models, &fitted{copula: c, marginName: kind.name, model: model})
			}
		}
	}
	return models
}

// fitCopulas fits the joint models. One that fails is left out, unless it is the first and simplest.
func (s *study) fitCopulas(ctx context.Context, e *estimation) error {
	models := s.newJointModels(e.margins)
	var jobs []crudevol.Job
	for _, f := range models {
		jobs = append(jobs, crudevol.Job{Model: f.model, Returns: e.returns})
	}
	outcomes, err := crudevol.FitAll(ctx, jobs, s.Progress())
	if err != nil {
		return err
	}

	for i, f := range models {
		err := f.complete(outcomes[i], e.returns, s.all)
		switch {
		case err == nil:
			e.fits = append(e.fits, f)
		case i == 0:
			return err
		default:
			s.Print(cli.LeftOut(fmt.Sprintf("The %v, on %d returns,", f, e.returns.Len()), err))
		}
	}
	return nil
}

// complete takes the copula's part of a fit, and runs the model through all the returns.
func (f *fitted) complete(outcome crudevol.Outcome, fittedTo, all crudevol.Returns) (err error) {
	if outcome.Err != nil {
		return outcome.Err
	}
	f.estimate, err = f.model.CopulaEstimate(outcome.Estimate, fittedTo)
	if err != nil {
		return err
	}
	f.dependence, err = f.model.Dependence(all)
	return err
}
