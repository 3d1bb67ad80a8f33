package jsonform

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
)

// Sentinel is an error that [errors.Is] still finds after decoding, and its name in JSON.
type Sentinel struct {
	Name string
	Err  error
}

var sentinels []Sentinel

// RegisterErrors adds sentinel errors. It is for init functions.
func RegisterErrors(more ...Sentinel) { sentinels = append(sentinels, more...) }

// recordedError is an error as JSON keeps it.
type recordedError struct {
	Message string
	Wraps   []string `json:",omitempty"` // the names of sentinels
}

func recordOf(err error) *recordedError {
	record := &recordedError{Message: err.Error()}
	for _, s := range sentinels {
		if errors.Is(err, s.Err) {
			record.Wraps = append(record.Wraps, s.Name)
		}
	}
	return record
}

// Error returns the original's message.
func (e *recordedError) Error() string { return e.Message }

// Unwrap returns the sentinels that the original wrapped.
func (e *recordedError) Unwrap() []error {
	var wrapped []error
	for _, s := range sentinels {
		if slices.Contains(e.Wraps, s.Name) {
			wrapped = append(wrapped, s.Err)
		}
	}
	return wrapped
}

// decodeError reads an error. What encoding/json makes of one has no message, but is still an error.
func decodeError(data json.RawMessage, v reflect.Value) error {
	record := &recordedError{Message: "an error whose message was not encoded"}
	if err := json.Unmarshal(data, record); err != nil {
		return err
	}
	v.Set(reflect.ValueOf(record))
	return nil
}
