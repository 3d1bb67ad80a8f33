package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
)

//go:generate go run ../../internal/cmd/gensample realized simulated.csv

//go:embed simulated.csv
var simulated string

// percent is the unit of log returns.
const percent = "percent"

// sample is the data of the study.
type sample struct {
	all       crudevol.Returns // of two assets, with their realized variances if the input has any
	frequency dataset.Frequency
	unit      string // of the returns

	prices              []chart.Series // in percent of the first; nil if the input is of returns
	realizedCorrelation []float64      // for each return, NaN where it is missing; nil if the input has none
}

// series gives values the dates of the whole sample.
func (s sample) series(name string, values []float64) chart.Series {
	return chart.Series{Name: name, Dates: s.all.Dates, Values: values}
}

// pair names both assets.
func (s sample) pair() string { return s.all.Name(0) + " and " + s.all.Name(1) }

// input holds the flags that say where the returns come from.
type input struct {
	*cli.Program
	prices    *cli.Prices
	dailyFile string

	intraday bool
	zone     string
	session  string
	stamps   string
	step     time.Duration
}

func newInput(p *cli.Program) *input {
	in := &input{Program: p, prices: cli.NewPrices(p)}
	p.Flags.StringVar(&in.dailyFile, "daily", "", "read returns and realized variances from this `FILE`")
	in.addIntradayFlags()
	return in
}

// load reads the sample from whichever kind of input the flags name.
func (in *input) load(ctx context.Context, sources []string) (sample, error) {
	in.warnOfIdleFlags()
	var s sample
	var err error
	switch {
	case len(sources) == 0 && !in.intraday:
		s, err = in.readDaily()
	case len(sources) != 2 || in.dailyFile != "":
		return s, errors.New("give two files of prices, or -daily alone")
	case in.intraday:
		s, err = in.readIntraday(ctx, sources)
	default:
		return in.readPrices(sources)
	}
	if err != nil {
		return s, cli.Advise(err)
	}
	return s, nil
}

func (in *input) hasRange() bool { return !in.prices.From.IsZero() || !in.prices.To.IsZero() }

// cutTable keeps the rows from -from to -to.
func (in *input) cutTable(table *dataset.Table) (*dataset.Table, error) {
	if len(table.Dates) == 0 {
		return nil, fmt.Errorf("%s has no dates, which -from and -to need", in.dailyFile)
	}
	kept := table.Between(in.prices.From, in.prices.To)
	if kept.Len() == 0 {
		return nil, fmt.Errorf("no returns lie between -from and -to: they run from %s to %s",
			text.Date(table.Dates[0]), text.Date(table.Dates[table.Len()-1]))
	}
	return kept, nil
}

// cut keeps the returns from -from to -to.
func (in *input) cut(r crudevol.Returns) (crudevol.Returns, error) {
	if in.hasRange() {
		r = r.Between(in.prices.From, in.prices.To)
	}
	return r, r.Validate()
}

// readPrices reads two files of prices.
func (in *input) readPrices(sources []string) (sample, error) {
	prices, r, err := in.prices.Load(sources...)
	if err != nil {
		return sample{}, err
	}
	rebased := cli.Complete(prices)
	for _, values := range rebased.Values {
		floats.Scale(100/values[0], values)
	}
	s := sample{all: r, frequency: in.prices.Frequency, unit: percent, prices: cli.Series(rebased)}
	if in.prices.Differences {
		s.unit = "the units of the prices"
	}
	return s, nil
}

// readDaily reads the returns and realized measures of -daily, or the simulated ones.
func (in *input) readDaily() (sample, error) {
	table, err := in.dailyTable()
	if err != nil {
		return sample{}, err
	}
	if in.hasRange() { // before the notes, which are to be of the days that are used
		table, err = in.cutTable(table)
		if err != nil {
			return sample{}, err
		}
	}
	correlation, err := in.takeCorrelation(table)
	if err != nil {
		return sample{}, err
	}
	if len(table.Names) != 2 && len(table.Names) != 4 {
		return sample{}, fmt.Errorf("%s has the columns %q: it needs two of returns, and two of realized variances "+
			`or none; a fifth must have "corr" in its name`, in.dailyFile, table.Names)
	}
	realized := realizedColumns(table.Names)
	report := table.ReturnsReport(realized...)
	prices := report.Of(dataset.NotePrices)
	if len(prices) > 0 {
		return sample{}, fmt.Errorf("%sHere, give prices without -daily, each as FILE:COLUMN", prices)
	}
	r, err := table.AsReturns(realized...)
	if err != nil {
		return sample{}, err
	}

	s := sample{all: r, frequency: table.Frequency(), unit: percent}
	if correlation != nil {
		s.realizedCorrelation = onDates(r.Dates, table.Dates, correlation)
	}
	line := fmt.Sprintf("%d returns of %s", r.Len(), s.pair())
	if s.frequency > dataset.Daily {
		line += fmt.Sprintf(" (%v)", s.frequency)
	}
	if len(realized) > 0 {
		line += fmt.Sprintf(", with the realized variances %q", realized)
	}
	in.Print(text.Printable(line))
	in.Notes(report)
	return s, nil
}

// takeCorrelation removes the realized correlation from a table of five columns, and returns it.
// It returns nil if there is none.
func (in *input) takeCorrelation(table *dataset.Table) ([]float64, error) {
	const columns = 5
	at := -1
	for i, name := range table.Names {
		if strings.Contains(strings.ToLower(name), "corr") {
			at = i
		}
	}
	if len(table.Names) != columns || at < 0 {
		return nil, nil
	}

	correlation := table.Values[at]
	isTooLarge := func(x float64) bool { return math.Abs(x) > 1 }
	if len(table.Dates) == 0 || slices.ContainsFunc(correlation, isTooLarge) {
		return nil, fmt.Errorf("%s: the realized correlation %q needs dates, and values from -1 to 1",
			in.dailyFile, table.Names[at])
	}
	others, err := table.Select(slices.Delete(slices.Clone(table.Names), at, at+1)...)
	if err != nil {
		return nil, err
	}
	*table = *others
	return correlation, nil
}

// onDates returns the values on the wanted dates, or NaN on one that their own ascending dates lack.
func onDates(wanted, dates []time.Time, values []float64) []float64 {
	picked := slices.Repeat([]float64{math.NaN()}, len(wanted))
	for t, date := range wanted {
		if row, found := slices.BinarySearchFunc(dates, date, time.Time.Compare); found {
			picked[t] = values[row]
		}
	}
	return picked
}

func (in *input) dailyTable() (*dataset.Table, error) {
	options, err := in.prices.FileOptions(in.dailyFile)
	if err != nil {
		return nil, err
	}
	if in.dailyFile != "" {
		return dataset.ReadFile(in.dailyFile, options[0]...)
	}
	in.Print("These returns are SIMULATED, not market data. Run with -help to use your own files.")
	return dataset.Read(strings.NewReader(simulated))
}

// realizedColumns returns the columns of realized variances: those with "rv" in their names,
// wherever they stand, if that leaves two of returns, or else all after the first two.
func realizedColumns(names []string) []string {
	const returnColumns = 2
	var named []string
	for _, name := range names {
		if strings.Contains(strings.ToLower(name), "rv") {
			named = append(named, name)
		}
	}
	if len(named) == len(names)-returnColumns {
		return named
	}
	return names[returnColumns:]
}
