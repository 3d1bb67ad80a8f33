package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/margin"
	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/recur"
	"github.com/crudevol/crudevol/internal/vec"
)

func (g gjr) Check() error {
	if len(g.alpha) == 0 {
		return fmt.Errorf("%w: Alpha is empty, so nothing would move the variance; give it a length", crudevol.ErrParams)
	}
	return nil
}

func (g gjr) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	l := mle.Layout{Params: []mle.Param{mle.Intercept(s.ParamName("omega", 1, 0), s.Variance[0])}}
	weights := []float64{0} // of each parameter in the persistence
	add := func(symbol string, i int, lower, weight float64) {
		l.Params = append(l.Params, mle.Bounded(s.ParamName(symbol, i+1, 0), lower, math.Inf(1)))
		weights = append(weights, weight)
	}
	for i := range g.alpha {
		add("alpha", i, 0, 1)
	}
	for i := range g.gamma {
		if i >= len(g.alpha) {
			add("gamma", i, 0, 0.5)
			continue
		}
		add("gamma", i, math.Inf(-1), 0.5)
		l.SumNotNegative(1+i, len(l.Params)-1)
	}
	for j := range g.beta {
		add("beta", j, 0, 1)
	}
	l = mle.Join(l, shape.Layout(s, 0))
	l.Cap(s.Of("the variance", 0), func(x, grad []float64) float64 {
		copy(grad, weights)
		return vec.Dot(weights, x)
	})
	return l
}

func (g gjr) NewKernel(n int, _ law.Shape) kernel.Variances {
	terms := func(lags []float64) (out []recur.Term) {
		for i := range lags {
			out = append(out, recur.Term{Lag: i + 1})
		}
		return out
	}
	return kernel.NewThreshold(1, n, terms(g.alpha), terms(g.gamma), terms(g.beta))
}

// Nested drops one lag at a time, down to GARCH(1,1), whose starts cover ARCH(1).
func (g gjr) Nested() (out []margin.Volatility) {
	p, o, q := len(g.alpha), len(g.gamma), len(g.beta)
	add := func(p, o, q int) { out = append(out, gjr{alpha: g.alpha[:p], gamma: g.gamma[:o], beta: g.beta[:q]}) }
	if p > 1 {
		add(p-1, o, q)
	}
	if o > 0 {
		add(p, o-1, q)
	}
	if q > 1 || q == 1 && p+o > 2 {
		add(p, o, q-1)
	}
	return out
}

// Starts has a group for each of the regimes, and with several lags of the
// variance, a second set that puts its weight on the last.
func (g gjr) Starts(variance float64) (groups [][][]float64) {
	p, o, q := len(g.alpha), len(g.gamma), len(g.beta)
	for _, lag := range slices.Compact([]int{0, max(q-1, 0)}) {
		for _, regime := range regimes {
			var group [][]float64
			for _, ab := range regime {
				x := make([]float64, 1+p+o+q)
				a, b := ab[0], ab[1]*float64(min(q, 1))
				vec.Fill(x[1:1+p], a/float64(p))
				if x[0] = variance * (1 - a - b); q > 0 {
					x[1+p+o+lag] = b
				}
				group = append(group, x)
			}
			groups = append(groups, group)
		}
	}
	return groups
}
