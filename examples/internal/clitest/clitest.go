// Package clitest runs an example program inside a test.
package clitest

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// Output returns what a program prints on both its streams, given its input, and its error.
func Output(t *testing.T, run cli.Run, input string, args ...string) (string, error) {
	t.Helper()
	if testing.Short() {
		t.Skip("a whole study")
	}
	var printed strings.Builder
	err := cli.Start(t.Context(), run, args, strings.NewReader(input), &printed, &printed)
	return printed.String(), err
}

// Mentions checks that text holds each of the phrases.
func Mentions(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}

// Wrote checks that a folder holds each of the files, and that none is empty.
func Wrote(t *testing.T, dir string, files ...string) {
	t.Helper()
	for _, name := range files {
		info, err := os.Stat(filepath.Join(dir, name))
		if err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", name, err)
		}
	}
}

// Row returns the cells that follow a label in the first line that begins with it.
func Row(t *testing.T, text, label string) []string {
	t.Helper()
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, label+"  "); ok {
			return strings.Fields(rest)
		}
	}
	t.Fatalf("no row %q in:\n%s", label, text)
	return nil
}

// Report is Output without input, for a run that must succeed.
func Report(t *testing.T, run cli.Run, args ...string) string {
	t.Helper()
	printed, err := Output(t, run, "", args...)
	if err != nil {
		t.Fatal(err)
	}
	return printed
}

// Fails checks that a run ends in an error that mentions a phrase.
func Fails(t *testing.T, run cli.Run, phrase string, args ...string) {
	t.Helper()
	_, err := Output(t, run, "", args...)
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%q gave the error %v, want one with %q", args, err, phrase)
	}
}

// Number returns one of the cells of Row as a number, without any percent sign.
func Number(t *testing.T, text, label string, cell int) float64 {
	t.Helper()
	number := strings.TrimSuffix(Row(t, text, label)[cell], "%")
	return testkit.Try(strconv.ParseFloat(number, 64)).Must(t)
}

// Market returns the argument that names a column of the real prices.
func Market(t *testing.T, column string) string {
	t.Helper()
	return testkit.Shared(t, "data", "prices.csv") + ":" + column
}

// Pair returns the path of one of the made-up files that do not go together, for a test in
// a program's folder.
func Pair(name string) string {
	return filepath.Join("..", "..", "dataset", "testdata", "pairs", name)
}
