package mle

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// onEdge is the scaled distance within which an estimate lies on a constraint.
const onEdge = 1e-9

// Step is one step of an estimation, with what its standard errors need. Most
// models are fitted in one.
type Step struct {
	Layout
	X []float64

	climb       optimize.Result
	persistence float64
	warnings    []crudevol.Warning
	fixed       []bool
	omitted     bool

	// The rest is nil without standard errors.
	space      *vec.Space  // holds the scores and influences until Report
	known      []bool      // which parameters have one
	unit       []float64   // the natural size of a change in each
	scores     [][]float64 // by parameter and period
	inverse    [][]float64 // of the negative Hessian, on the directions left free
	outerInv   [][]float64 // likewise of the scores' outer product
	influences [][]float64 // each period's effect on each estimate
	once       sync.Once   // computes influences, which several later steps may ask for at once
}

// Examine returns the step that the solution's best peak amounts to. The
// solution's problem must not be used again.
func (d *Driver) Examine(s *Solution) (*Step, error) {
	defer s.release()
	peak := s.Best()
	step := &Step{Layout: s.Layout, X: slices.Clone(peak.X), climb: peak.climb, fixed: make([]bool, len(peak.X))}
	if top := s.Peaks[0].LogLik; top > peak.LogLik+0.01 {
		step.warn(crudevol.HigherPointFound, nil, fmt.Sprintf(
			"a climb that did not converge rose %.2f above this peak; the likelihood may have no maximum on this sample", top-peak.LogLik))
	}
	edges := step.findEdges(d)
	if d.NoStdErrors || len(step.X) == 0 {
		return step, nil
	}
	return step, step.differentiate(d, s.Problem, edges)
}

func (s *Step) warn(kind crudevol.WarningKind, params []int, message string) {
	w := crudevol.Warning{Kind: kind, Message: message}
	for _, k := range params {
		w.Params = append(w.Params, s.Params[k].Name)
	}
	s.warnings = append(s.warnings, w)
}

func (s *Step) names(params []int) string {
	var names []string
	for _, k := range params {
		names = append(names, s.Params[k].Name)
	}
	return strings.Join(names, ", ")
}

// edges are the bounds and constraints that an estimate lies on.
type edges struct {
	held    []bool      // parameters that are fixed or on a bound
	normals [][]float64 // gradients of the constraints it lies on
}

// findEdges finds the edges and warns of them.
func (s *Step) findEdges(d *Driver) edges {
	e := edges{held: make([]bool, len(s.X))}
	var bounded []int
	params := scaling(s.Params)
	for k, u := range params.toScaled(s.X) {
		p := &params[k]
		_, s.fixed[k] = d.FixedValue(p.Name)
		onBound := math.Abs(u-p.scaled(p.Lower)) < onEdge || math.Abs(u-p.scaled(p.Upper)) < onEdge || p.Even && math.Abs(u) < 1e-5
		if e.held[k] = s.fixed[k] || onBound; onBound && !s.fixed[k] {
			bounded = append(bounded, k)
		}
	}
	if len(bounded) > 0 {
		s.warn(crudevol.OnBound, bounded, "on a bound, and so without a standard error: "+s.names(bounded))
	}

	var capped []int
	for _, c := range s.Constraints {
		normal := make([]float64, len(s.X))
		slack := c.Eval(s.X, normal)
		var involved []int
		var length float64
		for k, g := range normal {
			if g != 0 {
				involved = append(involved, k)
				length = math.Hypot(length, g*params.slope(k, s.X))
			}
		}
		if slack >= onEdge*length || !slices.ContainsFunc(involved, func(k int) bool { return !e.held[k] }) {
			continue
		}
		e.normals = append(e.normals, normal)
		if c.Binding == "" {
			capped = append(capped, involved...)
		} else if !slices.ContainsFunc(s.warnings, func(w crudevol.Warning) bool { return w.Message == c.Binding }) {
			s.warn(crudevol.OnBound, involved, c.Binding)
		}
	}
	slices.Sort(capped)
	for _, p := range s.Persistence {
		value := p.Eval(s.X)
		s.persistence = max(s.persistence, value)
		if value > crudevol.MaxPersistence-1e-8 && p.Of != "" {
			s.warn(crudevol.PersistenceAtCap, slices.Compact(slices.Clone(capped)),
				"the persistence of "+p.Of+" is at its cap: shocks to it do not die out, and standard errors take that as given")
		}
	}
	return e
}

// Moment returns the step of one parameter that is estimated from a sample
// moment. scores, which sum to zero at the estimate, fall at the rate
// information in all as the parameter rises. If they are nil the parameter has
// no standard error.
func (d *Driver) Moment(p Param, value float64, scores []float64, information float64) *Step {
	_, fixed := d.FixedValue(p.Name)
	step := &Step{
		Layout: Layout{Params: []Param{p}}, X: []float64{value}, fixed: []bool{fixed},
		climb: optimize.Result{Status: optimize.Converged},
	}
	if scores != nil && !fixed {
		step.space, step.known, step.scores = vec.NewSpace(len(scores)), []bool{true}, [][]float64{scores}
		step.inverse, step.outerInv = [][]float64{{1 / information}}, [][]float64{{1 / vec.Dot(scores, scores)}}
	}
	return step
}

// Omitted returns the step of parameters estimated from sample moments that are
// too many for standard errors. It must be the last, and the covariance
// matrices leave it out.
func (d *Driver) Omitted(params []Param, values []float64, why string) *Step {
	step := &Step{
		Layout: Layout{Params: params}, X: values, fixed: make([]bool, len(params)), omitted: true,
		climb: optimize.Result{Status: optimize.Converged},
	}
	for k, p := range params {
		_, step.fixed[k] = d.FixedValue(p.Name)
	}
	if !d.NoStdErrors {
		step.warn(crudevol.StdErrorsOmitted, nil, why)
	}
	return step
}

// Inherit carries the sampling error of an earlier step into this one (Newey
// and McFadden 1994, section 6). rate(i, j) is the derivative of this step's
// summed i'th score in the earlier step's j'th parameter. The earlier step must
// have inherited all it will.
func (s *Step) Inherit(earlier *Step, rate func(i, j int) float64) {
	if len(s.scores) == 0 || len(earlier.scores) == 0 {
		return
	}
	for j, influence := range earlier.influence() {
		for i := range s.scores {
			if c := rate(i, j); c != 0 && s.known[i] && earlier.known[j] {
				vec.AddScaled(s.scores[i], c, influence)
			}
		}
	}
}

// InheritThrough inherits from earlier steps by way of a likelihood in the
// parameters of them all, whose gradient in this step's is this step's. Second
// derivatives are symmetric, so it takes a difference only in each of those.
func (s *Step) InheritThrough(d *Driver, whole func() *Problem, earlier ...*Step) {
	if !slices.Contains(s.known, true) {
		return
	}
	p := whole()
	defer p.release()
	p.share(d, 1)
	x := make([]float64, len(p.Params))
	indices := make([][]int, len(earlier)+1)
	for n, step := range append(slices.Clip(earlier), s) {
		indices[n] = p.Indices(step.Layout)
		for j, k := range indices[n] {
			x[k] = step.X[j]
		}
	}
	kernel, rates := p.Kernel(), vec.Rows(len(s.X), len(x))
	for i, k := range indices[len(earlier)] {
		if s.known[i] {
			difference(rates[i], kernel.Eval, x, k, s.Params[i], s.unit[i])
		}
	}
	for n, step := range earlier {
		s.Inherit(step, func(i, j int) float64 { return rates[i][indices[n][j]] })
	}
}

// Adjust lets effect add to the scores of each parameter that has a standard error, for
// sampling error that no earlier step describes. h is a small change in the parameter.
func (s *Step) Adjust(effect func(k int, h float64, scores []float64)) {
	for k, known := range s.known {
		if known {
			effect(k, s.Params[k].nudge(s.X[k], s.unit[k]), s.scores[k])
		}
	}
}

// influence returns how far each period moves each estimate, to first order.
// Its outer product is the robust covariance.
func (s *Step) influence() [][]float64 {
	s.once.Do(func() {
		s.influences = s.space.Rows(len(s.scores))
		for i, row := range s.inverse {
			for j, c := range row {
				if c != 0 {
					vec.AddScaled(s.influences[i], c, s.scores[j])
				}
			}
		}
	})
	return s.influences
}
