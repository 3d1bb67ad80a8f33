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
	"encoding/hex"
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
	// checksumDigits is how many hexadecimal digits of the SHA-256 hash a file keeps.
	checksumDigits = 16
)

// Snapshot is all that a state holds besides its model.
type Snapshot struct {
	Memory []float64 // the values that the recursions carry forward

	// The last observation.
	Date                     time.Time
	Values, Levels, Realized []float64
	Regressors               []Regressor
}

// Regressor is a regressor's value in the last observation.
type Regressor struct {
	Name  string
	Value float64
}

// Content is what a file holds. M is the interface that models implement.
type Content[M comparable] struct {
	Model M
	State Snapshot
}

// registeredTypes are those that may stand in an interface.
var registeredTypes []reflect.Type

// Register adds the types that the given pointers point to. It is for init functions.
func Register[I comparable](pointers ...I) {
	for _, p := range pointers {
		registeredTypes = append(registeredTypes, reflect.TypeOf(p).Elem())
	}
}

// Marshal returns the file.
func Marshal[M comparable](c Content[M]) ([]byte, error) {
	body, err := encode(nil, reflect.ValueOf(c))
	if err != nil {
		return nil, err
	}

	// The header's fields go before the content's, in the same object.
	header := fmt.Appendf(nil, `{"Format":%q,"Version":%d,"Checksum":%q,`, format, version, checksum(body))
	fields := bytes.TrimPrefix(body, []byte("{"))
	file := indent(append(header, fields...))
	if len(file) > MaxSize {
		return nil, errTooLarge
	}
	return file, nil
}

var errTooLarge = fmt.Errorf("the file exceeds the limit of %d MB", MaxSize>>20)

// checksum covers the content as encode writes it, so spacing and the order of
// the fields do not matter.
func checksum(body []byte) string {
	hash := sha256.Sum256(body)
	return hex.EncodeToString(hash[:])[:checksumDigits]
}

// ReadAll returns the bytes of a file, or one more than Unmarshal accepts.
func ReadAll(r io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(r, MaxSize+1)) }

// Unmarshal returns a file's content.
func Unmarshal[M comparable](file []byte) (Content[M], error) {
	if len(file) > MaxSize {
		return Content[M]{}, errTooLarge
	}
	const byteOrderMark = "\ufeff"
	file = bytes.TrimPrefix(file, []byte(byteOrderMark))
	if err := checkHeader(file); err != nil {
		return Content[M]{}, err
	}

	var whole struct {
		Format, Checksum string
		Version          int
		Model            M
		State            Snapshot
	}
	if err := newDecoder(file).readValue(reflect.ValueOf(&whole).Elem(), 0); err != nil {
		return Content[M]{}, err
	}
	content := Content[M]{Model: whole.Model, State: whole.State}

	body, err := encode(nil, reflect.ValueOf(content))
	if err != nil {
		return Content[M]{}, err
	}
	if whole.Checksum != "" && whole.Checksum != checksum(body) {
		return Content[M]{}, errors.New("it does not match its checksum, so it was damaged or edited; " +
			"if you edited it, delete the Checksum line")
	}
	return content, nil
}

// checkHeader checks that a file is valid JSON, in this format and a version that can be read.
func checkHeader(file []byte) error {
	var header struct {
		Format  string
		Version int
	}
	if err := json.Unmarshal(file, &header); err != nil {
		return fmt.Errorf("it is damaged, or not a saved model: %w", err)
	}
	if header.Format != format || header.Version < 1 {
		return errors.New("it is not a saved model: it has no Format and Version of this library")
	}
	if header.Version > version {
		return fmt.Errorf("it has format version %d, but this release reads only up to %d; upgrade the library",
			header.Version, version)
	}
	return nil
}

// lookupType returns the registered type with a name such as univariate.GARCH, or nil if there is none.
func lookupType(name string) reflect.Type {
	for _, t := range registeredTypes {
		if t.String() == name {
			return t
		}
	}
	return nil
}

// Types returns the registered types.
func Types() []reflect.Type { return slices.Clone(registeredTypes) }
