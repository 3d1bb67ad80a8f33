package intraday

import (
	"context"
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
	Unknown   Stamps = iota
	Ticks            // the moment of each price
	BarStarts        // the start of each bar
	BarEnds          // the end of each bar
)

// Source is a file of bars or ticks, with what is known about it.
type Source struct {
	// Scan starts to read the file. It is called again only if CanRewind.
	Scan      func() (*grid.Scanner, error)
	CanRewind bool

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

// noColumn stands for a column that the file does not have.
const noColumn = -1

// Feed reads quotes one at a time.
type Feed struct {
	Bar         time.Duration // 0 for ticks
	NewestFirst bool

	source   Source
	scanner  *grid.Scanner
	layout   *layout.Layout
	walker   *layout.Walker
	symbols  *layout.SymbolCheck
	buffered []grid.Row // read ahead, but not yet handed out

	// What NewFeed learns about the file.
	openColumn  int // noColumn if there is none
	closeColumn int
	spelling    cell.Spelling // of the last date read ahead
	dateOrder   cell.Order
	decimalMark byte
	notes       []layout.Note

	rowsRead         int
	rowsWithoutPrice int
}

// NewFeed looks at the start of a source to learn how to read it.
func NewFeed(ctx context.Context, source Source) (*Feed, error) {
	f := &Feed{source: source, Bar: source.Bar, openColumn: noColumn}
	if err := f.start(); err != nil {
		return nil, err
	}

	if err := f.chooseColumns(f.buffered); err != nil {
		return nil, err
	}
	if err := f.detectFormats(ctx); err != nil {
		return nil, err
	}
	if err := f.detectTiming(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// rowsPerContextCheck is how many rows are read between looks at the context.
const rowsPerContextCheck = 4096

// Next returns the next quote that has a price, or io.EOF.
func (f *Feed) Next(ctx context.Context) (Quote, error) {
	for {
		f.rowsRead++
		if f.rowsRead%rowsPerContextCheck == 0 && ctx.Err() != nil {
			return Quote{}, ctx.Err()
		}

		var row grid.Row
		var err error
		if len(f.buffered) > 0 {
			row = f.takeBuffered()
		} else {
			row, err = f.scanner.Next()
		}
		if err != nil {
			return Quote{}, err
		}

		stamp, isData, err := f.walker.Row(row)
		if err != nil {
			return Quote{}, err
		}
		if !isData {
			continue
		}

		if err := f.symbols.Row(row); err != nil {
			return Quote{}, err
		}
		q, err := f.readQuote(row, stamp)
		if err != nil {
			return Quote{}, err
		}
		if !math.IsNaN(q.Close) {
			return q, nil
		}
		f.rowsWithoutPrice++
	}
}

// takeBuffered removes and returns the first of the rows read ahead.
func (f *Feed) takeBuffered() grid.Row {
	row := f.buffered[0]
	f.buffered[0] = grid.Row{} // so that its cells can be freed
	f.buffered = f.buffered[1:]
	return row
}

// readQuote reads a row of data. A missing close is NaN, and a bar without an
// open is taken as a tick at its end.
func (f *Feed) readQuote(row grid.Row, stamp cell.Stamp) (Quote, error) {
	end, err := f.instant(row, stamp, f.source.Zone)
	if err != nil {
		return Quote{}, err
	}
	if f.source.Stamps == BarStarts {
		end = end.Add(f.Bar)
	}
	price, err := f.layout.Value(row, f.closeColumn, f.decimalMark)
	if err != nil {
		return Quote{}, err
	}

	q := Quote{Line: row.Line, Start: end, End: end, Open: price, Close: price}
	if f.openColumn == noColumn {
		return q, nil
	}
	open, err := f.layout.Value(row, f.openColumn, f.decimalMark)
	if err != nil {
		return Quote{}, err
	}
	if !math.IsNaN(open) {
		q.Start = end.Add(-f.Bar)
		q.Open = open
	}
	return q, nil
}

// instant returns the time of a row. A stamp without an offset is read in the
// given zone, and is an error if that is nil.
func (f *Feed) instant(row grid.Row, stamp cell.Stamp, zone *time.Location) (time.Time, error) {
	dateColumn := f.layout.Blocks[0].Date
	day, err := layout.Day(stamp, f.dateOrder, row, dateColumn)
	if err != nil {
		return time.Time{}, err
	}

	// An order inferred from dates such as 2024-01-31 says nothing about 01/02/2024.
	turnsNumeric := stamp.Spelling == cell.Numeric && f.spelling != cell.Numeric
	where := cell.Excerpt{Line: row.Line, Text: row.Cell(dateColumn)}
	switch {
	case turnsNumeric && f.layout.Order == cell.Unsettled:
		return time.Time{}, fmt.Errorf("%v is spelled unlike the dates before it; use WithDateOrder", where)
	case stamp.Clock.Zoned:
		return day.Add(stamp.Clock.Since - stamp.Clock.Offset), nil
	case zone == nil:
		return time.Time{}, fmt.Errorf(
			`%v does not say its time zone; set Feed.Zone, as to "UTC" or "America/New_York"`, where)
	}
	return wallClock(day, stamp.Clock.Since, zone), nil
}

// Finish returns the notes on the whole feed, once it has been read.
func (f *Feed) Finish() ([]layout.Note, error) {
	walkerNotes, err := f.walker.Finish()
	if err != nil {
		return nil, err
	}

	notes := slices.Concat(f.layout.Notes(), f.notes, walkerNotes)
	if f.rowsWithoutPrice > 0 {
		notes = append(notes, layout.Note{
			Kind: layout.Skipped,
			Text: words.Count(f.rowsWithoutPrice, "row") + " without a price skipped",
		})
	}
	return notes, nil
}
