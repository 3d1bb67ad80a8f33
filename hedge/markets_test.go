package hedge_test

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestMarketsSideBySide(t *testing.T) {
	brent := &hedge.Comparison{Hedges: []hedge.Result{{Name: "CCC", MeanRatio: 0.7}}}
	wti := &hedge.Comparison{Hedges: []hedge.Result{{Name: "DCC", MeanRatio: 0.9}, {Name: "CCC", MeanRatio: 0.95}}}
	rows := testkit.Try(hedge.MarketsTable(brent, wti)).Must(t).Panels[0].Rows
	var got []string
	for _, row := range rows[1:] {
		got = append(got, row[0].String(), row[3].String(), row[4].String())
	}
	if ratios := strings.Join(got, " "); ratios != "CCC 0.700 0.950 DCC - 0.900" {
		t.Errorf("the mean ratios are %q", ratios)
	}
	_, err := hedge.MarketsTable(brent, nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
}

func TestARecordNamesItsPeriodAndAThinTail(t *testing.T) {
	printed := func(holdings int, overlap bool) string {
		record := hedge.Record{
			Period:   "month",
			Plan:     hedge.Plan{Horizon: 10, Overlap: overlap},
			Holdings: make([]hedge.Holding, holdings),
			Unhedged: make([]float64, holdings),
		}
		return record.String()
	}
	// Beyond the worst of 20 the chance has the distribution function 1 − (1 − p)²⁰.
	for _, want := range []string{"of 10 months", "the worst 1 of 20 holdings", "from 0.3% to 13.9%"} {
		if got := printed(20, false); !strings.Contains(got, want) {
			t.Errorf("%q is missing from:\n%s", want, got)
		}
	}
	if got := printed(300, true); !strings.Contains(got, "about 30 separate") {
		t.Errorf("overlapping holdings count in full:\n%s", got)
	}
	if got := printed(300, false); strings.Contains(got, "are thin") {
		t.Errorf("300 holdings are called thin:\n%s", got)
	}
}
