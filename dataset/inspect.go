package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	// longestBreak is the longest time between daily prices that a weekend
	// and holidays explain.
	longestBreak = 5 * oneDay

	// maxUsualSteps is how many median steps may lie between two rows. In
	// weekly or monthly prices, a missing row makes it two.
	maxUsualSteps = 1.75

	// maxMissingNotes is the most columns that each get a note on their missing values.
	maxMissingNotes = 4

	// minRowsForGaps gives two steps, so that one can be compared with another.
	minRowsForGaps = 3

	// staleRun is how many equal prices in a row suggest a dead feed.
	staleRun = 5

	// outlierSize is the size of a suspect move, in robust standard deviations.
	outlierSize = 10

	// minMovesForOutliers is the fewest moves whose median tells the usual size.
	minMovesForOutliers = 5

	// medianAbsNormal is the median of |z| for a standard normal z. A median
	// absolute move divided by it is a robust standard deviation.
	medianAbsNormal = 0.6745
)

// inspect returns what is doubtful in the values of a well-formed table.
func (t *Table) inspect() Report {
	report := t.missingNotes()
	report = append(report, t.gapNotes()...)
	for c, name := range t.Names {
		if words.RoleOf(name) == words.Statistic {
			continue
		}
		asReturns := t.returnsNotes(c)
		if len(asReturns) > 0 {
			report = append(report, asReturns...)
			continue
		}
		rows := t.rowsWithValue(c)
		report = append(report, t.repeatNotes(c, rows)...)
		report = append(report, t.nonPositiveNotes(c, rows)...)
		report = append(report, t.zeroMarkNotes(c)...)
		report = append(report, t.outlierNotes(c, rows)...)
	}
	return slices.Concat(report, t.lagNotes(), t.centsNotes())
}

// missingNotes finds the rows without any value, and for each column the other
// rows in which it has none. Many such columns, as a table of contracts has, share a note.
func (t *Table) missingNotes() Report {
	var blank []int
	missing := make([][]int, len(t.Names))
	for row := range t.Len() {
		if t.isBlank(row) {
			blank = append(blank, row)
			continue
		}
		for c, values := range t.Values {
			if !isPresent(values[row]) {
				missing[c] = append(missing[c], row)
			}
		}
	}

	report := t.countNote(NoteMissing, t.Names, blank, "without a value")
	sparse := slices.DeleteFunc(t.allColumns(), func(c int) bool { return len(missing[c]) == 0 })
	if len(sparse) > maxMissingNotes {
		rows := slices.DeleteFunc(t.filledRows(), t.isComplete)
		what := "without a value in one or more of these, left out for every column"
		return append(report, t.countNote(NoteMissing, pick(t.Names, sparse), rows, what)...)
	}
	for _, c := range sparse {
		note := t.countNote(NoteMissing, []string{t.Names[c]}, missing[c], "without a value, left out for every column")
		report = append(report, note...)
	}
	return report
}

// gapNotes finds the returns that would span much longer than the others.
func (t *Table) gapNotes() Report {
	rows := t.completeRows()
	if !t.hasDates() || len(rows) < minRowsForGaps {
		return nil
	}
	stepHours := make([]float64, len(rows)-1)
	for i := range stepHours {
		from := calendarDay(t.Dates[rows[i]])
		to := calendarDay(t.Dates[rows[i+1]])
		stepHours[i] = to.Sub(from).Hours()
	}

	limitHours := max(longestBreak.Hours(), maxUsualSteps*median(stepHours))
	var starts, ends []int
	for i, hours := range stepHours {
		if hours > limitHours {
			starts = append(starts, rows[i])
			ends = append(ends, rows[i+1])
		}
	}

	limitDays := int(limitHours / oneDay.Hours())
	what := fmt.Sprintf("%s of more than %d days", words.Count(len(ends), "gap"), limitDays)
	describe := func(i int) string { return t.describeSpan(starts[i], ends[i]) }
	return t.rowNote(NoteGap, t.Names, ends, what, describe)
}

// repeatNotes finds, in the given rows of column c, prices carried over a day
// on which markets are closed, and long runs of one price. A lone repeat on a
// working day is ordinary.
func (t *Table) repeatNotes(c int, rows []int) Report {
	if isIntraday(t.Dates) {
		return nil
	}
	prices := t.Values[c]
	var holidays, stale []int
	run := 1
	for k := 1; k < len(rows); k++ {
		previous, row := rows[k-1], rows[k]
		switch {
		case prices[row] != prices[previous]:
			run = 1
		case t.stepsOntoClosedDay(previous, row):
			holidays = append(holidays, row)
		default:
			run++
			if run == staleRun {
				stale = append(stale, row)
			}
		}
	}

	name := []string{t.Names[c]}
	report := t.countNote(NoteRepeated, name, holidays, "with the last price repeated on a holiday or weekend")
	what := fmt.Sprintf("with the same price for the %dth time running", staleRun)
	return append(report, t.countNote(NoteRepeated, name, stale, what)...)
}

// stepsOntoClosedDay reports whether a row is of a holiday or weekend, and as
// close to the previous row as daily prices are.
func (t *Table) stepsOntoClosedDay(previous, row int) bool {
	if !t.hasDates() {
		return false
	}
	return t.Dates[row].Sub(t.Dates[previous]) <= longestBreak && isMarketClosed(t.Dates[row])
}

// nonPositiveNotes finds the prices of zero or less in the given rows of column c.
func (t *Table) nonPositiveNotes(c int, rows []int) Report {
	prices := t.Values[c]
	var found []int
	for _, row := range rows {
		if prices[row] <= 0 {
			found = append(found, row)
		}
	}

	what := words.Count(len(found), "price") + " of zero or less"
	describe := func(i int) string { return fmt.Sprintf("%v %s", prices[found[i]], t.describeRow(found[i])) }
	return t.rowNote(NoteNonPositive, []string{t.Names[c]}, found, what, describe)
}

// outlierNotes finds log changes far beyond the usual, which is judged by the
// median so that the outliers themselves do not hide each other.
func (t *Table) outlierNotes(c int, rows []int) Report {
	prices := t.Values[c]
	moves, sizes := logMoves(prices, rows)
	if len(moves) < minMovesForOutliers {
		return nil
	}

	limit := outlierSize * median(sizes) / medianAbsNormal
	var starts, ends []int
	for i, m := range moves {
		if sizes[i] > limit {
			starts = append(starts, m.from)
			ends = append(ends, m.to)
		}
	}

	describe := func(i int) string {
		return fmt.Sprintf("%.6g to %.6g %s", prices[starts[i]], prices[ends[i]], t.describeRow(ends[i]))
	}
	return t.rowNote(NoteOutlier, []string{t.Names[c]}, ends, words.Count(len(ends), "suspected outlier"), describe)
}

// move is a change of price from one row to another.
type move struct{ from, to int }

// logMoves returns the changes between successive rows whose prices are
// positive and differ, with the absolute log change of each.
func logMoves(prices []float64, rows []int) (moves []move, sizes []float64) {
	for k := 1; k < len(rows); k++ {
		m := move{from: rows[k-1], to: rows[k]}
		before, after := prices[m.from], prices[m.to]
		if before > 0 && after > 0 && before != after {
			moves = append(moves, m)
			sizes = append(sizes, math.Abs(math.Log(after)-math.Log(before)))
		}
	}
	return moves, sizes
}

// rowNote returns one note about some rows, or none if there are no rows. The
// note ends with the first few cases; describe(i) gives that of rows[i].
func (t *Table) rowNote(kind NoteKind, columns []string, rows []int, what string, describe func(i int) string) Report {
	if len(rows) == 0 {
		return nil
	}
	note := plainNote(kind, columns, withCases(what, len(rows), describe))
	if t.hasDates() {
		note.Dates = pick(t.Dates, rows)
	}
	return Report{note}
}

// countNote is rowNote for a finding that reads "3 dates …", or "3 rows …" in a
// table without dates.
func (t *Table) countNote(kind NoteKind, columns []string, rows []int, what string) Report {
	noun := "date"
	describe := func(i int) string { return text.Date(t.Dates[rows[i]]) }
	if !t.hasDates() {
		noun = "row"
		describe = func(i int) string { return fmt.Sprintf("row %d", rows[i]) }
	}
	return t.rowNote(kind, columns, rows, words.Count(len(rows), noun)+" "+what, describe)
}

// median returns the lower median of x, which must not be empty.
func median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return sorted[(len(sorted)-1)/2]
}
