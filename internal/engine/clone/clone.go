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
	v := reflect.ValueOf(m)
	if own, ok := crudevol.Model(m).(interface{ Clone() crudevol.Model }); ok && (v.Kind() != reflect.Pointer || !v.IsNil()) {
		// A method promoted from an embedded model would copy only that part.
		if c, ok := own.Clone().(M); ok && reflect.TypeOf(c) == v.Type() {
			return c
		}
	}
	copies{}.detach(reflect.ValueOf(&m).Elem())
	return m
}

// copies holds the copy of each pointer, slice and map met so far, which keeps
// cycles finite.
type copies map[reference]reflect.Value

type reference struct {
	address unsafe.Pointer
	length  int
	of      reflect.Type
}

// detach replaces everything that the addressable v refers to by a copy.
func (c copies) detach(v reflect.Value) {
	if shared(v.Type()) {
		return
	}
	v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem() // settable even if unexported
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			c.detach(v.Field(i))
		}
	case reflect.Array:
		c.detachElements(v)
	case reflect.Interface:
		if !v.IsNil() {
			v.Set(c.copyOf(v.Elem()))
		}
	case reflect.Pointer, reflect.Slice, reflect.Map:
		if !v.IsNil() {
			v.Set(c.follow(v))
		}
	}
}

func (c copies) detachElements(v reflect.Value) {
	if v.Type().Elem().Kind() > reflect.Complex128 { // the kinds up to there are numbers
		for i := range v.Len() {
			c.detach(v.Index(i))
		}
	}
}

// copyOf returns an addressable, detached copy of v.
func (c copies) copyOf(v reflect.Value) reflect.Value {
	out := reflect.New(v.Type()).Elem()
	out.Set(v)
	c.detach(out)
	return out
}

// follow returns the copy of a pointer, slice or map that is not nil.
func (c copies) follow(v reflect.Value) reflect.Value {
	key := reference{address: v.UnsafePointer(), of: v.Type()}
	if v.Kind() == reflect.Slice {
		key.length = v.Len()
	}
	if _, done := c[key]; done {
		return c[key]
	}
	switch v.Kind() {
	case reflect.Pointer:
		c[key] = reflect.New(v.Type().Elem())
		c[key].Elem().Set(v.Elem())
		c.detach(c[key].Elem())
	case reflect.Slice:
		c[key] = reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
		reflect.Copy(c[key], v)
		c.detachElements(c[key])
	default:
		c[key] = reflect.MakeMapWithSize(v.Type(), v.Len())
		for k, value := range v.Seq2() {
			c[key].SetMapIndex(c.copyOf(k), c.copyOf(value))
		}
	}
	return c[key]
}

// handles are the standard packages whose values mean something only as the
// original, or are shared between goroutines by design.
var handles = []string{"context", "database", "internal", "io", "log", "net", "os", "reflect", "regexp", "runtime", "sync", "testing", "time", "unique", "weak"}

// shared reports whether values of a type are left as they are.
func shared(t reflect.Type) bool {
	if t == reflect.TypeFor[error]() { // errors.Is compares addresses
		return true
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	root, _, _ := strings.Cut(t.PkgPath(), "/")
	return slices.Contains(handles, root)
}
