package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// A second column of dates leads a table of its own, labels the contracts of a long
// table, or says something more about each row, such as when it was published.

// headsOwnTable reports whether a further column of dates is headed like the main one,
// as "Date.1" is like "Date", or after a column of values, as "Brent date" is.
func (l *Layout) headsOwnTable(further, main int) bool {
	stem := func(c int) string { return strings.TrimRight(words.Fold(l.Names[c]), "0123456789 ._()") }
	return stem(further) == stem(main) || l.isNamedAfterValues(further)
}

// isNamedAfterValues reports whether the heading of a column of dates names a market that has a column.
func (l *Layout) isNamedAfterValues(c int) bool {
	role, subject := words.Classify(l.Names[c])
	if role != words.Date || subject == "" || words.RoleOf(subject) != words.Unknown { // "Settlement date"
		return false
	}
	return slices.ContainsFunc(l.Names, func(name string) bool {
		role, about := words.Classify(name)
		isAbout := role.IsPrice() && about == subject
		return isAbout || words.Fold(name) == subject || words.Fold(name) == subject+" price"
	})
}

// holdsUnheadedDates reports whether column c has no heading, stands where a further
// table would begin, and has bare numbers that make dates and never turn back.
func (l *Layout) holdsUnheadedDates(body []grid.Row, c, likelyDate int) bool {
	if likelyDate == none || c <= likelyDate+1 || words.RoleOf(l.Names[c]) != words.Unknown {
		return false
	}
	if l.Names[c] != "" && l.Names[likelyDate] != "" && l.announcesDates(l.Names[likelyDate]) {
		return false
	}

	var numbers []float64
	for _, row := range body {
		s := row.Cell(c)
		if l.IsMissing(s) {
			continue
		}
		x, isNumber := cell.Number(s, '.')
		if !isNumber || !l.isNear(s, body[0].Cell(likelyDate)) {
			return false
		}
		numbers = append(numbers, x)
	}
	return len(slices.Compact(numbers)) >= minNumericDates && runsOneWay(numbers) &&
		anyCell(body, c+1, cell.IsNumber)
}

// isNear reports whether two cells are dates, the first without a time, and within a few years of each other.
func (l *Layout) isNear(a, b string) bool {
	const maxYears = 10
	first, firstIsDate := l.parseDate(a)
	second, secondIsDate := l.parseDate(b)
	if !firstIsDate || !secondIsDate || (first.Spelling == cell.Serial && first.Clock.Given) {
		return false
	}
	years := first.Year() - second.Year()
	return max(years, -years) <= maxYears
}

// checkOtherDates looks, in all the rows of a block, at the columns of dates that date
// nothing. One that could is an error if it seems to belong to some of the values,
// and otherwise gets a note.
func (r *tableReader) checkOtherDates(b *blockData) error {
	l := r.layout
	key := b.block.Date
	for _, c := range b.block.OtherDates {
		if slices.Contains(b.labels, c) || words.LabelOf(l.Names[c]).OfContract() || !l.hasOwnDates(b.rows, c, key) {
			continue
		}
		if l.DateColumn == "" && (l.headsOwnTable(c, key) || r.leadsValues(b.block, c)) {
			return l.twoDatesError(key, c)
		}
		r.table.Notes = append(r.table.Notes, notef(Assumed,
			"the rows are dated by column %s, though %s has other dates; WithDateColumn chooses",
			l.quotedName(key), l.quotedName(c)))
	}
	return nil
}

// leadsValues reports whether numbers stand between a block's dates and column c, and a price after both.
func (r *tableReader) leadsValues(block Block, c int) bool {
	left, right := min(c, block.Date), max(c, block.Date)
	isBetween := func(v int) bool { return v > left && v < right && r.tallies[v].Numbers > 0 }
	isPriceAfter := func(v int) bool {
		return v > right && r.tallies[v].Numbers > 0 && words.RoleOf(r.layout.Names[v]) != words.Statistic
	}
	return slices.ContainsFunc(block.Values, isBetween) && slices.ContainsFunc(block.Values, isPriceAfter)
}

// hasOwnDates reports whether column c has a new date in nearly every row, and not always the main column's day.
func (l *Layout) hasOwnDates(rows []grid.Row, c, main int) bool {
	const minChangePercent = 90

	differs := func(row grid.Row) bool {
		if row.Cell(c) == row.Cell(main) {
			return false
		}
		own, isDate := l.parseDate(row.Cell(c))
		other, _ := l.parseDate(row.Cell(main))
		return isDate && !own.SharesDay(other)
	}
	return slices.ContainsFunc(rows, differs) &&
		100*l.countDateChanges(rows, c) > minChangePercent*countCells(rows, c, l.isDate)
}

func (l *Layout) twoDatesError(a, b int) error {
	names := words.Distinct([]string{l.Name(min(a, b)), l.Name(max(a, b))})
	return fmt.Errorf("columns %s and %s hold different dates, and either could date the prices; "+
		"use WithDateColumn, and WithColumns for the columns that it dates",
		words.Quote(names[0]), words.Quote(names[1]))
}
