package bootstrap

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
)

var errUnlucky = errors.New("unlucky")

// flaky draws a standard normal, and fails in one of two ways a fifth of the time.
func flaky(rng *rand.Rand) ([]float64, error) {
	switch rng.IntN(10) {
	case 0:
		return nil, errUnlucky
	case 1:
		return []float64{math.NaN(), 0.1}, nil
	}
	return []float64{rng.NormFloat64(), 0.1}, nil
}

func TestRun(t *testing.T) {
	const n = 10000
	var reports []int
	settings := crudevol.Settings{
		Seed:     3,
		Workers:  5,
		Progress: func(p crudevol.Progress) { reports = append(reports, p.Done) },
	}
	out, err := Run(t.Context(), settings, "test", n, flaky)
	if err != nil {
		t.Fatal(err)
	}
	for i, done := range reports {
		if done != i+1 || len(reports) != n {
			t.Fatalf("report %d of %d says %d done", i, len(reports), done)
		}
	}

	serial, _ := Run(t.Context(), crudevol.Settings{Seed: 3, Workers: 1}, "test", n, flaky)
	other, _ := Run(t.Context(), crudevol.Settings{Seed: 4}, "test", n, flaky)
	if !reflect.DeepEqual(out.Values, serial.Values) || reflect.DeepEqual(out.Values, other.Values) {
		t.Error("the values must depend on the seed, and not on the workers")
	}

	failed := len(out.Failures)
	if failed+len(out.Values) != n || math.Abs(float64(failed)-n/5) > 150 {
		t.Errorf("%d failed and %d succeeded", failed, len(out.Values))
	}
	p := out.PValue(0, 1.645)
	if math.Abs(p-0.05) > 0.01 || out.PValue(0, 9) != 1/float64(len(out.Values)+1) {
		t.Errorf("p-values of %v and %v", p, out.PValue(0, 9))
	}

	checkSummary(t, out)
}

// checkSummary checks the bootstrap that 10,000 replicates of flaky come to.
func checkSummary(t *testing.T, out Outcome) {
	t.Helper()
	est := &crudevol.Estimate{Params: []crudevol.Param{{Name: "z"}, {Name: "fixed", Value: 0.1}}}
	b := out.Summarize("trial", est)
	z, _ := b.Param("z")
	if math.Abs(z.StdErr-1) > 0.03 || b.Params[1].StdErr != 0 {
		t.Errorf("want standard errors of 1 and 0, got\n%v", b)
	}
	lower, upper, err := z.Interval(0.95)
	if err != nil || math.Abs(lower+1.96) > 0.1 || math.Abs(upper-1.96) > 0.1 {
		t.Errorf("the interval is %v to %v, with the error %v", lower, upper, err)
	}
	table := b.String()
	if !strings.Contains(table, "10000 replicates of the trial") || !strings.Contains(table, "that failed") {
		t.Errorf("the table hides its failures:\n%s", table)
	}
}

func TestIntervalUsesOrderStatistics(t *testing.T) {
	var p crudevol.BootstrapParam
	if _, _, err := p.Interval(0.9); !errors.Is(err, crudevol.ErrData) {
		t.Errorf("no draws gave %v", err)
	}
	for k := 99; k > 0; k-- {
		p.Draws = append(p.Draws, float64(k))
	}
	for coverage, want := range map[float64]float64{0.9: 5, 0.95: 2.5, 0.9999: 1} {
		lower, upper, err := p.Interval(coverage)
		if err != nil || math.Abs(lower-want)+math.Abs(upper-100+want) > 1e-9 {
			t.Errorf("Interval(%v) = %v, %v, %v", coverage, lower, upper, err)
		}
	}
	if _, _, err := p.Interval(95); !errors.Is(err, crudevol.ErrArgument) {
		t.Errorf("a coverage of 95 gave %v", err)
	}
}

func TestRunFails(t *testing.T) {
	var settings crudevol.Settings
	if _, err := Run(t.Context(), settings, "", 1, flaky); !errors.Is(err, crudevol.ErrArgument) {
		t.Errorf("one replicate gave %v", err)
	}

	alwaysFails := func(*rand.Rand) ([]float64, error) { return nil, errUnlucky }
	if _, err := Run(t.Context(), settings, "", 9, alwaysFails); !errors.Is(err, errUnlucky) {
		t.Errorf("all failing gave %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings.Progress = func(crudevol.Progress) { cancel() }
	if _, err := Run(ctx, settings, "", 1000, flaky); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

func TestIndices(t *testing.T) {
	const n, draws = 200, 2000
	rng := crudevol.Settings{}.Rand(0)
	for _, block := range []float64{1, 8.5} {
		var seen [n]float64
		var joins float64
		for range draws {
			rows := StationaryIndices(rng, n, block)
			for i, row := range rows {
				seen[row]++
				if i > 0 && row != (rows[i-1]+1)%n {
					joins++
				}
			}
		}
		got := draws * (n - 1) / joins
		if math.Abs(got/block-1) > 0.02 {
			t.Errorf("the mean block is %v, want %v", got, block)
		}
		for row, count := range seen {
			if math.Abs(count/draws-1) > 0.1 {
				t.Errorf("row %d was drawn %v times, want about %d", row, count, draws)
			}
		}
	}
}
