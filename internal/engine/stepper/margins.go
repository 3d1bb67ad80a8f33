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
	offsets []int        // where each part's memory begins, and then where the last one's ends
}

// NewMargins joins variance equations by a recursion for the correlations of their
// standardized residuals, whose memory ends the result's.
func NewMargins(variances []Covariance, correlation Covariance) Covariance {
	dim := len(variances)
	s := margins{
		dim:     dim,
		parts:   append(slices.Clip(variances), correlation),
		offsets: []int{sym.Size(dim) + dim},
	}
	for i, part := range s.parts {
		s.offsets = append(s.offsets, s.offsets[i]+len(part.Start()))
	}
	for _, variance := range variances {
		if _, ok := variance.(Measured); ok {
			return measuredMargins{margins: s}
		}
	}
	return s
}

// memoryOf returns the memory of part i. A margin's begins with its next variance.
func (s margins) memoryOf(memory []float64, i int) []float64 {
	return memory[s.offsets[i]:s.offsets[i+1]]
}

// scratch returns the memory's space for a number per asset.
func (s margins) scratch(memory []float64) []float64 {
	return memory[sym.Size(s.dim):][:s.dim]
}

func (s margins) Start() []float64 {
	memory := make([]float64, s.offsets[0])
	for _, part := range s.parts {
		memory = append(memory, part.Start()...)
	}
	s.combine(memory)
	return memory
}

func (s margins) Step(memory, e []float64) {
	s.stepCorrelation(memory, e)
	for i := range e {
		s.parts[i].Step(s.memoryOf(memory, i), e[i:i+1])
	}
	s.combine(memory)
}

// stepCorrelation advances the correlations by z = e/√h. It comes before the variances h move.
func (s margins) stepCorrelation(memory, e []float64) {
	z := s.scratch(memory)
	for i := range z {
		z[i] = e[i] / math.Sqrt(s.memoryOf(memory, i)[0])
	}
	s.parts[s.dim].Step(s.memoryOf(memory, s.dim), z)
}

func (s margins) Expect(memory []float64) {
	for i, part := range s.parts {
		part.Expect(s.memoryOf(memory, i))
	}
	s.combine(memory)
}

// Anticipate lets each part forecast in its own way.
func (s margins) Anticipate(memory []float64) func() {
	expects := make([]func(), len(s.parts))
	for i, part := range s.parts {
		expects[i] = anticipate(part, s.memoryOf(memory, i))
	}
	return func() {
		for _, expect := range expects {
			expect()
		}
		s.combine(memory)
	}
}

// Cut limits the residuals of the margins that ask for it.
func (s margins) Cut(memory, e []float64) {
	for i := range e {
		cut(s.parts[i], s.memoryOf(memory, i), e[i:i+1])
	}
}

// combine sets the covariance to D·R·D, for the standard deviations D and the correlations R.
// The variances are copied, so that they are the margins' to the bit.
func (s margins) combine(memory []float64) {
	sd := s.scratch(memory)
	for i := range sd {
		sd[i] = math.Sqrt(s.memoryOf(memory, i)[0])
	}
	sym.Scale(memory, s.memoryOf(memory, s.dim), sd)
	for i := range sd {
		memory[sym.Index(i, i)] = s.memoryOf(memory, i)[0]
	}
}

// measuredMargins is margins of which some are Measured.
type measuredMargins struct{ margins }

// realizedOf returns asset i's part of the realized variances, if there are any.
func realizedOf(realized []float64, i int) []float64 {
	if i >= len(realized) {
		return nil
	}
	return realized[i : i+1]
}

func (s measuredMargins) Observe(memory, e, realized []float64) error {
	s.stepCorrelation(memory, e)
	for i, part := range s.parts[:s.dim] {
		measured, ok := part.(Measured)
		if !ok {
			part.Step(s.memoryOf(memory, i), e[i:i+1])
			continue
		}
		if err := measured.Observe(s.memoryOf(memory, i), e[i:i+1], realizedOf(realized, i)); err != nil {
			return fmt.Errorf("asset %d: %w", i, err)
		}
	}
	s.combine(memory)
	return nil
}

func (s measuredMargins) LogMeasure(memory, e, realized []float64) (float64, error) {
	var sum float64
	for i, part := range s.parts[:s.dim] {
		measured, ok := part.(Measured)
		if !ok {
			continue
		}
		logProb, err := measured.LogMeasure(s.memoryOf(memory, i), e[i:i+1], realizedOf(realized, i))
		if err != nil {
			return 0, fmt.Errorf("asset %d: %w", i, err)
		}
		sum += logProb
	}
	return sum, nil
}

// Draw gives an asset without a measurement equation its conditional variance.
func (s measuredMargins) Draw(realized, memory, e []float64, rng *rand.Rand) {
	for i, part := range s.parts[:s.dim] {
		realized[i] = s.memoryOf(memory, i)[0]
		if m, ok := part.(Measured); ok {
			m.Draw(realized[i:i+1], s.memoryOf(memory, i), e[i:i+1], rng)
		}
	}
}
