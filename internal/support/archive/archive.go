// Package archive writes models and their states as JSON, and reads them back. A
// value is written as its exported fields that are not zero, under their Go names,
// and one held in an interface begins with its type.
//
// Field names, the numbers of constants and the layout of each state's memory are
// therefore part of the format. A field may be added if its zero value keeps the
// old meaning; any other change needs a new version and a migration.
package archive

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"time"
)

const (
	format  = "crudevol"
	version = 1
	// MaxSize is the most bytes in a file: ten times a DCC of 500 assets.
	MaxSize = 128 << 20
)

// Snapshot is all that a state holds besides its model.
type Snapshot struct {
	Memory []float64
	// The last observation.
	Date                     time.Time
	Values, Levels, Realized []float64
}

// Content is what a file holds. M is the interface that models implement.
type Content[M comparable] struct {
	Model M
	State Snapshot
}

// types are those that may stand in an interface.
var types []reflect.Type

// Register adds the types that the given pointers point to. It is for init functions.
func Register[I comparable](pointers ...I) {
	for _, p := range pointers {
		types = append(types, reflect.TypeOf(p).Elem())
	}
}

// Marshal returns the file.
func Marshal[M comparable](c Content[M]) ([]byte, error) {
	body, err := encode(nil, reflect.ValueOf(c))
	if err != nil {
		return nil, err
	}
	whole := fmt.Appendf(nil, `{"Format":%q,"Version":%d,"Checksum":%q,%s`, format, version, checksum(body), body[1:])
	file := indent(whole)
	if len(file) > MaxSize {
		return nil, errTooLarge
	}
	return file, nil
}

var errTooLarge = fmt.Errorf("the file exceeds the limit of %d MB", MaxSize>>20)

// checksum covers the content as encode writes it, so spacing and the order of
// the fields do not matter.
func checksum(body []byte) string { return fmt.Sprintf("%x", sha256.Sum256(body))[:16] }

// ReadAll returns the bytes of a file, or one more than Unmarshal accepts.
func ReadAll(r io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(r, MaxSize+1)) }

// Unmarshal returns a file's content.
func Unmarshal[M comparable](file []byte) (c Content[M], err error) {
	if len(file) > MaxSize {
		return c, errTooLarge
	}
	file = bytes.TrimPrefix(file, []byte("\ufeff"))
	var head struct {
		Format  string
		Version int
	}
	switch err := json.Unmarshal(file, &head); {
	case err != nil:
		return c, fmt.Errorf("it is damaged, or not a saved model: %w", err)
	case head.Format != format || head.Version < 1:
		return c, errors.New("it is not a saved model: it has no Format and Version of this library")
	case head.Version > version:
		return c, fmt.Errorf("it has format version %d, but this release reads only up to %d; upgrade the library", head.Version, version)
	}
	var whole struct {
		Format, Checksum string
		Version          int
		Model            M
		State            Snapshot
	}
	if err := newDecoder(file).value(reflect.ValueOf(&whole).Elem(), 0); err != nil {
		return c, err
	}
	c = Content[M]{whole.Model, whole.State}
	body, err := encode(nil, reflect.ValueOf(c))
	if err == nil && whole.Checksum != "" && whole.Checksum != checksum(body) {
		err = errors.New("it does not match its checksum, so it was damaged or edited; if you edited it, delete the Checksum line")
	}
	return c, err
}

func registered(name string) (reflect.Type, bool) {
	i := slices.IndexFunc(types, func(t reflect.Type) bool { return t.String() == name })
	if i < 0 {
		return nil, false
	}
	return types[i], true
}
