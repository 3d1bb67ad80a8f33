// Lanegen writes the kernels of package lanes. Run it with go generate.
//
// Each other file here has the formulas of one family of kernels, and enters the family in
// families. Package formula has the operations, and compiles them.
package main

import (
	"log"
	"maps"
	"slices"

	"github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

// folder is that of package lanes, from the root of this module.
const folder = "../../numeric/lanes"

// families holds, by the name of their files, the functions that add each family's kernels.
var families = map[string]func(*formula.File){}

func main() {
	for _, name := range slices.Sorted(maps.Keys(families)) {
		var file formula.File
		families[name](&file)
		if err := file.Write(folder, name); err != nil {
			log.Fatal(err)
		}
	}
}
