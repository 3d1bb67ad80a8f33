package stattest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Results is a list of any results. Printing it gives a table with a row for each.
type Results []Result

// String returns the table, with the null hypotheses and notes below it.
func (rs Results) String() string {
	if len(rs) == 0 {
		return "no results"
	}
	return rs.Table().String()
}

// Table returns a row for each result, in a panel for each series.
func (rs Results) Table() *crudevol.Table {
	if len(rs) == 0 {
		return emptyTable(rs.String())
	}
	t := crudevol.NewTable("", "Test", "Lags", "Statistic", "5% critical", "p")
	for i, r := range rs {
		if i == 0 || r.Series != rs[i-1].Series {
			t.AddPanel(r.Series)
		}
		t.AddRow(r.label(), append([]crudevol.Cell{crudevol.IntCell(r.Lags)}, r.testCells()...)...)
	}
	t.Notes = rs.legend()
	return t
}

// Grid returns [Results.GridTable] as text.
func (rs Results) Grid() string {
	if len(rs) == 0 {
		return rs.String()
	}
	return rs.GridTable().String()
}

// GridTable returns a shorter table for results on several series: the statistics, with
// a row per test and a column per series.
func (rs Results) GridTable() *crudevol.Table {
	if len(rs) == 0 {
		return rs.Table()
	}
	return rs.gridTable(Result.statisticCell)
}

// gridTable lays out a cell for each result.
func (rs Results) gridTable(cell func(Result) crudevol.Cell) *crudevol.Table {
	var g grid
	for _, r := range rs {
		g.add(r, cell(r))
	}
	t := crudevol.NewTable("", append([]string{"Test"}, g.series...)...)
	for i, test := range g.tests {
		t.AddRow(test, g.cells[i]...)
	}
	t.Notes = rs.legend()
	return t
}

// grid holds statistics, with a row of cells for each test and a column for each series.
type grid struct {
	tests, series []string
	cells         [][]crudevol.Cell
}

// add puts a result's cell in the row of its test and the column of its series.
func (g *grid) add(r Result, cell crudevol.Cell) {
	i := g.findOrAddRow(r.label())
	j := g.findOrAddColumn(r.Series, g.cells[i])
	for len(g.cells[i]) <= j {
		g.cells[i] = append(g.cells[i], crudevol.Cell{})
	}
	g.cells[i][j] = cell
}

func (g *grid) findOrAddRow(test string) int {
	if i := slices.Index(g.tests, test); i >= 0 {
		return i
	}
	g.tests = append(g.tests, test)
	g.cells = append(g.cells, nil)
	return len(g.tests) - 1
}

// findOrAddColumn returns the first column of the series in which the row is still empty.
// Two series of the same name thus get a column each.
func (g *grid) findOrAddColumn(series string, row []crudevol.Cell) int {
	for j, name := range g.series {
		empty := j >= len(row) || row[j] == crudevol.Cell{}
		if name == series && empty {
			return j
		}
	}
	g.series = append(g.series, series)
	return len(g.series) - 1
}

// legend returns the notes under a table.
func (rs Results) legend() []string {
	nulls := rs.footnotes("Null of", func(r Result) string { return r.Null })
	notes := rs.footnotes("Note on", func(r Result) string { return r.Note })
	return slices.Concat([]string{starsLegend}, nulls, notes)
}

// footnotes returns a line for each distinct text in a field, with the tests that share it.
func (rs Results) footnotes(heading string, field func(Result) string) []string {
	var lines, written []string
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
		lines = append(lines, fmt.Sprintf("%s %s: %s.", heading, strings.Join(tests, ", "), text.Printable(note)))
	}
	return lines
}
