package stepper

import (
	"math/rand/v2"

	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// regressorsOf returns the names of the regressors that c reads.
func regressorsOf(c Covariance) []string {
	if regressed, ok := c.(Regressed); ok {
		return regressed.Regressors()
	}
	return nil
}

// condition calls c's Condition, if it is Regressed.
func condition(c Covariance, memory []float64, x regress.Row) {
	if regressed, ok := c.(Regressed); ok {
		regressed.Condition(memory, x)
	}
}

// Regressors returns the names of those in the mean or in the covariance.
func (m *moments) Regressors() []string {
	return regress.Union(m.mean.Regressors(), regressorsOf(m.cov))
}

// Condition takes the next period's regressors into the covariance and the mean.
func (m *moments) Condition(memory []float64, x regress.Row) {
	_, mean, cov := m.parts(memory)
	condition(m.cov, cov, x)
	m.mean.Condition(mean, x)
	m.mean.SetVariance(mean, cov[0])
}

// Given returns the recursion whose forecasts take in the future's regressors.
func (m *moments) Given(future regress.Future) Recursion {
	given := *m
	given.future = future
	return &given
}

// firstDegenerate returns the first period ahead and asset whose residual's variance is not positive, or -1.
func (m *moments) firstDegenerate(memory []float64, horizon int) (period, asset int) {
	period = -1
	m.ahead(memory, horizon, func(k int, _, cov []float64) {
		for i := range m.dim {
			if period < 0 && cov[sym.Index(i, i)] <= 0 {
				period, asset = k, i
			}
		}
	})
	return period, asset
}

// Regressors returns the names of those in any margin.
func (s margins) Regressors() []string {
	var lists [][]string
	for _, part := range s.parts {
		lists = append(lists, regressorsOf(part))
	}
	return regress.Union(lists...)
}

// Condition takes the next period's regressors into each margin.
func (s margins) Condition(memory []float64, x regress.Row) {
	for i, part := range s.parts {
		condition(part, s.memoryOf(memory, i), x)
	}
	s.combine(memory)
}

// Shifter is a variance equation whose constant may differ from one period to the next.
type Shifter interface {
	Covariance

	// Shift makes the memory what it would be had the constant been greater by d for the next period.
	// If the variance is then undefined, it sets it to zero or less.
	Shift(memory []float64, d float64)
}

// WithRegressors returns the equation c with Σ Coef·(x[t] − Average) added to its constant. Its memory is c's.
func WithRegressors(c Shifter, terms regress.Terms) Covariance {
	s := shifted{Shifter: c, terms: terms, atAverages: terms.AtAverages()}
	if measured, ok := c.(Measured); ok {
		return measuredShifted{shifted: s, measurement: measured}
	}
	return s
}

type shifted struct {
	Shifter
	terms      regress.Terms
	atAverages float64
}

func (s shifted) Regressors() []string { return s.terms.Names() }

func (s shifted) Condition(memory []float64, x regress.Row) {
	s.Shift(memory, s.terms.Sum(x)-s.atAverages)
}

func (s shifted) Cut(memory, e []float64)            { cut(s.Shifter, memory, e) }
func (s shifted) Anticipate(memory []float64) func() { return anticipate(s.Shifter, memory) }

// measuredShifted is shifted for a Measured equation.
type measuredShifted struct {
	shifted
	measurement
}

// measurement is what a [Measured] has beyond a Covariance.
type measurement interface {
	Observe(memory, e, realized []float64) error
	LogMeasure(memory, e, realized []float64) (float64, error)
	Draw(realized, memory, e []float64, rng *rand.Rand)
}
