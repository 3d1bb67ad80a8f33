package jsonform

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// object is the fields of a JSON object, still encoded.
type object map[string]json.RawMessage

// field returns the field of a name, in any case if none matches exactly, or nil.
func (o object) field(name string) json.RawMessage {
	if value, ok := o[name]; ok {
		return value
	}
	for key, value := range o {
		if strings.EqualFold(key, name) {
			return value
		}
	}
	return nil
}

// Unmarshal reads what [Marshal] wrote, or what encoding/json did, into a struct. Like
// encoding/json it passes over unknown fields, and leaves those that are absent as they were.
func Unmarshal[S any](data []byte, s *S) error {
	if err := CheckTarget(s); err != nil {
		return err
	}
	var fields object
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	v := reflect.ValueOf(s).Elem()
	for _, field := range fieldsOf(v.Type()) {
		value := fields.field(field.Name)
		if value == nil {
			continue
		}
		if err := decode(value, v.FieldByIndex(field.Index)); err != nil {
			return fmt.Errorf("%s: %w", field.Name, err)
		}
	}
	return nil
}

// CheckTarget refuses a nil pointer to decode into. Package encoding/json passes one to an
// UnmarshalJSON that a struct has from an embedded pointer.
func CheckTarget[S any](s *S) error {
	if s == nil {
		return fmt.Errorf("cannot decode into a nil %T: if a struct embeds it, give that field a name", s)
	}
	return nil
}

// decode is the inverse of encode.
func decode(data json.RawMessage, v reflect.Value) error {
	isNull := string(data) == null
	switch {
	case v.Type() == errorType && !isNull:
		return decodeError(data, v)
	case v.Type() == symmetricType && !isNull:
		return decodeSymmetric(data, v)
	case v.Kind() == reflect.Interface && !isNull:
		return decodeTyped(data, v)
	case isList(v.Type()) && !isNull:
		return decodeList(data, v)
	case v.Kind() == reflect.Float64 && data[0] == '"':
		return decodeNotFinite(data, v)
	}
	return json.Unmarshal(data, v.Addr().Interface())
}

// decodeList reads a list into a new slice, whose elements begin as those that v has.
func decodeList(data json.RawMessage, v reflect.Value) error {
	var elements []json.RawMessage
	if err := json.Unmarshal(data, &elements); err != nil {
		return err
	}
	list := reflect.MakeSlice(v.Type(), len(elements), len(elements))
	reflect.Copy(list, v)
	for i, element := range elements {
		if err := decode(element, list.Index(i)); err != nil {
			return fmt.Errorf("element %d: %w", i, err)
		}
	}
	v.Set(list)
	return nil
}

func decodeNotFinite(data json.RawMessage, v reflect.Value) error {
	x, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64)
	if err != nil || isFinite(x) {
		return fmt.Errorf("%.40q is not a number", data)
	}
	v.SetFloat(x)
	return nil
}

// decodeSymmetric reads a list of rows. An object is what encoding/json makes of a matrix: it
// holds nothing, and is read as nil.
func decodeSymmetric(data json.RawMessage, v reflect.Value) error {
	if data[0] == '{' {
		v.SetZero()
		return nil
	}
	var rows [][]float64
	if err := decode(data, reflect.ValueOf(&rows).Elem()); err != nil {
		return err
	}
	if err := CheckSymmetric(rows); err != nil {
		return err
	}

	m := new(mat.SymDense)
	if len(rows) > 0 {
		m.ReuseAsSym(len(rows))
	}
	for i, row := range rows {
		for j, x := range row[:i+1] {
			m.SetSym(i, j, x)
		}
	}
	v.Set(reflect.ValueOf(m))
	return nil
}

// CheckSymmetric reports whether the rows are those of a symmetric matrix.
func CheckSymmetric(rows [][]float64) error {
	for i, row := range rows {
		if len(row) != len(rows) {
			return errors.New("the matrix is not square")
		}
		for j, x := range row[:i] {
			mirror := rows[j][i]
			bothNaN := math.IsNaN(x) && math.IsNaN(mirror)
			if x != mirror && !bothNaN {
				return errors.New("the matrix is not symmetric")
			}
		}
	}
	return nil
}
