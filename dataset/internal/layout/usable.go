package layout

import (
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// sortColumns returns the columns of the file that hold numbers, and those that hold something else.
func (r *tableReader) sortColumns() (numeric, skipped []int) {
	l := r.layout
	values := l.valueColumns()
	for _, block := range l.Blocks {
		skipped = append(skipped, block.OtherDates...)
	}
	for _, c := range values {
		if r.isBlank(c) {
			continue
		}
		if r.isLabel(c) || r.holdsText(c) || (len(values) > 1 && r.holdsRowNumbers(c)) {
			skipped = append(skipped, c)
		} else {
			numeric = append(numeric, c)
		}
	}
	return numeric, slices.DeleteFunc(skipped, r.isLabel)
}

// withoutUnreadable returns some columns but for those that cannot be read and are not
// needed, as the price is among the others. Each that it leaves out gets a note.
func (r *tableReader) withoutUnreadable(columns []int) []int {
	l := r.layout
	file := l.FileMarks(r.tallies)
	prices := r.priceCandidates(columns)
	return slices.DeleteFunc(columns, func(c int) bool {
		if len(prices) == 0 || slices.Contains(prices, c) {
			return false
		}
		tally := &r.tallies[c]
		_, _, err := l.DecimalMark(c, tally, file)
		switch {
		case tally.Others > 0:
			r.table.Notes = append(r.table.Notes, notef(Skipped, "column %s skipped, as %v is not a number; "+
				"if it marks a missing value, use WithMissing", l.quotedName(c), tally.Other))
		case err != nil:
			r.table.Notes = append(r.table.Notes, notef(Skipped, "skipped %v", err))
		}
		return tally.Others > 0 || err != nil
	})
}

// priceCandidates returns those of some columns that could be the price.
func (r *tableReader) priceCandidates(columns []int) []int {
	names := make([]string, len(columns))
	for k, c := range columns {
		names[k] = r.layout.Name(c)
	}
	isEmpty := func(k int) bool { return r.tallies[columns[k]].Numbers+r.tallies[columns[k]].Others == 0 }

	candidates := words.Prices(words.Distinct(names), isEmpty)
	for i, k := range candidates {
		candidates[i] = columns[k]
	}
	return candidates
}

// priceColumn returns the one of some columns that is the price, or none.
func (r *tableReader) priceColumn(columns []int) int {
	candidates := r.priceCandidates(columns)
	if len(candidates) != 1 {
		return none
	}
	return candidates[0]
}

// isLabel reports whether a column says which series of a long table each row belongs to.
func (r *tableReader) isLabel(c int) bool { return slices.Contains(r.blockOf[c].labels, c) }

// isBlank reports whether a column has nothing but missing cells, and no heading or one
// that a long table would repeat for every series.
func (r *tableReader) isBlank(c int) bool {
	tally := &r.tallies[c]
	isUnwanted := r.layout.Names[c] == "" || len(r.blockOf[c].series) > 1
	return isUnwanted && tally.Numbers+tally.Others == 0
}

// holdsText reports whether a column is mostly text, and was not meant as prices.
func (r *tableReader) holdsText(c int) bool {
	tally := &r.tallies[c]
	if tally.Others <= tally.Numbers {
		return false
	}
	role, subject := words.Classify(r.layout.Names[c])
	if role.IsPrice() { // but "Settlement type" has only words
		return subject != "" && tally.Numbers == 0 && !strings.ContainsFunc(tally.Other.Text, isDigit)
	}
	return role == words.Statistic || !startsWithDecimal(tally.Other.Text)
}

// startsWithDecimal reports whether a cell is a decimal number with something unknown after it, as 72.15x.
func startsWithDecimal(s string) bool {
	number := strings.TrimRightFunc(s, func(r rune) bool { return !isDigit(r) })
	return strings.ContainsAny(number, ".,") && cell.IsNumber(number)
}

// holdsRowNumbers reports whether a column has no heading and numbers the rows, as a
// data frame's index does. Unless it is the first column, it must start from 1 or less.
func (r *tableReader) holdsRowNumbers(c int) bool {
	rows := r.blockOf[c].rows
	if r.layout.Names[c] != "" || len(rows) < 2 {
		return false
	}
	first, err := strconv.Atoi(rows[0].Cell(c))
	if err != nil || (first > 1 && c > 0) {
		return false
	}

	for i, row := range rows {
		if row.Cell(c) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
