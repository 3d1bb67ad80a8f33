package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// minZeroDrop is how many median moves a price must fall by for a zero to be a mark and no price.
// A spread reaches zero in steps of the usual size.
const minZeroDrop = 8

// numericMarks are the numbers that files write for a missing price.
var numericMarks = []float64{0, -999, -9999, -99999}

// markAdvice is the remedy for a number that marks missing prices.
func markAdvice(mark float64) string {
	return fmt.Sprintf(`read the file with WithMissing("%d")`, int(mark))
}

// markedRows returns the rows of column c in which one of the numericMarks stands for a missing
// price: the prices on both sides are positive, and far from zero for the size of their moves.
func (t *Table) markedRows(c int, mark float64) []int {
	values := t.Values[c]
	if !slices.Contains(values, mark) || words.RoleOf(t.Names[c]) == words.Statistic {
		return nil
	}
	isMark := func(row int) bool { return slices.Contains(numericMarks, values[row]) }
	priced := slices.DeleteFunc(t.rowsWithValue(c), isMark)
	_, sizes := logMoves(values, priced)
	if len(sizes) == 0 || minZeroDrop*median(sizes) > 1 {
		return nil
	}

	var marks []int
	for row, x := range values {
		if x != mark {
			continue
		}
		next, _ := slices.BinarySearch(priced, row)
		before := values[priced[max(next-1, 0)]]
		after := values[priced[min(next, len(priced)-1)]]
		if before > 0 && after > 0 && !nearsZero(values, priced, next) {
			marks = append(marks, row)
		}
	}
	return marks
}

// nearsZero reports whether the prices at rows[k-1] and rows[k] are within a few of the nearby
// moves of zero, as those of a spread or of a collapsing market are.
func nearsZero(values []float64, rows []int, k int) bool {
	const reach = 10 // rows on each side
	nearby := pick(values, rows[max(k-reach, 0):min(k+reach, len(rows))])
	moves := make([]float64, len(nearby)-1)
	for i := range moves {
		moves[i] = math.Abs(nearby[i+1] - nearby[i])
	}
	level := max(values[rows[max(k-1, 0)]], values[rows[min(k, len(rows)-1)]])
	return slices.Min(nearby) < 0 || level < minZeroDrop/2*median(moves)
}

// zeroMarkNotes names the zeros and other numbers in column c that stand for missing prices.
func (t *Table) zeroMarkNotes(c int) Report {
	var report Report
	for _, mark := range numericMarks {
		rows := t.markedRows(c, mark)
		for _, note := range t.countNote(NoteZeroMark, []string{t.Names[c]}, rows, describeMark(mark)) {
			note.Text += "; " + markAdvice(mark)
			report = append(report, note)
		}
	}
	return report
}

func describeMark(mark float64) string {
	return fmt.Sprintf("with a %d that likely marks a holiday or a missing price", int(mark))
}

// Returns change sign about every second day, and a spread far less often.
// Values look like returns if they change sign more than maxPriceSignChanges
// times, and more than once in every valuesPerSignChange.
const (
	maxPriceSignChanges = 4
	valuesPerSignChange = 4
)

// looksLikeReturns reports whether values change sign too often to be prices.
func looksLikeReturns(values []float64) bool {
	var nonZero, signChanges int
	previous := 0.0
	for _, x := range values {
		if !isPresent(x) || x == 0 {
			continue
		}
		if x*previous < 0 {
			signChanges++
		}
		nonZero++
		previous = x
	}
	return signChanges > maxPriceSignChanges && signChanges*valuesPerSignChange > nonZero
}

// A price stays near the one before it, and a return does not.
const (
	minValuesForPersistence = 30
	maxReturnPersistence    = 0.3
	minPricePersistence     = 0.5
)

// persistence returns the first autocorrelation of whether a value lies above the median: near 1
// for prices and near 0 for returns, whatever their outliers. It is NaN if none does.
func persistence(values []float64) float64 {
	middle := median(values)
	sides := make([]float64, len(values))
	for i, x := range values {
		if x > middle {
			sides[i] = 1
		}
	}
	return stat.Correlation(sides[1:], sides[:len(sides)-1], nil)
}

// looksLikeGrossReturns reports whether column c holds ratios of successive prices, such as 1.012.
func (t *Table) looksLikeGrossReturns(c int) bool {
	const maxMedianReturn = 0.02
	values := pick(t.Values[c], t.rowsWithValue(c))
	if len(values) < minValuesForPersistence || math.Abs(median(values)-1) > maxMedianReturn {
		return false
	}
	return persistence(values) < maxReturnPersistence
}

// looksLikePrices reports whether column c is nearly always positive and stays near its last value.
func (t *Table) looksLikePrices(c int) bool {
	const valuesPerNonPositive = 20 // leaves room for zeros on holidays, and for April 2020
	values := pick(t.Values[c], t.rowsWithValue(c))
	positive := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x <= 0 })
	if len(positive) < minValuesForPersistence || (len(values)-len(positive))*valuesPerNonPositive > len(values) {
		return false
	}
	return persistence(positive) > minPricePersistence
}

// returnsNotes names column c if it seems to hold returns.
func (t *Table) returnsNotes(c int) Report {
	var what string
	switch {
	case looksLikeReturns(t.Values[c]):
		what = "the values change sign as returns do, and seem not to be prices; AsReturns takes returns"
	case t.looksLikeGrossReturns(c):
		what = "the values scatter about 1 as gross returns do, and seem not to be prices"
	default:
		return nil
	}
	return Report{plainNote(NoteReturns, []string{t.Names[c]}, what)}
}

// ReturnsReport is [Table.Report] for a table that [Table.AsReturns] takes, with the same names
// of realized variances. It leaves out what concerns prices only, and has a [NotePrices] for each
// other column that looks like prices. If AsReturns would refuse the names, it is empty.
func (t *Table) ReturnsReport(realized ...string) Report {
	if t.check() != nil {
		return nil
	}
	variances, err := t.findColumns(realized...)
	if err != nil {
		return nil
	}

	report := slices.Concat(t.eventNotes(), t.missingNotes(), t.gapNotes())
	for c, name := range t.Names {
		if !slices.Contains(variances, c) && t.looksLikePrices(c) {
			what := "the values stay positive and near the one before, as prices do, and seem not to be returns; " +
				"LogReturns takes prices"
			report = append(report, plainNote(NotePrices, []string{name}, what))
		}
	}
	return report
}

// positivePriceAdvice says what to do about the price of zero or less in a row of column c.
func (t *Table) positivePriceAdvice(kind returnKind, row, c int) string {
	need := kind.name + " need positive prices"
	switch {
	case looksLikeReturns(t.Values[c]):
		return need + ", and these change sign as returns do; use AsReturns if these are returns already"
	case t.hasDates():
		return need + t.remedy(row, c, "use Differences, or leave the day out with Without")
	}
	return need + t.remedy(row, c, "use Differences")
}

// remedy ends an error about a price of zero or less: with the usual remedy, unless it is no price.
func (t *Table) remedy(row, c int, usual string) string {
	mark := t.Values[c][row]
	if slices.Contains(numericMarks, mark) && slices.Contains(t.markedRows(c, mark), row) {
		return fmt.Sprintf(", and this %d likely marks a holiday or a missing price; %s", int(mark), markAdvice(mark))
	}
	return "; " + usual
}

// blankNumericMarks takes the marks of [WithMissing] that are whole numbers by value, in place,
// so that "0" also covers a file's 0.00.
func (t *Table) blankNumericMarks(marks []string) {
	for _, mark := range marks {
		number, err := strconv.Atoi(mark)
		if err != nil {
			continue
		}
		for _, values := range t.Values {
			for row, x := range values {
				if x == float64(number) {
					values[row] = math.NaN()
				}
			}
		}
	}
}
