package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// service turns lines of prices into hedge ratios.
type service struct {
	*cli.Program
	*store

	ratios  chart.Series // all that were printed, but for days that were undone
	refused int          // the lines that could not be used, or were held back and not confirmed
	holding bool         // the line that is held back is one of those
}

// refusal is the error of a bad line, which changes nothing and does not stop the service.
type refusal struct{ error }

// applyFlags does what the flags ask before any line is read.
func (s *service) applyFlags(o options) error {
	if s.IsSet("horizon") && o.horizon != s.notes.Horizon {
		if _, err := hedgeRatio(s.state, o.horizon); err != nil {
			return err
		}
		s.Printf("The horizon was %s, and is now %d.", text.Count(s.notes.Horizon, "day"), o.horizon)
		s.notes.Horizon = o.horizon
		if err := s.saveNotes(); err != nil {
			return err
		}
	}
	switch {
	case o.undo:
		return s.takeBack()
	case o.confirm:
		return s.confirm()
	case s.notes.Held != nil:
		s.Warn(fmt.Sprintf("The prices %v are held back. If they are right, run with -confirm.", s.notes.Held))
	}
	return nil
}

// serve prints the ratio to hold now, and a new one after each line, until the input or ctx ends.
func (s *service) serve(ctx context.Context) error {
	s.ratios = chart.Series{Name: "ratio"}
	s.Heading("The hedge to hold for " + text.Count(s.notes.Horizon, "day"))
	s.Print("After           Spot   Futures  Volatility   Ratio")
	if err := s.printRatio(); err != nil {
		return err
	}

	input := readLines(ctx, s.In)
	for number := 1; ; number++ {
		line, ok := input.next(ctx)
		if !ok {
			break
		}
		if err := s.handleLine(number, strings.TrimSpace(line)); err != nil {
			return err
		}
	}

	s.Chart("ratio")(chart.HedgeRatios(s.ratios))
	s.File("ratio.csv", cli.CSV(s.ratios))
	if s.refused > 0 {
		return fmt.Errorf("%s could not be used; the state holds all the others", text.Count(s.refused, "line"))
	}
	select {
	case <-ctx.Done(): // an interrupt is how a service ends
		return nil
	default:
		return input.scanner.Err()
	}
}

// handleLine acts on one line, and saves the state before it gives the new ratio. A bad line is
// reported and counted, and does not stop the service.
func (s *service) handleLine(number int, line string) (err error) {
	word := strings.ToLower(line)
	switch {
	case line == "":
		return nil
	case number == 1 && strings.HasPrefix(word, "date"):
		s.checkHeader(line)
		return nil
	case word == confirmWord:
		err = s.confirm()
	case word == undoWord:
		err = s.takeBack()
	default:
		err = s.takeLine(line)
	}

	if errors.As(err, new(refusal)) {
		s.refused++
		s.Warn(fmt.Sprintf("line %d is refused: %v", number, err))
		return nil
	}
	if err != nil {
		return err
	}
	return s.printRatio()
}

// checkHeader warns if a header names other assets than the state's, or the same in another order.
func (s *service) checkHeader(line string) {
	headings := strings.Join(splitLine(line)[1:], " ")
	own := strings.Join(splitLine(strings.Join(s.notes.Assets, " ")), " ")
	if own != "" && !strings.EqualFold(headings, own) && !strings.EqualFold(headings, "spot futures") {
		s.Caution(fmt.Sprintf("the header is %.60q, but the state is of %s", line, s.notes.subject()))
	}
}

// takeLine takes in a line of prices, or holds it back if it is implausible and not confirmed.
func (s *service) takeLine(line string) error {
	q, confirmed, err := parseQuote(line)
	if err != nil {
		return refusal{err}
	}
	next, err := s.stateAfter(q)
	if err != nil {
		return err
	}
	doubt := s.doubt(q, time.Now())
	if doubt == "" || confirmed {
		s.holding = false
		return s.advance(next)
	}

	s.holding = true
	s.notes.Held = &q
	if err := s.saveNotes(); err != nil {
		return err
	}
	return refusal{fmt.Errorf("%v are held back, as %s; if they are right, send %q or run with -confirm",
		q, doubt, confirmWord)}
}

// confirm takes in the line that was last held back.
func (s *service) confirm() error {
	if s.notes.Held == nil {
		return refusal{errors.New("no line is held back, so there is nothing to confirm")}
	}
	next, err := s.stateAfter(*s.notes.Held)
	if err != nil {
		return err
	}
	if s.holding {
		s.holding = false
		s.refused--
	}
	return s.advance(next)
}

// takeBack undoes the last day.
func (s *service) takeBack() error {
	last := quoteOf(s.state.Last())
	if err := s.undo(); err != nil {
		return err
	}
	s.Printf("Undone: %v.", last)
	return nil
}

// stateAfter returns a copy of the state that has seen q, if a hedge follows from it.
func (s *service) stateAfter(q quote) (crudevol.State, error) {
	next := s.state.Clone()
	if err := next.Update(q.since(next.Last())); err != nil {
		return nil, refusal{err}
	}
	if _, err := hedgeRatio(next, s.notes.Horizon); err != nil {
		return nil, refusal{err}
	}
	return next, nil
}

// hedgeRatio returns the minimum-variance ratio to hold for the horizon.
func hedgeRatio(state crudevol.State, horizon int) (float64, error) {
	path, err := hedge.HorizonPathFrom(state, horizon)
	if err != nil {
		return 0, err
	}
	ratios, err := hedge.OptimalRatio(path, spot, futures)
	if err != nil {
		return 0, err
	}
	return ratios[0], nil
}

// printRatio prints the last prices, the next day's volatility of spot, and the ratio to hold.
func (s *service) printRatio() error {
	ratio, err := hedgeRatio(s.state, s.notes.Horizon)
	if err != nil {
		return err
	}
	last := quoteOf(s.state.Last())
	earlier, _ := slices.BinarySearchFunc(s.ratios.Dates, last.Date, time.Time.Compare) // all, unless after an undo
	s.ratios.Dates = append(s.ratios.Dates[:earlier], last.Date)
	s.ratios.Values = append(s.ratios.Values[:earlier], ratio)

	volatility := math.Sqrt(s.state.Law().Cov(spot, spot))
	s.Printf("%-10s  %8.2f  %8.2f  %9.2f%%  %6.3f",
		text.Date(last.Date), last.Prices[spot], last.Prices[futures], volatility, ratio)
	return nil
}
