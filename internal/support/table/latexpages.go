package table

import (
	"slices"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// What a page of LaTeX's article class holds, in characters and lines of small type.
const (
	maxFloatWidth = 112 // once scaled down to about two thirds
	maxFloatLines = 44  // with the caption, the headings and the notes
	minFloatLines = 10  // of rows, however long those are
	maxNoteLines  = 16  // longer notes follow the float as ordinary text
	proseWidth    = 80  // of a caption or a note

	maxCellWidth    = 56 // longer text is broken into lines
	maxHeadingWidth = 16 // likewise, unless the cells are wider
	columnPadding   = 3
)

// latexColumn is how a column is set.
type latexColumn struct {
	width    int // in characters
	wrapAt   int // the width of its texts if any is broken into lines, or else 0
	isTested bool
}

func (t Table) latexColumns() []latexColumn {
	formats := make([]latexColumn, len(t.Columns))
	for j, column := range t.Columns {
		format := latexColumn{width: min(latexWidth(column.Name), maxHeadingWidth), isTested: t.isTested(j)}
		for _, c := range t.cells(j) {
			width := max(latexWidth(c.Shown), latexWidth(c.Bracket.Shown)+len("()"))
			if c.hasBeside() {
				width = latexWidth(c.String())
			}
			format.width = max(format.width, width)
		}
		if format.width > maxCellWidth {
			format.width, format.wrapAt = maxCellWidth, maxCellWidth
		}
		formats[j] = format
	}
	return formats
}

// latexFloats cuts the table into blocks of columns, and each block into pages of rows.
func (t Table) latexFloats() []latexFloat {
	widths := make([]int, len(t.Columns))
	for j, format := range t.latexColumns() {
		widths[j] = format.width + columnPadding
		if format.isTested {
			widths[j] += MaxStars - 1
		}
	}

	var floats []latexFloat
	for _, block := range t.splitColumns(widths, maxFloatWidth) {
		formats := block.latexColumns()
		for _, page := range block.splitRows(block.linesForRows(formats)) {
			floats = append(floats, latexFloat{Table: page, formats: formats})
		}
	}
	return floats
}

// linesForRows returns how many lines of a page the caption and the headings leave.
func (t Table) linesForRows(formats []latexColumn) int {
	headingLines, groupLines := 1, 0
	for j, column := range t.Columns {
		headingLines = max(headingLines, wrappedLines(column.Name, formats[j].width))
		if column.Group != "" {
			groupLines = max(groupLines, wrappedLines(column.Group, maxHeadingWidth))
		}
	}
	left := maxFloatLines - headingLines - groupLines - wrappedLines(paragraph(t.Title), proseWidth)
	return max(left, minFloatLines)
}

func (t Table) notesFitFloat() bool { return t.noteLines() <= maxNoteLines }

func (t Table) noteLines() int {
	count := 0
	for _, note := range t.Notes {
		count += wrappedLines(paragraph(note), proseWidth)
	}
	return count
}

// splitRows cuts the table into the fewest pages of at most limit lines, and evens them out so
// that the last is not left with a row or two.
func (t Table) splitRows(limit int) []Table {
	pages := t.fillPages(limit)
	for len(pages) > 1 && limit > minFloatLines {
		limit--
		shorter := t.fillPages(limit)
		if len(shorter) > len(pages) {
			break
		}
		pages = shorter
	}
	return pages
}

// fillPages puts up to limit lines on each page. A panel that goes on has its title again.
func (t Table) fillPages(limit int) []Table {
	pages := []Table{{Columns: t.Columns}}
	used := 0
	for p, panel := range t.Panels {
		part := Panel{Title: panel.Title}
		titleLines := wrappedLines(panel.Title, maxCellWidth)
		used += titleLines
		for i, row := range panel.Rows {
			height := rowHeight(row)
			isLastRow := p == len(t.Panels)-1 && i == len(panel.Rows)-1
			if isLastRow && t.notesFitFloat() {
				height += t.noteLines() // they go on its page
			}
			page := &pages[len(pages)-1]
			isPageEmpty := len(page.Panels) == 0 && len(part.Rows) == 0
			if used+height > limit && !isPageEmpty {
				if len(part.Rows) > 0 {
					page.Panels = append(page.Panels, part)
				}
				pages = append(pages, Table{Columns: t.Columns})
				part, used = Panel{Title: panel.Title}, titleLines
			}
			part.Rows = append(part.Rows, row)
			used += height
		}
		page := &pages[len(pages)-1]
		page.Panels = append(page.Panels, part)
	}
	return pages
}

func rowHeight(row []Cell) int {
	height := 1
	for _, c := range row {
		height = max(height, wrappedLines(c.Shown, maxCellWidth))
	}
	if slices.ContainsFunc(row, Cell.hasBeneath) {
		height++
	}
	return height
}

// wrappedLines estimates the lines that s takes at a width, of which a broken line fills about nine tenths.
func wrappedLines(s string, width int) int {
	const filled = 0.9
	length := latexWidth(s)
	if length <= width {
		return 1
	}
	return 1 + int(float64(length)/(filled*float64(width)))
}

// latexWidth estimates the characters that pdflatex prints for s.
func latexWidth(s string) int {
	s = text.Printable(s)
	width := displayWidth(s)
	if width == len(s) {
		return width // it is all ASCII
	}
	return width + codePointWidth*strings.Count(escapeLaTeX(s), unicodeMacro)
}
