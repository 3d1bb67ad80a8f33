package stepper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Covariance is a recursion for the covariance matrix of residuals. Its memory
// begins with the next matrix, packed; for one asset that is the variance.
//
// All that changes is in the memory, which the caller owns, copies and saves. Its length is
// fixed, and the meaning of each position is part of the format of saved states.
type Covariance interface {
	// Start returns the memory before the first residual, in a new slice.
	Start() []float64

	// Step takes in one period's residuals e, one for each asset, and updates the memory in place.
	Step(memory, e []float64)

	// Expect advances a period without its residuals, so that the memory begins
	// with the expected matrix. Forecasts call it once for each period ahead. For
	// GARCH(1,1) it sets h to omega + (alpha + beta)·h.
	Expect(memory []float64)
}

// Measured is a Covariance that realized variances drive, which may
// be missing. Its Step takes them to be as the residuals lead it to expect.
type Measured interface {
	Covariance

	// Observe is Step with the realized variances.
	Observe(memory, e, realized []float64) error

	// LogMeasure returns the log density of their logarithms given the residuals.
	LogMeasure(memory, e, realized []float64) (float64, error)

	// Draw draws them given the residuals.
	Draw(realized, memory, e []float64, rng *rand.Rand)
}

// Cutter is a Covariance whose forecasts limit the shocks, as the variance might otherwise have no mean.
// Simulations limit them likewise.
type Cutter interface {
	// Cut moves the residuals e within those limits.
	Cut(memory, e []float64)
}

// cut calls c's Cut, if it is a Cutter.
func cut(c Covariance, memory, e []float64) {
	if cutter, ok := c.(Cutter); ok {
		cutter.Cut(memory, e)
	}
}

// Anticipator is a Covariance whose forecasts need more than its memory has room for.
type Anticipator interface {
	// Anticipate returns what takes the place of Expect in one forecast from the memory.
	Anticipate(memory []float64) (expect func())
}

// anticipate returns the function that advances the memory by each period of one forecast.
func anticipate(c Covariance, memory []float64) (expect func()) {
	if anticipator, ok := c.(Anticipator); ok {
		return anticipator.Anticipate(memory)
	}
	return func() { c.Expect(memory) }
}

// moments is the recursion of returns that are a mean plus errors.
// Its memory is the last residuals, the mean's, and the covariance's.
type moments struct {
	dim       int // the number of assets, and so where the mean's memory begins
	covOffset int // where the covariance's memory begins
	mean      mean.Stepper
	cov       Covariance
	lawAt     Shaper
	future    regress.Future // the regressors of the periods that it forecasts, if it has any
}

// A Shaper returns the distribution of a return with the given mean and packed covariance.
// memory is the Covariance's. It may reuse old, which is nil or a law that it
// returned before.
type Shaper func(old crudevol.Law, mean, total, memory []float64) crudevol.Law

// NewMoments joins the valid parts of a model of the GARCH family.
func NewMoments(eq mean.Equation, cov Covariance, shape law.Shape) Recursion {
	return NewShaped(eq, cov, fixedShape(eq.Dim(), shape))
}

// NewShaped is NewMoments for a model that has laws of its own.
func NewShaped(eq mean.Equation, cov Covariance, lawAt Shaper) Recursion {
	m := &moments{dim: eq.Dim(), mean: eq.Stepper(), cov: cov, lawAt: lawAt}
	m.covOffset = m.dim + len(m.mean.Start())
	if measured, ok := cov.(Measured); ok {
		return measuredMoments{moments: m, cov: measured}
	}
	return m
}

// parts splits the memory. The mean's part begins with the next expected returns, and the
// covariance's with the next matrix.
func (m *moments) parts(memory []float64) (e, mean, cov []float64) {
	return memory[:m.dim], memory[m.dim:m.covOffset], memory[m.covOffset:]
}

func (m *moments) Start() []float64 {
	memory := slices.Concat(make([]float64, m.dim), m.mean.Start(), m.cov.Start())
	_, mean, cov := m.parts(memory)
	m.mean.SetVariance(mean, cov[0])
	return memory
}

// residuals is parts with e set from the returns y.
func (m *moments) residuals(memory, y []float64) (e, mean, cov []float64) {
	e, mean, cov = m.parts(memory)
	for i, v := range y {
		e[i] = v - mean[i]
	}
	return e, mean, cov
}

func (m *moments) Step(memory []float64, obs crudevol.Observation) error {
	e, mean, cov := m.residuals(memory, obs.Values)
	m.cov.Step(cov, e)
	err := m.mean.Step(mean, obs)
	m.mean.SetVariance(mean, cov[0])
	return err
}

func (m *moments) StepDrawn(memory []float64, obs crudevol.Observation) error {
	e, mean, cov := m.residuals(memory, obs.Values)
	cut(m.cov, cov, e)
	m.cov.Step(cov, e)
	err := m.mean.Step(mean, obs)
	m.mean.SetVariance(mean, cov[0])
	return err
}

func (m *moments) Complete(memory []float64, obs *crudevol.Observation, _ *rand.Rand) {
	_, mean, _ := m.parts(memory)
	obs.Levels = append(obs.Levels[:0], m.mean.Levels(mean)...)
	vec.AddScaled(obs.Levels, 1, obs.Values)
}

// measuredMoments is moments with a Measured covariance. The residuals in its
// memory are scratch space.
type measuredMoments struct {
	*moments
	cov Measured
}

func (m measuredMoments) Step(memory []float64, obs crudevol.Observation) error {
	e, mean, cov := m.residuals(memory, obs.Values)
	if err := m.cov.Observe(cov, e, obs.Realized); err != nil {
		return err
	}
	return m.mean.Step(mean, obs)
}

func (m measuredMoments) StepDrawn(memory []float64, obs crudevol.Observation) error {
	e, mean, cov := m.residuals(memory, obs.Values)
	cut(m.cov, cov, e)
	if err := m.cov.Observe(cov, e, obs.Realized); err != nil {
		return err
	}
	return m.mean.Step(mean, obs)
}

func (m measuredMoments) Complete(memory []float64, obs *crudevol.Observation, rng *rand.Rand) {
	m.moments.Complete(memory, obs, rng)
	e, _, cov := m.residuals(memory, obs.Values)
	obs.Realized = slices.Grow(obs.Realized[:0], m.dim)[:m.dim]
	cut(m.cov, cov, e)
	m.cov.Draw(obs.Realized, cov, e, rng)
}

func (m measuredMoments) LogMeasure(memory []float64, obs crudevol.Observation) (float64, error) {
	e, _, cov := m.residuals(memory, obs.Values)
	return m.cov.LogMeasure(cov, e, obs.Realized)
}

// movable is a law that keeps its shape while its moments change.
type movable interface {
	crudevol.Law
	SetMoments(mean, cov []float64)
}

// fixedShape returns the Shaper of errors whose standardized distribution never changes.
func fixedShape(dim int, shape law.Shape) Shaper {
	standardized := shape.Dist()
	nu := shape.Nu()
	newLaw := func() movable {
		if dim == 1 {
			return &law.Scaled{Z: standardized}
		}
		return law.NewElliptical(dim, nu)
	}
	return func(old crudevol.Law, mean, total, _ []float64) crudevol.Law {
		l, ok := old.(movable)
		if !ok {
			l = newLaw()
		}
		l.SetMoments(mean, total)
		return l
	}
}

func (m *moments) Law(old crudevol.Law, memory []float64) crudevol.Law {
	_, mean, cov := m.parts(memory)
	return m.lawAt(old, mean, cov, cov)
}

// ahead calls visit with the mean's and the covariance's memory in each of the next periods.
func (m *moments) ahead(memory []float64, horizon int, visit func(k int, mean, cov []float64)) {
	y, mean, cov := m.parts(memory)
	expect := anticipate(m.cov, cov)
	var x regress.Row
	for k := range horizon {
		if m.future != nil {
			x = m.future.At(x, k)
			m.Condition(memory, x)
		}
		visit(k, mean, cov)
		copy(y, mean)
		m.mean.StepUnobserved(mean, y)
		expect()
		m.mean.SetVariance(mean, cov[0])
	}
}

// addSandwich adds Ψ·H·Ψ′ to total, both packed.
func addSandwich(total []float64, psi []mean.Term, h []float64) {
	for _, a := range psi {
		for _, b := range psi {
			if a.To >= b.To {
				total[sym.Index(a.To, b.To)] += a.Value * b.Value * h[sym.Index(a.From, b.From)]
			}
		}
	}
}

// Forecast gives each return its expected value and its covariance, to which every residual
// still to come contributes through the mean equation's impulse responses Ψ:
//
//	Cov(y[t+k]) = Σ Ψ[lag]·E(H[t+k-lag])·Ψ[lag]′
func (m *moments) Forecast(memory []float64, horizon int) []crudevol.Law {
	responses := m.mean.ImpulseResponses(horizon)
	total := make([]float64, sym.Size(m.dim))
	laws := make([]crudevol.Law, horizon)
	residualCov := make([][]float64, horizon)
	m.ahead(memory, horizon, func(k int, mean, cov []float64) {
		residualCov[k] = slices.Clone(cov[:len(total)])
		clear(total)
		for lag, psi := range responses[:min(k+1, len(responses))] {
			addSandwich(total, psi, residualCov[k-lag])
		}
		laws[k] = m.lawAt(nil, mean, total, cov)
	})
	return laws
}

// Sum counts each residual with all its responses up to the horizon. With C[n] = Ψ[0] + … + Ψ[n],
//
//	Cov(Σ y[t+k]) = Σ C[horizon-1-k]·E(H[t+k])·C[horizon-1-k]′
func (m *moments) Sum(memory []float64, horizon int) (expected, total []float64) {
	cumulative := m.mean.ImpulseResponses(horizon)
	for lag := 1; lag < len(cumulative); lag++ {
		cumulative[lag] = mean.AddTerms(cumulative[lag-1], cumulative[lag])
	}

	expected = make([]float64, m.dim)
	total = make([]float64, sym.Size(m.dim))
	residualCov := make([]float64, len(total))
	var l crudevol.Law
	m.ahead(memory, horizon, func(k int, mean, cov []float64) {
		l = m.lawAt(l, mean, cov, cov)
		clear(residualCov)
		addMoments(expected, residualCov, l)
		lastLag := min(horizon-k, len(cumulative)) - 1
		addSandwich(total, cumulative[lastLag], residualCov)
	})
	return expected, total
}

// CheckPersistence reports whether a model set by hand can run: its persistence
// may reach 1 only if it has start values, in the named field, since there is
// then no unconditional variance to start from.
func CheckPersistence(persistence float64, started bool, field string) error {
	const rounding = 1e-12 // in a sum of weights that is meant to be 1
	if persistence > 1+rounding || math.IsNaN(persistence) {
		return fmt.Errorf("%w: the persistence is %.7g: it must not exceed 1", crudevol.ErrParams, persistence)
	}
	if persistence > 1-rounding && !started {
		return fmt.Errorf("%w: the persistence is 1, so there is no unconditional variance to start from; set %s",
			crudevol.ErrParams, field)
	}
	return nil
}
