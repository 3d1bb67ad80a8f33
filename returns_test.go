package crudevol_test

import (
	"math"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func day(d int) time.Time { return time.Date(2020, 4, d, 0, 0, 0, 0, time.UTC) }

func small() crudevol.Returns {
	return crudevol.Returns{
		Dates: []time.Time{day(1), day(2), day(6)}, Names: []string{"spot", "futures"},
		Values: [][]float64{{1, 2, 3}, {4, 5, 6}}, Levels: [][]float64{{11, 13, 16}, {24, 29, 35}},
	}
}

func TestCutsKeepEveryPart(t *testing.T) {
	want := crudevol.Returns{
		Dates: []time.Time{day(2), day(6)}, Names: []string{"futures"},
		Values: [][]float64{{5, 6}}, Levels: [][]float64{{29, 35}},
	}
	for _, got := range []crudevol.Returns{
		small().Slice(1, 3).Select(1),
		small().Select(1).Between(day(2), day(6)),
		small().Between(day(2), time.Time{}).Select(1),
	} {
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestMistakesReachValidate(t *testing.T) {
	ragged, repeated, missing := small(), small(), small()
	ragged.Levels[1] = nil
	repeated.Dates[1] = day(1)
	missing.Values[1][2] = math.NaN()
	for _, c := range []struct {
		r       crudevol.Returns
		want    error
		mention string
	}{
		{r: small().Slice(2, 9).Select(0), want: crudevol.ErrArgument, mention: "Slice(2, 9)"},
		{r: small().Select(2), want: crudevol.ErrArgument, mention: "Select(2)"},
		{r: small().Between(day(6), day(1)), want: crudevol.ErrArgument, mention: "ends before"},
		{r: small().Between(day(3), day(4)), want: crudevol.ErrData, mention: "no returns"},
		{r: crudevol.NewReturns([]float64{1}).Between(day(1), day(2)), want: crudevol.ErrData, mention: "needs dates"},
		{r: crudevol.FromMatrix(nil), want: crudevol.ErrArgument, mention: "nil"},
		{r: ragged, want: crudevol.ErrData, mention: "futures has 0 levels"},
		{r: repeated, want: crudevol.ErrData, mention: "ascend"},
		{r: missing, want: crudevol.ErrData, mention: "futures is NaN on 2020-04-06"},
	} {
		testkit.Refused(t, c.r.Validate(), c.want, c.mention)
	}
}

func TestMatrixRoundTrip(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 9).Draw(t, "periods")
		series := rapid.SliceOfN(rapid.Float64Range(-9, 9), n, n)
		r := crudevol.NewReturns(rapid.SliceOfN(series, 1, 4).Draw(t, "values")...)
		m, err := r.Matrix()
		if err != nil || !reflect.DeepEqual(crudevol.FromMatrix(m), r) {
			t.Fatalf("%v came back as %v, with the error %v", r, m, err)
		}
	})
}
