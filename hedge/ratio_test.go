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

// matrices is a caller's own path.
type matrices [][][]float64

func (m matrices) Len() int                { return len(m) }
func (m matrices) Dim() int                { return len(m[0]) }
func (m matrices) Cov(t, i, j int) float64 { return m[t][i][j] }

func pairPath(spot, cov, futures float64) matrices { return matrices{{{spot, cov}, {cov, futures}}} }

func TestNoOtherRatioOrWeightDoesBetter(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s, f := rapid.Float64Range(0.1, 9).Draw(t, "spot"), rapid.Float64Range(0.1, 9).Draw(t, "futures")
		c := rapid.Float64Range(-0.99, 0.99).Draw(t, "correlation") * math.Sqrt(s*f)
		variance := func(a, b float64) float64 { return a*a*s + 2*a*b*c + b*b*f }
		other := rapid.Float64Range(0, 1).Draw(t, "other")
		ratio, err := hedge.OptimalRatio(pairPath(s, c, f), 0, 1)
		if err != nil || variance(1, -ratio[0]) > variance(1, 2-4*other)+1e-12 {
			t.Fatalf("the ratio is %v, with the error %v", ratio, err)
		}
		w, err := hedge.OptimalWeight(pairPath(s, c, f), 0, 1)
		if err != nil || w[0] < 0 || w[0] > 1 || variance(w[0], 1-w[0]) > variance(other, 1-other)+1e-12 {
			t.Fatalf("the weight is %v, with the error %v", w, err)
		}
	})
}

// The figures are those of a separate implementation.
func TestCompareAgainstReference(t *testing.T) {
	r, m := testkit.Simulated(t, "spot", "futures"), &multivariate.CCC{}
	testkit.Fit(t, m, r)
	c := testkit.Try(hedge.Compare(r, 0, 1, hedge.Candidate{Name: "CCC", Path: testkit.Try(m.Filter(r)).Must(t)})).Must(t)
	naive, ols, ccc := c.Hedges[0], c.Hedges[1], c.Hedges[2]
	testkit.Near(t, "the mean ratio", ccc.MeanRatio, 0.877776410584, 1e-5)
	testkit.Near(t, "the mean weight", ccc.MeanWeight, 0.47489366122, 1e-5)
	testkit.Near(t, "the effectiveness", ccc.Effectiveness, 0.771699656682, 1e-5)
	spot, futures := r.Values[0], r.Values[1]
	for _, h := range []struct {
		hedge.Result
		ratios []float64
	}{{naive, testkit.Try(hedge.NaiveRatio(spot, futures)).Must(t)}, {ols, testkit.Try(hedge.OLSRatio(spot, futures)).Must(t)}} {
		testkit.Near(t, h.Name, testkit.Try(hedge.Effectiveness(spot, futures, h.ratios)).Must(t), h.Effectiveness, 1e-12)
	}
	if ols.Effectiveness <= naive.Effectiveness || !strings.Contains(c.String(), "In-sample") {
		t.Errorf("the table is\n%v", c)
	}
	_, err := hedge.Compare(r.Slice(0, 100), 0, 1, hedge.Candidate{Name: "CCC", Path: testkit.Try(m.Filter(r.Slice(1, 101))).Must(t)})
	testkit.Refused(t, err, crudevol.ErrData, "other periods")
}

func TestBadInput(t *testing.T) {
	x := []float64{1, 2, 4}
	testkit.Refused(t, testkit.Try(hedge.OptimalRatio(nil, 0, 1)).Err, crudevol.ErrArgument, "nil")
	testkit.Refused(t, testkit.Try(hedge.OptimalRatio((*crudevol.Path)(nil), 0, 1)).Err, crudevol.ErrArgument, "nil")
	testkit.Refused(t, testkit.Try(hedge.OptimalRatio(pairPath(1, 0, 1), 1, 1)).Err, crudevol.ErrArgument, "different")
	testkit.Refused(t, testkit.Try(hedge.OptimalRatio(pairPath(1, 0, 0), 0, 1)).Err, crudevol.ErrData, "no variance", "row 0")
	testkit.Refused(t, testkit.Try(hedge.OptimalRatio(pairPath(1, 2, 1), 0, 1)).Err, crudevol.ErrData, "not a covariance")
	testkit.Refused(t, testkit.Try(hedge.OptimalWeight(pairPath(1, 1, 1), 0, 1)).Err, crudevol.ErrData, "move as one")
	testkit.Refused(t, testkit.Try(hedge.Effectiveness(x, x, x[:2])).Err, crudevol.ErrData, "2 ratios")
	testkit.Refused(t, testkit.Try(hedge.Effectiveness(x, x, []float64{1, math.NaN(), 1})).Err, crudevol.ErrData, "row 1")
	testkit.Refused(t, testkit.Try(hedge.Effectiveness([]float64{1, 1, 1}, x, x)).Err, crudevol.ErrData, "constant")
}
