// Package table writes a table of results as text, CSV, Markdown and LaTeX. Whatever its
// strings hold, they stay text in each.
package table

import (
	"slices"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Table is a title, panels of rows under common headings, and notes. The first column holds the rows' labels.
type Table struct {
	Title   string
	Columns []Column
	Panels  []Panel
	Notes   []string
}

// Column is the heading of a column.
type Column struct {
	Name    string
	Group   string // stands over neighboring columns that share it
	Bracket string // names the cells' bracketed figures
	Left    bool
}

// Panel is a run of rows.
type Panel struct {
	Title string
	Rows  [][]Cell
}

// Kind says what a figure holds.
type Kind int

// The kinds of figure.
const (
	Blank Kind = iota
	Text
	Number
	Missing
)

// Figure is one text or number.
type Figure struct {
	Kind  Kind
	Shown string  // what people read
	Value float64 // of a Number, which is finite
}

// MaxStars is the most significance marks that a cell has.
const MaxStars = 3

// Cell is a figure, perhaps with significance marks and a second figure in brackets.
type Cell struct {
	Figure

	Tested bool // its significance was tested, even if it earned no Stars
	Stars  int

	Bracket Figure
	Beside  bool // the Bracket shares the line, and is not beneath
}

// String returns the cell on one line.
func (c Cell) String() string {
	line := text.Printable(c.Shown) + c.stars()
	if c.Bracket.Kind != Blank {
		line += " (" + text.Printable(c.Bracket.Shown) + ")"
	}
	return line
}

func (c Cell) stars() string    { return strings.Repeat("*", c.Stars) }
func (c Cell) hasBeneath() bool { return c.Bracket.Kind != Blank && !c.Beside }
func (c Cell) hasBeside() bool  { return c.Bracket.Kind != Blank && c.Beside }

// fullName returns the heading with its group, for formats that have one line of headings.
func (c Column) fullName() string {
	if c.Group == "" || c.Name == "" {
		return c.Group + c.Name
	}
	return c.Group + ": " + c.Name
}

// rectangular returns a copy in which every row has a cell for each column, and every cell a column.
func (t Table) rectangular() Table {
	count := len(t.Columns)
	for _, panel := range t.Panels {
		for _, row := range panel.Rows {
			count = max(count, len(row))
		}
	}
	all := make([]int, count)
	for j := range all {
		all[j] = j
	}
	return t.withColumns(all)
}

// withColumns returns a copy with only the columns at the given positions.
func (t Table) withColumns(positions []int) Table {
	part := Table{Title: t.Title, Columns: pick(t.Columns, positions), Notes: t.Notes}
	for _, panel := range t.Panels {
		rows := make([][]Cell, len(panel.Rows))
		for i, row := range panel.Rows {
			rows[i] = pick(row, positions)
		}
		part.Panels = append(part.Panels, Panel{Title: panel.Title, Rows: rows})
	}
	return part
}

// pick returns the elements at the given positions, and a zero value for those beyond the end.
func pick[T any](all []T, positions []int) []T {
	picked := make([]T, len(positions))
	for k, position := range positions {
		if position < len(all) {
			picked[k] = all[position]
		}
	}
	return picked
}

// cells returns the cells of column j of a rectangular table.
func (t Table) cells(j int) []Cell {
	var cells []Cell
	for _, panel := range t.Panels {
		for _, row := range panel.Rows {
			cells = append(cells, row[j])
		}
	}
	return cells
}

func (t Table) isTested(j int) bool {
	return slices.ContainsFunc(t.cells(j), func(c Cell) bool { return c.Tested })
}

func (t Table) isLeft(j int) bool { return j == 0 || t.Columns[j].Left }

// span is a run of columns in one group, or a single column in none.
type span struct {
	group      string
	start, end int // end is one past the last
}

func (t Table) spans() []span {
	var spans []span
	for j, column := range t.Columns {
		continuesGroup := j > 0 && column.Group != "" && column.Group == t.Columns[j-1].Group
		if continuesGroup {
			spans[len(spans)-1].end++
			continue
		}
		spans = append(spans, span{group: column.Group, start: j, end: j + 1})
	}
	return spans
}

func (t Table) hasGroups() bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Group != "" })
}

// splitColumns cuts a table whose widths add up to more than limit into blocks that each repeat
// the labels. A group stays together if it fits in a block.
func (t Table) splitColumns(widths []int, limit int) []Table {
	var blocks []Table
	block, used := []int{0}, widths[0]
	for _, s := range t.spans() {
		groupWidth := sum(widths[s.start:s.end])
		for j := max(s.start, 1); j < s.end; j++ {
			needed := widths[j]
			if j == s.start && widths[0]+groupWidth <= limit {
				needed = groupWidth
			}
			if len(block) > 1 && used+needed > limit {
				blocks = append(blocks, t.withColumns(block))
				block, used = []int{0}, widths[0]
			}
			block = append(block, j)
			used += widths[j]
		}
	}
	return append(blocks, t.withColumns(block))
}

func sum(values []int) int {
	total := 0
	for _, value := range values {
		total += value
	}
	return total
}

// lines returns the lines of a title or a note, each fit to print.
func lines(s string) []string {
	var printable []string
	for line := range strings.Lines(s) {
		printable = append(printable, text.Printable(strings.TrimSuffix(line, "\n")))
	}
	return printable
}

// paragraph returns a note on one line.
func paragraph(note string) string { return strings.Join(lines(note), " ") }
