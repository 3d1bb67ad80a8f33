package crudevol_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/testkit"
)

const module = "github.com/crudevol/crudevol"

// rows are those of docs/architecture.md, lowest first. The root package is "".
var rows = [][]string{
	{"optimize", "internal/vec"},
	{""},
	{"dist", "internal/mle", "internal/modeltest"},
	{"univariate", "dataset"},
	{"multivariate", "jump", "copula"},
	{"hedge", "stattest", "chart"},
}

func row(path string) int {
	name := strings.TrimPrefix(strings.TrimPrefix(path, module), "/")
	return slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, name) })
}

// TestImportRows follows imports through the internal packages too.
func TestImportRows(t *testing.T) {
	listed := testkit.Try(exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...").Output()).Must(t)
	checked := 0
	for line := range strings.Lines(string(listed)) {
		fields := strings.Fields(line)
		path, own := fields[0], row(fields[0])
		if own < 0 {
			continue
		}
		checked++
		for _, dep := range fields[1:] {
			isModel := row(dep) == 4 || dep == module+"/univariate"
			if strings.HasPrefix(dep, module) && (row(dep) >= own || own == 5 && isModel) ||
				strings.Contains(dep, "gonum.org/v1/plot") && path != module+"/chart" ||
				strings.Contains(dep, "excelize") && path != module+"/dataset" {
				t.Errorf("%s imports %s", path, dep)
			}
		}
	}
	if checked < 10 {
		t.Errorf("only %d packages were listed", checked)
	}
}
