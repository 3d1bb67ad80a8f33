package copula

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

// fit estimates the margins and the copula, and changes m only if all goes well.
func (m *Joint) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, errNilModel
	}
	d, sample, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	stopTeam := d.StartTeam()
	defer stopTeam()

	fitted := m.withDefaults(r.Dim())
	margins, storeMargin, err := margin.OpenAll(fitted.Margins, univariate.PartsOf)
	if err != nil {
		return nil, err
	}
	h := fitted.Copula.handle()
	if h.err != nil {
		return nil, h.err
	}
	start, err := h.startingSpec(d, r.Dim())
	if err != nil {
		return nil, err
	}

	f, err := newJointFit(sample, margins, start, m.Empirical)
	if err != nil {
		return nil, err
	}
	estimate, err := f.run(d)
	if err != nil {
		return estimate, err // a fit that did not converge has an estimate too
	}

	fitted.Margins = clone.ClaimAll(fitted.Margins)
	clone.Claim(&m.Copula, partsOf(fitted.Copula)...)
	for i, stage := range f.margins {
		storeMargin[i](stage.Model)
		if m.Empirical {
			fitted.Residuals = append(fitted.Residuals, stage.sorted)
		}
	}
	h.store(f.copula)
	m.Margins = fitted.Margins
	m.Residuals = fitted.Residuals
	return estimate, nil
}

// withDefaults returns the model to fit to dim assets: m without its Residuals, and with the usual
// margins and copula where it has none.
func (m *Joint) withDefaults(dim int) Joint {
	model := Joint{Margins: m.Margins, Copula: m.Copula, Empirical: m.Empirical}
	if len(model.Margins) == 0 || m.hasUsualMarginsForOthers(dim) {
		model.Margins = nil
		for range dim {
			model.Margins = append(model.Margins, &univariate.GARCH{})
		}
	}
	if model.Copula == nil {
		model.Copula = &Normal{}
	}
	return model
}

// hasUsualMarginsForOthers reports whether m has parameters for another number of assets than dim,
// and margins such as Fit makes.
func (m *Joint) hasUsualMarginsForOthers(dim int) bool {
	if len(m.Margins) == dim || m.stepper().Check() != nil {
		return false
	}
	margins, _, err := margin.OpenAll(m.Margins, univariate.PartsOf)
	usual := margin.Open(univariate.PartsOf(&univariate.GARCH{}))
	return err == nil && margins.AllLike(usual.Model)
}

// partsOf returns c and the copulas within it, all of which Fit changes.
func partsOf(c Copula) []Copula {
	return append([]Copula{c}, c.handle().inner...)
}

// jointFit is one call of Joint's Fit.
type jointFit struct {
	sample    mle.Sample
	margins   []*marginStage
	copula    spec
	empirical bool
}

func newJointFit(sample mle.Sample, margins margin.Models, c spec, empirical bool) (*jointFit, error) {
	if len(margins) != sample.Dim() {
		return nil, fmt.Errorf("%w: the returns have %d assets but Margins has %d; give one for each, or nil",
			crudevol.ErrData, sample.Dim(), len(margins))
	}
	margins, err := margins.Bind(sample.Returns)
	if err != nil {
		return nil, err
	}

	f := &jointFit{sample: sample, copula: c, empirical: empirical}
	for i, model := range margins {
		stage := newMarginStage(model, sample.Select(i), c.Kind, c.Reflection.Sign(i), empirical)
		f.margins = append(f.margins, stage)
	}
	return f, nil
}

// String names the whole model.
func (f *jointFit) String() string {
	var margins margin.Models
	for _, stage := range f.margins {
		margins = append(margins, stage.Model)
	}
	name := f.copula.String() + margins.Title()
	if f.empirical {
		name += ", with their empirical laws"
	}
	return name
}

// layout describes each margin's parameters, and then the copula's.
func (f *jointFit) layout() mle.Layout {
	var parts []mle.Layout
	for _, stage := range f.margins {
		parts = append(parts, stage.Layout(stage.sample))
	}
	parts = append(parts, f.copula.layout(f.sample))
	return mle.Join(parts...)
}

// normalScores returns what the copula sees at the margins' current parameters.
func (f *jointFit) normalScores() [][]float64 {
	y := make([][]float64, len(f.margins))
	for i, stage := range f.margins {
		y[i] = stage.y
	}
	return y
}

// run takes the two steps of the estimation, and reports them as one.
func (f *jointFit) run(d *mle.Driver) (*crudevol.Estimate, error) {
	if err := d.Check(f.sample, f.layout()); err != nil {
		return nil, err
	}

	marginSteps := make([]*mle.Step, len(f.margins))
	marginLogLiks := make([]float64, len(f.margins))
	err := d.Each(len(f.margins), func(d *mle.Driver, i int) (err error) {
		marginSteps[i], marginLogLiks[i], err = f.fitMargin(d, i)
		return err
	})
	if err != nil {
		return nil, err
	}
	copulaStep, copulaLogLik, err := f.fitCopula(d)
	if err != nil {
		return nil, err
	}
	f.inheritMarginError(copulaStep, marginSteps)

	logLik := vec.Sum(marginLogLiks) + copulaLogLik
	steps := append(marginSteps, copulaStep)
	estimate, err := d.Report(f.String(), f.sample.Len(), logLik, steps...)
	for _, stage := range f.margins {
		mle.CountParams(estimate, stage.Targets())
		estimate.ReturnsLogLik = stage.ReturnsLogLik(estimate.ReturnsLogLik, stage.sample.Returns)
		estimate.Warnings = append(estimate.Warnings, stage.cutWarnings()...)
	}
	return estimate, err
}

// fitMargin estimates margin i, and leaves its stage at the estimates.
func (f *jointFit) fitMargin(d *mle.Driver, i int) (step *mle.Step, logLik float64, err error) {
	stage := f.margins[i]
	solution, err := stage.Solve(d, stage.sample)
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", f.sample.Describe("the margin", i), err)
	}

	best := solution.Best()
	stage.Model = stage.With(best.X, stage.sample.Returns)
	stage.run(best.X)
	if !d.NoStdErrors {
		stage.jacobian() // cached now, while the margins run side by side
	}
	step, err = d.StepAtBest(solution)
	return step, best.LogLik, err
}

// fitCopula estimates the copula from the normal scores of the fitted margins.
func (f *jointFit) fitCopula(d *mle.Driver) (step *mle.Step, logLik float64, err error) {
	y, err := f.sample.Replace(f.normalScores())
	if err != nil {
		return nil, 0, fmt.Errorf("the margins' uniforms: %w", err)
	}
	fitted, solution, err := f.copula.solve(d, y)
	if err != nil {
		return nil, 0, err
	}

	f.copula = fitted
	step, err = d.StepAtBest(solution)
	if err != nil {
		return nil, 0, err
	}
	return step, solution.Best().LogLik, nil
}
