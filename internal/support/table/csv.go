package table

import (
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// csvField is one column of a CSV file.
type csvField struct {
	name  string
	value func(panel Panel, row []Cell) string
}

// WriteCSV writes a line of headings and a line for each row, without the title and the notes.
// Panels' titles, bracketed figures and stars get columns of their own.
func (t Table) WriteCSV(w io.Writer) error {
	t = t.rectangular()
	if len(t.Columns) == 0 {
		return nil
	}
	fields := t.csvFields()
	header := make([]string, len(fields))
	for k, field := range fields {
		header[k] = unusedName(csvText(field.name), header[:k])
	}

	records := [][]string{header}
	for _, panel := range t.Panels {
		for _, row := range panel.Rows {
			record := make([]string, len(fields))
			for k, field := range fields {
				record[k] = field.value(panel, row)
			}
			records = append(records, record)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// unusedName numbers a heading that is taken, as "p" may be, so that a program can tell the columns apart.
func unusedName(name string, taken []string) string {
	unused := name
	for n := 2; slices.Contains(taken, unused); n++ {
		unused = name + " " + strconv.Itoa(n)
	}
	return unused
}

func (t Table) csvFields() []csvField {
	var fields []csvField
	if slices.ContainsFunc(t.Panels, func(p Panel) bool { return p.Title != "" }) {
		title := func(panel Panel, _ []Cell) string { return csvText(panel.Title) }
		fields = append(fields, csvField{name: "Panel", value: title})
	}
	for j, column := range t.Columns {
		name := column.fullName()
		figure := func(_ Panel, row []Cell) string { return row[j].csv() }
		fields = append(fields, csvField{name: name, value: figure})

		if slices.ContainsFunc(t.cells(j), func(c Cell) bool { return c.Bracket.Kind != Blank }) {
			bracket := func(_ Panel, row []Cell) string { return row[j].Bracket.csv() }
			what := cmp.Or(column.Bracket, "in brackets")
			fields = append(fields, csvField{name: name + " (" + what + ")", value: bracket})
		}
		if t.isTested(j) {
			stars := func(_ Panel, row []Cell) string { return row[j].stars() }
			fields = append(fields, csvField{name: name + " (stars)", value: stars})
		}
	}
	return fields
}

func (f Figure) csv() string {
	switch f.Kind {
	case Number:
		return everyDigit(f.Value)
	case Text:
		return csvText(f.Shown)
	default:
		return ""
	}
}

// everyDigit returns the fewest digits that read back as x, with an exponent only if x is very small or large.
func everyDigit(x float64) string {
	const smallest, largest = 1e-5, 1e15
	if math.Abs(x) >= smallest && math.Abs(x) < largest {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// csvText keeps s from being run as a formula. A line break stays, as CSV can hold one, but text
// with any other control character is quoted.
func csvText(s string) string {
	oneLine := strings.ReplaceAll(s, "\n", " ")
	if text.Printable(oneLine) != oneLine {
		s = text.Printable(s)
	}
	return text.EscapeFormula(s)
}
