package dataset

import (
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/dataset/internal/intraday"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// asset is a feed as [Realize] reads it, a day at a time.
type asset struct {
	label   string // for errors: the file, or else the asset's name
	feed    *intraday.Feed
	sampler *intraday.Sampler
	day     *intraday.Day // the next to be measured or dropped; nil after the last
	returns []float64     // set by loadReturns

	// The days for the report. All but the filled ones were dropped.
	absentDays      []time.Time // no price in the session
	thinDays        []time.Time // too few intervals with a price
	nonPositiveDays []time.Time // a price of zero or less
	flatDays        []time.Time // a price that never moves
	filledDays      []time.Time // a price carried over an empty interval
}

// openAsset starts to read a feed from its Reader, up to the end of its first day.
func openAsset(ctx context.Context, feed Feed, label string, hours intraday.Hours) (*asset, error) {
	source, err := feed.source()
	if err != nil {
		return nil, err
	}

	a := &asset{label: label}
	a.feed, err = intraday.NewFeed(ctx, source)
	if err != nil {
		return nil, a.readError(ctx, err)
	}
	a.sampler, err = intraday.NewSampler(a.feed, hours)
	if err != nil {
		return nil, a.readError(ctx, err)
	}
	if err := a.advance(ctx); err != nil {
		return nil, err
	}
	return a, nil
}

// advance reads the asset's next day.
func (a *asset) advance(ctx context.Context) error {
	day, err := a.sampler.Next(ctx)
	if err != nil || ctx.Err() != nil {
		return a.readError(ctx, err)
	}
	a.day = day
	return nil
}

// readError returns the context's error if it has ended, and otherwise err as
// a fault in the asset's file.
func (a *asset) readError(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return fmt.Errorf("dataset: %w", ctx.Err())
	}
	return fileError(a.label, err)
}

// hasDay reports whether the asset's next day is of the given date.
func (a *asset) hasDay(date time.Time) bool {
	return a.day != nil && a.day.Date.Equal(date)
}

// loadReturns sets a.returns to the intraday returns of a date, and reports
// whether they are fit to measure. If they are not, it records the reason.
func (a *asset) loadReturns(date time.Time, minCoverage float64) bool {
	switch {
	case !a.hasDay(date):
		a.absentDays = append(a.absentDays, date)
		return false
	case a.day.Coverage() < minCoverage:
		a.thinDays = append(a.thinDays, date)
		return false
	case a.day.NonPositive:
		a.nonPositiveDays = append(a.nonPositiveDays, date)
		return false
	}

	a.returns = a.day.AppendReturns(a.returns[:0])
	priceMoves := floats.Dot(a.returns, a.returns) > 0
	if !priceMoves {
		a.flatDays = append(a.flatDays, date)
	}
	return priceMoves
}

// report returns the notes on the asset, once all its days have been read.
func (a *asset) report(name string, minCoverage float64) (Report, error) {
	feedNotes, err := a.feed.Finish()
	if err != nil {
		return nil, fileError(a.label, err)
	}

	columns := []string{name}
	var report Report
	for _, note := range feedNotes {
		report = append(report, plainNote(noteKind(note), columns, note.Text))
	}
	if a.sampler.RowsOutside > 0 {
		what := words.Count(a.sampler.RowsOutside, "row") + " outside the session skipped"
		report = append(report, plainNote(NoteSkipped, columns, what))
	}

	thin := fmt.Sprintf("dropped with a price in under %.4g%% of the intervals", 100*minCoverage)
	events := []event{
		{kind: NoteLost, dates: a.absentDays, what: "dropped with no price in the session"},
		{kind: NoteLost, dates: a.thinDays, what: thin},
		{kind: NoteNonPositive, dates: a.nonPositiveDays, what: "dropped for a price of zero or less"},
		{kind: NoteRepeated, dates: a.flatDays, what: "dropped with a price that never moves"},
		{kind: NoteAdjusted, dates: a.filledDays, what: "with the last price carried over an empty interval"},
	}
	for _, e := range events {
		if len(e.dates) > 0 {
			report = append(report, datedNote(e.kind, columns, e.dates, e.what))
		}
	}
	return report, nil
}
