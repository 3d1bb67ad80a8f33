package stattest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// CovarianceTable returns the sample covariance matrix of the series of r, with the divisor T − 1, and
// their correlation matrix beside it. [WithLevels] takes the levels.
func CovarianceTable(r crudevol.Returns, opts ...Option) (*crudevol.Table, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	all, err := seriesOf(r, set.levels)
	if err != nil {
		return nil, err
	}

	t := crudevol.NewTable("Covariances and correlations of "+text.Count(len(all[0].x), "observation"), "Series")
	for _, group := range []string{"Covariance", "Correlation"} {
		for _, s := range all {
			t.Columns = append(t.Columns, crudevol.Column{Name: s.name, Group: group})
		}
	}
	for _, row := range all {
		var covariances, correlations []crudevol.Cell
		for _, column := range all {
			covariance := math.Ldexp(stat.Covariance(row.x, column.x, nil), row.exponent+column.exponent)
			if !vec.IsFinite(covariance) {
				return nil, dataError("the covariance of %v and %v overflows; rescale them", row, column)
			}
			covariances = append(covariances, crudevol.FormattedCell(covariance, text.Number(covariance, 4)))
			correlations = append(correlations, crudevol.NumberCell(stat.Correlation(row.x, column.x, nil), 4))
		}
		t.AddRow(row.name, slices.Concat(covariances, correlations)...)
	}
	return t, nil
}

// PerfectCorrelation is the test of ρ = 1 in Table 3 of Hu, Hung and Lee. The slope of one
// standardized series on the other is their correlation r, and the statistic is its t ratio:
//
//	(r − 1)/√((1 − r²)/(T − 2))
//
// The p-value is two-sided, from Student's t with T − 2 degrees of freedom. Under the null the
// regression has no error at all, so any r below 1 refutes it: read the statistic as a distance.
func PerfectCorrelation(x, y []float64) (Result, error) {
	if len(x) != len(y) {
		return Result{}, dataError("the series have %d and %d values; give both over the same periods", len(x), len(y))
	}
	first, err := newSeries("the first series", x)
	if err != nil {
		return Result{}, err
	}
	second, err := newSeries("the second series", y)
	if err != nil {
		return Result{}, err
	}

	const rounding = 1e-12
	r := min(stat.Correlation(first.x, second.x, nil), 1)
	if 1+r < rounding {
		return Result{}, dataError("the series are exact opposites, so the slope has no standard error; negate one")
	}
	df := len(x) - 2
	return Result{
		Test:         "Perfect correlation",
		Null:         "a correlation of 1",
		Statistic:    (r - 1) / math.Sqrt(max(1-r*r, rounding)/float64(df)),
		Observations: len(x),
		Note:         "any sample correlation below 1 refutes this null, so read the statistic as a distance",
	}.withStudentT(df), nil
}
