package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// flushWaitingFloats prints the floats that LaTeX holds back, once they are many. It stops with an
// error at about 30 of them if there is no text between, as in an appendix of tables.
const flushWaitingFloats = `\ifnum\deadcycles>40 \clearpage\fi % so that floats do not pile up` + "\n"

// LaTeX returns the table as a float for a document that loads booktabs and graphicx. A table
// that is too wide or too long for a page becomes several floats with one number.
func (t Table) LaTeX() string {
	t = t.rectangular()
	var floats []latexFloat
	if len(t.Columns) > 0 {
		floats = t.latexFloats()
	}

	var b strings.Builder
	notes := latexNotes(t.Notes)
	for i, f := range floats {
		f.caption = latexCaption(t.Title, i > 0)
		if i == len(floats)-1 && t.notesFitFloat() {
			f.notes, notes = notes, ""
		}
		b.WriteString(f.String() + flushWaitingFloats)
	}
	switch {
	case len(floats) == 0:
		notes = latexNotes(append(lines(t.Title), t.Notes...))
	case notes != "":
		b.WriteString("\\clearpage\n") // so that the notes follow the floats
	}
	b.WriteString(notes)

	preamble := "% Needs \\usepackage{booktabs,graphicx}.\n"
	if strings.Contains(b.String(), unicodeMacro) {
		preamble += unicodeMacroDefinition
	}
	return preamble + b.String()
}

// latexCaption returns the title as a caption, or the line that stands for it over a later float.
func latexCaption(title string, isContinued bool) string {
	switch {
	case title == "":
		return ""
	case isContinued:
		return "\\tablename~\\thetable{} (continued)\\par\\smallskip\n"
	}
	sentences := lines(title)
	for i := range len(sentences) - 1 {
		sentences[i] = strings.TrimSuffix(sentences[i], ".") + "."
	}
	return "\\caption{" + escapeBreakable(strings.Join(sentences, " "), proseWordLength) + "}\\smallskip\n"
}

func latexNotes(notes []string) string {
	if len(notes) == 0 {
		return ""
	}
	var b strings.Builder
	b.WriteString("{\\footnotesize\\raggedright\n")
	for _, note := range notes {
		b.WriteString(escapeBreakable(paragraph(note), proseWordLength) + "\\par\n")
	}
	b.WriteString("}\n")
	return b.String()
}

// latexFloat is as much of a table as goes on one page.
type latexFloat struct {
	Table
	formats        []latexColumn
	caption, notes string
}

// shrinkToLine scales the box that follows it down to the line's width, and never up.
const shrinkToLine = `\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}`

func (f latexFloat) String() string {
	var b strings.Builder
	b.WriteString("\\begin{table}[htbp]\n\\centering\\emergencystretch=6em\n" + f.caption + "\\small\n")
	b.WriteString(shrinkToLine + "{%\n")
	b.WriteString("\\begin{tabular}{" + f.columnSpec() + "}\n\\toprule\n")
	if f.hasGroups() {
		b.WriteString(f.groupLines())
	}
	b.WriteString(f.headerLine() + "\\midrule\n")
	for i, panel := range f.Panels {
		b.WriteString(f.panelLines(panel, i == 0))
	}
	b.WriteString("\\bottomrule\n\\end{tabular}}\n")
	if f.notes != "" {
		b.WriteString("\\par\\smallskip\n" + f.notes)
	}
	b.WriteString("\\end{table}\n")
	return b.String()
}

func (f latexFloat) columnSpec() string {
	var b strings.Builder
	for j, format := range f.formats {
		if f.isLeft(j) || format.wrapAt > 0 {
			b.WriteString("l")
		} else {
			b.WriteString("r")
		}
		if format.isTested {
			b.WriteString(`@{\hspace{2.2em}}`) // room for the stars, which take no width
		}
	}
	return b.String()
}

func (f latexFloat) groupLines() string {
	var names []string
	var rules strings.Builder
	for _, s := range f.spans() {
		if s.group == "" {
			names = append(names, "")
			continue
		}
		name := wrapLaTeX(s.group, f.room(s.start, s.end), "b", `\centering`)
		names = append(names, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, s.end-s.start, name))
		fmt.Fprintf(&rules, `\cmidrule(lr){%d-%d}`, s.start+1, s.end)
	}
	return latexLine(names) + rules.String() + "\n"
}

// room returns how many characters a text may have on a line over the columns from start up to end.
func (f latexFloat) room(start, end int) int {
	width := 0
	for _, format := range f.formats[start:end] {
		width += format.width
	}
	return max(width, maxHeadingWidth)
}

func (f latexFloat) headerLine() string {
	names := make([]string, len(f.Columns))
	for j, column := range f.Columns {
		alignment := `\raggedleft`
		if f.isLeft(j) {
			alignment = `\raggedright`
		}
		names[j] = wrapLaTeX(column.Name, f.formats[j].width, "b", alignment)
	}
	return latexLine(names)
}

func (f latexFloat) panelLines(panel Panel, isFirst bool) string {
	var b strings.Builder
	indent := ""
	switch {
	case panel.Title != "":
		if !isFirst {
			b.WriteString("\\addlinespace\n")
		}
		title := wrapLaTeX(panel.Title, max(f.room(0, len(f.Columns)), maxCellWidth), "t", `\raggedright`)
		fmt.Fprintf(&b, "\\multicolumn{%d}{l}{\\itshape %s} \\\\\n", len(f.Columns), title)
		indent = `\quad `
	case !isFirst:
		b.WriteString("\\midrule\n")
	}
	for _, row := range panel.Rows {
		cells := rowLines(row, Cell.latex, Cell.latexBeneath)
		for j, c := range row {
			if c.Kind == Text && f.formats[j].wrapAt > 0 {
				cells[0][j] = wrapLaTeX(c.Shown, f.formats[j].wrapAt, "t", `\raggedright`) + c.latexMarks()
			}
		}
		cells[0][0] = indent + cells[0][0]
		for _, line := range cells {
			b.WriteString(latexLine(line))
		}
	}
	return b.String()
}

// latexLine ends a line of cells. One that began with a round bracket would give it to the rule
// before it, as an argument.
func latexLine(cells []string) string {
	line := strings.Join(cells, " & ") + " \\\\\n"
	if strings.HasPrefix(strings.TrimSpace(line), "(") {
		return "{}" + line
	}
	return line
}

// wrapLaTeX escapes s, and breaks it into lines if it has more than width characters. The
// position says whether the top or the bottom line is level with its neighbors.
func wrapLaTeX(s string, width int, position, alignment string) string {
	if latexWidth(s) <= width {
		return escapeLaTeX(s)
	}
	const emsPerCharacter = 0.5
	ems := emsPerCharacter * float64(width)
	source := escapeBreakable(s, min(width/2, proseWordLength))
	return fmt.Sprintf(`\parbox[%s]{%gem}{%s\strut %s\strut}`, position, ems, alignment, source)
}

func (c Cell) latex() string { return c.Figure.latex() + c.latexMarks() }

// latexMarks returns what follows the figure on its line.
func (c Cell) latexMarks() string {
	stars := ""
	if c.Stars > 0 {
		stars = "$^{" + c.stars() + "}$"
	}
	switch {
	case c.hasBeside():
		return stars + " (" + c.Bracket.latex() + ")"
	case c.Stars > 0:
		return `\rlap{` + stars + "}"
	}
	return ""
}

func (c Cell) latexBeneath() string { return "(" + c.Bracket.latex() + `\rlap{)}` }

var withExponent = regexp.MustCompile(`^([-+]?[0-9.]+)e([-+][0-9]{1,3})$`)

// latex sets a number with a true minus sign, and with a power of ten for its exponent.
func (f Figure) latex() string {
	if f.Kind == Missing && f.Shown == text.Missing {
		return "--"
	}
	if f.Kind != Number {
		return escapeLaTeX(f.Shown)
	}
	if match := withExponent.FindStringSubmatch(f.Shown); match != nil {
		exponent, _ := strconv.Atoi(match[2]) // the pattern admits only integers
		return fmt.Sprintf(`$%s{\times}10^{%d}$`, match[1], exponent)
	}
	if size, isNegative := strings.CutPrefix(f.Shown, "-"); isNegative {
		return "$-$" + escapeLaTeX(size)
	}
	return escapeLaTeX(f.Shown)
}
