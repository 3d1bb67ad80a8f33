package hedge

import (
	"fmt"
	"strings"
	"time"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Record is the outcome of a [Backtest]. Printing it gives a table.
type Record struct {
	Spot, Futures string // the assets' names
	Plan          Plan   // with its defaults filled in

	// Holdings lists the holding periods, and Unhedged their spot returns.
	Holdings []Holding
	Unhedged []float64

	// Strategies holds the naive hedge, same-horizon OLS, and then each strategy given.
	Strategies []Performance
}

// Holding is one holding period. Its ratio is set once the return dated Set is known, and
// covers those from First to Last.
type Holding struct {
	Row              int       // of the first return that it covers
	Set, First, Last time.Time // zero if the returns have no dates
}

// Performance is how one strategy did, after costs.
type Performance struct {
	Name string

	// Ratios has the ratio held in each of the Holdings, after the no-trade band, and
	// Hedged the return that it left: spot − ratio·futures. For a seller that is a gain, less the
	// costs. For a buyer it is a rise in the price paid, plus the costs.
	Ratios, Hedged []float64

	// Next is the ratio that the strategy wants at the end of the returns.
	Next float64

	Effectiveness float64 // the share of the unhedged variance that was removed
	VaR, ES       float64 // the loss to the plan's Side that 5% of the holdings exceeded, and their mean loss

	// Turnover is the mean change of the ratio from one holding to the one that follows
	// it, and Cost the mean cost of that.
	Turnover, Cost float64

	AgainstNaive, AgainstOLS Contest

	Failures []Failure
}

// Contest is the test of Diebold and Mariano (1995) of whether two hedges leave the same
// variance. Its standard error allows for any overlap of the holdings.
type Contest struct {
	Statistic float64 // negative if this strategy left less than the other
	P         float64 // two-sided
}

// String gives the statistic and its p-value.
func (c Contest) String() string {
	return fmt.Sprintf("%+.2f (%.2f)", c.Statistic, c.P)
}

// The positions of the two benchmarks in a record's Strategies.
const (
	naiveIndex = 0
	olsIndex   = 1
)

// String returns the table.
func (r *Record) String() string {
	if r == nil || len(r.Holdings) == 0 || len(r.Unhedged) == 0 {
		return "no backtest"
	}
	header := []string{
		"Hedge", "Mean ratio", "Effectiveness", "VaR 5%", "ES 5%", "Turnover", "Cost", "vs naive", "vs OLS",
	}
	rows := [][]string{r.unhedgedRow()}
	for i := range r.Strategies {
		rows = append(rows, r.strategyRow(i))
	}

	var b strings.Builder
	r.writeHeading(&b)
	b.WriteString(text.Table(header, rows))
	r.writeNotes(&b)
	return b.String()
}

// writeHeading says what was hedged, when, and by which plan.
func (r *Record) writeHeading(b *strings.Builder) {
	holdings := "holdings"
	if r.Plan.Overlap {
		holdings = "overlapping holdings"
	}
	fmt.Fprintf(b, "Out-of-sample hedges of %s with %s: ", text.Printable(r.Spot), text.Printable(r.Futures))
	fmt.Fprintf(b, "%d %s of %s", len(r.Holdings), holdings, text.Count(r.Plan.Horizon, "period"))

	first := r.Holdings[0].First
	last := r.Holdings[len(r.Holdings)-1].Last
	if !first.IsZero() {
		fmt.Fprintf(b, " from %s to %s", text.Date(first), text.Date(last))
	}

	window := "Rolling window of"
	if r.Plan.Expanding {
		window = "Expanding window from"
	}
	fmt.Fprintf(b, "\n%s %d, refits every %d, cost %v, no-trade band %v\n\n",
		window, r.Plan.Window, r.Plan.Refit, r.Plan.Cost, r.Plan.Band)
}

// unhedgedRow returns the first row of the table, which has only the tail risk.
func (r *Record) unhedgedRow() []string {
	risk := r.Plan.tailRisk(r.Unhedged)
	return []string{
		"Unhedged",
		text.Missing, // mean ratio
		text.Missing, // effectiveness
		text.Number(risk.VaR, 3),
		text.Number(risk.ES, 3),
		text.Missing, // turnover
		text.Missing, // cost
		text.Missing, // against naive
		text.Missing, // against OLS
	}
}

// strategyRow returns the row of strategy i. A benchmark is not tested against itself.
func (r *Record) strategyRow(i int) []string {
	p := r.Strategies[i]
	againstNaive := p.AgainstNaive.String()
	if i == naiveIndex {
		againstNaive = text.Missing
	}
	againstOLS := p.AgainstOLS.String()
	if i == olsIndex {
		againstOLS = text.Missing
	}
	return []string{
		p.Name,
		fmt.Sprintf("%.3f", vec.Mean(p.Ratios)),
		fmt.Sprintf("%.2f%%", 100*p.Effectiveness),
		text.Number(p.VaR, 3),
		text.Number(p.ES, 3),
		fmt.Sprintf("%.4f", p.Turnover),
		fmt.Sprintf("%.5f", p.Cost),
		againstNaive,
		againstOLS,
	}
}

// writeNotes explains the columns, and lists the strategies that had failures.
func (r *Record) writeNotes(b *strings.Builder) {
	if r.Plan.Side == Buy {
		b.WriteString("For a buyer: buy futures at these ratios. VaR and ES are rises in the price paid.\n")
	} else {
		b.WriteString("For a seller: sell futures at these ratios. VaR and ES are falls in the price got.\n")
	}
	b.WriteString(effectivenessCaveat)
	b.WriteString("The last two columns are Diebold-Mariano statistics and p-values; ")
	b.WriteString("a negative one left less variance.\n")
	for _, p := range r.Strategies {
		if len(p.Failures) == 0 {
			continue
		}
		fmt.Fprintf(b, "%s carried on through %s, the first %s.\n",
			text.Printable(p.Name), text.Count(len(p.Failures), "failure"), text.Printable(p.Failures[0].String()))
	}
}
