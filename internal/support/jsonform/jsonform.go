// Package jsonform writes a struct as encoding/json does, and also keeps what that would lose
// or refuse among its fields:
//
//   - an error is its message, with the names of the sentinel errors that it wraps;
//   - a value in an interface begins with its Type;
//   - a gonum symmetric matrix is a list of rows;
//   - a number that is not finite is "NaN", "+Inf" or "-Inf".
//
// It serves the MarshalJSON and UnmarshalJSON methods of public types.
package jsonform

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

const null = "null"

var (
	errorType     = reflect.TypeFor[error]()
	symmetricType = reflect.TypeFor[*mat.SymDense]()
)

// Marshal returns the exported fields of a struct as a JSON object.
func Marshal[S any](s S) ([]byte, error) {
	v := reflect.ValueOf(s)
	object := []byte{'{'}
	for k, field := range fieldsOf(v.Type()) {
		value, err := encode(v.FieldByIndex(field.Index))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", field.Name, err)
		}
		if k > 0 {
			object = append(object, ',')
		}
		object = fmt.Appendf(object, "%q:%s", field.Name, value)
	}
	return append(object, '}'), nil
}

// fieldsOf returns a struct's exported fields, with those of embedded structs in their place.
func fieldsOf(t reflect.Type) []reflect.StructField {
	var fields []reflect.StructField
	for _, field := range reflect.VisibleFields(t) {
		if field.IsExported() && !field.Anonymous {
			fields = append(fields, field)
		}
	}
	return fields
}

// encode returns the JSON of a field, or of an element of one.
func encode(v reflect.Value) ([]byte, error) {
	switch {
	case v.Type() == errorType && !v.IsNil():
		return json.Marshal(recordOf(v.Interface().(error)))
	case v.Type() == symmetricType && !v.IsNil():
		return encode(reflect.ValueOf(Rows(v.Interface().(*mat.SymDense))))
	case v.Kind() == reflect.Interface && !v.IsNil():
		return encodeTyped(v.Elem())
	case isList(v.Type()) && !v.IsNil():
		return encodeList(v)
	case v.Kind() == reflect.Float64 && !isFinite(v.Float()):
		return json.Marshal(strconv.FormatFloat(v.Float(), 'g', -1, 64))
	}
	return json.Marshal(v.Interface())
}

// isList reports whether t is a slice whose elements may need more than encoding/json does.
func isList(t reflect.Type) bool {
	if t.Kind() != reflect.Slice {
		return false
	}
	element := t.Elem()
	return element.Kind() == reflect.Interface || element.Kind() == reflect.Float64 || isList(element)
}

func encodeList(v reflect.Value) ([]byte, error) {
	list := []byte{'['}
	for i := range v.Len() {
		element, err := encode(v.Index(i))
		if err != nil {
			return nil, fmt.Errorf("element %d: %w", i, err)
		}
		if i > 0 {
			list = append(list, ',')
		}
		list = append(list, element...)
	}
	return append(list, ']'), nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Rows returns the rows of a matrix.
func Rows(m mat.Matrix) [][]float64 {
	count, _ := m.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return rows
}
