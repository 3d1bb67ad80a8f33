package layout

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// headerRows is how far above the data a heading may stand.
const headerRows = 12

// nameColumns chooses the row of headings among the rows above the data. The
// others that have a cell for most columns give aliases.
func (l *Layout) nameColumns(body []grid.Row, date int) error {
	var values []int // the columns with numbers
	for c := range l.width {
		if c != date && slices.ContainsFunc(body, func(row grid.Row) bool { return cell.IsNumber(row.Cell(c)) }) {
			values = append(values, c)
		}
	}
	var candidates []grid.Row // nearest first
	best := -1
	for _, row := range slices.Backward(l.above[max(len(l.above)-headerRows, 0):]) {
		row, err := l.align(row, date)
		if err != nil && best < 0 {
			return err
		}
		candidates = append(candidates, row)
		if score := l.scoreHeadings(row, date, values); score > best {
			l.heading, best = row, score
		}
	}
	if l.Separator != 0 && l.heading.Line != 0 {
		l.width = len(l.heading.Cells)
	}
	l.Names = make([]string, max(l.width, date+1, len(l.heading.Cells)))
	l.Aliases = make([][]string, len(l.Names))
	for c := range l.Names {
		l.Names[c] = tidy(l.heading.Cell(c))
	}
	for c, name := range l.Names { // a series may start later than the rows in view
		if name != "" && c != date && count(body, c, l.IsMissing) == len(body) {
			values = append(values, c)
		}
	}
	used := []int{l.heading.Line}
	for _, row := range candidates {
		if l.heading.Line != 0 && row.Line != l.heading.Line && l.takeHeadings(row, date, values) {
			used = append(used, row.Line)
		}
	}
	l.titles = slices.DeleteFunc(slices.Clone(l.above), func(row grid.Row) bool { return slices.Contains(used, row.Line) })
	return nil
}

// scoreHeadings rates a row as the row of names, or returns -1 if it is not one.
func (l *Layout) scoreHeadings(row grid.Row, date int, values []int) int {
	announced := l.announcesDates(row.Cell(date))
	named, score, units := 0, 0, true
	for _, c := range values {
		if s := row.Cell(c); l.isText(s) || announced && namesContract(s) {
			named++
			if role, of := words.Classify(s); role != words.Unknown && of == "" {
				score += 2
			}
			units = units && (s[0] == '(' || s[0] == '[' || !strings.ContainsFunc(s, unicode.IsLetter))
		}
	}
	switch {
	case announced && named > 0:
		return score + 4
	case named == 0 || 2*named < len(values):
		return -1
	case row.Cell(date) != "" || date < 0 && !units:
		return score + 1
	}
	return score
}

// namesContract reports whether a cell is a number or a month, as the heading
// of a futures contract may be.
func namesContract(s string) bool {
	stamp, isDate := cell.Date(s)
	return cell.IsNumber(s) || isDate && stamp.Spelling == cell.Monthly
}

// takeHeadings takes what a further row of headings adds: aliases, names for
// unnamed columns, and what tells columns of the same name apart. It reports
// whether the row was one of headings.
func (l *Layout) takeHeadings(row grid.Row, date int, values []int) bool {
	spread := make([]string, len(l.Names)) // as under merged cells
	for c := range spread {
		if spread[c] = tidy(row.Cell(c)); spread[c] == "" && c > 0 {
			spread[c] = spread[c-1]
		}
	}
	original := slices.Clone(l.Names)
	used := l.announcesDates(row.Cell(date)) && row.Width() == date+1
	if used && !words.NamesDates(l.Names[date]) {
		l.Names[date] = tidy(row.Cell(date))
	}
	for _, c := range values {
		if c >= len(l.Names) {
			continue
		}
		own := l.isText(row.Cell(c))
		twin := slices.ContainsFunc(values, func(k int) bool {
			return k < len(original) && original[k] == original[c] && spread[k] != spread[c]
		})
		switch {
		case original[c] == "" && own:
			l.Names[c], used = spread[c], true
		case original[c] != "" && twin && spread[c] != "":
			l.Names[c], used = original[c]+" "+spread[c], true
			l.Aliases[c] = append(l.Aliases[c], original[c], spread[c])
		case own:
			l.Aliases[c] = append(l.Aliases[c], spread[c])
		}
	}
	return used
}

// align returns a row of headings with a cell for each column, where the file
// gave it more or fewer.
func (l *Layout) align(row grid.Row, date int) (grid.Row, error) {
	announced := slices.ContainsFunc(row.Cells, l.announcesDates)
	if l.Separator != 0 && len(row.Cells) == l.width-1 && (date == 0 && !announced && (l.width > 2 || words.RoleOf(row.Cells[0]).IsPrice()) ||
		date > 0 && l.announcesDates(row.Cell(date-1)) && !l.announcesDates(row.Cell(date))) {
		// R leaves out the heading of its row names.
		return grid.Row{Line: row.Line, Cells: append([]string{""}, row.Cells...)}, nil
	}
	if l.Separator != ' ' || len(row.Cells) <= l.width {
		return row, nil
	}
	var cells []string
	for _, s := range row.Cells {
		if n := len(cells); n > 0 && (l.width == 2 && n == 2 && date == 0 || isOneHeading(cells[n-1], s)) {
			cells[n-1] += " " + s
		} else {
			cells = append(cells, s)
		}
	}
	switch {
	case !l.announcesDates(row.Cell(date)) && (len(cells) != l.width || l.width == 2):
		return grid.Row{Line: row.Line}, nil // a title
	case len(cells) != l.width:
		return grid.Row{Line: row.Line}, fmt.Errorf("%s, has %d words for %d columns separated by spaces; put names of several words in quotation marks",
			describe(row), len(row.Cells), l.width)
	}
	return grid.Row{Line: row.Line, Cells: cells}, nil
}

// isOneHeading reports whether a word continues the heading before it.
func isOneHeading(before, word string) bool {
	if word == "%" || strings.HasPrefix(word, "(") || strings.Count(before, "(") > strings.Count(before, ")") {
		return true
	}
	if words.RoleOf(before) == words.Date && words.RoleOf(word) == words.Time {
		return true
	}
	role, of := words.Classify(before + " " + word)
	return role != words.Unknown && role != words.Statistic && of == "" && !strings.Contains(before, "(") ||
		strings.EqualFold(before+word, "openinterest")
}

// tidy makes a heading one line of composed characters, and removes the
// apostrophe that kept a spreadsheet from taking it for a formula.
func tidy(s string) string {
	if len(s) > 1 && s[0] == '\'' && strings.IndexByte("=+-@", s[1]) >= 0 {
		s = s[1:]
	}
	return norm.NFC.String(strings.Join(strings.Fields(s), " "))
}

// nameBars names the columns of a file without headings if the first four
// behave as the open, high, low and close of a bar do.
func (l *Layout) nameBars(body []grid.Row) {
	columns := slices.DeleteFunc(slices.Clone(l.Blocks[0].Values), func(c int) bool { return 2*count(body, c, cell.IsNumber) <= len(body) })
	if !l.Dated() || len(columns) < 4 {
		return
	}
	for _, mark := range []byte{'.', ','} {
		var bars, fits, rises, falls int
		for _, row := range body {
			var p [4]float64
			ok := true
			for k := 0; k < 4 && ok; k++ {
				p[k], ok = cell.Number(row.Cell(columns[k]), mark)
			}
			if !ok {
				continue
			}
			if bars++; p[1] >= max(p[0], p[3]) && p[2] <= min(p[0], p[3]) {
				fits++
			}
			if p[3] > p[0] {
				rises++
			} else if p[3] < p[0] {
				falls++
			}
		}
		// Four markets at different levels could fit too, but would not cross.
		if 2*bars > len(body) && 10*fits >= 9*bars && rises > 0 && falls > 0 {
			for k, name := range []string{"Open", "High", "Low", "Close", "Volume"}[:min(len(columns), 5)] {
				l.Names[columns[k]] = name
			}
			return
		}
	}
}
