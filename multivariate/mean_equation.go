package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// equation returns m for dim assets, if its parts have the sizes for that.
func (m Mean) equation(dim int) (mean.Equation, error) {
	if m.err != nil {
		return mean.Equation{}, m.err
	}
	if err := mean.CheckOrders(len(m.AR), len(m.MA)); err != nil {
		return mean.Equation{}, err
	}

	var check checker
	check.require(m.Form >= PerAsset && m.Form <= ErrorCorrection, "Mean.Form is not one of the forms")
	eq := mean.Equation{
		Zero: slices.Repeat([]bool{m.Zero}, dim),
		Mu:   check.vector("Mean.Mu", m.Mu, dim),
		AR:   m.lagTerms(&check, "Mean.AR", m.AR, dim),
		MA:   m.lagTerms(&check, "Mean.MA", m.MA, dim),
	}
	if m.Form == ErrorCorrection {
		m.addCorrection(&check, &eq)
	} else {
		check.require(!m.hasCorrectionFields(),
			"Mean has Cointegration, Rank, Loadings or StartLevels, which only the form ErrorCorrection takes")
	}
	eq.Vector = m.Form != PerAsset && eq.HasLags()
	eq = eq.WithRegressors(m.regressorsByAsset(&check, dim)...)
	return eq, check.err
}

// lagTerms returns the elements of the AR or MA matrices that m's form has, asset by asset.
func (m Mean) lagTerms(check *checker, name string, lags []Matrix, dim int) []mean.Term {
	matrices := make([]Matrix, len(lags))
	for lag, matrix := range lags {
		matrices[lag] = check.matrix(fmt.Sprintf("%s[%d]", name, lag), matrix, dim, dim)
		if m.Form == PerAsset {
			check.require(isDiagonal(matrices[lag]), name+" is not diagonal, so it needs the form Vector")
		}
	}

	var terms []mean.Term
	for i := range dim {
		for lag, matrix := range matrices {
			for j, value := range matrix[i] {
				if i == j || m.Form != PerAsset {
					terms = append(terms, mean.Term{Term: recur.Term{To: i, From: j, Lag: lag + 1}, Value: value})
				}
			}
		}
	}
	return terms
}

// addCorrection adds the error correction to eq.
func (m Mean) addCorrection(check *checker, eq *mean.Equation) {
	dim := eq.Dim()
	vectors := len(m.Cointegration)
	check.require(len(m.MA) == 0, "a VECM mean cannot have MA terms")
	check.require(vectors < dim, "Mean.Cointegration must have fewer vectors than there are assets")
	check.require(m.Rank >= 0 && m.Rank < dim,
		fmt.Sprintf("Mean.Rank is %d: for %d assets it must be from 0 to %d", m.Rank, dim, dim-1))
	if m.Rank != 0 && vectors != 0 {
		check.require(vectors == m.Rank, "Mean.Cointegration must have Mean.Rank vectors")
	}

	eq.Johansen = m.Rank > 0 && m.Rank < dim
	switch {
	case vectors > 0:
		eq.Relations = check.matrix("Mean.Cointegration", m.Cointegration, vectors, dim)
	case eq.Johansen:
		eq.Relations = spreads(dim)[:m.Rank]
	default:
		eq.Relations = spreads(dim)
	}
	eq.StartLevels = check.vector("Mean.StartLevels", m.StartLevels, dim)

	loadings := check.matrix("Mean.Loadings", m.Loadings, dim, len(eq.Relations))
	for i, row := range loadings {
		for k, value := range row {
			eq.Loadings = append(eq.Loadings, mean.Term{Term: recur.Term{To: i, From: k, Lag: 1}, Value: value})
		}
	}
}

// spreads returns the weights of the first asset less each of the others.
func spreads(dim int) Matrix {
	vectors := vec.Rows(dim-1, dim)
	for k, weights := range vectors {
		weights[0] = 1
		weights[k+1] = -1
	}
	return vectors
}

// with returns m with the values of its fitted equation.
func (m Mean) with(eq mean.Equation) Mean {
	dim := eq.Dim()
	m.Mu = eq.Mu
	m.Regressors = termsOf(eq)
	m.AR = termMatrices(eq.AR, len(m.AR), dim, dim)
	m.MA = termMatrices(eq.MA, len(m.MA), dim, dim)
	if eq.HasErrorCorrection() {
		m.Loadings = termMatrices(eq.Loadings, 1, dim, len(eq.Relations))[0]
		m.StartLevels = eq.StartLevels
	}
	if eq.Johansen {
		m.Cointegration = eq.Relations
	}
	return m
}

// termMatrices returns the terms' values as a matrix for each lag.
func termMatrices(terms []mean.Term, lags, rows, cols int) []Matrix {
	var matrices []Matrix
	for range lags {
		matrices = append(matrices, vec.Rows(rows, cols))
	}
	for _, t := range terms {
		matrices[t.Lag-1][t.To][t.From] = t.Value
	}
	return matrices
}
