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

// Walker goes through the rows from Layout.Start on, and tells the data of one
// block from the remarks among and below them.
type Walker struct {
	layout *Layout
	block  Block

	skipped    rowCount // remarks
	undated    rowCount // first rows whose date is a spreadsheet's error
	totals     rowCount // of years, among months
	short      rowCount // rows of data with too few cells
	fullRows   int      // rows of data with all their cells
	blankLines int      // among the data of a single column
	lastLine   int      // of the last row of data
	lastRemark grid.Row

	errIfDataFollow error // about a skipped row that is harmless only as a footer
}

// rowCount counts rows and keeps the first, for a message.
type rowCount struct {
	n     int
	first grid.Row
}

func (c *rowCount) add(row grid.Row) {
	if c.n == 0 {
		c.first = row
	}
	c.n++
}

// Walk returns a walker for a block.
func (l *Layout) Walk(b Block) *Walker { return &Walker{layout: l, block: b} }

// Row reports whether a row is data, and returns its date.
func (w *Walker) Row(row grid.Row) (stamp cell.Stamp, isData bool, err error) {
	l := w.layout
	if w.block.dated() {
		stamp, isData = l.parseDate(row.Cell(w.block.Date))
	} else {
		isData = hasNumber(row) || !slices.ContainsFunc(row.Cells, l.isWords)
	}
	if !isData {
		return stamp, false, w.skipRemark(row)
	}
	if w.errIfDataFollow != nil {
		return stamp, false, w.errIfDataFollow
	}

	// In a single column, a blank line may be a missing value.
	if !w.block.dated() && l.width == 1 && w.lastLine > 0 {
		w.blankLines += row.Line - w.lastLine - 1
	}
	w.lastLine = row.Line

	timeCell := row.Cell(w.block.Time)
	if timeCell != "" && stamp.Clock.Since == 0 {
		clock, ok := parseTime(timeCell)
		if !ok {
			return stamp, false, fmt.Errorf("%v is not a time of day; write it as 16:30:00", excerpt(row, w.block.Time))
		}
		stamp.Clock = clock
	}
	return stamp, true, w.checkWidth(row)
}

// checkWidth guards against cells that have slid into the wrong column, as a sheet's cannot.
func (w *Walker) checkWidth(row grid.Row) error {
	l := w.layout
	if l.isSheet() {
		return nil
	}
	columns := l.width
	if l.hasHeading() {
		columns = l.heading.Width()
	}

	cells := len(row.Cells)
	switch {
	case cells > l.width && row.Width() > columns:
		remedy := "remove the extra cells or give them a heading"
		if l.Separator == ',' {
			remedy = "numbers with a decimal comma or thousands commas need quotation marks, or semicolons between them"
		}
		return fmt.Errorf("line %d has %d cells in a table of %d columns; %s", row.Line, row.Width(), columns, remedy)
	case cells >= columns:
		w.fullRows++
	case cells == w.block.Date+1: // a date without values
	case l.Separator == ' ':
		return fmt.Errorf("line %d has %d cells in a table of %d columns, "+
			"and spaces do not show which is missing; mark it with NA", row.Line, cells, columns)
	default:
		w.short.add(row)
	}
	return nil
}

// What makes a cell that is no date look like a mistyped one.
const (
	maxDateLetters = len("Jan")
	stampDigits    = 9 // more than a date alone has
)

// skipRemark counts a row without a date as skipped. If it looks like data, that
// is an error: at once if it is plain, and otherwise if more data follow.
func (w *Walker) skipRemark(row grid.Row) error {
	l := w.layout
	label := row.Cell(w.block.Date)
	hasNumbers := w.anyValue(row, cell.IsNumber)
	hasText := w.anyValue(row, l.isText)
	if len(l.Blocks) > 1 && l.IsMissing(label) && !hasNumbers && !hasText {
		return nil // a table beside this one goes on
	}

	// An add-in's formula stands in the first cell of its dates, and shows an error where the add-in is absent.
	if hasNumbers && w.lastLine == 0 && isFormulaError(label) {
		w.undated.add(row)
		return nil
	}
	if hasNumbers && w.isAnnualTotal(label) {
		w.totals.add(row)
		return nil
	}

	w.skipped.add(row)
	title := w.lastRemark
	w.lastRemark = row
	if repeatsOneOf(row, l.above) {
		if slices.Equal(row.Cells, l.heading.Cells) && title.Line > w.lastLine && l.titlesOtherMarket(title) {
			w.errIfDataFollow = anotherTableError(title)
		}
		return nil // the heading of a further page or file
	}

	digits, letters := countDigitsAndLetters(label)
	isMostlyDigits := digits >= yearDigits && letters <= maxDateLetters
	isMistypedStamp := isMostlyDigits && digits >= stampDigits && label[0] <= '9' // no letter comes first
	if isMistypedStamp || (hasNumbers && looksLikeDate(label)) {
		return w.notDateError(row)
	}

	var doubt error
	switch {
	case hasNumbers && l.IsMissing(label):
		doubt = fmt.Errorf("%s, has values but no date; add the date or remove the line", describeRow(row))
	case isMostlyDigits || (hasNumbers && digits > 0):
		doubt = w.notDateError(row)
	case hasText && w.looksLikeHeadings(row):
		doubt = anotherTableError(row)
	}
	if w.errIfDataFollow == nil {
		w.errIfDataFollow = doubt
	}
	return nil
}

func anotherTableError(row grid.Row) error {
	return fmt.Errorf("%s, seems to start another table; keep one table in a file", describeRow(row))
}

// titlesOtherMarket reports whether a row differs from the title just above the first
// headings in more than the numbers and months that tell pages apart.
func (l *Layout) titlesOtherMarket(row grid.Row) bool {
	at := slices.IndexFunc(l.above, func(above grid.Row) bool { return above.Line == l.heading.Line })
	if at < 1 {
		return false
	}
	subject := func(title grid.Row) []string {
		return strings.FieldsFunc(cell.WithoutMonth(strings.Join(title.Cells, " ")), isNotLetter)
	}
	return !slices.Equal(subject(row), subject(l.above[at-1]))
}

func isNotLetter(r rune) bool { return !unicode.IsLetter(r) }

// isAnnualTotal reports whether a label is a thirteenth month, as the EIA's Monthly Energy Review dates a whole year.
func (w *Walker) isAnnualTotal(label string) bool {
	year, isThirteenth := strings.CutSuffix(label, "13")
	return isThirteenth && isYear(year) && strings.EqualFold(w.layout.Names[max(w.block.Date, 0)], "yyyymm")
}

// anyValue reports whether a cell in one of the block's columns of values passes a test.
func (w *Walker) anyValue(row grid.Row, test func(string) bool) bool {
	return slices.ContainsFunc(w.block.Values, func(c int) bool { return test(row.Cell(c)) })
}

// looksLikeHeadings reports whether a row with text among its values could head a table.
func (w *Walker) looksLikeHeadings(row grid.Row) bool {
	if !w.block.dated() || w.layout.announcesDates(row.Cell(w.block.Date)) {
		return true
	}
	return w.layout.scoreHeadings(row, w.block.Date, w.block.Values) > plausibleScore
}

func (w *Walker) notDateError(row grid.Row) error {
	return fmt.Errorf("%v is not a date; correct it, or write it as 2024-01-31", excerpt(row, w.block.Date))
}

// Finish returns the notes on the rows that were walked, or an error that only all of them show.
func (w *Walker) Finish() ([]Note, error) {
	// Some programs leave out the empty cells that end a row. One short row
	// alone is more likely damage.
	if w.short.n == 1 && w.fullRows > 0 {
		row := w.short.first
		return nil, fmt.Errorf("line %d has only %d of the %d cells that the others have, so it may be cut short; "+
			"complete or remove it", row.Line, len(row.Cells), w.layout.width)
	}

	var notes []Note
	if w.short.n > 0 {
		notes = append(notes, notef(Assumed, "%s with too few cells taken to lack the last values (first: line %d)",
			words.Count(w.short.n, "line"), w.short.first.Line))
	}
	if w.undated.n > 0 {
		row := w.undated.first
		notes = append(notes, notef(Skipped, "line %d has no date, only %s; %s of values skipped",
			row.Line, words.Quote(row.Cell(w.block.Date)), words.Count(w.undated.n, "line")))
	}
	if w.totals.n > 0 {
		notes = append(notes, skippedLinesNote(w.totals.n, "for a whole year", w.totals.first))
	}
	if w.blankLines > 0 {
		notes = append(notes,
			notef(Skipped, "%s without a number skipped among the data", words.Count(w.blankLines, "line")))
	}
	if w.skipped.n > 0 {
		notes = append(notes, skippedLinesNote(w.skipped.n, "among or below the data", w.skipped.first))
	}
	return notes, nil
}
