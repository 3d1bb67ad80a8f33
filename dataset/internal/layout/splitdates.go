package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// datePartColumns holds the column of each part of a date, or none.
type datePartColumns [words.DatePartCount]int

func noDateParts() datePartColumns {
	var parts datePartColumns
	for part := range parts {
		parts[part] = none
	}
	return parts
}

// JoinDates returns the rows with one column of dates, where they have the year, month
// and day in columns of their own, or a row for each year and a column for each
// month. Other rows come back as they are. The notes say what was done.
func JoinDates(rows []grid.Row) ([]grid.Row, []Note) {
	for i := range min(len(rows)-1, topRows) {
		parts := findDateParts(rows[i], rows[i+1:])
		if parts[words.Year] == none {
			continue
		}
		months := monthColumns(rows[i])
		if len(months) == monthsInYear {
			note := notef(Adjusted, "the months across line %d read as one series", rows[i].Line)
			return slices.Concat(rows[:i], stackMonths(rows[i:], parts[words.Year], months)), []Note{note}
		}

		heading, names := parts.joinHeadings(rows[i])
		note := notef(Assumed, "the dates made from %s, each period dated on its first day", words.QuoteAll(names))
		if parts[words.Day] != none {
			note = notef(Assumed, "the dates made from %s", words.QuoteAll(names))
		}
		return slices.Concat(rows[:i], []grid.Row{heading}, parts.joinRows(rows[i+1:])), []Note{note}
	}

	if startWithYearMonthDay(rows[:min(len(rows), topRows)]) {
		parts := noDateParts()
		parts[words.Year], parts[words.Month], parts[words.Day] = 0, 1, 2
		return parts.joinRows(rows), []Note{notef(Assumed, "the first three columns read as year, month and day")}
	}
	return rows, nil
}

// findDateParts returns the columns that a row heads as parts of a date. There
// are none unless years follow, and no other column has the whole date.
func findDateParts(heading grid.Row, below []grid.Row) datePartColumns {
	const rowsToFirstYear = 3 // units may stand between

	parts := noDateParts()
	for c, name := range slices.Backward(heading.Cells) {
		if !cell.IsNumber(name) {
			parts[words.DatePartOf(name)] = c
		}
	}
	parts[words.NoPart] = none
	if parts[words.Year] == none && words.RoleOf(heading.Cell(0)) == words.Date { // "Period" may head years
		parts[words.Year] = 0
	}
	below = below[:min(len(below), topRows)]
	if !anyCell(below[:min(len(below), rowsToFirstYear)], parts[words.Year], isYear) {
		return noDateParts()
	}

	for c, name := range heading.Cells {
		isDateHeading := words.RoleOf(name) == words.Date
		switch {
		case words.LabelOf(name).OfContract():
		case mostCells(below, c, isWrittenDate), isDateHeading && mostCells(below, c, isNumericDate):
			return noDateParts()
		case parts[words.Day] == none && words.Fold(name) == "date" && mostCells(below, c, isDayOfMonth):
			parts[words.Day] = c
		case parts[words.Month] == none && mostCells(below, c, isMonthCode) && words.Fold(name) == "period":
			parts[words.Month] = c
		}
	}
	if parts[words.Month] != none { // which says more than a week's number does
		parts[words.Week] = none
	}
	if parts[words.Month] == none || !mostCells(below, parts[words.Day], isDayOfMonth) { // it may be the weekday
		parts[words.Day], parts[words.Hour], parts[words.Minute] = none, none, none
	}
	return parts
}

// wholeNumber reads 7, or 7.0 as a data frame writes it. It returns -1 for anything else.
func wholeNumber(s string) int {
	n, err := strconv.Atoi(strings.TrimSuffix(s, ".0"))
	if err != nil {
		return -1
	}
	return n
}

func isYear(s string) bool {
	const first, last = 1800, 2199
	n := wholeNumber(s)
	return n >= first && n <= last
}

func isDayOfMonth(s string) bool {
	n := wholeNumber(s)
	return n >= 1 && n <= 31
}

// isMonthCode reports whether a cell is such as M03, as the Bureau of Labor Statistics writes March.
func isMonthCode(s string) bool { return strings.HasPrefix(s, "M") && cell.MonthOf(s) != 0 }

func isNumericDate(s string) bool {
	_, ok := cell.NumericDate(s, false)
	return ok
}

// startWithYearMonthDay reports whether all of several rows begin with those three numbers, and have more.
func startWithYearMonthDay(rows []grid.Row) bool {
	isOther := func(row grid.Row) bool {
		isMonth := isDayOfMonth(row.Cell(1)) && wholeNumber(row.Cell(1)) <= monthsInYear
		return !isYear(row.Cell(0)) || !isMonth || !isDayOfMonth(row.Cell(2)) || len(row.Cells) <= 3
	}
	return len(rows) >= minNumericDates && !slices.ContainsFunc(rows, isOther)
}

// joinHeadings returns a row of headings with "Date" in place of the parts, and the parts' own.
func (p datePartColumns) joinHeadings(row grid.Row) (joined grid.Row, names []string) {
	for _, c := range p {
		if c != none {
			names = append(names, row.Cells[c])
		}
	}
	return p.replace(row, "Date"), names
}

// joinRows joins the parts in each row that has them. A year or month that is
// written once holds for the rows below it.
func (p datePartColumns) joinRows(rows []grid.Row) []grid.Row {
	joined := slices.Clone(rows)
	var cells [words.DatePartCount]string
	for i, row := range rows {
		if p.repeatsHeadings(row) {
			joined[i] = p.replace(row, "Date")
			continue
		}
		hasFinerPart := false
		for part := words.Minute; part >= words.Year; part-- {
			s := row.Cell(p[part])
			if s != "" || !hasFinerPart {
				cells[part] = s
			}
			hasFinerPart = hasFinerPart || s != ""
		}
		if isYear(cells[words.Year]) && p[words.Year] < len(row.Cells) {
			joined[i] = p.replace(row, p.spell(cells))
		}
	}
	return joined
}

func (p datePartColumns) repeatsHeadings(row grid.Row) bool {
	s := row.Cell(p[words.Year])
	return !isYear(s) && words.DatePartOf(s) == words.Year
}

// spell writes the parts as one date. Parts that make none stay in view, for the error.
func (p datePartColumns) spell(cells [words.DatePartCount]string) string {
	year := wholeNumber(cells[words.Year])
	month := cell.MonthOf(strings.TrimSuffix(cells[words.Month], ".0"))
	switch {
	case p[words.Week] != none:
		return fmt.Sprintf("%d-W%02d", year, wholeNumber(cells[words.Week]))
	case p[words.Month] == none && p[words.Quarter] == none:
		return fmt.Sprintf("%d-01-01", year)
	case p[words.Month] == none:
		return fmt.Sprintf("%d Q%s", year, strings.Trim(cells[words.Quarter], "QqTtr "))
	case month == 0 || (p[words.Day] != none && !isDayOfMonth(cells[words.Day])):
		return strings.TrimSpace(fmt.Sprintf("%d:%s:%s", year, cells[words.Month], cells[words.Day]))
	case p[words.Day] == none:
		return fmt.Sprintf("%d-%02d-01", year, month)
	}

	date := fmt.Sprintf("%d-%02d-%02d", year, month, wholeNumber(cells[words.Day]))
	if p[words.Hour] == none {
		return date
	}
	return fmt.Sprintf("%s %02d:%02d", date, wholeNumber(cells[words.Hour]), max(wholeNumber(cells[words.Minute]), 0))
}

// replace returns a row with a date in the year's place, and the other parts empty.
func (p datePartColumns) replace(row grid.Row, date string) grid.Row {
	cells := slices.Clone(row.Cells)
	for _, c := range p {
		if c != none && c < len(cells) {
			cells[c] = ""
		}
	}
	cells[p[words.Year]] = date
	return grid.Row{Line: row.Line, Cells: cells}
}

const monthsInYear = 12

// monthColumns returns the columns that a row heads January, February and so on, as far as it does.
func monthColumns(heading grid.Row) []int {
	var columns []int
	for c, name := range heading.Cells {
		if cell.MonthOf(name) == len(columns)+1 {
			columns = append(columns, c)
		}
	}
	return columns
}

// stackMonths turns a heading and rows of years into a row for each month that has a cell.
func stackMonths(rows []grid.Row, year int, months []int) []grid.Row {
	stacked := []grid.Row{{Line: rows[0].Line, Cells: []string{"Date", "Value"}}}
	for _, row := range rows[1:] {
		if !isYear(row.Cell(year)) {
			stacked = append(stacked, row)
			continue
		}
		for m, c := range months {
			if row.Cell(c) != "" {
				date := fmt.Sprintf("%d-%02d-01", wholeNumber(row.Cell(year)), m+1)
				stacked = append(stacked, grid.Row{Line: row.Line, Cells: []string{date, row.Cell(c)}})
			}
		}
	}
	return stacked
}
