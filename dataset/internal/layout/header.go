package layout

import (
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
// others that have a cell for most columns give aliases, and the rest are titles.
func (l *Layout) nameColumns(body []grid.Row, date int) error {
	var values []int // the columns of values
	for c := range l.width {
		if c != date && anyCell(body, c, cell.IsNumber) {
			values = append(values, c)
		}
	}

	candidates, err := l.chooseHeading(date, values)
	if err != nil {
		return err
	}
	if l.hasHeading() && !l.isSheet() {
		l.width = len(l.heading.Cells)
	}

	columns := max(l.width, date+1, len(l.heading.Cells))
	l.Names = make([]string, columns)
	l.Aliases = make([][]string, columns)
	for c := range columns {
		l.Names[c] = tidyHeading(l.heading.Cell(c))
	}

	// A named column that is empty may be a series that starts later than the rows in view.
	for c, name := range l.Names {
		if name != "" && c != date && countCells(body, c, l.IsMissing) == len(body) {
			values = append(values, c)
		}
	}

	usedLines := l.mergeOtherHeadings(candidates, date, values)
	for _, row := range l.above {
		if !slices.Contains(usedLines, row.Line) {
			l.titles = append(l.titles, row)
		}
	}
	return nil
}

// title returns the text of the nearest titles, with a semicolon between their lines.
func (l *Layout) title() string {
	var lines []string
	for _, row := range l.titles[max(len(l.titles)-headerRows, 0):] {
		lines = append(lines, singleSpaced(strings.Join(row.Cells, " ")))
	}
	return strings.Join(lines, "; ")
}

// chooseHeading sets l.heading to the row above the data with the best score, the
// nearest if several tie. It returns all the rows that it tried, aligned and nearest first.
func (l *Layout) chooseHeading(date int, values []int) (candidates []grid.Row, err error) {
	nearby := l.above[max(len(l.above)-headerRows, 0):]

	best := notHeadings
	for _, row := range slices.Backward(nearby) {
		aligned, err := l.alignHeadings(row, date)
		if err != nil && best == notHeadings { // above a good heading, the row is only a title
			return nil, err
		}
		candidates = append(candidates, aligned)

		score := l.scoreHeadings(aligned, date, values)
		if score > best {
			l.heading = aligned
			best = score
		}
	}
	return candidates, nil
}

// What a row scores as the row of headings.
const (
	notHeadings       = -1 // it cannot be that row
	plausibleScore    = 1  // it has something above the dates, or without dates is more than units
	knownHeadingScore = 2  // for each heading such as "Close"
	dateHeadingScore  = 4  // it announces the dates
)

// scoreHeadings rates a row as the row of names, or returns notHeadings.
func (l *Layout) scoreHeadings(row grid.Row, date int, values []int) int {
	announced := l.announcesDates(row.Cell(date))

	var named, score int
	onlyUnits := true
	for _, c := range values {
		s := row.Cell(c)
		isName := l.isText(s) || (date != none && isMonthOrQuarter(s)) || (announced && l.namesContract(s, len(values)))
		if !isName {
			continue
		}
		named++
		onlyUnits = onlyUnits && looksLikeUnit(s)

		role, subject := words.Classify(s)
		if role != words.Unknown && subject == "" {
			score += knownHeadingScore
		}
	}

	switch {
	case announced && named > 0:
		return score + dateHeadingScore
	case named == 0 || 2*named < len(values):
		return notHeadings
	case row.Cell(date) != "", date == none && !onlyUnits:
		return score + plausibleScore
	}
	return score
}

// looksLikeUnit reports whether a cell that is not empty is such as "(USD)" or "%".
func looksLikeUnit(s string) bool {
	return s[0] == '(' || s[0] == '[' || !strings.ContainsFunc(s, unicode.IsLetter)
}

// namesContract reports whether a cell is a number, as the heading of a futures
// contract may be, or the first of a month above one of several columns.
func (l *Layout) namesContract(s string, columns int) bool {
	return cell.IsNumber(s) || (columns > 1 && l.isMonth(s))
}

func isMonthOrQuarter(s string) bool {
	stamp, isDate := cell.Date(s)
	return isDate && (stamp.Spelling == cell.Monthly || stamp.Spelling == cell.Period)
}

// mergeOtherHeadings merges the candidates into the heading, and returns the lines that the names come from.
func (l *Layout) mergeOtherHeadings(candidates []grid.Row, date int, values []int) (usedLines []int) {
	if !l.hasHeading() {
		return nil
	}
	usedLines = []int{l.heading.Line}

	// Numbers tell columns apart only where words do not.
	worded := slices.DeleteFunc(slices.Clone(candidates), hasNumber)
	numbered := slices.DeleteFunc(candidates, func(row grid.Row) bool { return !hasNumber(row) })
	for _, row := range slices.Concat(worded, numbered) {
		if row.Line == l.heading.Line {
			continue
		}
		used := l.mergeHeadings(row, date, values)
		if used {
			usedLines = append(usedLines, row.Line)
		}
	}
	return usedLines
}

// mergeHeadings takes what a further row of headings adds: aliases, names for
// unnamed columns, and what tells columns of the same name apart. It reports
// whether the row was one of headings.
func (l *Layout) mergeHeadings(row grid.Row, date int, values []int) (used bool) {
	isPrice := func(c int) bool { return isDecimalNumber(row.Cell(c)) && !strings.Contains(row.Cell(c), "%") }
	if slices.ContainsFunc(values, isPrice) { // a row of latest prices, or of data without a date
		return false
	}
	old := slices.Clone(l.Names)
	added := fillRight(row, len(l.Names))

	namesOnlyDates := l.announcesDates(row.Cell(date)) && row.Width() == date+1
	if namesOnlyDates && !words.NamesDates(l.Names[date]) {
		l.Names[date] = tidyHeading(row.Cell(date))
	}

	used = namesOnlyDates
	for _, c := range values {
		if c >= len(l.Names) {
			continue
		}
		hasOwnCell := l.isText(row.Cell(c)) || isMonthOrQuarter(row.Cell(c))
		tellsNamesakesApart := slices.ContainsFunc(values, func(other int) bool {
			return other < len(old) && old[other] == old[c] && added[other] != added[c]
		})
		switch {
		case old[c] == "" && hasOwnCell:
			l.Names[c] = added[c]
			used = true
		case old[c] != "" && added[c] != "" && tellsNamesakesApart:
			l.Names[c] = old[c] + " " + added[c]
			l.Aliases[c] = append(l.Aliases[c], old[c], added[c])
			used = true
		case hasOwnCell:
			l.Aliases[c] = append(l.Aliases[c], added[c])
		}
	}
	return used
}

// fillRight returns a row's headings with each empty one filled from its left, as under merged cells.
func fillRight(row grid.Row, width int) []string {
	headings := make([]string, width)
	for c := range headings {
		headings[c] = tidyHeading(row.Cell(c))
		if headings[c] == "" && c > 0 {
			headings[c] = headings[c-1]
		}
	}
	return headings
}

// tidyHeading makes a heading one line of composed characters, and removes the
// apostrophe that kept a spreadsheet from taking it for a formula.
func tidyHeading(s string) string {
	isEscapedFormula := len(s) > 1 && s[0] == '\'' && strings.IndexByte("=+-@", s[1]) >= 0
	if isEscapedFormula {
		s = s[1:]
	}
	return norm.NFC.String(singleSpaced(s))
}

func singleSpaced(s string) string { return strings.Join(strings.Fields(s), " ") }
