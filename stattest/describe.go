package stattest

import (
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Summary holds the descriptive statistics of one series over one period. With
// m[k] the mean k'th power of the deviations from the mean, skewness is
// m[3]/m[2]^1.5 and kurtosis m[4]/m[2]², which is 3 for a normal distribution.
type Summary struct {
	Name         string
	From, To     time.Time // the first and last dates; zero if there are none
	Observations int

	Mean, Max, Min float64
	StdDev         float64 // with the divisor T − 1

	// CV is the coefficient of variation, StdDev/Mean, or 0 if the mean is zero
	// to rounding. Chang, McAleer and Tansuchat print its reciprocal.
	CV float64

	Skewness, Kurtosis float64
	JarqueBera         Result
}

// Summaries is a list of summaries. Printing it gives a table with a row for each.
type Summaries []Summary

// Describe returns the statistics of each series of r. The series need not be
// returns: for prices, put them in the Values of a [crudevol.Returns], and for a
// model's correlations see [Correlations].
//
// [WithBreaks] gives a summary of each series in each sub-period, in order of time.
// [WithLevels] describes the levels.
func Describe(r crudevol.Returns, opts ...Option) (Summaries, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	r, err = valuesOrLevels(r, set.levels)
	if err != nil {
		return nil, err
	}
	periods, err := subPeriods(r, set.breaks)
	if err != nil {
		return nil, err
	}

	var summaries Summaries
	for _, period := range periods {
		for i := range period.Values {
			summary, err := describeSeries(period, i, len(periods) > 1)
			if err != nil {
				return nil, err
			}
			summaries = append(summaries, summary)
		}
	}
	return summaries, nil
}

// describeSeries summarizes series i of r. Errors name the dates of a sub-period.
func describeSeries(r crudevol.Returns, i int, isSubPeriod bool) (Summary, error) {
	var from, to time.Time
	if len(r.Dates) > 0 {
		from, to = r.Dates[0], r.Dates[r.Len()-1]
	}
	nameInErrors := r.Name(i)
	if isSubPeriod {
		nameInErrors += " from " + formatPeriod(from, to)
	}
	s, err := newSeries(nameInErrors, r.Values[i])
	if err != nil {
		return Summary{}, err
	}

	summary := summarize(s)
	if math.IsInf(summary.StdDev, 0) {
		return Summary{}, dataError("the standard deviation of %v overflows; rescale it", s)
	}
	summary.Name = r.Name(i)
	summary.JarqueBera.Series = summary.Name
	summary.From, summary.To = from, to
	return summary, nil
}

// subPeriods cuts r before each of the dates.
func subPeriods(r crudevol.Returns, breaks []time.Time) ([]crudevol.Returns, error) {
	if len(breaks) > 0 && len(r.Dates) == 0 {
		return nil, dataError("WithBreaks needs dates and these series have none; describe each Slice instead")
	}
	var periods []crudevol.Returns
	start := 0
	for _, date := range breaks {
		end, _ := slices.BinarySearchFunc(r.Dates, date, time.Time.Compare)
		if min(end-start, r.Len()-end) < minLength {
			return nil, argumentError(
				"the break at %s leaves a sub-period of fewer than %d values in a sample from %s; move or drop it",
				text.Date(date), minLength, formatPeriod(r.Dates[0], r.Dates[r.Len()-1]))
		}
		periods = append(periods, r.Slice(start, end))
		start = end
	}
	return append(periods, r.Slice(start, r.Len())), nil
}

func formatPeriod(from, to time.Time) string {
	return text.Date(from) + " to " + text.Date(to)
}

// summarize returns the statistics of a series, in the units of its data.
func summarize(s series) Summary {
	const zeroMean = 1e-14 // in standard deviations: a smaller mean is only rounding

	n := float64(len(s.x))
	e := s.centred()
	e2 := squares(e)
	mean := vec.Mean(s.x)
	variance := vec.Mean(e2)
	stdDev := math.Sqrt(variance * n / (n - 1))
	summary := Summary{
		Observations: len(e),
		Mean:         math.Ldexp(mean, s.exponent),
		Max:          math.Ldexp(floats.Max(s.x), s.exponent),
		Min:          math.Ldexp(floats.Min(s.x), s.exponent),
		StdDev:       math.Ldexp(stdDev, s.exponent),
		Skewness:     vec.Dot(e2, e) / n / (variance * math.Sqrt(variance)),
		Kurtosis:     vec.Dot(e2, e2) / n / (variance * variance),
	}
	if math.Abs(mean) > zeroMean*stdDev {
		summary.CV = stdDev / mean
	}

	excessKurtosis := summary.Kurtosis - 3
	summary.JarqueBera = Result{
		Test:         "Jarque-Bera",
		Null:         "a normal distribution",
		Statistic:    n / 6 * (summary.Skewness*summary.Skewness + excessKurtosis*excessKurtosis/4),
		Observations: len(e),
	}.withChiSquare(2)
	return summary
}

// JarqueBera tests whether x is normal (Jarque and Bera 1980). With the skewness S
// and kurtosis K of [Summary], the statistic
//
//	T/6·(S² + (K − 3)²/4)
//
// is chi-square with 2 degrees of freedom in large samples of independent values.
func JarqueBera(x []float64) (Result, error) {
	return runTest(jarqueBera, x, nil)
}

func jarqueBera(s series, _ settings) (Result, error) {
	return summarize(s).JarqueBera, nil
}

// Correlations returns the conditional correlations of a path as series to
// [Describe], one for each pair of assets, named as in "spot/futures".
func Correlations(path *crudevol.Path) (crudevol.Returns, error) {
	if path.Dim() < 2 {
		return crudevol.Returns{}, argumentError("the path has %s; correlations need a model of two or more",
			text.Count(path.Dim(), "asset"))
	}
	assets := crudevol.Returns{Names: path.Names()}
	pairs := crudevol.Returns{Dates: path.Dates()}
	for i := range path.Dim() {
		for j := i + 1; j < path.Dim(); j++ {
			corr := make([]float64, path.Len())
			for t := range corr {
				corr[t] = path.Corr(t, i, j)
			}
			pairs.Names = append(pairs.Names, assets.Name(i)+"/"+assets.Name(j))
			pairs.Values = append(pairs.Values, corr)
		}
	}
	return pairs, nil
}

// String returns the table. If the periods differ, each has a heading.
func (ss Summaries) String() string {
	if len(ss) == 0 {
		return "no summaries"
	}
	return ss.Table().String()
}

// formatAmount formats a figure in the series' units, with decimals to suit its spread.
func (s Summary) formatAmount(x float64) string {
	switch {
	case s.StdDev < 1e-4 || math.Abs(x) >= largeNumber:
		return strconv.FormatFloat(x, 'e', 3, 64)
	case s.StdDev < 0.01:
		return strconv.FormatFloat(x, 'f', 6, 64)
	}
	return strconv.FormatFloat(x, 'f', 4, 64)
}
