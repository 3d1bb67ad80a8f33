package copula

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Bootstrap is the i.i.d. bootstrap of both steps of the estimate. It fits a copy of m
// to r. Each replicate then draws rows of the standardized residuals with replacement,
// runs them through the margins to make returns, and fits those again. Realized
// variances are drawn from the measurement equations, and regressors stay as they are in r.
//
// It needs a constant copula, as under [GAS] the rows are not independent: use the
// stationary bootstrap of package stattest. The options go to every fit, and set the
// seed, the workers and the reports of progress.
func (m *Joint) Bootstrap(
	ctx context.Context, r crudevol.Returns, replicates int, opts ...crudevol.Option,
) (*crudevol.Bootstrap, error) {
	if m.hasGAS() {
		const why = "the i.i.d. bootstrap would destroy the dynamics of a GAS copula; use stattest.Bootstrap"
		return nil, wrapJointError(fmt.Errorf("%w: %s", crudevol.ErrArgument, why))
	}
	base, err := m.fitBase(ctx, r, replicates, opts)
	if err != nil {
		return nil, err
	}
	z, err := base.model.standardizedResiduals(r)
	if err != nil {
		return nil, err
	}

	replicate := func(rng *rand.Rand) ([]float64, error) {
		rows := bootstrap.StationaryIndices(rng, r.Len(), 1)
		sample, err := base.model.returnsFromResiduals(bootstrap.SelectRows(z, rows), r.Regressors, rng)
		if err != nil {
			return nil, err
		}
		sample.Names = base.names
		_, estimate, err := base.refit(ctx, sample)
		if err != nil {
			return nil, err
		}
		return bootstrap.ParamValues(base.estimate, estimate)
	}
	outcome, err := bootstrap.Run(ctx, base.settings, "bootstrap", replicates, replicate)
	if err != nil {
		return nil, wrapJointError(err)
	}
	return outcome.Summarize("i.i.d. bootstrap of the residuals", base.estimate), nil
}

func (m *Joint) hasGAS() bool {
	return m != nil && m.Copula != nil && m.Copula.handle().isGAS
}

// baseFit is a copy of a Joint fitted to the user's returns, from which a bootstrap draws its
// replicates.
type baseFit struct {
	model    *Joint
	estimate *crudevol.Estimate
	names    []string // of the assets, which a replicate needs for its parameters' names

	regressors []crudevol.Regressor // of the returns, which every replicate keeps

	settings crudevol.Settings
	fitOpts  []crudevol.Option
}

// fitBase checks the arguments of a bootstrap, and fits a copy of m to r.
func (m *Joint) fitBase(
	ctx context.Context, r crudevol.Returns, replicates int, opts []crudevol.Option,
) (*baseFit, error) {
	settings, err := crudevol.NewSettings(opts...)
	if err != nil {
		return nil, wrapJointError(err)
	}
	if err := bootstrap.CheckReplicates(replicates); err != nil {
		return nil, wrapJointError(err)
	}

	base := &baseFit{model: clone.Model(m), names: r.Names, settings: settings, fitOpts: bootstrap.RefitOptions(opts)}
	base.regressors = r.Regressors
	base.estimate, err = base.model.Fit(ctx, r, base.fitOpts...)
	if err != nil {
		return nil, err
	}
	return base, nil
}

// refit fits a copy of the model to a replicate.
func (b *baseFit) refit(ctx context.Context, sample crudevol.Returns) (*Joint, *crudevol.Estimate, error) {
	m := clone.Model(b.model)
	estimate, err := m.Fit(ctx, sample, b.fitOpts...)
	return m, estimate, err
}

// standardizedResiduals returns those of r, indexed [asset][t].
func (m *Joint) standardizedResiduals(r crudevol.Returns) ([][]float64, error) {
	z := vec.Rows(r.Dim(), r.Len())
	err := m.eachPeriod(r, func(t int, l *jointLaw, _ []float64) {
		for i := range z {
			z[i][t] = l.standardize(i, r.Values[i][t])
		}
	})
	return z, err
}

// returnsFromResiduals is the inverse of standardizedResiduals. It draws any realized variances
// from the measurement equations.
func (m *Joint) returnsFromResiduals(
	z [][]float64, regressors []crudevol.Regressor, rng *rand.Rand,
) (crudevol.Returns, error) {
	recursion, err := m.recursion()
	if err != nil {
		return crudevol.Returns{}, err
	}
	dim, n := len(z), len(z[0])
	r := crudevol.Returns{Values: vec.Rows(dim, n), Realized: vec.Rows(dim, n), Regressors: regressors}

	memory := recursion.Start()
	obs := crudevol.Observation{Values: make([]float64, dim)}
	var current crudevol.Law
	for t := range n {
		if regressed, ok := recursion.(stepper.Regressed); ok && len(regressors) > 0 {
			obs.Regressors = regress.Future(regressors).At(obs.Regressors, t)
			regressed.Condition(memory, obs.Regressors)
		}
		current = recursion.Law(current, memory)
		l := current.(*jointLaw)
		for i := range dim {
			if !(l.moments[i].variance > 0) {
				return crudevol.Returns{}, invalidParams("the variance of asset %d is not positive at row %d", i, t)
			}
			obs.Values[i] = l.unstandardize(i, z[i][t])
			r.Values[i][t] = obs.Values[i]
		}

		recursion.Complete(memory, &obs, rng)
		for i, realized := range obs.Realized {
			r.Realized[i][t] = realized
		}
		if err := recursion.Step(memory, obs); err != nil {
			return crudevol.Returns{}, err
		}
	}
	return r, nil
}
