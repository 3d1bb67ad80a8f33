package stattest

import (
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol"
)

// LagTable is [Results.GridTable] with each test's lags in brackets beside its statistic.
func (rs Results) LagTable() *crudevol.Table {
	if len(rs) == 0 {
		return rs.Table()
	}
	t := rs.gridTable(func(r Result) crudevol.Cell {
		return r.statisticCell().WithBeside(crudevol.IntCell(r.Lags))
	})
	for j := 1; j < len(t.Columns); j++ {
		t.Columns[j].Bracket = "lags"
	}
	t.Notes = slices.Insert(t.Notes, 0, "In brackets are the lags, or the bandwidth of a long-run variance.")
	return t
}

// CointegrationTable returns several outcomes of [Johansen] with a row for each, as Table 3 of Chang,
// McAleer and Tansuchat (2011) has one for each market. They must be of equally many series.
func CointegrationTable(tests ...*Cointegration) (*crudevol.Table, error) {
	isEmpty := func(c *Cointegration) bool { return c == nil || len(c.Trace) == 0 }
	if len(tests) == 0 || slices.ContainsFunc(tests, isEmpty) {
		return nil, argumentError("there is no Cointegration, or one is empty; get each from Johansen")
	}
	dim := len(tests[0].Trace)

	t := crudevol.NewTable("Johansen's tests, by the rank under the null", "Series", "Case", "Observations", "Lags")
	for _, test := range []string{"Trace", "Maximum eigenvalue"} {
		for rank := range dim {
			name := "at most " + strconv.Itoa(rank)
			t.Columns = append(t.Columns, crudevol.Column{Name: name, Group: test, Bracket: "5% critical"})
		}
	}
	for _, c := range tests {
		if len(c.Trace) != dim || len(c.MaxEigenvalue) != dim {
			return nil, argumentError("the tests are of %d and of %d series; put them in separate tables",
				dim, len(c.Trace))
		}
		cells := []crudevol.Cell{
			crudevol.TextCell(c.Deterministic.String()), crudevol.IntCell(c.Observations), crudevol.IntCell(c.Lags),
		}
		for _, r := range slices.Concat(c.Trace, c.MaxEigenvalue) {
			cells = append(cells, r.statisticCell().WithBeneath(numberCell(r.Critical.FivePercent)))
		}
		t.AddRow(strings.Join(c.Names, ", "), cells...)
	}
	t.Notes = []string{"The lags are of differences. Critical values at 5% are in brackets.", starsLegend}
	return t, nil
}
