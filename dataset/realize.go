package dataset

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/intraday"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Realized holds daily measures made from the intraday log returns r[i] of one
// or more assets. Returns are in percent, and the rest in percent squared.
//
// It is a [crudevol.CovPath] of realized covariances. Days and assets are
// indexed as slices are.
type Realized struct {
	// Returns has the dates and names, the open-to-close returns Σr[i] as its
	// Values, and the realized variances Σr[i]² as its Realized.
	Returns crudevol.Returns

	// Bipower[asset][t] is (π/2)·Σ|r[i]|·|r[i-1]|, which a jump hardly moves
	// (Barndorff-Nielsen and Shephard 2004).
	Bipower [][]float64

	// Kernel[asset][t] is the realized kernel, which withstands the noise in a
	// fine grid. It has Parzen weights and the bandwidth of Barndorff-Nielsen,
	// Hansen, Lunde and Shephard (2009).
	Kernel [][]float64

	// Report lists the days dropped and the prices carried forward.
	Report Report

	cov [][]float64 // for each day, the lower triangle by rows
}

// Len returns the number of days.
func (r *Realized) Len() int {
	if r == nil {
		return 0
	}
	return len(r.cov)
}

// Dim returns the number of assets.
func (r *Realized) Dim() int {
	if r == nil {
		return 0
	}
	return r.Returns.Dim()
}

// Dates returns a copy of the days' dates.
func (r *Realized) Dates() []time.Time { return slices.Clone(r.Returns.Dates) }

// Names returns a copy of the assets' names.
func (r *Realized) Names() []string { return slices.Clone(r.Returns.Names) }

// Cov returns the realized covariance of assets i and j on day t.
func (r *Realized) Cov(t, i, j int) float64 {
	i, j = max(i, j), min(i, j)
	return r.cov[t][i*(i+1)/2+j]
}

// Corr returns the realized correlation of assets i and j on day t.
func (r *Realized) Corr(t, i, j int) float64 {
	if i == j {
		return 1
	}
	return max(-1, min(correlation(r, t, i, j), 1))
}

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
	run := realizer{session: session, hours: hours, holidays: joinKeys(session.Holidays, false)}
	slices.SortFunc(run.holidays, time.Time.Compare)
	names := make([]string, len(feeds))
	for i, feed := range feeds {
		if names[i] = feed.name(i); (feed.File == "") == (feed.Reader == nil) {
			return nil, badArgument(fmt.Sprintf("the Feed of %s needs a File or a Reader, and not both", words.Quote(names[i])))
		}
		if feed.File != "" {
			f, _, err := openFile(feed.File)
			if err != nil {
				return nil, err
			}
			defer closeInput(f)
			feed.Reader = f
		}
		a, err := openAsset(ctx, feed, cmp.Or(feed.File, names[i]), hours)
		if err != nil {
			return nil, err
		}
		run.assets = append(run.assets, a)
	}
	columns := func() [][]float64 { return make([][]float64, len(feeds)) }
	run.out = &Realized{Bipower: columns(), Kernel: columns(),
		Returns: crudevol.Returns{Names: words.Distinct(names), Values: columns(), Realized: columns()}}
	for more := true; more; {
		if more, err = run.nextDay(ctx); err != nil {
			return nil, err
		}
	}
	return run.finish()
}

// The reasons for which an asset has a day in the report.
const (
	dayAbsent = iota
	dayThin
	dayNonPositive
	dayFlat
	dayFilled
	dayReasons
)

// asset is a feed as it is being read.
type asset struct {
	label   string
	feed    *intraday.Feed
	sampler *intraday.Sampler
	day     *intraday.Day // the next one; nil after the last
	returns []float64
	noted   [dayReasons][]time.Time
}

func openAsset(ctx context.Context, feed Feed, label string, hours intraday.Hours) (*asset, error) {
	source, err := feed.source(feed.Reader)
	if err != nil {
		return nil, err
	}
	a := &asset{label: label}
	if a.feed, err = intraday.NewFeed(ctx, source); err != nil {
		return nil, a.fault(ctx, err)
	}
	if a.sampler, err = intraday.NewSampler(a.feed, hours); err != nil {
		return nil, a.fault(ctx, err)
	}
	return a, a.advance(ctx)
}

func (a *asset) advance(ctx context.Context) (err error) {
	if a.day, err = a.sampler.Next(ctx); err != nil || ctx.Err() != nil {
		return a.fault(ctx, err)
	}
	return nil
}

func (a *asset) fault(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return fmt.Errorf("dataset: %w", ctx.Err())
	}
	return inFile(a.label, err)
}

// usable reports whether the asset has good returns on a date, and notes why not.
func (a *asset) usable(date time.Time, coverage float64) bool {
	reason := dayFlat
	switch d := a.day; {
	case d == nil || !d.Date.Equal(date):
		reason = dayAbsent
	case float64(d.Priced())/float64(d.Intervals) < coverage:
		reason = dayThin
	case d.NonPositive:
		reason = dayNonPositive
	default:
		if a.returns = d.Returns(a.returns[:0]); floats.Dot(a.returns, a.returns) > 0 {
			return true
		}
	}
	a.noted[reason] = append(a.noted[reason], date)
	return false
}

// realizer merges the assets' days.
type realizer struct {
	session  Session
	hours    intraday.Hours
	holidays []time.Time
	assets   []*asset
	shut     []time.Time
	out      *Realized
}

// nextDay measures or drops the earliest day that any asset has left.
func (z *realizer) nextDay(ctx context.Context) (more bool, err error) {
	var date time.Time
	for _, a := range z.assets {
		if a.day != nil && (date.IsZero() || a.day.Date.Before(date)) {
			date = a.day.Date
		}
	}
	if date.IsZero() {
		return false, nil
	}
	if _, holiday := slices.BinarySearchFunc(z.holidays, date, time.Time.Compare); holiday || isWeekend(date) && !z.session.Weekends {
		z.shut = append(z.shut, date)
	} else {
		usable := true
		for _, a := range z.assets {
			usable = a.usable(date, cmp.Or(z.session.MinCoverage, defaultCoverage)) && usable
		}
		if usable {
			z.measure(date)
		}
	}
	for _, a := range z.assets {
		if a.day != nil && a.day.Date.Equal(date) {
			if err := a.advance(ctx); err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

func (z *realizer) measure(date time.Time) {
	out := z.out
	var cov []float64
	for i, a := range z.assets {
		for _, b := range z.assets[:i+1] {
			cov = append(cov, floats.Dot(a.returns, b.returns))
		}
		out.Returns.Values[i] = append(out.Returns.Values[i], floats.Sum(a.returns))
		out.Returns.Realized[i] = append(out.Returns.Realized[i], cov[len(cov)-1])
		out.Bipower[i] = append(out.Bipower[i], intraday.Bipower(a.returns))
		out.Kernel[i] = append(out.Kernel[i], intraday.Kernel(a.returns, intraday.Bandwidth(a.returns, z.hours.Step)))
		if a.day.Priced() < a.day.Intervals {
			a.noted[dayFilled] = append(a.noted[dayFilled], date)
		}
	}
	out.Returns.Dates, out.cov = append(out.Returns.Dates, date), append(out.cov, cov)
}

// finish writes the report.
func (z *realizer) finish() (*Realized, error) {
	out := z.out
	if z.shut != nil {
		out.Report = append(out.Report, datedNote(NoteLost, nil, z.shut, "dropped for a holiday or weekend"))
	}
	for i, a := range z.assets {
		notes, err := a.feed.Finish()
		if err != nil {
			return nil, inFile(a.label, err)
		}
		name := out.Returns.Names[i : i+1]
		for _, n := range notes {
			out.Report = append(out.Report, plainNote(noteKind(n), name, n.Text))
		}
		if n := a.sampler.Outside; n > 0 {
			out.Report = append(out.Report, plainNote(NoteSkipped, name, words.Count(n, "row")+" outside the session skipped"))
		}
		for reason, e := range [dayReasons]event{
			dayAbsent: {kind: NoteLost, what: "dropped with no price in the session"},
			dayThin: {kind: NoteLost, what: fmt.Sprintf("dropped with a price in under %.4g%% of the intervals",
				100*cmp.Or(z.session.MinCoverage, defaultCoverage))},
			dayNonPositive: {kind: NoteNonPositive, what: "dropped for a price of zero or less"},
			dayFlat:        {kind: NoteRepeated, what: "dropped with a price that never moves"},
			dayFilled:      {kind: NoteAdjusted, what: "with the last price carried over an empty interval"},
		} {
			if dates := a.noted[reason]; dates != nil {
				out.Report = append(out.Report, datedNote(e.kind, name, dates, e.what))
			}
		}
	}
	if out.Len() == 0 {
		return nil, badData("no day is left; check the Session's hours, Step and MinCoverage, and each Feed's Zone: " +
			strings.ReplaceAll(strings.TrimSpace(out.Report.String()), "\n", "; "))
	}
	return out, nil
}
