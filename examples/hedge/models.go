package main

import (
	"context"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/multivariate"
)

// vecmName names the one model that the paper lacks. Only it knows that spot and futures
// drift back together, which is what counts over a longer horizon.
const vecmName = "DCC with VECM mean"

// dccName names the model whose volatilities and correlation are drawn.
const dccName = "DCC"

// model is a model that tells each asset's α + β.
type model interface {
	crudevol.Model
	OwnPersistence() ([]float64, error)
}

// fitted is one model of the study. If Err is set it has no parameters and no path.
type fitted struct {
	name  string
	model model
	crudevol.Outcome
	path *crudevol.Path

	// substitute multiplies out the coefficients of a model that allows it, and is nil for the others.
	substitute func() (multivariate.Substituted, error)
}

// models returns the models that the flags ask for, not yet fitted.
func (o *options) models() []fitted {
	var mean multivariate.Mean
	if o.arma {
		mean = multivariate.ARMA(1, 1)
	}
	diagonal := &multivariate.BEKK{Mean: mean, Form: multivariate.Diagonal}
	fits := []fitted{
		{name: "CCC", model: &multivariate.CCC{Mean: mean, Joint: o.joint}},
		{name: "VARMA-GARCH", model: &multivariate.VARMAGARCH{Mean: mean, NegativeSpillovers: o.negative}},
		{name: dccName, model: &multivariate.DCC{Mean: mean, Joint: o.joint}},
		{name: "BEKK", model: &multivariate.BEKK{Mean: mean}},
		{name: "Diagonal BEKK", model: diagonal, substitute: diagonal.Substituted},
	}
	if o.plan.Horizon > 1 {
		fits = append(fits, fitted{name: vecmName, model: &multivariate.DCC{Mean: multivariate.VECM(1)}})
	}
	return fits
}

// fitModels fits the models. One that fails is left out of the comparison, unless all do.
func (m *market) fitModels(ctx context.Context) error {
	m.fits = m.models()
	for i := range m.fits {
		f := &m.fits[i]
		f.Estimate, f.Err = f.model.Fit(ctx, m.returns)
		if f.Err == nil {
			f.path, f.Err = f.model.Filter(m.returns)
		}
	}
	if len(m.successes()) == 0 {
		return m.fits[0].Err
	}
	return ctx.Err()
}

// successes returns the models that have parameters.
func (m *market) successes() []fitted {
	return slices.DeleteFunc(slices.Clone(m.fits), func(f fitted) bool { return f.Err != nil })
}
