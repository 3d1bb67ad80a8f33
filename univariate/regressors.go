package univariate

import (
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/regress"
)

// Term is a regressor (an exogenous variable) in the mean or in the variance, as in GARCH-X.
// It adds Coef·x[t] to Mu or to Omega in period t, where x is the [crudevol.Regressor] of that
// Name. An estimate calls its Coef "mean.Name" or "variance.Name".
//
// Coef may have either sign. In an equation for h or for σ^δ, Omega + Σ Coef·Average must be
// positive, and Fit keeps every variance of its sample positive. Later values that would make one
// negative give an error with their date, and Fit warns [crudevol.MayTurnNegative] if such values are
// within reach. On fewer than 1,000 periods it also keeps the constant positive where each regressor
// is least and greatest, and warns [crudevol.UnstableFilter] on that limit. An equation for ln h needs none of this.
//
// [UnconditionalVariance] and [NewsImpact] hold the regressors at their averages.
type Term struct {
	Name string
	Coef float64

	// Average stands for the regressor where it is not known, as before the sample. Fit sets
	// it to the sample's mean.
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

// InMean says how the variance h[t] enters the mean of the same period, as a risk premium in the
// GARCH-in-mean (GARCH-M) model of Engle, Lilien and Robins (1987).
//
// Beyond one period, a forecast takes the premium at the expected variance and leaves its own
// uncertainty out; [crudevol.WithSimulations] includes both. A large premium can feed the variance
// after a storm, of which Fit warns [crudevol.MayRunAway]. Margins of several assets, and models of
// realized variances, of regimes or of jumps, refuse a premium.
type InMean int

// The forms of a risk premium.
const (
	NotInMean         InMean = iota
	VolatilityInMean         // Kappa·√h
	VarianceInMean           // Kappa·h
	LogVarianceInMean        // Kappa·ln h
)

// equation returns the mean in the form that the shared code takes.
func (m Mean) equation() mean.Equation {
	eq := mean.Single(m.Mu, m.Zero, m.AR, m.MA).WithRegressors(engineTerms(m.Regressors))
	eq.Premium = mean.Premium{Form: mean.Form(m.InMean), Kappa: m.Kappa}
	return eq
}

// meanOf is the inverse of [Mean.equation].
func meanOf(eq mean.Equation) Mean {
	return Mean{
		Mu:         eq.Mu[0],
		AR:         mean.Coefficients(eq.AR),
		MA:         mean.Coefficients(eq.MA),
		Zero:       eq.Zero[0],
		Regressors: publicTerms(eq.RegressorsOf(onlyAsset)),
		InMean:     InMean(eq.Premium.Form),
		Kappa:      eq.Premium.Kappa,
	}
}

func engineTerms(terms []Term) (out regress.Terms) {
	for _, term := range terms {
		out = append(out, regress.Term(term))
	}
	return out
}

func publicTerms(terms regress.Terms) (out []Term) {
	for _, term := range terms {
		out = append(out, Term(term))
	}
	return out
}

// newRegressedHandle is newHandle for a model whose variance may have regressors, in the field terms.
func newRegressedHandle[V shiftable](m *Mean, d *dist.Law, vol shiftable, terms *[]Term, store func(V)) margin.Handle {
	storeAll := func(fitted margin.Volatility) {
		var fittedTerms regress.Terms
		if whole, ok := fitted.(interface{ parts() regressed }); ok {
			fitted, fittedTerms = whole.parts().base, whole.parts().terms
		}
		if restricted, ok := fitted.(targeted); ok {
			// The target gives the constant at the regressors' averages.
			fitted = restricted.whole(law.ShapeOf(*d)).plusConstant(-fittedTerms.AtAverages())
		}
		*terms = publicTerms(fittedTerms)
		store(fitted.(V))
	}
	return newHandle(m, d, regressed{base: vol, terms: engineTerms(*terms)}.volatility(), storeAll)
}

// reducible is a variance equation that is another with restrictions or with regressors.
type reducible interface {
	// reduce returns that other, with any regressors at their averages.
	reduce(shape law.Shape) margin.Volatility
}

// reduce returns the plain equation whose properties are those of vol.
func reduce(vol margin.Volatility, shape law.Shape) equation {
	if wrapper, ok := vol.(reducible); ok {
		return reduce(wrapper.reduce(shape), shape)
	}
	return vol.(equation)
}

// orZero returns *m, or the zero value if m is nil.
func orZero[M GARCH | GJR | IGARCH | EGARCH | APARCH | RealizedGARCH](m *M) (zero M) {
	if m == nil {
		return zero
	}
	return *m
}
