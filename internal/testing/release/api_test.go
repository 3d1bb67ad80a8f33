package release

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

var record = flag.Bool("record", false, "add new API to api.txt")

// TestAPIOnlyGrows holds the library against api.txt, which has a line for each thing
// that a program can rely on. No line is ever changed or removed.
func TestAPIOnlyGrows(t *testing.T) {
	var current []string
	for _, pkg := range load(t).public {
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				current = append(current, features(object)...)
			}
		}
	}
	recorded := strings.FieldsFunc(string(testkit.Try(os.ReadFile("api.txt")).Must(t)), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("an incompatible change: this is gone or altered:\n%s", line)
		}
	}
	for _, line := range current {
		if strings.Contains(line, "internal/") {
			t.Errorf("this exposes an internal type:\n%s", line)
		} else if *record {
			recorded = append(recorded, line)
		} else if !slices.Contains(recorded, line) {
			t.Errorf("this is new; to support it for good, run go test ./internal/testing/release -record:\n%s", line)
		}
	}
	if slices.Sort(recorded); *record {
		if err := os.WriteFile("api.txt", []byte(strings.Join(slices.Compact(recorded), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func qualify(pkg *types.Package) string {
	if strings.Contains(pkg.Path(), "/internal/") {
		return pkg.Path()
	}
	return pkg.Name()
}

// show writes a type, without the names of a function's parameters, which may change.
func show(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, qualify)
	}
	list := func(tuple *types.Tuple, variadic bool) string {
		var shown []string
		for v := range tuple.Variables() {
			shown = append(shown, show(v.Type()))
		}
		if variadic {
			shown[len(shown)-1] = "..." + shown[len(shown)-1][len("[]"):]
		}
		return "(" + strings.Join(shown, ", ") + ")"
	}
	out := "func"
	for p := range signature.TypeParams().TypeParams() {
		out += fmt.Sprintf("[%v %s]", p, show(p.Constraint()))
	}
	return strings.TrimSuffix(out+list(signature.Params(), signature.Variadic())+" "+list(signature.Results(), false), " ()")
}

func features(object types.Object) (lines []string) {
	name, t := object.Pkg().Name()+"."+object.Name(), object.Type()
	add := func(suffix string) { lines = append(lines, name+suffix) }
	switch object := object.(type) {
	case *types.Const:
		return []string{name + " const " + show(t) + " = " + object.Val().String()}
	case *types.Var:
		return []string{name + " var " + show(t)}
	case *types.Func:
		return []string{name + " " + show(t)}
	case *types.TypeName:
		if object.IsAlias() {
			return []string{name + " = " + show(types.Unalias(t))}
		}
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		if add(" struct"); types.Comparable(t) {
			add(" comparable")
		}
		for field := range u.Fields() {
			if field.Exported() {
				add("." + field.Name() + " field " + show(field.Type()))
			}
		}
	case *types.Interface:
		// A program may implement one whose methods are all exported, so that may gain none.
		if add(" interface"); !slices.ContainsFunc(slices.Collect(u.Methods()), func(m *types.Func) bool { return !m.Exported() }) {
			add(fmt.Sprintf(" has %d methods", u.NumMethods()))
		}
	default:
		add(" type " + show(u))
	}
	values := types.NewMethodSet(t)
	for _, set := range []*types.MethodSet{values, types.NewMethodSet(types.NewPointer(t))} {
		for selection := range set.Methods() {
			if m := selection.Obj(); m.Exported() && set == values {
				add("." + m.Name() + " method " + show(m.Type()))
			} else if m.Exported() && values.Lookup(nil, m.Name()) == nil {
				add("." + m.Name() + " pointer method " + show(m.Type()))
			}
		}
	}
	return lines
}
