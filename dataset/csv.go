package dataset

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// WriteCSV writes the table with a column of ISO dates, if it has dates, and
// every digit of its values. A missing value is an empty cell. [Read] gives the
// same dates and values back.
//
// A name that starts as a spreadsheet's formula does, with =, +, - or @, gets
// an apostrophe before it so that it stays text.
func (t *Table) WriteCSV(w io.Writer) error {
	if err := t.check(); err != nil {
		return err
	}
	return writeCSV(w, t.Dates, t.Len(), t.Names, func(row, c int) float64 { return t.Values[c][row] })
}

// WriteReturnsCSV writes returns as [Table.WriteCSV] does, a column per asset.
// Realized variances follow, named wti_rv for an asset wti; levels are left out.
func WriteReturnsCSV(w io.Writer, r crudevol.Returns) error {
	if _, err := validated(r); err != nil {
		return err
	}
	names := make([]string, r.Dim())
	for i := range names {
		names[i] = r.Name(i)
	}
	for i := range r.Realized {
		names = append(names, r.Name(i)+"_rv")
	}
	columns := slices.Concat(r.Values, r.Realized)
	return writeCSV(w, r.Dates, r.Len(), names, func(row, c int) float64 { return columns[c][row] })
}

// WritePathCSV writes a path as [Table.WriteCSV] does. For assets a and b the
// columns are a_mean, b_mean, a_variance, b_variance, a_b_covariance and
// a_b_correlation.
//
// Means, dates and names are written if the path has the methods Mean, Dates
// and Names, as a [*crudevol.Path] does. Without dates, the first column is
// the period, counted from 1.
func WritePathCSV(w io.Writer, path crudevol.CovPath) error {
	if path == nil || path.Len() < 1 || path.Dim() < 1 {
		return badArgument("WritePathCSV got an empty path")
	}
	var labels crudevol.Returns
	if p, ok := path.(interface{ Names() []string }); ok {
		labels.Names = p.Names()
	}
	if p, ok := path.(interface{ Dates() []time.Time }); ok && len(p.Dates()) == path.Len() {
		labels.Dates = p.Dates()
	}
	var names []string
	var columns []func(t int) float64
	add := func(name string, value func(t int) float64) {
		names, columns = append(names, name), append(columns, value)
	}
	if labels.Dates == nil {
		add("step", func(t int) float64 { return float64(t + 1) })
	}
	if p, ok := path.(interface{ Mean(t, i int) float64 }); ok {
		for i := range path.Dim() {
			add(labels.Name(i)+"_mean", func(t int) float64 { return p.Mean(t, i) })
		}
	}
	for i := range path.Dim() {
		add(labels.Name(i)+"_variance", func(t int) float64 { return path.Cov(t, i, i) })
	}
	for i := range path.Dim() {
		for j := i + 1; j < path.Dim(); j++ {
			pair := labels.Name(i) + "_" + labels.Name(j)
			add(pair+"_covariance", func(t int) float64 { return path.Cov(t, i, j) })
			add(pair+"_correlation", func(t int) float64 { return correlation(path, t, i, j) })
		}
	}
	return writeCSV(w, labels.Dates, path.Len(), names, func(row, c int) float64 { return columns[c](row) })
}

func correlation(path crudevol.CovPath, t, i, j int) float64 {
	return path.Cov(t, i, j) / (math.Sqrt(path.Cov(t, i, i)) * math.Sqrt(path.Cov(t, j, j)))
}

func writeCSV(w io.Writer, dates []time.Time, rows int, names []string, value func(row, c int) float64) error {
	if w == nil {
		return badArgument("the writer is nil")
	}
	var record []string
	missing, layout := "NaN", time.DateOnly // a row of empty cells with no date would be a blank line
	if len(dates) > 0 {
		record, missing = append(record, "date"), ""
	}
	if intraday := (&Table{Dates: dates}).intraday(); intraday {
		layout = time.RFC3339Nano
	}
	for _, name := range names {
		record = append(record, asText(name))
	}
	out := csv.NewWriter(w)
	err := out.Write(record)
	for row := 0; row < rows && err == nil; row++ {
		if record = record[:0]; len(dates) > 0 {
			record = append(record, dates[row].Format(layout))
		}
		for c := range names {
			record = append(record, formatValue(value(row, c), missing))
		}
		err = out.Write(record)
	}
	if out.Flush(); out.Error() != nil {
		return fmt.Errorf("dataset: writing CSV: %w", out.Error())
	}
	return nil
}

func formatValue(x float64, missing string) string {
	switch size := math.Abs(x); {
	case !present(x):
		return missing
	case size != 0 && (size < 1e-6 || size >= 1e15):
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// asText keeps a spreadsheet from running a name as a formula, even one that
// splits cells at semicolons or tabs.
func asText(name string) string {
	var b strings.Builder
	atStart := true
	for _, r := range grid.Trim(name) {
		if atStart && strings.ContainsRune("=+-@＝＋－＠", r) {
			b.WriteByte('\'')
		}
		b.WriteRune(r)
		atStart = r == ';' || unicode.IsControl(r) || atStart && (unicode.IsSpace(r) || r == '"')
	}
	return b.String()
}
