package stattest

import (
	"fmt"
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
// m[3]/m[2]^1.5 and kurtosis m[4]/m[2]², which is 3 for a normal law.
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
	if r, err = choose(r, set.levels); err != nil {
		return nil, err
	}
	periods, err := subPeriods(r, set.breaks)
	if err != nil {
		return nil, err
	}
	var out Summaries
	for _, p := range periods {
		for i, x := range p.Values {
			var from, to time.Time
			if len(p.Dates) > 0 {
				from, to = p.Dates[0], p.Dates[len(x)-1]
			}
			name := p.Name(i)
			if len(periods) > 1 {
				name += " from " + span(from, to)
			}
			s, err := newSeries(name, x)
			if err != nil {
				return nil, err
			}
			summary := summarize(s)
			if math.IsInf(summary.StdDev, 0) {
				return nil, fmt.Errorf("stattest: %w: the standard deviation of %v overflows; rescale it", crudevol.ErrData, s)
			}
			summary.Name, summary.JarqueBera.Series, summary.From, summary.To = p.Name(i), p.Name(i), from, to
			out = append(out, summary)
		}
	}
	return out, nil
}

func subPeriods(r crudevol.Returns, breaks []time.Time) (periods []crudevol.Returns, err error) {
	if len(breaks) > 0 && len(r.Dates) == 0 {
		return nil, fmt.Errorf("stattest: %w: WithBreaks needs dates and these series have none; describe each Slice instead", crudevol.ErrData)
	}
	start := 0
	for _, date := range breaks {
		end, _ := slices.BinarySearchFunc(r.Dates, date, time.Time.Compare)
		if min(end-start, r.Len()-end) < minLength {
			return nil, fmt.Errorf("stattest: %w: the break at %s leaves a sub-period of fewer than %d values in a sample from %s; move or drop it",
				crudevol.ErrArgument, text.Date(date), minLength, span(r.Dates[0], r.Dates[r.Len()-1]))
		}
		periods, start = append(periods, r.Slice(start, end)), end
	}
	return append(periods, r.Slice(start, r.Len())), nil
}

func span(from, to time.Time) string { return text.Date(from) + " to " + text.Date(to) }

func summarize(s series) Summary {
	e, n := s.centred(), float64(len(s.x))
	e2 := squares(e)
	mean, variance := vec.Mean(s.x), vec.Mean(e2)
	stdDev := math.Sqrt(variance * n / (n - 1))
	out := Summary{
		Observations: len(e),
		Mean:         math.Ldexp(mean, s.exponent),
		Max:          math.Ldexp(floats.Max(s.x), s.exponent),
		Min:          math.Ldexp(floats.Min(s.x), s.exponent),
		StdDev:       math.Ldexp(stdDev, s.exponent),
		Skewness:     vec.Dot(e2, e) / n / (variance * math.Sqrt(variance)),
		Kurtosis:     vec.Dot(e2, e2) / n / (variance * variance),
	}
	if math.Abs(mean) > 1e-14*stdDev {
		out.CV = stdDev / mean
	}
	excess := out.Kurtosis - 3
	out.JarqueBera = Result{
		Test: "Jarque-Bera", Null: "a normal law", Observations: len(e),
		Statistic: n / 6 * (out.Skewness*out.Skewness + excess*excess/4),
	}.chiSquare(2)
	return out
}

// JarqueBera tests whether x is normal (Jarque and Bera 1980). With the skewness S
// and kurtosis K of [Summary], the statistic
//
//	T/6·(S² + (K − 3)²/4)
//
// is chi-square with 2 degrees of freedom in large samples of independent values.
func JarqueBera(x []float64) (Result, error) { return test(jarqueBera).run(x, nil) }

func jarqueBera(s series, _ settings) (Result, error) { return summarize(s).JarqueBera, nil }

// Correlations returns the conditional correlations of a path as series to
// [Describe], one for each pair of assets, named as in "spot/futures".
func Correlations(path *crudevol.Path) (crudevol.Returns, error) {
	if path.Dim() < 2 {
		return crudevol.Returns{}, fmt.Errorf("stattest: %w: the path has %s; correlations need a model of two or more",
			crudevol.ErrArgument, text.Count(path.Dim(), "asset"))
	}
	assets, out := crudevol.Returns{Names: path.Names()}, crudevol.Returns{Dates: path.Dates()}
	for i := range path.Dim() {
		for j := i + 1; j < path.Dim(); j++ {
			corr := make([]float64, path.Len())
			for t := range corr {
				corr[t] = path.Corr(t, i, j)
			}
			out.Names, out.Values = append(out.Names, assets.Name(i)+"/"+assets.Name(j)), append(out.Values, corr)
		}
	}
	return out, nil
}

// String returns the table. If the periods differ, each has a heading.
func (ss Summaries) String() string {
	if len(ss) == 0 {
		return "no summaries"
	}
	samePeriod := func(a, b Summary) bool { return a.From.Equal(b.From) && a.To.Equal(b.To) }
	several := slices.ContainsFunc(ss, func(s Summary) bool { return !samePeriod(s, ss[0]) })
	var rows [][]string
	for i, s := range ss {
		name := s.Name
		if several && !s.To.IsZero() {
			if name = "  " + name; i == 0 || !samePeriod(s, ss[i-1]) {
				rows = append(rows, []string{span(s.From, s.To)})
			}
		}
		cv := text.Missing
		if s.CV != 0 {
			cv = figure(s.CV)
		}
		rows = append(rows, []string{
			name, strconv.Itoa(s.Observations), s.amount(s.Mean), s.amount(s.Max), s.amount(s.Min), s.amount(s.StdDev),
			cv, figure(s.Skewness), figure(s.Kurtosis), s.JarqueBera.starred(),
		})
	}
	return text.Table([]string{"Series", "T", "Mean", "Max", "Min", "SD", "CV", "Skewness", "Kurtosis", "Jarque-Bera   "}, rows) +
		"Normality is rejected at *** 1%, ** 5%, * 10%.\n"
}

// amount formats a figure in the series' units, with decimals to suit its spread.
func (s Summary) amount(x float64) string {
	switch {
	case s.StdDev < 1e-4 || math.Abs(x) >= 1e7:
		return strconv.FormatFloat(x, 'e', 3, 64)
	case s.StdDev < 0.01:
		return strconv.FormatFloat(x, 'f', 6, 64)
	}
	return strconv.FormatFloat(x, 'f', 4, 64)
}
