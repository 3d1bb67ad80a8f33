package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// trial is data and points at which a kernel is finite.
type trial struct {
	data   Data
	points [][]float64
}

// trials holds, by kernel, how to draw a trial of n periods. Every kernel must have an entry,
// which the test file of its family adds.
var trials = map[*Kernel]func(rng *rand.Rand, n int) trial{}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// normals returns n draws with the given standard deviation.
func normals(rng *rand.Rand, n int, stdDev float64) []float64 {
	x := make([]float64, n)
	for t := range x {
		x[t] = stdDev * rng.NormFloat64()
	}
	return x
}

// pointsNear returns a point for each lane, within about a hundredth of x in proportion.
func pointsNear(rng *rand.Rand, x ...float64) [][]float64 {
	points := make([][]float64, MaxWidth)
	for lane := range points {
		points[lane] = normals(rng, len(x), 0.01)
		for k := range x {
			points[lane][k] = x[k] * (1 + points[lane][k])
		}
	}
	return points
}

// results evaluates the points, and returns for each its value, its gradient and its own series' slopes.
func results(r *Run, points [][]float64) [][]float64 {
	values := make([]float64, len(points))
	grad := vec.Rows(len(points), r.kernel.params)
	r.Eval(points, grad, values)
	all := make([][]float64, len(points))
	for lane := range all {
		all[lane] = append([]float64{values[lane]}, grad[lane]...)
		for _, slope := range slices.Concat(r.OwnSlopes...) {
			all[lane] = append(all[lane], slope[lane])
		}
	}
	return all
}

// eachKernel runs the test for every kernel and every level that this processor has.
func eachKernel(t *testing.T, test func(t *testing.T, k *Kernel, level vec.Level, tr trial)) {
	const periods = 101
	for _, k := range kernels {
		if trials[k] == nil {
			t.Errorf("%s has no entry in trials", k.name)
			continue
		}
		for level := range vec.Instructions() + 1 {
			t.Run(k.name+"/"+level.String(), func(t *testing.T) { test(t, k, level, trials[k](newRand(), periods)) })
		}
	}
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

func TestAssemblyAgreesWithPlainGo(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernel, level vec.Level, tr trial) {
		want := results(k.newAt(vec.Plain, tr.data), tr.points)
		for lane, got := range results(k.newAt(level, tr.data), tr.points) {
			for i := range got {
				if !near(got[i], want[lane][i], 1e-10) {
					t.Fatalf("lane %d, result %d: %v, want %v", lane, i, got[i], want[lane][i])
				}
			}
		}
	})
}

func TestGradientAgreesWithDifferences(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernel, level vec.Level, tr trial) {
		const h = 1e-6
		r := k.newAt(level, tr.data)
		inputs := []*float64{}
		for i := range tr.points[0] {
			inputs = append(inputs, &tr.points[0][i])
		}
		for _, series := range tr.data.Own {
			for t := range series {
				inputs = append(inputs, &series[t][0])
			}
		}

		slopes := results(r, tr.points[:1])[0][1:]
		for i, input := range inputs {
			x := *input
			*input = x + h
			above := results(r, tr.points[:1])[0][0]
			*input = x - h
			below := results(r, tr.points[:1])[0][0]
			*input = x
			if want := (above - below) / (2 * h); !near(slopes[i], want, 1e-5) {
				t.Errorf("input %d: slope %v, difference %v", i, slopes[i], want)
			}
		}
	})
}

// A point gives the same bits in every lane, among any others, and in blocks of any length.
func TestLanesAreIndependent(t *testing.T) {
	eachKernel(t, func(t *testing.T, k *Kernel, level vec.Level, tr trial) {
		want := results(k.newAt(level, tr.data), tr.points)[0]
		own := slices.Concat(tr.data.Own...)
		r := k.newAt(level, tr.data)
		for lane := range MaxWidth {
			junk := []float64{math.NaN(), math.Inf(1), 0, -1e300}[lane%4]
			points := slices.Repeat([][]float64{slices.Repeat([]float64{junk}, k.params)}, MaxWidth)
			points[lane] = tr.points[0]
			for j, series := range tr.data.Own {
				for t := range series {
					vec.Fill(series[t][:], junk)
					series[t][lane] = own[j*len(series)+t][0]
				}
			}
			r.blockLen = 1 + 15*lane
			if got := results(r, points[:max(lane+1, 3)])[lane]; !slices.Equal(got, want) {
				t.Errorf("lane %d gives %v, want %v", lane, got[0], want[0])
			}
		}
	})
}

func TestNewRefusesOtherData(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("series of two lengths were accepted")
		}
	}()
	probe.New(Data{Known: []float64{1}, Shared: vec.Rows(1, 5), Own: [][]Vector{NewSeries(4)}})
}

// BenchmarkKernel times a value and a gradient in all lanes, for one period.
func BenchmarkKernel(b *testing.B) {
	const periods = 3000
	for _, k := range kernels {
		b.Run(k.name, func(b *testing.B) {
			tr := trials[k](newRand(), periods)
			r := k.New(tr.data)
			grad, values := vec.Rows(Width(), k.params), make([]float64, Width())
			for b.Loop() {
				r.Eval(tr.points[:Width()], grad, values)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*periods), "ns/period")
		})
	}
}
