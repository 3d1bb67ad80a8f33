package dataset_test

import (
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

func TestRollIsNeitherGainNorLoss(t *testing.T) {
	const curve = `date,c2,c1
2024-01-18,55,50
2024-01-19,60,40
2024-01-22,70,66
2024-02-20,80,33
2024-02-21,90,100
`
	withoutFirst := strings.Replace(curve, "60,40", "60,", 1)
	withoutSecond := strings.Replace(curve, "60,40", ",40", 1)
	expiries := []time.Time{date("2024-02-20"), date("2024-01-19"), date("2024-03-20"), date("2023-12-19")}
	for _, c := range []struct {
		content string
		by      dataset.Adjustment
		want    []float64
		early   bool
	}{
		{content: curve, by: dataset.ByRatio, want: []float64{-20, 10, -50, 25}},
		{content: curve, by: dataset.ByDifference, want: []float64{-10, 6, -33, 20}},
		{content: withoutFirst, by: dataset.ByDifference, want: []float64{5, 6, -33, 20}, early: true},
		{content: withoutSecond, by: dataset.ByDifference, want: []float64{11, -33, 20}, early: true},
	} {
		rolled, err := read(t, c.content).Roll("c1", "c2", expiries, c.by)
		ok(t, err)
		r, err := rolled.Differences()
		if c.by == dataset.ByRatio {
			r, err = rolled.SimpleReturns()
		}
		ok(t, err)
		wantClose(t, "returns", r.Values[0], c.want, 1e-13)
		wantNames(t, r.Names, "c1")

		report := rolled.Report().String()
		lastPrice := rolled.Values[0][4]
		if lastPrice != 100 || strings.Contains(report, "early roll") != c.early {
			t.Errorf("got %s with the report\n%s", asCSV(t, rolled), report)
		}
	}

	rolled, err := read(t, curve+"2024-06-03,1,1\n").Roll("c1", "c2", expiries[:2], dataset.ByRatio)
	ok(t, err)
	wantText(t, rolled.Report().String(), "perhaps not adjusted (2024-06-03)")
	_, err = read(t, strings.Replace(curve, "40", "-40", 1)).Roll("c1", "c2", expiries, dataset.ByRatio)
	wantError(t, err, crudevol.ErrData, "-40 on 2024-01-19", "ByDifference")
	_, err = read(t, "date,c1,c2\n2024-01-19,1,2\n2024-02-21,3,4\n").Roll("c1", "c2", expiries, dataset.ByRatio)
	wantError(t, err, crudevol.ErrData, "expires on 2024-02-20")
	_, err = read(t, curve).Roll("c1", "c2", expiries[2:], dataset.ByRatio)
	wantError(t, err, crudevol.ErrArgument, "none of them within")
}
