package crudevol

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Estimate is the outcome of a fit. Printing it gives a summary table.
type Estimate struct {
	Model  string  // such as "GJR(1,1), constant mean, normal errors"
	Params []Param // in the order of the covariance matrices

	Assets       []string // the assets' names, as [Returns.Name] gives them
	Observations int      // the number of periods, T
	Estimated    int      // the number of parameters not held fixed, k

	LogLik float64 // the log-likelihood ℓ, constants included
	AIC    float64 // 2k − 2ℓ
	BIC    float64 // k·ln T − 2ℓ

	// ReturnsLogLik is the part of LogLik that is due to the returns: all of it,
	// unless the model explains realized variances too.
	ReturnsLogLik float64

	// Persistence is the share of a shock to the variance that is left after
	// one period, as each model defines it.
	Persistence float64

	// The covariance matrices of the parameters: the inverse of the negative
	// Hessian, the inverse of the scores' outer product, and the sandwich of
	// Bollerslev and Wooldridge (1992), which stays valid when the error
	// distribution is wrong.
	//
	// For a model fitted in steps only RobustCov carries the error
	// of one step into the next. A parameter without a standard error has a
	// row of zeros, except that those behind a [StdErrorsOmitted] warning come
	// last and have none. All three are nil after [WithoutStdErrors].
	HessianCov, OuterProductCov, RobustCov *mat.SymDense

	Converged   bool    // whether Gradient is within the tolerance
	Gradient    float64 // the largest element of the scaled, projected gradient, per observation
	Iterations  int     // the optimizer's steps in the run that ended at this estimate
	Evaluations int     // the likelihood evaluations of the whole search

	Warnings []Warning

	// Spillovers lists the parameters that carry volatility between assets, in a
	// model that has them.
	Spillovers []Spillover
}

// Spillover names the parameters that are all zero if asset From's past has no
// direct effect on asset To's variance.
type Spillover struct {
	From, To int
	Params   []string

	// Signed is false if the parameters cannot be negative, so that zero is the
	// edge of their range.
	Signed bool
}

// Param is one estimated parameter.
type Param struct {
	Name  string
	Value float64

	// HasStdErr is false if the parameter is fixed, on a bound or not
	// identified. The standard errors and T are then 0, and P is 1.
	HasStdErr bool

	StdErr float64 // of Bollerslev and Wooldridge (1992)
	T      float64 // Value / StdErr
	P      float64 // the two-sided p-value of T under the normal distribution

	HessianStdErr      float64
	OuterProductStdErr float64

	Fixed bool // held at Value by [WithFixed]
}

// MaxPersistence is the highest persistence that Fit allows.
const MaxPersistence = 1 - 1e-6

// Param returns the parameter with the given name, and whether there is one.
func (e *Estimate) Param(name string) (Param, bool) {
	i := slices.IndexFunc(e.Params, func(p Param) bool { return p.Name == name })
	if i < 0 {
		return Param{}, false
	}
	return e.Params[i], true
}

// Warned reports whether the estimate has a warning of the given kind.
func (e *Estimate) Warned(kind WarningKind) bool {
	return slices.ContainsFunc(e.Warnings, func(w Warning) bool { return w.Kind == kind })
}

// String returns the summary table.
func (e *Estimate) String() string {
	if e == nil {
		return "no estimate"
	}
	return e.Table().String()
}
