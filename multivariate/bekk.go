package multivariate

import (
	"context"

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
// The zero value is the full form with a constant mean and normal errors.
type BEKK struct {
	Form Form
	Mean Mean
	Dist dist.Law

	C, A, B Matrix

	// StartCov stands for ee′ and H before the sample. Fit sets it to the mean
	// outer product of the residuals; nil means the unconditional covariance.
	StartCov Matrix
}

// Form restricts the A and B of a [BEKK] model.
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
	return newHandle(&m.Mean, &m.Dist, bekk{
		public: m,
		form:   m.Form,
		dim:    max(len(m.C), len(m.A), len(m.B)),
		c:      m.C,
		a:      m.A,
		b:      m.B,
		start:  m.StartCov,
	})
}

func (b bekk) store(m *Mean, fitted mean.Equation) {
	*m = m.with(fitted)
	b.public.C = b.c
	b.public.A = b.a
	b.public.B = b.b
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

// Persistence returns the spectral radius of A⊗A + B⊗B.
func (m *BEKK) Persistence() (float64, error) {
	return m.handle().Persistence()
}
