package release

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

const module = "github.com/crudevol/crudevol"

// library is the compiled packages.
type library struct {
	types.Importer
	public []*types.Package
}

func load(t *testing.T) library {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", "./...")
	list.Dir = testkit.Root(t)
	var paths, files []string
	for line := range strings.Lines(string(testkit.Try(list.Output()).Must(t))) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		paths, files = append(paths, name), append(files, file)
	}
	l := library{Importer: importer.ForCompiler(token.NewFileSet(), "gc", func(name string) (io.ReadCloser, error) {
		if i := slices.Index(paths, name); i >= 0 {
			return os.Open(files[i])
		}
		return nil, os.ErrNotExist
	})}
	for _, name := range paths {
		if name == module || path.Dir(name) == module {
			l.public = append(l.public, testkit.Try(l.Import(name)).Must(t))
		}
	}
	return l
}
