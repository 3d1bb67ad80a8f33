package archive

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxDepth is far above the nesting of any model.
const maxDepth = 24

// maxNestedElements limits the lists or objects in a list, as each costs far more memory than text.
const maxNestedElements = 10_000

// decoder reads valid JSON. It refuses whatever encode would not write, other than
// zeros and another order of the fields.
type decoder struct{ *json.Decoder }

func newDecoder(file []byte) decoder {
	d := json.NewDecoder(bytes.NewReader(file))
	d.UseNumber()
	return decoder{d}
}

// readValue reads the next JSON value into v, which lies depth levels within the file.
func (d decoder) readValue(v reflect.Value, depth int) error {
	if depth > maxDepth {
		return errors.New("it is nested too deeply")
	}
	if v.Kind() == reflect.Interface {
		return d.readInterface(v, depth)
	}
	token, err := d.Token()
	if err != nil {
		return err
	}
	kind := v.Kind()
	switch {
	case kind == reflect.Struct && token == json.Delim('{'):
		return d.readFields(v, depth, false)
	case (kind == reflect.Slice || kind == reflect.Array) && token == json.Delim('['):
		return d.readElements(v, depth)
	}
	return setScalar(v, token)
}

// setScalar stores a number, a boolean, a string or a time in v.
func setScalar(v reflect.Value, token json.Token) error {
	number, isNumber := token.(json.Number)
	text, isText := token.(string)
	boolean, isBoolean := token.(bool)
	kind := v.Kind()
	switch {
	case kind == reflect.Float64 && isNumber:
		x, err := strconv.ParseFloat(string(number), 64)
		v.SetFloat(x)
		return err
	case kind == reflect.Int && isNumber:
		n, err := strconv.Atoi(string(number))
		v.SetInt(int64(n))
		return err
	case kind == reflect.Bool && isBoolean:
		v.SetBool(boolean)
		return nil
	case kind == reflect.String && isText:
		v.SetString(text)
		return nil
	case v.Type() == timeType && isText:
		return v.Addr().Interface().(*time.Time).UnmarshalText([]byte(text))
	}
	return fmt.Errorf("%.40q cannot be read as a %v", fmt.Sprint(token), v.Type())
}

// readInterface reads null, or an object whose field Type says what it is, into the interface v.
func (d decoder) readInterface(v reflect.Value, depth int) error {
	var object json.RawMessage
	if err := d.Decode(&object); err != nil {
		return err
	}
	if string(object) == "null" {
		return nil
	}

	t, err := typeOfObject(object)
	if err != nil {
		return err
	}
	pointer := reflect.New(t)
	if !pointer.Type().Implements(v.Type()) {
		return fmt.Errorf("a %v cannot serve as a %v", t, v.Type())
	}
	v.Set(pointer)

	inner := newDecoder(object)
	if err := inner.skipToken(); err != nil { // the opening brace
		return err
	}
	return inner.readFields(pointer.Elem(), depth, true)
}

// typeOfObject returns the registered type that an object's field Type names.
func typeOfObject(object json.RawMessage) (reflect.Type, error) {
	var header struct{ Type string }
	err := json.Unmarshal(object, &header)
	if err != nil || header.Type == "" {
		return nil, errors.New("it is not an object with a Type")
	}
	t := lookupType(header.Type)
	if t == nil {
		pkg, _, _ := strings.Cut(header.Type, ".")
		return nil, fmt.Errorf(
			"the type %.60q is unknown: the program must import its package, %.30q, in a release that has it",
			header.Type, pkg)
	}
	return t, nil
}

// readFields reads the rest of an object into the struct v. If hasType is set it passes over the field Type.
func (d decoder) readFields(v reflect.Value, depth int, hasType bool) error {
	var seen []string
	for d.More() {
		token, err := d.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		if slices.Contains(seen, name) {
			return fmt.Errorf("the field %s stands twice", name)
		}
		seen = append(seen, name)

		field, exists := v.Type().FieldByName(name)
		switch {
		case name == "Type" && hasType:
			err = d.skipToken()
		case !exists || !field.IsExported():
			return fmt.Errorf("the field %.40q is unknown", name)
		default:
			err = d.readValue(v.FieldByIndex(field.Index), depth+1)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return d.skipToken() // the closing brace
}

// readElements reads the rest of a list into the slice or array v.
func (d decoder) readElements(v reflect.Value, depth int) error {
	isSlice := v.Kind() == reflect.Slice
	holdsNumbers := v.Type().Elem().Kind() == reflect.Float64
	n := 0
	for ; d.More(); n++ {
		if isSlice && (holdsNumbers || n < maxNestedElements) {
			v.Grow(1)
			v.SetLen(n + 1)
		}
		if n == v.Len() {
			return fmt.Errorf("it has more than %d elements", n)
		}
		if err := d.readValue(v.Index(n), depth+1); err != nil {
			return fmt.Errorf("element %d: %w", n, err)
		}
	}
	if n != v.Len() {
		return fmt.Errorf("it has %d elements, not %d", n, v.Len())
	}
	return d.skipToken() // the closing bracket
}

func (d decoder) skipToken() error {
	_, err := d.Token()
	return err
}
