// Package clone copies models, so that several goroutines can each fit their own.
package clone

import (
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/crudevol/crudevol"
)

// Model returns a copy of m that shares nothing with it that a fit could change.
// Many goroutines may copy one model at once, provided that none changes it.
//
// A model with a method Clone() crudevol.Model that returns its own type is copied
// by that. Any other is copied field by field, unexported ones included, and what
// two pointers share in m they share in the copy. Functions, channels, errors and
// handles on the world outside, such as files and loggers, are not copied.
func Model[M crudevol.Model](m M) M {
	if c, ok := byOwnMethod(m); ok {
		return c
	}
	copier{}.deepen(reflect.ValueOf(&m).Elem())
	return m
}

// cloner is a model that can copy itself.
type cloner interface {
	Clone() crudevol.Model
}

// byOwnMethod returns the result of m's method Clone, if it has one that copies the whole of m.
func byOwnMethod[M crudevol.Model](m M) (M, bool) {
	v := reflect.ValueOf(m)
	isNilPointer := v.Kind() == reflect.Pointer && v.IsNil()
	self, ok := crudevol.Model(m).(cloner)
	if !ok || isNilPointer {
		return m, false
	}

	// A method promoted from an embedded model copies only that part, which has another type.
	c, ok := self.Clone().(M)
	return c, ok && reflect.TypeOf(c) == v.Type()
}

// copier makes deep copies. It holds the copy of each pointer, slice and map met so far, so that
// what is shared stays shared and a cycle comes to an end.
type copier map[reference]reflect.Value

// reference identifies a pointer, slice or map. The address is not enough: a struct has that of
// its first field, and a slice that of its prefixes.
type reference struct {
	address unsafe.Pointer
	length  int // of a slice
	typ     reflect.Type
}

// deepen turns a shallow copy into a deep one: it replaces everything that the addressable v
// refers to by a copy.
func (c copier) deepen(v reflect.Value) {
	if staysShared(v.Type()) {
		return
	}
	v = settable(v)
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			c.deepen(v.Field(i))
		}
	case reflect.Array:
		c.deepenElements(v)
	case reflect.Interface:
		if !v.IsNil() {
			v.Set(c.copyValue(v.Elem()))
		}
	case reflect.Pointer, reflect.Slice, reflect.Map:
		if !v.IsNil() {
			v.Set(c.copyReference(v))
		}
	}
}

// settable returns the addressable v in a form that can be set even if it is an unexported field.
func settable(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

// deepenElements deepens each element of an array or a slice.
func (c copier) deepenElements(v reflect.Value) {
	isScalar := v.Type().Elem().Kind() <= reflect.Complex128 // the kinds up to there are booleans and numbers
	if isScalar {
		return
	}
	for i := range v.Len() {
		c.deepen(v.Index(i))
	}
}

// copyValue returns an addressable deep copy of v.
func (c copier) copyValue(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	c.deepen(copied)
	return copied
}

// copyReference returns the deep copy of a pointer, slice or map that is not nil. The copy is
// recorded before it is filled in, as its contents may lead back to it.
func (c copier) copyReference(v reflect.Value) reflect.Value {
	key := reference{address: v.UnsafePointer(), typ: v.Type()}
	if v.Kind() == reflect.Slice {
		key.length = v.Len()
	}
	copied, seen := c[key]
	if seen {
		return copied
	}

	switch v.Kind() {
	case reflect.Pointer:
		copied = reflect.New(v.Type().Elem())
		c[key] = copied
		copied.Elem().Set(v.Elem())
		c.deepen(copied.Elem())
	case reflect.Slice:
		copied = reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
		c[key] = copied
		reflect.Copy(copied, v)
		c.deepenElements(copied)
	case reflect.Map:
		copied = reflect.MakeMapWithSize(v.Type(), v.Len())
		c[key] = copied
		for k, value := range v.Seq2() {
			copied.SetMapIndex(c.copyValue(k), c.copyValue(value))
		}
	}
	return copied
}

// sharedPackages are the standard packages whose values mean something only as the
// original, or are shared between goroutines by design.
var sharedPackages = []string{
	"context", "database", "internal", "io", "log", "net", "os", "reflect",
	"regexp", "runtime", "sync", "testing", "time", "unique", "weak",
}

// staysShared reports whether values of a type are left as they are, and not copied.
func staysShared(t reflect.Type) bool {
	if t == reflect.TypeFor[error]() { // errors.Is compares addresses
		return true
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	topLevelPackage, _, _ := strings.Cut(t.PkgPath(), "/")
	return slices.Contains(sharedPackages, topLevelPackage)
}
