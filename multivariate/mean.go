package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Mean is the mean equation of several assets. The zero value gives each asset a
// constant; [ZeroMean], [ARMA], [VARMA], [VECM] and [JohansenVECM] give the others.
//
// In the forms PerAsset and Vector it is
//
//	y[t] − Mu = Σ AR[i]·(y[t-1-i] − Mu) + Σ MA[j]·e[t-1-j] + e[t]
//
// which must be stationary and invertible. In the form ErrorCorrection, with p
// the Levels of the returns and b the Cointegration vectors, it is
//
//	y[t] = Mu + Loadings·(b′p[t-1]) + Σ AR[i]·y[t-1-i] + e[t]
//
// Every lagged term before the sample is zero. A nil Mu or matrix is zeros.
type Mean struct {
	Form MeanForm
	Zero bool // hold Mu at zero

	Mu     []float64
	AR, MA []Matrix // one for each lag; element [i][j] is the effect of asset j on asset i

	// Cointegration holds the cointegrating vectors, each with a weight per
	// asset. Nil stands for the spread of the first asset over each of the
	// others: for spot and futures, the basis (1, −1).
	Cointegration [][]float64

	// Rank, if positive, is the number of cointegrating vectors for Fit to
	// estimate. Otherwise Fit takes them as given.
	Rank int

	// Loadings[i][k] is the effect of relation k on asset i.
	Loadings Matrix

	// StartLevels stands for the levels before the sample. Fit sets it to their
	// means; nil is zeros.
	StartLevels []float64

	err error
}

// MeanForm says which terms a [Mean] has.
type MeanForm int

// The forms of a mean.
const (
	PerAsset        MeanForm = iota // each asset depends on its own past only: AR and MA are diagonal
	Vector                          // each depends on the past of all
	ErrorCorrection                 // and on the last levels, without MA terms
)

// ZeroMean returns a mean that is zero, with nothing to estimate.
func ZeroMean() Mean { return Mean{Zero: true} }

// ARMA returns a mean that gives each asset p autoregressive and q
// moving-average lags of its own. An order outside 0 to 100 makes the model's
// methods return an error.
func ARMA(p, q int) Mean { return newMean(PerAsset, p, q) }

// VARMA returns a mean with p autoregressive and q moving-average lags of every
// asset in each asset's equation.
func VARMA(p, q int) Mean { return newMean(Vector, p, q) }

// VECM returns a vector error-correction mean with the given number of lagged
// returns (Engle and Granger 1987). It suits prices that are tied together, as
// spot and futures are, and needs returns that have Levels.
func VECM(lags int) Mean { return newMean(ErrorCorrection, lags, 0) }

// JohansenVECM is [VECM] with rank cointegrating vectors, fewer than there are
// assets, that Fit first estimates by the reduced-rank regression of Johansen
// (1991). Vector k has weight 1 on asset k and 0 on the others of the first rank.
//
// The free weights count in AIC and BIC, but the standard errors take them as
// known. They converge fast enough for that to hold of all parameters but Mu.
func JohansenVECM(lags, rank int) Mean {
	m := VECM(lags)
	if m.Rank = rank; rank < 1 {
		m.err = fmt.Errorf("%w: JohansenVECM has a rank of %d: it must be 1 or more", crudevol.ErrParams, rank)
	}
	return m
}

func newMean(form MeanForm, p, q int) Mean {
	if err := mean.CheckOrders(p, q); err != nil {
		return Mean{err: err}
	}
	return Mean{Form: form, AR: make([]Matrix, p), MA: make([]Matrix, q)}
}

// unset reports whether m is the zero value.
func (m Mean) unset() bool {
	return m.Form == PerAsset && !m.Zero && m.err == nil && m.Rank == 0 &&
		len(m.Mu)+len(m.AR)+len(m.MA)+len(m.Cointegration)+len(m.Loadings)+len(m.StartLevels) == 0
}

// blank returns m without the values that Fit estimates.
func (m Mean) blank() Mean {
	m.Mu, m.Loadings, m.StartLevels = nil, nil, nil
	if m.Rank > 0 {
		m.Cointegration = nil
	}
	m.AR, m.MA = make([]Matrix, len(m.AR)), make([]Matrix, len(m.MA))
	return m
}

// equation returns m for dim assets, if its parts have the sizes for that.
func (m Mean) equation(dim int) (mean.Equation, error) {
	if m.err != nil {
		return mean.Equation{}, m.err
	}
	if err := mean.CheckOrders(len(m.AR), len(m.MA)); err != nil {
		return mean.Equation{}, err
	}
	eq := mean.Equation{Zero: slices.Repeat([]bool{m.Zero}, dim)}
	var c checker
	c.require(m.Form >= PerAsset && m.Form <= ErrorCorrection, "Mean.Form is not one of the forms")
	eq.Mu = c.vector("Mean.Mu", m.Mu, dim)
	eq.AR, eq.MA = m.terms(&c, "Mean.AR", m.AR, dim), m.terms(&c, "Mean.MA", m.MA, dim)
	if m.Form == ErrorCorrection {
		m.correct(&c, &eq)
	} else {
		c.require(len(m.Cointegration)+len(m.Loadings)+len(m.StartLevels) == 0 && m.Rank == 0,
			"Mean has Cointegration, Rank, Loadings or StartLevels, which only the form ErrorCorrection takes")
	}
	eq.Vector = m.Form != PerAsset && !eq.Constant()
	return eq, c.err
}

func (m Mean) terms(c *checker, name string, lags []Matrix, dim int) (out []mean.Term) {
	all := make([]Matrix, len(lags))
	for lag, matrix := range lags {
		all[lag] = c.matrix(fmt.Sprintf("%s[%d]", name, lag), matrix, dim, dim)
		c.require(m.Form != PerAsset || isDiagonal(all[lag]), name+" is not diagonal, so it needs the form Vector")
	}
	for i := range dim {
		for lag, matrix := range all {
			for j, value := range matrix[i] {
				if i == j || m.Form != PerAsset {
					out = append(out, mean.Term{Term: recur.Term{To: i, From: j, Lag: lag + 1}, Value: value})
				}
			}
		}
	}
	return out
}

// correct adds the error correction to eq.
func (m Mean) correct(c *checker, eq *mean.Equation) {
	dim := eq.Dim()
	c.require(len(m.MA) == 0, "a VECM mean cannot have MA terms")
	c.require(len(m.Cointegration) < dim, "Mean.Cointegration must have fewer vectors than there are assets")
	c.require(m.Rank >= 0 && m.Rank < dim, fmt.Sprintf("Mean.Rank is %d: for %d assets it must be from 0 to %d", m.Rank, dim, dim-1))
	c.require(m.Rank == 0 || len(m.Cointegration) == 0 || len(m.Cointegration) == m.Rank, "Mean.Cointegration must have Mean.Rank vectors")
	eq.Johansen = m.Rank > 0 && m.Rank < dim
	if len(m.Cointegration) == 0 {
		if eq.Relations = vec.Rows(dim-1, dim); eq.Johansen {
			eq.Relations = eq.Relations[:m.Rank]
		}
		for k, b := range eq.Relations {
			b[0], b[k+1] = 1, -1
		}
	} else {
		eq.Relations = c.matrix("Mean.Cointegration", m.Cointegration, len(m.Cointegration), dim)
	}
	eq.StartLevels = c.vector("Mean.StartLevels", m.StartLevels, dim)
	for i, row := range c.matrix("Mean.Loadings", m.Loadings, dim, len(eq.Relations)) {
		for k, value := range row {
			eq.Loadings = append(eq.Loadings, mean.Term{Term: recur.Term{To: i, From: k, Lag: 1}, Value: value})
		}
	}
}

// with returns m with the values of its fitted equation.
func (m Mean) with(eq mean.Equation) Mean {
	matrices := func(terms []mean.Term, lags, cols int) (out []Matrix) {
		for range lags {
			out = append(out, vec.Rows(eq.Dim(), cols))
		}
		for _, t := range terms {
			out[t.Lag-1][t.To][t.From] = t.Value
		}
		return out
	}
	m.Mu, m.AR, m.MA = eq.Mu, matrices(eq.AR, len(m.AR), eq.Dim()), matrices(eq.MA, len(m.MA), eq.Dim())
	if eq.Corrects() {
		m.Loadings, m.StartLevels = matrices(eq.Loadings, 1, len(eq.Relations))[0], eq.StartLevels
	}
	if eq.Johansen {
		m.Cointegration = eq.Relations
	}
	return m
}

var errTwoMeans = fmt.Errorf("%w: both Mean and a margin have a mean equation; keep one of them", crudevol.ErrParams)
