package stattest

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
)

// Pearson tests whether two series are uncorrelated. The statistic is their linear correlation r
// itself, and the p-value is that of r·√((T − 2)/(1 − r²)) under Student's t distribution with T − 2
// degrees of freedom. It takes the pairs as independent, and is too small if volatility clusters in both.
func Pearson(first, second []float64) (Result, error) {
	pair, err := seriesPair(first, second)
	if err != nil {
		return Result{}, err
	}
	return correlationTest("Linear correlation", pair[0].centred(), pair[1].centred()), nil
}

// Spearman is [Pearson] of the ranks, which an outlier hardly moves. Ties share their mean rank.
func Spearman(first, second []float64) (Result, error) {
	if _, err := seriesPair(first, second); err != nil {
		return Result{}, err
	}
	return correlationTest("Rank correlation", centredRanks(first), centredRanks(second)), nil
}

// seriesPair checks two series of the same length.
func seriesPair(first, second []float64) ([]series, error) {
	pair := crudevol.Returns{Names: []string{"the first series", "the second"}, Values: [][]float64{first, second}}
	all, _, err := seriesAndSettings(pair, nil)
	return all, err
}

func correlationTest(name string, x, y []float64) Result {
	df := float64(len(x) - 2)
	law := distuv.StudentsT{Sigma: 1, Nu: df}
	r := min(max(stat.Correlation(x, y, nil), -1), 1)
	var p float64
	if math.Abs(r) < 1 {
		p = 2 * law.CDF(-math.Abs(r)*math.Sqrt(df/(1-r*r)))
	}
	critical := func(level float64) float64 {
		t := -law.Quantile(level / 2)
		return t / math.Sqrt(df+t*t)
	}
	return Result{
		Test:         name,
		Null:         "no correlation",
		Statistic:    r,
		P:            p,
		Tail:         BothTails,
		Critical:     criticalValues(critical),
		DF:           len(x) - 2,
		Observations: len(x),
	}
}
