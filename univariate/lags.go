package univariate

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// onlyAsset is the index of the asset in a sample of one.
	onlyAsset = 0

	// firstLag also stands for no lag in the name of a parameter.
	firstLag = 1

	// nextVariance is the position of the next period's variance in every stepper's memory.
	nextVariance = 0
)

// lags are the coefficients that most variance equations have, which are their first parameters
// in this order. The same shape also holds their derivatives, or the past values that they multiply.
type lags struct {
	omega float64
	alpha []float64 // of the size of past residuals
	gamma []float64 // of their sign
	beta  []float64 // of past variances
}

// withDefaultOrders returns a copy of a model's coefficients, of order (1,1) if it has no lags.
func (l lags) withDefaultOrders() lags {
	if len(l.alpha)+len(l.gamma)+len(l.beta) == 0 {
		return lags{omega: l.omega, alpha: []float64{0}, beta: []float64{0}}
	}
	return l.clone()
}

// withGamma returns the coefficients with a gamma of zero for each alpha, if they have none.
func (l lags) withGamma() lags {
	if len(l.gamma) == 0 {
		l.gamma = make([]float64, len(l.alpha))
	}
	return l
}

func (l lags) clone() lags {
	return lags{omega: l.omega, alpha: cloneOrNil(l.alpha), gamma: cloneOrNil(l.gamma), beta: cloneOrNil(l.beta)}
}

// cloneOrNil returns a copy of v, which is nil if v is empty.
func cloneOrNil(v []float64) []float64 { return append([]float64(nil), v...) }

// count returns the number of coefficients, which is also the position of what follows them.
func (l lags) count() int { return 1 + len(l.alpha) + len(l.gamma) + len(l.beta) }

// orders returns the numbers of lags in alpha, gamma and beta.
func (l lags) orders() (p, o, q int) { return len(l.alpha), len(l.gamma), len(l.beta) }

// title returns a model's name with its orders.
func (l lags) title(name string) string {
	p, o, q := l.orders()
	if o != 0 && o != p {
		return fmt.Sprintf("%s(%d,%d,%d)", name, p, o, q)
	}
	return name + "(" + strconv.Itoa(p) + "," + strconv.Itoa(q) + ")" // a search asks often, and Sprintf is slow
}

// Values returns the coefficients end to end.
func (l lags) Values() []float64 {
	return slices.Concat([]float64{l.omega}, l.alpha, l.gamma, l.beta)
}

// at returns the coefficients at the front of x, whose slices share its elements.
func (l lags) at(x []float64) lags {
	p, o, q := l.orders()
	return lags{
		omega: x[0],
		alpha: x[1:][:p:p],
		gamma: x[1+p:][:o:o],
		beta:  x[1+p+o:][:q:q],
	}
}

// truncate returns the first lags of each kind.
func (l lags) truncate(p, o, q int) lags {
	return lags{omega: l.omega, alpha: l.alpha[:p], gamma: l.gamma[:o], beta: l.beta[:q]}
}

// shorter returns the lags with one fewer of alpha and gamma, or of beta, as far
// down as one of each.
func (l lags) shorter() (out []lags) {
	p, o, q := l.orders()
	if p > 1 {
		out = append(out, l.truncate(p-1, min(o, p-1), q))
	}
	if q > 1 {
		out = append(out, l.truncate(p, o, q-1))
	}
	return out
}

// Check reports whether the residuals enter the equation.
func (l lags) Check() error {
	if len(l.alpha) == 0 {
		return fmt.Errorf("%w: Alpha is empty, so nothing would move the variance; give it a length",
			crudevol.ErrParams)
	}
	return nil
}

// checkPaired is Check for an equation that has a Gamma for each Alpha.
func (l lags) checkPaired() error {
	if len(l.gamma) != len(l.alpha) {
		return fmt.Errorf("%w: Alpha has %d lags and Gamma %d: they must have the same",
			crudevol.ErrParams, len(l.alpha), len(l.gamma))
	}
	return l.Check()
}

// checkFinite reports whether the coefficients are finite, and the presample
// values finite and not negative.
func (l lags) checkFinite(start ...float64) error {
	if !vec.Finite(l.Values()) {
		return fmt.Errorf("%w: one is not finite: Omega %v, Alpha %v, Gamma %v, Beta %v",
			crudevol.ErrParams, l.omega, l.alpha, l.gamma, l.beta)
	}
	if !vec.Finite(start) || slices.Min(start) < 0 {
		return fmt.Errorf("%w: the start values are %v: they must be finite and not negative",
			crudevol.ErrParams, start)
	}
	return nil
}

// checkPositive is checkFinite for an equation whose terms must not be negative.
func (l lags) checkPositive(start ...float64) error {
	if err := l.checkFinite(start...); err != nil {
		return err
	}
	if l.omega <= 0 {
		return fmt.Errorf("%w: Omega is %v: it must be positive", crudevol.ErrParams, l.omega)
	}
	isNegative := func(v float64) bool { return v < 0 }
	if slices.ContainsFunc(l.alpha, isNegative) || slices.ContainsFunc(l.beta, isNegative) {
		return fmt.Errorf("%w: Alpha is %v and Beta %v: none may be negative", crudevol.ErrParams, l.alpha, l.beta)
	}
	return nil
}

// appendLags adds to l a parameter within the bounds for each of the coefficients.
func appendLags(l *mle.Layout, s mle.Sample, symbol string, coefficients []float64, lower, upper float64) {
	for i := range coefficients {
		l.Params = append(l.Params, mle.Bounded(s.ParamName(symbol, i+1, onlyAsset), lower, upper))
	}
}

// lagTerms returns the terms by which an input enters a recursion at lags 1 to order.
func lagTerms(order, input int) []recur.Term {
	var terms []recur.Term
	for lag := 1; lag <= order; lag++ {
		terms = append(terms, recur.Term{From: input, Lag: lag})
	}
	return terms
}

// lagSums are Σ alpha and Σ beta of a GARCH equation.
type lagSums struct{ alpha, beta float64 }

// startGroups are the start values of a GARCH equation, in groups from short memory to long. On a
// short sample the likelihood can have a local maximum in any group. The last is a slow trend,
// which ignores the residuals.
var startGroups = [][]lagSums{
	{{alpha: 0.1, beta: 0}, {alpha: 0.4, beta: 0}, {alpha: 0.2, beta: 0.4}},
	{{alpha: 0.15, beta: 0.75}, {alpha: 0.08, beta: 0.9}, {alpha: 0.04, beta: 0.95}},
	{{alpha: 0.015, beta: 0.982}},
	{{alpha: 0, beta: 0.9995}},
}

// starts returns the startGroups with all of beta on its first lag and, if it has several, again
// with all of it on the last. toParams turns such GARCH coefficients into an equation's
// parameters, in a new slice.
func (l lags) starts(toParams func(start lags, sums lagSums) []float64) [][][]float64 {
	betaLags := []int{0}
	if len(l.beta) > 1 {
		betaLags = append(betaLags, len(l.beta)-1)
	}

	groups := make([][][]float64, 0, len(betaLags)*len(startGroups))
	scratch := make([]float64, l.count())
	for _, betaLag := range betaLags {
		for _, startGroup := range startGroups {
			group := make([][]float64, 0, len(startGroup))
			for _, sums := range startGroup {
				clear(scratch)
				start := l.at(scratch)
				vec.Fill(start.alpha, sums.alpha/float64(len(l.alpha)))
				if len(l.beta) > 0 {
					start.beta[betaLag] = sums.beta
				} else {
					sums.beta = 0
				}
				group = append(group, toParams(start, sums))
			}
			groups = append(groups, group)
		}
	}
	return groups
}

// negativeShare returns E[z²·1{z < 0}], which is a half under a symmetric distribution.
func negativeShare(shape law.Shape) float64 {
	below, _ := shape.PartialMoments(2)
	return below
}

// meanAbs returns E|z|.
func meanAbs(shape law.Shape) float64 {
	below, above := shape.PartialMoments(1)
	return below + above
}

// apply returns omega plus each coefficient times the past value in its place.
func (l lags) apply(past lags) float64 {
	return l.omega + vec.Dot(l.alpha, past.alpha) + vec.Dot(l.gamma, past.gamma) + vec.Dot(l.beta, past.beta)
}

// element returns a coefficient, which is zero beyond its order.
func element(coefficients []float64, i int) float64 {
	if i < len(coefficients) {
		return coefficients[i]
	}
	return 0
}

// indicator returns 1{condition}.
func indicator(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// residualsMove reports whether the direction of a kernel's Tangent moves the residuals.
func residualsMove(de [][]float64) bool { return de != nil && de[0] != nil }
