package mean

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Stepper advances an equation one observation at a time. Its memory holds the
// next expected returns, then each asset's past deviations from Mu and past
// residuals, newest first, and then with error correction the last levels.
type Stepper struct {
	eq   Equation
	p, q int
}

// Stepper returns the stepper of a valid equation.
func (eq Equation) Stepper() Stepper {
	p, q := eq.Orders()
	return Stepper{eq, p, q}
}

// Start returns the memory before the first observation.
func (s Stepper) Start() []float64 {
	memory := append(make([]float64, s.eq.Dim()*(1+s.p+s.q)), s.eq.StartLevels...)
	s.predict(memory)
	return memory
}

func (s Stepper) deviations(memory []float64, i int) []float64 {
	return memory[s.eq.Dim()+i*(s.p+s.q):][:s.p]
}

func (s Stepper) residuals(memory []float64, i int) []float64 {
	return memory[s.eq.Dim()+i*(s.p+s.q)+s.p:][:s.q]
}

// Levels returns the last levels, if the equation keeps them.
func (s Stepper) Levels(memory []float64) []float64 { return memory[s.eq.Dim()*(1+s.p+s.q):] }

// Step takes in an observation.
func (s Stepper) Step(memory []float64, obs crudevol.Observation) error {
	if levels := s.Levels(memory); len(levels) > 0 {
		if len(obs.Levels) != len(levels) {
			return errNoLevels
		}
		if !vec.Finite(obs.Levels) {
			return fmt.Errorf("%w: the levels are %v: they must be finite", crudevol.ErrData, obs.Levels)
		}
		copy(levels, obs.Levels)
	}
	s.advance(memory, obs.Values)
	return nil
}

// Suppose takes in returns that were not observed, and adds them to the levels.
func (s Stepper) Suppose(memory, y []float64) {
	vec.AddScaled(s.Levels(memory), 1, y)
	s.advance(memory, y)
}

func (s Stepper) advance(memory, y []float64) {
	for i, v := range y {
		vec.Push(s.deviations(memory, i), v-s.eq.centre(i))
		vec.Push(s.residuals(memory, i), v-memory[i])
	}
	s.predict(memory)
}

func (s Stepper) predict(memory []float64) {
	copy(memory, s.eq.Mu)
	for _, ar := range s.eq.AR {
		memory[ar.To] += ar.Value * s.deviations(memory, ar.From)[ar.Lag-1]
	}
	for _, a := range s.eq.Loadings {
		memory[a.To] += a.Value * vec.Dot(s.eq.Relations[a.From], s.Levels(memory))
	}
	for _, ma := range s.eq.MA {
		memory[ma.To] += ma.Value * s.residuals(memory, ma.From)[ma.Lag-1]
	}
}

// Responses returns the equation in moving-average form: the change in each
// return from a unit residual of each asset, for lags from 0 to below horizon.
// They come in order of lag, and the negligible ones are left out.
func (s Stepper) Responses(horizon int) [][]Term {
	dim := s.eq.Dim()
	s.eq.Mu, s.eq.StartLevels = make([]float64, dim), make([]float64, len(s.eq.StartLevels))
	if s.eq.Constant() {
		horizon = 1
	}
	var out [][]Term
	for from := range dim {
		memory, y := s.Start(), make([]float64, dim)
		y[from] = 1
		for lag := range horizon {
			for to, v := range y {
				if v*v > 1e-40 {
					for len(out) <= lag {
						out = append(out, nil)
					}
					term := Term{Value: v}
					term.To, term.From, term.Lag = to, from, lag
					out[lag] = append(out[lag], term)
				}
			}
			s.Suppose(memory, y)
			copy(y, memory)
		}
	}
	return out
}

// Add returns the sum of two matrices that are given by their terms.
func Add(a, b []Term) []Term {
	sum := slices.Clone(a)
	for _, term := range b {
		if k := slices.IndexFunc(sum, func(t Term) bool { return t.To == term.To && t.From == term.From }); k >= 0 {
			sum[k].Value += term.Value
		} else {
			sum = append(sum, term)
		}
	}
	return sum
}
