package stattest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Results is a list of any results. Printing it gives a table with a row for each.
type Results []Result

// String returns the table, with the null hypotheses and notes below it.
func (rs Results) String() string {
	if len(rs) == 0 {
		return "no results"
	}
	var rows [][]string
	for i, r := range rs {
		label := r.label()
		if r.Series != "" {
			if label = "  " + label; i == 0 || r.Series != rs[i-1].Series {
				rows = append(rows, []string{r.Series})
			}
		}
		rows = append(rows, []string{label, strconv.Itoa(r.Lags), r.starred(), figure(r.Critical.FivePercent), r.pValue()})
	}
	return text.Table([]string{"Test", "Lags", "Statistic   ", "5% critical", "p"}, rows) + rs.key()
}

// Grid returns a shorter table for results on several series: the statistics, with
// a row per test and a column per series.
func (rs Results) Grid() string {
	if len(rs) == 0 {
		return rs.String()
	}
	header := []string{"Test"}
	var rows [][]string
	for _, r := range rs {
		row := slices.IndexFunc(rows, func(row []string) bool { return row[0] == r.label() })
		if row < 0 {
			row, rows = len(rows), append(rows, []string{r.label()})
		}
		// The first column of this name in which the row has room.
		name, column := text.Printable(r.Series)+"   ", 1
		for column < len(header) && (header[column] != name || column < len(rows[row]) && rows[row][column] != "") {
			column++
		}
		if column == len(header) {
			header = append(header, name)
		}
		for len(rows[row]) <= column {
			rows[row] = append(rows[row], "")
		}
		rows[row][column] = r.starred()
	}
	return text.Table(header, rows) + rs.key()
}

// key returns the lines under a table.
func (rs Results) key() string {
	var b strings.Builder
	b.WriteString(starsKey)
	explain := func(heading string, of func(Result) string) {
		done := []string{""}
		for _, r := range rs {
			if slices.Contains(done, of(r)) {
				continue
			}
			done = append(done, of(r))
			var tests []string
			for _, other := range rs {
				if of(other) == of(r) && !slices.Contains(tests, other.Test) {
					tests = append(tests, other.Test)
				}
			}
			fmt.Fprintf(&b, "%s %s: %s.\n", heading, strings.Join(tests, ", "), text.Printable(of(r)))
		}
	}
	explain("Null of", func(r Result) string { return r.Null })
	explain("Note on", func(r Result) string { return r.Note })
	return b.String()
}
