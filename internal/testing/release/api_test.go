package release

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "add new API to api.txt")

// TestAPIOnlyGrows holds the library against api.txt, which has a line for each thing
// that a program can rely on. No line is ever changed or removed.
func TestAPIOnlyGrows(t *testing.T) {
	current := currentAPI(load(t))
	isLineEnd := func(r rune) bool { return r == '\n' || r == '\r' }
	recorded := strings.FieldsFunc(readText(t, "api.txt"), isLineEnd)
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("an incompatible change: this is gone or altered:\n%s", line)
		}
	}
	for _, line := range current {
		switch {
		case strings.Contains(line, "internal/"):
			t.Errorf("this exposes an internal type:\n%s", line)
		case *record:
			recorded = append(recorded, line)
		case !slices.Contains(recorded, line):
			t.Errorf("this is new; to support it for good, run go test ./internal/testing/release -record:\n%s", line)
		}
	}

	if *record {
		slices.Sort(recorded)
		content := strings.Join(slices.Compact(recorded), "\n") + "\n"
		if err := os.WriteFile("api.txt", []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// currentAPI returns the lines of api.txt that describe the library as it is.
func currentAPI(l library) []string {
	var lines []string
	for _, pkg := range l.public {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			for _, feature := range features(object) {
				lines = append(lines, pkg.Name()+"."+name+feature)
			}
		}
	}
	return lines
}

// qualify names a package in a type. An internal one keeps its path, so that it is noticed.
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
	shown := "func"
	for p := range signature.TypeParams().TypeParams() {
		shown += fmt.Sprintf("[%v %s]", p, show(p.Constraint()))
	}
	shown += showTuple(signature.Params(), signature.Variadic())
	if signature.Results().Len() > 0 {
		shown += " " + showTuple(signature.Results(), false)
	}
	return shown
}

// showTuple writes the types of a function's parameters or results.
func showTuple(tuple *types.Tuple, variadic bool) string {
	var shown []string
	for v := range tuple.Variables() {
		shown = append(shown, show(v.Type()))
	}
	if variadic {
		last := len(shown) - 1
		shown[last] = "..." + strings.TrimPrefix(shown[last], "[]")
	}
	return "(" + strings.Join(shown, ", ") + ")"
}

// features returns what a program can rely on of an object, each as the text that follows its name.
func features(object types.Object) []string {
	t := object.Type()
	switch object := object.(type) {
	case *types.Const:
		return []string{" const " + show(t) + " = " + object.Val().String()}
	case *types.Var:
		return []string{" var " + show(t)}
	case *types.Func:
		return []string{" " + show(t)}
	case *types.TypeName:
		if object.IsAlias() {
			return []string{" = " + show(types.Unalias(t))}
		}
	}
	return append(typeFeatures(t), methodFeatures(t)...)
}

// typeFeatures returns the features of a named type, but for its methods.
func typeFeatures(t types.Type) []string {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		found := []string{" struct"}
		if types.Comparable(t) {
			found = append(found, " comparable")
		}
		for field := range underlying.Fields() {
			if field.Exported() {
				found = append(found, "."+field.Name()+" field "+show(field.Type()))
			}
		}
		return found
	case *types.Interface:
		for method := range underlying.Methods() {
			if !method.Exported() {
				return []string{" interface"}
			}
		}
		// A program may implement one whose methods are all exported, so that may gain none.
		return []string{" interface", fmt.Sprintf(" has %d methods", underlying.NumMethods())}
	default:
		return []string{" type " + show(underlying)}
	}
}

// methodFeatures returns the exported methods of a type, then those that only its pointer has.
func methodFeatures(t types.Type) []string {
	var found []string
	ofValue := types.NewMethodSet(t)
	for selection := range ofValue.Methods() {
		method := selection.Obj()
		if method.Exported() {
			found = append(found, "."+method.Name()+" method "+show(method.Type()))
		}
	}
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method := selection.Obj()
		if method.Exported() && ofValue.Lookup(nil, method.Name()) == nil {
			found = append(found, "."+method.Name()+" pointer method "+show(method.Type()))
		}
	}
	return found
}
