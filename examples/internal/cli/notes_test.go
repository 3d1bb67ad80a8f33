package cli_test

import (
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

func TestNotesAreOfTheDaysUsed(t *testing.T) {
	may := func(day int) time.Time { return time.Date(2021, time.May, day, 0, 0, 0, 0, time.UTC) }
	report := dataset.Report{
		{Text: "undated"},
		{Text: "before and after", Dates: []time.Time{may(3), may(7)}},
		{Text: "within", Dates: []time.Time{may(4), may(6)}},
		{Text: "partly", Dates: []time.Time{may(3), may(5)}},
	}
	got := cli.NotesBetween(report, may(4), may(6))
	if len(got) != 3 || got[1].Text != "within" || !strings.HasSuffix(got[2].Text, "the days used have 1") {
		t.Errorf("the notes are:\n%v", got)
	}
	if all := cli.NotesBetween(report, time.Time{}, time.Time{}); all.String() != report.String() {
		t.Errorf("without a range the notes are:\n%v", all)
	}
}
