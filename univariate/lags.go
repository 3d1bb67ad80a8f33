package univariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// lags are the coefficients that most variance equations have, which are their
// first parameters in this order.
type lags struct {
	omega              float64
	alpha, gamma, beta []float64
}

// newLags returns a copy of a model's coefficients, with the orders that empty
// slices stand for.
func newLags(omega float64, alpha, gamma, beta []float64, asymmetric bool) lags {
	l := lags{omega, slices.Clone(alpha), slices.Clone(gamma), slices.Clone(beta)}
	if len(alpha)+len(gamma)+len(beta) == 0 {
		l.alpha, l.beta = []float64{0}, []float64{0}
	}
	if asymmetric && len(gamma) == 0 {
		l.gamma = make([]float64, len(l.alpha))
	}
	return l
}

func (l lags) orders() (p, o, q int) { return len(l.alpha), len(l.gamma), len(l.beta) }

// title returns a model's name with its orders.
func (l lags) title(name string) string {
	p, o, q := l.orders()
	if o != 0 && o != p {
		return fmt.Sprintf("%s(%d,%d,%d)", name, p, o, q)
	}
	return fmt.Sprintf("%s(%d,%d)", name, p, q)
}

func (l lags) Values() []float64 { return slices.Concat([]float64{l.omega}, l.alpha, l.gamma, l.beta) }

// at returns the coefficients at the front of x, which they share.
func (l lags) at(x []float64) lags {
	p, o, q := l.orders()
	return lags{x[0], x[1:][:p:p], x[1+p:][:o:o], x[1+p+o:][:q:q]}
}

// with is at with a copy of them.
func (l lags) with(x []float64) lags {
	l = l.at(x)
	own := func(v []float64) []float64 { return append([]float64(nil), v...) }
	return lags{l.omega, own(l.alpha), own(l.gamma), own(l.beta)}
}

// cut returns the first lags of each kind.
func (l lags) cut(p, o, q int) lags { return lags{l.omega, l.alpha[:p], l.gamma[:o], l.beta[:q]} }

// shorter returns the lags with one fewer of the news, or of the variance, as far
// down as one of each.
func (l lags) shorter() (out []lags) {
	p, o, q := l.orders()
	if p > 1 {
		out = append(out, l.cut(p-1, min(o, p-1), q))
	}
	if q > 1 {
		out = append(out, l.cut(p, o, q-1))
	}
	return out
}

func (l lags) Check() error {
	if len(l.alpha) == 0 {
		return fmt.Errorf("%w: Alpha is empty, so nothing would move the variance; give it a length", crudevol.ErrParams)
	}
	return nil
}

// checkPaired is Check for an equation that has a Gamma for each Alpha.
func (l lags) checkPaired() error {
	if len(l.gamma) != len(l.alpha) {
		return fmt.Errorf("%w: Alpha has %d lags and Gamma %d: they must have the same", crudevol.ErrParams, len(l.alpha), len(l.gamma))
	}
	return l.Check()
}

// checkFinite reports whether the coefficients are finite, and the presample
// values finite and not negative.
func (l lags) checkFinite(start ...float64) error {
	if !vec.Finite(l.Values()) {
		return fmt.Errorf("%w: one is not finite: Omega %v, Alpha %v, Gamma %v, Beta %v", crudevol.ErrParams, l.omega, l.alpha, l.gamma, l.beta)
	}
	if !vec.Finite(start) || slices.Min(start) < 0 {
		return fmt.Errorf("%w: the start values are %v: they must be finite and not negative", crudevol.ErrParams, start)
	}
	return nil
}

// checkPositive is checkFinite for an equation whose terms must not be negative.
func (l lags) checkPositive(start ...float64) error {
	switch err := l.checkFinite(start...); {
	case err != nil:
		return err
	case l.omega <= 0:
		return fmt.Errorf("%w: Omega is %v: it must be positive", crudevol.ErrParams, l.omega)
	case slices.ContainsFunc(slices.Concat(l.alpha, l.beta), func(v float64) bool { return v < 0 }):
		return fmt.Errorf("%w: Alpha is %v and Beta %v: none may be negative", crudevol.ErrParams, l.alpha, l.beta)
	}
	return nil
}

// appendLags adds to l a parameter within the bounds for each of the coefficients.
func appendLags(l *mle.Layout, s mle.Sample, symbol string, coefficients []float64, lower, upper float64) {
	for i := range coefficients {
		l.Params = append(l.Params, mle.Bounded(s.ParamName(symbol, i+1, 0), lower, upper))
	}
}

// terms returns a term for each of the coefficients, on the given input.
func terms(coefficients []float64, from int) (out []recur.Term) {
	for i := range coefficients {
		out = append(out, recur.Term{From: from, Lag: i + 1})
	}
	return out
}

// regimes are the weights that a variance may give to the news and to its own
// memory, in groups from short memory to long. On a short sample the likelihood
// can peak in any group. The last is a slow trend, which ignores the news.
var regimes = [][][2]float64{
	{{0.1, 0}, {0.4, 0}, {0.2, 0.4}},
	{{0.15, 0.75}, {0.08, 0.9}, {0.04, 0.95}},
	{{0.015, 0.982}},
	{{0, 0.9995}},
}

// starts returns a group for each of the regimes and, with several lags of the
// variance, a second set that puts its weight on the last. finish turns those
// weights, in lags of zeros, into an equation's parameters.
func (l lags) starts(finish func(l lags, news, memory float64) []float64) (groups [][][]float64) {
	p, _, q := l.orders()
	for _, lag := range slices.Compact([]int{0, max(q-1, 0)}) {
		for _, regime := range regimes {
			var group [][]float64
			for _, weights := range regime {
				start, news, memory := l.at(make([]float64, len(l.Values()))), weights[0], 0.0
				vec.Fill(start.alpha, news/float64(p))
				if q > 0 {
					memory, start.beta[lag] = weights[1], weights[1]
				}
				group = append(group, finish(start, news, memory))
			}
			groups = append(groups, group)
		}
	}
	return groups
}

// belowShare returns E[z²·1{z < 0}], which is a half under a symmetric law.
func belowShare(shape law.Shape) float64 {
	below, _ := shape.Halves(2)
	return below
}

// meanSize returns E|z|.
func meanSize(shape law.Shape) float64 {
	below, above := shape.Halves(1)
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
