package intraday

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// timing is what a run of rows shows about their times.
type timing struct {
	first, last  time.Time
	shortestStep time.Duration // between successive rows of different times; 0 if there is none
	hasTimeOfDay bool          // some row is not at midnight
}

// moves reports whether the rows end at another time than they began.
func (t *timing) moves() bool { return !t.last.Equal(t.first) }

func (t *timing) add(at time.Time, clock cell.Clock) {
	if t.first.IsZero() {
		t.first = at
	} else {
		step := at.Sub(t.last).Abs()
		if step > 0 && (t.shortestStep == 0 || step < t.shortestStep) {
			t.shortestStep = step
		}
	}
	t.last = at
	if clock.Since != 0 {
		t.hasTimeOfDay = true
	}
}

// detectTiming learns from the first rows which way the file runs, whether it
// holds bars or ticks, and how long its bars are.
func (f *Feed) detectTiming(ctx context.Context) error {
	times, err := f.readUntilTimeMoves(ctx)
	if err != nil {
		return err
	}
	if !times.hasTimeOfDay {
		return errors.New("the rows have no times of day; read daily prices with ReadFile")
	}

	f.NewestFirst = times.last.Before(times.first)
	return f.chooseStamps(times.shortestStep)
}

// readUntilTimeMoves returns the timing of the first rows, and of more for as long as
// they end at the time they began, as a burst of ticks does. It leaves the feed at its
// first row of data.
func (f *Feed) readUntilTimeMoves(ctx context.Context) (timing, error) {
	var times timing
	walker := f.newWalker()
	for batch := range slices.Chunk(f.buffered, grid.HeadRows) {
		if err := f.timeRows(&times, walker, batch); err != nil || times.moves() {
			return times, err
		}
	}

	allBuffered := true
	for !times.moves() {
		batch, err := f.scanner.Rows(grid.HeadRows)
		if err != nil || ctx.Err() != nil {
			return times, errors.Join(err, ctx.Err())
		}
		if len(batch) == 0 {
			break
		}
		if err := f.timeRows(&times, walker, batch); err != nil {
			return times, err
		}

		allBuffered = allBuffered && len(f.buffered)*len(f.layout.Names) < maxBufferedCells
		switch {
		case allBuffered:
			f.buffered = append(f.buffered, batch...)
		case !f.source.CanRewind:
			return times, errors.New("the first rows share one time, so they do not show which way the feed runs, " +
				"and a Reader cannot be read twice; use a File")
		}
	}
	if allBuffered {
		return times, nil
	}
	return times, f.start()
}

// timeRows adds the times of those rows that are data.
func (f *Feed) timeRows(times *timing, walker *layout.Walker, rows []grid.Row) error {
	for _, row := range rows {
		stamp, isData, err := walker.Row(row)
		if err != nil {
			return err
		}
		if !isData {
			continue
		}
		at, err := f.instant(row, stamp, time.UTC) // any zone gives the order and the spacing
		if err != nil {
			return err
		}
		times.add(at, stamp.Clock)
	}
	return nil
}

// chooseStamps settles what the stamps mark and the length of a bar, where the
// source leaves them open.
func (f *Feed) chooseStamps(shortestStep time.Duration) error {
	assumed := f.source.Stamps == Unknown
	if assumed {
		f.source.Stamps = f.likeliestStamps()
	}

	switch {
	case f.source.Stamps == Ticks:
		f.Bar = 0
		f.openColumn = noColumn
	case f.Bar == 0 && shortestStep == 0:
		return errors.New("the first rows do not show how long a bar is; set Feed.Bar")
	case f.Bar == 0:
		f.Bar = shortestStep
	}

	if assumed {
		f.notes = append(f.notes, f.assumedStampsNote())
	}
	return nil
}

// likeliestStamps takes a source with an open, a close or a length of bar to
// hold bars stamped at their start, and any other to hold ticks.
func (f *Feed) likeliestStamps() Stamps {
	if f.openColumn != noColumn || f.role(f.closeColumn) == words.Close || f.source.Bar > 0 {
		return BarStarts
	}
	return Ticks
}

func (f *Feed) assumedStampsNote() layout.Note {
	readAs := "ticks"
	if f.source.Stamps == BarStarts {
		readAs = fmt.Sprintf("bars of %v stamped at their start", f.Bar)
	}
	name := words.Quote(f.layout.Name(f.closeColumn))
	return layout.Note{
		Kind: layout.Assumed,
		Text: fmt.Sprintf("column %s read as %s; if that is wrong, set Feed.Stamps", name, readAs),
	}
}
