package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/regress"
)

// Term is a regressor (an exogenous variable) in every asset's mean, as in VARX. It adds Coef[i]·x[t]
// to asset i's Mu in period t, where x is the [crudevol.Regressor] of that Name. An estimate calls
// that coefficient "mean.Name[asset]".
//
// For regressors in one asset's mean alone, or in the variances, give them to the margins of [CCC] or [DCC].
type Term struct {
	Name string
	Coef []float64 // one for each asset; nil is zeros

	// Average stands for the regressor where it is not known. Fit sets it to the sample's mean.
	Average float64
}

// Terms returns a term for each of the named regressors, for Fit to estimate.
func Terms(names ...string) []Term {
	var terms []Term
	for _, name := range names {
		terms = append(terms, Term{Name: name})
	}
	return terms
}

// regressorsByAsset returns the terms in each asset's equation.
func (m Mean) regressorsByAsset(check *checker, dim int) []regress.Terms {
	byAsset := make([]regress.Terms, dim)
	for k, term := range m.Regressors {
		for i, coef := range check.vector(fmt.Sprintf("Mean.Regressors[%d].Coef", k), term.Coef, dim) {
			byAsset[i] = append(byAsset[i], regress.Term{Name: term.Name, Coef: coef, Average: term.Average})
		}
	}
	return byAsset
}

// termsOf is the inverse of regressorsByAsset.
func termsOf(eq mean.Equation) (terms []Term) {
	for k, first := range eq.RegressorsOf(0) {
		term := Term{Name: first.Name, Average: first.Average}
		for _, ofAsset := range eq.Regressors {
			term.Coef = append(term.Coef, ofAsset[k].Coef)
		}
		terms = append(terms, term)
	}
	return terms
}

// blankTerms returns the terms without the values that Fit estimates.
func blankTerms(terms []Term) (blank []Term) {
	for _, term := range terms {
		blank = append(blank, Term{Name: term.Name})
	}
	return blank
}
