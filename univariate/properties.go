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

	// unconditional returns the long-run variance, given persistence below 1.
	unconditional(shape law.Shape) float64

	// steady returns the equation started from its long-run level, if it has one.
	steady() margin.Volatility
}

// multiplicative is an equation whose constant plus Σ growth(i, z[t-1-i])·σ[t-1-i]^δ
// is σ[t]^δ, for some power δ.
type multiplicative interface {
	orders() (p, o, q int)
	growth(lag int, z float64) float64
}

// open returns a model's valid parts and its persistence.
func open(m Model) (equation, law.Shape, float64, error) {
	h := handleOf(m)
	persistence, err := h.Persistence()
	if err != nil {
		return nil, law.Shape{}, 0, err
	}
	return h.Vol.(equation), h.Shape, persistence, nil
}

// HalfLife returns the number of periods in which a shock to the variance loses
// half its effect: ln ½ / ln Persistence. It is an error if shocks never fade.
func HalfLife(m Model) (float64, error) {
	eq, _, persistence, err := open(m)
	switch {
	case err != nil:
		return 0, err
	case persistence >= 1:
		return 0, fmt.Errorf("univariate: %v: %w: the persistence is 1, so there is no half-life", eq, crudevol.ErrParams)
	}
	return -math.Ln2 / math.Log(persistence), nil
}

// UnconditionalVariance returns the variance of the errors to which forecasts tend,
// which for GARCH is Omega / (1 − Persistence). It is an error if there is none.
func UnconditionalVariance(m Model) (float64, error) {
	eq, shape, persistence, err := open(m)
	if err != nil {
		return 0, err
	}
	if _, linear := eq.(multiplicative); persistence < 1 && (linear || persistence < 1-1e-5) { // or settle would take minutes
		if variance := eq.unconditional(shape); variance > 0 && variance <= math.MaxFloat64 {
			return variance, nil
		}
	}
	return 0, fmt.Errorf("univariate: %v: %w: at a persistence of %.7g there is no finite unconditional variance", eq, crudevol.ErrParams, persistence)
}

// settle forecasts a recursion in ln h from the mean of ln h until shocks add no
// more to the variance. They add as the square of what is left of them.
func settle(s stepper.Covariance, lags int, persistence float64) float64 {
	memory := s.Start()
	for k := 0.0; k < 12/(1-persistence)+float64(lags) && vec.Finite(memory[:1]); k++ {
		s.Expect(memory)
	}
	return memory[0]
}

// LogMoment returns the rate at which the variance's dependence on its distant past
// grows. For GARCH(1,1) and GJR(1,1) it is
//
//	E ln((Alpha + Gamma·1{z < 0})·z² + Beta)
//
// under the model's law. The log-moment condition is that it is negative: then the
// returns are strictly stationary and the estimates consistent, even where the
// second-moment condition fails (Nelson 1990; McAleer, Chan and Marinova 2007).
//
// For higher orders it is the top Lyapunov exponent (Bougerol and Picard 1992),
// from a fixed simulation that is accurate to about 0.0005. For an equation in
// ln h it is ln Persistence. It is −Inf if the variance has no memory at all.
func LogMoment(m Model) (float64, error) {
	eq, shape, persistence, err := open(m)
	if err != nil {
		return 0, err
	}
	g, ok := eq.(multiplicative)
	if !ok || persistence == 0 {
		return math.Log(persistence), nil
	}
	p, o, q := g.orders()
	if lags := max(p, o, q); lags > 1 {
		return lyapunov(g, lags, shape)
	}
	return shape.Expect(func(z float64) float64 { return math.Log(g.growth(0, z)) }), nil
}

// lyapunov runs the recursion without its constant, and returns its mean growth.
func lyapunov(g multiplicative, lags int, shape law.Shape) (float64, error) {
	const periods = 1 << 19
	d, rng := shape.Dist(), crudevol.Settings{}.Rand(0)
	pending := slices.Repeat([]float64{1 / float64(lags)}, lags) // what the past adds to each next period
	var sum float64
	for range periods {
		z, err := d.Rand(rng)
		if err != nil {
			return 0, err
		}
		level := pending[0]
		for i := range pending {
			pending[i] = element(pending, i+1) + g.growth(i, z)*level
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
	eq, shape, persistence, err := open(m)
	if err != nil {
		return nil, err
	}
	var from margin.Volatility = eq
	if persistence < crudevol.MaxPersistence-1e-8 {
		from = eq.steady()
	}
	recursion, err := from.Recursion(shape)
	if err != nil {
		return nil, fmt.Errorf("univariate: %v: %w", eq, err)
	}
	variances := make([]float64, len(residuals))
	for i, e := range residuals {
		memory := recursion.Start()
		recursion.Step(memory, []float64{e})
		if variances[i] = memory[0]; !vec.Finite(memory) {
			return nil, fmt.Errorf("univariate: %v: %w: residual %d is %v, after which the variance is not finite", eq, crudevol.ErrArgument, i, e)
		}
	}
	return variances, nil
}
