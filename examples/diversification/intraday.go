package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
)

// realizedFile takes the measures that the study uses, in the form that -daily reads.
const realizedFile = "realized.csv"

func (in *input) addIntradayFlags() {
	const defaultStep = 5 * time.Minute
	in.Flags.BoolVar(&in.intraday, "intraday", false, "the files hold intraday prices")
	in.Flags.StringVar(&in.zone, "zone", "",
		"the time `ZONE` of intraday stamps that have no offset, as America/Chicago; "+
			"or one for each file, with a comma")
	in.Flags.StringVar(&in.session, "session", "09:30-16:00", "the `HOURS` to measure in intraday prices, in New York")
	in.Flags.StringVar(&in.stamps, "stamps", "",
		"`WHAT` intraday stamps mark: the start or the end of a bar, or ticks; or one for each file, with a comma\n"+
			"(default start in a file with an open or a close, and otherwise ticks)")
	in.Flags.DurationVar(&in.step, "step", defaultStep, "the `TIME` that each intraday return spans")
}

// warnOfIdleFlags names the flags for intraday prices that are given with other input.
func (in *input) warnOfIdleFlags() {
	for _, name := range []string{"zone", "session", "stamps", "step"} {
		if in.IsSet(name) && !in.intraday {
			in.Caution("-" + name + " does nothing without -intraday")
		}
	}
}

// readIntraday measures daily returns and realized variances in two files of intraday prices.
func (in *input) readIntraday(ctx context.Context, files []string) (sample, error) {
	session, err := parseSession(in.session)
	if err != nil {
		return sample{}, err
	}
	session.Step = in.step
	feeds, err := in.feeds(files)
	if err != nil {
		return sample{}, err
	}
	daily, err := dataset.Realize(ctx, session, feeds...)
	if err != nil {
		if strings.Contains(err.Error(), "Zone") {
			err = fmt.Errorf("%w\nHere, add -zone, as in -zone America/Chicago or -zone UTC", err)
		}
		return sample{}, err
	}
	r, err := in.cut(daily.Returns)
	if err != nil {
		return sample{}, err
	}

	correlation := make([]float64, daily.Len())
	for t := range correlation {
		correlation[t] = daily.Corr(t, 0, 1)
	}
	s := sample{all: r, frequency: dataset.Daily, unit: percent}
	s.realizedCorrelation = onDates(r.Dates, daily.Dates(), correlation)
	line := text.Count(r.Len(), "open-to-close return") + " of " + s.pair() + ", with their realized variances"
	in.Print(text.Printable(line))
	for i, note := range daily.Report {
		daily.Report[i].Text = strings.ReplaceAll(note.Text, "Feed.Stamps", "-stamps")
	}
	in.Notes(cli.NotesBetween(daily.Report, in.prices.From, in.prices.To))
	in.writeRealized(s, daily)
	return s, nil
}

// feeds describes the two files as the flags do.
func (in *input) feeds(files []string) ([]dataset.Feed, error) {
	options, err := in.prices.FileOptions(files...)
	if err != nil {
		return nil, err
	}
	zones, stampWords := forEachFile(in.zone), forEachFile(in.stamps)
	var feeds []dataset.Feed
	for i, file := range files {
		stamps, err := parseStamps(stampWords[i])
		if err != nil {
			return nil, err
		}
		feeds = append(feeds, dataset.Feed{File: file, Zone: zones[i], Stamps: stamps, Options: options[i]})
	}
	return feeds, nil
}

// forEachFile splits a flag that has one value for both files, or two with a comma.
func forEachFile(value string) []string {
	first, second, _ := strings.Cut(value, ",")
	return []string{first, cmp.Or(second, first)}
}

// parseStamps reads a word of -stamps. Without one the file's columns decide.
func parseStamps(word string) (dataset.Stamps, error) {
	switch word {
	case "":
		return 0, nil
	case "start":
		return dataset.BarStarts, nil
	case "end":
		return dataset.BarEnds, nil
	case "ticks":
		return dataset.Ticks, nil
	}
	return 0, fmt.Errorf("-stamps has %q: give start, end or ticks, or one for each file, as start,ticks", word)
}

// writeRealized writes the measures of the sample's days: those that the study uses, and apart from
// them the two that withstand jumps and noise.
func (in *input) writeRealized(s sample, daily *dataset.Realized) {
	columns := func(suffix string, measure [][]float64) []chart.Series {
		var series []chart.Series
		for i, values := range measure {
			series = append(series, s.series(s.all.Name(i)+suffix, onDates(s.all.Dates, daily.Dates(), values)))
		}
		return series
	}
	used := append(cli.Series(s.all), columns("_rv", daily.Returns.Realized)...)
	used = append(used, s.series("realized_correlation", s.realizedCorrelation))
	in.File(realizedFile, cli.CSV(used...))

	robust := append(columns("_bipower", daily.Bipower), columns("_kernel", daily.Kernel)...)
	in.File("realized-robust.csv", cli.CSV(robust...))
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
