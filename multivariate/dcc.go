package multivariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/univariate"
)

// DCC is the dynamic conditional correlation model of Engle (2002). With z the
// standardized residuals of univariate margins,
//
//	Q[t] = (1 − A − B)·QBar + A·z[t-1]z[t-1]′ + B·Q[t-1]
//
// starting from QBar, and the correlation matrix is Q[t] scaled to a diagonal of
// ones. A and B are not negative, and their sum is at most 1.
//
// If Asymmetric, with n = min(z, 0), it gains the term G·(n[t-1]n[t-1]′ − NBar)
// of Cappiello, Engle and Sheppard (2006), so that joint falls raise the
// correlations. G is not negative, and A + B + δG is at most 1, where δ is the
// largest eigenvalue of QBar⁻¹·NBar.
//
// If Corrected, it is the cDCC of Aielli (2013), in which u = √diag(Q)·z takes the
// place of z. The mean of uu′ is then QBar, which that of zz′ is not in Engle's form,
// so that the estimate is consistent. The two options exclude each other.
//
// Fit takes two steps by default: each margin on its own, then A and B. The
// robust standard errors of the second step include the error of the first. The
// estimate lists the correlations of QBar as parameters too.
//
// The zero value has GARCH(1,1) margins with constant means, and normal errors.
type DCC struct {
	// Margins, Mean, Dist and Joint are as for [CCC].
	Margins []univariate.Model
	Mean    Mean
	Dist    dist.Law
	Joint   bool

	Asymmetric bool
	Corrected  bool `jsonform:"added"`

	// Composite has the second step maximize the likelihood of pairs of assets, each
	// with the next in order of kurtosis (Pakel, Shephard, Sheppard and Engle 2021).
	// Its cost grows in proportion to the assets and not as their cube, and it avoids
	// the whole likelihood's bias towards a small A when they are many. The estimate's
	// LogLik is still that of all the assets together. Of the standard errors of A and
	// B, only the robust ones are valid.
	Composite bool

	A, B, G float64

	// QBar and NBar are set by Fit to the means of zz′ and nn′. If Corrected, QBar has
	// a diagonal of ones. Up to four assets it is estimated with A and B by maximum
	// likelihood. For more, and if Composite, it is the correlation of u at each A and B.
	QBar, NBar Matrix
}

func (m *DCC) handle() handle {
	if m == nil {
		return nilHandle
	}
	corr := dcc{
		public:     m,
		dim:        len(m.QBar),
		asymmetric: m.Asymmetric,
		composite:  m.Composite,
		a:          m.A,
		b:          m.B,
		g:          m.G,
		qBar:       m.QBar,
		nBar:       m.NBar,
	}
	if m.Corrected {
		return newCorrelated(m.Margins, m.Joint, correctedDCC{dcc: corr}).handle(&m.Mean, &m.Dist)
	}
	return newCorrelated(m.Margins, m.Joint, corr).handle(&m.Mean, &m.Dist)
}

func (d dcc) store(margins []univariate.Model) {
	d.public.Margins = margins
	d.public.A = d.a
	d.public.B = d.b
	d.public.G = d.g
	d.public.QBar = d.qBar
	d.public.NBar = d.nBar
}

// Fit estimates the parameters from r and stores them in m.
func (m *DCC) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *DCC) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().stepper().LogLik(r)
}

// Filter returns the distribution (law) of each return of r given those before it.
func (m *DCC) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *DCC) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *DCC) NewState() (crudevol.State, error) {
	return m.handle().stepper().NewState(m)
}

// Persistence returns the largest persistence of a margin or of the correlations,
// whose own is A + B + δG.
func (m *DCC) Persistence() (float64, error) {
	return m.handle().Persistence()
}
