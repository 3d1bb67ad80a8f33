package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Markdown returns the table as a pipe table of GitHub Flavored Markdown, between its title and its notes.
func (t Table) Markdown() string {
	t = t.rectangular()
	var paragraphs []string
	for i, line := range lines(t.Title) {
		if i == 0 {
			paragraphs = append(paragraphs, markdownBold(line)+"\n")
		} else {
			paragraphs = append(paragraphs, markdownParagraph(line))
		}
	}
	if len(t.Columns) > 0 {
		paragraphs = append(paragraphs, t.pipeTable())
	}
	for _, note := range t.Notes {
		paragraphs = append(paragraphs, markdownParagraph(paragraph(note)))
	}
	return strings.Join(paragraphs, "\n")
}

// pipeTable pads the cells, so that the source can be read too.
func (t Table) pipeTable() string {
	const minWidth, maxWidth = 3, 60
	rows := t.markdownRows()
	widths := slices.Repeat([]int{minWidth}, len(t.Columns))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], min(displayWidth(cell), maxWidth))
		}
	}

	delimiters := make([]string, len(t.Columns))
	for j := range delimiters {
		dashes := strings.Repeat("-", widths[j]-1)
		delimiters[j] = dashes + ":"
		if t.isLeft(j) {
			delimiters[j] = ":" + dashes
		}
	}

	var b strings.Builder
	for _, row := range slices.Insert(rows, 1, delimiters) {
		for j, cell := range row {
			b.WriteString("| " + pad(cell, widths[j], t.isLeft(j)) + " ")
		}
		b.WriteString("|\n")
	}
	return b.String()
}

// markdownRows returns the escaped cells, the headings first.
func (t Table) markdownRows() [][]string {
	header := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		header[j] = escapeMarkdown(column.fullName())
	}
	rows := [][]string{header}
	for _, panel := range t.Panels {
		if panel.Title != "" {
			heading := make([]string, len(t.Columns))
			heading[0] = markdownBold(panel.Title)
			rows = append(rows, heading)
		}
		for _, row := range panel.Rows {
			rows = append(rows, rowLines(row, Cell.markdown, Cell.markdownBracket)...)
		}
	}
	return rows
}

// rowLines returns a row's line of figures and, if it has any, its line of brackets beneath them.
func rowLines(row []Cell, figure, bracket func(Cell) string) [][]string {
	first := make([]string, len(row))
	second := make([]string, len(row))
	for j, c := range row {
		first[j] = figure(c)
		if c.hasBeneath() {
			second[j] = bracket(c)
		}
	}
	if slices.ContainsFunc(row, Cell.hasBeneath) {
		return [][]string{first, second}
	}
	return [][]string{first}
}

func (c Cell) markdown() string {
	figure := escapeMarkdown(c.Shown) + escapeMarkdown(c.stars())
	if c.hasBeside() {
		return figure + " " + c.markdownBracket()
	}
	return figure
}

func (c Cell) markdownBracket() string { return "(" + escapeMarkdown(c.Bracket.Shown) + ")" }

var (
	// markdownMarkup matches the characters of emphasis, code, links, HTML, entities, cells,
	// headings, attributes and mathematics, in GitHub's dialect and in pandoc's.
	markdownMarkup = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~^#$@{}]")

	// These match what is made into a link or an emoji without any markup.
	markdownColon = regexp.MustCompile(`:([/\pL+])`)
	markdownWWW   = regexp.MustCompile(`(?i)(www)\.`)

	// markdownListMark matches the start of a line that would begin a list, a rule or a definition.
	markdownListMark = regexp.MustCompile(`^(\d*)([-+=.):])`)
)

func escapeMarkdown(s string) string {
	s = markdownMarkup.ReplaceAllString(text.Printable(s), `\$0`)
	s = markdownColon.ReplaceAllString(s, `\:$1`)
	return markdownWWW.ReplaceAllString(s, `$1\.`)
}

func markdownBold(s string) string {
	s = strings.TrimSpace(escapeMarkdown(s))
	if s == "" {
		return ""
	}
	return "**" + s + "**"
}

func markdownParagraph(s string) string {
	s = strings.TrimSpace(escapeMarkdown(s))
	return markdownListMark.ReplaceAllString(s, `$1\$2`) + "\n"
}
