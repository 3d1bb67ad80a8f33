package hedge

import (
	"cmp"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// emptyTable returns a table that only says why it has no rows.
func emptyTable(why string) *crudevol.Table { return &crudevol.Table{Notes: []string{why}} }

// amountCell returns a figure in the units of the returns, which may be of any size.
func amountCell(x float64, decimals int) crudevol.Cell {
	return crudevol.FormattedCell(x, text.Number(x, decimals))
}

// Table returns a row for the unhedged returns, and one for each hedge.
func (c *Comparison) Table() *crudevol.Table {
	if c == nil {
		return emptyTable(c.String())
	}
	title := fmt.Sprintf("In-sample hedges of %s with %s, %s",
		text.Printable(c.Spot), text.Printable(c.Futures), c.sample())
	t := crudevol.NewTable(title, append([]string{"Hedge"}, comparisonColumns...)...)
	t.AddRow("Unhedged", c.unhedgedCells()...)
	for _, h := range c.Hedges {
		t.AddRow(h.Name, h.cells()...)
	}
	t.Notes = []string{inSampleCaveat, effectivenessCaveat}
	return t
}

// comparisonColumns names the figures of each hedge of a comparison.
var comparisonColumns = []string{"Mean spot weight", "Mean ratio", "Variance", "Effectiveness"}

const inSampleCaveat = "In-sample: OLS and the models are judged on the returns they were fitted to, so\n" +
	"they may do less well on later ones."

// sample returns the number of returns, and their dates if they have any.
func (c *Comparison) sample() string {
	sample := text.Count(c.Periods, "return")
	if !c.First.IsZero() {
		sample += fmt.Sprintf(" from %s to %s", text.Date(c.First), text.Date(c.Last))
	}
	return sample
}

func (c *Comparison) unhedgedCells() []crudevol.Cell {
	none := crudevol.MissingCell()
	return []crudevol.Cell{none, none, amountCell(c.Unhedged, 4), none}
}

func (h *Result) cells() []crudevol.Cell {
	weight := crudevol.MissingCell()
	if h.Weights != nil {
		weight = crudevol.NumberCell(h.MeanWeight, 3)
	}
	return []crudevol.Cell{
		weight,
		crudevol.NumberCell(h.MeanRatio, 3),
		amountCell(h.Variance, 4),
		crudevol.PercentCell(h.Effectiveness, 2),
	}
}

// Table returns a row for the unhedged returns, and one for each strategy.
func (r *Record) Table() *crudevol.Table {
	if r == nil || len(r.Holdings) == 0 || len(r.Unhedged) == 0 {
		return emptyTable(r.String())
	}
	t := crudevol.NewTable(r.title(), "Hedge", "Mean ratio", "Effectiveness", "VaR 5%", "ES 5%", "Turnover", "Cost")
	t.Columns = append(t.Columns,
		crudevol.Column{Name: "vs naive", Bracket: "p"},
		crudevol.Column{Name: "vs OLS", Bracket: "p"})

	none := crudevol.MissingCell()
	risk := r.Plan.tailRisk(r.Unhedged)
	t.AddRow("Unhedged", none, none, amountCell(risk.VaR, 3), amountCell(risk.ES, 3), none, none, none, none)
	for i, p := range r.Strategies {
		t.AddRow(p.Name, r.strategyCells(i)...)
	}
	t.Notes = r.notes()
	return t
}

// title says what was hedged, when, and by which plan.
func (r *Record) title() string {
	holdings := "holdings"
	if r.Plan.Overlap {
		holdings = "overlapping holdings"
	}
	title := fmt.Sprintf("Out-of-sample hedges of %s with %s: %d %s of %s", text.Printable(r.Spot),
		text.Printable(r.Futures), len(r.Holdings), holdings, r.periods(r.Plan.Horizon))

	first := r.Holdings[0].First
	last := r.Holdings[len(r.Holdings)-1].Last
	if !first.IsZero() {
		title += fmt.Sprintf(" from %s to %s", text.Date(first), text.Date(last))
	}

	window := "Rolling window of"
	if r.Plan.Expanding {
		window = "Expanding window from"
	}
	return title + fmt.Sprintf("\n%s %s, refits every %s, cost %v, no-trade band %v",
		window, text.Count(r.Plan.Window, "return"), r.periods(r.Plan.Refit), r.Plan.Cost, r.Plan.Band)
}

// periods returns such as "3 months".
func (r *Record) periods(n int) string {
	return text.Count(n, text.Printable(cmp.Or(r.Period, "period")))
}

// strategyCells returns the row of strategy i. A benchmark is not tested against itself.
func (r *Record) strategyCells(i int) []crudevol.Cell {
	p := r.Strategies[i]
	againstNaive := p.AgainstNaive.cell()
	if i == naiveIndex {
		againstNaive = crudevol.MissingCell()
	}
	againstOLS := p.AgainstOLS.cell()
	if i == olsIndex {
		againstOLS = crudevol.MissingCell()
	}
	return []crudevol.Cell{
		crudevol.NumberCell(vec.Mean(p.Ratios), 3),
		crudevol.PercentCell(p.Effectiveness, 2),
		amountCell(p.VaR, 3),
		amountCell(p.ES, 3),
		crudevol.NumberCell(p.Turnover, 4),
		crudevol.NumberCell(p.Cost, 5),
		againstNaive,
		againstOLS,
	}
}

func (c Contest) cell() crudevol.Cell {
	statistic := crudevol.FormattedCell(c.Statistic, fmt.Sprintf("%+.2f", c.Statistic))
	return statistic.WithBeside(crudevol.NumberCell(c.P, 2))
}

// notes explains the columns, and lists the strategies that had failures.
func (r *Record) notes() []string {
	side := "For a seller: sell futures at these ratios. VaR and ES are falls in the price got."
	if r.Plan.Side == Buy {
		side = "For a buyer: buy futures at these ratios. VaR and ES are rises in the price paid."
	}
	notes := []string{
		side,
		effectivenessCaveat,
		"The last two columns are Diebold-Mariano statistics and p-values; a negative one left less variance.",
	}
	if thin := r.thinTailNote(); thin != "" {
		notes = append(notes, thin)
	}
	for _, p := range r.Strategies {
		if len(p.Failures) == 0 {
			continue
		}
		notes = append(notes, fmt.Sprintf("%s carried on through %s, the first %s.",
			text.Printable(p.Name), text.Count(len(p.Failures), "failure"), text.Printable(p.Failures[0].String())))
	}
	return notes
}

// Table returns a row for each test, with its customary threshold.
func (a *Accounting) Table() *crudevol.Table {
	if a == nil {
		return emptyTable(a.String())
	}
	t := crudevol.NewTable("", "Hedge accounting")
	t.Columns = append(t.Columns,
		crudevol.Column{Name: "Value", Bracket: "p"},
		crudevol.Column{Name: "Customary"},
		crudevol.Column{Name: "Within"})
	addTest := func(name string, value crudevol.Cell, customary string, passes bool) {
		verdict := "NO"
		if passes {
			verdict = "yes"
		}
		t.AddRow(name, value, crudevol.TextCell(customary), crudevol.TextCell(verdict))
	}

	fTest := crudevol.FormattedCell(a.F, fmt.Sprintf("%.4g", a.F)).WithBeside(crudevol.NumberCell(a.P, 4))
	addTest("Regression slope", crudevol.NumberCell(a.Slope, 3), "-1.25 to -0.80", isHighlyEffective(-a.Slope))
	addTest("Regression R²", crudevol.NumberCell(a.R2, 3), "0.80 or more", a.R2 >= minAccountingR2)
	addTest("Regression F (p)", fTest, "p below 0.05", a.P < accountingSignificance)
	addTest("Cumulative dollar offset", crudevol.PercentCell(a.Offset, 0), "80% to 125%", a.OffsetPasses)

	t.Notes = []string{
		fmt.Sprintf("The dollar offset was from 80%% to 125%% in %d of the %d periods.", a.PeriodsWithin, a.Periods),
	}
	if a.Periods < usualAccountingPeriods {
		t.Notes = append(t.Notes,
			fmt.Sprintf("A regression is usually expected to have %d periods or more.", usualAccountingPeriods))
	}
	return t
}
