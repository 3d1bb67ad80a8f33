package cli_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestEachTableGetsFourFilesOfItsOwn(t *testing.T) {
	table := crudevol.NewTable("", "Asset", "Ratio")
	table.AddRow("wti", crudevol.NumberCell(0.98765, 2))
	run := func(_ context.Context, p *cli.Program) error {
		_, err := p.Parse("")
		p.Heading("Ratios")
		p.Tabulate("../WTI_spot/原油", table)
		p.Tabulate("wti spot", table)
		return err
	}
	dir := t.TempDir()
	if err := cli.Start(t.Context(), run, []string{"-out", dir}, nil, io.Discard, io.Discard); err != nil {
		t.Fatal(err)
	}

	dir = filepath.Join(dir, "tables")
	for _, name := range []string{"wti-spot", "wti-spot-2"} {
		clitest.Wrote(t, dir, name+".txt", name+".csv", name+".md", name+".tex")
	}
	read := func(name string) string { return string(testkit.Try(os.ReadFile(filepath.Join(dir, name))).Must(t)) }
	clitest.Mentions(t, read("wti-spot.csv"), "wti,0.98765")
	clitest.Mentions(t, read("wti-spot.tex"), `\caption{Ratios}`, `wti & 0.99 \\`)
}
