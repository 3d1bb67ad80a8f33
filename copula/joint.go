package copula

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

// Joint joins a model of each asset by a copula (Patton 2006). The copula is that of
// the margins' standardized residuals, each put through its distribution function.
//
// Fit takes two steps: each margin on its own, then the copula. The robust standard
// errors of the second include the error of the first.
//
// A path's covariance is the true one under the margins and the copula, found by
// quadrature, and its tails are the true ones too. Beyond one period a forecast has the
// margins' variances and the copula at the expected κ; [crudevol.WithSimulations]
// avoids that approximation.
//
// The zero value has GARCH(1,1) margins with normal errors, and a normal copula.
type Joint struct {
	// Margins has a model for each asset. Fit estimates them and the Copula in place,
	// and makes any that are nil. Margins that are all of the usual kind are made anew
	// when a fitted model is fitted to another number of assets.
	//
	// Models may share margins or a copula if they are fitted in turn or by [crudevol.FitAll].
	// Those then hold the latest fit, and each earlier model a copy of its own.
	Margins []univariate.Model
	Copula  Copula

	// Empirical replaces each margin's distribution by that of its residuals in the sample
	// (Genest, Ghoudi and Rivest 1995): the k'th least of T has probability k/(T + 1).
	// The copula sees tied residuals at the mean of their ranks. Where about nine in ten are tied,
	// that can show dependence where there is none.
	// The distribution function is linear between them, and a later residual beyond them
	// counts as the nearest. It has no density to speak of, so the log-likelihood keeps the
	// margins' own.
	Empirical bool

	// Residuals holds those of each asset in ascending order. Fit sets it if Empirical.
	Residuals [][]float64
}

// Fit estimates the parameters from r and stores them in m.
func (m *Joint) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	est, err := m.fit(ctx, r, opts)
	return est, wrapJointError(err)
}

// LogLik returns the log-likelihood of r: the margins' and the copula's.
func (m *Joint) LogLik(r crudevol.Returns) (float64, error) {
	return m.stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given those before it.
func (m *Joint) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *Joint) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *Joint) NewState() (crudevol.State, error) {
	return m.stepper().NewState(m)
}

// Uniforms returns what the copula sees of r, the probability integral transforms of the
// standardized residuals, indexed [asset][t].
func (m *Joint) Uniforms(r crudevol.Returns) ([][]float64, error) {
	u := vec.Rows(r.Dim(), r.Len())
	err := m.eachPeriod(r, func(t int, _ *jointLaw, y []float64) {
		for i, score := range y {
			u[i][t] = pair.Uniform(score)
		}
	})
	if err != nil {
		return nil, err
	}
	return u, nil
}

// Dependence returns the copula of two assets in each period of r, given the periods
// before it.
func (m *Joint) Dependence(r crudevol.Returns) (*Dependence, error) {
	if r.Dim() > bivariate {
		err := fmt.Errorf("%w: Dependence describes two assets, and there are %d", crudevol.ErrData, r.Dim())
		return nil, wrapJointError(err)
	}

	d := new(Dependence)
	err := m.eachPeriod(r, func(_ int, l *jointLaw, y []float64) {
		d.add(l.copula(), y)
	})
	if err != nil {
		return nil, err
	}
	d.Dates = append(d.Dates, r.Dates...)
	return d, nil
}

// eachPeriod visits every period's distribution, with the normal scores of its returns.
func (m *Joint) eachPeriod(r crudevol.Returns, visit func(t int, l *jointLaw, y []float64)) error {
	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	for t := range path.Len() {
		l := path.Law(t).(*jointLaw)
		y := make([]float64, r.Dim())
		for i := range y {
			z := l.standardize(i, r.Values[i][t])
			y[i] = l.margins[i].observedScore(z)
		}
		visit(t, l, y)
	}
	return nil
}

// wrapJointError names the package and the model in an error, unless it is nil.
func wrapJointError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("copula: Joint: %w", err)
}
