package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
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

// input holds the flags that say where the returns come from.
type input struct {
	*cli.Program
	prices               *cli.Prices
	daily, zone, session string
	intraday             bool
}

func newInput(p *cli.Program) *input {
	in := &input{Program: p, prices: cli.NewPrices(p)}
	p.Flags.StringVar(&in.daily, "daily", "", "read returns and realized variances from this `FILE`")
	p.Flags.BoolVar(&in.intraday, "intraday", false, "the files hold intraday prices")
	p.Flags.StringVar(&in.zone, "zone", "", "the time `ZONE` of intraday stamps that have no offset, as America/Chicago; or one for each file, with a comma")
	p.Flags.StringVar(&in.session, "session", "09:30-16:00", "the `HOURS` to measure in intraday prices, in New York")
	return in
}

func (in *input) load(ctx context.Context, sources []string) (r crudevol.Returns, err error) {
	switch {
	case len(sources) == 0 && !in.intraday:
		r, err = in.readDaily()
	case len(sources) != 2 || in.daily != "":
		return r, errors.New("give two files of prices, or -daily alone")
	case in.intraday:
		r, err = in.readIntraday(ctx, sources)
	default:
		prices, r, err := in.prices.Load(sources...)
		if err == nil {
			in.Chart("prices")(chart.Lines("Prices", "Percent of the first", rebased(cli.Complete(prices))...))
		}
		return r, err
	}
	if err != nil {
		return r, cli.Advise(err)
	}
	if from, to := in.prices.From, in.prices.To; !from.IsZero() || !to.IsZero() {
		r = r.Between(from, to)
	}
	return r, r.Validate()
}

func rebased(prices crudevol.Returns) []chart.Series {
	for _, values := range prices.Values {
		floats.Scale(100/values[0], values)
	}
	return cli.Series(prices)
}

func (in *input) readDaily() (r crudevol.Returns, err error) {
	var t *dataset.Table
	if in.daily == "" {
		in.Print("These returns are SIMULATED, not market data. Run with -help to use your own files.")
		t, err = dataset.Read(strings.NewReader(simulated))
	} else {
		t, err = dataset.ReadFile(in.daily, in.prices.Options...)
	}
	if err != nil {
		return r, err
	}
	// Columns named as realized variances are taken as such wherever they stand.
	realized := slices.DeleteFunc(slices.Clone(t.Names), func(name string) bool { return !strings.Contains(strings.ToLower(name), "rv") })
	switch {
	case len(t.Names) != 2 && len(t.Names) != 4:
		return r, fmt.Errorf("%s has the columns %q: it needs two of returns, and two of realized variances or none", in.daily, t.Names)
	case len(realized) != len(t.Names)-2:
		realized = t.Names[2:]
	}
	if r, err = t.AsReturns(realized...); err == nil {
		in.Print(text.Printable(fmt.Sprintf("%d returns of %s, with the realized variances %q", r.Len(), strings.Join(r.Names, " and "), realized)))
		in.Notes(slices.DeleteFunc(t.Report(), func(n dataset.Note) bool { return n.Kind >= dataset.NoteNonPositive })) // those concern prices
	}
	return r, err
}

func (in *input) readIntraday(ctx context.Context, files []string) (r crudevol.Returns, err error) {
	session := dataset.Session{Zone: "America/New_York", Holidays: dataset.QuietDays(1980, time.Now().Year())}
	open, end, _ := strings.Cut(in.session, "-")
	for i, dst := range []*time.Duration{&session.Open, &session.Close} {
		clock, err := time.Parse("15:04", []string{open, end}[i])
		if err != nil {
			return r, errors.New("write -session as 09:30-16:00")
		}
		*dst = time.Duration(clock.Hour())*time.Hour + time.Duration(clock.Minute())*time.Minute
	}
	first, second, _ := strings.Cut(in.zone, ",")
	daily, err := dataset.Realize(ctx, session,
		dataset.Feed{File: files[0], Zone: first, Options: in.prices.Options},
		dataset.Feed{File: files[1], Zone: cmp.Or(second, first), Options: in.prices.Options})
	if err != nil && strings.Contains(err.Error(), "Zone") {
		err = fmt.Errorf("%w\nHere, add -zone, as in -zone America/Chicago or -zone UTC", err)
	}
	if err != nil {
		return r, err
	}
	in.Print(text.Printable(fmt.Sprintf("%d open-to-close returns of %s, with their realized variances", daily.Len(), strings.Join(daily.Names(), " and "))))
	in.Notes(daily.Report)
	in.Chart("realized-correlation")(chart.Correlation(daily))
	return daily.Returns, nil
}
