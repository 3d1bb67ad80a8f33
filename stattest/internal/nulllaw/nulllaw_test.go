package nulllaw

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// The quantiles of MacKinnon (1996), as urca's qunitroot gives them.
func TestDickeyFullerMatchesMacKinnon(t *testing.T) {
	var worst float64
	for _, c := range []struct {
		terms, n int
		want     [5]float64
	}{
		{terms: 0, n: 25, want: [...]float64{-2.661, -1.955, -1.609, -0.474, 1.337}},
		{terms: 0, n: 100, want: [...]float64{-2.588, -1.944, -1.615, -0.494, 1.296}},
		{terms: 0, n: 5000, want: [...]float64{-2.566, -1.941, -1.617, -0.500, 1.284}},
		{terms: 1, n: 25, want: [...]float64{-3.724, -2.986, -2.633, -1.535, 0}},
		{terms: 1, n: 100, want: [...]float64{-3.497, -2.891, -2.582, -1.558, -0.059}},
		{terms: 1, n: 5000, want: [...]float64{-3.432, -2.862, -2.567, -1.566, -0.078}},
		{terms: 2, n: 25, want: [...]float64{-4.374, -3.603, -3.238, -2.140, -0.820}},
		{terms: 2, n: 100, want: [...]float64{-4.052, -3.455, -3.153, -2.171, -0.911}},
		{terms: 2, n: 5000, want: [...]float64{-3.960, -3.411, -3.127, -2.180, -0.940}},
	} {
		for k, p := range []float64{0.01, 0.05, 0.1, 0.5, 0.95} {
			got := DickeyFuller[c.terms].At(c.n).Quantile(p)
			miss := math.Abs(got - c.want[k])
			worst = max(worst, miss)
			if !(miss < 0.01) {
				t.Errorf("%d terms, %d observations: the %g quantile is %.3f, want %.3f",
					c.terms, c.n, p, got, c.want[k])
			}
		}
	}
	t.Logf("largest difference %.4f", worst)
}

// Both papers print values from small simulations, so the match is coarser.
func TestKSSAndKPSSMatchTheirPapers(t *testing.T) {
	for k, p := range []float64{0.01, 0.05, 0.1} {
		for i, want := range [][3]float64{{-3.48, -2.93, -2.66}, {-3.93, -3.40, -3.13}} {
			got := KSS[i+1].At(1000).Quantile(p)
			t.Logf("KSS %.3f for %.2f", got, want[k])
			if !(math.Abs(got-want[k]) < 0.04) {
				t.Errorf("KSS, %d terms: the %g point is %.3f, want %.2f", i+1, p, got, want[k])
			}
		}
		for i, want := range [][3]float64{{0.739, 0.463, 0.347}, {0.216, 0.146, 0.119}} {
			root := RootKPSS[i].At(2000).Quantile(1 - p)
			t.Logf("KPSS %.4f for %.3f", root*root, want[k])
			if !(math.Abs(root*root/want[k]-1) < 0.02) {
				t.Errorf("KPSS, %d terms: the %g point is %.4f, want %.3f", i+1, p, root*root, want[k])
			}
		}
	}
}

// The 5% points of MacKinnon, Haug and Michelis (1999), to two decimals.
func TestJohansenMatchesMacKinnonHaugMichelis(t *testing.T) {
	published := [2][5][MaxTrends]float64{{
		{4.13, 12.32, 24.28, 40.17, 60.06, 83.94, 111.78, 143.67, 179.51, 219.40, 263.26, 311.13},
		{9.16, 20.26, 35.19, 54.08, 76.97, 103.85, 134.68, 169.60, 208.44, 251.27, 298.16, 348.98},
		{3.84, 15.49, 29.80, 47.86, 69.82, 95.75, 125.62, 159.53, 197.37, 239.24, 285.14, 334.98},
		{12.52, 25.87, 42.92, 63.88, 88.80, 117.71, 150.56, 187.47, 228.30, 273.19, 322.07, 374.91},
		{3.84, 18.40, 35.01, 55.25, 79.34, 107.35, 139.28, 175.17, 215.12, 259.03, 306.89, 358.72},
	}, {
		{4.13, 11.22, 17.80, 24.16, 30.44, 36.63, 42.77, 48.88, 54.97, 61.03, 67.08, 73.09},
		{9.16, 15.89, 22.30, 28.59, 34.81, 40.96, 47.08, 53.19, 59.24, 65.30, 71.34, 77.38},
		{3.84, 14.26, 21.13, 27.58, 33.88, 40.08, 46.23, 52.36, 58.43, 64.50, 70.54, 76.58},
		{12.52, 19.39, 25.82, 32.12, 38.33, 44.50, 50.60, 56.71, 62.75, 68.81, 74.84, 80.87},
		{3.84, 17.15, 24.25, 30.82, 37.16, 43.42, 49.59, 55.73, 61.81, 67.91, 73.94, 79.98},
	}}
	var worst float64
	for test, tables := range [][5][MaxTrends]Table{RootTrace, RootMaxEigenvalue} {
		for c := range tables {
			for n, table := range tables[c] {
				root, want := table.Quantile(0.95), published[test][c][n]
				miss := math.Abs(root*root/want - 1)
				worst = max(worst, miss)
				if !(miss < 0.005) {
					t.Errorf("test %d, case %d, %d trends: the 5%% point is %.2f, want %.2f",
						test, c, n+1, root*root, want)
				}
			}
		}
	}
	t.Logf("largest relative difference %.4f", worst)
}

// With one trend and a drift the law is chi-square, which checks the whole table
// and its extrapolation.
func TestTableGivesTheProbabilitiesOfAKnownLaw(t *testing.T) {
	for x := 0.5; x < 25; x += 0.25 {
		z, within := RootTrace[2][0].Score(math.Sqrt(x))
		tolerance := 0.5
		if within {
			tolerance = 0.05
		}
		got := normalCDF(-z)
		want := distuv.ChiSquared{K: 1}.Survival(x)
		wronglyWithin := within && want < 0.0005
		if !(math.Abs(got/want-1) < tolerance) || wronglyWithin {
			t.Errorf("beyond %g: got %g (within the table: %t), want %g", x, got, within, want)
		}
	}
}

func TestQuantilesAscendAndScoreInvertsThem(t *testing.T) {
	var tables []Table
	for c := range RootTrace {
		tables = slices.Concat(tables, RootTrace[c][:], RootMaxEigenvalue[c][:])
	}
	for _, surfaces := range [][]Surface{DickeyFuller[:], KSS[:], RootKPSS[:], DFGLS[:], EngleGranger[:]} {
		for _, s := range surfaces {
			for n := MinObservations; n < 1e7; n += n / 4 {
				tables = append(tables, *s.At(n))
			}
		}
	}
	for _, s := range ZivotAndrews {
		for n := MinSearchObservations; n < 1e7; n += n / 4 {
			tables = append(tables, *s.At(n))
		}
	}
	for i, table := range tables {
		for k := 1; k < Knots; k++ {
			if !(table[k] > table[k-1]) {
				t.Fatalf("table %d does not ascend at knot %d", i, k)
			}
		}
		for _, p := range []float64{0.001, 0.05, 0.6, 0.999} {
			z, within := table.Score(table.Quantile(p))
			if !within || math.Abs(normalCDF(z)-p) > 1e-12 {
				t.Fatalf("table %d gives %g at its %g quantile", i, normalCDF(z), p)
			}
		}
	}
}
