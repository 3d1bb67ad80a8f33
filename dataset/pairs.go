package dataset

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// columnPair is two columns of a table.
type columnPair struct{ a, b int }

// maxPairedColumns bounds the work of a report, which grows with the square of the columns.
const maxPairedColumns = 32

// pricePairs returns the pairs among the first columns that may be a period's price. An open,
// which follows the close of the day before, is no such column.
func (t *Table) pricePairs() []columnPair {
	var columns []int
	for c, name := range t.Names {
		role := words.RoleOf(name)
		if len(columns) < maxPairedColumns && (role == words.Unknown || role.IsPrice()) {
			columns = append(columns, c)
		}
	}
	var pairs []columnPair
	for k, b := range columns {
		for _, a := range columns[:k] {
			pairs = append(pairs, columnPair{a: a, b: b})
		}
	}
	return pairs
}

// joinedPairs returns those of pricePairs that a join brought together.
func (t *Table) joinedPairs() []columnPair {
	var pairs []columnPair
	for _, p := range t.pricePairs() {
		if t.factsOf(p.a).origin != t.factsOf(p.b).origin {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// rowsWithBoth returns the rows in which two columns have a value.
func (t *Table) rowsWithBoth(a, b int) []int {
	var rows []int
	for row := range t.Len() {
		if isPresent(t.Values[a][row]) && isPresent(t.Values[b][row]) {
			rows = append(rows, row)
		}
	}
	return rows
}

// pairMoves holds the changes of two prices over the same periods, NaN where they do not count.
type pairMoves struct{ a, b []float64 }

func (t *Table) movesOf(a, b int) pairMoves {
	rows := t.rowsWithBoth(a, b)
	return pairMoves{a: robustChanges(pick(t.Values[a], rows)), b: robustChanges(pick(t.Values[b], rows))}
}

// maxChange is where robustChanges cuts a change off, in robust standard deviations.
const maxChange = 3

// robustChanges returns the relative changes of prices of any sign, cut off so that no crash
// or misprint decides a correlation.
func robustChanges(prices []float64) []float64 {
	changes := make([]float64, max(len(prices)-1, 0))
	var sizes []float64
	for i := range changes {
		before, after := prices[i], prices[i+1]
		if before != after {
			changes[i] = (after - before) / (math.Abs(after) + math.Abs(before))
			sizes = append(sizes, math.Abs(changes[i]))
		}
	}
	if len(sizes) == 0 {
		return changes
	}
	limit := maxChange * median(sizes) / medianAbsNormal
	for i, change := range changes {
		changes[i] = min(max(change, -limit), limit)
	}
	return changes
}

// minMovesForCorrelation is the fewest pairs of changes whose correlation is worth having.
const minMovesForCorrelation = 10

// correlation returns that of a[t] with b[t+lag], or zero if there is none to tell.
func (m pairMoves) correlation(lag int) float64 {
	var a, b []float64
	for t := max(-lag, 0); t < len(m.a)-max(lag, 0); t++ {
		if isPresent(m.a[t]) && isPresent(m.b[t+lag]) {
			a = append(a, m.a[t])
			b = append(b, m.b[t+lag])
		}
	}
	if len(a) < minMovesForCorrelation {
		return 0
	}
	rho := stat.Correlation(a, b, nil)
	if math.IsNaN(rho) { // a price that never moves
		return 0
	}
	return rho
}

// chanceStandardErrors is how many standard errors a correlation must be beyond a bar.
const chanceStandardErrors = 1.5

// standardError returns 1/√n, the standard error of a correlation near zero. It is infinite without changes.
func (m pairMoves) standardError() float64 { return 1 / math.Sqrt(float64(len(m.a))) }
