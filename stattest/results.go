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
			label = "  " + label
			firstOfSeries := i == 0 || r.Series != rs[i-1].Series
			if firstOfSeries {
				rows = append(rows, []string{r.Series})
			}
		}
		row := []string{label, strconv.Itoa(r.Lags), r.starred(), formatNumber(r.Critical.FivePercent), r.formatP()}
		rows = append(rows, row)
	}
	header := []string{"Test", "Lags", "Statistic" + starsPadding, "5% critical", "p"}
	return text.Table(header, rows) + rs.legend()
}

// Grid returns a shorter table for results on several series: the statistics, with
// a row per test and a column per series.
func (rs Results) Grid() string {
	if len(rs) == 0 {
		return rs.String()
	}
	g := grid{header: []string{"Test"}}
	for _, r := range rs {
		g.add(r)
	}
	return text.Table(g.header, g.rows) + rs.legend()
}

// grid is the table of [Results.Grid]. Its first column holds the labels of the tests.
type grid struct {
	header []string
	rows   [][]string
}

// add puts a statistic in the row of its test and the column of its series.
func (g *grid) add(r Result) {
	i := g.findOrAddRow(r.label())
	j := g.findOrAddColumn(text.Printable(r.Series)+starsPadding, g.rows[i])
	for len(g.rows[i]) <= j {
		g.rows[i] = append(g.rows[i], "")
	}
	g.rows[i][j] = r.starred()
}

func (g *grid) findOrAddRow(label string) int {
	for i, row := range g.rows {
		if row[0] == label {
			return i
		}
	}
	g.rows = append(g.rows, []string{label})
	return len(g.rows) - 1
}

// findOrAddColumn returns the first column with the heading in which the row is still empty.
// Two series of the same name thus get a column each.
func (g *grid) findOrAddColumn(heading string, row []string) int {
	for j := 1; j < len(g.header); j++ {
		empty := j >= len(row) || row[j] == ""
		if g.header[j] == heading && empty {
			return j
		}
	}
	g.header = append(g.header, heading)
	return len(g.header) - 1
}

// legend returns the lines under a table.
func (rs Results) legend() string {
	nulls := rs.footnotes("Null of", func(r Result) string { return r.Null })
	notes := rs.footnotes("Note on", func(r Result) string { return r.Note })
	return starsLegend + nulls + notes
}

// footnotes returns a line for each distinct text in a field, with the tests that share it.
func (rs Results) footnotes(heading string, field func(Result) string) string {
	var b strings.Builder
	var written []string
	for _, r := range rs {
		note := field(r)
		if note == "" || slices.Contains(written, note) {
			continue
		}
		written = append(written, note)

		var tests []string
		for _, other := range rs {
			if field(other) == note && !slices.Contains(tests, other.Test) {
				tests = append(tests, other.Test)
			}
		}
		fmt.Fprintf(&b, "%s %s: %s.\n", heading, strings.Join(tests, ", "), text.Printable(note))
	}
	return b.String()
}
