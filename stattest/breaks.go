package stattest

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	// trim is the share of a sample at each end where no break is looked for.
	trim = 0.15

	// supFMinLength is the shortest series to test: it leaves three values in each trimmed end.
	supFMinLength = 20

	// supFMinVariance keeps the statistic finite for a step without noise.
	supFMinVariance = 1e-30
)

// Break is the likeliest change in the mean of a series, with its test.
type Break struct {
	Result
	Row  int       // the first period of the new regime
	Date time.Time // its date, if the series has dates

	Before, After float64 // the means of the two regimes
}

// Breaks is a list of breaks in order of time. Printing it gives a table.
type Breaks []Break

// SupF tests for a change in the mean of x at an unknown date (Andrews 1993). The statistic
// is the largest F statistic of a break outside the first and the last 15% of the sample,
// and the p-value is from its distribution in large samples.
//
// That distribution assumes that x has no autocorrelation. [WithLags] replaces the variance by a
// long-run one, which allows for some. A path as smooth as a model's correlation has so
// much that the test all but always rejects: read its dates as a description.
func SupF(x []float64, opts ...Option) (Break, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Break{}, err
	}
	return supF("", x, set)
}

func supF(name string, x []float64, set settings) (Break, error) {
	const test = "sup-F"
	s, err := newSeries(name, x)
	if err != nil {
		return Break{}, err
	}
	lags := max(set.lags, 0) // none, unless the user gave some
	if err := s.checkLength(max(supFMinLength, 4*lags), test, lags); err != nil {
		return Break{}, err
	}

	n := len(x)
	e := s.centred()
	row, explained := bestSplit(e)
	for _, regime := range [][]float64{e[:row], e[row:]} {
		vec.Affine(regime, -vec.Mean(regime), 1, regime)
	}
	variance := hac.LongRunVariance(e, lags) * float64(n) / float64(n-2)
	statistic := explained / max(variance, supFMinVariance)

	return Break{
		Result: Result{
			Test:         test,
			Series:       name,
			Null:         "a constant mean",
			Statistic:    statistic,
			P:            supFTail(statistic),
			Critical:     supFCritical(),
			Lags:         lags,
			Observations: n,
		},
		Row:    row,
		Before: stat.Mean(x[:row], nil),
		After:  stat.Mean(x[row:], nil),
	}, nil
}

// bestSplit returns the row at which a change of mean explains the largest sum of squares of the
// centred series e, and that sum. With S the sum of the first k values it is S²·n/(k·(n − k)).
func bestSplit(e []float64) (row int, explained float64) {
	n := len(e)
	trimmed := int(trim * float64(n))
	explained = -1
	var sum float64
	for k := 1; k <= n-trimmed; k++ {
		sum += e[k-1]
		candidate := sum * sum * float64(n) / (float64(k) * float64(n-k))
		if k >= trimmed && candidate > explained {
			row, explained = k, candidate
		}
	}
	return row, explained
}

// FindBreaks applies [SupF] to the one series of r, and again on each side of every break
// that it finds at a level such as 0.05 (Bai 1997). A regime of less than 30% of the whole
// sample is not split further.
func FindBreaks(r crudevol.Returns, level float64, opts ...Option) (Breaks, error) {
	_, set, err := seriesAndSettings(r, opts)
	if err != nil {
		return nil, err
	}
	validLevel := level > 0 && level < 1
	if r.Dim() != 1 || !validLevel {
		return nil, argumentError("FindBreaks takes one series and a level between 0 and 1, not %d and %v",
			r.Dim(), level)
	}

	found, err := splitRegimes(r, level, set)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(found, func(a, b Break) int { return a.Row - b.Row })
	found.setMeans(r.Values[0])
	return found, nil
}

// splitRegimes tests the whole sample, and then each regime that a break leaves.
func splitRegimes(r crudevol.Returns, level float64, set settings) (Breaks, error) {
	type regime struct{ from, to int }

	var found Breaks
	whole := regime{from: 0, to: r.Len()}
	pending := []regime{whole}
	for len(pending) > 0 {
		next := pending[0]
		pending = pending[1:]
		if float64(next.to-next.from) < 2*trim*float64(r.Len()) {
			continue
		}
		b, err := supF(r.Name(0), r.Values[0][next.from:next.to], set)
		if err != nil && next == whole {
			return nil, err
		}
		if err != nil || !b.Rejects(level) { // a regime may well be constant, or too short
			continue
		}
		b.Row += next.from
		b.Date = r.Observation(b.Row).Date
		found = append(found, b)
		pending = append(pending, regime{from: next.from, to: b.Row}, regime{from: b.Row, to: next.to})
	}
	return found, nil
}

// setMeans sets the means on each side of every break, each as far as the neighbouring break.
func (bs Breaks) setMeans(x []float64) {
	for i, b := range bs {
		from, to := 0, len(x)
		if i > 0 {
			from = bs[i-1].Row
		}
		if i+1 < len(bs) {
			to = bs[i+1].Row
		}
		bs[i].Before = stat.Mean(x[from:b.Row], nil)
		bs[i].After = stat.Mean(x[b.Row:to], nil)
	}
}

// Dates returns the first date of each new regime, as [WithBreaks] takes them.
func (bs Breaks) Dates() (dates []time.Time) {
	for _, b := range bs {
		dates = append(dates, b.Date)
	}
	return dates
}

// when names the first period of the new regime.
func (b Break) when() string {
	if b.Date.IsZero() {
		return fmt.Sprint("row ", b.Row)
	}
	return text.Date(b.Date)
}

// String returns the report.
func (b Break) String() string {
	return b.Result.String() + fmt.Sprintf("From %s the mean goes from %.4g to %.4g.\n", b.when(), b.Before, b.After)
}

// String returns the table.
func (bs Breaks) String() string { return bs.Table().String() }
