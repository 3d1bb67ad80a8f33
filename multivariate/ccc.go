package multivariate

import (
	"context"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/univariate"
)

// CCC is the constant conditional correlation model of Bollerslev (1990):
//
//	H[t] = D[t]·Corr·D[t]
//
// where D[t] is diagonal and holds the volatilities of univariate margins.
//
// Fit takes two steps by default: each margin on its own, then Corr from the
// mean outer product of their standardized residuals. The robust standard errors
// of the second step include the error of the first.
//
// The zero value has GARCH(1,1) margins with constant means, and normal errors.
type CCC struct {
	// Margins has a model for each asset, which Fit estimates in place. If it is
	// nil, Fit makes and keeps a GARCH(1,1) for each. A margin's own Dist serves only to
	// estimate it in the first step. Margins that are all of that usual kind are made
	// anew when a fitted model is fitted to another number of assets.
	//
	// Models may share margins if they are fitted in turn or by [crudevol.FitAll]. The
	// margins then hold the latest fit, and each earlier model a copy of its own.
	Margins []univariate.Model

	// Mean, unless it is the zero value, takes the place of the margins' means,
	// whose Mu Fit then sets to zero. A mean that links the assets is estimated in
	// a step of its own, before the margins.
	Mean Mean

	// Dist is the joint distribution of the errors: normal or Student t.
	Dist dist.Law

	// Joint has Fit go on from the two steps to maximize the whole likelihood.
	Joint bool

	Corr Matrix
}

func (m *CCC) handle() handle {
	if m == nil {
		return nilHandle
	}
	corr := ccc{public: m, dim: len(m.Corr), corr: m.Corr}
	return newCorrelated(m.Margins, m.Joint, corr).handle(&m.Mean, &m.Dist)
}

func (c ccc) store(margins []univariate.Model) {
	c.public.Margins = margins
	c.public.Corr = c.corr
}

// Fit estimates the parameters from r and stores them in m.
func (m *CCC) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *CCC) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().stepper().LogLik(r)
}

// Filter returns the distribution (law) of each return of r given those before it.
func (m *CCC) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *CCC) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *CCC) NewState() (crudevol.State, error) {
	return m.handle().stepper().NewState(m)
}

// Persistence returns the largest persistence of a margin.
func (m *CCC) Persistence() (float64, error) {
	return m.handle().Persistence()
}
