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

// load compiles the module, and imports its public packages.
func load(t *testing.T) library {
	t.Helper()
	const format = "{{.ImportPath}} {{.Export}}"
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", format, "./...")
	list.Dir = testkit.Root(t)
	listing := testkit.Try(list.Output()).Must(t)

	var paths, exportFiles []string
	for line := range strings.Lines(string(listing)) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		paths = append(paths, name)
		exportFiles = append(exportFiles, file)
	}
	openExportFile := func(name string) (io.ReadCloser, error) {
		i := slices.Index(paths, name)
		if i < 0 {
			return nil, os.ErrNotExist
		}
		return os.Open(exportFiles[i])
	}

	l := library{Importer: importer.ForCompiler(token.NewFileSet(), "gc", openExportFile)}
	for _, name := range paths {
		if name == module || path.Dir(name) == module {
			l.public = append(l.public, testkit.Try(l.Import(name)).Must(t))
		}
	}
	return l
}

// readText returns the content of a file, or ends the test.
func readText(t *testing.T, name string) string {
	t.Helper()
	return string(testkit.Try(os.ReadFile(name)).Must(t))
}
