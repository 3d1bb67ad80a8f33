package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	columnGap   = "  "
	panelIndent = "  "

	// maxTextWidth is the width beyond which a table goes on in a further block.
	maxTextWidth = 160
)

// Text returns the table in aligned columns.
func (t Table) Text() string {
	t = t.rectangular()
	var parts []string
	if t.Title != "" {
		parts = append(parts, strings.Join(lines(t.Title), "\n")+"\n")
	}
	if len(t.Columns) > 0 {
		widths := newTextLayout(t).widths
		for j := 1; j < len(widths); j++ {
			widths[j] += len(columnGap)
		}
		for _, block := range t.splitColumns(widths, maxTextWidth) {
			parts = append(parts, newTextLayout(block).String())
		}
	}

	var b strings.Builder
	b.WriteString(strings.Join(parts, "\n"))
	for _, note := range t.Notes {
		b.WriteString(strings.Join(lines(note), "\n") + "\n")
	}
	return b.String()
}

// textLayout is a block of a table, with the measures of its columns.
type textLayout struct {
	Table

	// overhangs has the room at the right of each column for stars and closing brackets, which
	// keeps the last digits in line.
	overhangs []int
	widths    []int

	header []string
	body   [][]string // a nil line is a rule
}

func newTextLayout(t Table) textLayout {
	l := textLayout{Table: t}
	for j, column := range t.Columns {
		l.overhangs = append(l.overhangs, t.overhang(j))
		l.header = append(l.header, text.Printable(column.Name)+spaces(l.overhangs[j]))
	}
	for i, panel := range t.Panels {
		l.addPanel(panel, i == 0)
	}
	l.measure()
	return l
}

func (t Table) overhang(j int) int {
	switch {
	case t.isLeft(j):
		return 0
	case t.isTested(j):
		return MaxStars
	case slices.ContainsFunc(t.cells(j), Cell.hasBeneath):
		return len(")")
	}
	return 0
}

func (l *textLayout) addPanel(panel Panel, isFirst bool) {
	indent := ""
	switch {
	case panel.Title != "":
		l.body = append(l.body, []string{text.Printable(panel.Title)})
		indent = panelIndent
	case !isFirst:
		l.body = append(l.body, nil)
	}
	for _, row := range panel.Rows {
		line := l.figures(row)
		line[0] = indent + line[0]
		l.body = append(l.body, line)
		if slices.ContainsFunc(row, Cell.hasBeneath) {
			l.body = append(l.body, l.bracketsBeneath(row))
		}
	}
}

// figures returns the first line of a row.
func (l *textLayout) figures(row []Cell) []string {
	line := make([]string, len(row))
	for j, c := range row {
		if c.hasBeside() {
			line[j] = c.String() + spaces(l.overhangs[j])
		} else {
			line[j] = text.Printable(c.Shown) + c.stars() + spaces(l.overhangs[j]-c.Stars)
		}
	}
	return line
}

// bracketsBeneath returns the second line of a row.
func (l *textLayout) bracketsBeneath(row []Cell) []string {
	line := make([]string, len(row))
	for j, c := range row {
		if c.hasBeneath() {
			line[j] = "(" + text.Printable(c.Bracket.Shown) + ")" + spaces(l.overhangs[j]-len(")"))
		}
	}
	return line
}

// measure makes each column as wide as its cells, and each group as wide as its name.
func (l *textLayout) measure() {
	l.widths = make([]int, len(l.Columns))
	for _, line := range append([][]string{l.header}, l.body...) {
		for j, cell := range line {
			l.widths[j] = max(l.widths[j], displayWidth(cell))
		}
	}
	for _, s := range l.spans() {
		lacking := displayWidth(text.Printable(s.group)) - l.width(s.start, s.end)
		l.widths[s.start] += max(lacking, 0)
	}
}

// width returns that of the columns from start up to end, with the gaps between them.
func (l textLayout) width(start, end int) int {
	return sum(l.widths[start:end]) + len(columnGap)*(end-start-1)
}

func (l textLayout) String() string {
	rule := strings.Repeat("-", l.width(0, len(l.Columns))) + "\n"
	var b strings.Builder
	if l.hasGroups() {
		b.WriteString(l.groupLines())
	}
	b.WriteString(l.align(l.header) + rule)
	for _, line := range l.body {
		if line == nil {
			b.WriteString(rule)
		} else {
			b.WriteString(l.align(line))
		}
	}
	return b.String()
}

// groupLines returns the groups' names, each centered over a rule that covers its columns.
func (l textLayout) groupLines() string {
	var names, rules []string
	for _, s := range l.spans() {
		name := text.Printable(s.group)
		room := l.width(s.start, s.end)
		spare := room - displayWidth(name)
		names = append(names, spaces(spare/2)+name+spaces(spare-spare/2))
		if s.group == "" {
			rules = append(rules, spaces(room))
		} else {
			rules = append(rules, strings.Repeat("-", room))
		}
	}
	return joinLine(names) + joinLine(rules)
}

// align pads the cells of one line to the widths of their columns.
func (l textLayout) align(line []string) string {
	padded := make([]string, len(line))
	for j, cell := range line {
		padded[j] = pad(cell, l.widths[j], l.isLeft(j))
	}
	return joinLine(padded)
}

func joinLine(cells []string) string {
	return strings.TrimRight(strings.Join(cells, columnGap), " ") + "\n"
}

func pad(s string, room int, flushLeft bool) string {
	padding := spaces(room - displayWidth(s))
	if flushLeft {
		return s + padding
	}
	return padding + s
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// displayWidth returns how many places s takes in a terminal: two for a Chinese, Japanese or
// Korean letter, and none for a combining accent.
func displayWidth(s string) int {
	places := 0
	for _, r := range s {
		kind := width.LookupRune(r).Kind()
		switch {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			places += 2
		default:
			places++
		}
	}
	return places
}
