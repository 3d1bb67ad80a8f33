package dataset

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/intraday"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Realize computes daily returns and realized measures from intraday prices,
// as in section 3 of Avdulaj and Barunik (2015).
//
// A day starts from each asset's first price in the session. At each point of
// the session's grid the price is the last one at or before that point, so all
// assets have returns over the same intervals. A day is dropped for every asset
// if it is a holiday, or if one asset has too few prices, a price of zero or
// less, or a price that never moves.
//
// The files are read side by side, a day at a time, so memory grows with the
// days and not with the rows. A file that is newest first has its sampled
// prices held until it ends.
func Realize(ctx context.Context, session Session, feeds ...Feed) (*Realized, error) {
	hours, err := session.hours()
	if err != nil {
		return nil, err
	}
	if ctx == nil || len(feeds) == 0 {
		return nil, badArgument("Realize needs a context and at least one Feed")
	}

	run := realizer{session: session, step: hours.Step, holidays: sortedDays(session.Holidays)}
	names := make([]string, len(feeds))
	for i, feed := range feeds {
		names[i] = feed.assetName(i)
		hasFile := feed.File != ""
		hasReader := feed.Reader != nil
		if hasFile == hasReader {
			return nil, badArgument("the Feed of %s needs a File or a Reader, and not both", words.Quote(names[i]))
		}
		if hasFile {
			f, _, err := openFile(feed.File)
			if err != nil {
				return nil, err
			}
			defer closeInput(f) // the files are read side by side, so all stay open to the end
			feed.Reader = f
		}

		a, err := openAsset(ctx, feed, cmp.Or(feed.File, names[i]), hours)
		if err != nil {
			return nil, err
		}
		run.assets = append(run.assets, a)
	}

	run.out = newRealized(words.Distinct(names))
	if err := run.measureAllDays(ctx); err != nil {
		return nil, err
	}
	return run.finish()
}

// newRealized returns the measures of the named assets, with no days yet.
func newRealized(names []string) *Realized {
	n := len(names)
	return &Realized{
		Returns: crudevol.Returns{
			Names:    names,
			Values:   make([][]float64, n),
			Realized: make([][]float64, n),
		},
		Bipower: make([][]float64, n),
		Kernel:  make([][]float64, n),
	}
}

// realizer goes through the assets' days in step, and measures those that all have.
type realizer struct {
	session  Session
	step     time.Duration // of the grid
	holidays []time.Time   // ascending calendar days
	assets   []*asset

	closedDays []time.Time // the holidays and weekends that were dropped
	out        *Realized
}

// measureAllDays measures or drops each day that any asset has, oldest first.
func (r *realizer) measureAllDays(ctx context.Context) error {
	for {
		date := r.earliestDate()
		if date.IsZero() {
			return nil
		}

		if r.isClosed(date) {
			r.closedDays = append(r.closedDays, date)
		} else {
			r.measureIfUsable(date)
		}

		for _, a := range r.assets {
			if !a.hasDay(date) {
				continue
			}
			if err := a.advance(ctx); err != nil {
				return err
			}
		}
	}
}

// earliestDate returns the earliest day that any asset has left, or the zero
// time if none has any.
func (r *realizer) earliestDate() time.Time {
	var earliest time.Time
	for _, a := range r.assets {
		if a.day == nil {
			continue
		}
		if earliest.IsZero() || a.day.Date.Before(earliest) {
			earliest = a.day.Date
		}
	}
	return earliest
}

// isClosed reports whether the session leaves out a date as a holiday or weekend.
func (r *realizer) isClosed(date time.Time) bool {
	_, isHoliday := slices.BinarySearchFunc(r.holidays, date, time.Time.Compare)
	return isHoliday || (isWeekend(date) && !r.session.Weekends)
}

// measureIfUsable measures a date if every asset has good returns on it. All
// the assets are tried, so that the report has the reason of each.
func (r *realizer) measureIfUsable(date time.Time) {
	allUsable := true
	for _, a := range r.assets {
		usable := a.loadReturns(date, r.session.minCoverage())
		allUsable = allUsable && usable
	}
	if allUsable {
		r.measure(date)
	}
}

// measure appends a day's measures, from the returns that the assets have loaded.
func (r *realizer) measure(date time.Time) {
	out := r.out
	var cov []float64 // the lower triangle, by rows
	for i, a := range r.assets {
		for _, earlier := range r.assets[:i] {
			cov = append(cov, floats.Dot(a.returns, earlier.returns))
		}
		variance := floats.Dot(a.returns, a.returns)
		cov = append(cov, variance)

		bandwidth := intraday.Bandwidth(a.returns, r.step)
		out.Returns.Values[i] = append(out.Returns.Values[i], floats.Sum(a.returns))
		out.Returns.Realized[i] = append(out.Returns.Realized[i], variance)
		out.Bipower[i] = append(out.Bipower[i], intraday.Bipower(a.returns))
		out.Kernel[i] = append(out.Kernel[i], intraday.Kernel(a.returns, bandwidth))

		if a.day.PricedIntervals() < a.day.Intervals {
			a.filledDays = append(a.filledDays, date)
		}
	}
	out.Returns.Dates = append(out.Returns.Dates, date)
	out.cov = append(out.cov, cov)
}

// finish writes the report and returns the result, which must have a day.
func (r *realizer) finish() (*Realized, error) {
	out := r.out
	if len(r.closedDays) > 0 {
		out.Report = append(out.Report, datedNote(NoteLost, nil, r.closedDays, "dropped for a holiday or weekend"))
	}
	for i, a := range r.assets {
		notes, err := a.report(out.Returns.Names[i], r.session.minCoverage())
		if err != nil {
			return nil, err
		}
		out.Report = append(out.Report, notes...)
	}

	if out.Len() == 0 {
		reasons := strings.ReplaceAll(strings.TrimSpace(out.Report.String()), "\n", "; ")
		return nil, badData("no day is left; check the Session's hours, Step and MinCoverage, and each Feed's Zone: %s",
			reasons)
	}
	return out, nil
}
