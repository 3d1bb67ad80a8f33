package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// check returns an error if the table's parts do not fit together.
func (t *Table) check() error {
	switch {
	case t == nil:
		return badArgument("the table is nil")
	case t.err != nil:
		return t.err
	case len(t.Values) == 0:
		return badData("the table has no columns")
	case len(t.Names) != len(t.Values):
		return badData("the table has %s for %s",
			words.Count(len(t.Names), "name"), words.Count(len(t.Values), "column"))
	}

	if err := t.checkDatesAscend(); err != nil {
		return err
	}
	for c := range t.Values {
		if err := t.checkColumn(c); err != nil {
			return err
		}
	}
	return nil
}

// checkDatesAscend returns an error unless the dates ascend both as instants
// and as calendar days, which can disagree if the dates are in several zones.
func (t *Table) checkDatesAscend() error {
	for row := 1; row < len(t.Dates); row++ {
		previous, date := t.Dates[row-1], t.Dates[row]
		if !date.After(previous) || calendarDay(date).Before(calendarDay(previous)) {
			return badData("%s at row %d follows %s: dates must ascend without repeats",
				text.Date(date), row, text.Date(previous))
		}
	}
	return nil
}

// checkColumn returns an error if column c has the wrong length or an infinite value.
func (t *Table) checkColumn(c int) error {
	values := t.Values[c]
	if len(values) != t.Len() {
		return badData("%s has %s in a table of %s: mark a missing value with NaN",
			text.Printable(t.Names[c]), words.Count(len(values), "value"), words.Count(t.Len(), "row"))
	}

	row := slices.IndexFunc(values, func(x float64) bool { return math.IsInf(x, 0) })
	if row >= 0 {
		return badData("%s is infinite %s: mark a missing value with NaN",
			text.Printable(t.Names[c]), t.describeRow(row))
	}
	return nil
}

// checkDated is check for a call that needs dates.
func (t *Table) checkDated(call string) error {
	if err := t.check(); err != nil {
		return err
	}
	if len(t.Dates) != t.Len() {
		return badData("%s needs dates, and the table of %s has none", call, words.QuoteAll(t.Names))
	}
	return nil
}

// maxColumnsDescribed is how many columns an error describes one by one.
const maxColumnsDescribed = 12

// requireCompleteRows checks the table and returns the rows in which every
// column has a value. If there are fewer than n, the error says why.
func (t *Table) requireCompleteRows(n int) ([]int, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	rows := t.completeRows()
	if len(rows) >= n {
		return rows, nil
	}

	parts := []string{
		fmt.Sprintf("the table has %s with a value in every column and needs %d", words.Count(len(rows), "row"), n),
	}
	for _, e := range t.events {
		if e.kind == NoteMissing {
			parts = append(parts, e.what)
		}
	}
	if t.Len() > 0 {
		columns := words.List(len(t.Names), maxColumnsDescribed, t.describeColumn)
		parts = append(parts, columns+"; choose other columns or dates")
	}
	return nil, badData("%s", strings.Join(parts, ": "))
}

// checkPositivePrices returns a [*NonPositiveError] for the earliest price of
// zero or less in the given rows.
func (t *Table) checkPositivePrices(rows []int, advise func(row, column int) string) error {
	row, c := t.firstNonPositive(rows, t.allColumns())
	if row == noRow {
		return nil
	}
	err := &NonPositiveError{Column: t.Names[c], Row: row, Price: t.Values[c][row], advice: advise(row, c)}
	if t.hasDates() {
		err.Date = t.Dates[row]
	}
	return err
}

// checkPositiveVariances returns an error for the earliest realized variance
// of zero or less in the given rows and columns.
func (t *Table) checkPositiveVariances(rows, columns []int) error {
	row, c := t.firstNonPositive(rows, columns)
	if row == noRow {
		return nil
	}
	return badData("%s is %v %s: a realized variance must be positive; mark it as missing",
		text.Printable(t.Names[c]), t.Values[c][row], t.describeRow(row))
}

// firstNonPositive returns the place of the earliest value of zero or less, or noRow.
func (t *Table) firstNonPositive(rows, columns []int) (row, column int) {
	for _, row := range rows {
		for _, c := range columns {
			if t.Values[c][row] <= 0 {
				return row, c
			}
		}
	}
	return noRow, 0
}

// describeRow returns "on 2020-04-20", or "at row 3" in a table without dates.
func (t *Table) describeRow(row int) string {
	if row < len(t.Dates) {
		return "on " + text.Date(t.Dates[row])
	}
	return fmt.Sprintf("at row %d", row)
}

// describeColumn says how many values a column has, and when.
func (t *Table) describeColumn(c int) string {
	rows := t.rowsWithValue(c)
	s := text.Printable(t.Names[c]) + " has " + words.Count(len(rows), "value")
	if len(rows) > 1 && t.hasDates() {
		s += " from " + t.describeSpan(rows[0], rows[len(rows)-1])
	}
	return s
}

// describeDates returns "2020-04-15 to 2020-04-21" for a table that has dates.
func (t *Table) describeDates() string {
	return t.describeSpan(0, len(t.Dates)-1)
}

// describeSpan is describeDates for the rows from first to last.
func (t *Table) describeSpan(first, last int) string {
	return text.Date(t.Dates[first]) + " to " + text.Date(t.Dates[last])
}
