// Package clitest runs an example program inside a test.
package clitest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/cli"
)

// Output returns what a program prints, and its error. It replaces os.Stdout
// meanwhile, so the test must not be parallel.
func Output(t *testing.T, run cli.Run, args ...string) (string, error) {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	stdout := os.Stdout
	os.Stdout = file
	runErr := run(t.Context(), args)
	os.Stdout = stdout
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	printed, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(printed), runErr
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
