package archive

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"
)

var timeType = reflect.TypeFor[time.Time]()

// encode appends v as JSON without spaces. Numbers keep every bit.
func encode(b []byte, v reflect.Value) (_ []byte, err error) {
	switch v.Kind() {
	case reflect.Float64:
		if x := v.Float(); math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("it is %v, which cannot be saved", x)
		}
		return strconv.AppendFloat(b, v.Float(), 'g', -1, 64), nil
	case reflect.Int:
		return strconv.AppendInt(b, v.Int(), 10), nil
	case reflect.Bool:
		return strconv.AppendBool(b, v.Bool()), nil
	case reflect.Slice, reflect.Array:
		b = append(b, '[')
		for i := range v.Len() {
			if b, err = encode(comma(b), v.Index(i)); err != nil {
				return nil, err
			}
		}
		return append(b, ']'), nil
	case reflect.Interface:
		held := reflect.Indirect(v.Elem())
		if !held.IsValid() {
			return append(b, "null"...), nil
		}
		if t, _ := registered(held.Type().String()); t != held.Type() {
			return nil, fmt.Errorf("only the library's own types can be saved, and %v is not one", held.Type())
		}
		return encodeFields(fmt.Appendf(b, `{"Type":%q`, held.Type()), held)
	case reflect.Struct:
		if v.Type() != timeType {
			return encodeFields(append(b, '{'), v)
		}
		stamp, err := v.Interface().(time.Time).MarshalJSON()
		return append(b, stamp...), err
	}
	return nil, fmt.Errorf("a %v cannot be saved", v.Type())
}

func encodeFields(b []byte, v reflect.Value) (_ []byte, err error) {
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if !field.IsExported() {
			continue
		}
		start := len(b)
		b = fmt.Appendf(comma(b), "%q:", field.Name)
		value := len(b)
		if b, err = encode(b, v.Field(i)); err != nil {
			return nil, fmt.Errorf("%s: %w", field.Name, err)
		}
		switch string(b[value:]) {
		case "0", "false", "null", "[]", "{}", `"0001-01-01T00:00:00Z"`:
			b = b[:start]
		}
	}
	return append(b, '}'), nil
}

// comma separates the next element from any before it.
func comma(b []byte) []byte {
	if last := b[len(b)-1]; last == '[' || last == '{' {
		return b
	}
	return append(b, ',')
}

// indent gives each field a line, and each list of numbers one line. No string in
// the compact text may hold a bracket or a comma.
func indent(compact []byte) []byte {
	var out []byte
	depth, numbers := 0, false
	newline := func() { out = append(append(out, '\n'), bytes.Repeat([]byte("  "), depth)...) }
	for i, c := range compact {
		if (c == '}' || c == ']') && !numbers {
			depth--
			newline()
		}
		out = append(out, c)
		switch {
		case c == '[' && !bytes.ContainsAny(compact[i+1:i+2], "[{"):
			numbers = true
		case c == ']':
			numbers = false
		case c == '[' || c == '{':
			depth++
			newline()
		case c == ',' && !numbers:
			newline()
		case c == ',' || c == ':' && compact[i-1] == '"':
			out = append(out, ' ')
		}
	}
	return append(out, '\n')
}
