package crudevol_test

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
)

// csvField returns what the table's CSV has in the row and the column with the given names.
func csvField(t *testing.T, table *crudevol.Table, row, column string) string {
	t.Helper()
	records := csvRecords(t, table)
	i := slices.IndexFunc(records, func(record []string) bool { return record[0] == row })
	j := slices.Index(records[0], column)
	if i < 0 || j < 0 {
		t.Fatalf("no row %q and column %q in %q", row, column, records)
	}
	return records[i][j]
}

func TestSideBySideAlignsParameters(t *testing.T) {
	param := func(name string, value float64) crudevol.Param {
		return crudevol.Param{Name: name, Value: value, HasStdErr: true, StdErr: value / 2, T: 2, P: 0.0455}
	}
	garch := &crudevol.Estimate{
		Model: "GARCH(1,1), normal errors", Assets: []string{"wti"}, Converged: true,
		Params:       []crudevol.Param{param("alpha", 0.1), param("beta", 0.8)},
		Observations: 500, LogLik: -10, AIC: 24, BIC: 32.4, Persistence: 0.9,
	}
	gjr := &crudevol.Estimate{
		Model: "GJR(1,1), normal errors", Assets: []string{"wti"}, Gradient: 0.5,
		Params:       []crudevol.Param{{Name: "alpha"}, param("gamma", 2e-5), {Name: "beta", Value: 0.7, Fixed: true}},
		Observations: 500, LogLik: -9, AIC: 22, BIC: 30.4, Persistence: 0.7,
	}
	table := testkit.Try(crudevol.SideBySide(crudevol.TRatios, []*crudevol.Estimate{garch, gjr})).Must(t)
	const want = `Parameter       GARCH(1,1)     GJR(1,1)
------------------------------------------
alpha               0.1000**     0.0000
                     (2.00)          (-)
gamma                          2.00e-05**
                                  (2.00)
beta                0.8000**     0.7000
                     (2.00)      (fixed)
------------------------------------------
Log-likelihood      -10.00        -9.00
AIC                  24.00        22.00
BIC                  32.40        30.40
Persistence         0.9000       0.7000
Observations           500          500
Converged              yes           NO
Robust t-ratios are in brackets. Significant at *** 1%, ** 5%, * 10%.
GARCH(1,1): GARCH(1,1), normal errors, for wti.
GJR(1,1): GJR(1,1), normal errors, for wti.
GJR(1,1): Not converged: the scaled gradient is still 5.0e-01.
`
	if table.String() != want {
		t.Errorf("the table is\n%s\nwant\n%s", table, want)
	}

	table = testkit.Try(crudevol.SideBySide(crudevol.StdErrors, []*crudevol.Estimate{nil, garch}, "a", "b")).Must(t)
	if got := csvField(t, table, "beta", "b (s.e.)"); got != "0.4" {
		t.Errorf("the standard error of beta is %q, want 0.4", got)
	}
}

func TestTablesOfEstimatesRefuseBadArguments(t *testing.T) {
	one := []*crudevol.Estimate{{}}
	_, noEstimate := crudevol.SideBySide(crudevol.TRatios, []*crudevol.Estimate{nil})
	_, tooManyNames := crudevol.SideBySide(crudevol.TRatios, one, "a", "b")
	_, unknownChoice := crudevol.SideBySide(7, one)
	_, noAssets := one[0].ByEquation(crudevol.TRatios)
	for i, err := range []error{noEstimate, tooManyNames, unknownChoice, noAssets} {
		if !errors.Is(err, crudevol.ErrArgument) {
			t.Errorf("case %d gave %v", i, err)
		}
	}
}

// The effect of the first asset on the second is A[0][1] in BEKK, and A[1][0] in VARMA-GARCH.
func TestTablesGiveTheDirectionOfSpillovers(t *testing.T) {
	r := testkit.Try(dataset.Sample().LogReturns()).Must(t).Select(0, 1).Slice(0, 600)
	r.Names = []string{"a,[x]", "b"}
	bekk := &multivariate.BEKK{Form: multivariate.Full}
	varma := &multivariate.VARMAGARCH{}
	ofBEKK := testkit.Try(bekk.Fit(t.Context(), r)).Must(t)
	ofVARMA := testkit.Try(varma.Fit(t.Context(), r)).Must(t)

	both := testkit.Try(crudevol.SideBySide(crudevol.TRatios, []*crudevol.Estimate{ofBEKK, ofVARMA}, "BEKK", "VARMA"))
	cases := []struct {
		heading, param, note string
		estimate             *crudevol.Estimate
		firstOnSecond        float64
	}{
		{heading: "BEKK", param: "A[a,[x],b]", note: "asset i to asset j", estimate: ofBEKK,
			firstOnSecond: bekk.A[0][1]},
		{heading: "VARMA", param: "A[b,a,[x]]", note: "asset j to asset i", estimate: ofVARMA,
			firstOnSecond: varma.A[0][1][0]},
	}
	for _, c := range cases {
		wantPhrases(t, c.estimate.String(), "In A[i,j] and B[i,j] the effect runs from "+c.note)
		if got := csvField(t, c.estimate.Table(), c.param, "Direction"); got != "a,[x] to b" {
			t.Errorf("%s: %s runs %q", c.heading, c.param, got)
		}
		byEquation := testkit.Try(c.estimate.ByEquation(crudevol.TRatios)).Must(t)
		for _, field := range []string{
			csvField(t, byEquation, "b", "A: from a,[x]"),
			csvField(t, both.Must(t), c.param+": a,[x] to b", c.heading),
		} {
			if got := testkit.Try(strconv.ParseFloat(field, 64)).Must(t); got != c.firstOnSecond {
				t.Errorf("%s: the effect is %v, want %v", c.heading, got, c.firstOnSecond)
			}
		}
	}

	bootstrap := &crudevol.Bootstrap{Params: []crudevol.BootstrapParam{{Name: "A[a,b]"}}}
	wantPhrases(t, bootstrap.String(), "from asset i to asset j in BEKK")
}
