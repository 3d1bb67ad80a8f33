// Package mean is the mean equation of every model, for one asset or many:
//
//	y[t] − μ = Σ Φ·(y[t−lag] − μ) + Σ Θ·e[t−lag] + e[t]
//
// with every term before the sample zero, or with error correction on the
// levels p,
//
//	y[t] = μ + a·(b′p[t−1]) + Σ Φ·y[t−lag] + e[t]
package mean

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/recur"
)

// maxOrder keeps absurd orders from exhausting memory.
const maxOrder = 100

// Term is one element of a coefficient matrix: the weight of asset From, Lag periods earlier,
// in the equation of asset To.
type Term struct {
	recur.Term
	Value float64
}

// Equation is a mean equation with its coefficients. Its parameters are the Mu
// that are not held at zero, then AR, Loadings, MA, the regressors' coefficients and Kappa.
type Equation struct {
	Mu     []float64
	Zero   []bool // by asset: Mu is zero and not estimated
	AR, MA []Term

	// Vector says that AR and MA have a term for every pair of assets. Otherwise
	// they hold each asset's own terms, asset by asset.
	Vector bool

	// These are set only with error correction (a VECM).
	Relations   [][]float64 // the cointegrating vectors, which are the columns of b
	Loadings    []Term      // the elements of a, whose From counts relations
	StartLevels []float64   // the levels before the sample

	// Johansen has Bind estimate the Relations.
	Johansen bool

	// These make μ move over time: see regressors.go.
	Regressors []regress.Terms // by asset, or nil if no asset has any
	Premium    Premium         // only for one asset
}

// HasErrorCorrection reports whether the equation has error correction.
func (eq Equation) HasErrorCorrection() bool { return len(eq.Loadings) > 0 }

// Separable reports whether each asset's equation involves it alone.
func (eq Equation) Separable() bool { return !eq.Vector }

// centre returns what is taken from asset i's returns before they are lagged.
func (eq Equation) centre(i int) float64 {
	if eq.HasErrorCorrection() {
		return 0
	}
	return eq.Mu[i]
}

// Single returns the equation of one asset.
func Single(mu float64, zero bool, ar, ma []float64) Equation {
	return Equation{Mu: []float64{mu}, Zero: []bool{zero}, AR: lagTerms(ar), MA: lagTerms(ma)}
}

// lagTerms returns the terms of one asset that have the given coefficients, from lag 1.
func lagTerms(coefficients []float64) []Term {
	var terms []Term
	for i, c := range coefficients {
		terms = append(terms, Term{Term: recur.Term{Lag: i + 1}, Value: c})
	}
	return terms
}

// Stack returns the equation of several assets that each follow their own.
func Stack(singles ...Equation) Equation {
	var eq Equation
	for i, single := range singles {
		eq.Mu = append(eq.Mu, single.Mu...)
		eq.Zero = append(eq.Zero, single.Zero...)
		eq.AR = append(eq.AR, ownTermsAs(single.AR, 0, i)...)
		eq.MA = append(eq.MA, ownTermsAs(single.MA, 0, i)...)
	}
	return eq.WithRegressors(stackRegressors(singles)...)
}

// Asset returns asset i's own equation, without terms in other assets.
func (eq Equation) Asset(i int) Equation {
	return Equation{
		Mu:   eq.Mu[i : i+1],
		Zero: eq.Zero[i : i+1],
		AR:   ownTermsAs(eq.AR, i, 0),
		MA:   ownTermsAs(eq.MA, i, 0),
	}.WithRegressors(eq.RegressorsOf(i))
}

// ownTermsAs returns the terms of an asset in its own past, renumbered as those of another.
func ownTermsAs(terms []Term, asset, newAsset int) []Term {
	var own []Term
	for _, term := range terms {
		if term.To == asset && term.From == asset {
			term.To = newAsset
			term.From = newAsset
			own = append(own, term)
		}
	}
	return own
}

// Coefficients returns the values of the terms.
func Coefficients(terms []Term) (out []float64) {
	for _, term := range terms {
		out = append(out, term.Value)
	}
	return out
}

// Dim returns the number of assets.
func (eq Equation) Dim() int { return len(eq.Mu) }

// Orders returns the longest AR and MA lags.
func (eq Equation) Orders() (p, q int) { return order(eq.AR), order(eq.MA) }

// order returns the longest lag of the terms.
func order(terms []Term) (lags int) {
	for _, term := range terms {
		lags = max(lags, term.Lag)
	}
	return lags
}

// HasLags reports whether past returns, residuals or levels enter the equation.
func (eq Equation) HasLags() bool { return len(eq.AR)+len(eq.MA)+len(eq.Loadings) > 0 }

// Constant reports whether the equation has nothing but Mu.
func (eq Equation) Constant() bool { return !eq.HasLags() && !eq.Moves() }

// Truncate returns the equation without the terms beyond the given orders.
func (eq Equation) Truncate(p, q int) Equation {
	eq.AR = slices.DeleteFunc(slices.Clone(eq.AR), func(t Term) bool { return t.Lag > p })
	eq.MA = slices.DeleteFunc(slices.Clone(eq.MA), func(t Term) bool { return t.Lag > q })
	eq.Vector = eq.Vector && eq.HasLags()
	return eq
}

// Nested returns the equations that are one step simpler.
func (eq Equation) Nested() (out []Equation) {
	p, q := eq.Orders()
	if p > 0 {
		out = append(out, eq.Truncate(p-1, q))
	}
	if q > 0 {
		out = append(out, eq.Truncate(p, q-1))
	}

	// A vector equation also nests that of each asset alone. A VECM first sheds its lags.
	if eq.Vector && (p == 0 || !eq.HasErrorCorrection()) {
		singles := make([]Equation, eq.Dim())
		for i := range singles {
			singles[i] = eq.Asset(i)
		}
		out = append(out, Stack(singles...))
	}
	return append(out, eq.nestedLevels()...)
}

// Reorder returns the equation, as a structure to fit, for the assets in another
// order. Every asset must have the same orders.
func (eq Equation) Reorder(order []int) Equation {
	reorder := func(v []float64) (out []float64) {
		for _, i := range order[:len(v)] {
			out = append(out, v[i])
		}
		return out
	}

	eq.StartLevels = reorder(eq.StartLevels)
	eq.Relations = slices.Clone(eq.Relations)
	for k, b := range eq.Relations {
		eq.Relations[k] = reorder(b)
	}
	return eq
}

// String describes the equation for a model's title.
func (eq Equation) String() string { return eq.lagsTitle() + eq.levelTitle() }

// lagsTitle describes the equation without its regressors and its premium.
func (eq Equation) lagsTitle() string {
	p, q := eq.Orders()
	zero := !slices.Contains(eq.Zero, false)
	switch {
	case !eq.HasLags() && zero:
		return "zero mean"
	case !eq.HasLags():
		return "constant mean"
	}

	name := fmt.Sprintf("ARMA(%d,%d) mean", p, q)
	switch {
	case eq.HasErrorCorrection():
		name = fmt.Sprintf("VECM(%d) mean", p)
		if eq.Johansen {
			name = "Johansen " + name
		}
	case eq.Vector:
		name = "V" + name
	}
	if zero {
		name += " without a constant"
	}
	return name
}

// Values returns the parameters.
func (eq Equation) Values() []float64 {
	var x []float64
	for i, mu := range eq.Mu {
		if !eq.Zero[i] {
			x = append(x, mu)
		}
	}
	return slices.Concat(x, Coefficients(eq.AR), Coefficients(eq.Loadings), Coefficients(eq.MA), eq.levelValues())
}

// With returns the equation with its parameters taken from the front of x, and
// the rest of x.
func (eq Equation) With(x []float64) (Equation, []float64) {
	eq.Mu = slices.Clone(eq.Mu)
	eq.AR = slices.Clone(eq.AR)
	eq.Loadings = slices.Clone(eq.Loadings)
	eq.MA = slices.Clone(eq.MA)
	return eq.withLevelValues(eq.set(x))
}

// set is With in place, for Mu and the lags: it writes to the slices that eq shares with its copies.
func (eq Equation) set(x []float64) (rest []float64) {
	for i, zero := range eq.Zero {
		if zero {
			eq.Mu[i] = 0
			continue
		}
		eq.Mu[i] = x[0]
		x = x[1:]
	}
	for _, terms := range [][]Term{eq.AR, eq.Loadings, eq.MA} {
		for k := range terms {
			terms[k].Value = x[k]
		}
		x = x[len(terms):]
	}
	return x
}

// Start returns the parameters of the sample mean without lags.
func (eq Equation) Start(s mle.Sample) []float64 {
	eq, _ = eq.With(make([]float64, len(eq.Values())))
	copy(eq.Mu, s.Mean)
	return eq.Values()
}

// CheckOrders reports whether p and q are orders that a mean may have.
func CheckOrders(p, q int) error {
	if min(p, q) < 0 || max(p, q) > maxOrder {
		return fmt.Errorf("%w: the mean has orders (%d,%d): each must be from 0 to %d",
			crudevol.ErrParams, p, q, maxOrder)
	}
	return nil
}
