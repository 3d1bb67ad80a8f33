package mean

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Stepper advances an equation one observation at a time. Its memory holds the
// next expected returns, then each asset's past deviations from Mu and past
// residuals, newest first, then what regressors and a premium add to the next μ if
// there are any, and then with error correction the last levels.
type Stepper struct {
	eq   Equation
	p, q int // the orders
}

// Stepper returns the stepper of a valid equation.
func (eq Equation) Stepper() Stepper {
	p, q := eq.Orders()
	return Stepper{eq: eq, p: p, q: q}
}

// Start returns the memory before the first observation.
func (s Stepper) Start() []float64 {
	memory := append(make([]float64, s.eq.Dim()*(1+s.p+s.q)+s.movedLen()), s.eq.StartLevels...)
	s.assumeAverages(memory)
	s.predict(memory)
	return memory
}

// deviations returns asset i's past y − Mu.
func (s Stepper) deviations(memory []float64, i int) []float64 {
	first := s.eq.Dim() + i*(s.p+s.q)
	return memory[first:][:s.p]
}

// residuals returns asset i's past e, which follow its deviations.
func (s Stepper) residuals(memory []float64, i int) []float64 {
	first := s.eq.Dim() + i*(s.p+s.q) + s.p
	return memory[first:][:s.q]
}

// Levels returns the last levels, if the equation keeps them.
func (s Stepper) Levels(memory []float64) []float64 {
	first := s.eq.Dim() * (1 + s.p + s.q)
	return memory[first+s.movedLen():]
}

// Step takes in an observation.
func (s Stepper) Step(memory []float64, obs crudevol.Observation) error {
	levels := s.Levels(memory)
	if len(levels) > 0 {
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

// StepUnobserved takes in returns that were not observed, and adds them to the levels.
func (s Stepper) StepUnobserved(memory, y []float64) {
	vec.AddScaled(s.Levels(memory), 1, y)
	s.advance(memory, y)
}

// advance takes in the returns y.
func (s Stepper) advance(memory, y []float64) {
	for i, v := range y {
		vec.Push(s.deviations(memory, i), v-s.centre(memory, i))
		vec.Push(s.residuals(memory, i), v-memory[i])
	}
	s.assumeAverages(memory)
	s.predict(memory)
}

// predict sets the next expected returns from the rest of the memory.
func (s Stepper) predict(memory []float64) {
	copy(memory, s.eq.Mu)
	if s.eq.Moves() {
		for i := range s.eq.Mu {
			memory[i] += level(s.moved(memory), i)
		}
	}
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

// negligibleSquare is the square of an impulse response that no variance would show.
const negligibleSquare = 1e-40

// ImpulseResponses returns the impulse responses, which are the equation in moving-average form: the
// change in each return from a unit residual of each asset, for lags from 0 to below horizon.
// They come in order of lag, and the negligible ones are left out.
func (s Stepper) ImpulseResponses(horizon int) [][]Term {
	// In this copy of the stepper nothing but the impulse moves the returns.
	dim := s.eq.Dim()
	s.eq.Mu = make([]float64, dim)
	s.eq.Regressors = nil
	s.eq.Premium = Premium{}
	s.eq.StartLevels = make([]float64, len(s.eq.StartLevels))
	if s.eq.Constant() {
		horizon = 1
	}

	var byLag [][]Term
	for from := range dim {
		memory := s.Start()
		y := make([]float64, dim)
		y[from] = 1
		for lag := range horizon {
			byLag = appendResponses(byLag, y, from, lag)
			s.StepUnobserved(memory, y)
			copy(y, memory) // with no further residuals, the returns are the expected ones
		}
	}
	return byLag
}

// appendResponses adds the responses y at one lag to an impulse in one asset.
func appendResponses(byLag [][]Term, y []float64, from, lag int) [][]Term {
	for to, response := range y {
		if response*response > negligibleSquare {
			for len(byLag) <= lag {
				byLag = append(byLag, nil)
			}
			position := recur.Term{To: to, From: from, Lag: lag}
			byLag[lag] = append(byLag[lag], Term{Term: position, Value: response})
		}
	}
	return byLag
}

// AddTerms returns the sum of two matrices that are given by their terms.
func AddTerms(a, b []Term) []Term {
	sum := slices.Clone(a)
	for _, term := range b {
		k := slices.IndexFunc(sum, func(t Term) bool { return t.To == term.To && t.From == term.From })
		if k >= 0 {
			sum[k].Value += term.Value
		} else {
			sum = append(sum, term)
		}
	}
	return sum
}
