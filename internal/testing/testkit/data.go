package testkit

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
)

// The files that hold prices. Any other holds returns.
const (
	simulatedFile = "simulated.csv" // in every clone
	pricesFile    = "prices.csv"    // among the real market data
)

// Data names the returns of a test, as the reference files do.
type Data struct {
	File        string   `json:"file"`
	Columns     []string `json:"columns"` // all of them, if nil
	First, Last string   // dates as YYYY-MM-DD; either may be empty
	N           int      `json:"n"` // the number of returns to expect, if not zero

	differences bool // take changes in price, not log returns
	positive    bool // skip the dates on which a price is negative
}

// Simulated returns the given columns, "spot" or "futures", of the simulated
// returns that every clone has.
func Simulated(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: simulatedFile, Columns: columns}.Returns(tb)
}

// Oil returns the given columns of the real prices, as returns over the period
// of Chang, McAleer and Tansuchat's study.
func Oil(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: pricesFile, Columns: columns, First: "1997-11-04", Last: "2009-11-04"}.Returns(tb)
}

// Differences returns the changes in real prices, which may be negative themselves.
func Differences(tb testing.TB, first, last string, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: pricesFile, Columns: columns, First: first, Last: last, differences: true}.Returns(tb)
}

// Positive returns the log returns of real prices over all the dates on which each is positive.
func Positive(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: pricesFile, Columns: columns, positive: true}.Returns(tb)
}

// Returns reads the data, by means independent of package dataset. A file of
// prices gives 100 times the log differences over the dates on which every
// column has one; any other file holds returns already. Columns whose names
// end in "_rv" come last, and are the realized variances of the others.
func (d Data) Returns(tb testing.TB) crudevol.Returns {
	tb.Helper()
	r := d.parse(tb, d.read(tb))
	holdsPrices := d.File == pricesFile || d.File == simulatedFile
	if holdsPrices && r.Len() > 0 {
		r.Dates = r.Dates[1:]
		for i, prices := range r.Values {
			returns, levels := d.returnsOf(prices)
			r.Values[i] = returns
			r.Levels = append(r.Levels, levels)
		}
	}
	separateRealized(&r)
	if d.N != 0 && r.Len() != d.N {
		tb.Fatalf("%s has %d returns, want %d", d.File, r.Len(), d.N)
	}
	return r
}

// parse returns the numbers in the wanted columns and rows, as the file has them.
func (d Data) parse(tb testing.TB, rows [][]string) crudevol.Returns {
	tb.Helper()
	header := rows[0]
	r := crudevol.Returns{Names: d.Columns}
	if r.Names == nil {
		r.Names = header
	}
	r.Values = make([][]float64, len(r.Names))

	cells := make([]string, len(r.Names))
	for _, row := range rows[1:] {
		for i, name := range r.Names {
			cells[i] = row[slices.Index(header, name)]
		}
		if !d.covers(row[0]) || slices.ContainsFunc(cells, d.unusable) {
			continue
		}
		date, err := time.Parse(time.DateOnly, row[0])
		if err == nil { // some files have no dates
			r.Dates = append(r.Dates, date)
		}
		for i, cell := range cells {
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				tb.Fatal(err)
			}
			r.Values[i] = append(r.Values[i], value)
		}
	}
	return r
}

// covers reports whether a date lies from First to Last.
func (d Data) covers(date string) bool {
	return date >= d.First && (d.Last == "" || date <= d.Last)
}

// unusable reports whether a cell rules out its row.
func (d Data) unusable(cell string) bool {
	return cell == "" || (d.positive && strings.HasPrefix(cell, "-"))
}

// returnsOf returns the returns between prices, and the level after each.
func (d Data) returnsOf(prices []float64) (returns, levels []float64) {
	returns = make([]float64, len(prices)-1)
	levels = make([]float64, len(prices)-1)
	for t := range returns {
		before, after := prices[t], prices[t+1]
		if d.differences {
			returns[t] = after - before
			levels[t] = after
		} else {
			returns[t] = 100 * math.Log(after/before)
			levels[t] = 100 * math.Log(after)
		}
	}
	return returns, levels
}

// separateRealized moves the last series, whose names end in "_rv", to r.Realized.
func separateRealized(r *crudevol.Returns) {
	for i := r.Dim() - 1; i >= 0; i-- {
		if strings.HasSuffix(r.Names[i], "_rv") {
			r.Realized = slices.Insert(r.Realized, 0, r.Values[i])
			r.Names = slices.Clip(r.Names[:i])
			r.Values = r.Values[:i]
		}
	}
}

func (d Data) read(tb testing.TB) [][]string {
	tb.Helper()
	name := filepath.Join(Root(tb), "testdata", d.File)
	if d.File != simulatedFile {
		name = Shared(tb, "data", d.File)
	}
	f, err := os.Open(name)
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	return rows
}

// Window is a stretch of real returns.
type Window struct {
	Name string
	crudevol.Returns
}

// Windows cuts the real prices of each market, which is a list of columns, into
// stretches of each length. They overlap by the given share. Returns across a
// price that is not positive are left out.
func Windows(tb testing.TB, markets [][]string, lengths []int, overlap float64) []Window {
	tb.Helper()
	var windows []Window
	for _, columns := range markets {
		all := Data{File: pricesFile, Columns: columns}.Returns(tb)
		for _, n := range lengths {
			stride := int(float64(n) * (1 - overlap))
			if stride < 1 {
				tb.Fatalf("windows of %d days that overlap by %v never advance; lower the overlap", n, overlap)
			}
			for end := all.Len(); end >= n; end -= stride {
				r := all.Slice(end-n, end)
				if r.Validate() != nil {
					continue
				}
				name := fmt.Sprintf("%v, %d days to %s", columns, n, r.Dates[n-1].Format(time.DateOnly))
				windows = append(windows, Window{Name: name, Returns: r})
			}
		}
	}
	return windows
}
