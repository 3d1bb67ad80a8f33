package layout

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// output is a column of the table: what one series has in one column of the file.
type output struct {
	column  int
	series  *series
	name    string
	aliases []string
}

// readColumns appends the columns that were asked for to the table, or else all that hold a series.
func (r *tableReader) readColumns() error {
	l, t := r.layout, r.table
	numeric, skipped := r.sortColumns()
	outputs, err := r.chooseOutputs(numeric)
	if err != nil {
		return err
	}
	if int64(len(outputs))*int64(len(t.Dates)) > grid.MaxCells {
		return fmt.Errorf("%d columns of %d dates are over the limit of %d cells; name those needed with WithColumns",
			len(outputs), len(t.Dates), grid.MaxCells)
	}

	marks, err := r.decimalMarks(outputs)
	if err != nil {
		return err
	}
	for _, out := range outputs {
		values, err := r.readValues(out, marks[out.column])
		if err != nil {
			return err
		}
		t.Names = append(t.Names, out.name)
		t.Aliases = append(t.Aliases, out.aliases)
		t.Values = append(t.Values, values)
	}
	if !t.hasValue() {
		return ErrNoData
	}

	if len(l.Columns) == 0 && len(skipped) > 0 {
		t.Notes = append(t.Notes, l.skippedColumnsNote(skipped))
	}
	t.Names = words.Distinct(t.Names)
	return nil
}

// sortColumns returns the columns of the file that hold numbers, and those that hold something else.
func (r *tableReader) sortColumns() (numeric, skipped []int) {
	l := r.layout
	values := l.valueColumns()
	for _, block := range l.Blocks {
		skipped = append(skipped, block.OtherDates...)
	}
	for _, c := range values {
		if r.isBlank(c) {
			continue
		}
		if r.isLabel(c) || r.holdsText(c) || (len(values) > 1 && r.holdsRowNumbers(c)) {
			skipped = append(skipped, c)
		} else {
			numeric = append(numeric, c)
		}
	}
	return numeric, slices.DeleteFunc(skipped, r.isLabel)
}

// chooseOutputs returns the columns that the table will have. In a long table,
// Options.Columns may name a column of the file, for every series, or one of the table.
func (r *tableReader) chooseOutputs(numeric []int) ([]output, error) {
	l := r.layout
	all := r.outputsOf(numeric, numeric)
	if len(l.Columns) == 0 {
		return all, nil
	}
	if !slices.ContainsFunc(all, func(out output) bool { return out.series.name != "" }) {
		chosen, err := l.Chosen()
		return r.outputsOf(chosen, numeric), err
	}

	names := make([]string, len(all))
	aliases := make([][]string, len(all))
	for k, out := range all {
		names[k] = out.name
		aliases[k] = out.aliases
	}
	var chosen []output
	for _, name := range l.Columns {
		found := words.Find(name, names, aliases)
		if len(found) == 0 {
			return nil, noColumnError("WithColumns", name, names)
		}
		for _, k := range found {
			chosen = append(chosen, all[k])
		}
	}
	return chosen, nil
}

// outputsOf returns an output for each series in each of some columns. Those of a series stand together.
func (r *tableReader) outputsOf(columns, numeric []int) []output {
	l := r.layout
	var outputs []output
	for len(columns) > 0 {
		block := r.blockOf[columns[0]]
		inOtherBlock := func(c int) bool { return r.blockOf[c] != block }
		end := slices.IndexFunc(columns, inOtherBlock)
		if end == none {
			end = len(columns)
		}

		figures := slices.DeleteFunc(slices.Clone(numeric), inOtherBlock)
		price := r.priceColumn(figures)
		for k := range block.series {
			for _, c := range columns[:end] {
				out := output{column: c, series: &block.series[k], name: l.Name(c), aliases: l.Aliases[c]}
				if out.series.name != "" {
					out.addLabels(len(figures) == 1, c == price)
				}
				outputs = append(outputs, out)
			}
		}
		columns = columns[end:]
	}
	return outputs
}

// addLabels names an output after its series: "WTI Close", or "WTI" if that is its
// only column. The series' name alone also stands for its price.
func (out *output) addLabels(isOnly, isPrice bool) {
	s, heading := out.series, out.name
	out.name = s.name + " " + heading
	out.aliases = slices.Concat([]string{heading}, out.aliases)
	for _, alias := range s.aliases {
		out.aliases = append(out.aliases, alias+" "+heading)
	}

	switch {
	case isOnly:
		out.aliases = slices.Concat(s.aliases, s.parts, out.aliases, []string{out.name})
		out.name = s.name
	case isPrice:
		out.aliases = slices.Concat([]string{s.name}, s.aliases, s.parts, out.aliases)
	}
}

// priceCandidates returns those of some columns that could be the price.
func (r *tableReader) priceCandidates(columns []int) []int {
	names := make([]string, len(columns))
	for k, c := range columns {
		names[k] = r.layout.Name(c)
	}
	isEmpty := func(k int) bool { return r.tallies[columns[k]].Numbers+r.tallies[columns[k]].Others == 0 }

	candidates := words.Prices(words.Distinct(names), isEmpty)
	for i, k := range candidates {
		candidates[i] = columns[k]
	}
	return candidates
}

// priceColumn returns the one of some columns that is the price, or none.
func (r *tableReader) priceColumn(columns []int) int {
	candidates := r.priceCandidates(columns)
	if len(candidates) != 1 {
		return none
	}
	return candidates[0]
}

// isLabel reports whether a column says which series of a long table each row belongs to.
func (r *tableReader) isLabel(c int) bool { return slices.Contains(r.blockOf[c].labels, c) }

// isBlank reports whether a column has neither a heading nor a cell that is not missing.
func (r *tableReader) isBlank(c int) bool {
	tally := &r.tallies[c]
	return r.layout.Names[c] == "" && tally.Numbers+tally.Others == 0
}

// holdsText reports whether a column is mostly text, and was not meant as prices.
func (r *tableReader) holdsText(c int) bool {
	tally := &r.tallies[c]
	if tally.Others <= tally.Numbers {
		return false
	}
	role := words.RoleOf(r.layout.Names[c])
	if role.IsPrice() {
		return false
	}
	return role == words.Statistic || !startsWithDecimal(tally.Other.Text)
}

// startsWithDecimal reports whether a cell is a decimal number with something unknown after it, as 72.15s.
func startsWithDecimal(s string) bool {
	number := strings.TrimRightFunc(s, func(r rune) bool { return !isDigit(r) })
	return strings.ContainsAny(number, ".,") && cell.IsNumber(number)
}

// holdsRowNumbers reports whether a column has no heading and numbers the rows, as a
// data frame's index does. Unless it is the first column, it must start from 1 or less.
func (r *tableReader) holdsRowNumbers(c int) bool {
	rows := r.blockOf[c].rows
	if r.layout.Names[c] != "" || len(rows) < 2 {
		return false
	}
	first, err := strconv.Atoi(rows[0].Cell(c))
	if err != nil || (first > 1 && c > 0) {
		return false
	}

	for i, row := range rows {
		if row.Cell(c) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// decimalMarks returns the decimal mark of each column of the file that is to be read.
func (r *tableReader) decimalMarks(outputs []output) ([]byte, error) {
	l := r.layout
	file := l.Context(r.tallies)
	marks := make([]byte, len(l.Names))
	for _, out := range outputs {
		c := out.column
		if marks[c] != 0 {
			continue
		}
		mark, notes, err := l.DecimalMark(c, &r.tallies[c], file)
		if err != nil {
			return nil, err
		}
		marks[c] = mark
		r.table.Notes = append(r.table.Notes, notes...)
	}
	return marks, nil
}

// readValues returns the value of an output for each row of the table. Rows of
// the file that share a date must agree.
func (r *tableReader) readValues(out output, mark byte) ([]float64, error) {
	block := r.blockOf[out.column]
	n := len(r.table.Dates)
	if block.dates == nil {
		n = len(block.rows)
	}
	values := slices.Repeat([]float64{math.NaN()}, n)
	source := make([]int32, n) // the row of the block that each value came from

	for _, i := range out.series.rows {
		row := block.rows[i]
		x, err := r.layout.Value(row, out.column, mark)
		if err != nil {
			return nil, err
		}
		if math.IsNaN(x) {
			continue
		}

		at := r.tableRow(block, int(i))
		earlier := values[at]
		if !math.IsNaN(earlier) && earlier != x {
			earlierLine := block.rows[source[at]].Line
			return nil, fmt.Errorf("%s appears twice, with %s at %v on line %d and %v on line %d; "+
				"remove the wrong row, or tell the series apart in a column headed Symbol",
				text.Date(r.table.Dates[at]), words.Quote(out.name), earlier, earlierLine, x, row.Line)
		}
		values[at] = x
		source[at] = i
	}
	return values, nil
}

// tableRow returns the row of the table that row i of a block goes to.
func (r *tableReader) tableRow(block *blockData, i int) int {
	if block.dates == nil {
		return i
	}
	index := block.dateIndex[i]
	if len(r.layout.Blocks) > 1 { // the table has the dates of the other blocks too
		index, _ = slices.BinarySearchFunc(r.table.Dates, block.dates[index], time.Time.Compare)
	}
	return index
}
