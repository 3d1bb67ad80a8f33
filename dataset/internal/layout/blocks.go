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
// table that stands beside the first.
func (l *Layout) findBlocks(body []grid.Row, likely int) error {
	dates := l.dateColumns(body, likely)
	keys, err := l.keyColumns(body, dates)
	if err != nil {
		return err
	}
	if len(keys) == 0 {
		l.Blocks = []Block{{Date: -1, Time: -1, Values: upTo(len(l.Names))}}
		return l.checkUndated(body)
	}
	for k, key := range keys {
		from, to := key, len(l.Names)
		if k == 0 {
			from = 0
		}
		if k+1 < len(keys) {
			to = keys[k+1]
		}
		b := Block{Date: key, Time: -1}
		for c := from; c < to; c++ {
			switch {
			case c == key:
			case (c == key+1 || c == key-1) && b.Time < 0 && l.holdsTimes(body, c):
				b.Time = c
			case slices.Contains(dates, c):
				l.spare = append(l.spare, c)
			default:
				b.Values = append(b.Values, c)
			}
		}
		l.Blocks = append(l.Blocks, b)
	}
	return nil
}

// dateColumns returns the columns in which most cells are dates.
func (l *Layout) dateColumns(body []grid.Row, likely int) (dates []int) {
	// Beside a column that is plainly the dates, numbers under "Data" or "Day" are values.
	announced := likely >= 0 && l.announcesDates(l.Names[likely])
	for c, name := range l.Names {
		test := isWrittenDate
		if l.announcesDates(name) && (!announced || name == l.Names[likely] || words.Fold(name) == "date") && (len(dates) == 0 || !l.holdsTimes(body, c)) {
			test = l.isDate
		}
		if c == likely && !l.holdsTimes(body, c) || 2*count(body, c, test) > len(body)-count(body, c, l.IsMissing) {
			dates = append(dates, c)
		}
	}
	if dates == nil && likely >= 0 {
		return []int{likely}
	}
	return dates
}

// holdsTimes reports whether most cells of a column are times of day.
func (l *Layout) holdsTimes(body []grid.Row, c int) bool {
	named := words.RoleOf(l.Names[c]) == words.Time
	return 2*count(body, c, func(s string) bool {
		_, ok := cell.TimeOfDay(s)
		if !ok && named {
			_, ok = cell.CompactTime(s)
		}
		return ok
	}) > len(body)
}

// keyColumns returns the columns of dates that date other columns.
func (l *Layout) keyColumns(body []grid.Row, dates []int) ([]int, error) {
	if l.DateColumn != "" {
		found, err := l.find(l.DateColumn, upTo(len(l.Names)), "WithDateColumn")
		return []int{found}, err
	}
	if len(dates) < 2 {
		return dates, nil
	}
	// A date of expiry or of release repeats, where the rows' own does not.
	variety := make([]int, len(l.Names))
	for _, c := range dates {
		for i, row := range body {
			if l.isDate(row.Cell(c)) && (i == 0 || row.Cell(c) != body[i-1].Cell(c)) {
				variety[c]++
			}
		}
	}
	rank := func(c int) (n int) {
		if role, of := words.Classify(l.Names[c]); role == words.Date && of == "" {
			n = 4
		} else if role == words.Date || role == words.Time {
			n = 1
		}
		if 2*variety[c] > slices.Max(variety) {
			n += 2
		}
		return n
	}
	keys := []int{slices.MaxFunc(dates, func(a, b int) int { return rank(a) - rank(b) })}
	numeric := make([]bool, len(l.Names))
	for c := range numeric {
		numeric[c] = !slices.Contains(dates, c) && count(body, c, cell.IsNumber) > 0
	}
	numbersIn := func(from, to int) bool { return slices.Contains(numeric[from:to], true) }
	for _, c := range dates {
		first, second := min(c, keys[0]), max(c, keys[0])
		switch {
		case c == keys[0] || !numbersIn(first, second) || !numbersIn(second, len(l.Names)):
		case c > keys[0] && words.Fold(l.Names[c]) == words.Fold(l.Names[keys[0]]):
			keys = append(keys, c)
		case 10*variety[c] > 9*count(body, c, l.isDate) && words.RoleOf(l.Names[c]) != words.Time &&
			slices.ContainsFunc(body, func(row grid.Row) bool { return row.Cell(first) != row.Cell(second) && l.isDate(row.Cell(c)) }):
			return nil, fmt.Errorf("columns %s and %s hold different dates, and either could date the columns after them; "+
				"use WithDateColumn, and WithColumns for the columns that it dates", words.Quote(l.Name(first)), words.Quote(l.Name(second)))
		}
	}
	return keys, nil
}

// checkUndated makes sure that a file has no dates, and not dates that went
// unrecognized: its rows might then be newest first.
func (l *Layout) checkUndated(body []grid.Row) error {
	for _, row := range l.above {
		if dates := len(slices.DeleteFunc(slices.Clone(row.Cells), func(s string) bool { return !isWrittenDate(s) })); dates > 1 && dates+1 >= l.width {
			return fmt.Errorf("the dates run across line %d; transpose the table so that each date has a row", row.Line)
		}
	}
	couldBeDate := func(s string) bool {
		return !cell.IsNumber(s) && !l.IsMissing(s) && strings.ContainsFunc(s, unicode.IsDigit)
	}
	for c, name := range l.Names {
		if words.NamesDates(name) || 2*count(body, c, couldBeDate) > len(body) {
			return fmt.Errorf("no column holds dates in a known spelling: column %s has %v; write the dates as 2024-01-31",
				words.Quote(l.Name(c)), cell.Witness{Line: body[0].Line, Text: body[0].Cell(c)})
		}
	}
	digitsOnly := func(row grid.Row) bool { return strings.Trim(strings.Join(row.Cells, ""), "-0123456789") == "" }
	if l.Separator == ',' && l.heading.Line == 0 && l.width == 2 && !slices.ContainsFunc(body, func(row grid.Row) bool { return !digitsOnly(row) }) {
		return fmt.Errorf("%s, could be two numbers or one with a decimal comma; add a row of headings, or use WithSeparator(';') for one number", describe(body[0]))
	}
	return nil
}

// find returns the one column among some that an option names.
func (l *Layout) find(name string, columns []int, option string) (int, error) {
	names, aliases := make([]string, len(columns)), make([][]string, len(columns))
	for k, c := range columns {
		names[k], aliases[k] = l.Name(c), l.Aliases[c]
	}
	names = words.Distinct(names)
	if found := words.Find(name, names, aliases); len(found) == 1 {
		return columns[found[0]], nil
	}
	return -1, &OptionError{fmt.Sprintf("%s(%s) does not name one column; the columns are %s", option, words.Quote(name), words.QuoteAll(names))}
}

// Chosen returns the columns of values to read: those in Options.Columns, or all.
func (l *Layout) Chosen() ([]int, error) {
	var all, chosen []int
	for _, b := range l.Blocks {
		all = append(all, b.Values...)
	}
	if len(l.Columns) == 0 {
		return all, nil
	}
	for _, name := range l.Columns {
		c, err := l.find(name, all, "WithColumns")
		if err != nil {
			return nil, err
		}
		if slices.Contains(chosen, c) {
			return nil, &OptionError{"WithColumns names " + words.Quote(name) + " twice"}
		}
		chosen = append(chosen, c)
	}
	return chosen, nil
}

// OptionError reports an option that does not fit the file.
type OptionError struct{ Message string }

func (e *OptionError) Error() string { return e.Message }

func upTo(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}
