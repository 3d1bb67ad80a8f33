package crudevol

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/support/atomicfile"
)

// content is a saved model, with or without a state.
type content = archive.Content[Stepper]

// savable is a State of the library's own.
type savable interface {
	State
	Snapshot() (Stepper, archive.Snapshot)
	Restore(archive.Snapshot) error
}

var errNilWriter = fmt.Errorf("crudevol: %w: the writer is nil", ErrArgument)

// Save writes a model of this library, with its margins, distributions and copula, as
// versioned JSON. The model must have valid parameters. What [Load] makes of the
// file has the same parameters to the bit, in this release and every later one.
func Save(w io.Writer, m Model) error {
	if w == nil {
		return errNilWriter
	}
	file, err := marshalModel(m)
	if err != nil {
		return err
	}
	_, err = w.Write(file)
	return err
}

// SaveFile is [Save] to a named file, which it replaces by renaming a new one. On a local Unix
// file system that is atomic: after a crash the file is whole, either old or new. It syncs the
// file and its folder before it returns.
func SaveFile(name string, m Model) error {
	file, err := marshalModel(m)
	if err != nil {
		return err
	}
	return atomicfile.Write(name, file)
}

// SaveState writes a state together with its model, for [LoadState].
func SaveState(w io.Writer, s State) error {
	if w == nil {
		return errNilWriter
	}
	file, err := marshalState(s)
	if err != nil {
		return err
	}
	_, err = w.Write(file)
	return err
}

// SaveStateFile is [SaveState] to a named file, which it replaces as [SaveFile] does.
func SaveStateFile(name string, s State) error {
	file, err := marshalState(s)
	if err != nil {
		return err
	}
	return atomicfile.Write(name, file)
}

// Load reads the model in a saved model or state, whatever its type. The program
// must import the model's package, if only as
//
//	import _ "github.com/crudevol/crudevol/multivariate"
//
// A file that is damaged, invalid, above 128 MB or of a newer format version gives
// an error that wraps [ErrFormat].
func Load(r io.Reader) (Stepper, error) {
	saved, err := read(r, "reading a model")
	return saved.model, err
}

// LoadFile is [Load] from a named file.
func LoadFile(name string) (Stepper, error) {
	saved, err := readFile(name)
	return saved.model, err
}

// LoadState reads a saved state, which goes on exactly as the original would have.
// It is otherwise as [Load].
func LoadState(r io.Reader) (State, error) {
	saved, err := read(r, "reading a state")
	if err != nil {
		return nil, err
	}
	return saved.requireState()
}

// LoadStateFile is [LoadState] from a named file.
func LoadStateFile(name string) (State, error) {
	saved, err := readFile(name)
	if err != nil {
		return nil, err
	}
	return saved.requireState()
}

func marshalModel(m Model) ([]byte, error) {
	stepper, ok := m.(Stepper)
	if !ok {
		return nil, fmt.Errorf("crudevol: %w: only the library's own models can be saved, and this is %T",
			ErrArgument, m)
	}
	// Only a model with valid parameters gives a state.
	if _, err := stepper.NewState(); err != nil {
		return nil, err
	}
	return marshal(content{Model: stepper})
}

func marshalState(s State) ([]byte, error) {
	own, ok := s.(savable)
	if !ok {
		return nil, fmt.Errorf("crudevol: %w: only the library's own states can be saved, and this is %T",
			ErrArgument, s)
	}
	model, snapshot := own.Snapshot()
	return marshal(content{Model: model, State: snapshot})
}

func marshal(c content) ([]byte, error) {
	file, err := archive.Marshal(c)
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w: %w", ErrArgument, err)
	}
	return file, nil
}

// loaded is what a file held.
type loaded struct {
	model Stepper
	state State // nil if the file held only a model
}

func (l loaded) requireState() (State, error) {
	if l.state == nil {
		return nil, fmt.Errorf(
			"crudevol: %w: the file holds a model but no state; read it with Load, and call StateAfter", ErrFormat)
	}
	return l.state, nil
}

func readFile(name string) (loaded, error) {
	f, err := os.Open(name)
	if err != nil {
		return loaded{}, fmt.Errorf("crudevol: %w", err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return read(f, name)
}

// read reads a saved model or state. Its errors begin with where, such as the file's name.
func read(r io.Reader, where string) (loaded, error) {
	if r == nil {
		return loaded{}, fmt.Errorf("crudevol: %w: the reader is nil", ErrArgument)
	}
	file, err := archive.ReadAll(r)
	if err != nil {
		return loaded{}, fmt.Errorf("crudevol: %s: %w", where, err)
	}
	saved, err := unmarshal(file)
	if err != nil {
		return loaded{}, fmt.Errorf("crudevol: %s: %w: %w", where, ErrFormat, err)
	}
	return saved, nil
}

// unmarshal decodes a file, checks the model's parameters, and restores the state if there is one.
func unmarshal(file []byte) (loaded, error) {
	c, err := archive.Unmarshal[Stepper](file)
	if err != nil {
		return loaded{}, err
	}
	if c.Model == nil {
		return loaded{}, errors.New("it has no Model")
	}
	state, err := c.Model.NewState()
	if err != nil {
		return loaded{}, err
	}
	if c.State.Memory == nil {
		return loaded{model: c.Model}, nil
	}
	if err := state.(savable).Restore(c.State); err != nil {
		return loaded{}, err
	}
	return loaded{model: c.Model, state: state}, nil
}
