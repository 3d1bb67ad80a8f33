package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// equation is what the functions of this file need of a variance equation. Its
// parameters must be valid.
type equation interface {
	margin.Volatility

	// unconditionalVariance returns the long-run variance, given persistence below 1, or +Inf.
	unconditionalVariance(shape law.Shape) float64

	// fromLongRun returns the equation started from its long-run level, if it has one.
	fromLongRun() margin.Volatility

	// logMoment returns what [LogMoment] does, given a positive persistence.
	logMoment(shape law.Shape) (float64, error)
}

// multiplicative is an equation whose constant plus Σ growth(i, z[t-1-i])·σ[t-1-i]^δ
// is σ[t]^δ, for some power δ.
type multiplicative interface {
	// orders returns the numbers of lags in alpha, gamma and beta.
	orders() (p, o, q int)

	// growth returns the weight of σ^δ at a lag, counted from 0, given that period's z.
	growth(lag int, z float64) float64
}

// validModel is the parts of a model whose parameters have been checked.
type validModel struct {
	equation    equation
	shape       law.Shape
	persistence float64
}

// validate returns a model's parts, if it has valid parameters.
func validate(m Model) (validModel, error) {
	h := handleOf(m)
	persistence, err := h.Persistence()
	if err != nil {
		return validModel{}, err
	}
	return validModel{equation: reduce(h.Vol, h.Shape), shape: h.Shape, persistence: persistence}, nil
}

// HalfLife returns the number of periods in which a shock to the variance loses
// half its effect: ln ½ / ln Persistence. It is an error if shocks never fade.
func HalfLife(m Model) (float64, error) {
	valid, err := validate(m)
	if err != nil {
		return 0, err
	}
	if valid.persistence >= 1 {
		return 0, fmt.Errorf("univariate: %v: %w: the persistence is 1, so there is no half-life",
			valid.equation, crudevol.ErrParams)
	}
	return -math.Ln2 / math.Log(valid.persistence), nil
}

// UnconditionalVariance returns the variance of the errors to which forecasts tend,
// which for GARCH is Omega / (1 − Persistence). It is an error if there is none.
func UnconditionalVariance(m Model) (float64, error) {
	valid, err := validate(m)
	if err != nil {
		return 0, err
	}

	if valid.persistence < 1 {
		variance := valid.equation.unconditionalVariance(valid.shape)
		if variance > 0 && variance <= math.MaxFloat64 {
			return variance, nil
		}
	}
	return 0, fmt.Errorf("univariate: %v: %w: at a persistence of %.7g there is no finite unconditional variance",
		valid.equation, crudevol.ErrParams, valid.persistence)
}

// maxIteratedPersistence is the persistence beyond which longRunForecast would take minutes.
const maxIteratedPersistence = 1 - 1e-5

// longRunForecast forecasts a recursion in ln h from the mean of ln h until shocks add no
// more to the variance. It returns +Inf if that would take too long.
func longRunForecast(s stepper.Covariance, order int, persistence float64) float64 {
	if persistence >= maxIteratedPersistence {
		return math.Inf(1)
	}

	// A shock adds as the square of what is left of it, which by then is exp(−24).
	const timeConstants = 12
	horizon := timeConstants/(1-persistence) + float64(order)

	memory := s.Start()
	for k := 0.0; k < horizon && vec.Finite(memory[:nextVariance+1]); k++ {
		s.Expect(memory)
	}
	return memory[nextVariance]
}

// LogMoment returns the rate at which the variance's dependence on its distant past
// grows. For GARCH(1,1) and GJR(1,1) it is
//
//	E ln((Alpha + Gamma·1{z < 0})·z² + Beta)
//
// under the model's distribution. The log-moment condition is that it is negative: then the
// returns are strictly stationary and the estimates consistent, even where the
// second-moment condition fails (Nelson 1990; McAleer, Chan and Marinova 2007).
//
// For higher orders it is the top Lyapunov exponent (Bougerol and Picard 1992),
// from a fixed simulation that is accurate to about 0.0005. For an equation in
// ln h it is ln Persistence. It is −Inf if the variance has no memory at all.
func LogMoment(m Model) (float64, error) {
	valid, err := validate(m)
	if err != nil {
		return 0, err
	}
	if valid.persistence == 0 {
		return math.Inf(-1), nil
	}
	return valid.equation.logMoment(valid.shape)
}

// meanLogGrowth is the logMoment of a multiplicative equation.
func meanLogGrowth(eq multiplicative, shape law.Shape) (float64, error) {
	p, o, q := eq.orders()
	order := max(p, o, q)
	if order > 1 {
		return lyapunovExponent(eq, order, shape)
	}
	logGrowth := func(z float64) float64 { return math.Log(eq.growth(0, z)) }
	return shape.Expect(logGrowth), nil
}

// lyapunovExponent simulates the recursion without its constant, and returns its mean log growth.
func lyapunovExponent(eq multiplicative, order int, shape law.Shape) (float64, error) {
	const periods = 1 << 19 // enough for an error of about 0.0005
	distribution := shape.Dist()
	rng := crudevol.Settings{}.Rand(0)

	// pending is what the past adds to each of the next periods, scaled to a sum of 1.
	pending := slices.Repeat([]float64{1 / float64(order)}, order)
	var sum float64
	for range periods {
		z, err := distribution.Rand(rng)
		if err != nil {
			return 0, err
		}
		level := pending[0]
		for i := range pending {
			pending[i] = element(pending, i+1) + eq.growth(i, z)*level
		}

		total := vec.Sum(pending)
		if total == 0 {
			return math.Inf(-1), nil
		}
		sum += math.Log(total)
		vec.Affine(pending, 0, 1/total, pending)
	}
	return sum / periods, nil
}

// NewsImpact returns the news impact curve of Engle and Ng (1993): the next variance
// after each of the given residuals, when all before it was at its long-run level.
// A model whose persistence is at its cap or 1 has no such level, and starts
// from its StartVariance.
func NewsImpact(m Model, residuals []float64) ([]float64, error) {
	valid, err := validate(m)
	if err != nil {
		return nil, err
	}

	const capTolerance = 1e-8 // a fit meets the cap only to within rounding
	var eq margin.Volatility = valid.equation
	if valid.persistence < crudevol.MaxPersistence-capTolerance {
		eq = valid.equation.fromLongRun()
	}
	recursion, err := eq.Recursion(valid.shape)
	if err != nil {
		return nil, fmt.Errorf("univariate: %v: %w", eq, err)
	}

	variances := make([]float64, len(residuals))
	for i, e := range residuals {
		memory := recursion.Start()
		recursion.Step(memory, []float64{e})
		if !vec.Finite(memory) {
			return nil, fmt.Errorf("univariate: %v: %w: residual %d is %v, after which the variance is not finite",
				eq, crudevol.ErrArgument, i, e)
		}
		variances[i] = memory[nextVariance]
	}
	return variances, nil
}
