package intraday

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Sampler turns a feed into days, oldest first, by previous-tick sampling: the
// price at each point of the grid is the last one at or before it.
type Sampler struct {
	RowsOutside int // the rows that lay outside the session

	feed    *Feed
	hours   Hours
	atEnd   bool   // the feed has no more quotes
	pending []*Day // of a feed that is newest first, the days not yet handed out

	// The sessions that can reach into the date of the last quote: those of
	// the day before, of that date, and of the day after.
	localDate time.Time // in the session's zone
	nearby    [3]session

	// The day being read.
	day       *Day
	firstTime time.Time    // of day.firstPrice
	latest    []timedPrice // by the number of the interval; zero where there is none
	priced    []int32      // the intervals that have a price, in the order met
}

type timedPrice struct {
	at    time.Time
	price float64
}

// NewSampler returns a sampler of a feed.
func NewSampler(feed *Feed, hours Hours) (*Sampler, error) {
	if feed.Bar > hours.Step {
		return nil, fmt.Errorf("the bars are %v long, so they cannot be sampled every %v; "+
			"set Session.Step, or Feed.Bar if they are shorter", feed.Bar, hours.Step)
	}
	return &Sampler{feed: feed, hours: hours}, nil
}

// Next returns the next day, or nil after the last.
func (s *Sampler) Next(ctx context.Context) (*Day, error) {
	if !s.feed.NewestFirst {
		return s.readDay(ctx)
	}

	// The oldest day comes last, so the first call reads them all.
	for !s.atEnd {
		day, err := s.readDay(ctx)
		if err != nil {
			return nil, err
		}
		if day != nil {
			s.pending = append(s.pending, day)
		}
	}
	if len(s.pending) == 0 {
		return nil, nil
	}
	last := len(s.pending) - 1
	day := s.pending[last]
	s.pending = s.pending[:last]
	return day, nil
}

// readDay returns the next day in the file's own order, or nil after the last.
// A day ends at the first quote of another, which starts the next.
func (s *Sampler) readDay(ctx context.Context) (*Day, error) {
	for !s.atEnd {
		q, err := s.feed.Next(ctx)
		if errors.Is(err, io.EOF) {
			s.atEnd = true
			break
		}
		if err != nil {
			return nil, err
		}
		current, inside := s.findSession(q)
		if !inside {
			s.RowsOutside++
			continue
		}

		var finished *Day
		if s.day != nil && !current.date.Equal(s.day.Date) {
			if err := s.checkOrder(current.date, q.Line); err != nil {
				return nil, err
			}
			finished = s.finishDay()
		}
		if err := s.addQuote(current, q); err != nil {
			return nil, err
		}
		if finished != nil {
			return finished, nil
		}
	}
	return s.finishDay(), nil
}

// checkOrder returns an error if a new date, met on a line, goes against the
// direction of the file.
func (s *Sampler) checkOrder(date time.Time, line int) error {
	goesBack := date.Before(s.day.Date)
	if goesBack != s.feed.NewestFirst {
		return fmt.Errorf("line %d is of %s but follows rows of %s; sort the file by time",
			line, text.Date(date), text.Date(s.day.Date))
	}
	return nil
}

// findSession returns the session that a quote lies wholly in, if there is one.
func (s *Sampler) findSession(q Quote) (session, bool) {
	year, month, day := q.End.In(s.hours.Zone).Date()
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if !date.Equal(s.localDate) {
		s.localDate = date
		s.nearby = [3]session{
			s.hours.sessionOn(date.AddDate(0, 0, -1)),
			s.hours.sessionOn(date),
			s.hours.sessionOn(date.AddDate(0, 0, 1)),
		}
	}

	for _, candidate := range s.nearby {
		if !q.Start.Before(candidate.open) && !q.End.After(candidate.close) {
			return candidate, true
		}
	}
	return session{}, false
}

// startDay begins a day, and makes room for its intervals.
func (s *Sampler) startDay(current session) {
	s.day = &Day{Date: current.date, Intervals: s.hours.interval(current, current.close)}
	s.firstTime = time.Time{}

	shortfall := s.day.Intervals + 1 - len(s.latest) // the intervals are numbered from 1
	if shortfall > 0 {
		s.latest = append(s.latest, make([]timedPrice, shortfall)...)
	}
}

// addQuote keeps a quote's open if it is the day's first price so far, and its
// close if it is the last of its interval. Within a day, quotes may come in any order.
func (s *Sampler) addQuote(current session, q Quote) error {
	if s.day == nil {
		s.startDay(current)
	}
	if q.Open <= 0 || q.Close <= 0 {
		s.day.NonPositive = true
	}
	if s.firstTime.IsZero() || s.isEarlier(q.Start.Compare(s.firstTime)) {
		s.day.firstPrice = q.Open
		s.firstTime = q.Start
	}

	interval := s.hours.interval(current, q.End)
	latest := &s.latest[interval]
	order := q.End.Compare(latest.at)
	switch {
	case latest.at.IsZero():
		s.priced = append(s.priced, int32(interval))
	case order == 0 && s.feed.Bar > 0 && latest.price != q.Close:
		return fmt.Errorf("line %d repeats the time of another bar with another price; "+
			"keep one series in a file, or set Feed.Stamps to Ticks", q.Line)
	case s.isEarlier(order):
		return nil
	}
	*latest = timedPrice{at: q.End, price: q.Close}
	return nil
}

// isEarlier reports whether the quote just read happened before one already
// held, given the result of comparing their times. Of two with the same time,
// the one just read is the earlier only if the file is newest first.
func (s *Sampler) isEarlier(order int) bool {
	return order < 0 || (order == 0 && s.feed.NewestFirst)
}

// finishDay returns the day being read, if any, and clears the grid.
func (s *Sampler) finishDay() *Day {
	day := s.day
	if day == nil {
		return nil
	}

	slices.Sort(s.priced)
	if len(s.priced) < day.Intervals {
		day.priced = slices.Clone(s.priced)
	}
	day.lastPrices = make([]float64, len(s.priced))
	for k, interval := range s.priced {
		day.lastPrices[k] = s.latest[interval].price
		s.latest[interval] = timedPrice{}
	}

	s.day = nil
	s.priced = s.priced[:0]
	return day
}
