package hedge

import (
	"time"
)

// Record is the outcome of a [Backtest]. Printing it gives a table.
type Record struct {
	Spot, Futures string // the assets' names
	Plan          Plan   // with its defaults filled in

	// Period is what the table calls one period, such as "day" or "month". Backtest leaves it empty,
	// which prints as "period". Package dataset tells it: prices.Frequency().Period().
	Period string `json:",omitempty"`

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
func (c Contest) String() string { return c.cell().String() }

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
	return r.Table().String()
}
