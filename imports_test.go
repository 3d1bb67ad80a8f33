package crudevol_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

const module = "github.com/crudevol/crudevol"

// A part is a folder of the module with everything below it. The root package is the part ".".
type part = string

const (
	support     part = "internal/support"
	numeric     part = "internal/numeric"
	engine      part = "internal/engine"
	testingWing part = "internal/testing"
	commands    part = "internal/cmd"
)

// importRule lists the other parts that a part may import, directly or not.
type importRule struct {
	part    part
	allowed []part
}

// importRules returns the rows and wings of docs/architecture.md.
func importRules() []importRule {
	row0 := []part{support, numeric, "optimize"}
	row1 := slices.Concat(row0, []part{"."})
	row2 := slices.Concat(row1, []part{"dist", "futures", engine})
	row3 := slices.Concat(row2, []part{"univariate", "dataset", "spillover"})
	noModels := slices.Concat(row2, []part{"dataset"})
	library := slices.Concat(row3, []part{"multivariate", "jump", "copula", "hedge", "stattest", "chart"})
	return []importRule{
		{part: support},
		{part: numeric, allowed: []part{support}},
		{part: "optimize", allowed: []part{support, numeric}},
		{part: ".", allowed: row0},
		{part: "dist", allowed: row1},
		{part: "futures", allowed: row1},
		{part: engine, allowed: slices.Concat(row1, []part{"dist"})},
		{part: "univariate", allowed: row2},
		{part: "dataset", allowed: row2},
		{part: "spillover", allowed: row2},
		{part: "multivariate", allowed: row3},
		{part: "jump", allowed: row3},
		{part: "copula", allowed: row3},
		{part: "hedge", allowed: noModels},
		{part: "stattest", allowed: noModels},
		{part: "chart", allowed: slices.Concat(noModels, []part{"spillover"})},
		{part: "examples", allowed: library},
		{part: testingWing, allowed: library},
		{part: commands, allowed: library},
	}
}

// partOf returns the part that holds a package, and whether the package is one of the module's.
func partOf(importPath string) (part, bool) {
	if importPath == module {
		return ".", true
	}
	relative, ok := strings.CutPrefix(importPath, module+"/")
	if !ok {
		return "", false
	}
	folders := strings.Split(relative, "/")
	if folders[0] == "internal" {
		return "internal/" + folders[1], true
	}
	return folders[0], true
}

// listedPackage is a package with all that it links, tests aside.
type listedPackage struct {
	path         string
	dependencies []string
}

func listPackages(t *testing.T) []listedPackage {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	output := testkit.Try(list.Output()).Must(t)
	var packages []listedPackage
	for line := range strings.Lines(string(output)) {
		fields := strings.Fields(line)
		packages = append(packages, listedPackage{path: fields[0], dependencies: fields[1:]})
	}
	if len(packages) < len(importRules()) {
		t.Fatalf("only %d packages were listed", len(packages))
	}
	return packages
}

func TestImportRowsAndWings(t *testing.T) {
	rules := importRules()
	for _, pkg := range listPackages(t) {
		if pkg.path == module+"/examples/internal/clitest" {
			continue // only the examples' tests import it
		}
		own, _ := partOf(pkg.path)
		i := slices.IndexFunc(rules, func(rule importRule) bool { return rule.part == own })
		if i < 0 {
			t.Errorf("%s lies in no row or wing", pkg.path)
			continue
		}
		for _, dependency := range pkg.dependencies {
			other, isOurs := partOf(dependency)
			if isOurs && other != own && !slices.Contains(rules[i].allowed, other) {
				t.Errorf("%s imports %s", pkg.path, dependency)
			}
		}
	}
}

// A program that only fits and hedges must link neither the plotting nor the file-format libraries.
func TestHeavyLibrariesStayInOnePackage(t *testing.T) {
	owners := []struct {
		library string
		owner   part
	}{
		{library: "gonum.org/v1/plot", owner: "chart"},
		{library: "github.com/xuri/", owner: "dataset"},
		{library: "github.com/richardlehane/", owner: "dataset"},
	}
	for _, pkg := range listPackages(t) {
		own, _ := partOf(pkg.path)
		if own == "examples" || own == commands || own == testingWing {
			continue
		}
		for _, dependency := range pkg.dependencies {
			for _, heavy := range owners {
				if strings.HasPrefix(dependency, heavy.library) && own != heavy.owner {
					t.Errorf("%s links %s", pkg.path, dependency)
				}
			}
		}
	}
}
