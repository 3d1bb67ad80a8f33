package stattest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// The methods of this file complete a result that has its statistic. Each adds the p-value and
// the critical values of one distribution of that statistic under the null hypothesis.

// withChiSquare uses the chi-square distribution with df degrees of freedom.
func (r Result) withChiSquare(df int) Result {
	r.DF = df
	r.P = chiSquareTail(df, r.Statistic)
	r.Critical = criticalValues(func(level float64) float64 { return chiSquareCritical(df, level) })
	return r
}

// withChiSquareMixture uses the even mixture of the chi-square distributions with df − 1 and df
// degrees of freedom.
func (r Result) withChiSquareMixture(df int) Result {
	tail := func(x float64) float64 { return (chiSquareTail(df-1, x) + chiSquareTail(df, x)) / 2 }
	r.DF = df
	r.P = 1
	if r.Statistic > 0 {
		r.P = tail(r.Statistic)
	}
	r.Critical = criticalValues(func(level float64) float64 {
		return invertTail(tail, level, chiSquareCritical(df, level))
	})
	return r
}

// withStudentT uses both tails of Student's t distribution with df degrees of freedom.
func (r Result) withStudentT(df int) Result {
	student := special.NewStudent(float64(df))
	r.DF = df
	r.Tail = BothTails
	r.P = 2 * student.CDF(-math.Abs(r.Statistic))
	r.Critical = criticalValues(func(level float64) float64 { return -student.Quantile(level / 2) })
	return r
}

// withLowerTail uses the lower tail of a table of the statistic.
func (r Result) withLowerTail(table *nulllaw.Table) Result {
	z, within := table.Score(r.Statistic)
	r.Tail = LowerTail
	r.P = distuv.UnitNormal.CDF(z)
	r.Extrapolated = !within
	r.Critical = criticalValues(table.Quantile)
	return r
}

// withUpperTail uses the upper tail of a table of the statistic's square root.
func (r Result) withUpperTail(roots *nulllaw.Table) Result {
	z, within := roots.Score(math.Sqrt(r.Statistic))
	r.P = distuv.UnitNormal.CDF(-z)
	r.Extrapolated = !within
	r.Critical = criticalValues(func(level float64) float64 {
		root := roots.Quantile(1 - level)
		return root * root
	})
	return r
}

// withSimulation uses draws of the statistic under the null hypothesis. One that ties with the
// observed statistic counts against rejection.
func (r Result) withSimulation(set settings, draw func(rng *rand.Rand) float64) (Result, error) {
	const tieTolerance = 1e-3 // a statistic that comes from an optimizer is not exact

	replicate := func(rng *rand.Rand) ([]float64, error) { return []float64{draw(rng)}, nil }
	seeded := crudevol.Settings{Seed: set.seed}
	outcome, err := bootstrap.Run(context.Background(), seeded, "", set.simulations, replicate)
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}

	sorted := slices.Sorted(slices.Values(outcome.Column(0)))
	r.P = outcome.PValue(0, r.Statistic-tieTolerance)
	r.Note = fmt.Sprintf("the p-value is from %d simulations", len(sorted))
	r.Critical = criticalValues(func(level float64) float64 {
		return stat.Quantile(1-level, stat.Empirical, sorted, nil)
	})
	return r, nil
}

func criticalValues(at func(level float64) float64) CriticalValues {
	return CriticalValues{OnePercent: at(0.01), FivePercent: at(0.05), TenPercent: at(0.1)}
}

// chiSquareTail returns the probability that a chi-square variate exceeds x.
func chiSquareTail(df int, x float64) float64 {
	if df == 0 {
		return 0
	}
	return mathext.GammaIncRegComp(float64(df)/2, x/2)
}

// chiSquareCritical returns the value that a chi-square variate exceeds with the probability level.
func chiSquareCritical(df int, level float64) float64 {
	return 2 * mathext.GammaIncRegCompInv(float64(df)/2, level)
}

// invertTail returns the statistic from 0 to high whose tail probability is level, by bisection.
func invertTail(tail func(float64) float64, level, high float64) float64 {
	const bisections = 50 // about as many as a float64 has bits of precision

	var low float64
	for range bisections {
		middle := (low + high) / 2
		if tail(middle) > level {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
