package dataset

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// AttachRealized returns r with the realized variances in a table, matched by
// date. The table has a column for each asset of r, in the same order and in
// the returns' units squared: multiply variances of decimal returns by 10,000
// to go with returns in percent.
//
// Returns without a variance on their date are left out. The report lists
// them, and says so if the units appear to differ.
func AttachRealized(r crudevol.Returns, variances *Table) (crudevol.Returns, Report, error) {
	if err := checkAttachable(r, variances); err != nil {
		return crudevol.Returns{}, nil, err
	}

	complete := variances.copyRows(variances.completeRows())
	returnDays := calendarDays(r.Dates)
	varianceDays := calendarDays(complete.Dates)
	returnRows, lostRows := matchDates(returnDays, varianceDays)
	varianceRows, _ := matchDates(varianceDays, returnDays)
	if len(returnRows) == 0 {
		return crudevol.Returns{}, nil, badData("the returns and the realized variances have no date in common")
	}
	if err := complete.checkPositiveVariances(varianceRows, complete.allColumns()); err != nil {
		return crudevol.Returns{}, nil, err
	}

	out := crudevol.Returns{
		Dates:    pick(r.Dates, returnRows),
		Names:    slices.Clone(r.Names),
		Values:   pickRows(r.Values, returnRows),
		Levels:   pickRows(r.Levels, returnRows),
		Realized: pickRows(complete.Values, varianceRows),
	}
	for _, x := range r.Regressors {
		out.Regressors = append(out.Regressors, crudevol.Regressor{Name: x.Name, Values: pick(x.Values, returnRows)})
	}
	var report Report
	if len(lostRows) > 0 {
		lost := pick(returnDays, lostRows)
		report = append(report, datedNote(NoteLost, nil, lost, "left out for want of a realized variance"))
	}
	report = append(report, unitNotes(out, complete.Names)...)
	return out, report, nil
}

// checkAttachable returns an error unless the returns and the variances are
// both daily and of the same number of assets.
func checkAttachable(r crudevol.Returns, variances *Table) error {
	if _, err := validated(r); err != nil {
		return err
	}
	if err := variances.checkDated("AttachRealized"); err != nil {
		return err
	}

	switch {
	case len(r.Dates) == 0:
		return badData("AttachRealized needs dates, and the returns have none")
	case len(variances.Names) != r.Dim():
		return badArgument("AttachRealized got %s for %s; Select one for each",
			words.Count(len(variances.Names), "column"), words.Count(r.Dim(), "asset"))
	case isIntraday(variances.Dates) || isIntraday(r.Dates):
		return badData("AttachRealized matches calendar days, and some day has several rows; " +
			"use Realize for intraday prices")
	}
	return nil
}

// Realized variances and squared returns have about the same mean. A ratio of
// the two outside these bounds points to a mistake in units, such as decimals
// for percent.
const (
	minVarianceRatio = 0.05
	maxVarianceRatio = 20
)

// unitNotes returns a note for each asset whose realized variances, from the
// named column, seem to be in other units than its squared returns.
func unitNotes(r crudevol.Returns, columnNames []string) Report {
	var report Report
	for i, returns := range r.Values {
		var sumSquares, sumRealized float64
		for t, x := range returns {
			sumSquares += x * x
			sumRealized += r.Realized[i][t]
		}

		ratio := sumRealized / sumSquares
		if ratio < minVarianceRatio || ratio > maxVarianceRatio {
			what := fmt.Sprintf("on average %.2g times the squared returns of %s; check its units",
				ratio, text.Printable(r.Name(i)))
			report = append(report, plainNote(NoteOutlier, []string{columnNames[i]}, what))
		}
	}
	return report
}
