package multivariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mean"
)

// VARMAGARCH is the model of Ling and McAleer (2003) and, if Asymmetric, the
// VARMA-AGARCH of McAleer, Hoti and Chan (2009). The vector of variances follows
//
//	h[t] = W + Σ A[i]·e[t-1-i]² + Σ C[i]·(1{e<0}·e²)[t-1-i] + Σ B[j]·h[t-1-j]
//
// and the correlation matrix is constant. Element [i][j] of a matrix is the
// spillover from asset j to the variance of asset i. W is positive; A, A + C and
// B are not negative, which keeps every variance positive; and persistence is at
// most 1. All the parameters are estimated jointly.
//
// The zero value has one lag of each kind, a constant mean and normal errors.
// For other orders give A and B their lengths; an empty C takes A's.
type VARMAGARCH struct {
	Mean Mean
	Dist dist.Law

	// Asymmetric adds the term in C, which is diagonal unless FullAsymmetry is
	// set too.
	Asymmetric, FullAsymmetry bool

	// NegativeSpillovers frees the signs of the elements off the diagonals. The
	// variances are then positive in the sample, but need not be on other data,
	// where one that is not gives an error. Fit warns [crudevol.MayTurnNegative].
	//
	// The likelihood may then have no maximum that the optimizer can reach. Fit
	// then holds the spillovers in A and B at or above −1 times the ratio of the
	// two assets' sample variances, failing that −0.25 times it, and failing that
	// zero, and warns with [crudevol.SpilloversLimited]. Such a fit can lie below
	// that of a smaller model which needed no limit.
	NegativeSpillovers bool

	W       []float64
	A, C, B []Matrix // one for each lag; a nil matrix is zeros
	Corr    Matrix

	// StartVariances stands for e² and h before the sample, and half of it for
	// the negative part of e². Fit sets it to the mean squared residuals; nil
	// means the unconditional variances.
	StartVariances []float64
}

func (m *VARMAGARCH) handle() handle {
	if m == nil {
		return nilHandle
	}
	v := varma{
		public:             m,
		dim:                len(m.W),
		asymmetric:         m.Asymmetric,
		fullAsymmetry:      m.FullAsymmetry,
		negativeSpillovers: m.NegativeSpillovers,
		w:                  m.W,
		a:                  m.A,
		c:                  m.C,
		b:                  m.B,
		corr:               m.Corr,
		start:              m.StartVariances,
	}
	return newHandle(&m.Mean, &m.Dist, v.withDefaultOrders())
}

func (v varma) store(m *Mean, fitted mean.Equation) {
	*m = m.with(fitted)
	v.public.W = v.w
	v.public.A = v.a
	v.public.C = v.c
	v.public.B = v.b
	v.public.Corr = v.corr
	v.public.StartVariances = v.start
}

// Fit estimates the parameters from r and stores them in m.
func (m *VARMAGARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *VARMAGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().stepper().LogLik(r)
}

// Filter returns the distribution (law) of each return of r given those before it.
func (m *VARMAGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *VARMAGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *VARMAGARCH) NewState() (crudevol.State, error) {
	return m.handle().stepper().NewState(m)
}

// Persistence returns the spectral radius of Σ (A + C/2 + B) or, with negative
// spillovers, of the first-order form of those lags.
func (m *VARMAGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
