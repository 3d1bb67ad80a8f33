// Package recur runs systems of linear recursions over whole series, and
// differentiates them:
//
//	out[i][t] = Const[i] + Σ Input·in[j][t−lag] + Σ Feedback·out[j][t−lag]
//
// ARMA residuals, GARCH variances, BEKK covariances and DCC's Q are all such
// systems, given the right inputs. A gradient costs one backward pass however
// many coefficients there are (the adjoint, or reverse mode of automatic
// differentiation); scores cost a forward pass each (the tangent, or forward mode).
package recur

import (
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Term says that series From, Lag periods earlier, enters output To.
type Term struct{ To, From, Lag int }

// Series is a series Values with the presample value Presample that it takes before its first
// period. In a derivative, a nil V stands for zeros.
type Series struct {
	Presample float64
	Values    []float64
}

// NewSeries returns count zeroed series.
func NewSeries(count int, space *vec.Space) []Series {
	out := make([]Series, count)
	for i, v := range space.Rows(count) {
		out[i].Values = v
	}
	return out
}

// Coef holds a number for each output and for each term of a System.
type Coef struct {
	All                    []float64 // Const, Input and Feedback, end to end
	Const, Input, Feedback []float64
}

// NewCoef returns zeros for a system of the given shape.
func NewCoef(outputs int, feed, back []Term) Coef {
	all := make([]float64, outputs+len(feed)+len(back))
	firstBack := outputs + len(feed)
	return Coef{
		All:      all,
		Const:    all[:outputs],
		Input:    all[outputs:firstBack],
		Feedback: all[firstBack:],
	}
}

// System is a set of recursions with its results and scratch space.
type System struct {
	// Coef and Out[i].Presample are set by the caller before Run.
	Coef Coef
	Out  []Series

	// Delta holds the derivatives that go with Coef: Adjoint stores the
	// gradient in it, and Tangent reads its direction from it.
	Delta Coef

	feed, back []Term
	feedback   feedback

	// The positions in feed or back of the terms that concern each series.
	feedByOutput, backByOutput, feedByInput [][]int

	// The methods that goroutines share, bound once so that a call allocates nothing.
	runTask, adjointOutputTask, adjointInputTask func(worker, i int)

	space          *vec.Space
	in             []Series // of the last Run
	gOut, gIn      []Series // of the last Adjoint
	tangent        []Series
	tangentBuffers [][]float64 // the memory of tangent, taken when it is first needed
}

// New returns the system of the given terms. A back term's lag must be positive.
func New(outputs int, space *vec.Space, feed, back []Term) *System {
	s := &System{
		Coef:           NewCoef(outputs, feed, back),
		Delta:          NewCoef(outputs, feed, back),
		Out:            NewSeries(outputs, space),
		feed:           feed,
		back:           back,
		feedback:       newFeedback(outputs, back),
		feedByOutput:   make([][]int, outputs),
		backByOutput:   make([][]int, outputs),
		space:          space,
		tangent:        make([]Series, outputs),
		tangentBuffers: make([][]float64, outputs),
	}
	for k, term := range feed {
		for len(s.feedByInput) <= term.From {
			s.feedByInput = append(s.feedByInput, nil)
		}
		s.feedByInput[term.From] = append(s.feedByInput[term.From], k)
		s.feedByOutput[term.To] = append(s.feedByOutput[term.To], k)
	}
	for k, term := range back {
		s.backByOutput[term.To] = append(s.backByOutput[term.To], k)
	}

	s.runTask = s.runOutput
	s.adjointOutputTask = s.adjointOutput
	s.adjointInputTask = s.adjointInput
	return s
}

// Run computes Out from the inputs, which must then stay as they are for
// Adjoint and Tangent.
func (s *System) Run(in []Series) {
	s.in = in
	s.space.Each(len(s.Out), s.runTask)
	if !s.feedback.scalar {
		s.feedback.applyJointly(s.Coef.Feedback, s.Out, forward)
	}
}

// runOutput does as much as concerns output i alone, while that is in the cache: its
// constant, its feed terms, the presample of its back terms and, if it is scalar, the feedback.
func (s *System) runOutput(_, i int) {
	out := s.Out[i].Values
	constant := s.Coef.Const[i]
	if len(s.feedByOutput[i]) == 0 {
		vec.Fill(out, constant)
	}
	for n, k := range s.feedByOutput[i] {
		term := s.feed[k]
		if n == 0 {
			setLagged(out, constant, s.Coef.Input[k], s.in[term.From], term.Lag)
		} else {
			addLagged(out, s.Coef.Input[k], s.in[term.From], term.Lag)
		}
	}

	for _, k := range s.backByOutput[i] {
		term := s.back[k]
		presample := Series{Presample: s.Out[term.From].Presample}
		addLagged(out, s.Coef.Feedback[k], presample, term.Lag)
		if s.feedback.scalar {
			vec.Recur(out, s.Coef.Feedback[k])
		}
	}
}

// SetInputs stands in for Run if the caller has computed Out from these inputs itself.
func (s *System) SetInputs(in []Series) { s.in = in }

// setLagged sets dst[t] to constant + c·x[t−lag].
func setLagged(dst []float64, constant, c float64, x Series, lag int) {
	head, tail := splitAtLag(dst, lag)
	vec.Fill(head, constant+c*x.Presample)
	vec.Affine(tail, constant, c, x.Values)
}

// addLagged adds c·x[t−lag] to dst[t].
func addLagged(dst []float64, c float64, x Series, lag int) {
	head, tail := splitAtLag(dst, lag)
	for t := range head {
		head[t] += c * x.Presample
	}
	if x.Values != nil && c != 0 {
		vec.AddScaled(tail, c, x.Values)
	}
}

// splitAtLag separates the periods that see a presample value at this lag from the rest.
func splitAtLag(v []float64, lag int) (head, tail []float64) {
	lag = min(lag, len(v))
	return v[:lag], v[lag:]
}

// DiagonalTerms returns the terms by which each of n series follows its own last value.
func DiagonalTerms(n int) []Term {
	terms := make([]Term, n)
	for m := range terms {
		terms[m] = Term{To: m, From: m, Lag: 1}
	}
	return terms
}
