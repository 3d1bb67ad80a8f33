package univariate

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/markov"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// SwitchingGARCH is the Markov-switching GARCH model (MS-GARCH) of Haas, Mittnik and Paolella
// (2004). Each regime k has a variance of its own, and all are driven by the same residuals:
//
//	h[k][t] = Omega[k] + Alpha[k]·e[t-1]² + Beta[k]·h[k][t-1]
//
// A hidden Markov chain picks the regime whose variance e[t] has, and starts from its stationary
// distribution. The regimes share the mean and the distribution of the standardized errors. Each
// Omega is positive, Alpha lies from 0 to 1 and Beta from 0 to below 1. The whole must have a
// persistence of at most 1, though in a regime that does not last Alpha + Beta may exceed it.
//
// Fit orders the regimes from calm to turbulent, by the variance to be expected in each, unless
// that would move a parameter that is held fixed. In an estimate they are numbered from 1, as in
// omega1, and p12 is the probability of moving from the first to the second.
//
// Each entry of a path is the true mixture over the regimes. So the standardized residuals have no
// one distribution, and the model cannot be a margin of CCC, DCC or a copula.
//
// The zero value has two regimes, a constant mean and normal errors.
type SwitchingGARCH struct {
	Mean Mean
	Dist dist.Law

	// Regimes is the number of regimes, from 2 to 5. Zero means the length of Omega, or 2 if that is empty.
	Regimes int

	Omega, Alpha, Beta []float64 // by regime

	// Transition[i][j] is the probability that regime j follows regime i. Each row adds up to 1.
	Transition [][]float64

	// StartVariance stands for e² and every h before the sample. Fit sets it to the mean
	// squared residual; zero means the unconditional variance.
	StartVariance float64
}

// handle copies the fields into the form that the shared code takes.
func (m *SwitchingGARCH) handle() margin.Handle {
	if m == nil {
		return nilHandle
	}
	eq := switching{regimes: m.regimes(), startVariance: m.StartVariance}
	if eq.Check() != nil {
		h := newHandle(&m.Mean, &m.Dist, eq, m.store)
		h.Err = eq.Check()
		return h
	}
	eq.x, eq.malformed = m.values()
	return newHandle(&m.Mean, &m.Dist, eq, m.store)
}

// regimes returns the number of regimes.
func (m *SwitchingGARCH) regimes() int { return cmp.Or(m.Regimes, len(m.Omega), minRegimes) }

// values returns the parameters as a list, as far as the fields have them, and what is wrong with their shape.
func (m *SwitchingGARCH) values() ([]float64, error) {
	regimes := m.regimes()
	x := make([]float64, regimes*garchParams+markov.Params(regimes))
	for k := range regimes {
		own := x[k*garchParams:]
		own[garchOmega] = element(m.Omega, k)
		own[garchAlpha] = element(m.Alpha, k)
		own[garchBeta] = element(m.Beta, k)
	}
	if err := m.checkShape(); err != nil {
		return x, err
	}
	for param := range markov.Params(regimes) {
		from, to := markov.Move(regimes, param)
		x[regimes*garchParams+param] = m.Transition[from][to]
	}
	return x, nil
}

// checkShape reports whether each field has an element per regime, and Transition's rows are distributions.
func (m *SwitchingGARCH) checkShape() error {
	regimes := m.regimes()
	for _, length := range []int{len(m.Omega), len(m.Alpha), len(m.Beta), len(m.Transition)} {
		if length != regimes {
			return fmt.Errorf("%w: Omega, Alpha, Beta and Transition have the lengths %d, %d, %d and %d: "+
				"each needs one for each of the %d regimes",
				crudevol.ErrParams, len(m.Omega), len(m.Alpha), len(m.Beta), len(m.Transition), regimes)
		}
	}
	for i, row := range m.Transition {
		isDistribution := len(row) == regimes && math.Abs(vec.Sum(row)-1) <= conditionTolerance
		for _, p := range row {
			isDistribution = isDistribution && p >= 0
		}
		if !isDistribution {
			return fmt.Errorf("%w: Transition[%d] is %v: it must hold %d probabilities that add up to 1",
				crudevol.ErrParams, i, row, regimes)
		}
	}
	return nil
}

// store sets the fields from a fitted equation.
func (m *SwitchingGARCH) store(eq switching) {
	m.Omega, m.Alpha, m.Beta = nil, nil, nil
	for k := range eq.regimes {
		own := eq.regime(k)
		m.Omega = append(m.Omega, own.omega)
		m.Alpha = append(m.Alpha, own.alpha)
		m.Beta = append(m.Beta, own.beta)
	}
	chain, _ := eq.chain()
	m.Transition = chain.P
	m.StartVariance = eq.startVariance
}

// withOrders ignores the orders, and keeps the number of regimes.
func (m *SwitchingGARCH) withOrders(mean Mean, d dist.Law, _, _ int) Model {
	blank := &SwitchingGARCH{Mean: mean, Dist: d}
	if m != nil {
		blank.Regimes = m.regimes()
	}
	return blank
}

// Fit estimates the parameters from r and stores them in m.
func (m *SwitchingGARCH) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	return m.handle().Fit(ctx, r, opts)
}

// LogLik returns the log-likelihood of r.
func (m *SwitchingGARCH) LogLik(r crudevol.Returns) (float64, error) {
	return m.handle().Stepper().LogLik(r)
}

// Filter returns the distribution of each return of r given the periods before it.
func (m *SwitchingGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) {
	return m.handle().Stepper().Filter(r)
}

// Forecast returns the distributions of the horizon returns that follow r.
func (m *SwitchingGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.handle().Stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *SwitchingGARCH) NewState() (crudevol.State, error) {
	return m.handle().Stepper().NewState(m)
}

// Persistence returns the rate at which forecasts of the variance approach their limit: the spectral
// radius of their recursion, or that of the regimes' probabilities if they are slower to settle.
func (m *SwitchingGARCH) Persistence() (float64, error) {
	return m.handle().Persistence()
}
