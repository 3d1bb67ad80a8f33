package dataset

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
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

// pairMoves holds the changes of two prices over the same periods.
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
	if lag < 0 {
		return pairMoves{a: m.b, b: m.a}.correlation(-lag)
	}
	n := len(m.a) - lag
	if n < minMovesForCorrelation {
		return 0
	}
	rho := stat.Correlation(m.a[:n], m.b[lag:], nil)
	if math.IsNaN(rho) { // a price that never moves
		return 0
	}
	return rho
}

// A market that closes earlier than another follows it by a day in part, as Henry Hub's spot
// price follows the futures. Misdated prices have next to nothing in common on the same date.
const (
	minLagCorrelation = 0.5 // at the lag
	minLagGain        = 0.5 // over the correlation on the same date
	minLagScore       = 4   // that gain, in standard errors of Fisher's z
)

// linesUpAt reports whether the changes go together far better at a lag than at none.
func (m pairMoves) linesUpAt(lag int) bool {
	same := math.Abs(m.correlation(0))
	lagged := m.correlation(lag)
	if lagged < minLagCorrelation || lagged-same < minLagGain {
		return false
	}
	standardError := math.Sqrt(2 / float64(len(m.a)-3))
	return math.Atanh(min(lagged, 1))-math.Atanh(same) > minLagScore*standardError
}

// lagNotes finds the joined prices of which one seems to be dated a period too early.
func (t *Table) lagNotes() Report {
	pairs := t.joinedPairs()
	if len(pairs) == 0 || isIntraday(t.Dates) {
		return nil
	}
	period := t.Frequency().Period()

	var report Report
	for _, p := range pairs {
		moves := t.movesOf(p.a, p.b)
		for _, lag := range []int{1, -1} {
			if !moves.linesUpAt(lag) {
				continue
			}
			early, late := t.Names[p.a], t.Names[p.b]
			if lag < 0 {
				early, late = late, early
			}
			what := fmt.Sprintf("they line up far better a %s apart (a correlation of %.2f against %.2f): "+
				"%s may be dated a %[1]s early, or %[5]s late; Shift moves a table's dates",
				period, moves.correlation(lag), moves.correlation(0), text.Printable(early), text.Printable(late))
			report = append(report, plainNote(NoteLag, []string{early, late}, what))
		}
	}
	return report
}
