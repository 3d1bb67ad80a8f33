package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestARestartChangesNothing(t *testing.T) {
	const first, second = "2024-08-05,61.20,61.45\n", "2024-08-06,60.10,60.20\n"
	state := filepath.Join(t.TempDir(), "state.json")
	whole := testkit.Try(clitest.Output(t, run, first+second)).Must(t)
	testkit.Try(clitest.Output(t, run, first, "-state", state)).Must(t)
	resumed := testkit.Try(clitest.Output(t, run, second, "-state", state)).Must(t)
	clitest.Mentions(t, resumed, "without a new fit")
	got := clitest.Row(t, resumed, "2024-08-06")
	want := clitest.Row(t, whole, "2024-08-06")
	if !slices.Equal(got, want) || got[0] != "60.10" {
		t.Errorf("after a restart the row is %q, and without one %q", got, want)
	}
}

func TestBadLinesAreRefused(t *testing.T) {
	const input = "date,spot,futures\n2024-08-05,-1,61\n2020-01-01,61,61\nnonsense\n2024-08-05,61,61\n"
	printed, err := clitest.Output(t, run, input)
	clitest.Mentions(t, printed+fmt.Sprint(err), "line 2 is refused", "line 3 is refused",
		"line 4 is refused", "3 lines could not be used", "2024-08-05     61.00")
}
