package hedge_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
)

func TestNoOtherRatioOrWeightDoesBetter(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		spotVar := rapid.Float64Range(0.1, 9).Draw(t, "spot")
		futuresVar := rapid.Float64Range(0.1, 9).Draw(t, "futures")
		cov := rapid.Float64Range(-0.99, 0.99).Draw(t, "correlation") * math.Sqrt(spotVar*futuresVar)
		path := pairPath(spotVar, cov, futuresVar)
		variance := func(spot, futures float64) float64 {
			return spot*spot*spotVar + 2*spot*futures*cov + futures*futures*futuresVar
		}
		otherWeight := rapid.Float64Range(0, 1).Draw(t, "other")
		otherRatio := 4*otherWeight - 2

		ratios, err := hedge.OptimalRatio(path, 0, 1)
		if err != nil || variance(1, -ratios[0]) > variance(1, -otherRatio)+1e-12 {
			t.Fatalf("the ratio is %v, with the error %v", ratios, err)
		}

		weights, err := hedge.OptimalWeight(path, 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		w := weights[0]
		if w < 0 || w > 1 || variance(w, 1-w) > variance(otherWeight, 1-otherWeight)+1e-12 {
			t.Fatalf("the weight is %v", w)
		}
	})
}

// The figures are those of a separate implementation.
func TestCompareAgainstReference(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	m := &multivariate.CCC{}
	testkit.Fit(t, m, r)
	path := testkit.Try(m.Filter(r)).Must(t)
	c := testkit.Try(hedge.Compare(r, 0, 1, hedge.Candidate{Name: "CCC", Path: path})).Must(t)

	ccc := c.Hedges[firstGiven]
	testkit.Near(t, "the mean ratio", ccc.MeanRatio, 0.877776410584, 1e-5)
	testkit.Near(t, "the mean weight", ccc.MeanWeight, 0.47489366122, 1e-5)
	testkit.Near(t, "the effectiveness", ccc.Effectiveness, 0.771699656682, 1e-5)

	spot, futures := r.Values[0], r.Values[1]
	naive, ols := c.Hedges[naiveIndex], c.Hedges[olsIndex]
	for _, benchmark := range []struct {
		result hedge.Result
		ratios []float64
	}{
		{result: naive, ratios: testkit.Try(hedge.NaiveRatio(spot, futures)).Must(t)},
		{result: ols, ratios: testkit.Try(hedge.OLSRatio(spot, futures)).Must(t)},
	} {
		got := testkit.Try(hedge.Effectiveness(spot, futures, benchmark.ratios)).Must(t)
		testkit.Near(t, benchmark.result.Name, got, benchmark.result.Effectiveness, 1e-12)
	}
	if ols.Effectiveness <= naive.Effectiveness || !strings.Contains(c.String(), "In-sample") {
		t.Errorf("the table is\n%v", c)
	}

	dayLate := testkit.Try(m.Filter(r.Slice(1, 101))).Must(t)
	_, err := hedge.Compare(r.Slice(0, 100), 0, 1, hedge.Candidate{Name: "CCC", Path: dayLate})
	testkit.Refused(t, err, crudevol.ErrData, "other periods")
}

func TestBadInput(t *testing.T) {
	x := []float64{1, 2, 4}
	_, err := hedge.OptimalRatio(nil, 0, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
	_, err = hedge.OptimalRatio((*crudevol.Path)(nil), 0, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
	_, err = hedge.OptimalRatio(pairPath(1, 0, 1), 1, 1)
	testkit.Refused(t, err, crudevol.ErrArgument, "different")
	_, err = hedge.OptimalRatio(pairPath(1, 0, 0), 0, 1)
	testkit.Refused(t, err, crudevol.ErrData, "no variance", "row 0")
	_, err = hedge.OptimalRatio(pairPath(1, 2, 1), 0, 1)
	testkit.Refused(t, err, crudevol.ErrData, "not a covariance")
	_, err = hedge.OptimalWeight(pairPath(1, 1, 1), 0, 1)
	testkit.Refused(t, err, crudevol.ErrData, "move as one")
	_, err = hedge.Effectiveness(x, x, x[:2])
	testkit.Refused(t, err, crudevol.ErrData, "2 ratios")
	_, err = hedge.Effectiveness(x, x, []float64{1, math.NaN(), 1})
	testkit.Refused(t, err, crudevol.ErrData, "row 1")
	_, err = hedge.Effectiveness([]float64{1, 1, 1}, x, x)
	testkit.Refused(t, err, crudevol.ErrData, "constant")
}
