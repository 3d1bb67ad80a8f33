package mle_test

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// ripples is a likelihood with a local maximum near every multiple of 2π, and the highest at 0.
type ripples struct {
	starts      []float64
	challengers []float64 // which then race against the best peak
}

const ripplePeriods = 100

func (ripples) String() string         { return "ripples" }
func (ripples) Nested() []mle.Submodel { return nil }

func (r ripples) Problem() *mle.Problem {
	return &mle.Problem{
		Layout:       mle.Layout{Params: []mle.Param{mle.Free("x", 1)}},
		Observations: ripplePeriods,
		NewKernel:    func(*vec.Space) mle.Kernel { return r },
	}
}

func (r ripples) Explore(s *mle.Search) error {
	err := s.ClimbAll(slices.Collect(slices.Chunk(r.starts, 1)))
	if err != nil || r.challengers == nil {
		return err
	}
	return s.ClimbAll(slices.AppendSeq([]mle.Start{s.Best().X}, slices.Chunk(r.challengers, 1)))
}

func (ripples) Eval(x, grad []float64) float64 {
	if grad != nil {
		grad[0] = ripplePeriods * (-math.Sin(x[0]) - x[0]/100)
	}
	return ripplePeriods * (math.Cos(x[0]) - x[0]*x[0]/200)
}

func (ripples) Scores(_ []float64, dst [][]float64) { vec.Fill(dst[0], 1) }

func TestALonePeakIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		name        string
		starts      []float64
		challengers []float64
		warm        mle.Start
		opts        []crudevol.Option
		want        bool
	}{
		{name: "one start at the best", starts: []float64{0.5, 6, 6.5, -6}, want: true},
		{name: "two climbs merge at the best", starts: []float64{1, -0.9, 6, -6}},
		{name: "two climbs end at the best", starts: []float64{0, 1e-9, 6, -6}},
		{name: "the best races again", starts: []float64{0.5, 6}, challengers: []float64{-6}, want: true},
		{name: "a challenger reaches the best", starts: []float64{0.5, 6}, challengers: []float64{-0.5}},
		{name: "one peak", starts: []float64{0.5}},
		{name: "a warm start", warm: mle.Start{0.5}},
		{name: "a wider search", starts: []float64{0.5, 6}, opts: []crudevol.Option{crudevol.WithStarts(3)}},
	} {
		r := testkit.Simulated(t, "spot")
		d, _, err := mle.Begin(t.Context(), r, append(c.opts, crudevol.WithoutStdErrors()))
		if err != nil {
			t.Fatal(err)
		}
		solution := testkit.Try(d.Solve(ripples{starts: c.starts, challengers: c.challengers}, c.warm)).Must(t)
		step := testkit.Try(d.StepAtBest(solution)).Must(t)
		est := testkit.Try(d.Report("ripples", ripplePeriods, solution.Best().LogLik, step)).Must(t)
		got := slices.ContainsFunc(est.Warnings, func(w crudevol.Warning) bool { return w.Kind == crudevol.LonePeak })
		if got != c.want {
			t.Errorf("%s: the warnings are %v", c.name, est.Warnings)
		}
	}
}
