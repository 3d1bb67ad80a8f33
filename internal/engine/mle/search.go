package mle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

const (
	// gradientTol is the largest scaled, projected gradient per observation
	// that counts as converged. Climbs go on past it while they can gain.
	gradientTol = 1e-5

	// samePeak is the fall in log-likelihood within which two climbs are taken
	// to be on one peak.
	samePeak = 0.05

	// minRandomRadius is the least spread of a random start, in scaled variables. The most is 1.
	minRandomRadius = 0.03
)

// The random streams of a fit.
const (
	modelStartsStream = 0 // the starts that a model draws itself
	extraStartsStream = 1 // those that WithStarts adds
)

// Plan is how to search a likelihood.
type Plan struct {
	Stage  string // for progress reports
	Starts []Start
	Rounds []optimize.Round

	// Protected is how many of the first starts only the last round may abandon.
	Protected int

	known     *Peak // the best local maximum of earlier plans, if there is one
	precision precision
	atPeak    bool // the start is a peak already
	merged    int  // how many further starts have led to each of these
}

// needsNoScores reports whether a quick approximation to the curvature will do, if there is one. For many
// starts the scores could cost more than all their steps, but a few are as a rule near their peaks, where
// the scores do better.
func (plan Plan) needsNoScores() bool {
	const many = 5
	return len(plan.Starts) >= many || plan.atPeak
}

// Climb climbs from the plan's starts and adds the peaks it finds to s. It
// fails only if the context ends or s is left without any.
func (d *Driver) Climb(s *Solution, plan Plan) error {
	if len(s.Params) == 0 {
		s.add(Peak{LogLik: s.Kernel().Eval(nil, nil), climb: optimize.Result{Status: optimize.Converged}})
		return nil
	}
	if s.HasPeak() {
		plan.known = new(s.Best())
	}
	plan.precision = s.precision
	params := d.scalingWithFixed(s.Layout)
	ends, err := d.climbWithinConditions(s.Problem, params, plan)
	if err != nil {
		return err
	}
	for _, end := range ends {
		if !end.Converged() && s.kinkedParams(end.X) > 0 {
			end, err = d.finishAtKink(s.Problem, params, end)
			if err != nil {
				return err
			}
		}
		s.add(end)
	}

	if len(s.Peaks) > 0 {
		return nil
	}
	if len(d.Fixed) > 0 {
		return d.errFixed(s.Layout, params, plan.Starts)
	}
	return fmt.Errorf("%w: the likelihood is not finite at any start; look for extreme values", crudevol.ErrData)
}

// climb returns where the plan's climbs ended, but for those abandoned.
func (d *Driver) climb(p *Problem, params scaling, constraints []Constraint, plan Plan) ([]Peak, error) {
	periods := float64(p.Observations)
	starts := make([][]float64, len(plan.Starts))
	for i, x := range plan.Starts {
		starts[i] = params.toScaled(x)
	}
	workers := p.shareWorkers(d, len(starts))
	problem := p.scaledProblem(params, constraints, plan.needsNoScores())
	results, err := optimize.Search(d.ctx, problem, starts, optimize.Settings{
		GradientTol:   gradientTol,
		MaxIterations: d.MaxIterations,
		Rounds:        plan.Rounds,
		Resolution:    samePeak / periods,
		Protected:     plan.Protected,
		Triage:        plan.triage(p, params),
		Workers:       workers,
		Progress:      d.reporter(plan.Stage),
	})

	var ends []Peak
	for _, r := range results {
		d.shared.evaluations.Add(int64(r.Evaluations))
		if r.Status == optimize.Abandoned || r.Status == optimize.BadStart {
			continue
		}
		x := params.toNatural(make([]float64, len(params)), r.X)
		end := Peak{X: x, LogLik: r.Value * periods, climb: r, starts: 1 + r.Merged + plan.merged}
		if plan.known != nil && slices.Equal(plan.Starts[r.Start], plan.known.X) {
			end.starts-- // a peak that takes part in a later race has not been found again
		}
		if end.Converged() && isMisleading(r) {
			end.climb.Status = optimize.Stalled
		}
		ends = append(ends, end)
	}
	return ends, err
}

// Reorder returns the solution of the same likelihood with its parameters in
// another order. They are matched by name, and fix then corrects any in dst that
// do not carry over from x as they are.
func (d *Driver) Reorder(s *Solution, p *Problem, stage string, fix func(dst, x []float64)) (*Solution, error) {
	s.release()
	reordered := func(peak Peak) Peak {
		x := p.Embed(s.Layout, peak.X)
		fix(x, peak.X)
		peak.X = x
		return peak
	}
	out := &Solution{Problem: p, Floor: s.Floor, reordered: s}
	top := s.Peaks[0]
	if !top.Converged() {
		out.Peaks = []Peak{reordered(top)}
	}
	best := s.Best()
	if !best.Converged() {
		return out, nil
	}
	err := d.Climb(out, Plan{Stage: stage, Starts: []Start{reordered(best).X}, atPeak: true})

	// Beside a singular covariance, rounding can keep the gradient from vanishing in one order and not in
	// another. A climb that stalls at the very height of the maximum is still on it.
	for i, peak := range out.Peaks {
		if peak.climb.Status == optimize.Stalled && peak.isLevelWith(best) {
			out.Peaks[i].climb.Status = best.climb.Status
			out.Peaks[i].climb.Gradient = best.climb.Gradient
		}
	}
	return out, err
}

// climbFromRandomStarts climbs from the random starts that WithStarts asks for.
func (d *Driver) climbFromRandomStarts(s *Solution, stage string) error {
	if d.Starts == 0 {
		return nil
	}
	starts := s.startsAround(s.Best().X, d.Starts, d.Rand(extraStartsStream))
	return d.Climb(s, Plan{Stage: stage + ", random starts", Starts: starts})
}

// ClimbAroundBest climbs from n random starts about the best peak, and again if that finds a higher one.
func (s *Search) ClimbAroundBest(n int, rounds []optimize.Round, rng *rand.Rand) error {
	const maxMoves, minGain = 3, 0.01
	for range maxMoves {
		before := s.Best().LogLik
		if err := s.Climb(s.startsAround(s.Best().X, n, rng), rounds); err != nil {
			return err
		}
		if s.Best().LogLik < before+minGain {
			break
		}
	}
	return nil
}

// startsAround draws n starts at various distances from x.
func (s *Solution) startsAround(x []float64, n int, rng *rand.Rand) []Start {
	params := scaling(s.Params)
	centre := params.toScaled(x)
	starts := vec.Rows(n, len(centre))
	for _, u := range starts {
		radius := math.Pow(minRandomRadius, rng.Float64())
		for k, p := range params {
			lower, upper := p.scaledBounds()
			u[k] = min(max(centre[k]+radius*rng.NormFloat64(), lower), upper)
		}
		params.toNatural(u, u)
	}
	return starts
}

// scaledProblem returns the problem as the optimizer sees it.
func (p *Problem) scaledProblem(params scaling, constraints []Constraint, approximates bool) optimize.Problem {
	var (
		mu   sync.Mutex
		next int // the first objective that no worker has yet
	)
	scaled := optimize.Problem{
		NewObjective: func() optimize.Objective {
			mu.Lock()
			defer mu.Unlock()
			o := p.objective(next)
			o.scaling = params
			o.approximates = approximates && p.Lanes.Information != nil
			next++
			return o.withHessian()
		},
		Lower: make([]float64, len(params)),
		Upper: make([]float64, len(params)),
	}
	for k := range params {
		scaled.Lower[k], scaled.Upper[k] = params[k].scaledBounds()
	}
	for _, c := range constraints {
		scaled.Constraints = append(scaled.Constraints, params.constraint(c.Eval))
	}
	return scaled
}
