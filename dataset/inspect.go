package dataset

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	// longestBreak is the longest time between daily prices that a weekend
	// and holidays explain.
	longestBreak = 5 * 24 * time.Hour

	// staleRun is how many equal prices in a row suggest a dead feed.
	staleRun = 5

	// outlierSize is the size of a suspect move, in robust standard deviations.
	outlierSize = 10
)

// inspect returns what is doubtful in the values of a well-formed table.
func (t *Table) inspect() Report {
	report := t.missing()
	report = append(report, t.gaps()...)
	for c, name := range t.Names {
		if words.RoleOf(name) == words.Statistic || looksLikeReturns(t.Values[c]) {
			continue
		}
		rows := slices.DeleteFunc(upTo(t.Len()), func(row int) bool { return !present(t.Values[c][row]) })
		report = append(report, t.repeats(c, rows)...)
		report = append(report, t.nonPositive(c, rows)...)
		report = append(report, t.outliers(c, rows)...)
	}
	return report
}

// rowNote returns a note about some rows, or nothing if there are none.
func (t *Table) rowNote(kind NoteKind, columns []string, rows []int, what string, item func(i int) string) Report {
	if len(rows) == 0 {
		return nil
	}
	if len(t.Dates) == 0 {
		return Report{plainNote(kind, columns, what+" ("+words.List(len(rows), 2, item)+")")}
	}
	return Report{listNote(kind, columns, pick(t.Dates, rows), what, item)}
}

// countNote is rowNote for a finding that reads "3 dates …".
func (t *Table) countNote(kind NoteKind, columns []string, rows []int, what string) Report {
	if len(t.Dates) == 0 {
		return t.rowNote(kind, columns, rows, words.Count(len(rows), "row")+" "+what, func(i int) string { return fmt.Sprint("row ", rows[i]) })
	}
	return t.rowNote(kind, columns, rows, words.Count(len(rows), "date")+" "+what, func(i int) string { return text.Date(t.Dates[rows[i]]) })
}

func (t *Table) missing() Report {
	var blank []int
	lacking := make([][]int, len(t.Names))
	for row := range t.Len() {
		if !slices.ContainsFunc(t.Values, func(values []float64) bool { return present(values[row]) }) {
			blank = append(blank, row)
			continue
		}
		for c, values := range t.Values {
			if !present(values[row]) {
				lacking[c] = append(lacking[c], row)
			}
		}
	}
	report := t.countNote(NoteMissing, t.Names, blank, "without a value")
	for c, rows := range lacking {
		report = append(report, t.countNote(NoteMissing, t.Names[c:c+1], rows, "without a value, left out for every column")...)
	}
	return report
}

// gaps finds the returns that would span much longer than the others.
func (t *Table) gaps() Report {
	rows := t.complete()
	if len(t.Dates) == 0 || len(rows) < 3 {
		return nil
	}
	steps := make([]float64, len(rows)-1)
	for i := range steps {
		steps[i] = day(t.Dates[rows[i+1]]).Sub(day(t.Dates[rows[i]])).Hours()
	}
	limit := max(longestBreak.Hours(), 1.75*median(steps))
	var starts, ends []int
	for i, step := range steps {
		if step > limit {
			starts, ends = append(starts, rows[i]), append(ends, rows[i+1])
		}
	}
	what := fmt.Sprintf("%s of more than %d days", words.Count(len(ends), "gap"), int(limit/24))
	return t.rowNote(NoteGap, t.Names, ends, what, func(i int) string {
		return text.Date(t.Dates[starts[i]]) + " to " + text.Date(t.Dates[ends[i]])
	})
}

// repeats finds prices carried over a day on which markets are shut, and long
// runs of one price. A lone repeat on a working day is ordinary.
func (t *Table) repeats(c int, rows []int) Report {
	if t.intraday() {
		return nil
	}
	var holidays, stale []int
	run := 1
	for k := 1; k < len(rows); k++ {
		if t.Values[c][rows[k]] != t.Values[c][rows[k-1]] {
			run = 1
			continue
		}
		if len(t.Dates) > 0 && t.Dates[rows[k]].Sub(t.Dates[rows[k-1]]) <= longestBreak && marketsShut(t.Dates[rows[k]]) {
			holidays = append(holidays, rows[k])
			continue
		}
		if run++; run == staleRun {
			stale = append(stale, rows[k])
		}
	}
	return append(t.countNote(NoteRepeated, t.Names[c:c+1], holidays, "with the last price repeated on a holiday or weekend"),
		t.countNote(NoteRepeated, t.Names[c:c+1], stale, fmt.Sprintf("with the same price for the %dth time running", staleRun))...)
}

func (t *Table) nonPositive(c int, rows []int) Report {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return t.Values[c][row] > 0 })
	return t.rowNote(NoteNonPositive, t.Names[c:c+1], rows, words.Count(len(rows), "price")+" of zero or less", func(i int) string {
		return fmt.Sprintf("%v %s", t.Values[c][rows[i]], t.when(rows[i]))
	})
}

// outliers finds log changes far beyond the usual, which is judged by the
// median so that the outliers themselves do not hide each other.
func (t *Table) outliers(c int, rows []int) Report {
	p := t.Values[c]
	var from, to []int
	var sizes []float64
	for k := 1; k < len(rows); k++ {
		if a, b := p[rows[k-1]], p[rows[k]]; a > 0 && b > 0 && a != b {
			from, to = append(from, rows[k-1]), append(to, rows[k])
			sizes = append(sizes, math.Abs(math.Log(b)-math.Log(a)))
		}
	}
	if len(sizes) < 5 {
		return nil
	}
	const medianAbsNormal = 0.6745
	limit := outlierSize * median(sizes) / medianAbsNormal
	n := 0
	for k, size := range sizes {
		if size > limit {
			from[n], to[n] = from[k], to[k]
			n++
		}
	}
	return t.rowNote(NoteOutlier, t.Names[c:c+1], to[:n], words.Count(n, "suspected outlier"), func(i int) string {
		return fmt.Sprintf("%.6g to %.6g %s", p[from[i]], p[to[i]], t.when(to[i]))
	})
}

// median returns the lower median of x, which must not be empty.
func median(x []float64) float64 {
	return slices.Sorted(slices.Values(x))[(len(x)-1)/2]
}
