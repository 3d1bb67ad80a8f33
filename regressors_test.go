package crudevol_test

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// numbered returns four periods of two assets, with a regressor that counts them from 10.
func numbered(t *testing.T) crudevol.Returns {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 4)
	r.Regressors = []crudevol.Regressor{{Name: "row", Values: []float64{10, 11, 12, 13}}}
	return r
}

func TestRegressorsTravelWithTheirRows(t *testing.T) {
	r := numbered(t)
	var decoded crudevol.Returns
	if err := json.Unmarshal(testkit.Try(json.Marshal(r)).Must(t), &decoded); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		what string
		r    crudevol.Returns
		want []float64
	}{
		{what: "Slice", r: r.Slice(1, 3), want: []float64{11, 12}},
		{what: "Between", r: r.Between(r.Dates[2], r.Dates[3]), want: []float64{12, 13}},
		{what: "Select", r: r.Select(1), want: []float64{10, 11, 12, 13}},
		{what: "JSON", r: decoded, want: []float64{10, 11, 12, 13}},
		{what: "a resample", r: bootstrap.Resample(r, []int{3, 0, 3}), want: []float64{13, 10, 13}},
	} {
		if got := testkit.Try(c.r.Regressor("row")).Must(t); !slices.Equal(got, c.want) {
			t.Errorf("%s gives %v, want %v", c.what, got, c.want)
		}
	}
	if got := r.Observation(2).Regressors; !slices.Equal(got, []crudevol.RegressorValue{{Name: "row", Value: 12}}) {
		t.Errorf("the observation has %v", got)
	}
	held := []crudevol.Regressor{{Name: "row", Values: []float64{13, 13}}}
	if got := r.HeldRegressors(2); !reflect.DeepEqual(got, held) {
		t.Errorf("the held regressors are %v", got)
	}
}

func TestBadRegressorsAreRefused(t *testing.T) {
	zeros := make([]float64, 4)
	for mention, bad := range map[string]crudevol.Regressor{
		"3 values for 4": {Name: "short", Values: zeros[:3]},
		"needs a name":   {Values: zeros},
		"two regressors": {Name: "row", Values: zeros},
		"gap is NaN on":  {Name: "gap", Values: []float64{0, math.NaN(), 0, 0}},
	} {
		r := numbered(t)
		r.Regressors = append(r.Regressors, bad)
		testkit.Refused(t, r.Validate(), crudevol.ErrData, mention)
	}

	_, err := numbered(t).Regressor("rows")
	testkit.Refused(t, err, crudevol.ErrData, `"rows"`, `"row"`)
	infinite := crudevol.Regressor{Name: "x", Values: []float64{math.Inf(1)}}
	_, err = crudevol.NewSettings(crudevol.WithRegressors(infinite))
	testkit.Refused(t, err, crudevol.ErrArgument, "finite")
}
