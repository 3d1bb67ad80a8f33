package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// stretchTrials holds points for each kernel: a usual one, one that soon forgets, and one that hardly does.
var stretchTrials = func() map[*Stretched][][]float64 {
	withShape := func(points [][]float64, shape ...float64) (joined [][]float64) {
		for _, x := range points {
			joined = append(joined, slices.Concat(x, shape))
		}
		return joined
	}
	garch := [][]float64{{0.1, 0.05, 0.08, 0.9}, {-0.2, 0.8, 0.3, 0.01}, {0.1, 0.001, 0.001, 0.9989}}
	gjr := [][]float64{{0.1, 0.05, 0.03, 0.1, 0.9}, {-0.2, 0.8, 0.3, -0.1, 0}, {0.1, 0.001, 0.001, 0.001, 0.998}}
	arma := [][]float64{
		{0.1, 0.5, -0.3, 0.05, 0.03, 0.1, 0.9}, {-0.2, 0, 0, 0.8, 0.3, -0.1, 0.01},
		{0.1, 0.99, -0.999, 0.001, 0.001, 0.001, 0.998},
	}
	egarch := [][]float64{{0.1, 0.02, 0.15, -0.05, 0.97}, {-0.2, 0.3, 0.4, 0.1, 0.1}, {0.1, 1e-4, 0.002, 0.001, 0.9999}}
	sensitivity := withShape([][]float64{egarch[0][1:], {0.3, 0.02, 0.01, 0.3}, egarch[2][1:]}, 0.8)
	dcc := [][]float64{{0.04, 0.94}, {0.3, 0.01}, {0.001, 0.9989}}
	return map[*Stretched][][]float64{
		GARCHNormal: garch, GARCHStudent: withShape(garch, 6), GARCHSkewT: withShape(garch, 6, -0.2),
		GJRNormal: gjr, GJRStudent: withShape(gjr, 40), GJRSkewT: withShape(gjr, 2.5, 0.7),
		ARMAGJRNormal: arma, ARMAGJRStudent: withShape(arma, 4), ARMAGJRSkewT: withShape(arma, 9, 0.1),
		EGARCHNormal: egarch, EGARCHStudent: withShape(egarch, 7), EGARCHSensitivity: sensitivity,
		DCCPairNormal: dcc, DCCPairStudent: withShape(dcc, 7),
	}
}()

// newStretchRun returns a run of the kernel on n periods of normal draws.
func newStretchRun(k *Stretched, level vec.Level, rng *rand.Rand, n int) *StretchRun {
	places := make([]int, k.params)
	for i := range places {
		places[i] = i
	}
	data := Data{Known: []float64{0.05, 1.3}, Shared: [][]float64{normals(rng, n, 1.2)}}
	if k.shared == 2 {
		data = Data{Known: []float64{1.1, 0.4, 0.9}, Shared: [][]float64{normals(rng, n, 1), normals(rng, n, 1)}}
	}
	r := k.newAt(level, vec.NewSpace(n), places)
	r.Load(data)
	return r
}

// eachStretched runs the test at every point of every kernel.
func eachStretched(t *testing.T, test func(t *testing.T, k *Stretched, x []float64)) {
	for _, k := range stretchedKernels {
		if stretchTrials[k] == nil {
			t.Errorf("%s has no entry in stretchTrials", k.name)
		}
		for _, x := range stretchTrials[k] {
			t.Run(k.name, func(t *testing.T) { test(t, k, x) })
		}
	}
}

// everyResult returns the value by each plan, the gradient by both, the Hessian, the Gram matrix and the scores.
func everyResult(r *StretchRun, x []float64) [][]float64 {
	n := len(x)
	grads, squares, scores := vec.Rows(2, n), vec.Rows(2, n*n), vec.Rows(n, r.cursor.length)
	values := []float64{r.Eval(x, nil, nil), r.Eval(x, grads[0], nil)}
	if r.kernel.hessian.main == nil {
		return [][]float64{values, grads[0]}
	}
	values = append(values, r.Eval(x, grads[1], squares[0]))
	r.GramOfScores(x, squares[1])
	r.Scores(x, scores)
	return slices.Concat([][]float64{values}, grads, squares, scores)
}

func checkNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	size := 1 + math.Sqrt(vec.Dot(want, want)/float64(len(want)))
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*size) {
			t.Fatalf("%s, element %d: %v, want %v", what, i, got[i], want[i])
		}
	}
}

// Plain Go runs the stretches in turn, and so needs neither joins nor a warm-up. The lengths
// give every padding, a last stretch that ends with a chunk of scores, and long stretches.
func TestStretchesAgreeWithAPlainLoop(t *testing.T) {
	eachStretched(t, func(t *testing.T, k *Stretched, x []float64) {
		for _, n := range []int{64, 65, 66, 67, 68, 69, 70, 71, 391, 1001, 3000, 6001} {
			want := everyResult(newStretchRun(k, vec.Plain, newRand(), n), x)
			for level := vec.AVX2; level <= vec.Instructions(); level++ {
				for i, got := range everyResult(newStretchRun(k, level, newRand(), n), x) {
					checkNear(t, level.String(), got, want[i], 1e-10)
				}
			}
		}
	})
}

// differences returns the slopes of the value and of the gradient in x[i].
func differences(r *StretchRun, x []float64, i int) (slope float64, curvatures []float64) {
	const h = 1e-6
	above, below, grads := slices.Clone(x), slices.Clone(x), vec.Rows(2, len(x))
	above[i] += h
	below[i] -= h
	slope = (r.Eval(above, grads[0], nil) - r.Eval(below, grads[1], nil)) / (2 * h)
	vec.AddScaled(grads[0], -1, grads[1])
	vec.Affine(grads[0], 0, 1/(2*h), grads[0])
	return slope, grads[0]
}

func TestStretchedDerivativesAgreeWithDifferences(t *testing.T) {
	eachStretched(t, func(t *testing.T, k *Stretched, x []float64) {
		for _, n := range []int{9, 30, 203} {
			r := newStretchRun(k, vec.Plain, newRand(), n)
			all := everyResult(r, x)
			values, grad := all[0], all[1]
			checkNear(t, "the values", values, slices.Repeat(values[:1], len(values)), 1e-13)
			for i := range x {
				slope, _ := differences(r, x, i)
				checkNear(t, "the gradient", grad[i:][:1], []float64{slope}, 1e-5)
			}
			if k.hessian.main == nil {
				continue
			}

			hessian, gram, scores := all[3], all[4], all[5:]
			checkNear(t, "the two gradients", all[2], grad, 1e-11)
			wantGram := make([]float64, len(gram))
			vec.Gram(wantGram, scores)
			checkNear(t, "the Gram matrix", gram, wantGram, 1e-12)
			for i := range x {
				_, curvatures := differences(r, x, i)
				checkNear(t, "the summed scores", []float64{vec.Sum(scores[i])}, grad[i:][:1], 1e-11)
				checkNear(t, "the Hessian", hessian[i*len(x):][:len(x)], curvatures, 1e-6)
			}
		}
	})
}

func TestStretchesTakeNoLogOfNegativeVariances(t *testing.T) {
	for level := range vec.Instructions() + 1 {
		r := newStretchRun(GARCHNormal, level, newRand(), 256) // an even number in each stretch
		if value := r.Eval([]float64{0, -1, 0, 0}, nil, nil); !math.IsNaN(value) && !math.IsInf(value, 0) {
			t.Errorf("%v: variances of −1 have the log-likelihood %v", level, value)
		}
	}
}

func TestStretchesHoldOtherParametersAtZero(t *testing.T) {
	whole := newStretchRun(GJRNormal, vec.Instructions(), newRand(), 300)
	want := everyResult(whole, []float64{0, 0.1, 0.2, 0, 0.7})
	part := newStretchRun(GJRNormal, vec.Instructions(), newRand(), 300)
	part.places = []int{1, 2, 4}
	got := everyResult(part, []float64{0.1, 0.2, 0.7})
	checkNear(t, "the values", got[0], want[0], 0)
	checkNear(t, "the gradient", got[1], []float64{want[1][1], want[1][2], want[1][4]}, 0)
	checkNear(t, "the Hessian's last row", got[3][6:], []float64{want[3][21], want[3][22], want[3][24]}, 0)
	checkNear(t, "the last scores", got[7], want[9], 0)
}

// BenchmarkStretched times each kind of pass, for one period.
func BenchmarkStretched(b *testing.B) {
	const periods = 3000
	for _, k := range stretchedKernels {
		r, x := newStretchRun(k, vec.Instructions(), newRand(), periods), stretchTrials[k][0]
		grad, square := make([]float64, k.params), make([]float64, k.params*k.params)
		timed := func(name string, pass func()) {
			b.Run(k.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					pass()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*periods), "ns/period")
			})
		}
		timed("Value", func() { r.Eval(x, nil, nil) })
		timed("Gradient", func() { r.Eval(x, grad, nil) })
		if k.hessian.main != nil {
			timed("Hessian", func() { r.Eval(x, grad, square) })
			timed("Gram", func() { r.GramOfScores(x, square) })
		}
	}
}
