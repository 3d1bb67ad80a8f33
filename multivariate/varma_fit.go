package multivariate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/optimize"
	"github.com/crudevol/crudevol/univariate"
)

const (
	// varmaStartsPerAsset is the number of random starts, for each asset.
	varmaStartsPerAsset = 6

	// logShareSpread is the standard deviation of the log of a term's random share. It is
	// so wide that one term usually takes nearly all.
	logShareSpread = 3
)

func (v varma) layout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for i := range v.dim {
		w := mle.Intercept(s.ParamName("W", 1, i), s.Variance[i])
		w.Alias = s.ParamName("omega", 1, i)
		l.Params = append(l.Params, w)
	}

	a, c, b := v.polynomials()
	firstOfA := len(l.Params)
	l.Params = append(l.Params, v.boundedParams(s, a)...)
	for _, t := range c.terms {
		l.Params = append(l.Params, c.param(s, t))
		if !v.mayBeNegative(t.To, t.From) {
			inA := firstOfA + slices.Index(a.terms, t)
			inC := len(l.Params) - 1
			l.SumNotNegative(inA, inC)
		}
	}
	l.Params = append(l.Params, v.boundedParams(s, b)...)

	l.Constraints = append(l.Constraints, v.stationarity()...)
	l.Persistence = []mle.Persistence{{Of: "the variances", Eval: v.persistenceAt}}
	for i := range v.dim {
		l.WarnOfDecay(s, i, func(x []float64) float64 {
			return solveLinear(v.transition().subtractedFrom(1, x), x[:v.dim])[i]
		})
	}
	l.Diagnostics = append(l.Diagnostics, v.limit.warning, v.negativeVarianceWarning(l.Params))
	return mle.Join(l, correlationLayout(s))
}

// negativeVarianceWarning warns of spillovers that are negative, as only weights that are not keep
// every later variance positive. The weight of a fall is that in A plus that in C.
func (v varma) negativeVarianceWarning(params []mle.Param) mle.Diagnostic {
	return func(x []float64) (crudevol.Warning, bool) {
		a, c, _ := v.polynomials()
		firstOfC := v.dim + len(a.terms)
		var names []string
		for k := v.dim; k < len(params) && v.negativeSpillovers; k++ {
			weight := x[k]
			if inC := k - firstOfC; inC >= 0 && inC < len(c.terms) {
				weight += x[v.dim+slices.Index(a.terms, c.terms[inC])]
			}
			if weight < -roundingOfWeights*params[k].Scale {
				names = append(names, params[k].Name)
			}
		}
		message := "with negative spillovers (" + strings.Join(names, ", ") + "), later data may give a variance " +
			"that is not positive, which is an error; a fit without NegativeSpillovers rules that out"
		return crudevol.Warning{Kind: crudevol.MayTurnNegative, Params: names, Message: message}, len(names) > 0
	}
}

// roundingOfWeights is how far below zero a weight on its bound may come out.
const roundingOfWeights = 1e-9

// param describes a term's parameter, without bounds.
func (p lagPolynomial) param(s mle.Sample, t recur.Term) mle.Param {
	param := mle.Free(p.name(s, t), s.Variance[t.To]/s.Variance[t.From])
	if t.To == t.From {
		param.Alias = s.ParamName(p.alias, t.Lag, t.To)
	}
	return param
}

// boundedParams describes the parameters of A or B, with their lower bounds.
func (v varma) boundedParams(s mle.Sample, p lagPolynomial) []mle.Param {
	params := make([]mle.Param, len(p.terms))
	for k, t := range p.terms {
		params[k] = p.param(s, t)
		params[k].Lower = 0
		if v.mayBeNegative(t.To, t.From) {
			params[k].Lower = v.limit.lower() * params[k].Scale
		}
	}
	return params
}

func (v varma) spillovers(s mle.Sample) []crudevol.Spillover {
	polynomials := v.allPolynomials()
	return listSpillovers(v.dim, v.negativeSpillovers, func(from, to int) []string {
		var names []string
		for _, p := range polynomials {
			for _, t := range p.terms {
				if t.From == from && t.To == to {
					names = append(names, p.name(s, t))
				}
			}
		}
		return names
	})
}

// nested drops a lag, a degree of asymmetry, the negative spillovers, or all the spillovers.
func (v varma) nested() []structure {
	var nested []structure
	p, q := len(v.a), len(v.b)
	if p > 1 {
		nested = append(nested, v.withOrders(p-1, q))
	}
	if q > 1 {
		nested = append(nested, v.withOrders(p, q-1))
	}
	if v.asymmetric {
		simpler := v
		simpler.asymmetric = v.fullAsymmetry // full becomes diagonal, and diagonal none
		simpler.fullAsymmetry = false
		nested = append(nested, simpler.withoutValues())
	}
	if v.negativeSpillovers {
		simpler := v
		simpler.negativeSpillovers = false
		simpler.limit = noLimit
		nested = append(nested, simpler.withoutValues())
	} else if !v.fullAsymmetry {
		nested = append(nested, v.withoutSpillovers())
	}
	return nested
}

// withoutSpillovers returns the joint CCC model that v nests.
func (v varma) withoutSpillovers() correlated {
	margins := make([]univariate.Model, v.dim)
	for i := range margins {
		alpha := make([]float64, len(v.a))
		beta := make([]float64, len(v.b))
		if v.asymmetric {
			margins[i] = &univariate.GJR{Alpha: alpha, Beta: beta}
		} else {
			margins[i] = &univariate.GARCH{Alpha: alpha, Beta: beta}
		}
	}
	const joint = true
	return newCorrelated(margins, joint, ccc{dim: v.dim})
}

func (varma) sortsAssets() bool { return true }

// explore climbs from random starts. With assets that move together, any one's variance
// can stand in for another's, and each such choice has a local maximum of its own.
func (v varma) explore(e explorer) error {
	if v.limit != noLimit && !e.model.mean.Constant() {
		return nil // the climbs are long, and the constant mean's have found those maxima
	}
	cov := e.Covariance()
	variances := make([]float64, v.dim)
	for i := range variances {
		variances[i] = cov[sym.Index(i, i)]
	}
	sym.Normalize(cov, v.dim)
	rho := belowDiagonal(cov, v.dim)

	rounds := []optimize.Round{{Steps: 5, Keep: 4 * v.dim}, {Steps: 5, Keep: 2 * v.dim}}
	return e.climbFromRandom(varmaStartsPerAsset*v.dim, rounds, func(rng *rand.Rand) []float64 {
		return append(v.randomStart(variances, rng), rho...)
	})
}

// randomStart returns W, A, C and B. It draws an alpha and a beta for each asset, and
// shares them out among the assets and lags. The unconditional variances are those given.
func (v varma) randomStart(variances []float64, rng *rand.Rand) []float64 {
	w := make([]float64, v.dim)
	alpha := make([]float64, v.dim)
	gamma := make([]float64, v.dim) // stays zero
	beta := make([]float64, v.dim)
	for i := range w {
		alpha[i], beta[i] = mle.DrawRegime(rng)
		if len(v.b) == 0 {
			beta[i] = 0
		}
		w[i] = variances[i] * (1 - alpha[i] - beta[i])
	}

	a, c, b := v.polynomials()
	ofA := shareOut(alpha, a.terms, variances, rng)
	ofC := shareOut(gamma, c.terms, variances, rng)
	ofB := shareOut(beta, b.terms, variances, rng)
	return slices.Concat(w, ofA, ofC, ofB)
}

// shareOut divides each asset's total at random among the terms of its equation, and
// returns their parameters in the units of the variances.
func shareOut(totals []float64, terms []recur.Term, variances []float64, rng *rand.Rand) []float64 {
	shares := make([]float64, len(terms))
	sums := make([]float64, len(totals))
	for k, t := range terms {
		shares[k] = math.Exp(logShareSpread * rng.NormFloat64())
		sums[t.To] += shares[k]
	}

	x := make([]float64, len(terms))
	for k, t := range terms {
		x[k] = totals[t.To] * shares[k] / sums[t.To] * variances[t.To] / variances[t.From]
	}
	return x
}
