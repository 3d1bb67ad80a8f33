package vec_test

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestLoopsMatchTheirDefinitions(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 70).Draw(t, "n")
		series := rapid.SliceOfN(rapid.Float64Range(-3, 3), n, n)
		x, y := series.Draw(t, "x"), series.Draw(t, "y")
		c := rapid.Float64Range(-1, 1).Draw(t, "c")

		// Both the loop and its definition, which sets element i, start from a copy of y.
		check := func(name string, loop func(dst []float64), element func(want []float64, i int)) {
			got, want := slices.Clone(y), slices.Clone(y)
			loop(got)
			for i := range want {
				element(want, i)
			}
			if !floats.EqualApprox(got, want, 1e-12) {
				t.Fatalf("%s: got %v, want %v", name, got, want)
			}
		}
		// composed applies inner to x, and outer to the result in place.
		composed := func(outer, inner func(dst, x []float64)) func([]float64) {
			return func(dst []float64) {
				inner(dst, x)
				outer(dst, dst)
			}
		}
		divideY := func(dst, by []float64) { vec.Div(dst, y, by) }
		at := func(s []float64, i int) float64 {
			if i < 0 || i >= n {
				return 0
			}
			return s[i]
		}

		check("Fill", func(d []float64) { vec.Fill(d, c) }, func(w []float64, i int) { w[i] = c })
		check("AddScaled", func(d []float64) { vec.AddScaled(d, c, x) }, func(w []float64, i int) { w[i] += c * x[i] })
		check("Affine", func(d []float64) { vec.Affine(d, 2, c, x) }, func(w []float64, i int) { w[i] = 2 + c*x[i] })
		check("Mul", func(d []float64) { vec.Mul(d, x, y) }, func(w []float64, i int) { w[i] *= x[i] })
		check("AddMul", func(d []float64) { vec.AddMul(d, c, x, y) },
			func(w []float64, i int) { w[i] += c * x[i] * y[i] })
		check("Exp", func(d []float64) { vec.Exp(d, x) }, func(w []float64, i int) { w[i] = math.Exp(x[i]) })
		check("Abs", func(d []float64) { vec.Abs(d, x) }, func(w []float64, i int) { w[i] = math.Abs(x[i]) })
		check("Log", composed(vec.Log, vec.Exp), func(w []float64, i int) { w[i] = x[i] })
		check("Log1p", composed(vec.Log1p, vec.Abs), func(w []float64, i int) { w[i] = math.Log(1 + math.Abs(x[i])) })
		check("Inv", composed(vec.Inv, vec.Exp), func(w []float64, i int) { w[i] = math.Exp(-x[i]) })
		check("Div", composed(divideY, vec.Exp), func(w []float64, i int) { w[i] *= math.Exp(-x[i]) })
		check("Sqrt", composed(vec.Sqrt, vec.Exp), func(w []float64, i int) { w[i] = math.Exp(x[i] / 2) })
		check("InvSqrt", composed(vec.InvSqrt, vec.Exp), func(w []float64, i int) { w[i] = math.Exp(-x[i] / 2) })
		check("Push", func(d []float64) { vec.Push(d, 0) }, func(w []float64, i int) { w[i] = at(y, i-1) })
		check("Recur", func(d []float64) { vec.Recur(d, c) }, func(w []float64, i int) { w[i] += c * at(w, i-1) })
		check("RecurBack",
			func(d []float64) { vec.RecurBack(d, c) },
			func(w []float64, i int) { w[n-1-i] += c * at(w, n-i) })
		if math.Abs(vec.Dot(x, y)-floats.Dot(x, y)) > 1e-12 || math.Abs(vec.Sum(x)-floats.Sum(x)) > 1e-12 {
			t.Fatalf("Dot %g and Sum %g, want %g and %g", vec.Dot(x, y), vec.Sum(x), floats.Dot(x, y), floats.Sum(x))
		}
	})
}

func TestLogSumsHoldAtEveryMagnitude(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		size := math.Pow(10, float64(rapid.IntRange(-200, 200).Draw(t, "decade")))
		n := rapid.IntRange(1, 200).Draw(t, "n")
		x := rapid.SliceOfN(rapid.Float64Range(0.01, 100), n, n).Draw(t, "x")
		var logs, log1ps float64
		for _, v := range x {
			logs += math.Log(size * v)
			log1ps += math.Log1p(size * v)
		}
		if got := vec.SumLog1p(size, x); !scalar.EqualWithinRel(got, log1ps, 1e-13) {
			t.Fatalf("SumLog1p = %g, want %g", got, log1ps)
		}
		floats.Scale(size, x)
		if got := vec.SumLog(x); !scalar.EqualWithinAbsOrRel(got, logs, 1e-12, 1e-13) {
			t.Fatalf("SumLog = %g, want %g", got, logs)
		}
	})
}

func TestSumLogRefusesWhatHasNoLogarithm(t *testing.T) {
	for _, bad := range []float64{0, -1, math.NaN()} {
		x := slices.Repeat([]float64{2}, 70)
		x[3], x[7] = bad, bad // two negatives in one product must not cancel
		if got := vec.SumLog(x); !math.IsNaN(got) {
			t.Errorf("SumLog with %g = %g, want NaN", bad, got)
		}
	}
}

func TestFinite(t *testing.T) {
	acceptsBad := vec.Finite([]float64{1, math.Inf(-1)}) || vec.Finite([]float64{math.NaN()})
	if acceptsBad || !vec.Finite([]float64{0, math.MaxFloat64}) {
		t.Error("Finite misjudges a slice")
	}
}

func TestVaryingRecursions(t *testing.T) {
	for n := 1; n < 12; n++ {
		in := normalRows(3, n)
		b := in[1]
		rising, falling, nonlinear := slices.Clone(in[0]), slices.Clone(in[0]), slices.Clone(in[0])
		vec.RecurVarying(rising, b)
		vec.RecurVaryingBack(falling, b)
		vec.Affine(in[2], 0, 0.05, in[2])
		vec.RecurExp(nonlinear, in[2], -0.2, 0.9)
		for k := 1; k < n; k++ {
			for _, residual := range []float64{
				rising[k] - in[0][k] - b[k-1]*rising[k-1],
				falling[k-1] - in[0][k-1] - b[k-1]*falling[k],
				nonlinear[k] + 0.2 - 0.9*nonlinear[k-1] - in[2][k-1]*math.Exp(nonlinear[k-1]),
			} {
				if !(math.Abs(residual) < 1e-14) {
					t.Errorf("period %d of %d is off by %g", k, n, residual)
				}
			}
		}
	}
	for x := -699.0; x < 700; x += 0.37 {
		y := []float64{x, 0}
		vec.RecurExp(y, []float64{1e-9}, 0, 0)
		relativeError := math.Abs(y[1]/(1e-9*math.Exp(x)) - 1)
		if x > -680 && !(relativeError < 1e-15*(1+math.Abs(x))) {
			t.Fatalf("exp(%v) is %v, want %v", x, 1e9*y[1], math.Exp(x))
		}
	}
	y := []float64{0, 0, 0}
	vec.RecurExp(y, []float64{800, 1}, 0, 0)
	if !math.IsNaN(y[2]) {
		t.Errorf("an overflow gives %v", y)
	}
}

func TestSpaceLendsZerosAgain(t *testing.T) {
	for _, n := range []int{600, 1000, 600} {
		space := vec.NewSpace(n)
		for i, row := range space.Rows(9) {
			if len(row) != n || slices.Max(row) != 0 {
				t.Fatalf("row %d of %d has %d elements up to %v", i, n, len(row), slices.Max(row))
			}
			vec.Fill(row, 1)
		}
		space.Release()
	}
}

// A kernel that ran out of the sixteen AVX2 registers would be given those of AVX-512.
func TestAssemblyKeepsToAVX2(t *testing.T) {
	source := testkit.Try(os.ReadFile("kernels_amd64.s")).Must(t)
	onlyInAVX512 := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, function := range strings.Split(string(source), "\nTEXT ")[1:] {
		name, _, _ := strings.Cut(function, "(")
		found := onlyInAVX512.FindString(function)
		if found != "" && !strings.HasSuffix(name, "AVX512") {
			t.Errorf("%s uses the register %s", name, found)
		}
	}
}

func TestGramAcrossItsPanelsAndChunks(t *testing.T) {
	const n, periods = 100, 801
	series := normalRows(n, periods)
	got := slices.Repeat([]float64{1}, n*n)
	vec.Gram(got, series)
	for m, product := range got {
		testkit.Near(t, "a product", product, floats.Dot(series[m/n], series[m%n]), 1e-10)
	}
}

// normalRows returns series of standard normal draws.
func normalRows(rows, length int) [][]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	series := vec.Rows(rows, length)
	for _, s := range series {
		for i := range s {
			s[i] = rng.NormFloat64()
		}
	}
	return series
}
