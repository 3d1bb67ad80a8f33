package jump

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Likeliest returns the n periods in which a jump is likeliest to have occurred, or all if there are
// fewer, the likeliest first. Among probabilities that agree to three decimals, as many near 1 do,
// the expected number of jumps decides.
func (c Counts) Likeliest(n int) []int {
	periods := make([]int, min(len(c.Prob), len(c.Expected)))
	for t := range periods {
		periods[t] = t
	}
	thousandths := func(t int) float64 { return math.Round(1000 * c.Prob[t]) }
	slices.SortStableFunc(periods, func(s, t int) int {
		byProbability := cmp.Compare(thousandths(t), thousandths(s))
		byExpectedCount := cmp.Compare(c.Expected[t], c.Expected[s])
		return cmp.Or(byProbability, byExpectedCount)
	})
	return periods[:min(max(n, 0), len(periods))]
}

// SubPeriod says how two assets moved and jumped together over a run of returns.
type SubPeriod struct {
	From, To time.Time // the dates of the first and the last return
	Returns  int

	// Of the returns themselves. HasCorrelation is false if there is one return, or an asset's are constant.
	Covariance, Correlation float64
	HasCorrelation          bool

	// The means of what the model gives for each period.
	JumpCov, CommonIntensity, CountCorr float64
}

// SubPeriods is a whole sample and then its parts. Printing it gives Table 6 of Hu, Hung and Lee,
// with the model's figures added.
type SubPeriods []SubPeriod

// SubPeriods summarizes the dated returns that p came from: first all of them, and then each part,
// if there are several. A part begins with the first return on or after each of the breaks. Breaks
// outside the sample are ignored.
func (p *PairJumps) SubPeriods(r crudevol.Returns, breaks ...time.Time) (SubPeriods, error) {
	if err := r.Validate(); err != nil {
		return nil, prefix("CBP-GARCH", err)
	}
	if !p.covers(r) {
		return nil, prefix("CBP-GARCH", fmt.Errorf(
			"%w: sub-periods need the two assets' returns that were given to Jumps, with dates", crudevol.ErrData))
	}

	bounds := []int{0, r.Len()}
	for _, date := range breaks {
		row, _ := slices.BinarySearchFunc(r.Dates, date, time.Time.Compare)
		bounds = append(bounds, row)
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)

	periods := SubPeriods{p.summarize(r, 0, r.Len())}
	if parts := len(bounds) - 1; parts > 1 {
		for k := range parts {
			periods = append(periods, p.summarize(r, bounds[k], bounds[k+1]))
		}
	}
	return periods, nil
}

// covers reports whether r is a dated pair with the periods of p.
func (p *PairJumps) covers(r crudevol.Returns) bool {
	if p == nil || r.Dim() != 2 || len(r.Dates) == 0 {
		return false
	}
	complete := len(p.JumpCov) == r.Len() && len(p.Common.Intensity) == r.Len() && len(p.CountCorr) == r.Len()
	return complete && slices.EqualFunc(p.Dates, r.Dates, time.Time.Equal)
}

// summarize returns the sub-period of the rows from start to end-1.
func (p *PairJumps) summarize(r crudevol.Returns, start, end int) SubPeriod {
	s := SubPeriod{
		From:            r.Dates[start],
		To:              r.Dates[end-1],
		Returns:         end - start,
		CommonIntensity: stat.Mean(p.Common.Intensity[start:end], nil),
		CountCorr:       stat.Mean(p.CountCorr[start:end], nil),
	}
	for _, cov := range p.JumpCov[start:end] {
		s.JumpCov += cov[0][1] / float64(s.Returns)
	}

	x, y := r.Values[0][start:end], r.Values[1][start:end]
	correlation := stat.Correlation(x, y, nil)
	if !math.IsNaN(correlation) {
		s.Covariance, s.Correlation, s.HasCorrelation = stat.Covariance(x, y, nil), correlation, true
	}
	return s
}

// Table returns a row for each sub-period.
func (ss SubPeriods) Table() *crudevol.Table {
	const decimals = 3
	amount := func(x float64) crudevol.Cell { return crudevol.FormattedCell(x, text.Number(x, decimals)) }
	t := crudevol.NewTable("",
		"Period", "Returns", "Correlation", "Covariance", "Jump covariance", "Common intensity", "Count correlation")
	for _, s := range ss {
		correlation, covariance := crudevol.MissingCell(), crudevol.MissingCell()
		if s.HasCorrelation {
			correlation, covariance = crudevol.NumberCell(s.Correlation, decimals), amount(s.Covariance)
		}
		t.AddRow(text.Date(s.From)+" to "+text.Date(s.To),
			crudevol.IntCell(s.Returns), correlation, covariance, amount(s.JumpCov),
			crudevol.NumberCell(s.CommonIntensity, decimals), crudevol.NumberCell(s.CountCorr, decimals))
	}
	t.Notes = []string{"Correlation and covariance are of the returns. The other figures are the model's means."}
	return t
}

// String returns the table.
func (ss SubPeriods) String() string { return ss.Table().String() }
