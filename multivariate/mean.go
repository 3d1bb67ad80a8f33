package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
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

	// Regressors add Σ Coef·x[t] to Mu in period t, under any form.
	Regressors []Term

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
	m.Rank = rank
	if rank < 1 {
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
	hasValues := len(m.Mu) > 0 || len(m.AR) > 0 || len(m.MA) > 0 || len(m.Regressors) > 0 || m.hasCorrectionFields()
	return m.Form == PerAsset && !m.Zero && m.err == nil && !hasValues
}

// hasCorrectionFields reports whether a field is set that only the form ErrorCorrection takes.
func (m Mean) hasCorrectionFields() bool {
	return len(m.Cointegration) > 0 || m.Rank != 0 || len(m.Loadings) > 0 || len(m.StartLevels) > 0
}

// blank returns m without the values that Fit estimates, for dim assets. It is unset only if m is.
func (m Mean) blank(dim int) Mean {
	if m.unset() {
		return m
	}
	m.Mu = make([]float64, dim)
	m.AR = make([]Matrix, len(m.AR))
	m.MA = make([]Matrix, len(m.MA))
	m.Regressors = blankTerms(m.Regressors)
	m.Loadings = nil
	m.StartLevels = nil
	if m.Rank > 0 {
		m.Cointegration = nil
	}
	return m
}
