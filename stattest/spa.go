package stattest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// PredictiveAbility is the outcome of [SPA]. Printing it gives a table.
type PredictiveAbility struct {
	// The three share a statistic, and their p-values ascend. Consistent is the one to report.
	Lower, Consistent, Upper Result

	Benchmark string
	Best      string // the rival with the largest statistic, or "" if none lost less than the benchmark
}

// SPA is Hansen's (2005) test for superior predictive ability: whether any of several models forecasts
// better than a benchmark, allowing for the search among them. The first series of losses is the
// benchmark's. With d[k] the mean of its loss less rival k's, the statistic is
//
//	max(0, the largest d[k]/se(d[k]))
//
// Its distribution depends on which rivals are truly worse than the benchmark. The lower p-value takes
// all with d[k] < 0 to be so, the upper none, and the consistent one those whose t ratio is below
// −√(2·ln ln T). The bootstrap and its options are as for [ModelConfidenceSet].
//
// Python's arch does not divide by the standard errors: see [WithoutStudentizing].
func SPA(ctx context.Context, losses crudevol.Returns, opts ...Option) (*PredictiveAbility, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	m, err := resampleLosses(ctx, "SPA", losses, set)
	if err != nil {
		return nil, err
	}

	const benchmark = 0
	test := spaTest{losses: m}
	outcome := &PredictiveAbility{Benchmark: m.names[benchmark]}
	for k := 1; k < len(m.means); k++ {
		gain := spaGain{contrast: m.between(benchmark, k)}
		gain.unit = gain.stdErr
		if set.unstudentized {
			gain.unit = math.Ldexp(1, -m.exponent) // the caller's own
		}
		if gain.mean/gain.unit > test.statistic {
			test.statistic = gain.mean / gain.unit
			outcome.Best = m.names[k]
		}
		test.gains = append(test.gains, gain)
	}

	outcome.Lower = test.result("lower", 0)
	outcome.Consistent = test.result("consistent", -math.Sqrt(2*math.Log(math.Log(float64(m.periods)))))
	outcome.Upper = test.result("upper", math.Inf(-1))
	return outcome, nil
}

// spaGain is the benchmark's mean loss less a rival's, with what divides it in the statistic.
type spaGain struct {
	contrast
	unit float64
}

type spaTest struct {
	losses    *meanLosses
	gains     []spaGain
	statistic float64
}

// result takes a rival whose t ratio is below the threshold to be as poor as it looks, and every other
// to be as good as the benchmark.
func (s spaTest) result(name string, threshold float64) Result {
	draws := make([]float64, s.losses.replicates())
	for _, gain := range s.gains {
		var trueMean float64
		if gain.tRatio() < threshold {
			trueMean = gain.mean
		}
		for b, e := range gain.errors {
			draws[b] = max(draws[b], (trueMean+e)/gain.unit)
		}
	}
	slices.Sort(draws)
	quantile := func(level float64) float64 { return stat.Quantile(1-level, stat.Empirical, draws, nil) }
	return Result{
		Test:         "SPA",
		Case:         name,
		Null:         "no rival has a lower expected loss than the benchmark",
		Statistic:    s.statistic,
		P:            shareAtLeast(draws, s.statistic),
		Critical:     criticalValues(quantile),
		Observations: s.losses.periods,
		Note:         "the p-value is from " + bootstrapNote(len(draws), s.losses.block),
	}
}

// String returns the table.
func (p *PredictiveAbility) String() string { return p.Table().String() }

// Table returns a row for each of the three p-values.
func (p *PredictiveAbility) Table() *crudevol.Table {
	if p == nil || !p.Consistent.wasRun() {
		return emptyTable("no result")
	}
	title := fmt.Sprintf("Superior predictive ability against %s: %s",
		text.Printable(p.Benchmark), text.Count(p.Consistent.Observations, "forecast"))
	t := crudevol.NewTable(title, "Test", "Statistic", "5% critical", "p")
	results := Results{p.Lower, p.Consistent, p.Upper}
	for _, r := range results {
		t.AddRow(r.label(), r.testCells()...)
	}
	finding := "No rival lost less than the benchmark."
	if p.Best != "" {
		finding = "The strongest rival is " + text.Printable(p.Best) + "."
	}
	t.Notes = append([]string{finding}, results.legend()...)
	return t
}
