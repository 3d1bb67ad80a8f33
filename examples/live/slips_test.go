package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// releasedState returns a copy of a state that the first release wrote, up to 2024-08-05.
func releasedState(t *testing.T) string {
	name := filepath.Join(t.TempDir(), "state.json")
	write(t, name, read(t, filepath.Join("testdata", "released.json")))
	return name
}

func read(t *testing.T, name string) []byte { return testkit.Try(os.ReadFile(name)).Must(t) }

func write(t *testing.T, name string, data []byte) {
	if err := os.WriteFile(name, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

// live runs the program on a state, and returns all that it said.
func live(t *testing.T, state, input string, args ...string) string {
	printed, err := clitest.Output(t, run, input, append(args, "-state", state)...)
	return fmt.Sprintf("%s\nerror: %v", printed, err)
}

func TestAReleasedStateGoesOnAsItDid(t *testing.T) {
	state := releasedState(t)
	got := clitest.Row(t, live(t, state, "2024-08-06,30.10,30.20\n"), "2024-08-06")
	want := []string{"30.10", "30.20", "1.91%", "1.041"}
	if !slices.Equal(got, want) {
		t.Errorf("the row is %q, want %q", got, want)
	}
	testkit.Try(crudevol.LoadStateFile(state)).Must(t)
}

func TestAnImplausibleLineIsHeldUntilConfirmedAndCanBeUndone(t *testing.T) {
	for line, reason := range map[string]string{
		"2024-08-06,306.5,30.80": "the spot price was 31.2",
		"2024-08-06,2.31,2.35":   "the spot price was 31.2",
		"2024-08-06,36.05,30.80": "held back",
		"2200-08-06,31,31":       "in the future",
		"2025-08-06,31,31":       "366 days older",
	} {
		state := releasedState(t)
		live(t, state, "2024-08-06,31,31\nundo\n")
		before := read(t, state)
		clitest.Mentions(t, live(t, state, line+"\n"+line), reason, "2 lines could not be used")
		if !bytes.Equal(read(t, state), before) {
			t.Fatalf("%s changed the state", line)
		}

		date := line[:len("2024-08-06")]
		clitest.Row(t, live(t, state, "", "-confirm"), date)
		clitest.Mentions(t, live(t, state, line+"\nconfirm\nundo\n"+line+",confirm\nundo", "-undo"), "error: <nil>")
		if !bytes.Equal(read(t, state), before) {
			t.Errorf("undoing %s does not restore the state", line)
		}
		clitest.Mentions(t, live(t, state, "undo\nconfirm"), "nothing to undo", "nothing to confirm")
	}
}

func TestACrashBetweenTheTwoFilesLosesOnlyThatLine(t *testing.T) {
	state := releasedState(t)
	live(t, state, "2024-08-06,31,31")
	before := read(t, state)
	live(t, state, "2024-08-07,32,32")
	write(t, state, before)
	clitest.Row(t, live(t, state, "undo"), "2024-08-05")
}

func TestACrashWhileConfirmingKeepsTheHeldLine(t *testing.T) {
	state := releasedState(t)
	before := read(t, state)
	live(t, state, "2024-08-06,15,15\nconfirm")
	clitest.Mentions(t, live(t, state, "confirm"), "nothing to confirm")
	write(t, state, before)
	clitest.Row(t, live(t, state, "", "-confirm"), "2024-08-06")
}

func TestTheNotesOfAMissingStateAreKept(t *testing.T) {
	state := releasedState(t)
	live(t, state, "2024-08-06,31,31")
	before := read(t, state+notesSuffix)
	if err := os.Remove(state); err != nil {
		t.Fatal(err)
	}
	clitest.Mentions(t, live(t, state, ""), "is left of it")
	clitest.Mentions(t, live(t, state, "", "-simulated"), "is left of it")
	if !bytes.Equal(read(t, state+notesSuffix), before) {
		t.Error("the notes are written over")
	}
}

func TestTheHorizonIsRemembered(t *testing.T) {
	state := releasedState(t)
	live(t, state, "", "-horizon", "20")
	live(t, state, "", "-horizon", "0")
	clitest.Mentions(t, live(t, state, ""), "hold for 20 days")
}

func TestAMistypedStateIsNoticed(t *testing.T) {
	state := releasedState(t)
	clitest.Mentions(t, live(t, state+"n", ""), "did you mean "+state)

	elsewhere := filepath.Join(t.TempDir(), "state.json")
	clitest.Mentions(t, live(t, elsewhere, ""), "Warning: there was no")
	clitest.Mentions(t, live(t, elsewhere, ""), "was fitted to SIMULATED prices")

	if err := os.Remove(elsewhere + notesSuffix); err != nil { // the first release wrote none
		t.Fatal(err)
	}
	clitest.Mentions(t, live(t, elsewhere, "2024-08-05,61.20,61.45"), "was fitted to SIMULATED prices", "error: <nil>")

	write(t, elsewhere+notesSuffix, []byte("{"))
	clitest.Mentions(t, live(t, elsewhere, ""), "damaged")
}

func TestAStateRefusesOtherAssets(t *testing.T) {
	folder := t.TempDir()
	history := func(name string, scale float64) []string {
		sample := dataset.Sample()
		file := fmt.Appendf(nil, "date,%s,front\n", name)
		for row, date := range sample.Dates[:600] {
			file = fmt.Appendf(file, "%s,%.2f,%.2f\n",
				date.Format("2006-01-02"), scale*sample.Values[spot][row], sample.Values[futures][row])
		}
		path := filepath.Join(folder, name+".csv")
		write(t, path, file)
		return []string{"-spot", path + ":" + name, "-futures", path + ":front"}
	}
	state := filepath.Join(folder, "state.json")
	live(t, state, "", history("wti", 1)...)
	clitest.Mentions(t, live(t, state, "", history("wti", 1)...), "It is of wti and front", "error: <nil>")
	clitest.Mentions(t, live(t, state, "", history("jet", 1.2)...), "not of jet and front")
	clitest.Mentions(t, live(t, state, "date,jet,front"), "Warning: the header")
}
