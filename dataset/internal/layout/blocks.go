package layout

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// findBlocks chooses the column that dates the rows, and one more for each
// table that stands beside the first. These are the key columns.
func (l *Layout) findBlocks(body []grid.Row, likelyDate int) error {
	dates := l.dateColumns(body, likelyDate)
	keys, err := l.keyColumns(body, dates)
	if err != nil {
		return err
	}
	if len(keys) == 0 {
		l.Blocks = []Block{{Date: none, Time: none, Values: l.allColumns()}}
		return l.checkUndated(body)
	}

	// The first block starts at the first column, and each other at its key.
	from := 0
	endsAtKey := l.datesFollowValues(body, keys)
	for k, key := range keys {
		to := len(l.Names)
		if k+1 < len(keys) {
			to = keys[k+1]
			if endsAtKey {
				to = key + 1
			} else if l.isLabelOfNextTable(to-1, keys[0]) {
				to--
			}
		}

		block := Block{Date: key, Time: none}
		for c := from; c < to; c++ {
			isBesideKey := c == key-1 || c == key+1
			switch {
			case c == key:
				continue
			case isBesideKey && block.Time == none && l.holdsTimes(body, c):
				block.Time = c
			case slices.Contains(dates, c):
				block.OtherDates = append(block.OtherDates, c)
			default:
				block.Values = append(block.Values, c)
			}
		}
		l.Blocks = append(l.Blocks, block)
		from = to
	}
	return nil
}

// isLabelOfNextTable reports whether column c is headed as the symbols before the first table's dates are.
func (l *Layout) isLabelOfNextTable(c, firstKey int) bool {
	isSymbol := words.LabelOf(l.Names[c]) == words.Symbol
	return isSymbol && firstKey > 0 && l.Names[c] == l.Names[firstKey-1]
}

// dateColumns returns the columns in which most cells are dates.
func (l *Layout) dateColumns(body []grid.Row, likelyDate int) []int {
	var dates []int
	for c := range l.Names {
		if c == likelyDate && !l.holdsTimes(body, c) {
			dates = append(dates, c)
			continue
		}

		isDate := isWrittenDate
		if l.allowsNumericDates(c, likelyDate) || l.holdsUnheadedDates(body, c, likelyDate) {
			// After a column of dates, 143000 under "Time" is a time of day.
			isTimeOfDates := len(dates) > 0 && l.holdsTimes(body, c)
			if !isTimeOfDates {
				isDate = l.isDate
			}
		}
		filled := len(body) - countCells(body, c, l.IsMissing)
		if 2*countCells(body, c, isDate) > filled {
			dates = append(dates, c)
		}
	}
	if len(dates) == 0 && likelyDate != none {
		return []int{likelyDate}
	}
	return dates
}

// allowsNumericDates reports whether the heading of column c lets its bare numbers be dates.
func (l *Layout) allowsNumericDates(c, likelyDate int) bool {
	name := l.Names[c]
	if !l.announcesDates(name) {
		return false
	}
	if likelyDate == none || !l.announcesDates(l.Names[likelyDate]) {
		return true
	}
	if words.LabelOf(l.Names[likelyDate]).OfContract() || words.Fold(l.Names[likelyDate]) == "month" {
		return true
	}
	// Beside a column that is plainly the dates, numbers under "Data" or "Day" are values.
	return name == l.Names[likelyDate] || strings.Contains(words.Fold(name), "date")
}

// holdsTimes reports whether most cells of a column are times of day. Bare numbers need a heading that says so.
func (l *Layout) holdsTimes(body []grid.Row, c int) bool {
	if words.RoleOf(l.Names[c]) == words.Time {
		return mostCells(body, c, isTime)
	}
	return mostCells(body, c, isTimeOfDay)
}

// keyColumns returns those of the columns of dates that date other columns.
func (l *Layout) keyColumns(body []grid.Row, dates []int) ([]int, error) {
	if l.DateColumn != "" {
		c, err := l.findColumn(l.DateColumn, l.allColumns(), "WithDateColumn")
		return []int{c}, err
	}
	dates, err := l.withoutContractMonths(body, dates)
	if err != nil || len(dates) < 2 {
		return dates, err
	}

	hasNumbers := make([]bool, len(l.Names))
	for c := range hasNumbers {
		hasNumbers[c] = !slices.Contains(dates, c) && anyCell(body, c, cell.IsNumber)
	}

	main := l.mainDateColumn(body, dates)
	keys := []int{main}
	for _, c := range dates {
		// Two columns of dates can lead two tables only if each has numbers beside it.
		left, right := min(c, main), max(c, main)
		numbersBetween := slices.Contains(hasNumbers[left:right], true)
		numbersBeyond := slices.Contains(hasNumbers[right:], true) || slices.Contains(hasNumbers[:left], true)
		if numbersBetween && numbersBeyond && l.headsOwnTable(c, main) {
			keys = append(keys, c)
		}
	}
	slices.Sort(keys)
	return keys, nil
}

// datesFollowValues reports whether several tables each end with their dates.
func (l *Layout) datesFollowValues(body []grid.Row, keys []int) bool {
	for c := keys[len(keys)-1] + 1; c < len(l.Names); c++ {
		if anyCell(body, c, cell.IsNumber) {
			return false
		}
	}
	return len(keys) > 1
}

// withoutContractMonths returns the columns of dates but for those that say when a contract is due.
func (l *Layout) withoutContractMonths(body []grid.Row, dates []int) ([]int, error) {
	isHeadedSo := func(c int) bool { return words.LabelOf(l.Names[c]).OfContract() }
	others := slices.DeleteFunc(slices.Clone(dates), isHeadedSo)
	if len(others) == 0 && len(dates) > 0 {
		return nil, fmt.Errorf("column %s says when contracts are due, and no column has the days of their prices; "+
			"add one, or use WithDateColumn if this one dates the rows", l.quotedName(dates[0]))
	}

	// Under any heading, months that come round again beside a column of days are contracts.
	holdsMonths := func(c int) bool { return mostCells(body, c, l.isMonth) }
	if !slices.ContainsFunc(others, func(c int) bool { return !holdsMonths(c) }) {
		return others, nil
	}
	return slices.DeleteFunc(others, func(c int) bool { return holdsMonths(c) && l.repeatsDates(body, c) }), nil
}

// repeatsDates reports whether column c has some date more than once.
func (l *Layout) repeatsDates(body []grid.Row, c int) bool {
	seen := map[string]bool{}
	for _, row := range body {
		s := row.Cell(c)
		if seen[s] && l.isDate(s) {
			return true
		}
		seen[s] = true
	}
	return false
}

// What a column of dates scores as the one that dates the rows.
const (
	plainDateRank = 4 // its heading is such as "Date"
	changingRank  = 2 // its dates change more than half as often as any other column's
	otherDateRank = 1 // its heading is such as "Expiry date" or "Time"
)

// mainDateColumn returns the column of dates with the highest rank, the first if several tie.
func (l *Layout) mainDateColumn(body []grid.Row, dates []int) int {
	// A date of expiry or of release repeats, where the rows' own does not.
	changes := make([]int, len(dates))
	for k, c := range dates {
		changes[k] = l.countDateChanges(body, c)
	}
	mostChanges := slices.Max(changes)

	ranks := make([]int, len(dates))
	for k, c := range dates {
		role, subject := words.Classify(l.Names[c])
		switch {
		case role == words.Date && subject == "":
			ranks[k] = plainDateRank
		case role == words.Date || role == words.Time:
			ranks[k] = otherDateRank
		}
		if 2*changes[k] > mostChanges {
			ranks[k] += changingRank
		}
	}
	best := slices.Index(ranks, slices.Max(ranks))
	return dates[best]
}

// countDateChanges counts the dates in column c that differ from the cell above.
func (l *Layout) countDateChanges(body []grid.Row, c int) int {
	changes := 0
	previous := ""
	for _, row := range body {
		s := row.Cell(c)
		if s != previous && l.isDate(s) {
			changes++
		}
		previous = s
	}
	return changes
}

// checkUndated makes sure that a file has no dates, and not dates that went
// unrecognized: its rows might then be newest first.
func (l *Layout) checkUndated(body []grid.Row) error {
	for _, row := range l.above {
		if l.isRowOfDates(row) {
			return fmt.Errorf("the dates run across line %d; transpose the table so that each date has a row", row.Line)
		}
	}

	couldBeDate := func(s string) bool {
		return !cell.IsNumber(s) && !l.IsMissing(s) && strings.ContainsFunc(s, unicode.IsDigit)
	}
	for c, name := range l.Names {
		if words.NamesDates(name) || mostCells(body, c, couldBeDate) {
			return fmt.Errorf("no column holds dates in a known spelling: column %s has %v; "+
				"write the dates as 2024-01-31", l.quotedName(c), excerpt(body[0], c))
		}
	}

	if l.Separator == ',' && l.width == 2 && !l.hasHeading() && allWholeNumbers(body) {
		return fmt.Errorf("%s, could be two numbers or one with a decimal comma; "+
			"add a row of headings, or use WithSeparator(';') for one number", describeRow(body[0]))
	}
	return nil
}

// isRowOfDates reports whether a row has several dates, and one for each column but a label.
func (l *Layout) isRowOfDates(row grid.Row) bool {
	dates := 0
	for _, s := range row.Cells {
		if isWrittenDate(s) {
			dates++
		}
	}
	return dates > 1 && dates >= l.width-1
}

// allWholeNumbers reports whether rows have nothing but digits and minus signs.
func allWholeNumbers(rows []grid.Row) bool {
	for _, row := range rows {
		for _, s := range row.Cells {
			if strings.Trim(s, "-0123456789") != "" {
				return false
			}
		}
	}
	return true
}
