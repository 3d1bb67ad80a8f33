// Package optimize maximizes smooth functions under bounds and smooth
// inequality constraints, from one start with [Maximize] or from many with
// [Search]. The run of the optimizer from one start to a local maximum is
// called a climb.
//
// The method is sequential quadratic programming that keeps every iterate
// feasible (Nocedal and Wright 2006, chapter 18), so the objective is never
// asked for a value outside the constraints and an interrupted climb still
// holds a usable point. An objective that is [Curved] supplies the curvature of
// the first steps; for a likelihood that makes them the steps of Berndt, Hall,
// Hall and Hausman (1974). Later steps use damped BFGS updates (Powell 1978).
//
// A search can save work in two ways: each [Round] abandons the lowest climbs, and a
// [Triage] spares all but the highest their last steps.
//
// Scale the problem so that the variables and the objective are of order one:
// the tolerances and the longest step are absolute.
package optimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Objective is a function to maximize.
type Objective interface {
	// Eval returns the value at x and stores the gradient in grad. Where the
	// function does not exist it returns -Inf or NaN, and the step is shortened.
	Eval(x, grad []float64) float64
}

// Curved is an Objective that can approximate its own curvature.
type Curved interface {
	Objective

	// Curvature stores in dst a positive semi-definite approximation to the
	// negative Hessian at x, a point where the function exists.
	Curvature(x []float64, dst *mat.SymDense)
}

// Exact is an Objective that knows its second derivatives. A [Triage] finishes the highest climb with them.
type Exact interface {
	Objective

	// NegativeHessian stores that at x in dst, row by row.
	NegativeHessian(x, dst []float64)
}

// Batched is an Objective that is quicker at several points together than at each in turn,
// as one is that gives each a lane of the processor's vector registers. A [Search] then
// advances that many climbs in lockstep, and begins another whenever one ends.
type Batched interface {
	Objective

	// BatchSize returns the most points to pass to EvalBatch in a round of the given number
	// of climbs, or 0 if so few are better left to Eval.
	BatchSize(climbs int) int

	// EvalBatch stores in values[i] and grad[i] what Eval gives at x[i], to within rounding.
	// They must not depend on i, on the other points or on how many there are.
	EvalBatch(x, grad [][]float64, values []float64)
}

// Mirrored is an Objective that stays the same when the signs of some variables are reversed
// together. A [Search] then merges climbs that meet but for those signs.
type Mirrored interface {
	Objective

	// SignGroups returns the positions of the variables in each such group.
	SignGroups() [][]int
}

// Func makes a function an [Objective].
type Func func(x, grad []float64) float64

// Eval calls f.
func (f Func) Eval(x, grad []float64) float64 { return f(x, grad) }

// Constraint returns a value that must not be negative, and stores its gradient
// in grad, which arrives zeroed. It must be safe for concurrent use.
type Constraint func(x, grad []float64) float64

// Problem is an objective with its constraints.
type Problem struct {
	// NewObjective is called once for each goroutine, so an objective may keep
	// scratch space. Its values must not depend on earlier calls.
	NewObjective func() Objective

	// Lower and Upper bound the variables. Either may be nil, an element may be
	// infinite, and equal bounds hold a variable fixed.
	Lower, Upper []float64

	Constraints []Constraint
}

// Settings tunes a climb. The zero value holds the defaults.
type Settings struct {
	// GradientTol is the largest projected gradient that counts as converged.
	// The default is 1e-6.
	GradientTol float64

	// GainTol keeps a climb going, even within GradientTol, while its next step
	// promises more than this. The default is 1e-14.
	GainTol float64

	// MaxIterations limits the steps of each climb. The default is 400 plus 40
	// for each variable.
	MaxIterations int

	// CurvatureSteps is how many of the first steps ask a [Curved] objective
	// for its curvature. The default is 1.
	CurvatureSteps int

	// Rounds thins out the climbs of a Search. With none, every start is
	// climbed to its end.
	Rounds []Round

	// Resolution merges two climbs at the end of a round if moving from one to
	// the other would, by their curvature, change the objective by less.
	Resolution float64

	// Protected is how many of the first starts only the last round may abandon, unless they meet another climb.
	Protected int

	// Triage spares the last steps of climbs that will not be the highest.
	Triage Triage

	// Workers limits the goroutines of a Search. The default is GOMAXPROCS.
	Workers int

	// Progress, if not nil, is told how many starts have been finished or
	// abandoned. Calls never overlap.
	Progress func(done, total int)
}

// Round is one stage of successive halving (Jamieson and Talwalkar 2016): every
// remaining climb takes up to Steps more steps, and the best Keep go on.
type Round struct {
	Steps, Keep int
}

// Triage lets a climb end as [NearlyConverged] once it meets looser tolerances than those of the
// [Settings], is closing in quickly, and is held by no bound or constraint. Only if it is then the highest
// is it taken on to the end. The zero value spares no climb.
type Triage struct {
	// GradientTol and GainTol are those tolerances. Both must be positive.
	GradientTol, GainTol float64

	// Known, unless it is nil, is the value of a local maximum that has been found before. No climb
	// below it is taken on to the end.
	Known *float64

	// MaxBacktracks, if positive, is how many trial points a climb may reject without gaining GainTol
	// before it has [Stalled]. A smooth maximum takes hardly any, and one on a kink hundreds.
	MaxBacktracks int
}

// Result is where a climb ended.
type Result struct {
	X      []float64
	Value  float64
	Status Status

	// Gradient is the largest element of the gradient, projected on the
	// directions that the constraints allow.
	Gradient float64

	// Multipliers holds the Lagrange multiplier of each constraint, which is
	// positive only where the constraint holds the objective back.
	Multipliers []float64

	Iterations, Evaluations int

	// Start is the position of the climb's start among those of a [Search].
	Start int

	// Merged is how many other climbs a [Search] abandoned because they had met this one.
	Merged int
}

// Status says why a climb ended.
type Status int

// running is the status of a climb that has not ended.
const running Status = 0

// The statuses. Only Converged marks a local maximum.
const (
	Converged       Status = iota + 1 // the projected gradient is within the tolerance
	IterationLimit                    // the steps ran out first
	Stalled                           // no step improves the objective, yet the gradient is not small
	BadStart                          // no feasible point with a finite value was found near the start
	Abandoned                         // a Search preferred other climbs
	NearlyConverged                   // within the tolerances of a Triage, and lower than a local maximum that is known
)

// String describes the status.
func (s Status) String() string {
	switch s {
	case Converged:
		return "converged"
	case IterationLimit:
		return "reached the iteration limit"
	case Stalled:
		return "stalled"
	case BadStart:
		return "had no feasible start"
	case Abandoned:
		return "was abandoned"
	case NearlyConverged:
		return "nearly converged"
	}
	return fmt.Sprintf("Status(%d)", int(s))
}

// ErrProblem reports a malformed problem, start or setting.
var ErrProblem = errors.New("optimize: invalid problem")

// Maximize climbs from start, which is first moved inside the constraints if it
// lies outside. The error reports only a malformed problem or the end of ctx:
// whether a maximum was found is told by the result's Status.
func Maximize(ctx context.Context, p Problem, start []float64, s Settings) (Result, error) {
	results, err := Search(ctx, p, [][]float64{start}, s)
	if err != nil {
		return Result{}, err
	}
	return results[0], nil
}

// withDefaults checks p for n variables and fills in missing bounds.
func (p Problem) withDefaults(n int) (Problem, error) {
	if p.NewObjective == nil {
		return p, fmt.Errorf("%w: NewObjective is nil", ErrProblem)
	}
	if p.Lower == nil {
		p.Lower = slices.Repeat([]float64{math.Inf(-1)}, n)
	}
	if p.Upper == nil {
		p.Upper = slices.Repeat([]float64{math.Inf(1)}, n)
	}

	if len(p.Lower) != n || len(p.Upper) != n {
		return p, fmt.Errorf("%w: %d lower and %d upper bounds for %d variables",
			ErrProblem, len(p.Lower), len(p.Upper), n)
	}
	for i, lower := range p.Lower {
		upper := p.Upper[i]
		if !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
			return p, fmt.Errorf("%w: no value of variable %d lies from %v to %v", ErrProblem, i, lower, upper)
		}
	}
	for j, constraint := range p.Constraints {
		if constraint == nil {
			return p, fmt.Errorf("%w: constraint %d is nil", ErrProblem, j)
		}
	}
	return p, nil
}

// The defaults that [Settings] documents.
const (
	defaultGradientTol    = 1e-6
	defaultGainTol        = 1e-14
	baseIterations        = 400
	iterationsPerVariable = 40
)

// withDefaults checks s and fills in the defaults for n variables.
func (s Settings) withDefaults(n int) (Settings, error) {
	validTolerances := s.GradientTol >= 0 && s.GainTol >= 0 && s.Resolution >= 0 &&
		s.Triage.GradientTol >= 0 && s.Triage.GainTol >= 0
	validCounts := s.MaxIterations >= 0 && s.CurvatureSteps >= 0 && s.Workers >= 0 && s.Protected >= 0
	if !validTolerances || !validCounts {
		return s, fmt.Errorf("%w: a setting is negative or NaN", ErrProblem)
	}
	for i, r := range s.Rounds {
		if r.Steps < 0 || r.Keep < 1 {
			return s, fmt.Errorf("%w: round %d takes %d steps and keeps %d climbs", ErrProblem, i, r.Steps, r.Keep)
		}
	}
	if s.GradientTol == 0 {
		s.GradientTol = defaultGradientTol
	}
	if s.GainTol == 0 {
		s.GainTol = defaultGainTol
	}
	if s.MaxIterations == 0 {
		s.MaxIterations = baseIterations + iterationsPerVariable*n
	}
	s.CurvatureSteps = max(s.CurvatureSteps, 1)
	return s, nil
}
