package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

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

func notef(kind Kind, format string, args ...any) Note {
	return Note{Kind: kind, Text: fmt.Sprintf(format, args...)}
}

// Notes returns what the layout passed over or assumed.
func (l *Layout) Notes() []Note {
	var notes []Note
	if len(l.titles) > 0 {
		notes = append(notes, skippedLinesNote(len(l.titles), "above the data", l.titles[0]))
	}
	if !l.hasHeading() && slices.Contains(l.Names, "Close") {
		notes = append(notes,
			notef(Assumed, "no headings; the columns behave as open, high, low and close, and are named so"))
	}
	if len(l.Blocks) > 1 {
		notes = append(notes, notef(Assumed, "%d tables side by side, each read with its own dates", len(l.Blocks)))
	}
	if !l.Dated() {
		notes = append(notes, notef(Assumed, "no dates; the rows are taken as oldest first"))
	}
	return notes
}

func skippedLinesNote(n int, where string, first grid.Row) Note {
	example := describeRow(first)
	if n != 1 {
		example = "first: " + example
	}
	return notef(Skipped, "%s %s skipped (%s)", words.Count(n, "line"), where, example)
}

func (l *Layout) skippedColumnsNote(columns []int) Note {
	const maxListed = 4
	names := words.List(len(columns), maxListed, func(i int) string { return l.quotedName(columns[i]) })
	return notef(Skipped, "%s of text, dates or row numbers skipped (%s)", words.Count(len(columns), "column"), names)
}

// describeRow returns a row's line and text for a message.
func describeRow(row grid.Row) string {
	text := singleSpaced(strings.Join(row.Cells, " "))
	return fmt.Sprintf("line %d, %s", row.Line, words.Quote(text))
}

// excerpt returns the cell of a row in column c, for a message.
func excerpt(row grid.Row, c int) cell.Excerpt {
	return cell.Excerpt{Line: row.Line, Text: row.Cell(c)}
}
