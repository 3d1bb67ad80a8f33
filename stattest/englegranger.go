package stattest

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// CointegratingRegression is the outcome of [EngleGranger].
type CointegratingRegression struct {
	Result

	// Relation gives the residual that was tested. The first series has the weight 1 and each other minus
	// its slope.
	Relation Relation
}

// EngleGranger tests whether the Levels of r are cointegrated (Engle and Granger 1987). It regresses the
// first of 2 to 6 series on the others and on the terms of None, Constant or Trend, and applies [ADF]
// without terms to the residuals. A low value says that they are stationary. For series of your own, pass
// Returns with only Levels and, if you like, Names.
//
// The lags are as for ADF. The p-value is from a simulation, and allows for the sample size and the
// number of series; without Trend it assumes that they do not drift. The result depends on which series
// is first, and finds one relation at most; [Johansen] has neither limit.
func EngleGranger(r crudevol.Returns, d Deterministic, opts ...Option) (CointegratingRegression, error) {
	const name = "Engle-Granger"
	var none CointegratingRegression
	set, err := newSettings(opts)
	if err != nil {
		return none, err
	}
	terms, err := d.terms(name)
	if err != nil {
		return none, err
	}
	all, err := seriesOf(r, true)
	if err != nil {
		return none, err
	}
	regressors := len(all) - 1
	if regressors < 1 || regressors > nulllaw.MaxRegressors {
		return none, dataError("%s takes 2 to %d series and got %d; use Select, or ADF for one",
			name, nulllaw.MaxRegressors+1, len(all))
	}
	if err := all[0].checkLength(1+nulllaw.MinObservations, name, 0); err != nil {
		return none, err
	}

	residuals, relation, err := regressFirst(all, terms)
	if err != nil {
		return none, err
	}
	regression := dickeyFuller{series: all[0], levels: residuals, changes: differences(residuals)}
	lags, err := regression.chooseLags(name, set)
	if err != nil {
		return none, err
	}
	result, err := regression.test(name, d, lags, &nulllaw.EngleGranger[terms*nulllaw.MaxRegressors+regressors-1])
	if err != nil {
		return none, err
	}

	var names []string
	for _, s := range all {
		names = append(names, s.name)
	}
	result.Series = names[0]
	result.Null = "no cointegration"
	result.Note = "the residual is " + relation.formula(names)
	return CointegratingRegression{Result: result, Relation: relation}, nil
}

// regressFirst returns the residuals of the first series on the others and some deterministic terms,
// and the relation that gives them in the caller's units.
func regressFirst(all []series, terms int) (residuals []float64, relation Relation, err error) {
	first, others := all[0], all[1:]
	residuals = slices.Clone(first.x)
	columns := lsq.TrendColumns(terms, len(residuals))
	for _, s := range others {
		columns = append(columns, s.x)
	}
	f := lsq.New(append(columns, residuals)...)
	if f.Dependent() >= 0 {
		return nil, relation, dataError("one of the series is an exact combination of the others and the terms; " +
			"leave it out")
	}
	fit := f.Regress()
	subtractFit(residuals, fit, columns)

	relation.Weights = []float64{1}
	for i, s := range others {
		relation.Weights = append(relation.Weights, -math.Ldexp(fit.Coefficients[terms+i], first.exponent-s.exponent))
	}
	if terms > 0 {
		relation.Constant = -math.Ldexp(fit.Coefficients[0], first.exponent)
	}
	if terms > 1 {
		relation.Trend = -math.Ldexp(fit.Coefficients[1], first.exponent)
		relation.Constant += relation.Trend // the regression counts rows from 1, and a Relation from zero
	}
	if !vec.Finite(relation.Weights) || !vec.IsFinite(relation.Constant+relation.Trend) {
		return nil, relation, dataError("the slopes overflow; put the series in like units")
	}
	return residuals, relation, nil
}
