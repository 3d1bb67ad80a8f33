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

// decoder reads valid JSON. It refuses whatever encode would not write, other than
// zeros and another order of the fields.
type decoder struct{ *json.Decoder }

func newDecoder(file []byte) decoder {
	d := json.NewDecoder(bytes.NewReader(file))
	d.UseNumber()
	return decoder{d}
}

func (d decoder) value(v reflect.Value, depth int) error {
	if depth > maxDepth {
		return errors.New("it is nested too deeply")
	}
	if v.Kind() == reflect.Interface {
		return d.typed(v, depth)
	}
	token, err := d.Token()
	if err != nil {
		return err
	}
	number, isNumber := token.(json.Number)
	text, isText := token.(string)
	flag, isFlag := token.(bool)
	switch kind := v.Kind(); {
	case kind == reflect.Float64 && isNumber:
		x, err := strconv.ParseFloat(string(number), 64)
		v.SetFloat(x)
		return err
	case kind == reflect.Int && isNumber:
		n, err := strconv.Atoi(string(number))
		v.SetInt(int64(n))
		return err
	case kind == reflect.Bool && isFlag:
		v.SetBool(flag)
		return nil
	case kind == reflect.String && isText:
		v.SetString(text)
		return nil
	case v.Type() == timeType && isText:
		return v.Addr().Interface().(*time.Time).UnmarshalText([]byte(text))
	case kind == reflect.Struct && token == json.Delim('{'):
		return d.fields(v, depth, false)
	case (kind == reflect.Slice || kind == reflect.Array) && token == json.Delim('['):
		return d.elements(v, depth)
	}
	return fmt.Errorf("%.40q cannot be read as a %v", fmt.Sprint(token), v.Type())
}

// typed reads an object whose field Type says what it is.
func (d decoder) typed(v reflect.Value, depth int) error {
	var raw json.RawMessage
	if err := d.Decode(&raw); err != nil || string(raw) == "null" {
		return err
	}
	var head struct{ Type string }
	if err := json.Unmarshal(raw, &head); err != nil || head.Type == "" {
		return errors.New("it is not an object with a Type")
	}
	t, ok := registered(head.Type)
	if pkg, _, _ := strings.Cut(head.Type, "."); !ok {
		return fmt.Errorf("the type %.60q is unknown: the program must import its package, %.30q, in a release that has it", head.Type, pkg)
	}
	p := reflect.New(t)
	if !p.Type().Implements(v.Type()) {
		return fmt.Errorf("a %v cannot serve as a %v", t, v.Type())
	}
	v.Set(p)
	inner := newDecoder(raw)
	if _, err := inner.Token(); err != nil {
		return err
	}
	return inner.fields(p.Elem(), depth, true)
}

func (d decoder) fields(v reflect.Value, depth int, typed bool) error {
	var seen []string
	for d.More() {
		token, err := d.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		switch field, ok := v.Type().FieldByName(name); {
		case slices.Contains(seen, name):
			return fmt.Errorf("the field %s stands twice", name)
		case name == "Type" && typed:
			_, err = d.Token()
		case !ok || !field.IsExported():
			return fmt.Errorf("the field %.40q is unknown", name)
		default:
			err = d.value(v.FieldByIndex(field.Index), depth+1)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		seen = append(seen, name)
	}
	_, err := d.Token()
	return err
}

func (d decoder) elements(v reflect.Value, depth int) error {
	const mostNested = 10_000 // lists or objects in a list, each of which costs far more memory than text
	n := 0
	for ; d.More(); n++ {
		if v.Kind() == reflect.Slice && (n < mostNested || v.Type().Elem().Kind() == reflect.Float64) {
			v.Grow(1)
			v.SetLen(n + 1)
		}
		if n == v.Len() {
			return fmt.Errorf("it has more than %d elements", n)
		}
		if err := d.value(v.Index(n), depth+1); err != nil {
			return fmt.Errorf("element %d: %w", n, err)
		}
	}
	if n != v.Len() {
		return fmt.Errorf("it has %d elements, not %d", n, v.Len())
	}
	_, err := d.Token()
	return err
}
