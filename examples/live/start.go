package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
)

// start opens the state file, or first fits a model and saves its state if there is none.
func start(ctx context.Context, p *cli.Program, o options) (*store, error) {
	_, err := os.Stat(o.stateFile)
	if !errors.Is(err, os.ErrNotExist) {
		return resume(p, o)
	}
	if o.confirm || o.undo {
		return nil, errors.New("-confirm and -undo need a -state file that exists")
	}

	if err := checkLeftNotes(o); err != nil {
		return nil, err
	}

	mayBeMistyped := p.IsSet("state") && len(o.history) == 0 && !o.simulated
	if mayBeMistyped {
		if other := otherState(filepath.Dir(o.stateFile)); other != "" {
			return nil, fmt.Errorf("there is no %s; did you mean %s? To start anew give -spot and -futures, "+
				"or -simulated", o.stateFile, text.Printable(other))
		}
		p.Caution("there was no " + o.stateFile + ", so it starts from SIMULATED prices. " +
			"If that name is a slip, delete the file; for real prices give -spot and -futures.")
	}
	if err := fitAndSave(ctx, o); err != nil {
		return nil, err
	}
	return openStore(o.stateFile)
}

// checkLeftNotes refuses to write over the notes of a state that has gone missing. Only a new
// history may do that to notes of real prices, as they hold the states to recover from.
func checkLeftNotes(o options) error {
	data, err := os.ReadFile(o.stateFile + notesSuffix)
	if len(o.history) > 0 || errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	left, err := parseNotes(data)
	if err == nil && left.Simulated {
		return nil
	}
	return fmt.Errorf("there is no %[1]s, but %[1]s%[2]s is left of it; put the state back, "+
		"or give -spot and -futures to fit anew, or delete %[1]s%[2]s", o.stateFile, notesSuffix)
}

// otherState returns a state file in the folder that may be of real prices, or "".
func otherState(folder string) string {
	const maxStateBytes = 1 << 16
	entries, _ := os.ReadDir(folder) // a folder that cannot be read offers none
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Size() > maxStateBytes {
			continue
		}
		s, err := openStore(filepath.Join(folder, entry.Name()))
		if err == nil && !s.notes.Simulated {
			return s.file
		}
	}
	return ""
}

// fitAndSave fits the model to the history, and saves its state.
func fitAndSave(ctx context.Context, o options) error {
	_, r, err := o.input.Load(o.history...)
	if err != nil {
		return err
	}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	if _, err := m.Fit(ctx, r); err != nil {
		return err
	}
	state, err := crudevol.StateAfter(m, r)
	if err != nil {
		return err
	}
	if _, err := hedgeRatio(state, o.horizon); err != nil {
		return err
	}

	s, err := newStore(o.stateFile, state)
	if err != nil {
		return err
	}
	s.notes.Assets = r.Names
	s.notes.Simulated = len(o.history) == 0
	s.notes.StepDays = meanStepDays(r)
	s.notes.Horizon = o.horizon
	return s.save()
}

// meanStepDays returns the mean number of days from one return to the next.
func meanStepDays(r crudevol.Returns) float64 {
	span := r.Dates[r.Len()-1].Sub(r.Dates[0])
	return max(1, float64(span/day)/float64(r.Len()))
}

// resume opens the state file, and says what it holds.
func resume(p *cli.Program, o options) (*store, error) {
	s, err := openStore(o.stateFile)
	if err != nil {
		return nil, err
	}
	if len(o.history) > 0 {
		if err := s.checkHistory(p, o); err != nil {
			return nil, err
		}
	}
	p.Printf("Carrying on from %s, without a new fit. It is of %s, up to %s.",
		o.stateFile, s.notes.subject(), text.Date(s.state.Last().Date))
	if s.notes.Simulated && !o.simulated {
		p.Caution(o.stateFile + " was fitted to SIMULATED prices, so its ratios are no hedge of real ones.")
	}
	return s, nil
}

// checkHistory refuses a history of other assets than the state's. It goes by the prices on the
// last day of the fit, or by the names if the history lacks that day.
func (s *store) checkHistory(p *cli.Program, o options) error {
	const maxRevision = 0.5 // of a price, in percent

	_, r, err := o.input.Load(o.history...)
	if err != nil {
		p.Caution(fmt.Sprintf("the history is not checked against the state: %v", err))
		return nil
	}
	mismatch := fmt.Sprintf("%s is of %s, not of %s",
		s.file, s.notes.subject(), text.Printable(strings.Join(r.Names, " and ")))
	const advice = "give these prices a -state file of their own"

	fitted := s.notes.FittedTo
	t, found := slices.BinarySearchFunc(r.Dates, fitted.Date, time.Time.Compare)
	switch {
	case !found && len(s.notes.Assets) == 0:
		p.Caution("the history is not checked against the state, as it has no prices on " + text.Date(fitted.Date))
		return nil
	case !found && slices.Equal(r.Names, s.notes.Assets):
		return nil
	case !found:
		return fmt.Errorf("%s; %s", mismatch, advice)
	}

	given := r.Observation(t)
	for _, gap := range fitted.since(given).Values {
		if math.Abs(gap) > maxRevision {
			return fmt.Errorf("%s: it has %v, and they have %v; %s", mismatch, fitted, quoteOf(given), advice)
		}
	}
	if len(s.notes.Assets) > 0 {
		return nil
	}
	s.notes.Assets = r.Names
	s.notes.StepDays = meanStepDays(r)
	return s.saveNotes()
}
