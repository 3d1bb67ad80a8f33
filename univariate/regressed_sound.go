package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// A regressor that takes the constant below zero can bring one period's variance near zero, where the
// likelihood has a spike, and a later one's below it. A long sample shows whether the rest of the
// variance makes up for it, as it does on the day after a weekend's dummy. So on less than a longSample
// Fit keeps the constant positive at each regressor's extremes, and on any it warns of values within reach.
const (
	// minConstantShare is the least constant at those extremes, over that at the averages.
	minConstantShare = 0.01

	// reachFactor is how many times farther from its mean than in the sample a regressor may go.
	reachFactor = 3
)

// logEquation is a variance equation in ln h, which no regressor can make negative.
type logEquation interface {
	// feedbackAt returns the share of a move in ln h that is left a period later, at the parameters x.
	feedbackAt(x []float64) float64
}

func (eq egarch) feedbackAt(x []float64) float64   { return vec.Sum(eq.at(x).beta) }
func (eq realized) feedbackAt(x []float64) float64 { return vec.Sum(eq.at(x).feedback()) }

// exponentialEquation is a variance equation whose variance rises exponentially in z.
type exponentialEquation interface {
	// responseAt returns the rise in ln h for each unit of a large z of the worse sign, at the parameters x.
	responseAt(x []float64) float64
}

func (eq egarch) responseAt(x []float64) float64 {
	return vec.Sum(eq.at(x).alpha) + math.Abs(vec.Sum(eq.at(x).gamma))
}

// addSafeguards adds those limits and warnings to a layout that has all its parameters.
func (eq regressed) addSafeguards(l *mle.Layout, s mle.Sample, shape law.Shape) {
	names := l.Names()[eq.first():][:len(eq.terms)]
	if exponential, ok := eq.base.(exponentialEquation); ok {
		l.Diagnostics = append(l.Diagnostics, eq.warnOfOvershoot(exponential, names))
	}
	if inLogs, ok := eq.base.(logEquation); ok {
		l.Diagnostics = append(l.Diagnostics, eq.warnOfDrift(inLogs, names))
		return
	}

	constant := regressedConstant{eq: eq, shape: shape, variance: s.Variance[onlyAsset]}
	if tie := l.Params[0].Tie; tie != nil && tie.Multiplies {
		constant.units = tie.Weights
		binding := s.Describe("the constant", onlyAsset) + " is on its bound of zero at the regressors' averages"
		l.Constraints = append(l.Constraints, mle.Constraint{Eval: constant.positive, Binding: binding})
	}
	l.Diagnostics = append(l.Diagnostics, constant.warnOfReach(names))
	if s.Len() >= longSample {
		return
	}
	for k, x := range eq.centred {
		for _, extreme := range []float64{slices.Min(x), slices.Max(x)} {
			l.Constraints = append(l.Constraints, constant.safeguard(slices.Index(x, extreme), names[k], s))
		}
	}
}

// regressedConstant is the constant of an equation for h or σ^δ, as a function of the parameters.
type regressedConstant struct {
	eq       regressed
	shape    law.Shape
	variance float64   // of the sample, which is the constant's unit unless there are units
	units    []float64 // the unit is exp(units·(the parameters after omega))
}

// atAverages returns the constant at the regressors' averages, and stores its gradient in the zeroed grad.
func (c regressedConstant) atAverages(x, grad []float64) float64 {
	base := c.eq.toBase(nil, x)
	gBase := make([]float64, len(base))
	constant := base[0]
	gBase[0] = 1
	if restricted, ok := c.eq.base.(targeted); ok {
		constant = restricted.omegaWithGradient(base, c.shape, c.variance, gBase)
	}
	c.eq.addFromBase(grad, gBase)
	return constant
}

// withoutUnits divides a value and its gradient by the constant's unit.
func (c regressedConstant) withoutUnits(value float64, x, grad []float64) float64 {
	perUnit := 1 / c.variance
	if c.units != nil {
		perUnit = math.Exp(-vec.Dot(c.units, x[1:]))
	}
	vec.Affine(grad, 0, perUnit, grad)
	vec.AddScaled(grad[1:][:len(c.units)], -value*perUnit, c.units)
	return value * perUnit
}

// positive is the constraint that stands for omega's bound where its units depend on a parameter.
func (c regressedConstant) positive(x, grad []float64) float64 {
	const minConstant = 1e-6 // well above the tolerance to which constraints are met
	return c.withoutUnits(c.atAverages(x, grad), x, grad) - minConstant
}

// safeguard returns the limit on the constant in period t, where the named coefficient's regressor is at an extreme.
func (c regressedConstant) safeguard(t int, name string, s mle.Sample) mle.Constraint {
	slack := func(x, grad []float64) float64 {
		excess := (1 - minConstantShare) * c.atAverages(x, grad)
		vec.Affine(grad, 0, 1-minConstantShare, grad)
		for k, coef := range c.eq.coefs(x) {
			excess += coef * c.eq.centred[k][t]
			c.eq.coefs(grad)[k] += c.eq.centred[k][t]
		}
		return c.withoutUnits(excess, x, grad)
	}
	binding := fmt.Sprintf("the estimate is held at a limit on %s: beyond it the variance's constant would be "+
		"negative %s, and a variance could be on later data; use a longer sample, or EGARCH",
		text.Printable(name), s.When(t))
	return mle.Constraint{Eval: slack, Binding: binding, Kind: crudevol.UnstableFilter, Safeguard: true}
}

// isDummy reports whether a regressor takes only two values.
func isDummy(x regress.Column) bool {
	low, high := slices.Min(x.Values), slices.Max(x.Values)
	return !slices.ContainsFunc(x.Values, func(v float64) bool { return v != low && v != high })
}

// reach returns how far below and above its mean a regressor may go. A dummy keeps to its two values,
// and one that never changes sign keeps to its side of zero.
func reach(x regress.Column) (below, above float64) {
	low, high := slices.Min(x.Values), slices.Max(x.Values)
	below, above = x.Mean-low, high-x.Mean
	if isDummy(x) {
		return below, above
	}
	below, above = reachFactor*below, reachFactor*above
	if low >= 0 {
		below = min(below, x.Mean)
	}
	if high <= 0 {
		above = min(above, -x.Mean)
	}
	return below, above
}

// warnOfReach returns the diagnostic that regressors within reach make the constant negative.
func (c regressedConstant) warnOfReach(names []string) mle.Diagnostic {
	return func(x []float64) (crudevol.Warning, bool) {
		lowest := c.atAverages(x, make([]float64, len(x)))
		for k, coef := range c.eq.coefs(x) {
			below, above := reach(c.eq.columns[k])
			lowest += min(-coef*below, coef*above)
		}
		message := fmt.Sprintf("by %s, regressors in or near the sample's range make the variance's constant "+
			"negative, so later data may give a negative variance, which is an error; EGARCH cannot",
			regress.List(names))
		return crudevol.Warning{Kind: crudevol.MayTurnNegative, Message: message}, lowest < 0
	}
}

// warnOfDrift returns the diagnostic that a regressor which stays one standard deviation from its mean would
// move the volatility tenfold within 100 periods, as it does where ln h all but sums its past values.
func (eq regressed) warnOfDrift(inLogs logEquation, names []string) mle.Diagnostic {
	const periods, maxFactor = 100, 10
	return func(x []float64) (crudevol.Warning, bool) {
		feedback := inLogs.feedbackAt(eq.toBase(nil, x))
		var response float64
		for range periods {
			response = 1 + feedback*response
		}
		for k, coef := range eq.coefs(x) {
			logFactor := math.Abs(coef) * eq.columns[k].StdDev * response / 2
			if logFactor > math.Log(maxFactor) && !isDummy(eq.columns[k]) {
				message := fmt.Sprintf("by %s, a regressor that stays one standard deviation from its mean moves the "+
					"volatility more than tenfold within %d periods; use a longer sample",
					text.Printable(names[k]), periods)
				return crudevol.Warning{Kind: crudevol.MayRunAway, Message: message}, true
			}
		}
		return crudevol.Warning{}, false
	}
}

// warnOfOvershoot returns the diagnostic that regressors undo the limit of maxResponse. A return of ten
// usual standard deviations is a larger z where they hold the variance down, and they may then raise the
// variance further. It warns if their extremes in the sample would give a volatility ten times that return.
func (eq regressed) warnOfOvershoot(exponential exponentialEquation, names []string) mle.Diagnostic {
	const stormSize, maxFactor = 10, 10
	return func(x []float64) (crudevol.Warning, bool) {
		var fall, rise float64 // of ln h
		for k, coef := range eq.coefs(x) {
			atLeast, atMost := coef*slices.Min(eq.centred[k]), coef*slices.Max(eq.centred[k])
			fall -= min(atLeast, atMost)
			rise += max(atLeast, atMost)
		}
		z := stormSize * math.Exp(fall/2)
		logVolatility := (exponential.responseAt(eq.toBase(nil, x))*z + rise) / 2
		message := fmt.Sprintf("by %s, regressors can hold the variance so low that one large return would "+
			"raise the volatility to over ten times its own size; use a longer sample, or GJR", regress.List(names))
		return crudevol.Warning{Kind: crudevol.MayRunAway, Message: message},
			logVolatility > math.Log(maxFactor*stormSize)
	}
}
