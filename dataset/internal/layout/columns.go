package layout

import (
	"fmt"
	"math"
	"slices"
	"time"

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
	if len(l.Columns) == 0 {
		numeric = r.withoutUnreadable(numeric)
	}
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
		if err == nil || !slices.ContainsFunc(all, func(out output) bool { return len(out.series.aliases) > 0 }) {
			return r.outputsOf(chosen, numeric), err
		}
	}

	names := make([]string, len(all))
	aliases := make([][]string, len(all))
	for k, out := range all {
		names[k] = out.name
		aliases[k] = out.aliases
	}
	var chosen []output
	isChosen := make([]bool, len(all))
	for _, name := range l.Columns {
		found := words.Find(name, names, aliases)
		if len(found) == 0 {
			return nil, noColumnError("WithColumns", name, names, 0)
		}
		for _, k := range found {
			if isChosen[k] {
				return nil, &OptionError{Message: "WithColumns names " + words.Quote(names[k]) + " twice"}
			}
			isChosen[k] = true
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
				} else if c == price {
					out.aliases = slices.Concat(out.aliases, out.series.aliases)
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

// decimalMarks returns the decimal mark of each column of the file that is to be read.
func (r *tableReader) decimalMarks(outputs []output) ([]byte, error) {
	l := r.layout
	file := l.FileMarks(r.tallies)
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
		if marked := r.tallies[c].Marked; marked.Seen() {
			r.table.Notes = append(r.table.Notes,
				notef(Assumed, "column %s: marks after numbers ignored, as in %v", l.quotedName(c), marked))
		}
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
			earlierLine := r.firstLineAt(at, out)
			return nil, fmt.Errorf("%s appears twice, with %s at %v on line %d and %v on line %d; "+
				"remove the wrong row, or tell the series apart in a column headed Symbol",
				text.Date(r.table.Dates[at]), words.Quote(out.name), earlier, earlierLine, x, row.Line)
		}
		values[at] = x
	}
	return values, nil
}

// firstLineAt returns the first line of the file that gives an output a value in a row of the table.
func (r *tableReader) firstLineAt(at int, out output) int {
	block := r.blockOf[out.column]
	k := slices.IndexFunc(out.series.rows, func(i int32) bool {
		return r.tableRow(block, int(i)) == at && !r.layout.IsMissing(block.rows[i].Cell(out.column))
	})
	return block.rows[out.series.rows[k]].Line
}

// tableRow returns the row of the table that row i of a block goes to.
func (r *tableReader) tableRow(block *blockData, i int) int {
	if block.dates == nil {
		return i
	}
	index := int(block.dateIndex[i])
	if len(r.layout.Blocks) > 1 { // the table has the dates of the other blocks too
		index, _ = slices.BinarySearchFunc(r.table.Dates, block.dates[index], time.Time.Compare)
	}
	return index
}
