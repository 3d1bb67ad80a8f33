package release

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

var (
	codeBlock = regexp.MustCompile("(?s)```go\n(.*?)```")
	mention   = regexp.MustCompile(`\b([a-z]+)\.([A-Z]\w*)`)
	link      = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

// given is what a fragment of the manual may use without declaring it.
const given = `var (
	ctx context.Context
	r crudevol.Returns
	model crudevol.Model
	path *crudevol.Path
	prices *dataset.Table
	err error
)
`

// compile checks a whole program, or a fragment as the body of a function. A fragment
// may leave its variables unused.
func (l library) compile(code string) (err error) {
	whole := strings.HasPrefix(code, "package ")
	if !whole {
		head := "package p\nimport (\"context\"; \"errors\"; \"fmt\"; \"os\"; \"time\")\n"
		for _, pkg := range l.public {
			head += fmt.Sprintf("import %q\n", pkg.Path())
		}
		code = head + given + "func _() {\n" + code + "}\n"
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", code, 0)
	if err != nil {
		return err
	}
	config := types.Config{Importer: l.Importer, Error: func(found error) {
		if whole || !strings.Contains(found.Error(), "and not used") {
			err = errors.Join(err, found)
		}
	}}
	_, _ = config.Check("p", files, []*ast.File{file}, nil)
	return err
}

func TestManual(t *testing.T) {
	l := load(t)
	if l.compile("ratios, err := hedge.OptimalRatio(path, 0)\n") == nil {
		t.Fatal("a call with too few arguments compiles")
	}

	root := testkit.Root(t)
	names := testkit.Try(filepath.Glob(filepath.Join(root, "docs", "*.md"))).Must(t)
	names = append(names, filepath.Join(root, "README.md"))
	for _, name := range names {
		page := readText(t, name)
		for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
			if err := l.compile(block[1]); err != nil {
				t.Errorf("%s: %v in\n%s", name, err, block[1])
			}
		}
		for _, m := range mention.FindAllStringSubmatch(page, -1) {
			for _, pkg := range l.public {
				if pkg.Name() == m[1] && pkg.Scope().Lookup(m[2]) == nil {
					t.Errorf("%s mentions %s, which does not exist", name, m[0])
				}
			}
		}
		for _, m := range link.FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), m[1])); err != nil {
				t.Errorf("%s has a broken link: %v", name, err)
			}
		}
	}
}

func TestTheReadmesProgramRuns(t *testing.T) {
	root := testkit.Root(t)
	file := filepath.Join(t.TempDir(), "main.go")
	page := readText(t, filepath.Join(root, "README.md"))
	if err := os.WriteFile(file, []byte(codeBlock.FindStringSubmatch(page)[1]), 0o644); err != nil {
		t.Fatal(err)
	}
	run := exec.CommandContext(t.Context(), "go", "run", file)
	run.Dir = root
	run.Env = append(os.Environ(), "GOARCH=") // for this machine, also when the test is emulated
	out, err := run.CombinedOutput()
	if err != nil || len(out) == 0 || !strings.Contains(page, "// "+string(out)) {
		t.Errorf("the program prints %q, which the README does not show; error %v", out, err)
	}
}
