package stattest

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

const starsLegend = "Rejected at *** 1%, ** 5%, * 10%."

// emptyTable returns a table that only says why it has no rows.
func emptyTable(why string) *crudevol.Table { return &crudevol.Table{Notes: []string{why}} }

// numberCell returns a number that has no units.
func numberCell(x float64) crudevol.Cell { return crudevol.FormattedCell(x, formatNumber(x)) }

// statisticCell returns the statistic with its stars.
func (r Result) statisticCell() crudevol.Cell {
	if r.Test == "" {
		return crudevol.MissingCell()
	}
	return numberCell(r.Statistic).WithStars(r.P)
}

func (r Result) pCell() crudevol.Cell { return crudevol.FormattedCell(r.P, r.formatP()) }

// testCells returns the statistic, its critical value at 5% and its p-value.
func (r Result) testCells() []crudevol.Cell {
	return []crudevol.Cell{r.statisticCell(), numberCell(r.Critical.FivePercent), r.pCell()}
}

// Table returns the result as the one row of [Results.Table].
func (r Result) Table() *crudevol.Table {
	if r.Test == "" {
		return emptyTable(r.String())
	}
	return Results{r}.Table()
}

// Table returns a row for each summary. If the periods differ, each has a panel.
func (ss Summaries) Table() *crudevol.Table {
	if len(ss) == 0 {
		return emptyTable(ss.String())
	}
	t := crudevol.NewTable("", "Series", "T", "Mean", "Max", "Min", "SD", "CV", "Skewness", "Kurtosis", "Jarque-Bera")
	severalPeriods := slices.ContainsFunc(ss, func(s Summary) bool { return !samePeriod(s, ss[0]) })
	for i, s := range ss {
		firstOfPeriod := i == 0 || !samePeriod(s, ss[i-1])
		if severalPeriods && firstOfPeriod {
			t.AddPanel(s.period())
		}
		t.AddRow(s.Name, s.cells()...)
	}
	t.Notes = []string{"Normality is rejected at *** 1%, ** 5%, * 10%."}
	return t
}

func samePeriod(a, b Summary) bool {
	return a.From.Equal(b.From) && a.To.Equal(b.To)
}

// period returns the summary's dates, or "" if it has none.
func (s Summary) period() string {
	if s.To.IsZero() {
		return ""
	}
	return formatPeriod(s.From, s.To)
}

func (s Summary) cells() []crudevol.Cell {
	amount := func(x float64) crudevol.Cell { return crudevol.FormattedCell(x, s.formatAmount(x)) }
	cv := crudevol.MissingCell()
	if s.CV != 0 {
		cv = numberCell(s.CV)
	}
	return []crudevol.Cell{
		crudevol.IntCell(s.Observations),
		amount(s.Mean), amount(s.Max), amount(s.Min), amount(s.StdDev),
		cv, numberCell(s.Skewness), numberCell(s.Kurtosis), s.JarqueBera.statisticCell(),
	}
}

// Table returns both tests, with a row for each rank. The notes have the relations of the rank chosen at 5%.
func (c *Cointegration) Table() *crudevol.Table {
	if c == nil || len(c.Trace) == 0 {
		return emptyTable(c.String())
	}
	title := fmt.Sprintf("Johansen, %v: %s, %s",
		c.Deterministic, text.Count(c.Observations, "observation"), text.Count(c.Lags, "lagged difference"))
	t := crudevol.NewTable(title,
		"Null rank", "Eigenvalue", "Trace", "5% critical", "p", "Maximum", "5% critical", "p")
	for rank, trace := range c.Trace {
		eigenvalue := []crudevol.Cell{crudevol.NumberCell(c.Eigenvalues[rank], 5)}
		cells := slices.Concat(eigenvalue, trace.testCells(), c.MaxEigenvalue[rank].testCells())
		t.AddRow("at most "+strconv.Itoa(rank), cells...)
	}
	t.Notes = append([]string{starsLegend}, c.findings()...)
	return t
}

// findings returns the rank chosen at 5%, and its relations.
func (c *Cointegration) findings() []string {
	rank := c.Rank(0.05)
	finding := "At 5% the trace test finds " + text.Count(rank, "cointegrating relation")
	if rank == len(c.Trace) {
		return []string{finding + ": each series is stationary itself."}
	}

	notes := []string{finding + "."}
	relations, err := c.Relations(rank)
	if err != nil {
		notes = append(notes, err.Error())
	}
	for _, relation := range relations {
		notes = append(notes, "Stationary: "+relation.formula(c.Names))
	}
	return notes
}

// Table returns the break as the one row of [Breaks.Table].
func (b Break) Table() *crudevol.Table {
	if b.Test == "" {
		return b.Result.Table()
	}
	return Breaks{b}.Table()
}

// Table returns a row for each break.
func (bs Breaks) Table() *crudevol.Table {
	if len(bs) == 0 {
		return emptyTable("No breaks.")
	}
	mean := func(x float64) crudevol.Cell { return crudevol.FormattedCell(x, text.Number(x, 4)) }
	t := crudevol.NewTable("", "New regime from", "Mean before", "Mean after", "sup-F", "p")
	for _, b := range bs {
		t.AddRow(b.when(), mean(b.Before), mean(b.After), numberCell(b.Statistic), b.pCell())
	}
	return t
}
