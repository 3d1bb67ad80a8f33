package crudevol

import (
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

// Save writes a model of this library, with its margins, laws and copula, as
// versioned JSON. The model must have valid parameters. What [Load] makes of the
// file filters to the same bits, in this release and every later one.
func Save(w io.Writer, m Model) error {
	return write(w, func() ([]byte, error) { return marshalModel(m) })
}

// SaveFile is [Save] to a named file, which it replaces atomically: after an error
// or a crash, the file is as it was.
func SaveFile(name string, m Model) error {
	return writeFile(name, func() ([]byte, error) { return marshalModel(m) })
}

// SaveState writes a state together with its model, for [LoadState].
func SaveState(w io.Writer, s State) error {
	return write(w, func() ([]byte, error) { return marshalState(s) })
}

// SaveStateFile is [SaveState] to a named file, which it replaces atomically.
func SaveStateFile(name string, s State) error {
	return writeFile(name, func() ([]byte, error) { return marshalState(s) })
}

// Load reads the model in a saved model or state, whatever its type. The program
// must import the model's package, if only as
//
//	import _ "github.com/crudevol/crudevol/multivariate"
//
// A file that is damaged, invalid, above 128 MB or of a newer format version gives
// an error that wraps [ErrFormat].
func Load(r io.Reader) (Stepper, error) {
	c, _, err := read(r, "reading a model")
	return c.Model, err
}

// LoadFile is [Load] from a named file.
func LoadFile(name string) (Stepper, error) {
	c, _, err := readFile(name)
	return c.Model, err
}

// LoadState reads a saved state, which goes on exactly as the original would have.
// It is otherwise as [Load].
func LoadState(r io.Reader) (State, error) { return needState(read(r, "reading a state")) }

// LoadStateFile is [LoadState] from a named file.
func LoadStateFile(name string) (State, error) { return needState(readFile(name)) }

func marshalModel(m Model) ([]byte, error) {
	stepper, ok := m.(Stepper)
	if !ok {
		return nil, fmt.Errorf("crudevol: %w: only the library's own models can be saved, and this is %T", ErrArgument, m)
	}
	if _, err := stepper.NewState(); err != nil {
		return nil, err
	}
	return marshal(content{Model: stepper})
}

func marshalState(s State) ([]byte, error) {
	own, ok := s.(savable)
	if !ok {
		return nil, fmt.Errorf("crudevol: %w: only the library's own states can be saved, and this is %T", ErrArgument, s)
	}
	var c content
	c.Model, c.State = own.Snapshot()
	return marshal(c)
}

func marshal(c content) ([]byte, error) {
	file, err := archive.Marshal(c)
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w: %w", ErrArgument, err)
	}
	return file, nil
}

func write(w io.Writer, marshal func() ([]byte, error)) error {
	if w == nil {
		return fmt.Errorf("crudevol: %w: the writer is nil", ErrArgument)
	}
	file, err := marshal()
	if err == nil {
		_, err = w.Write(file)
	}
	return err
}

func writeFile(name string, marshal func() ([]byte, error)) error {
	file, err := marshal()
	if err != nil {
		return err
	}
	return atomicfile.Write(name, file)
}

// read returns a file's content and its state, which is nil if it holds only a model.
func read(r io.Reader, what string) (content, State, error) {
	if r == nil {
		return content{}, nil, fmt.Errorf("crudevol: %w: the reader is nil", ErrArgument)
	}
	file, err := archive.ReadAll(r)
	if err != nil {
		return content{}, nil, fmt.Errorf("crudevol: %s: %w", what, err)
	}
	c, err := archive.Unmarshal[Stepper](file)
	var s State
	if err == nil {
		s, err = restore(c)
	}
	if err != nil {
		return content{}, nil, fmt.Errorf("crudevol: %s: %w: %w", what, ErrFormat, err)
	}
	return c, s, nil
}

func restore(c content) (State, error) {
	if c.Model == nil {
		return nil, fmt.Errorf("it has no Model")
	}
	s, err := c.Model.NewState()
	if err != nil || c.State.Memory == nil {
		return nil, err
	}
	return s, s.(savable).Restore(c.State)
}

func readFile(name string) (content, State, error) {
	f, err := os.Open(name)
	if err != nil {
		return content{}, nil, fmt.Errorf("crudevol: %w", err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return read(f, name)
}

func needState(_ content, s State, err error) (State, error) {
	if err == nil && s == nil {
		err = fmt.Errorf("crudevol: %w: the file holds a model but no state; read it with Load, and call StateAfter", ErrFormat)
	}
	return s, err
}
