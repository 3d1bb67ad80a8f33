package crudevol

import (
	"fmt"
	"io"

	"github.com/crudevol/crudevol/internal/support/table"
)

// Table is a table of results. It prints as text, and writes CSV, Markdown and LaTeX. Each
// result that prints a table has a Table method, and [SideBySide] sets several fits in one.
//
// Every string in it is plain text, and is escaped as each format needs. Prices are held in a
// different type, dataset.Table.
type Table struct {
	Title   string   // may have several lines
	Columns []Column // the first holds the rows' labels
	Panels  []Panel
	Notes   []string // printed beneath, a paragraph each
}

// Column is the heading of a column of a [Table].
type Column struct {
	Name    string
	Group   string // a heading over all the neighboring columns that share it
	Bracket string // what the figures in brackets are, such as "t"; it names their column in CSV
	Left    bool   // set flush left, as the first column always is
}

// Panel is a run of rows in a [Table]. One without a title is set off from the one before by a rule.
// A row may have fewer cells than there are columns.
type Panel struct {
	Title string
	Rows  [][]Cell
}

// NewTable returns a table with the given columns and no rows.
func NewTable(title string, columns ...string) *Table {
	t := &Table{Title: title}
	for _, name := range columns {
		t.Columns = append(t.Columns, Column{Name: name})
	}
	return t
}

// AddPanel begins a panel, to which the next rows go.
func (t *Table) AddPanel(title string) { t.Panels = append(t.Panels, Panel{Title: title}) }

// AddRow adds a row to the last panel: its label in the first column, and the cells in the others.
func (t *Table) AddRow(label string, cells ...Cell) {
	if len(t.Panels) == 0 {
		t.AddPanel("")
	}
	last := &t.Panels[len(t.Panels)-1]
	last.Rows = append(last.Rows, append([]Cell{TextCell(label)}, cells...))
}

// String returns the table in aligned columns. One wider than 160 characters goes on in further
// blocks, each with the rows' labels.
func (t *Table) String() string {
	if t == nil {
		return "no table"
	}
	return t.layout().Text()
}

// WriteCSV writes a line of headings and a line for each row, without the title and the notes.
// Numbers have every digit, and missing values are empty. Panels' titles, figures in brackets and
// stars get columns of their own. Text that a spreadsheet would run as a formula gets an apostrophe.
func (t *Table) WriteCSV(w io.Writer) error {
	if err := t.checkWriter(w); err != nil {
		return err
	}
	return t.layout().WriteCSV(w)
}

// WriteMarkdown writes the title, a pipe table as GitHub and pandoc read them, and the notes.
func (t *Table) WriteMarkdown(w io.Writer) error { return t.write(w, table.Table.Markdown) }

// WriteLaTeX writes a table environment, to \input into a document that has
//
//	\usepackage{booktabs,graphicx}
//
// A table a little wider than the line is scaled down, and one too wide or too long for a page
// goes on in further floats. Under pdflatex a character that it has no font for, such as a
// Chinese one, prints as its code point.
func (t *Table) WriteLaTeX(w io.Writer) error { return t.write(w, table.Table.LaTeX) }

func (t *Table) write(w io.Writer, format func(table.Table) string) error {
	if err := t.checkWriter(w); err != nil {
		return err
	}
	_, err := io.WriteString(w, format(t.layout()))
	return err
}

func (t *Table) checkWriter(w io.Writer) error {
	if t == nil || w == nil {
		return fmt.Errorf("crudevol: %w: writing a table needs a table and a writer, and one is nil", ErrArgument)
	}
	return nil
}

// layout returns the table in the form that the formats take.
func (t *Table) layout() table.Table {
	layout := table.Table{Title: t.Title, Notes: t.Notes}
	for _, column := range t.Columns {
		layout.Columns = append(layout.Columns, table.Column(column))
	}
	for _, panel := range t.Panels {
		rows := make([][]table.Cell, len(panel.Rows))
		for i, row := range panel.Rows {
			for _, c := range row {
				rows[i] = append(rows[i], c.cell)
			}
		}
		layout.Panels = append(layout.Panels, table.Panel{Title: panel.Title, Rows: rows})
	}
	return layout
}
