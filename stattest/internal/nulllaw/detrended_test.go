package nulllaw

import (
	"math"
	"testing"
)

// large is a sample size that stands for the limit.
const large = 1_000_000_000

// largestMiss returns how far a table is from some critical values at 1%, 5% and 10%.
func largestMiss(table *Table, want [3]float64) float64 {
	var largest float64
	for k, p := range []float64{0.01, 0.05, 0.1} {
		largest = max(largest, math.Abs(table.Quantile(p)-want[k]))
	}
	return largest
}

// The limits of MacKinnon (2010), with a constant and with a trend too.
func TestEngleGrangerMatchesMacKinnon(t *testing.T) {
	published := [2][MaxRegressors][3]float64{{
		{-3.896, -3.336, -3.044}, {-4.294, -3.741, -3.452}, {-4.643, -4.096, -3.810},
		{-4.958, -4.415, -4.132}, {-5.246, -4.707, -4.425},
	}, {
		{-4.328, -3.781, -3.496}, {-4.663, -4.119, -3.835}, {-4.969, -4.429, -4.146},
		{-5.253, -4.715, -4.434}, {-5.517, -4.982, -4.702},
	}}
	var worst float64
	for i, byRegressors := range published {
		for k, want := range byRegressors {
			worst = max(worst, largestMiss(EngleGranger[(i+1)*MaxRegressors+k].At(large), want))
		}
	}
	// His surfaces for two series and 100 observations.
	worst = max(worst, largestMiss(EngleGranger[MaxRegressors].At(100), [3]float64{-4.009, -3.398, -3.087}))
	worst = max(worst, largestMiss(EngleGranger[2*MaxRegressors].At(100), [3]float64{-4.486, -3.877, -3.568}))
	t.Logf("largest difference %.4f", worst)
	if !(worst < 0.02) {
		t.Errorf("a critical value is %.3f from MacKinnon's", worst)
	}
}

// With a constant the limit is that of Dickey and Fuller without one. With a trend, Table 1 of Elliott,
// Rothenberg and Stock (1996) is from a small simulation, so the match is coarser.
func TestDFGLSMatchesItsPaper(t *testing.T) {
	for _, c := range []struct {
		terms, n  int
		want      [3]float64
		tolerance float64
	}{
		{terms: 1, n: large, want: [...]float64{-2.566, -1.941, -1.617}, tolerance: 0.02},
		{terms: 2, n: 49, want: [...]float64{-3.77, -3.19, -2.89}, tolerance: 0.05},
		{terms: 2, n: 99, want: [...]float64{-3.58, -3.03, -2.74}, tolerance: 0.05},
		{terms: 2, n: 199, want: [...]float64{-3.46, -2.93, -2.64}, tolerance: 0.06},
		{terms: 2, n: large, want: [...]float64{-3.48, -2.89, -2.57}, tolerance: 0.08},
	} {
		miss := largestMiss(DFGLS[c.terms-1].At(c.n), c.want)
		t.Logf("%d terms, %d observations: largest difference %.4f", c.terms, c.n, miss)
		if !(miss < c.tolerance) {
			t.Errorf("%d terms, %d observations: a critical value is off by %.3f", c.terms, c.n, miss)
		}
	}
}

// Zivot and Andrews (1992) drew only 5,000 paths, so their 1% points have standard errors of about 0.04.
func TestZivotAndrewsMatchesItsPaper(t *testing.T) {
	for form, want := range [][3]float64{{-5.34, -4.80, -4.58}, {-4.93, -4.42, -4.11}, {-5.57, -5.08, -4.82}} {
		miss := largestMiss(ZivotAndrews[form].At(1000), want)
		t.Logf("form %d: largest difference %.4f", form, miss)
		if !(miss < 0.1) {
			t.Errorf("form %d: a critical value is off by %.3f", form, miss)
		}
	}
}
