package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/support/atomicfile"
	"github.com/crudevol/crudevol/internal/support/text"
)

const (
	notesSuffix  = ".live"
	notesVersion = 1
	maxUndo      = 30 // days
)

// store is a state in its file, which any program can load, with the notes in a file beside it.
//
// The notes are always written first. If the program dies before it writes the state, they
// hold one earlier state too many, which is passed over because of its date. So is a held line,
// once the state has reached its date.
type store struct {
	file  string
	state crudevol.State
	notes notes
}

// notes is what the service remembers besides the state.
type notes struct {
	Version int
	Model   string // the fingerprint of the state's model, which ties the two files together

	Assets    []string // none if the state came without notes
	Simulated bool
	FittedTo  quote   // the last prices of the history
	StepDays  float64 // the mean number of days between its prices
	Horizon   int

	Held    *quote         `json:",omitempty"` // the line that awaits confirmation
	Earlier []earlierState `json:",omitempty"` // oldest first
}

// earlierState is a saved state that undo can return to.
type earlierState struct {
	Date  time.Time
	State json.RawMessage
}

// subject names the assets.
func (n notes) subject() string {
	switch {
	case n.Simulated:
		return "SIMULATED prices"
	case len(n.Assets) == 0:
		return "assets that it does not name"
	}
	return text.Printable(strings.Join(n.Assets, " and "))
}

// newStore returns a store with the notes of a state of which nothing else is known.
func newStore(file string, state crudevol.State) (*store, error) {
	if len(state.Last().Levels) != assets {
		return nil, fmt.Errorf("%s does not hold the last prices of a spot and a futures", file)
	}
	model, err := fingerprint(state)
	n := notes{Version: notesVersion, Model: model, FittedTo: quoteOf(state.Last()), StepDays: 1, Horizon: 1}
	return &store{file: file, state: state, notes: n}, err
}

// fingerprint returns a hash of a state's model, which no update changes.
func fingerprint(state crudevol.State) (string, error) {
	var saved, model bytes.Buffer
	if err := crudevol.SaveState(&saved, state); err != nil {
		return "", err
	}
	m, err := crudevol.Load(&saved)
	if err != nil {
		return "", err
	}
	err = crudevol.Save(&model, m)
	return fmt.Sprintf("%.8x", sha256.Sum256(model.Bytes())), err
}

// openStore loads a state, and its notes if it has any.
func openStore(file string) (*store, error) {
	state, err := crudevol.LoadStateFile(file)
	if err != nil {
		return nil, err
	}
	s, err := newStore(file, state)
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(file + notesSuffix)
	if errors.Is(err, os.ErrNotExist) {
		s.notes.Simulated = endsSimulatedPrices(state.Last())
		return s, nil
	}
	if err != nil {
		return nil, err
	}
	if err := s.readNotes(data); err != nil {
		return nil, fmt.Errorf("%s%s: %w; move it away to go on with the state alone", file, notesSuffix, err)
	}
	return s, nil
}

// endsSimulatedPrices reports whether an observation is the last of the simulated history.
func endsSimulatedPrices(obs crudevol.Observation) bool {
	const rounding = 1e-9 // in levels

	sample := dataset.Sample()
	last := sample.Len() - 1
	for i, level := range obs.Levels {
		if math.Abs(level-levelOf(sample.Values[i][last])) > rounding {
			return false
		}
	}
	return obs.Date.Equal(sample.Dates[last])
}

func parseNotes(data []byte) (notes, error) {
	var n notes
	if err := json.Unmarshal(data, &n); err != nil {
		return n, fmt.Errorf("it is damaged: %w", err)
	}
	if n.Version != notesVersion || n.StepDays <= 0 || n.Horizon < 1 {
		return n, errors.New("it is damaged, or from a later release")
	}
	return n, nil
}

func (s *store) readNotes(data []byte) error {
	n, err := parseNotes(data)
	if err != nil {
		return err
	}
	if n.Model != s.notes.Model {
		return errors.New("it belongs to the state of another fit")
	}
	if n.Held != nil && !n.Held.Date.After(s.state.Last().Date) {
		n.Held = nil
	}
	isStale := func(e earlierState) bool { return !e.Date.Before(s.state.Last().Date) }
	n.Earlier = slices.DeleteFunc(n.Earlier, isStale)
	s.notes = n
	return nil
}

func (s *store) saveNotes() error {
	data, err := json.Marshal(s.notes)
	if err != nil {
		return err
	}
	return atomicfile.Write(s.file+notesSuffix, append(data, '\n'))
}

// save writes the notes, and then the state.
func (s *store) save() error {
	if err := s.saveNotes(); err != nil {
		return err
	}
	return crudevol.SaveStateFile(s.file, s.state)
}

// advance moves on to the next state, and keeps the present one for undo.
func (s *store) advance(next crudevol.State) error {
	present, err := json.Marshal(s.state)
	if err != nil {
		return err
	}
	earlier := append(s.notes.Earlier, earlierState{Date: s.state.Last().Date, State: present})
	s.notes.Earlier = earlier[max(0, len(earlier)-maxUndo):]
	s.state = next

	// A line that is being confirmed stays in the notes, so that a crash leaves it to confirm again.
	if s.notes.Held != nil && s.notes.Held.Date.After(next.Last().Date) {
		s.notes.Held = nil
	}
	err = s.save()
	s.notes.Held = nil
	return err
}

// undo returns to the state before the last advance.
func (s *store) undo() error {
	last := len(s.notes.Earlier) - 1
	if last < 0 {
		return refusal{errors.New("no earlier state is kept, so there is nothing to undo")}
	}
	state, err := crudevol.LoadState(bytes.NewReader(s.notes.Earlier[last].State))
	if err != nil {
		return err
	}
	s.state = state
	s.notes.Held = nil
	if err := s.save(); err != nil {
		return err
	}
	s.notes.Earlier = s.notes.Earlier[:last]
	return nil
}
