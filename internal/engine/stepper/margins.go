package stepper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// margins is the covariance of assets that each have a variance equation. Its
// memory is the next covariance, scratch space for a number per asset, and the
// memory of each part.
type margins struct {
	dim     int
	parts   []Covariance // the margins, then the correlation
	offsets []int
}

// NewMargins joins variance equations by a recursion for the correlations of their
// standardized residuals, whose memory ends the result's.
func NewMargins(variances []Covariance, correlation Covariance) Covariance {
	dim := len(variances)
	s := margins{dim: dim, parts: append(slices.Clip(variances), correlation), offsets: []int{sym.Size(dim) + dim}}
	for i, part := range s.parts {
		s.offsets = append(s.offsets, s.offsets[i]+len(part.Start()))
	}
	if slices.ContainsFunc(variances, func(v Covariance) bool { _, ok := v.(Measured); return ok }) {
		return measuredMargins{s}
	}
	return s
}

func (s margins) part(memory []float64, i int) []float64 { return memory[s.offsets[i]:s.offsets[i+1]] }

func (s margins) Start() []float64 {
	memory := make([]float64, s.offsets[0])
	for _, part := range s.parts {
		memory = append(memory, part.Start()...)
	}
	s.combine(memory)
	return memory
}

func (s margins) Step(memory, e []float64) {
	s.correlate(memory, e)
	for i := range e {
		s.parts[i].Step(s.part(memory, i), e[i:i+1])
	}
	s.combine(memory)
}

// correlate advances the correlations. It comes before the variances move.
func (s margins) correlate(memory, e []float64) {
	z := memory[sym.Size(s.dim):][:s.dim]
	for i := range z {
		z[i] = e[i] / math.Sqrt(s.part(memory, i)[0])
	}
	s.parts[s.dim].Step(s.part(memory, s.dim), z)
}

func (s margins) Expect(memory []float64) {
	for i, part := range s.parts {
		part.Expect(s.part(memory, i))
	}
	s.combine(memory)
}

// combine sets the covariance from the variances and correlations.
func (s margins) combine(memory []float64) {
	sd := memory[sym.Size(s.dim):][:s.dim]
	for i := range sd {
		sd[i] = math.Sqrt(s.part(memory, i)[0])
	}
	sym.Scale(memory, s.part(memory, s.dim), sd)
	for i := range sd {
		memory[sym.Index(i, i)] = s.part(memory, i)[0]
	}
}

// measuredMargins is margins of which some are Measured.
type measuredMargins struct{ margins }

// own returns asset i's part of the realized variances, if there are any.
func own(x []float64, i int) []float64 { return x[min(i, len(x)):min(i+1, len(x))] }

func (s measuredMargins) Observe(memory, e, x []float64) error {
	s.correlate(memory, e)
	for i, part := range s.parts[:s.dim] {
		if m, ok := part.(Measured); !ok {
			part.Step(s.part(memory, i), e[i:i+1])
		} else if err := m.Observe(s.part(memory, i), e[i:i+1], own(x, i)); err != nil {
			return fmt.Errorf("asset %d: %w", i, err)
		}
	}
	s.combine(memory)
	return nil
}

func (s measuredMargins) LogMeasure(memory, e, x []float64) (sum float64, err error) {
	for i, part := range s.parts[:s.dim] {
		if m, ok := part.(Measured); ok {
			logProb, err := m.LogMeasure(s.part(memory, i), e[i:i+1], own(x, i))
			if err != nil {
				return 0, fmt.Errorf("asset %d: %w", i, err)
			}
			sum += logProb
		}
	}
	return sum, nil
}

// Draw gives an asset without a measurement equation its conditional variance.
func (s measuredMargins) Draw(x, memory, e []float64, rng *rand.Rand) {
	for i, part := range s.parts[:s.dim] {
		x[i] = s.part(memory, i)[0]
		if m, ok := part.(Measured); ok {
			m.Draw(x[i:i+1], s.part(memory, i), e[i:i+1], rng)
		}
	}
}
