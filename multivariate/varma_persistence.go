package multivariate

import (
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// transition is the linear map from past expected variances to the next, whose matrix at
// each lag is A + C/2 + B. Its methods take VARMA-GARCH's parameters x.
type transition struct {
	dim, lags int
	terms     []recur.Term // of A, C and B, which follow W in x
	shares    []float64    // how much of each term's parameter counts
}

func (v varma) transition() transition {
	tr := transition{dim: v.dim, lags: max(len(v.a), len(v.b))}
	for _, p := range v.allPolynomials() {
		for _, t := range p.terms {
			tr.terms = append(tr.terms, t)
			tr.shares = append(tr.shares, p.share)
		}
	}
	return tr
}

// transitionOfB returns the transition with only B counting.
func (v varma) transitionOfB() transition {
	a, c, _ := v.polynomials()
	tr := v.transition()
	clear(tr.shares[:len(a.terms)+len(c.terms)])
	return tr
}

// param returns the position in x of term k.
func (tr transition) param(k int) int { return tr.dim + k }

// subtractedFrom returns scalar·I − Σ (A + C/2 + B), row by row.
func (tr transition) subtractedFrom(scalar float64, x []float64) []float64 {
	m := make([]float64, tr.dim*tr.dim)
	for i := range tr.dim {
		m[i*tr.dim+i] = scalar
	}
	for k, t := range tr.terms {
		m[t.To*tr.dim+t.From] -= tr.shares[k] * x[tr.param(k)]
	}
	return m
}

// ofCompanion is an [mle.OfMatrix] for the companion matrix, the recursion's first-order form.
func (tr transition) ofCompanion(f mle.MatrixFunc, x, grad []float64) float64 {
	companion, size := spectral.Companion(tr.dim, tr.lags)
	element := func(t recur.Term) int {
		column := (t.Lag-1)*tr.dim + t.From
		return t.To*size + column
	}
	for k, t := range tr.terms {
		companion[element(t)] += tr.shares[k] * x[tr.param(k)]
	}
	if grad == nil {
		return f(companion, size, nil)
	}

	slopes := make([]float64, len(companion))
	value := f(companion, size, slopes)
	for k, t := range tr.terms {
		grad[tr.param(k)] = tr.shares[k] * slopes[element(t)]
	}
	return value
}

// stability returns the constraints that hold the companion matrix's eigenvalues within the cap.
func (tr transition) stability(binding string) []mle.Constraint {
	return mle.StabilityConstraints(crudevol.MaxPersistence, binding, tr.dim*tr.lags, tr.ofCompanion)
}

// diagonalConstraint caps the persistence of asset i's variance in its own past.
func (tr transition) diagonalConstraint(i int) mle.Constraint {
	weights := make([]float64, tr.dim+len(tr.terms))
	for k, t := range tr.terms {
		if t.To == i && t.From == i {
			weights[tr.param(k)] = -tr.shares[k]
		}
	}
	return mle.Linear(crudevol.MaxPersistence, weights, "")
}

// minorConstraint keeps a leading minor of MaxPersistence·I − Σ (A + C/2 + B) from being negative.
func (tr transition) minorConstraint(order int) mle.Constraint {
	return mle.Constraint{Eval: func(x, grad []float64) float64 {
		slopes := make([]float64, tr.dim*tr.dim)
		minor := spectral.Minor(tr.subtractedFrom(crudevol.MaxPersistence, x), tr.dim, order, slopes)
		for k, t := range tr.terms {
			grad[tr.param(k)] = -tr.shares[k] * slopes[t.To*tr.dim+t.From]
		}
		return minor
	}}
}

func (v varma) persistence() float64 {
	return v.persistenceAt(v.values())
}

// persistenceAt returns the spectral radius of the transition at the parameters x.
func (v varma) persistenceAt(x []float64) float64 {
	if v.negativeSpillovers {
		const largest = 0
		return v.transition().ofCompanion(mle.ModulusOfRank(largest), x, nil)
	}
	sum := v.transition().subtractedFrom(0, x)
	vec.Affine(sum, 0, -1, sum)
	return spectral.Perron(sum, v.dim, nil)
}

// stationarity returns the constraints that cap the persistence.
func (v varma) stationarity() []mle.Constraint {
	tr := v.transition()
	if v.negativeSpillovers {
		// The powers of B must fade too, or the variances would hang on their start.
		return slices.Concat(tr.stability(""), v.transitionOfB().stability("the variances barely forget their start"))
	}

	// Spillovers often vanish, and the spectral radius then has a kink where two
	// assets reach the cap together. The diagonal and the leading minors do not.
	var constraints []mle.Constraint
	for i := range v.dim {
		constraints = append(constraints, tr.diagonalConstraint(i))
	}
	for order := 2; order <= v.dim; order++ {
		constraints = append(constraints, tr.minorConstraint(order))
	}
	return constraints
}
