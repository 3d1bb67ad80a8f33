package intraday

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Stamps is what the time stamps of a file mark.
type Stamps int

// The kinds of stamp, after Unknown.
const (
	Unknown Stamps = iota
	Ticks
	BarStarts
	BarEnds
)

// Source is a file of bars or ticks, with what is known about it.
type Source struct {
	// Scan starts to read the file. It is called again only if Rewinds.
	Scan    func() (*grid.Scanner, error)
	Rewinds bool

	Options layout.Options
	Zone    *time.Location // of stamps without an offset; may be nil
	Stamps  Stamps
	Bar     time.Duration // 0 to have it found
}

// Quote is a bar, or a tick with Start and Open the same as End and Close.
type Quote struct {
	Line        int
	Start, End  time.Time
	Open, Close float64
}

// Feed reads quotes one at a time.
type Feed struct {
	Bar       time.Duration // 0 for ticks
	Backwards bool          // the file is newest first

	source  Source
	scanner *grid.Scanner
	layout  *layout.Layout
	walker  *layout.Walker
	ahead   []grid.Row // read, but not yet handed out
	notes   []layout.Note

	open, close int // columns; open is -1 if there is none
	spelling    cell.Spelling
	order       cell.Order
	mark        byte
	rows, blank int
}

// maxAhead is how many cells are kept in memory while the order of day and
// month is in doubt. Beyond that the file is read twice.
const maxAhead = 300_000

// NewFeed looks at the start of a source to learn how to read it.
func NewFeed(ctx context.Context, source Source) (*Feed, error) {
	f := &Feed{source: source, Bar: source.Bar}
	if err := f.start(); err != nil {
		return nil, err
	}
	head := f.ahead
	if err := f.chooseColumns(head); err != nil {
		return nil, err
	}
	if err := f.survey(ctx); err != nil {
		return nil, err
	}
	return f, f.measure(head)
}

// start opens the file and finds its layout.
func (f *Feed) start() (err error) {
	if f.scanner, err = f.source.Scan(); err != nil {
		return err
	}
	head, err := f.scanner.Rows(grid.HeadRows)
	if err != nil {
		return err
	}
	f.source.Options.Separator = f.scanner.Separator
	if f.layout, err = layout.Find(head, f.source.Options); err != nil {
		return err
	}
	if !f.layout.Dated() || len(f.layout.Blocks) > 1 {
		return errors.New("intraday prices need one column of time stamps, or one of dates and one of times")
	}
	f.ahead, f.walker = head[f.layout.Start:], f.layout.Walk(f.layout.Blocks[0])
	return nil
}

func (f *Feed) chooseColumns(head []grid.Row) error {
	columns, err := f.layout.Chosen()
	if err != nil {
		return err
	}
	role := func(c int) words.Role { return words.RoleOf(f.layout.Names[c]) }
	f.open = -1
	switch given := len(f.layout.Columns); {
	case given > 2:
		return &layout.OptionError{Message: "WithColumns must name the price, or the open and the close"}
	case given == 2:
		f.open, f.close = columns[0], columns[1]
	case given == 1:
		f.close = columns[0]
	default:
		columns = slices.DeleteFunc(columns, func(c int) bool {
			return !slices.ContainsFunc(head, func(row grid.Row) bool { return cell.IsNumber(row.Cell(c)) })
		})
		if slices.ContainsFunc(columns, func(c int) bool { return role(c) == words.Close }) {
			// An adjusted close or a settlement would not go with the open.
			columns = slices.DeleteFunc(columns, func(c int) bool { return role(c).IsPrice() && role(c) != words.Close })
		}
		names := make([]string, len(columns))
		for k, c := range columns {
			names[k] = f.layout.Name(c)
		}
		found := words.Prices(names, func(int) bool { return false })
		if len(found) != 1 {
			return fmt.Errorf("the names do not show which of %s is the price; use WithColumns", words.QuoteAll(names))
		}
		f.close = columns[found[0]]
		if k := slices.IndexFunc(columns, func(c int) bool { return role(c) == words.Open && c != f.close }); k >= 0 {
			f.open = columns[k]
		}
	}
	return nil
}

// survey reads ahead until the order of dates and the decimal mark are known.
func (f *Feed) survey(ctx context.Context) error {
	l, block := f.layout, f.layout.Blocks[0]
	var dates cell.DateTally
	numbers := make([]cell.NumberTally, len(l.Names))
	walker, batch, kept := l.Walk(block), f.ahead, true
	for len(batch) > 0 {
		for _, row := range batch {
			stamp, isData, err := walker.Row(row)
			if err != nil {
				return err
			} else if !isData {
				continue
			}
			dates.Add(row.Line, row.Cell(block.Date), stamp)
			f.spelling = stamp.Spelling
			for _, c := range block.Values {
				l.Tally(&numbers[c], row, c)
			}
		}
		if l.Order != cell.Unsettled || dates.Settled() {
			break
		}
		if kept = kept && len(f.ahead)*len(l.Names) < maxAhead; !kept && !f.source.Rewinds {
			return errors.New("the first rows do not show the order of day and month, and a Reader cannot be read twice; use WithDateOrder")
		}
		var err error
		if batch, err = f.scanner.Rows(grid.HeadRows); err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		if kept {
			f.ahead = append(f.ahead, batch...)
		}
	}
	var err error
	if f.order, err = l.DateOrder(&dates); err != nil {
		return err
	}
	if f.mark, f.notes, err = l.DecimalMark(f.close, &numbers[f.close], l.Context(numbers)); err != nil || kept {
		return err
	}
	return f.start()
}

// measure learns from the first rows which way the file runs and how long its bars are.
func (f *Feed) measure(head []grid.Row) error {
	var first, last time.Time
	var shortest time.Duration
	timed := false
	walker := f.layout.Walk(f.layout.Blocks[0])
	for _, row := range head {
		stamp, isData, err := walker.Row(row)
		if err != nil {
			return err
		} else if !isData {
			continue
		}
		at, err := f.instant(row, stamp, time.UTC)
		if err != nil {
			return err
		}
		if step := at.Sub(last).Abs(); first.IsZero() {
			first = at
		} else if step > 0 && (shortest == 0 || step < shortest) {
			shortest = step
		}
		last, timed = at, timed || stamp.Clock.Since != 0
	}
	if !timed {
		return errors.New("the rows have no times of day; read daily prices with ReadFile")
	}
	f.Backwards = last.Before(first)

	s, what := &f.source, "ticks"
	assumed := s.Stamps == Unknown
	if role := words.RoleOf(f.layout.Names[f.close]); assumed && (f.open >= 0 || role == words.Close || s.Bar > 0) {
		s.Stamps = BarStarts
	}
	if s.Stamps == Unknown || s.Stamps == Ticks {
		f.Bar, f.open = 0, -1
	} else {
		if f.Bar == 0 {
			f.Bar = shortest
		}
		if f.Bar == 0 {
			return errors.New("the first rows do not show how long a bar is; set Feed.Bar")
		}
		what = fmt.Sprintf("bars of %v stamped at their start", f.Bar)
	}
	if assumed {
		f.notes = append(f.notes, layout.Note{Kind: layout.Assumed,
			Text: fmt.Sprintf("column %s read as %s; if that is wrong, set Feed.Stamps", words.Quote(f.layout.Name(f.close)), what)})
	}
	return nil
}

// instant returns the time of a row, reading a stamp without an offset in a zone.
func (f *Feed) instant(row grid.Row, stamp cell.Stamp, zone *time.Location) (time.Time, error) {
	c := f.layout.Blocks[0].Date
	day, err := layout.Day(stamp, f.order, row, c)
	where := cell.Witness{Line: row.Line, Text: row.Cell(c)}
	switch {
	case err != nil:
		return day, err
	case stamp.Spelling == cell.Numeric && f.spelling != cell.Numeric && f.layout.Order == cell.Unsettled:
		return day, fmt.Errorf("%v is spelled unlike the dates before it; use WithDateOrder", where)
	case stamp.Clock.Zoned:
		return day.Add(stamp.Clock.Since - stamp.Clock.Offset), nil
	case zone == nil:
		return day, fmt.Errorf(`%v does not say its time zone; set Feed.Zone, as to "UTC" or "America/New_York"`, where)
	}
	return onClock(day, stamp.Clock.Since, zone), nil
}

// Next returns the next quote, or io.EOF.
func (f *Feed) Next(ctx context.Context) (Quote, error) {
	for {
		if f.rows++; f.rows%4096 == 0 && ctx.Err() != nil {
			return Quote{}, ctx.Err()
		}
		var row grid.Row
		var err error
		if len(f.ahead) > 0 {
			row, f.ahead[0], f.ahead = f.ahead[0], grid.Row{}, f.ahead[1:]
		} else if row, err = f.scanner.Next(); err != nil {
			return Quote{}, err
		}
		stamp, isData, err := f.walker.Row(row)
		if err != nil {
			return Quote{}, err
		} else if !isData {
			continue
		}
		if q, err := f.quote(row, stamp); err != nil || !math.IsNaN(q.Close) {
			return q, err
		}
		f.blank++
	}
}

func (f *Feed) quote(row grid.Row, stamp cell.Stamp) (q Quote, err error) {
	q.Line = row.Line
	if q.End, err = f.instant(row, stamp, f.source.Zone); err != nil {
		return q, err
	}
	if f.source.Stamps == BarStarts {
		q.End = q.End.Add(f.Bar)
	}
	if q.Close, err = f.layout.Value(row, f.close, f.mark); err != nil {
		return q, err
	}
	q.Start, q.Open = q.End, q.Close
	if f.open < 0 {
		return q, nil
	}
	open, err := f.layout.Value(row, f.open, f.mark)
	if !math.IsNaN(open) {
		q.Start, q.Open = q.End.Add(-f.Bar), open
	}
	return q, err
}

// Finish returns what reading the whole feed has to tell.
func (f *Feed) Finish() ([]layout.Note, error) {
	walked, err := f.walker.Finish()
	notes := slices.Concat(f.layout.Notes(), f.notes, walked)
	if f.blank > 0 {
		notes = append(notes, layout.Note{Kind: layout.Skipped, Text: words.Count(f.blank, "row") + " without a price skipped"})
	}
	return notes, err
}
