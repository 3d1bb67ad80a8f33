package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/crudevol/crudevol"
)

// tablesDir is the folder within that of -out which takes the tables, apart from the series.
const tablesDir = "tables"

// Tabular is a result of the library that has a table.
type Tabular interface {
	fmt.Stringer
	Table() *crudevol.Table
}

// Tabulate prints a table and, under -out, writes it as tables/name.txt, .csv, .md and .tex.
func (p *Program) Tabulate(name string, t *crudevol.Table) {
	p.Print(t.String())
	p.SaveTable(name, t)
}

// Result returns a function that prints a result and saves its table, or prints why there is none.
// That function takes both results of a function of the library:
//
//	p.Result("returns")(stattest.Describe(r))
func (p *Program) Result(name string) func(Tabular, error) {
	return func(result Tabular, err error) {
		p.Show(result, err)
		if err == nil {
			p.SaveTable(name, result.Table())
		}
	}
}

// SaveTable writes a table as Tabulate does, without printing it. One that has no title gets the
// last heading. The name may hold an asset's, and one that is taken gets a number.
func (p *Program) SaveTable(name string, t *crudevol.Table) {
	if p.outDir == "" {
		return
	}
	if err := os.MkdirAll(filepath.Join(p.outDir, tablesDir), 0o777); err != nil {
		p.keepFirstError(err)
		return
	}
	titled := *t
	if titled.Title == "" {
		titled.Title = p.heading
	}

	path := filepath.Join(tablesDir, p.newTableName(name))
	p.File(path+".txt", func(w io.Writer) error {
		_, err := io.WriteString(w, titled.String())
		return err
	})
	p.File(path+".csv", titled.WriteCSV)
	p.File(path+".md", titled.WriteMarkdown)
	p.File(path+".tex", titled.WriteLaTeX)
}

// newTableName returns a name that no table has yet, and that any file system and LaTeX's \input accept.
func (p *Program) newTableName(name string) string {
	const maxLength = 80
	isSeparator := func(r rune) bool { return r > unicode.MaxASCII || !unicode.In(r, unicode.Letter, unicode.Digit) }
	stem := strings.Join(strings.FieldsFunc(strings.ToLower(name), isSeparator), "-")
	stem = stem[:min(len(stem), maxLength)]
	if stem == "" {
		stem = "table"
	}

	unused := stem
	for n := 2; slices.Contains(p.tableNames, unused); n++ {
		unused = fmt.Sprintf("%s-%d", stem, n)
	}
	p.tableNames = append(p.tableNames, unused)
	return unused
}
