package stattest

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// The methods of this file complete a result by the null law of its statistic.

func criticalValues(at func(level float64) float64) CriticalValues {
	return CriticalValues{at(0.01), at(0.05), at(0.1)}
}

// chiSquareTail returns the probability that a chi-square variate exceeds x.
func chiSquareTail(df int, x float64) float64 {
	if df == 0 {
		return 0
	}
	return mathext.GammaIncRegComp(float64(df)/2, x/2)
}

func (r Result) chiSquare(df int) Result {
	r.DF, r.P = df, chiSquareTail(df, r.Statistic)
	r.Critical = criticalValues(func(level float64) float64 { return 2 * mathext.GammaIncRegCompInv(float64(df)/2, level) })
	return r
}

// edgeMixture uses the even mixture of chi-square laws with df − 1 and df degrees
// of freedom.
func (r Result) edgeMixture(df int) Result {
	tail := func(x float64) float64 { return (chiSquareTail(df-1, x) + chiSquareTail(df, x)) / 2 }
	r.DF, r.P = df, 1
	if r.Statistic > 0 {
		r.P = tail(r.Statistic)
	}
	r.Critical = criticalValues(func(level float64) float64 {
		return invertTail(tail, level, 2*mathext.GammaIncRegCompInv(float64(df)/2, level))
	})
	return r
}

func (r Result) student(df int) Result {
	law := special.NewStudent(float64(df))
	r.DF, r.Tail, r.P = df, BothTails, 2*law.CDF(-math.Abs(r.Statistic))
	r.Critical = criticalValues(func(level float64) float64 { return -law.Quantile(level / 2) })
	return r
}

// lowerTail uses a table of the statistic.
func (r Result) lowerTail(law *nulllaw.Table) Result {
	z, within := law.Score(r.Statistic)
	r.Tail, r.P, r.Extrapolated, r.Critical = LowerTail, distuv.UnitNormal.CDF(z), !within, criticalValues(law.Quantile)
	return r
}

// upperTail uses a table of the statistic's square root.
func (r Result) upperTail(root *nulllaw.Table) Result {
	z, within := root.Score(math.Sqrt(r.Statistic))
	r.P, r.Extrapolated = distuv.UnitNormal.CDF(-z), !within
	r.Critical = criticalValues(func(level float64) float64 {
		q := root.Quantile(1 - level)
		return q * q
	})
	return r
}

// invertTail returns the statistic below high that has the given tail, by bisection.
func invertTail(tail func(float64) float64, level, high float64) float64 {
	var low float64
	for range 50 {
		if middle := (low + high) / 2; tail(middle) > level {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
