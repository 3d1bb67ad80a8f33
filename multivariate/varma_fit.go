package multivariate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
	"github.com/crudevol/crudevol/univariate"
)

// The parameters of VARMA-GARCH are W, the terms of A, C and B, and the
// correlations.

// terms returns the elements of A, C and B that are parameters.
func (v varma) terms() (all [3][]recur.Term) {
	for kind, lags := range v.matrices() {
		for lag := range lags {
			for k := range v.dim * v.dim {
				if i, j := k/v.dim, k%v.dim; kind != 1 || v.full || i == j {
					all[kind] = append(all[kind], recur.Term{To: i, From: j, Lag: lag + 1})
				}
			}
		}
	}
	return all
}

func (v varma) matrices() [3][]Matrix { return [3][]Matrix{v.a, v.c, v.b} }

func termName(s mle.Sample, kind int, t recur.Term) string {
	return s.ParamName([]string{"A", "C", "B"}[kind], t.Lag, t.To, t.From)
}

func (v varma) values() []float64 {
	v, _ = v.checked()
	x := v.w
	for kind, terms := range v.terms() {
		for _, t := range terms {
			x = append(x, v.matrices()[kind][t.Lag-1][t.To][t.From])
		}
	}
	return append(x, belowDiagonal(sym.Pack(v.corr), v.dim)...)
}

func (v varma) with(x []float64, e [][]float64) covariance {
	v = v.sized(v.dim, len(v.a), len(v.b))
	v.w, x = slices.Clone(x[:v.dim]), x[v.dim:]
	for kind, terms := range v.terms() {
		lags := v.matrices()[kind]
		for lag := range lags {
			lags[lag] = vec.Rows(v.dim, v.dim)
		}
		for _, t := range terms {
			lags[t.Lag-1][t.To][t.From], x = x[0], x[1:]
		}
	}
	v.corr = sym.Correlations(x, v.dim)
	for _, series := range e {
		v.start = append(v.start, vec.Dot(series, series)/float64(len(series)))
	}
	return v
}

// weights says how much of the expected variances each term carries over.
type weights struct {
	dim, lags int
	terms     []recur.Term // which follow W among the parameters
	shares    []float64
}

func (v varma) weights() weights {
	w := weights{dim: v.dim, lags: max(len(v.a), len(v.b))}
	for kind, terms := range v.terms() {
		w.terms = append(w.terms, terms...)
		w.shares = append(w.shares, slices.Repeat([]float64{[]float64{1, 0.5, 1}[kind]}, len(terms))...)
	}
	return w
}

// shortfall returns cI − Σ (A + C/2 + B).
func (w weights) shortfall(c float64, x []float64) []float64 {
	m := make([]float64, w.dim*w.dim)
	for i := range w.dim {
		m[i*w.dim+i] = c
	}
	for k, t := range w.terms {
		m[t.To*w.dim+t.From] -= w.shares[k] * x[w.dim+k]
	}
	return m
}

// modulus returns that of an eigenvalue of the recursion's first-order form, and
// stores its gradient in grad unless that is nil.
func (w weights) modulus(x []float64, rank int, grad []float64) float64 {
	m, size := spectral.Companion(w.dim, w.lags)
	at := func(t recur.Term) int { return t.To*size + (t.Lag-1)*w.dim + t.From }
	for k, t := range w.terms {
		m[at(t)] += w.shares[k] * x[w.dim+k]
	}
	if grad == nil {
		return spectral.Modulus(m, size, rank, nil)
	}
	slopes := make([]float64, len(m))
	modulus := spectral.Modulus(m, size, rank, slopes)
	for k, t := range w.terms {
		grad[w.dim+k] = w.shares[k] * slopes[at(t)]
	}
	return modulus
}

func (v varma) persistence() float64 { return v.persistenceAt(v.values()) }

func (v varma) persistenceAt(x []float64) float64 {
	if v.negative {
		return v.weights().modulus(x, 0, nil)
	}
	m := v.weights().shortfall(0, x)
	vec.Affine(m, 0, -1, m)
	return spectral.Perron(m, v.dim, nil)
}

func (v varma) layout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for i := range v.dim {
		p := mle.Intercept(s.ParamName("W", 1, i), s.Variance[i])
		p.Alias = s.ParamName("omega", 1, i)
		l.Params = append(l.Params, p)
	}
	all := v.terms()
	for kind, terms := range all {
		for _, t := range terms {
			p := mle.Free(termName(s, kind, t), s.Variance[t.To]/s.Variance[t.From])
			if t.To == t.From {
				p.Alias = s.ParamName([]string{"alpha", "gamma", "beta"}[kind], t.Lag, t.To)
			}
			signed := t.To == t.From || !v.negative
			if signed && kind != 1 {
				p.Lower = 0
			}
			l.Params = append(l.Params, p)
			if signed && kind == 1 {
				l.SumNotNegative(v.dim+slices.Index(all[0], t), len(l.Params)-1)
			}
		}
	}
	l.Constraints = append(l.Constraints, v.stationarity()...)
	l.Persistence = []mle.Persistence{{Of: "the variances", Eval: v.persistenceAt}}
	return mle.Join(l, ccc{dim: v.dim}.layout(s))
}

// stationarity returns the constraints that cap the persistence.
func (v varma) stationarity() (out []mle.Constraint) {
	w := v.weights()
	if v.negative {
		// The memory must fade too, or the variances would hang on their start.
		memory := w
		memory.shares = slices.Clone(w.shares)
		clear(memory.shares[:len(w.terms)-len(v.terms()[2])])
		return slices.Concat(mle.Moduli(crudevol.MaxPersistence, "", w.modulus),
			mle.Moduli(crudevol.MaxPersistence, "the variances barely forget their start", memory.modulus))
	}
	// Spillovers often vanish, and the spectral radius then has a kink where two
	// assets reach the cap together. The diagonal and the leading minors do not.
	for i := range v.dim {
		own := make([]float64, v.dim+len(w.terms))
		for k, t := range w.terms {
			if t.To == i && t.From == i {
				own[v.dim+k] = -w.shares[k]
			}
		}
		out = append(out, mle.Linear(crudevol.MaxPersistence, own, ""))
	}
	for order := 2; order <= v.dim; order++ {
		out = append(out, mle.Constraint{Eval: func(x, grad []float64) float64 {
			slopes := make([]float64, v.dim*v.dim)
			minor := spectral.Minor(w.shortfall(crudevol.MaxPersistence, x), v.dim, order, slopes)
			for k, t := range w.terms {
				grad[v.dim+k] = -w.shares[k] * slopes[t.To*v.dim+t.From]
			}
			return minor
		}})
	}
	return out
}

func (v varma) spillover(s mle.Sample, from, to int) (params []string, signed bool) {
	for kind, terms := range v.terms() {
		for _, t := range terms {
			if t.From == from && t.To == to {
				params = append(params, termName(s, kind, t))
			}
		}
	}
	return params, v.negative
}

func (v varma) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	all := v.terms()
	variances := kernel.NewThreshold(v.dim, space, all[0], all[1], all[2])
	return kernel.NewStandardized(v.dim, space, variances, v.dim+len(v.weights().terms), kernel.NewConstant(family, v.dim, space))
}

func (v varma) nested() (out []structure) {
	p, q := len(v.a), len(v.b)
	without := func(drop func(*varma)) {
		simpler := v
		drop(&simpler)
		out = append(out, simpler.sized(v.dim, p, q))
	}
	if p > 1 {
		out = append(out, v.sized(v.dim, p-1, q))
	}
	if q > 1 {
		out = append(out, v.sized(v.dim, p, q-1))
	}
	if v.full {
		without(func(v *varma) { v.full = false })
	} else if v.asymmetric {
		without(func(v *varma) { v.asymmetric = false })
	}
	if v.negative {
		without(func(v *varma) { v.negative = false })
	} else if !v.full {
		out = append(out, v.withoutSpillovers())
	}
	return out
}

// withoutSpillovers returns the CCC model that v nests.
func (v varma) withoutSpillovers() correlated {
	margins := make([]univariate.Model, v.dim)
	for i := range margins {
		alpha, beta := make([]float64, len(v.a)), make([]float64, len(v.b))
		if margins[i] = (&univariate.GARCH{Alpha: alpha, Beta: beta}); v.asymmetric {
			margins[i] = &univariate.GJR{Alpha: alpha, Beta: beta}
		}
	}
	return newCorrelated(margins, true, ccc{dim: v.dim})
}

// explore gives each variance a regime, and shares its weights out at random
// among the assets. With assets that move together, any one's variance can
// stand in for another's, and each such choice has a peak of its own.
func (v varma) explore(e explorer) error {
	cov := e.covariance()
	variance := func(i int) float64 { return cov[sym.Index(i, i)] }
	corr := slices.Clone(cov)
	sym.Normalize(corr, v.dim)
	return e.scatter(6*v.dim, []optimize.Round{{Steps: 5, Keep: 4 * v.dim}, {Steps: 5, Keep: 2 * v.dim}}, func(rng *rand.Rand) []float64 {
		x, totals := make([]float64, v.dim), vec.Rows(3, v.dim)
		for i := range x {
			totals[0][i], totals[2][i] = mle.DrawRegime(rng)
			x[i] = variance(i) * (1 - totals[0][i] - totals[2][i]*float64(min(len(v.b), 1)))
		}
		for kind, terms := range v.terms() {
			shares, sums := make([]float64, len(terms)), make([]float64, v.dim)
			for k, t := range terms {
				shares[k] = math.Exp(3 * rng.NormFloat64())
				sums[t.To] += shares[k]
			}
			for k, t := range terms {
				x = append(x, totals[kind][t.To]*shares[k]/sums[t.To]*variance(t.To)/variance(t.From))
			}
		}
		return append(x, belowDiagonal(corr, v.dim)...)
	})
}
