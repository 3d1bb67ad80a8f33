package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/univariate"
)

// correlation is an equation for the correlation matrix of standardized residuals z.
// [correlated] joins one to univariate margins.
type correlation interface {
	stage
	parameters

	// blank returns the equation for dim assets, without parameters.
	blank(dim int) correlation

	// prepare returns the equation ready to be fitted to s under the driver's options,
	// in two steps or jointly with the margins.
	prepare(d *mle.Driver, s mle.Sample, joint bool) (correlation, error)

	// with returns the equation with the parameters at the front of x, and the
	// moments of z.
	with(x []float64, z [][]float64) correlation

	// store writes the parameters and the margins into the public model.
	store(margins []univariate.Model)

	// simpler returns the equations that this one nests and that are one step simpler.
	simpler() []correlation

	// secondStep returns what the second of two steps fits to z.
	secondStep(d *mle.Driver, z mle.Sample) (secondStep, error)

	// wholeLogLik returns the log-likelihood of z at the second step's best peak, which
	// is the peak's own unless that step maximizes something else.
	wholeLogLik(d *mle.Driver, z [][]float64, best mle.Peak, shape law.Shape) (float64, error)

	// targetsCorrelations reports whether the likelihood computes the long-run correlations
	// from z. Otherwise they are among its parameters.
	targetsCorrelations() bool

	// layoutNeedsResiduals reports whether the constraints depend on the moments of z.
	layoutNeedsResiduals() bool

	// momentSteps returns the steps of the fitted correlations that are moments of z.
	momentSteps(margins fittedMargins) []*mle.Step
}

// secondStep is the problem that is left once the margins are fitted.
type secondStep struct {
	corr    correlation // with whatever it learnt from z
	moments []float64   // the first of corr's parameters, if they are taken from z's moments
	rest    structure   // the others, for the optimizer
}

// correlationDefaults holds the usual methods of a correlation equation.
type correlationDefaults struct{ structureDefaults }

func (correlationDefaults) simpler() []correlation     { return nil }
func (correlationDefaults) targetsCorrelations() bool  { return false }
func (correlationDefaults) layoutNeedsResiduals() bool { return false }

func (correlationDefaults) wholeLogLik(_ *mle.Driver, _ [][]float64, best mle.Peak, _ law.Shape) (float64, error) {
	return best.LogLik, nil
}

// maxCorrelation keeps an estimate off ±1, where the matrix is singular.
const maxCorrelation = 1 - 1e-12

// correlationLayout describes the correlations below the diagonal.
func correlationLayout(s mle.Sample) mle.Layout {
	var l mle.Layout
	for _, at := range sym.OffDiagonalPairs(s.Dim()) {
		l.Params = append(l.Params, correlationParam(s, at))
	}
	return l
}

// correlationParam describes the correlation of two assets, which may be named in either order.
func correlationParam(s mle.Sample, at sym.Pair) mle.Param {
	p := mle.Bounded(s.ParamName("rho", 1, at.J, at.I), -maxCorrelation, maxCorrelation)
	p.Alias = s.ParamName("rho", 1, at.I, at.J)
	return p
}

// fixedCorrelations returns the correlations that WithFixed gives.
func fixedCorrelations(d *mle.Driver, s mle.Sample) []kernel.Pin {
	if len(d.Fixed) == 0 {
		return nil
	}
	var fixed []kernel.Pin
	for _, at := range sym.OffDiagonalPairs(s.Dim()) {
		name := correlationParam(s, at).Name
		if value, ok := d.FixedValue(name); ok {
			fixed = append(fixed, kernel.Pin{Pair: at, Corr: value})
		}
	}
	return fixed
}

// meanProductsWithFixed returns the mean outer product of z, packed, with the
// fixed correlations in place of its own.
func meanProductsWithFixed(z [][]float64, fixed []kernel.Pin) ([]float64, error) {
	products := sym.MeanProducts(z)
	for _, pin := range fixed {
		pin.Apply(func(m int) *float64 { return &products[m] })
	}
	if !isPositiveDefinite(products, len(z)) {
		return products, fmt.Errorf(
			"%w: the correlations given to WithFixed do not make a positive definite matrix with the others",
			crudevol.ErrArgument)
	}
	return products, nil
}
