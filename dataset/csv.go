package dataset

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/support/text"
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

	out := csvTable{dates: t.Dates, rows: t.Len()}
	for c, name := range t.Names {
		out.addValues(name, t.Values[c])
	}
	return out.write(w)
}

// WriteReturnsCSV writes returns as [Table.WriteCSV] does, a column per asset.
// Realized variances follow, named wti_rv for an asset wti, and then regressors; levels are left out.
func WriteReturnsCSV(w io.Writer, r crudevol.Returns) error {
	if _, err := validated(r); err != nil {
		return err
	}

	out := csvTable{dates: r.Dates, rows: r.Len()}
	for i, returns := range r.Values {
		out.addValues(r.Name(i), returns)
	}
	for i, variances := range r.Realized {
		out.addValues(r.Name(i)+"_rv", variances)
	}
	for _, x := range r.Regressors {
		out.addValues(x.Name, x.Values)
	}
	return out.write(w)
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
	if err := law.CheckSymmetric(path); err != nil {
		return fmt.Errorf("dataset: %w", err)
	}

	labels := pathLabels(path)
	out := csvTable{dates: labels.Dates, rows: path.Len()}
	if labels.Dates == nil {
		out.addColumn("step", func(t int) float64 { return float64(t + 1) })
	}
	if means, ok := path.(interface{ Mean(t, i int) float64 }); ok {
		for i := range path.Dim() {
			out.addColumn(labels.Name(i)+"_mean", func(t int) float64 { return means.Mean(t, i) })
		}
	}
	for i := range path.Dim() {
		out.addColumn(labels.Name(i)+"_variance", func(t int) float64 { return path.Cov(t, i, i) })
	}
	for i := range path.Dim() {
		for j := i + 1; j < path.Dim(); j++ {
			pair := labels.Name(i) + "_" + labels.Name(j)
			out.addColumn(pair+"_covariance", func(t int) float64 { return path.Cov(t, i, j) })
			out.addColumn(pair+"_correlation", func(t int) float64 { return correlation(path, t, i, j) })
		}
	}
	return out.write(w)
}

// pathLabels returns the names and dates that a path has. They are held as
// Returns, whose Name method supplies a default for an asset without one.
func pathLabels(path crudevol.CovPath) crudevol.Returns {
	var labels crudevol.Returns
	if named, ok := path.(interface{ Names() []string }); ok {
		labels.Names = named.Names()
	}
	if dated, ok := path.(interface{ Dates() []time.Time }); ok {
		dates := dated.Dates()
		if len(dates) == path.Len() {
			labels.Dates = dates
		}
	}
	return labels
}

// correlation returns the correlation of assets i and j in period t.
func correlation(path crudevol.CovPath, t, i, j int) float64 {
	return path.Cov(t, i, j) / (math.Sqrt(path.Cov(t, i, i)) * math.Sqrt(path.Cov(t, j, j)))
}

// csvTable is the content of a CSV file: dates, if any, and columns of numbers.
type csvTable struct {
	dates   []time.Time
	rows    int
	columns []csvColumn
}

type csvColumn struct {
	name  string
	value func(row int) float64
}

func (t *csvTable) addColumn(name string, value func(row int) float64) {
	t.columns = append(t.columns, csvColumn{name: name, value: value})
}

func (t *csvTable) addValues(name string, values []float64) {
	t.addColumn(name, func(row int) float64 { return values[row] })
}

func (t *csvTable) write(w io.Writer) error {
	if w == nil {
		return badArgument("the writer is nil")
	}
	if err := t.writeRecords(csv.NewWriter(w)); err != nil {
		return fmt.Errorf("dataset: writing CSV: %w", err)
	}
	return nil
}

func (t *csvTable) writeRecords(out *csv.Writer) error {
	hasDates := len(t.dates) > 0
	missing := ""
	if !hasDates {
		missing = "NaN" // a row of empty cells with no date would be a blank line
	}
	dateLayout := time.DateOnly
	if isIntraday(t.dates) {
		dateLayout = time.RFC3339Nano
	}

	record := t.header()
	if err := out.Write(record); err != nil {
		return err
	}
	for row := range t.rows {
		record = record[:0]
		if hasDates {
			record = append(record, t.dates[row].Format(dateLayout))
		}
		for _, column := range t.columns {
			record = append(record, formatValue(column.value(row), missing))
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (t *csvTable) header() []string {
	var header []string
	if len(t.dates) > 0 {
		header = append(header, "date")
	}
	for _, column := range t.columns {
		header = append(header, text.EscapeFormula(grid.Trim(column.name)))
	}
	return header
}

// A number whose size is outside these bounds is written with an exponent, to
// spare a long run of zeros.
const (
	minPlainSize = 1e-6
	maxPlainSize = 1e15
)

// formatValue returns the shortest text that reads back as exactly x.
func formatValue(x float64, missing string) string {
	if !isPresent(x) {
		return missing
	}
	size := math.Abs(x)
	if size != 0 && (size < minPlainSize || size >= maxPlainSize) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
