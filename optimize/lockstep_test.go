package optimize_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/crudevol/crudevol/optimize"
)

// batched evaluates a function in batches, and shows each to the test.
type batched struct {
	optimize.Func
	size int
	seen func(points int)
}

func (b batched) BatchSize(int) int { return b.size }

func (b batched) EvalBatch(x, grad [][]float64, values []float64) {
	b.seen(len(x))
	for i := range x {
		values[i] = b.Func(x[i], grad[i])
	}
}

// holedRosenbrock does not exist far to the left, so that some starts and some trials fail.
func holedRosenbrock(x, g []float64) float64 {
	if x[0] < -0.6 {
		return math.NaN()
	}
	return rosenbrock(x, g)
}

func searchInBatches(ctx context.Context, size, workers int, seen func(int)) ([]optimize.Result, int, error) {
	rng := rand.New(rand.NewPCG(1, 2))
	starts := make([][]float64, 60)
	for i := range starts {
		starts[i] = []float64{rng.NormFloat64(), rng.NormFloat64()}
	}
	p := optimize.Problem{
		NewObjective: func() optimize.Objective { return batched{Func: holedRosenbrock, size: size, seen: seen} },
		Constraints:  []optimize.Constraint{inUnitDisc},
	}
	var finished int
	results, err := optimize.Search(ctx, p, starts, optimize.Settings{
		Rounds:   []optimize.Round{{Steps: 0, Keep: 40}, {Steps: 3, Keep: 20}},
		Workers:  workers,
		Progress: func(done, _ int) { finished = done },
	})
	return results, finished, err
}

func TestLockstepChangesNoResult(t *testing.T) {
	want, _, err := searchInBatches(t.Context(), 0, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, size := range []int{1, 4, 8, 100} {
		for _, workers := range []int{1, 3} {
			got, finished, err := searchInBatches(t.Context(), size, workers, func(int) {})
			if err != nil || finished != len(want) || !reflect.DeepEqual(got, want) {
				t.Errorf("batches of %d on %d workers: other results, %d finished, error %v",
					size, workers, finished, err)
			}
		}
	}
}

func TestLockstepRefillsItsLanes(t *testing.T) {
	const size = 4
	var batches, points int
	_, _, err := searchInBatches(t.Context(), size, 1, func(n int) {
		batches++
		points += n
	})
	if filled := float64(points) / float64(size*batches); err != nil || !(filled > 0.85 && filled <= 1) {
		t.Errorf("%.2f of the lanes were filled; error %v", filled, err)
	}
}

func TestLockstepStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var batches int
	_, _, err := searchInBatches(ctx, 4, 1, func(int) {
		batches++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || batches != 1 {
		t.Errorf("%d batches, error %v", batches, err)
	}
}

// twinPeaks is −(x² − 1)² − (y − x)², which is the same at (−x, −y).
type twinPeaks struct{ groups [][]int }

func (twinPeaks) Eval(x, g []float64) float64 {
	rim, gap := x[0]*x[0]-1, x[1]-x[0]
	g[0], g[1] = -4*x[0]*rim+2*gap, -2*gap
	return -rim*rim - gap*gap
}

func (p twinPeaks) SignGroups() [][]int { return p.groups }

func TestSearchMergesMirrorImages(t *testing.T) {
	for _, c := range []struct {
		groups [][]int
		second optimize.Status
	}{
		{groups: nil, second: optimize.Converged},
		{groups: [][]int{{0, 1}}, second: optimize.Abandoned},
	} {
		p := optimize.Problem{NewObjective: func() optimize.Objective { return twinPeaks{groups: c.groups} }}
		settings := optimize.Settings{Rounds: []optimize.Round{{Steps: 4, Keep: 2}}, Resolution: 0.01}
		results, err := optimize.Search(t.Context(), p, [][]float64{{1.3, 0.8}, {-1.2, -1.4}}, settings)
		if err != nil || results[0].Status != optimize.Converged || results[1].Status != c.second {
			t.Errorf("groups %v: %+v, %v", c.groups, results, err)
		}
	}
}
