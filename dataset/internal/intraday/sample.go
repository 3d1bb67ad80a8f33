package intraday

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Hours is a trading session and the grid laid over it.
type Hours struct {
	Zone        *time.Location
	Open, Close time.Duration // on the clock; Open is negative if it falls on the day before
	Step        time.Duration
}

// window is one day's session.
type window struct{ date, open, close time.Time }

func (h Hours) on(date time.Time) window {
	return window{date, onClock(date, h.Open, h.Zone), onClock(date, h.Close, h.Zone)}
}

// onClock returns the instant at which the clocks of a zone show a time on a date.
func onClock(date time.Time, since time.Duration, zone *time.Location) time.Time {
	y, m, d := date.Date()
	return time.Date(y, m, d, 0, 0, int(since/time.Second), int(since%time.Second), zone)
}

// slot returns the number of the interval that ends at or next after t, from 1.
func (h Hours) slot(w window, t time.Time) int {
	return max(int((t.Sub(w.open)+h.Step-1)/h.Step), 1)
}

// Day is one session of one asset, reduced to its grid.
type Day struct {
	Date        time.Time
	Intervals   int
	NonPositive bool // some price was zero or less

	first  float64
	prices []float64 // of the intervals that have one, in order
	slots  []int32   // which those are; nil if all
}

// Priced returns the number of intervals in which there was a price.
func (d *Day) Priced() int { return len(d.prices) }

// Returns appends the log return of each interval, in percent. An interval
// without a price keeps the one before.
func (d *Day) Returns(dst []float64) []float64 {
	start := len(dst)
	dst = append(dst, make([]float64, d.Intervals)...)
	previous := d.first
	for i, price := range d.prices {
		if d.slots != nil {
			i = int(d.slots[i]) - 1
		}
		dst[start+i], previous = 100*(math.Log(price)-math.Log(previous)), price
	}
	return dst
}

// Sampler turns a feed into days, oldest first.
type Sampler struct {
	Outside int // rows outside the session

	feed  *Feed
	hours Hours
	done  bool
	stack []*Day // all the days of a feed that runs backwards

	date    time.Time // in the session's zone, of the last row
	windows [3]window // the sessions that reach into that date

	day     *Day
	firstAt time.Time
	latest  []timedPrice // by slot
	touched []int32
}

type timedPrice struct {
	at    time.Time
	price float64
}

// NewSampler returns a sampler of a feed.
func NewSampler(feed *Feed, hours Hours) (*Sampler, error) {
	if feed.Bar > hours.Step {
		return nil, fmt.Errorf("the bars are %v long, so they cannot be sampled every %v; set Session.Step, or Feed.Bar if they are shorter", feed.Bar, hours.Step)
	}
	return &Sampler{feed: feed, hours: hours}, nil
}

// Next returns the next day, or nil after the last.
func (s *Sampler) Next(ctx context.Context) (*Day, error) {
	if !s.feed.Backwards {
		return s.read(ctx)
	}
	for !s.done {
		day, err := s.read(ctx)
		if err != nil {
			return nil, err
		}
		if day != nil {
			s.stack = append(s.stack, day)
		}
	}
	if len(s.stack) == 0 {
		return nil, nil
	}
	day := s.stack[len(s.stack)-1]
	s.stack = s.stack[:len(s.stack)-1]
	return day, nil
}

// read returns the next day in the file's own order.
func (s *Sampler) read(ctx context.Context) (*Day, error) {
	for !s.done {
		q, err := s.feed.Next(ctx)
		if s.done = errors.Is(err, io.EOF); s.done {
			break
		} else if err != nil {
			return nil, err
		}
		w, inside := s.find(q)
		if !inside {
			s.Outside++
			continue
		}
		var finished *Day
		if s.day != nil && !w.date.Equal(s.day.Date) {
			if w.date.Before(s.day.Date) != s.feed.Backwards {
				return nil, fmt.Errorf("line %d is of %s but follows rows of %s; sort the file by time", q.Line, text.Date(w.date), text.Date(s.day.Date))
			}
			finished = s.finish()
		}
		if err := s.add(w, q); err != nil || finished != nil {
			return finished, err
		}
	}
	return s.finish(), nil
}

// find returns the session that a quote lies in.
func (s *Sampler) find(q Quote) (window, bool) {
	y, m, d := q.End.In(s.hours.Zone).Date()
	if date := time.Date(y, m, d, 0, 0, 0, 0, time.UTC); !date.Equal(s.date) {
		s.date = date
		for i := range s.windows {
			s.windows[i] = s.hours.on(date.AddDate(0, 0, i-1))
		}
	}
	for _, w := range s.windows {
		if !q.Start.Before(w.open) && !q.End.After(w.close) {
			return w, true
		}
	}
	return window{}, false
}

// add takes in a quote. Within a day they may come in any order; of two with
// one stamp, the later is the one further along the file's direction.
func (s *Sampler) add(w window, q Quote) error {
	if s.day == nil {
		s.day, s.firstAt = &Day{Date: w.date, Intervals: s.hours.slot(w, w.close)}, time.Time{}
		s.latest = append(s.latest, make([]timedPrice, max(s.day.Intervals+1-len(s.latest), 0))...)
	}
	s.day.NonPositive = s.day.NonPositive || q.Open <= 0 || q.Close <= 0
	if c := q.Start.Compare(s.firstAt); s.firstAt.IsZero() || c < 0 || c == 0 && s.feed.Backwards {
		s.day.first, s.firstAt = q.Open, q.Start
	}
	slot := s.hours.slot(w, q.End)
	held := &s.latest[slot]
	c := q.End.Compare(held.at)
	switch {
	case held.at.IsZero():
		s.touched = append(s.touched, int32(slot))
	case c == 0 && s.feed.Bar > 0 && held.price != q.Close:
		return fmt.Errorf("line %d repeats the time of another bar with another price; keep one series in a file, or set Feed.Stamps to Ticks", q.Line)
	case c < 0 || c == 0 && s.feed.Backwards:
		return nil
	}
	*held = timedPrice{q.End, q.Close}
	return nil
}

// finish returns the day in hand, if any, and clears the grid.
func (s *Sampler) finish() *Day {
	day := s.day
	if day == nil {
		return nil
	}
	slices.Sort(s.touched)
	day.prices = make([]float64, len(s.touched))
	if len(s.touched) < day.Intervals {
		day.slots = slices.Clone(s.touched)
	}
	for i, slot := range s.touched {
		day.prices[i], s.latest[slot] = s.latest[slot].price, timedPrice{}
	}
	s.day, s.touched = nil, s.touched[:0]
	return day
}
