package mle

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// higherPointGap is how far in log-likelihood a point must lie above the answer to earn a warning.
const higherPointGap = 0.01

// Step is one step of an estimation, with what its standard errors need. Most
// models are fitted in one.
type Step struct {
	Layout
	X []float64

	climb       optimize.Result
	persistence float64
	warnings    []crudevol.Warning
	fixed       []bool
	omitted     bool // left out of the covariance matrices

	// unit[k] is the natural size of a change in parameter k: one that moves an observation's
	// log-likelihood by about one, or less if the parameter hardly matters. It and the rest are
	// nil without standard errors.
	unit []float64

	space          *vec.Space  // holds the scores and influences until Report
	hasStdErr      []bool      // by parameter
	scores         [][]float64 // by parameter and period
	hessianInverse [][]float64 // of the negative Hessian, on the directions left free
	outerProduct   [][]float64 // of the scores, if it is kept in their place
	outerInverse   [][]float64 // likewise of the scores' outer product
	influences     [][]float64 // each period's effect on each estimate
	once           sync.Once   // computes influences, which several later steps may ask for at once
}

// StepAtBest returns the step that the solution's best peak amounts to. The
// solution's problem must not be used again.
func (d *Driver) StepAtBest(s *Solution) (*Step, error) { return d.stepAtBest(s, false) }

// OnlyStepAtBest is StepAtBest for an estimate that has no other step, and so need not keep the scores.
func (d *Driver) OnlyStepAtBest(s *Solution) (*Step, error) { return d.stepAtBest(s, true) }

func (d *Driver) stepAtBest(s *Solution, alone bool) (*Step, error) {
	defer s.release()
	peak := s.Best()
	step := &Step{Layout: s.Layout, X: slices.Clone(peak.X), climb: peak.climb, fixed: d.whichFixed(s.Params)}

	highest := s.Peaks[0].LogLik
	if highest > peak.LogLik+higherPointGap {
		message := fmt.Sprintf("a climb that did not converge rose %.2f above this peak; "+
			"the likelihood may have no maximum on this sample", highest-peak.LogLik)
		step.warn(crudevol.HigherPointFound, nil, message)
	}

	if w, found := s.loneStart(); found {
		step.warnings = append(step.warnings, w)
	}

	active := step.findActiveSet(peak.clearOfCostly)
	for _, diagnose := range step.Diagnostics {
		if w, found := diagnose(step.X); found {
			step.warnings = append(step.warnings, w)
		}
	}
	if d.NoStdErrors || len(step.X) == 0 {
		return step, nil
	}
	return step, step.differentiate(d, s.Problem, active, alone)
}

// whichFixed reports for each parameter whether WithFixed holds it.
func (d *Driver) whichFixed(params []Param) []bool {
	fixed := make([]bool, len(params))
	for k, p := range params {
		_, fixed[k] = d.FixedValue(p.Name)
	}
	return fixed
}

// closedFormStep returns a step whose estimates needed no search.
func (d *Driver) closedFormStep(params []Param, values []float64) *Step {
	return &Step{
		Layout: Layout{Params: params},
		X:      values,
		fixed:  d.whichFixed(params),
		climb:  optimize.Result{Status: optimize.Converged},
	}
}

// warn adds a warning about the parameters at the given positions.
func (s *Step) warn(kind crudevol.WarningKind, params []int, message string) {
	w := crudevol.Warning{Kind: kind, Message: message}
	for _, k := range params {
		w.Params = append(w.Params, s.Params[k].Name)
	}
	s.warnings = append(s.warnings, w)
}

// names lists the parameters at the given positions, for a message.
func (s *Step) names(params []int) string {
	var names []string
	for _, k := range params {
		names = append(names, s.Params[k].Name)
	}
	return strings.Join(names, ", ")
}

// MomentStep returns the step of one parameter that is estimated from a sample
// moment. scores, which sum to zero at the estimate, fall at the rate
// information in all as the parameter rises. If they are nil the parameter has
// no standard error.
func (d *Driver) MomentStep(p Param, value float64, scores []float64, information float64) *Step {
	step := d.closedFormStep([]Param{p}, []float64{value})
	if scores == nil || step.fixed[0] {
		return step
	}
	step.space = vec.NewSpace(len(scores))
	step.hasStdErr = []bool{true}
	step.scores = [][]float64{scores}
	step.hessianInverse = [][]float64{{1 / information}}
	step.outerInverse = [][]float64{{1 / vec.Dot(scores, scores)}}
	return step
}

// StepWithoutStdErrors returns the step of parameters estimated from sample moments that are
// too many for standard errors. It must be the last, and the covariance
// matrices leave it out.
func (d *Driver) StepWithoutStdErrors(params []Param, values []float64, why string) *Step {
	step := d.closedFormStep(params, values)
	step.omitted = true
	if !d.NoStdErrors {
		step.warn(crudevol.StdErrorsOmitted, nil, why)
	}
	return step
}

// AddSamplingError carries the sampling error of an earlier step into this one (Newey
// and McFadden 1994, section 6). rate(i, j) is the derivative of this step's
// summed i'th score in the earlier step's j'th parameter. The earlier step must
// have inherited all it will.
func (s *Step) AddSamplingError(earlier *Step, rate func(i, j int) float64) {
	if len(s.scores) == 0 || len(earlier.scores) == 0 {
		return
	}
	rates := vec.Rows(len(s.scores), len(earlier.scores))
	for i, row := range rates {
		for j := range row {
			if s.hasStdErr[i] && earlier.hasStdErr[j] {
				row[j] = rate(i, j)
			}
		}
	}
	vec.AddCombinations(s.scores, rates, earlier.influence())
}

// AddSamplingErrorThrough inherits from earlier steps by way of a likelihood in the
// parameters of them all, whose gradient in this step's is this step's. Second
// derivatives are symmetric, so it takes a difference only in each of those.
func (s *Step) AddSamplingErrorThrough(d *Driver, whole func() *Problem, earlier ...*Step) {
	if !slices.Contains(s.hasStdErr, true) {
		return
	}
	p := whole()
	defer p.release()
	p.shareWorkers(d, 1)

	x := make([]float64, len(p.Params))
	earlierPositions := make([][]int, len(earlier))
	for n, step := range earlier {
		earlierPositions[n] = step.scatter(x, p.Layout)
	}
	ownPositions := s.scatter(x, p.Layout)

	kernel := p.Kernel()
	rates := vec.Rows(len(s.X), len(x))
	for i, k := range ownPositions {
		if s.hasStdErr[i] {
			h := s.Params[i].differenceStep(x[k], s.unit[i])
			differenceGradient(rates[i], kernel.Eval, x, k, h)
		}
	}
	for n, step := range earlier {
		s.AddSamplingError(step, func(i, j int) float64 { return rates[i][earlierPositions[n][j]] })
	}
}

// scatter copies the step's estimates into x, a point of whole, and returns their positions there.
func (s *Step) scatter(x []float64, whole Layout) []int {
	positions := whole.Indices(s.Layout)
	for j, k := range positions {
		x[k] = s.X[j]
	}
	return positions
}

// DifferenceStep returns a small change in parameter k, or 0 if that has no standard error.
func (s *Step) DifferenceStep(k int) float64 {
	if k >= len(s.hasStdErr) || !s.hasStdErr[k] {
		return 0
	}
	return s.Params[k].differenceStep(s.X[k], s.unit[k])
}

// AdjustScores lets effect add to the scores of each parameter that has a standard error, for
// sampling error that no earlier step describes. h is a small change in the parameter.
func (s *Step) AdjustScores(effect func(k int, h float64, scores []float64)) {
	for k, hasStdErr := range s.hasStdErr {
		if hasStdErr {
			effect(k, s.DifferenceStep(k), s.scores[k])
		}
	}
}

// Settle says that the step has inherited all the sampling error it will, and does the work that
// later steps need of it.
func (s *Step) Settle() {
	if len(s.scores) > 0 {
		s.influence()
	}
}

// influence returns how far each period moves each estimate, to first order.
// Its outer product is the robust covariance.
func (s *Step) influence() [][]float64 {
	s.once.Do(func() {
		s.influences = s.space.Rows(len(s.scores))
		vec.AddCombinations(s.influences, s.hessianInverse, s.scores)
	})
	return s.influences
}
