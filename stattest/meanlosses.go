package stattest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// meanLosses is several models' mean losses with their stationary bootstrap. All are in units of
// two to the power of the exponent, so that no square overflows.
type meanLosses struct {
	names    []string
	means    []float64
	errors   [][]float64 // by model and replicate: the replicate's mean less the sample's
	exponent int
	rounding float64 // the difference of two means that counts as none

	periods int
	block   float64
}

// resampleLosses checks a series of losses for each model, and resamples their rows.
func resampleLosses(ctx context.Context, test string, losses crudevol.Returns, set settings) (*meanLosses, error) {
	if err := checkLosses(ctx, test, losses, set.block); err != nil {
		return nil, err
	}
	m := &meanLosses{periods: losses.Len(), block: set.block}
	if m.block == 0 {
		m.block = math.Round(math.Cbrt(float64(m.periods)))
	}
	centred := m.setMeans(losses)

	replicate := func(rng *rand.Rand) ([]float64, error) {
		weights := make([]float64, m.periods)
		for _, row := range bootstrap.StationaryIndices(rng, m.periods, m.block) {
			weights[row]++
		}
		errors := make([]float64, len(centred))
		for i, x := range centred {
			errors[i] = vec.Dot(weights, x) / float64(m.periods)
		}
		return errors, nil
	}
	outcome, err := bootstrap.Run(ctx, crudevol.Settings{Seed: set.seed}, "", set.simulations, replicate)
	if err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}
	for i := range centred {
		m.errors = append(m.errors, outcome.Column(i))
	}
	return m, nil
}

func checkLosses(ctx context.Context, test string, losses crudevol.Returns, block float64) error {
	const (
		minPeriods = 20
		minBlocks  = 4 // with fewer, a replicate is little but the sample turned round
	)
	if ctx == nil {
		return argumentError("the context is nil")
	}
	if err := losses.Validate(); err != nil {
		return fmt.Errorf("stattest: in the losses: %w", err)
	}
	if losses.Dim() < 2 {
		return dataError("%s needs the losses of two models or more, a series for each", test)
	}
	if losses.Len() < minPeriods {
		return dataError("there are %d losses and %s needs %d; use a longer sample", losses.Len(), test, minPeriods)
	}
	if block*minBlocks > float64(losses.Len()) {
		return argumentError("WithBlock(%v): the mean length must be at most a quarter of the %d losses",
			block, losses.Len())
	}
	for i, name := range losses.Names {
		if name != "" && slices.Contains(losses.Names[:i], name) {
			return dataError("two models are named %q; rename one", name)
		}
	}
	return nil
}

// setMeans sets the names, the means and their units, and returns the losses less their means.
func (m *meanLosses) setMeans(losses crudevol.Returns) (centred [][]float64) {
	const (
		relativeRounding = 1e-12
		minRounding      = 1e-150 // whose square does not underflow
	)
	var largest float64
	for _, x := range losses.Values {
		largest = max(largest, floats.Norm(x, math.Inf(1)))
	}
	_, m.exponent = math.Frexp(largest)

	smallestSize := math.Inf(1)
	centred = vec.Rows(losses.Dim(), m.periods)
	for i, x := range centred {
		for t, loss := range losses.Values[i] {
			x[t] = math.Ldexp(loss, -m.exponent)
		}
		smallestSize = min(smallestSize, floats.Norm(x, 1)/float64(m.periods))
		m.names = append(m.names, losses.Name(i))
		m.means = append(m.means, vec.Mean(x))
		floats.AddConst(-m.means[i], x)
	}
	m.rounding = max(relativeRounding*smallestSize, minRounding)
	return centred
}

// replicates returns the size of the bootstrap.
func (m *meanLosses) replicates() int { return len(m.errors[0]) }

// meanLoss returns a model's mean loss in the caller's units.
func (m *meanLosses) meanLoss(i int) float64 { return math.Ldexp(m.means[i], m.exponent) }

// A contrast is a difference of mean losses, with its errors in the bootstrap.
type contrast struct {
	mean   float64
	errors []float64
	stdErr float64 // never zero
}

// contrast returns model i's mean loss less another mean, which has the given errors. Two that agree
// to rounding differ by exactly zero.
func (m *meanLosses) contrast(i int, otherMean float64, otherErrors []float64) contrast {
	c := contrast{
		mean:   m.means[i] - otherMean,
		errors: floats.SubTo(make([]float64, len(otherErrors)), m.errors[i], otherErrors),
	}
	c.stdErr = math.Sqrt(vec.Dot(c.errors, c.errors) / float64(len(c.errors)))
	if c.stdErr < m.rounding {
		c.stdErr = m.rounding
		clear(c.errors)
	}
	if math.Abs(c.mean) < m.rounding {
		c.mean = 0
	}
	return c
}

// between returns model i's mean loss less model j's.
func (m *meanLosses) between(i, j int) contrast { return m.contrast(i, m.means[j], m.errors[j]) }

func (c contrast) tRatio() float64 { return c.mean / c.stdErr }

// shareAtLeast returns the share of draws that reach the observed statistic, which counts as one
// more draw so that the p-value is never zero.
func shareAtLeast(draws []float64, observed float64) float64 {
	count := 1
	for _, draw := range draws {
		if draw >= observed {
			count++
		}
	}
	return float64(count) / float64(len(draws)+1)
}

// bootstrapNote says where some p-values come from.
func bootstrapNote(replicates int, block float64) string {
	return fmt.Sprintf("%d stationary bootstraps with a mean block of %v", replicates, block)
}
