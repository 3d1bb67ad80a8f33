package archive

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

var timeType = reflect.TypeFor[time.Time]()

// encode appends v as JSON without spaces. Numbers keep every bit.
func encode(b []byte, v reflect.Value) ([]byte, error) {
	switch v.Kind() {
	case reflect.Float64:
		return encodeFloat(b, v.Float())
	case reflect.Int:
		return strconv.AppendInt(b, v.Int(), 10), nil
	case reflect.Bool:
		return strconv.AppendBool(b, v.Bool()), nil
	case reflect.String:
		return encodeString(b, v.String())
	case reflect.Slice, reflect.Array:
		return encodeElements(b, v)
	case reflect.Interface:
		return encodeInterface(b, v)
	case reflect.Struct:
		if v.Type() == timeType {
			stamp, err := v.Interface().(time.Time).MarshalJSON()
			return append(b, stamp...), err
		}
		b = append(b, '{')
		return encodeFields(b, v)
	}
	return nil, fmt.Errorf("a %v cannot be saved", v.Type())
}

func encodeFloat(b []byte, x float64) ([]byte, error) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil, fmt.Errorf("it is %v, which cannot be saved", x)
	}
	return strconv.AppendFloat(b, x, 'g', -1, 64), nil
}

// punctuation escapes the characters by which indent finds its way.
var punctuation = strings.NewReplacer(
	"[", `\u005b`, "]", `\u005d`, "{", `\u007b`, "}", `\u007d`, ",", `\u002c`, ":", `\u003a`)

func encodeString(b []byte, s string) ([]byte, error) {
	if !utf8.ValidString(s) {
		return nil, fmt.Errorf("%q is not UTF-8, and cannot be saved", s)
	}
	quoted, err := json.Marshal(s)
	return append(b, punctuation.Replace(string(quoted))...), err
}

func encodeElements(b []byte, v reflect.Value) (_ []byte, err error) {
	b = append(b, '[')
	for i := range v.Len() {
		b = appendComma(b)
		b, err = encode(b, v.Index(i))
		if err != nil {
			return nil, err
		}
	}
	return append(b, ']'), nil
}

// encodeInterface appends null, or an object that begins with the name of the type that v holds.
func encodeInterface(b []byte, v reflect.Value) ([]byte, error) {
	held := reflect.Indirect(v.Elem())
	if !held.IsValid() {
		return append(b, "null"...), nil
	}
	if lookupType(held.Type().String()) != held.Type() {
		return nil, fmt.Errorf("only the library's own types can be saved, and %v is not one", held.Type())
	}
	b = fmt.Appendf(b, `{"Type":%q`, held.Type())
	return encodeFields(b, held)
}

// encodeFields appends the exported fields that are not zero to an open object, and closes it.
func encodeFields(b []byte, v reflect.Value) (_ []byte, err error) {
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if !field.IsExported() {
			continue
		}
		fieldStart := len(b)
		b = appendComma(b)
		b = fmt.Appendf(b, "%q:", field.Name)

		valueStart := len(b)
		b, err = encode(b, v.Field(i))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", field.Name, err)
		}
		if isZero(b[valueStart:]) {
			b = b[:fieldStart]
		}
	}
	return append(b, '}'), nil
}

// isZero reports whether an encoded value is the zero of its type.
func isZero(value []byte) bool {
	switch string(value) {
	case "0", "false", "null", "[]", "{}", `""`, `"0001-01-01T00:00:00Z"`:
		return true
	}
	return false
}

// appendComma separates the next element of a list or object from any before it.
func appendComma(b []byte) []byte {
	if isOpening(b[len(b)-1]) {
		return b
	}
	return append(b, ',')
}

func isOpening(c byte) bool { return c == '[' || c == '{' }

func isClosing(c byte) bool { return c == ']' || c == '}' }

// indent gives each field a line, and each list of numbers one line. No string in
// the compact text may hold a bracket or a comma.
func indent(compact []byte) []byte {
	var out []byte
	depth := 0
	inNumbers := false // whether c lies within a list of numbers
	for i, c := range compact {
		if isClosing(c) && !inNumbers {
			depth--
			out = appendNewline(out, depth)
		}
		out = append(out, c)

		switch {
		case c == '[' && !isOpening(compact[i+1]):
			inNumbers = true
		case c == ']':
			inNumbers = false
		case isOpening(c):
			depth++
			out = appendNewline(out, depth)
		case c == ',' && !inNumbers:
			out = appendNewline(out, depth)
		case c == ',':
			out = append(out, ' ')
		case c == ':' && compact[i-1] == '"': // after a field's name, and not within a time
			out = append(out, ' ')
		}
	}
	return append(out, '\n')
}

func appendNewline(out []byte, depth int) []byte {
	out = append(out, '\n')
	for range depth {
		out = append(out, "  "...)
	}
	return out
}
