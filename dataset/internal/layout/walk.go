package layout

import (
	"fmt"
	"slices"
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

	skipped, short int
	firstSkipped   grid.Row
	firstShort     grid.Row
	full, blank    int
	last           int   // the line of the last row of data
	ifMore         error // about a row that is a footer only if no data follow
}

// Walk returns a walker for a block.
func (l *Layout) Walk(b Block) *Walker { return &Walker{layout: l, block: b} }

// Row reports whether a row is data, and returns its date.
func (w *Walker) Row(row grid.Row) (stamp cell.Stamp, isData bool, err error) {
	l := w.layout
	if w.block.Date < 0 {
		isData = hasNumber(row, -1) || !slices.ContainsFunc(row.Cells, l.isWords)
	} else {
		stamp, isData = l.date(row.Cell(w.block.Date))
	}
	if !isData {
		return stamp, false, w.remark(row)
	}
	if w.ifMore != nil {
		return stamp, false, w.ifMore
	}
	if w.block.Date < 0 && l.width == 1 && w.last > 0 {
		w.blank += row.Line - w.last - 1 // in a single column, a blank line may be a missing value
	}
	w.last = row.Line
	if s := row.Cell(w.block.Time); s != "" && stamp.Clock.Since == 0 {
		clock, ok := cell.TimeOfDay(s)
		if !ok {
			clock, ok = cell.CompactTime(s)
		}
		if !ok {
			return stamp, false, fmt.Errorf("%v is not a time of day; write it as 16:30:00", cell.Witness{Line: row.Line, Text: s})
		}
		stamp.Clock = clock
	}
	return stamp, true, w.checkWidth(row)
}

// checkWidth guards against cells that have slid into the wrong column.
func (w *Walker) checkWidth(row grid.Row) error {
	l := w.layout
	named := l.width
	if l.heading.Line != 0 {
		named = l.heading.Width()
	}
	switch n := len(row.Cells); {
	case l.Separator == 0:
	case n > l.width && row.Width() > named:
		cause := "remove the extra cells or give them a heading"
		if l.Separator == ',' {
			cause = "numbers with a decimal comma or thousands commas need quotation marks, or semicolons between them"
		}
		return fmt.Errorf("line %d has %d cells in a table of %d columns; %s", row.Line, row.Width(), named, cause)
	case n >= named:
		w.full++
	case n == w.block.Date+1: // a date without values
	case l.Separator == ' ':
		return fmt.Errorf("line %d has %d cells in a table of %d columns, and spaces do not show which is missing; mark it with NA", row.Line, n, named)
	default:
		if w.short++; w.short == 1 {
			w.firstShort = row
		}
	}
	return nil
}

// remark counts a row without a date as skipped, unless it looks like data.
func (w *Walker) remark(row grid.Row) error {
	l, label := w.layout, row.Cell(w.block.Date)
	var numbers, texts bool
	for _, c := range w.block.Values {
		numbers, texts = numbers || cell.IsNumber(row.Cell(c)), texts || l.isText(row.Cell(c))
	}
	if len(l.Blocks) > 1 && l.IsMissing(label) && !numbers && !texts {
		return nil // a table beside this one goes on
	}
	if w.skipped++; w.skipped == 1 {
		w.firstSkipped = row
	}
	if slices.ContainsFunc(l.above, func(title grid.Row) bool { return slices.Equal(title.Cells, row.Cells) }) {
		return nil // the heading of a further page or file
	}
	digits, letters := digitsAndLetters(label)
	var doubt error
	switch {
	case numbers && looksLikeDate(label) || digits >= 9 && letters <= 3 && label[0] <= '9':
		return notDate(row, label)
	case numbers && l.IsMissing(label):
		doubt = fmt.Errorf("%s, has values but no date; add the date or remove the line", describe(row))
	case numbers && digits > 0 || digits >= 4 && letters <= 3:
		doubt = notDate(row, label)
	case texts && (w.block.Date < 0 || l.announcesDates(label) || l.scoreHeadings(row, w.block.Date, w.block.Values) > 1):
		doubt = fmt.Errorf("%s, seems to start another table; keep one table in a file", describe(row))
	}
	if w.ifMore == nil {
		w.ifMore = doubt
	}
	return nil
}

func notDate(row grid.Row, label string) error {
	return fmt.Errorf("%v is not a date; correct it, or write it as 2024-01-31", cell.Witness{Line: row.Line, Text: label})
}

// looksLikeDate reports whether a cell was probably meant as a date.
func looksLikeDate(s string) bool {
	digits, letters := digitsAndLetters(s)
	return digits >= 4 && letters <= 12 || digits > 0 && letters == 0
}

func digitsAndLetters(s string) (digits, letters int) {
	for _, r := range s {
		if unicode.IsDigit(r) {
			digits++
		} else if unicode.IsLetter(r) {
			letters++
		}
	}
	return digits, letters
}

// Finish returns what the walk has to tell.
func (w *Walker) Finish() ([]Note, error) {
	var notes []Note
	// Some programs leave out the empty cells that end a row. One short row
	// alone is more likely damage.
	if w.short == 1 && w.full > 0 {
		return nil, fmt.Errorf("line %d has only %d of the %d cells that the others have, so it may be cut short; complete or remove it",
			w.firstShort.Line, len(w.firstShort.Cells), w.layout.width)
	} else if w.short > 0 {
		notes = append(notes, note(Assumed, fmt.Sprintf("%s with too few cells taken to lack the last values (first: line %d)",
			words.Count(w.short, "line"), w.firstShort.Line)))
	}
	if w.blank > 0 {
		notes = append(notes, note(Skipped, words.Count(w.blank, "line")+" without a number skipped among the data"))
	}
	if w.skipped > 0 {
		notes = append(notes, skippedLines(w.skipped, "among or below the data", w.firstSkipped))
	}
	return notes, nil
}

// Kind is a kind of [Note].
type Kind int

// The kinds of note.
const (
	Skipped Kind = iota
	Assumed
	Adjusted
)

// Note is something that the reader of a file should be told.
type Note struct {
	Kind Kind
	Text string
}

func note(kind Kind, text string) Note { return Note{kind, text} }

func skippedLines(n int, where string, first grid.Row) Note {
	lead := "first: "
	if n == 1 {
		lead = ""
	}
	return note(Skipped, fmt.Sprintf("%s %s skipped (%s%s)", words.Count(n, "line"), where, lead, describe(first)))
}

// Notes returns what the layout passed over or assumed.
func (l *Layout) Notes() (notes []Note) {
	if len(l.titles) > 0 {
		notes = append(notes, skippedLines(len(l.titles), "above the data", l.titles[0]))
	}
	if l.heading.Line == 0 && slices.Contains(l.Names, "Close") {
		notes = append(notes, note(Assumed, "no headings; the columns behave as open, high, low and close, and are named so"))
	}
	if len(l.Blocks) > 1 {
		notes = append(notes, note(Assumed, fmt.Sprintf("%d tables side by side, each read with its own dates", len(l.Blocks))))
	}
	if !l.Dated() {
		notes = append(notes, note(Assumed, "no dates; the rows are taken as oldest first"))
	}
	return notes
}
