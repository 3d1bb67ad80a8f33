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

// Data names the returns of a test, as the reference files do.
type Data struct {
	File        string   `json:"file"`
	Columns     []string `json:"columns"`
	First, Last string
	N           int `json:"n"`

	differences, positive bool
}

// Simulated returns the given columns, "spot" or "futures", of the simulated
// returns that every clone has.
func Simulated(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: "simulated.csv", Columns: columns}.Returns(tb)
}

// Oil returns the given columns of the real prices, as returns over the period
// of Chang, McAleer and Tansuchat's study.
func Oil(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: "prices.csv", Columns: columns, First: "1997-11-04", Last: "2009-11-04"}.Returns(tb)
}

// Differences returns the changes in real prices, which may be negative themselves.
func Differences(tb testing.TB, first, last string, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: "prices.csv", Columns: columns, First: first, Last: last, differences: true}.Returns(tb)
}

// Positive returns the log returns of real prices over all the dates on which each is positive.
func Positive(tb testing.TB, columns ...string) crudevol.Returns {
	tb.Helper()
	return Data{File: "prices.csv", Columns: columns, positive: true}.Returns(tb)
}

// Returns reads the data, by means independent of package dataset. A file of
// prices gives 100 times the log differences over the dates on which every
// column has one; any other file holds returns already. Columns whose names
// end in "_rv" come last, and are the realized variances of the others.
func (d Data) Returns(tb testing.TB) crudevol.Returns {
	tb.Helper()
	rows := d.read(tb)
	header := rows[0]
	r := crudevol.Returns{Names: d.Columns}
	if r.Names == nil {
		r.Names = header
	}
	r.Values = make([][]float64, len(r.Names))
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(header, name)] }
		if row[0] < d.First || d.Last != "" && row[0] > d.Last || slices.ContainsFunc(r.Names, func(n string) bool { return cell(n) == "" || d.positive && cell(n)[0] == '-' }) {
			continue
		}
		if date, err := time.Parse(time.DateOnly, row[0]); err == nil {
			r.Dates = append(r.Dates, date)
		}
		for i, name := range r.Names {
			v, err := strconv.ParseFloat(cell(name), 64)
			if err != nil {
				tb.Fatal(err)
			}
			r.Values[i] = append(r.Values[i], v)
		}
	}
	if (d.File == "prices.csv" || d.File == "simulated.csv") && r.Len() > 0 {
		r.Dates = r.Dates[1:]
		for i, prices := range r.Values {
			returns, levels := make([]float64, len(prices)-1), make([]float64, len(prices)-1)
			for t := range returns {
				returns[t], levels[t] = 100*math.Log(prices[t+1]/prices[t]), 100*math.Log(prices[t+1])
				if d.differences {
					returns[t], levels[t] = prices[t+1]-prices[t], prices[t+1]
				}
			}
			r.Values[i], r.Levels = returns, append(r.Levels, levels)
		}
	}
	for i := r.Dim() - 1; i >= 0; i-- {
		if strings.HasSuffix(r.Names[i], "_rv") {
			r.Realized = slices.Insert(r.Realized, 0, r.Values[i])
			r.Names, r.Values = r.Names[:i:i], r.Values[:i]
		}
	}
	if d.N != 0 && r.Len() != d.N {
		tb.Fatalf("%s has %d returns, want %d", d.File, r.Len(), d.N)
	}
	return r
}

func (d Data) read(tb testing.TB) [][]string {
	tb.Helper()
	name := filepath.Join(Root(tb), "testdata", d.File)
	if d.File != "simulated.csv" {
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
func Windows(tb testing.TB, markets [][]string, lengths []int, overlap float64) (out []Window) {
	tb.Helper()
	for _, columns := range markets {
		all := Data{File: "prices.csv", Columns: columns}.Returns(tb)
		for _, n := range lengths {
			for end := all.Len(); end >= n; end -= int(float64(n) * (1 - overlap)) {
				if r := all.Slice(end-n, end); r.Validate() == nil {
					out = append(out, Window{fmt.Sprintf("%v, %d days to %s", columns, n, r.Dates[n-1].Format(time.DateOnly)), r})
				}
			}
		}
	}
	return out
}
