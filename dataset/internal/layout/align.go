package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// alignHeadings returns a row of headings with a cell for each column, where the
// file gave it more or fewer. A row that cannot be aligned comes back without cells.
func (l *Layout) alignHeadings(row grid.Row, date int) (grid.Row, error) {
	if l.lacksFirstHeading(row, date) {
		return grid.Row{Line: row.Line, Cells: append([]string{""}, row.Cells...)}, nil
	}
	if l.Separator != ' ' || len(row.Cells) <= l.width {
		return row, nil
	}

	// Spaces have cut headings of several words apart, or the row is a title.
	headings := l.joinHeadingWords(row.Cells, date)
	fits := len(headings) == l.width
	announced := l.announcesDates(row.Cell(date))
	switch {
	case announced && !fits:
		return grid.Row{Line: row.Line}, fmt.Errorf("%s, has %d words for %d columns separated by spaces; "+
			"put names of several words in quotation marks", describeRow(row), len(row.Cells), l.width)
	case !announced && (!fits || l.width == 2): // any title can be joined to fit two columns
		return grid.Row{Line: row.Line}, nil
	}
	return grid.Row{Line: row.Line, Cells: headings}, nil
}

// lacksFirstHeading reports whether a row is one heading short because it leaves
// out the first, as R does above its row names.
func (l *Layout) lacksFirstHeading(row grid.Row, date int) bool {
	if l.isSheet() || len(row.Cells) != l.width-1 || date == none {
		return false
	}
	if date > 0 { // the heading of the dates then stands one place too far left
		return l.announcesDates(row.Cell(date-1)) && !l.announcesDates(row.Cell(date))
	}

	// The dates are the row names, so they have no heading. A single cell may be a title.
	if slices.ContainsFunc(row.Cells, l.announcesDates) {
		return false
	}
	return l.width > 2 || words.RoleOf(row.Cells[0]).IsPrice()
}

// joinHeadingWords puts together the words that belong to one heading.
func (l *Layout) joinHeadingWords(cells []string, date int) []string {
	isOneSeries := l.width == 2 && date == 0 // then all the words after the first are its name

	var headings []string
	for _, word := range cells {
		last := len(headings) - 1
		isInSeriesName := isOneSeries && last == 1
		if isInSeriesName || (last >= 0 && continuesHeading(headings[last], word)) {
			headings[last] += " " + word
		} else {
			headings = append(headings, word)
		}
	}
	return headings
}

// continuesHeading reports whether a word belongs to the heading before it.
func continuesHeading(heading, word string) bool {
	isUnit := word == "%" || strings.HasPrefix(word, "(")
	isInBrackets := strings.Count(heading, "(") > strings.Count(heading, ")")
	switch {
	case isUnit || isInBrackets:
		return true
	case words.RoleOf(heading) == words.Date && words.RoleOf(word) == words.Time:
		return true
	case strings.EqualFold(heading+word, "openinterest"):
		return true
	case strings.Contains(heading, "("): // its unit has ended it
		return false
	}

	role, subject := words.Classify(heading + " " + word)
	return role != words.Unknown && role != words.Statistic && subject == ""
}
