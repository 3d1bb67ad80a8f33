package multivariate

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mean"
)

// BEKK is the model of Engle and Kroner (1995):
//
//	H[t] = CC′ + A′·e[t-1]e[t-1]′·A + B′·H[t-1]·B
//
// with C lower triangular and persistence at most 1. Element [i][j] of A or B
// carries asset i into the variance of asset j.
//
// The likelihood of the full form has many local maxima (peaks), and the highest
// often has large elements off the diagonal, a B with a negative eigenvalue, or a
// singular C. Fit searches among them from random starts and from reflections of
// the best peaks. It then chooses the signs that leave A[0][0], B[0][0] and the
// diagonal of C not negative.
//
// If Asymmetric, it gains the term G′·n[t-1]n[t-1]′·G of Kroner and Ng (1998), with
// n = min(e, 0), so that falls may raise the covariance more than rises do. G has the
// form of A, and G[0][0] is not negative. Before the sample, and in the persistence,
// nn′ counts as half of ee′. Forecasts take its mean under the forecast covariance.
//
// The zero value is the full form with a constant mean and normal errors.
type BEKK struct {
	Form Form
	Mean Mean
	Dist dist.Law

	Asymmetric bool `jsonform:"added"`

	// SingleIndicator has the asymmetric term act only when no asset rises, as in R's
	// package BEKKs: n is then e, and otherwise zero. It takes up to five assets. The
	// likelihood then jumps as the mean moves, so Fit first estimates the mean by least
	// squares, and the other standard errors take it as given.
	SingleIndicator bool `jsonform:"added"`

	C, A, B Matrix
	G       Matrix `jsonform:"added"`

	// StartCov stands for ee′ and H before the sample. Fit sets it to the mean
	// outer product of the residuals; nil means the unconditional covariance.
	StartCov Matrix
}

// Form restricts the A, B and G of a [BEKK] model.
type Form int

// The forms, each nesting the next.
const (
	Full     Form = iota // any matrices
	Diagonal             // diagonal matrices: no spillovers
	Scalar               // multiples of the identity
)

func (m *BEKK) handle() handle {
	if m == nil {
		return nilHandle
	}
	symmetric := bekk{
		public: m,
		form:   m.Form,
		dim:    max(len(m.C), len(m.A), len(m.B), len(m.G)),
		c:      m.C,
		a:      m.A,
		b:      m.B,
		start:  m.StartCov,
	}
	if m.Asymmetric {
		return newHandle(&m.Mean, &m.Dist, asymmetricBEKK{bekk: symmetric, g: m.G, single: m.SingleIndicator})
	}
	symmetric.hasStrayG = len(m.G) > 0
	h := newHandle(&m.Mean, &m.Dist, symmetric)
	if m.SingleIndicator {
		h.err = fmt.Errorf("%w: SingleIndicator needs Asymmetric to be set", crudevol.ErrParams)
	}
	return h
}

func (b bekk) store(m *Mean, fitted mean.Equation) {
	*m = m.with(fitted)
	b.public.C = b.c
	b.public.A = b.a
	b.public.B = b.b
	b.public.G = nil
	b.public.StartCov = b.start
}

// Fit estimates the parameters from r and stores them in m.
func (m *BEKK) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *BEKK) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().stepper().LogLik(r)
}

// Filter returns the distribution (law) of each return of r given those before it.
func (m *BEKK) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *BEKK) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *BEKK) NewState() (crudevol.State, error) {
	return m.handle().stepper().NewState(m)
}

// Persistence returns the spectral radius of A⊗A + B⊗B, plus G⊗G/2 if Asymmetric.
// That half is exact for the variances of the diagonal and scalar forms, an approximation
// for the full form, and an upper bound with SingleIndicator.
func (m *BEKK) Persistence() (float64, error) {
	return m.handle().Persistence()
}
