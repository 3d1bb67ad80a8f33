package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/optimize"
)

func problem(f optimize.Func) optimize.Problem {
	return optimize.Problem{NewObjective: func() optimize.Objective { return f }}
}

func rosenbrock(x, g []float64) float64 {
	a := 1 - x[0]
	b := x[1] - x[0]*x[0]
	g[0] = 2*a + 400*x[0]*b
	g[1] = -200 * b
	return -a*a - 100*b*b
}

func inUnitDisc(x, g []float64) float64 {
	g[0], g[1] = -2*x[0], -2*x[1]
	return 1 - x[0]*x[0] - x[1]*x[1]
}

func ExampleMaximize() {
	// Maximize x + 2y on the unit disc.
	p := optimize.Problem{
		NewObjective: func() optimize.Objective {
			return optimize.Func(func(x, grad []float64) float64 {
				grad[0], grad[1] = 1, 2
				return x[0] + 2*x[1]
			})
		},
		Constraints: []optimize.Constraint{func(x, grad []float64) float64 {
			grad[0], grad[1] = -2*x[0], -2*x[1]
			return 1 - x[0]*x[0] - x[1]*x[1]
		}},
	}
	result, err := optimize.Maximize(context.Background(), p, []float64{0, 0}, optimize.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", result.Status, result.X)
	// Output: converged at [0.4472 0.8944]
}

func TestKnownMaxima(t *testing.T) {
	inf := math.Inf(1)
	onDisc := []float64{0.786415154, 0.617698313}
	for _, c := range []struct {
		name         string
		lower, upper []float64
		constraint   optimize.Constraint
		start, want  []float64
	}{
		{name: "free", start: []float64{-1.2, 1}, want: []float64{1, 1}},
		{name: "bound", upper: []float64{0.5, inf}, start: []float64{-1.2, 1}, want: []float64{0.5, 0.25}},
		{
			name:  "fixed",
			lower: []float64{-2, -inf},
			upper: []float64{-2, inf},
			start: []float64{0, 0},
			want:  []float64{-2, 4},
		},
		{name: "disc", constraint: inUnitDisc, start: []float64{0, 0}, want: onDisc},
		{name: "disc from outside", constraint: inUnitDisc, start: []float64{-3, 4}, want: onDisc},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := problem(func(x, g []float64) float64 {
				if c.constraint != nil && c.constraint(x, make([]float64, 2)) < 0 {
					t.Errorf("evaluated at infeasible %v", x)
				}
				return rosenbrock(x, g)
			})
			p.Lower, p.Upper = c.lower, c.upper
			if c.constraint != nil {
				p.Constraints = append(p.Constraints, c.constraint)
			}
			got, err := optimize.Maximize(t.Context(), p, c.start, optimize.Settings{})
			if err != nil || got.Status != optimize.Converged || !floats.EqualApprox(got.X, c.want, 1e-7) {
				t.Fatalf("got %+v, %v; want converged at %v", got, err, c.want)
			}
			if c.constraint != nil && got.Multipliers[0] <= 0 {
				t.Errorf("the binding constraint has multiplier %g", got.Multipliers[0])
			}
		})
	}
}

// quadratic is −(x−centre)′H(x−centre)/2, with its exact curvature.
type quadratic struct {
	h      *mat.SymDense
	centre []float64
}

func (q quadratic) Eval(x, g []float64) float64 {
	d := mat.NewVecDense(len(x), floats.SubTo(make([]float64, len(x)), q.centre, x))
	grad := mat.NewVecDense(len(g), g)
	grad.MulVec(q.h, d)
	return -mat.Dot(d, grad) / 2
}

func (q quadratic) Curvature(_ []float64, dst *mat.SymDense) { dst.CopySym(q.h) }

// The Karush-Kuhn-Tucker conditions prove a maximum of a concave problem.
func TestRandomQuadraticProgrammesMeetTheKKTConditions(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 7).Draw(t, "n")
		draw := func(k int) []float64 {
			v := make([]float64, k)
			for i := range v {
				v[i] = float64(rapid.IntRange(-8, 8).Draw(t, "v")) / 4
			}
			return v
		}
		q := quadratic{h: mat.NewSymDense(n, nil), centre: draw(n)}
		q.h.SymOuterK(1, mat.NewDense(n, n, draw(n*n)))
		for i := range n {
			q.h.SetSym(i, i, q.h.At(i, i)+0.1)
		}
		p := optimize.Problem{
			NewObjective: func() optimize.Objective { return q },
			Lower:        slices.Repeat([]float64{-0.5}, n),
			Upper:        slices.Repeat([]float64{1}, n),
		}
		for range rapid.IntRange(0, 5).Draw(t, "constraints") {
			a := draw(n)
			p.Constraints = append(p.Constraints, func(x, g []float64) float64 {
				copy(g, a)
				return 0.25 + floats.Dot(a, x)
			})
		}
		got, err := optimize.Maximize(context.Background(), p, draw(n), optimize.Settings{})
		if err != nil || got.Status != optimize.Converged {
			t.Fatalf("got %+v, %v", got, err)
		}
		grad, normal := make([]float64, n), make([]float64, n)
		q.Eval(got.X, grad)
		for j, c := range p.Constraints {
			slack := c(got.X, normal)
			lambda := got.Multipliers[j]
			if slack < 0 || lambda < 0 || slack*lambda > 1e-6 {
				t.Fatalf("constraint %d has slack %g and multiplier %g", j, slack, lambda)
			}
			floats.AddScaled(grad, lambda, normal)
		}
		for i, g := range grad {
			gainsUpward := g > 1e-5 && got.X[i] < 1-1e-9
			gainsDownward := g < -1e-5 && got.X[i] > -0.5+1e-9
			if gainsUpward || gainsDownward {
				t.Fatalf("variable %d at %g could still gain at the rate %g", i, got.X[i], g)
			}
		}
	})
}

func TestExactCurvatureSolvesAQuadraticAtOnce(t *testing.T) {
	q := quadratic{h: mat.NewSymDense(2, []float64{1000, 30, 30, 1}), centre: []float64{0.3, -0.4}}
	p := optimize.Problem{NewObjective: func() optimize.Objective { return q }}
	got, err := optimize.Maximize(t.Context(), p, []float64{0, 0}, optimize.Settings{CurvatureSteps: 10})
	if err != nil || got.Status != optimize.Converged || got.Iterations > 2 {
		t.Fatalf("got %+v, %v; want convergence in two steps", got, err)
	}
}

func TestFailuresHaveTheirStatus(t *testing.T) {
	kink := func(x, g []float64) float64 {
		g[0], g[1] = -math.Copysign(1, x[0]-0.1), 0
		return -math.Abs(x[0] - 0.1)
	}
	nowhere := func(_, _ []float64) float64 { return math.NaN() }
	impossible := problem(rosenbrock)
	impossible.Lower = []float64{2, 2}
	impossible.Constraints = []optimize.Constraint{inUnitDisc}
	for _, c := range []struct {
		p    optimize.Problem
		s    optimize.Settings
		want optimize.Status
	}{
		{p: problem(rosenbrock), s: optimize.Settings{MaxIterations: 3}, want: optimize.IterationLimit},
		{p: problem(kink), want: optimize.Stalled},
		{p: problem(nowhere), want: optimize.BadStart},
		{p: impossible, want: optimize.BadStart},
	} {
		got, err := optimize.Maximize(t.Context(), c.p, []float64{-1.2, 1}, c.s)
		if err != nil || got.Status != c.want {
			t.Errorf("got %v, %v; want %v", got.Status, err, c.want)
		}
	}
}

func TestMalformedProblemsAreErrors(t *testing.T) {
	with := func(change func(*optimize.Problem)) optimize.Problem {
		p := problem(rosenbrock)
		change(&p)
		return p
	}
	good := [][]float64{{0, 0}}
	for i, c := range []struct {
		p      optimize.Problem
		starts [][]float64
		s      optimize.Settings
	}{
		{p: optimize.Problem{}, starts: good},
		{p: problem(rosenbrock)},
		{p: problem(rosenbrock), starts: [][]float64{{0, 0}, {0}}},
		{p: problem(rosenbrock), starts: [][]float64{{0, math.NaN()}}},
		{p: with(func(p *optimize.Problem) { p.Lower = []float64{0} }), starts: good},
		{p: with(func(p *optimize.Problem) { p.Lower, p.Upper = []float64{0, 1}, []float64{1, 0} }), starts: good},
		{p: with(func(p *optimize.Problem) { p.Constraints = []optimize.Constraint{nil} }), starts: good},
		{p: problem(rosenbrock), starts: good, s: optimize.Settings{GainTol: -1}},
		{p: problem(rosenbrock), starts: good, s: optimize.Settings{Rounds: []optimize.Round{{Steps: 1}}}},
	} {
		if _, err := optimize.Search(t.Context(), c.p, c.starts, c.s); !errors.Is(err, optimize.ErrProblem) {
			t.Errorf("case %d: got %v, want ErrProblem", i, err)
		}
	}
}

func TestSearchFindsTheHighestPeakOnAnyNumberOfWorkers(t *testing.T) {
	hills := problem(func(x, g []float64) float64 {
		var f float64
		for i, v := range x {
			f += math.Cos(5*v) - v*v/4
			g[i] = -5*math.Sin(5*v) - v/2
		}
		return f
	})
	var starts [][]float64
	for i := range 64 {
		starts = append(starts, []float64{float64(i%8) - 3.3, float64(i/8) - 3.6})
	}
	var first []optimize.Result
	for _, workers := range []int{1, 2, 7} {
		done := 0
		results, err := optimize.Search(t.Context(), hills, starts, optimize.Settings{
			Workers:    workers,
			Resolution: 1e-3,
			Rounds:     []optimize.Round{{Steps: 2, Keep: 32}, {Steps: 2, Keep: 4}},
			Progress:   func(n, _ int) { done = n },
		})
		if err != nil || done != len(starts) {
			t.Fatalf("finished %d of %d starts, error %v", done, len(starts), err)
		}
		best, last := results[0], results[len(results)-1]
		if math.Abs(best.Value-2) > 1e-12 || last.Status != optimize.Abandoned {
			t.Fatalf("the best is %+v and the last %v; want 2 and abandoned", best, last.Status)
		}
		if first == nil {
			first = results
		} else if !reflect.DeepEqual(results, first) {
			t.Errorf("%d workers give other results than one", workers)
		}
	}
}

func TestSearchStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := problem(func(x, g []float64) float64 {
		cancel()
		return rosenbrock(x, g)
	})
	if _, err := optimize.Maximize(ctx, p, []float64{-1, 1}, optimize.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
