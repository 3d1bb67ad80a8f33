package dataset

import (
	"fmt"
	"slices"
)

// unitGap is a ratio of two prices of much the same fuel that a difference in units explains.
type unitGap struct {
	kind      NoteKind
	low, high float64
	inCents   bool // the higher price would be in cents
	what      string
}

// A product costs from a little less than its crude to two thirds more, which sets the bounds.
var unitGaps = []unitGap{
	{kind: NoteCents, low: 70, high: 145, inCents: true, what: "about 100 times apart, as cents against dollars are"},
	{kind: NoteUnits, low: 24, high: 55, what: "about 42 times apart, as a barrel against a gallon is"},
	{kind: NoteUnits, low: 5.5, high: 13, what: "as far apart as a tonne against a barrel"},
	{kind: NoteUnits, low: 220, high: 400, what: "as far apart as a tonne against a gallon"},
	{
		kind: NoteUnits, low: 2.1, high: 4, inCents: true,
		what: "as far apart as cents per gallon against dollars per barrel",
	},
}

const (
	// minSameGoodCorrelation is the least correlation of two prices of much the same fuel.
	minSameGoodCorrelation = 0.5

	// maxLikeRatio is the most by which two such prices differ in the same unit.
	maxLikeRatio = 2
)

// UnitReport names the pairs of prices that are in different units, by their headings or by lying
// about 100 or 42 times apart while they move together, or as far apart as a tonne and a barrel.
// Ask for it wherever levels are compared: for a hedge on price differences, a spread, or a number of
// contracts. Log returns do not depend on units, so [Table.Report] has only the [NoteCents] of a join.
func (t *Table) UnitReport() Report {
	if t.check() != nil {
		return nil
	}
	return t.unitGapNotes(t.pricePairs())
}

// centsNotes finds the joined prices of which one is in cents and the other in dollars.
func (t *Table) centsNotes() Report {
	return t.unitGapNotes(t.joinedPairs()).Of(NoteCents)
}

func (t *Table) unitGapNotes(pairs []columnPair) Report {
	var report Report
	for _, p := range pairs {
		ratio := t.medianRatio(p.a, p.b)
		if ratio > 0 && ratio < 1 {
			p = columnPair{a: p.b, b: p.a}
			ratio = 1 / ratio
		}
		notes := t.statedUnitNotes(p, ratio)
		if len(notes) == 0 {
			notes = t.inferredUnitNotes(p, ratio)
		}
		report = append(report, notes...)
	}
	return report
}

// medianRatio returns that of column a to column b where both are positive, or zero if they never are.
func (t *Table) medianRatio(a, b int) float64 {
	var ratios []float64
	for row, x := range t.Values[a] {
		if x > 0 && t.Values[b][row] > 0 {
			ratios = append(ratios, x/t.Values[b][row])
		}
	}
	if len(ratios) == 0 {
		return 0
	}
	return median(ratios)
}

// statedUnitNotes compares what is known of two columns' units. Column a has the higher prices, by ratio.
func (t *Table) statedUnitNotes(p columnPair, ratio float64) Report {
	high, highKnown := t.unitOf(p.a)
	low, lowKnown := t.unitOf(p.b)
	names := []string{t.Names[p.a], t.Names[p.b]}
	bothKnown := highKnown && lowKnown

	var kind NoteKind
	switch {
	case high.Cents && !lowKnown && ratio > maxLikeRatio:
		what := fmt.Sprintf("the first is in cents and %.3g times the second, which seems to be in dollars", ratio)
		return Report{plainNote(NoteCents, names, what+unitAdvice)}
	case bothKnown && high.Cents != low.Cents:
		kind = NoteCents
		if low.Cents {
			slices.Reverse(names)
			high, low = low, high
		}
	case high.Per != 0 && low.Per != 0 && high.Per != low.Per:
		kind = NoteUnits
	default:
		return nil
	}
	what := fmt.Sprintf("the first is in %s and the second in %s", describeUnit(high), describeUnit(low))
	return Report{plainNote(kind, names, what+unitAdvice)}
}

const unitAdvice = "; that changes a hedge on price differences and a count of contracts, so see ConvertPrices"

// inferredUnitNotes judges two columns by the ratio of a's prices to b's.
func (t *Table) inferredUnitNotes(p columnPair, ratio float64) Report {
	i := slices.IndexFunc(unitGaps, func(gap unitGap) bool { return ratio >= gap.low && ratio <= gap.high })
	if i < 0 {
		return nil
	}
	gap := unitGaps[i]
	high, highKnown := t.unitOf(p.a)
	low, _ := t.unitOf(p.b)
	isSettled := high.Per != 0 && low.Per != 0
	isDenied := gap.inCents && (highKnown || low.Cents)
	if isSettled || isDenied || !t.movesTogether(p) {
		return nil
	}
	what := fmt.Sprintf("the prices lie %s (a ratio of %.3g)", gap.what, ratio)
	return Report{plainNote(gap.kind, []string{t.Names[p.a], t.Names[p.b]}, what+unitAdvice)}
}

// movesTogether reports whether two prices behave as those of much the same fuel. The
// correlations a period apart count too, for markets that close at different times.
func (t *Table) movesTogether(p columnPair) bool {
	moves := t.movesOf(p.a, p.b)
	withLags := moves.correlation(-1) + moves.correlation(0) + moves.correlation(1)
	return max(moves.correlation(0), withLags) > minSameGoodCorrelation+chanceStandardErrors*moves.standardError()
}
