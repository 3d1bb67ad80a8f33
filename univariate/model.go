package univariate

import (
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// Model is any model of this package. Models of several assets take them as
// their margins.
type Model interface {
	crudevol.Stepper

	// Persistence returns the share of a shock to the variance that is left
	// after one period.
	Persistence() (float64, error)

	handle() margin.Handle

	// withOrders returns a model of the same type without parameters, for [Select]. It has p lags of
	// the shocks and q of the variance, if the type has orders, and the receiver's regressors and
	// targeting. The receiver may be nil.
	withOrders(mean Mean, d dist.Law, p, q int) Model
}

// A model must be listed here for it, or a state of it, to be saved and loaded.
func init() {
	archive.Register[Model](&GARCH{}, &GJR{}, &EGARCH{}, &APARCH{}, &EWMA{}, &IGARCH{}, &RealizedGARCH{})
	archive.Register[Model](&FIGARCH{}, &ComponentGARCH{}, &SwitchingGARCH{}, &HAR{}, &GARCHMIDAS{})
}

// Parts is a model's mean equation, variance equation and distribution in the form that the
// library's estimation code takes. It has nothing for a program to read or set.
type Parts margin.Sealed

// PartsOf is how packages multivariate, jump and copula build on a model of one asset.
// A program that only uses models has no need of it.
func PartsOf(m Model) Parts { return Parts(margin.Seal(handleOf(m))) }

// handleOf is m.handle for a model that may be nil.
func handleOf(m Model) margin.Handle {
	if m == nil {
		return nilHandle
	}
	return m.handle()
}

// nilHandle is the handle of a nil model, whose every method returns an error.
var nilHandle = margin.Handle{Err: fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)}

// Mean is the mean equation of one asset, an ARMA process:
//
//	y[t] − Mu = Σ AR[i]·(y[t-1-i] − Mu) + Σ MA[j]·e[t-1-j] + e[t]
//
// It must be stationary and invertible, and every term before the sample is
// zero. Fit estimates it jointly with the variance. The zero value is a
// constant mean.
//
// Regressors and a risk premium join Mu, which makes it a regression with ARMA errors:
//
//	Mu[t] = Mu + Σ Coef·x[t] + Kappa·g(h[t])
type Mean struct {
	Mu     float64
	AR, MA []float64
	Zero   bool // hold Mu at zero

	Regressors []Term

	// InMean chooses g, for GARCH-in-mean.
	InMean InMean
	Kappa  float64

	err error // from ARMA, for the methods of the model to return
}

// ZeroMean returns a mean that is zero, with nothing to estimate.
func ZeroMean() Mean { return Mean{Zero: true} }

// ARMA returns a mean with p autoregressive and q moving-average lags, each from
// 0 to 100. Any other order makes the model's methods return an error.
func ARMA(p, q int) Mean {
	if err := mean.CheckOrders(p, q); err != nil {
		return Mean{err: err}
	}
	return Mean{AR: make([]float64, p), MA: make([]float64, q)}
}

// newHandle returns the handle of a model with the given fields. store receives
// the variance equation after a fit.
func newHandle[V margin.Volatility](m *Mean, d *dist.Law, vol V, store func(V)) margin.Handle {
	return margin.Handle{
		Model: margin.Model{
			Mean:  m.equation(),
			Vol:   vol,
			Shape: law.ShapeOf(*d),
		},
		Err: m.err,
		Store: func(fitted margin.Model) {
			*m = meanOf(fitted.Mean)
			*d = fitted.Shape.Replace(*d)
			store(fitted.Vol.(V))
		},
	}
}
