package stattest

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// RandomWalkTest is the outcome of [VarianceRatio].
type RandomWalkTest struct {
	Result

	// Ratio is 1 for a random walk, less if changes tend to be undone, and more if they tend to go on.
	Ratio float64
}

// VarianceRatio tests whether x, such as a log price, is a random walk with drift (Lo and MacKinlay
// 1988). The ratio is the variance of its overlapping changes over q periods, to q times that of its
// changes over one, both corrected for bias. With e the one-period changes less their mean, the statistic is
//
//	(ratio − 1)/√θ,  θ = Σ (2(q − j)/q)²·δ[j] for j < q,  δ[j] = Σ e[t]²·e[t-j]² / (Σ e[t]²)²
//
// which allows for changing volatility. It is normal in large samples. q is from 2 to 1000, and there must
// be ten times as many changes; near that limit the test seldom finds a ratio below 1.
func VarianceRatio(x []float64, q int) (RandomWalkTest, error) {
	const (
		name           = "Variance ratio"
		changesPerSpan = 10
	)
	if q < 2 || q > lagLimit {
		return RandomWalkTest{}, argumentError("the variance ratio is over %d periods: give from 2 to %d", q, lagLimit)
	}
	s, err := newSeries("", x)
	if err != nil {
		return RandomWalkTest{}, err
	}
	if err := s.checkLength(1+changesPerSpan*q, name, q); err != nil {
		return RandomWalkTest{}, err
	}

	e := series{x: differences(s.x)}.centred()
	theta := varianceOfRatio(e, q)
	if floats.Max(e)-floats.Min(e) < minRange || !(theta > 0) {
		return RandomWalkTest{}, dataError("the series follows a straight line, or changes too seldom " +
			"for the variance ratio; use a series with noise in it")
	}
	ratio := varianceRatio(e, q)
	z := (ratio - 1) / math.Sqrt(theta)
	return RandomWalkTest{Ratio: ratio, Result: Result{
		Test:         name,
		Case:         fmt.Sprintf("%d periods", q),
		Null:         "a random walk",
		Statistic:    z,
		P:            math.Erfc(math.Abs(z) / math.Sqrt2),
		Tail:         BothTails,
		Critical:     criticalValues(func(level float64) float64 { return -distuv.UnitNormal.Quantile(level / 2) }),
		Observations: len(e),
		Note:         fmt.Sprintf("the ratio is %.4f", ratio),
	}}, nil
}

// varianceRatio returns the ratio over q periods for changes e with a mean of zero.
func varianceRatio(e []float64, q int) float64 {
	levels := make([]float64, len(e)+1)
	floats.CumSum(levels[1:], e)
	long := floats.SubTo(make([]float64, len(levels)-q), levels[q:], levels[:len(levels)-q])

	n, span := float64(len(e)), float64(q)
	longVariance := vec.Dot(long, long) / (span * (n - span + 1) * (1 - span/n))
	shortVariance := vec.Dot(e, e) / (n - 1)
	return longVariance / shortVariance
}

// varianceOfRatio returns θ.
func varianceOfRatio(e []float64, q int) float64 {
	squared := squares(e)
	var sum float64
	for j := 1; j < q; j++ {
		weight := 2 * float64(q-j) / float64(q)
		sum += weight * weight * hac.LagProduct(squared, squared, j)
	}
	total := vec.Sum(squared)
	return sum / (total * total)
}
