package jsonform

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/crudevol/crudevol/internal/support/archive"
)

// typeField names the type of a value in an interface, as in a saved file.
const typeField = "Type"

// encodeTyped encodes the value in an interface. One of the library's own begins with its type.
func encodeTyped(held reflect.Value) ([]byte, error) {
	t := held.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if !slices.Contains(archive.Types(), t) {
		return json.Marshal(held.Interface())
	}
	if held.Kind() == reflect.Pointer && held.IsNil() {
		held = reflect.New(t)
	}

	data, err := json.Marshal(held.Interface())
	if err != nil {
		return nil, err
	}
	typed := fmt.Appendf(nil, "{%q:%q", typeField, t)
	if string(data) != "{}" {
		typed = append(typed, ',')
	}
	return append(typed, data[1:]...), nil
}

// decodeTyped reads a value into the interface v. Its type is the one that it names, or else
// that of a pointer already in v, or else the only one of the library's with just its fields.
func decodeTyped(data json.RawMessage, v reflect.Value) error {
	var fields object
	objectErr := json.Unmarshal(data, &fields)
	name := typeName(fields)
	candidates := typesFor(v.Type())
	named := slices.IndexFunc(candidates, func(t reflect.Type) bool { return t.String() == name })
	holdsPointer := v.Elem().Kind() == reflect.Pointer && !v.Elem().IsNil()

	switch {
	case named >= 0:
		return decodeAs(data, candidates[named], v)
	case holdsPointer:
		return json.Unmarshal(data, v.Interface())
	case objectErr != nil:
		return objectErr
	case name != "":
		return fmt.Errorf("no %v has the type %.60q: the program must import its package", v.Type(), name)
	}

	// An empty object may be any type of the caller's that hides its fields, if callers can write one.
	tellsNothing := len(fields) == 0 && !isSealed(v.Type())
	candidates = slices.DeleteFunc(candidates, func(t reflect.Type) bool { return !hasJustFields(t, fields) })
	if len(candidates) != 1 || tellsNothing {
		return errors.New("it has no Type, and its fields do not tell which it is; " +
			"before decoding, set it to a pointer of the right type")
	}
	return decodeAs(data, candidates[0], v)
}

// typeName returns the type that an object names, or "".
func typeName(fields object) (name string) {
	if err := json.Unmarshal(fields[typeField], &name); err != nil {
		return ""
	}
	return name
}

// typesFor returns the library's types whose pointers implement an interface.
func typesFor(wanted reflect.Type) []reflect.Type {
	return slices.DeleteFunc(archive.Types(), func(t reflect.Type) bool {
		return !reflect.PointerTo(t).Implements(wanted)
	})
}

// isSealed reports whether an interface has an unexported method.
func isSealed(t reflect.Type) bool {
	for method := range t.Methods() {
		if !method.IsExported() {
			return true
		}
	}
	return false
}

// hasJustFields reports whether the struct t has the fields of the object, and no others. The first
// release wrote no Type, so a field that t has gained since is tagged jsonform:"added" and may be absent.
func hasJustFields(t reflect.Type, fields object) bool {
	isAbsent := func(f reflect.StructField) bool { return fields[f.Name] == nil }
	own := slices.DeleteFunc(fieldsOf(t), func(f reflect.StructField) bool {
		return isAbsent(f) && f.Tag.Get("jsonform") == "added"
	})
	return len(own) == len(fields) && !slices.ContainsFunc(own, isAbsent)
}

// decodeAs reads a new value of type t, and stores a pointer to it in the interface v.
func decodeAs(data json.RawMessage, t reflect.Type, v reflect.Value) error {
	pointer := reflect.New(t)
	if err := json.Unmarshal(data, pointer.Interface()); err != nil {
		return err
	}
	v.Set(pointer)
	return nil
}
