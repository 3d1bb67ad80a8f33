package hedge

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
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
	// Hedged the return that it left.
	Ratios, Hedged []float64

	// Next is the ratio that the strategy wants at the end of the returns.
	Next float64

	Effectiveness float64 // the share of the unhedged variance that was removed
	VaR, ES       float64 // the loss that 5% of the holdings exceeded, and their mean loss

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

// Backtest hedges r's spot returns out of sample with each strategy, and with [Naive] and
// [OLS]. A ratio uses only the returns before the holding period that it covers.
//
// The first holding begins after the first window, and each of the others when the last has
// ended, unless the plan has Overlap. Putting on the first hedge is free, as every strategy
// must.
//
// The options go to the models' fits, and set the workers and the reports of progress.
// The result does not depend on the number of workers.
func Backtest(ctx context.Context, r crudevol.Returns, spot, futures int, plan Plan, strategies []Strategy, opts ...crudevol.Option) (*Record, error) {
	record, err := backtest(ctx, r, spot, futures, plan, strategies, opts)
	return record, prefix(err)
}

func backtest(ctx context.Context, r crudevol.Returns, spot, futures int, plan Plan, strategies []Strategy, opts []crudevol.Option) (*Record, error) {
	roll, err := newRoller(ctx, r, plan, opts)
	if err == nil {
		err = checkPair(r.Dim(), spot, futures)
	}
	if err != nil {
		return nil, err
	}
	plan = roll.plan
	if left, need := r.Len()-plan.Window, max(20, 4*plan.Horizon); left < need {
		return nil, fmt.Errorf("%w: a Window of %d leaves %d returns to test on, and a Horizon of %d needs %d", crudevol.ErrData, plan.Window, left, plan.Horizon, need)
	}
	d := newDesk(roll, spot, futures)
	record := &Record{Spot: r.Name(spot), Futures: r.Name(futures), Plan: plan, Unhedged: d.holdings(d.held[0][plan.Window:])}
	unhedged, err := sampleMoments(pair(record.Unhedged, d.holdings(d.held[1][plan.Window:])))
	if err != nil {
		return nil, err
	}
	for k := range record.Unhedged {
		h := Holding{Row: plan.Window + k*d.stride()}
		if len(r.Dates) > 0 {
			h.Set, h.First, h.Last = r.Dates[h.Row-1], r.Dates[h.Row], r.Dates[h.Row+plan.Horizon-1]
		}
		record.Holdings = append(record.Holdings, h)
	}
	for _, s := range append([]Strategy{Naive(), OLS()}, strategies...) {
		decided, err := s.run(d)
		if err != nil {
			return nil, err
		}
		p := d.trade(decided.ratios)
		p.Name, p.Failures, p.Effectiveness = s.Name, decided.failures, 1-stat.Variance(p.Hedged, nil)/unhedged.spot
		record.Strategies = append(record.Strategies, p)
	}
	for i := range record.Strategies {
		p := &record.Strategies[i]
		if p.AgainstNaive, err = d.contest(p.Hedged, record.Strategies[0].Hedged); err == nil {
			p.AgainstOLS, err = d.contest(p.Hedged, record.Strategies[1].Hedged)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text.Printable(p.Name), err)
		}
	}
	return record, nil
}

// stride returns the periods from the start of one holding to that of the next.
func (d *desk) stride() int {
	if d.plan.Overlap {
		return 1
	}
	return d.plan.Horizon
}

// holdings picks those of a series with an element for each period.
func (d *desk) holdings(x []float64) (out []float64) {
	for k := 0; k < len(x); k += d.stride() {
		out = append(out, x[k])
	}
	return out
}

// trade applies the no-trade band and the costs to the ratios that a strategy wants.
func (d *desk) trade(wanted []float64) (p Performance) {
	h, ratios := d.plan.Horizon, slices.Clone(wanted)
	for k := h; k < len(ratios); k++ {
		if math.Abs(ratios[k]-ratios[k-h]) <= d.plan.Band {
			ratios[k] = ratios[k-h]
		}
	}
	hedged := d.hedged(ratios)
	p.Hedged, p.Ratios, p.Next = d.holdings(hedged), d.holdings(ratios[:len(hedged)]), wanted[len(wanted)-1]
	lag := h / d.stride() // from a holding to the one that follows it
	for k := lag; k < len(p.Hedged); k++ {
		change := math.Abs(p.Ratios[k] - p.Ratios[k-lag])
		p.Hedged[k] -= d.plan.Cost * change
		p.Turnover += change / float64(len(p.Hedged)-lag)
	}
	tail := sampleRisk(slices.Clone(p.Hedged), 0.05)
	p.VaR, p.ES, p.Cost = tail.VaR, tail.ES, d.plan.Cost*p.Turnover
	return p
}

func (d *desk) contest(own, other []float64) (Contest, error) {
	squares := func(x []float64) []float64 {
		out := make([]float64, len(x))
		vec.Affine(out, -vec.Mean(x), 1, x)
		vec.Mul(out, out, out)
		return out
	}
	first, second := squares(own), squares(other)
	c, err := hac.DieboldMariano(first, second, hac.Automatic)
	if overlap := 2 * (d.plan.Horizon/d.stride() - 1); err == nil && c.Lags < overlap {
		c, err = hac.DieboldMariano(first, second, overlap)
	}
	return Contest{c.Statistic, c.P}, err
}

// String returns the table.
func (r *Record) String() string {
	if r == nil || len(r.Holdings) == 0 || len(r.Unhedged) == 0 {
		return "no backtest"
	}
	var b, notes strings.Builder
	holdings := "holdings"
	if r.Plan.Overlap {
		holdings = "overlapping holdings"
	}
	fmt.Fprintf(&b, "Out-of-sample hedges of %s with %s: %d %s of %s", text.Printable(r.Spot), text.Printable(r.Futures), len(r.Holdings), holdings, text.Count(r.Plan.Horizon, "period"))
	if first := r.Holdings[0].First; !first.IsZero() {
		fmt.Fprintf(&b, " from %s to %s", text.Date(first), text.Date(r.Holdings[len(r.Holdings)-1].Last))
	}
	window := "Rolling window of"
	if r.Plan.Expanding {
		window = "Expanding window from"
	}
	fmt.Fprintf(&b, "\n%s %d, refits every %d, cost %v, no-trade band %v\n\n", window, r.Plan.Window, r.Plan.Refit, r.Plan.Cost, r.Plan.Band)
	bare := sampleRisk(slices.Clone(r.Unhedged), 0.05)
	none := text.Missing
	rows := [][]string{{"Unhedged", none, none, text.Number(bare.VaR, 3), text.Number(bare.ES, 3), none, none, none, none}}
	for i, p := range r.Strategies {
		row := []string{
			p.Name, fmt.Sprintf("%.3f", vec.Mean(p.Ratios)), fmt.Sprintf("%.2f%%", 100*p.Effectiveness), text.Number(p.VaR, 3), text.Number(p.ES, 3),
			fmt.Sprintf("%.4f", p.Turnover), fmt.Sprintf("%.5f", p.Cost), p.AgainstNaive.String(), p.AgainstOLS.String(),
		}
		if rows = append(rows, row); i < 2 {
			row[7+i] = none
		}
		if len(p.Failures) > 0 {
			fmt.Fprintf(&notes, "%s carried on through %s, the first %s.\n", text.Printable(p.Name), text.Count(len(p.Failures), "failure"), text.Printable(p.Failures[0].String()))
		}
	}
	b.WriteString(text.Table([]string{"Hedge", "Mean ratio", "Effectiveness", "VaR 5%", "ES 5%", "Turnover", "Cost", "vs naive", "vs OLS"}, rows))
	b.WriteString("The last two columns are Diebold-Mariano statistics and p-values; a negative one left less variance.\n")
	return b.String() + notes.String()
}

// String gives the statistic and its p-value.
func (c Contest) String() string { return fmt.Sprintf("%+.2f (%.2f)", c.Statistic, c.P) }
