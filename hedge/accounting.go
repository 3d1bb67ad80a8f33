package hedge

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Accounting holds the two customary tests of whether a hedge is highly effective. The thresholds are
// those of practice under ASC 815 and IAS 39; IFRS 9 sets none, and an auditor may ask for others.
// Printing it gives a table.
type Accounting struct {
	Periods int

	// The regression of the instrument's change in value on the item's, with a constant. A perfect
	// hedge has a Slope of −1. P is the p-value of F.
	Slope, Intercept, R2, F, P float64

	// RegressionPasses says that the Slope lies from −1.25 to −0.8, R2 is at least 0.8, and P is below 0.05.
	RegressionPasses bool

	// Offset is the cumulative dollar offset: minus the instrument's whole change over the item's. It
	// means little where the item's changes nearly cancel, and is zero where they cancel exactly.
	Offset float64

	// OffsetPasses says that it lies from 80% to 125%, and PeriodsWithin counts the periods whose own does.
	OffsetPasses  bool
	PeriodsWithin int
}

// The customary thresholds.
const (
	minOffset, maxOffset   = 0.8, 1.25
	minAccountingR2        = 0.8
	accountingSignificance = 0.05

	// usualAccountingPeriods is how many periods auditors like a regression to have.
	usualAccountingPeriods = 30
)

// AccountingTest compares the changes in value of a hedged item with those of its hedging
// instrument, one of each for every period, in money. A gain is positive in both: when prices rise, a
// purchase to come loses and the futures bought for it gain. The periods should not overlap.
func AccountingTest(item, instrument []float64) (*Accounting, error) {
	if err := checkValueChanges(item, instrument); err != nil {
		return nil, withPackageName(err)
	}
	a := &Accounting{Periods: len(item)}
	a.Intercept, a.Slope = stat.LinearRegression(item, instrument, nil, false)
	if !isConstant(instrument) {
		correlation := stat.Correlation(item, instrument, nil)
		a.R2 = min(correlation*correlation, 1)
	}
	const leastUnexplained = 1e-16 // so that a perfect hedge has a finite F
	degrees := float64(a.Periods - 2)
	a.F = degrees * a.R2 / max(1-a.R2, leastUnexplained)
	a.P = 2 * distuv.StudentsT{Sigma: 1, Nu: degrees}.CDF(-math.Sqrt(a.F))
	a.RegressionPasses = isHighlyEffective(-a.Slope) && a.R2 >= minAccountingR2 && a.P < accountingSignificance

	a.Offset = dollarOffset(vec.Sum(item), vec.Sum(instrument))
	a.OffsetPasses = isHighlyEffective(a.Offset)
	for t := range item {
		if isHighlyEffective(dollarOffset(item[t], instrument[t])) {
			a.PeriodsWithin++
		}
	}
	return a, nil
}

func checkValueChanges(item, instrument []float64) error {
	const minPeriods = 3
	if len(item) != len(instrument) || len(item) < minPeriods {
		return fmt.Errorf(
			"%w: the item has %d changes and the instrument %d: both need one for each of %d periods or more",
			crudevol.ErrData, len(item), len(instrument), minPeriods)
	}
	const maxChange = maxMagnitude * maxMagnitude
	for t := range item {
		if !(math.Abs(item[t])+math.Abs(instrument[t]) < maxChange) {
			return fmt.Errorf("%w: the changes at row %d are %v and %v: they must be amounts of money",
				crudevol.ErrData, t, item[t], instrument[t])
		}
	}
	if isConstant(item) || stat.Variance(item, nil) == 0 {
		return fmt.Errorf("%w: the item's changes are all the same, so there is nothing to regress on",
			crudevol.ErrData)
	}
	return nil
}

func dollarOffset(item, instrument float64) float64 {
	offset := -instrument / item
	if !vec.IsFinite(offset) {
		return 0
	}
	return offset
}

func isHighlyEffective(offset float64) bool { return offset >= minOffset && offset <= maxOffset }

// String returns the table.
func (a *Accounting) String() string {
	if a == nil {
		return "no accounting test"
	}
	return a.Table().String()
}
