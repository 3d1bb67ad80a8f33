package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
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

// input holds the flags that say where the returns come from.
type input struct {
	*cli.Program
	prices    *cli.Prices
	dailyFile string
	intraday  bool
	zone      string
	session   string
}

func newInput(p *cli.Program) *input {
	in := &input{Program: p, prices: cli.NewPrices(p)}
	p.Flags.StringVar(&in.dailyFile, "daily", "", "read returns and realized variances from this `FILE`")
	p.Flags.BoolVar(&in.intraday, "intraday", false, "the files hold intraday prices")
	p.Flags.StringVar(&in.zone, "zone", "",
		"the time `ZONE` of intraday stamps that have no offset, as America/Chicago; "+
			"or one for each file, with a comma")
	p.Flags.StringVar(&in.session, "session", "09:30-16:00", "the `HOURS` to measure in intraday prices, in New York")
	return in
}

// load returns the returns of two assets, with their realized variances if the input has any.
func (in *input) load(ctx context.Context, sources []string) (crudevol.Returns, error) {
	var r crudevol.Returns
	var err error
	switch {
	case len(sources) == 0 && !in.intraday:
		r, err = in.readDaily()
	case len(sources) != 2 || in.dailyFile != "":
		return r, errors.New("give two files of prices, or -daily alone")
	case in.intraday:
		r, err = in.readIntraday(ctx, sources)
	default:
		return in.readPrices(sources)
	}
	if err != nil {
		return r, cli.Advise(err)
	}

	if !in.prices.From.IsZero() || !in.prices.To.IsZero() {
		r = r.Between(in.prices.From, in.prices.To)
	}
	return r, r.Validate()
}

// readPrices reads two files of daily prices, and draws them from a common start.
func (in *input) readPrices(sources []string) (crudevol.Returns, error) {
	prices, r, err := in.prices.Load(sources...)
	if err != nil {
		return r, err
	}
	rebased := cli.Complete(prices)
	for _, values := range rebased.Values {
		floats.Scale(100/values[0], values)
	}
	in.Chart("prices")(chart.Lines("Prices", "Percent of the first", cli.Series(rebased)...))
	return r, nil
}

// readDaily reads the returns and realized variances of -daily, or the simulated ones.
func (in *input) readDaily() (crudevol.Returns, error) {
	table, err := in.dailyTable()
	if err != nil {
		return crudevol.Returns{}, err
	}
	if len(table.Names) != 2 && len(table.Names) != 4 {
		return crudevol.Returns{}, fmt.Errorf(
			"%s has the columns %q: it needs two of returns, and two of realized variances or none",
			in.dailyFile, table.Names)
	}
	realized := realizedColumns(table.Names)
	report := table.ReturnsReport(realized...)
	prices := report.Of(dataset.NotePrices)
	if len(prices) > 0 {
		return crudevol.Returns{}, fmt.Errorf("%sHere, give prices without -daily, each as FILE:COLUMN", prices)
	}
	r, err := table.AsReturns(realized...)
	if err != nil {
		return r, err
	}

	assets := strings.Join(r.Names, " and ")
	in.Print(text.Printable(fmt.Sprintf("%d returns of %s, with the realized variances %q", r.Len(), assets, realized)))
	in.Notes(report)
	return r, nil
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

// readIntraday measures daily returns and realized variances in two files of intraday prices.
func (in *input) readIntraday(ctx context.Context, files []string) (crudevol.Returns, error) {
	session, err := parseSession(in.session)
	if err != nil {
		return crudevol.Returns{}, err
	}
	options, err := in.prices.FileOptions(files...)
	if err != nil {
		return crudevol.Returns{}, err
	}
	firstZone, secondZone, _ := strings.Cut(in.zone, ",")
	daily, err := dataset.Realize(ctx, session,
		dataset.Feed{File: files[0], Zone: firstZone, Options: options[0]},
		dataset.Feed{File: files[1], Zone: cmp.Or(secondZone, firstZone), Options: options[1]})
	if err != nil {
		if strings.Contains(err.Error(), "Zone") {
			err = fmt.Errorf("%w\nHere, add -zone, as in -zone America/Chicago or -zone UTC", err)
		}
		return crudevol.Returns{}, err
	}

	assets := strings.Join(daily.Names(), " and ")
	line := fmt.Sprintf("%d open-to-close returns of %s, with their realized variances", daily.Len(), assets)
	in.Print(text.Printable(line))
	in.Notes(daily.Report)
	in.Chart("realized-correlation")(chart.Correlation(daily))
	return daily.Returns, nil
}

// parseSession returns the session in New York with hours such as 09:30-16:00.
func parseSession(hours string) (dataset.Session, error) {
	const firstYear = 1980 // of the holidays, early enough for any intraday prices
	openText, closeText, _ := strings.Cut(hours, "-")
	opens, openErr := time.Parse("15:04", openText)
	closes, closeErr := time.Parse("15:04", closeText)
	if openErr != nil || closeErr != nil {
		return dataset.Session{}, errors.New("write -session as 09:30-16:00")
	}
	return dataset.Session{
		Zone:     "America/New_York",
		Open:     sinceMidnight(opens),
		Close:    sinceMidnight(closes),
		Holidays: dataset.QuietDays(firstYear, time.Now().Year()),
	}, nil
}

func sinceMidnight(clock time.Time) time.Duration {
	return time.Duration(clock.Hour())*time.Hour + time.Duration(clock.Minute())*time.Minute
}
