package mle

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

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
)

// The random streams of a fit.
const (
	modelStartsStream = 0 // the starts that a model draws itself
	extraStartsStream = 1 // those that WithStarts adds
)

// Plan is how to search a likelihood.
type Plan struct {
	Stage  string // for progress reports
	Starts [][]float64
	Rounds []optimize.Round
}

// Climb climbs from the plan's starts and adds the peaks it finds to s. It
// fails only if the context ends or s is left without any.
func (d *Driver) Climb(s *Solution, plan Plan) error {
	if len(s.Params) == 0 {
		s.add(Peak{LogLik: s.Kernel().Eval(nil, nil), climb: optimize.Result{Status: optimize.Converged}})
		return nil
	}
	params := d.bind(s.Layout)
	ends, err := d.climb(s.Problem, params, plan)
	if err != nil {
		return err
	}
	for _, end := range ends {
		if !end.Converged() && s.kinked(end.X) > 0 {
			if end, err = d.settle(s.Problem, params, end); err != nil {
				return err
			}
		}
		s.add(end)
	}
	switch {
	case len(s.Peaks) > 0:
		return nil
	case len(d.Fixed) > 0:
		return fmt.Errorf("%w: the values given to WithFixed leave no parameters that meet the model's conditions", crudevol.ErrArgument)
	}
	return fmt.Errorf("%w: the likelihood is not finite at any start; look for extreme values", crudevol.ErrData)
}

// climb returns where the plan's climbs ended, but for those abandoned.
func (d *Driver) climb(p *Problem, params scaling, plan Plan) (ends []Peak, err error) {
	n, starts := float64(p.Observations), make([][]float64, len(plan.Starts))
	for i, x := range plan.Starts {
		starts[i] = params.toScaled(x)
	}
	outer := p.share(d, len(starts))
	results, err := optimize.Search(d.ctx, p.scaledProblem(params), starts, optimize.Settings{
		GradientTol:   gradientTol,
		MaxIterations: d.MaxIterations,
		Rounds:        plan.Rounds,
		Resolution:    samePeak / n,
		Workers:       outer,
		Progress:      d.reporter(plan.Stage),
	})
	for _, r := range results {
		d.shared.evaluations.Add(int64(r.Evaluations))
		// Far from its scale a parameter can have a tiny gradient, and much to gain by a change in proportion.
		if r.Status == optimize.Converged && r.Gradient*floats.Norm(r.X, math.Inf(1)) > 100*gradientTol {
			r.Status = optimize.Stalled
		}
		if r.Status != optimize.Abandoned && r.Status != optimize.BadStart {
			ends = append(ends, Peak{X: params.toNatural(make([]float64, len(params)), r.X), LogLik: r.Value * n, climb: r})
		}
	}
	return ends, err
}

// Reorder returns the solution of the same likelihood with its parameters in
// another order. They are matched by name, and fix then corrects any in dst that
// do not carry over from x as they are.
func (d *Driver) Reorder(s *Solution, p *Problem, stage string, fix func(dst, x []float64)) (*Solution, error) {
	s.release()
	carry := func(peak Peak) Peak {
		x := p.Embed(s.Layout, peak.X)
		fix(x, peak.X)
		peak.X = x
		return peak
	}
	out := &Solution{Problem: p, Floor: s.Floor}
	if top := s.Peaks[0]; !top.Converged() {
		out.Peaks = []Peak{carry(top)}
	}
	if !s.Best().Converged() {
		return out, nil
	}
	return out, d.Climb(out, Plan{Stage: stage, Starts: [][]float64{carry(s.Best()).X}})
}

// climbFromRandomStarts climbs from the random starts that WithStarts asks for, drawn at
// various distances from the best peak.
func (d *Driver) climbFromRandomStarts(s *Solution, stage string) error {
	if d.Starts == 0 {
		return nil
	}
	params := scaling(s.Params)
	rng, centre := d.Rand(extraStartsStream), params.toScaled(s.Best().X)
	plan := Plan{Stage: stage + ", random starts", Starts: vec.Rows(d.Starts, len(centre))}
	for _, u := range plan.Starts {
		radius := math.Pow(0.03, rng.Float64())
		for k, p := range params {
			a, b := p.scaled(p.Lower), p.scaled(p.Upper)
			u[k] = min(max(centre[k]+radius*rng.NormFloat64(), min(a, b)), max(a, b))
		}
		params.toNatural(u, u)
	}
	return d.Climb(s, plan)
}

func (p *Problem) scaledProblem(params scaling) optimize.Problem {
	var (
		mu   sync.Mutex
		next int
	)
	out := optimize.Problem{
		NewObjective: func() optimize.Objective {
			mu.Lock()
			defer mu.Unlock()
			o := p.objective(next)
			o.scaling = params
			next++
			return o
		},
		Lower: make([]float64, len(params)),
		Upper: make([]float64, len(params)),
	}
	for k, param := range params {
		a, b := param.scaled(param.Lower), param.scaled(param.Upper)
		out.Lower[k], out.Upper[k] = min(a, b), max(a, b)
	}
	for _, c := range p.Constraints {
		out.Constraints = append(out.Constraints, params.constraint(c))
	}
	return out
}
