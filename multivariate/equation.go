package multivariate

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A public model is a struct of parameters whose methods go through a [handle] to
// its equation. The equation is a [covariance], as those of BEKK, EWMA and
// VARMA-GARCH are, or a [correlation] that [correlated] joins to univariate
// margins, as those of CCC and DCC are. Shared code knows it only by these
// interfaces. An equation embeds the matching struct of default methods and
// overrides those in which it differs. It is a value, and never changes.

// stage is an equation's part in the likelihood, for a known number of assets.
type stage interface {
	// String names the equation and its orders.
	String() string

	// layout describes the parameters.
	layout(s mle.Sample) mle.Layout

	// likelihood returns the kernel stage from residuals to the log-likelihood.
	likelihood(space *vec.Space, family law.Family) kernel.Likelihood

	// sharesWorkers reports whether the kernel spreads each evaluation over several goroutines.
	sharesWorkers() bool
}

// structure is a covariance equation as the search for the maximum likelihood sees it.
type structure interface {
	stage

	// lanes returns the whole model's likelihood at several points at once, if there is such a kernel.
	lanes(eq mean.Equation, family law.Family, s mle.Sample) mle.Lanes

	// stretched returns a generated likelihood of the given residuals, or nil if there is none.
	stretched(e [][]float64, family law.Family, space *vec.Space) *lanes.StretchRun

	// beginsWithRace reports whether explore begins with a long race of starts that owe nothing to any peak.
	beginsWithRace() bool

	// nested returns the equations that are one step simpler.
	nested() []structure

	// explore searches for the peaks (local maxima) that no nested model leads to.
	explore(e explorer) error

	// sortsAssets reports whether explore would depend on the order of the assets, as
	// random starts do. The search is then run on the assets in a canonical order.
	sortsAssets() bool

	// reorder corrects the parameters in dst that do not carry over by name from x,
	// whose k'th asset is order[k]. Both begin with the equation's own parameters.
	reorder(dst, x []float64, order []int)
}

// structureDefaults holds the usual methods of a structure.
type structureDefaults struct{}

func (structureDefaults) sharesWorkers() bool             { return false }
func (structureDefaults) nested() []structure             { return nil }
func (structureDefaults) beginsWithRace() bool            { return false }
func (structureDefaults) sortsAssets() bool               { return false }
func (structureDefaults) reorder(_, _ []float64, _ []int) {}

func (structureDefaults) lanes(mean.Equation, law.Family, mle.Sample) mle.Lanes { return mle.Lanes{} }

func (structureDefaults) stretched([][]float64, law.Family, *vec.Space) *lanes.StretchRun { return nil }

// parameters is what an equation knows from the values in its public model.
type parameters interface {
	// assets returns how many assets the parameters are for, or 0 if there are none.
	assets() int

	// recursion returns the stepper, if the parameters are valid. values and
	// persistence may be called only then.
	recursion() (stepper.Covariance, error)

	// values returns the parameters in the order of the layout.
	values() []float64

	// persistence returns how much of a shock is left after each period, in the long run.
	persistence() float64
}

// covariance is a public model's covariance equation, with its parameters.
type covariance interface {
	structure
	parameters
	estimator

	// blank returns the equation for dim assets, without parameters.
	blank(dim int) (covariance, error)

	// bind returns the equation with any data that it needs from r besides the residuals.
	bind(r crudevol.Returns) (covariance, error)

	// with returns the equation with the parameters at the front of x, and the
	// presample values that the residuals e give.
	with(x []float64, e [][]float64) covariance

	// store writes the parameters into the public model, whose Mean field is m, and
	// the fitted mean equation with them.
	store(m *Mean, fitted mean.Equation)
}

// estimator is the points at which a covariance equation can change how Fit goes.
// [covarianceDefaults] has all of its methods.
type estimator interface {
	// meanEquation returns the mean equation of a model whose Mean field is m.
	meanEquation(m Mean, dim int) (mean.Equation, error)

	// estimate fits the whole model, of which this is the covariance equation.
	estimate(f fit) (outcome, error)

	// normalize chooses, in place, among parameters x that give the same model.
	normalize(x []float64, s mle.Sample, d *mle.Driver)

	// momentLayout describes the parameters that the estimate lists but the likelihood
	// does not take, because it computes them from sample moments.
	momentLayout(s mle.Sample) mle.Layout

	// momentSteps returns the steps of the fitted parameters that are sample moments,
	// with the sampling error of the earlier steps. watch may be nil.
	momentSteps(f fit, fitted mean.Equation, earlier []*mle.Step, watch tangentWatcher) []*mle.Step

	// realizedLogLik returns the part of the log-likelihood that is due to realized
	// variances, given the residuals e.
	realizedLogLik(e [][]float64) float64

	// targets returns how many coefficients are taken from sample moments and not listed.
	targets() int

	// spillovers lists the parameters that carry volatility from one asset to another.
	spillovers(s mle.Sample) []crudevol.Spillover
}

// covarianceDefaults holds the methods of a covariance equation that is fitted in
// one step, takes the model's Mean as it is, and has no spillovers.
type covarianceDefaults struct{ structureDefaults }

func (covarianceDefaults) meanEquation(m Mean, dim int) (mean.Equation, error) {
	return m.equation(dim)
}

func (covarianceDefaults) estimate(f fit) (outcome, error)              { return f.inOneStep() }
func (covarianceDefaults) normalize([]float64, mle.Sample, *mle.Driver) {}
func (covarianceDefaults) momentLayout(mle.Sample) mle.Layout           { return mle.Layout{} }
func (covarianceDefaults) realizedLogLik([][]float64) float64           { return 0 }
func (covarianceDefaults) targets() int                                 { return 0 }
func (covarianceDefaults) spillovers(mle.Sample) []crudevol.Spillover   { return nil }

func (covarianceDefaults) momentSteps(fit, mean.Equation, []*mle.Step, tangentWatcher) []*mle.Step {
	return nil
}
