// Package recur runs systems of linear recursions over whole series, and
// differentiates them:
//
//	out[i][t] = Const[i] + Σ Feed·in[j][t−lag] + Σ Back·out[j][t−lag]
//
// ARMA residuals, GARCH variances, BEKK covariances and DCC's Q are all such
// systems, given the right inputs. A gradient costs one backward pass however
// many coefficients there are; scores cost a forward pass each.
package recur

import (
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Term says that series From, Lag periods earlier, enters output To.
type Term struct{ To, From, Lag int }

// Series is a series with the value it takes before its first period. In a
// derivative, a nil V stands for zeros.
type Series struct {
	Pre float64
	V   []float64
}

// NewSeries returns count zeroed series.
func NewSeries(count int, space *vec.Space) []Series {
	out := make([]Series, count)
	for i, v := range space.Rows(count) {
		out[i].V = v
	}
	return out
}

// Coef holds a number for each output and for each term of a System.
type Coef struct {
	All               []float64 // Const, Feed and Back, end to end
	Const, Feed, Back []float64
}

// NewCoef returns zeros for a system of the given shape.
func NewCoef(outputs int, feed, back []Term) Coef {
	all := make([]float64, outputs+len(feed)+len(back))
	return Coef{all, all[:outputs], all[outputs:][:len(feed)], all[outputs+len(feed):]}
}

// System is a set of recursions with its results and scratch space.
type System struct {
	// Coef and Out[i].Pre are set by the caller before Run.
	Coef Coef
	Out  []Series

	// Delta holds the derivatives that go with Coef: Adjoint stores the
	// gradient in it, and Tangent reads its direction from it.
	Delta Coef

	feed, back []Term
	feedback

	// The feed and the back terms of each output, and the feed terms of each input.
	entering, returning, leaving [][]int

	// These are methods, bound once so that sharing them out allocates nothing.
	run, adjoint, adjointIn func(worker, i int)

	space         *vec.Space
	in, gOut, gIn []Series // of the last Run and Adjoint
	tangent       []Series
	buffers       [][]float64 // behind tangent
}

// New returns the system of the given terms. A back term's lag must be positive.
func New(outputs int, space *vec.Space, feed, back []Term) *System {
	s := &System{
		Coef: NewCoef(outputs, feed, back), Delta: NewCoef(outputs, feed, back), Out: NewSeries(outputs, space),
		feed: feed, back: back, feedback: newFeedback(outputs, back),
		entering: make([][]int, outputs), returning: make([][]int, outputs),
		space: space, tangent: make([]Series, outputs), buffers: make([][]float64, outputs),
	}
	for k, term := range feed {
		for len(s.leaving) <= term.From {
			s.leaving = append(s.leaving, nil)
		}
		s.entering[term.To], s.leaving[term.From] = append(s.entering[term.To], k), append(s.leaving[term.From], k)
	}
	for k, term := range back {
		s.returning[term.To] = append(s.returning[term.To], k)
	}
	s.run, s.adjoint, s.adjointIn = s.runOutput, s.adjointOutput, s.adjointInput
	return s
}

// Run computes Out from the inputs, which must then stay as they are for
// Adjoint and Tangent.
func (s *System) Run(in []Series) {
	s.in = in
	parallel.Each(s.space.Workers, len(s.Out), s.run)
	if !s.simple {
		s.together(s.Coef.Back, s.Out, false)
	}
}

// runOutput does as much as concerns output i alone, while that is in the cache.
func (s *System) runOutput(_, i int) {
	out := s.Out[i].V
	if len(s.entering[i]) == 0 {
		vec.Fill(out, s.Coef.Const[i])
	}
	for n, k := range s.entering[i] {
		c, x, lag := s.Coef.Feed[k], s.in[s.feed[k].From], s.feed[k].Lag
		if head, tail := cut(out, lag); n == 0 {
			vec.Fill(head, s.Coef.Const[i]+c*x.Pre)
			vec.Affine(tail, s.Coef.Const[i], c, x.V)
		} else {
			addLagged(out, c, x, lag)
		}
	}
	for _, k := range s.returning[i] {
		if addLagged(out, s.Coef.Back[k], Series{Pre: s.Out[s.back[k].From].Pre}, s.back[k].Lag); s.simple {
			vec.Recur(out, s.Coef.Back[k])
		}
	}
}

// Assume stands in for Run if the caller has computed Out from these inputs itself.
func (s *System) Assume(in []Series) { s.in = in }

// Adjoint carries the gradient of some function back through the last Run.
// gOut[i].V holds its partial derivatives in the outputs, and is overwritten.
// The total derivatives are stored in Delta and gOut[i].Pre, and in gIn unless
// that is nil.
func (s *System) Adjoint(gOut, gIn []Series) {
	if s.gOut = gOut; !s.simple {
		s.together(s.Coef.Back, gOut, true)
	}
	parallel.Each(s.space.Workers, len(gOut), s.adjoint)
	for k, term := range s.back {
		head, _ := cut(gOut[term.To].V, term.Lag)
		gOut[term.From].Pre += s.Coef.Back[k] * vec.Sum(head)
	}
	s.gIn = gIn
	parallel.Each(s.space.Workers, len(gIn), s.adjointIn)
}

func (s *System) adjointOutput(_, i int) {
	g := s.gOut[i].V
	dot := func(x Series, lag int) float64 {
		head, tail := cut(g, lag)
		return vec.Sum(head)*x.Pre + vec.Dot(tail, x.V)
	}
	for _, k := range s.returning[i] {
		if s.simple {
			vec.RecurBack(g, s.Coef.Back[k])
		}
		s.Delta.Back[k] = dot(s.Out[s.back[k].From], s.back[k].Lag)
	}
	for _, k := range s.entering[i] {
		s.Delta.Feed[k] = dot(s.in[s.feed[k].From], s.feed[k].Lag)
	}
	s.Delta.Const[i], s.gOut[i].Pre = vec.Sum(g), 0
}

func (s *System) adjointInput(_, j int) {
	g := &s.gIn[j]
	if g.Pre = 0; j >= len(s.leaving) || len(s.leaving[j]) == 0 {
		clear(g.V)
		return
	}
	for n, k := range s.leaving[j] {
		head, tail := cut(s.gOut[s.feed[k].To].V, s.feed[k].Lag)
		if g.Pre += s.Coef.Feed[k] * vec.Sum(head); n == 0 {
			vec.Affine(g.V[:len(tail)], 0, s.Coef.Feed[k], tail)
			clear(g.V[len(tail):])
		} else {
			vec.AddScaled(g.V[:len(tail)], s.Coef.Feed[k], tail)
		}
	}
}

// Tangent returns the derivative of the last Run's outputs when the
// coefficients move by Delta, the inputs by dIn and the outputs' presample
// values by dPre; nil stands for no move. The next call overwrites the result.
func (s *System) Tangent(dIn []Series, dPre []float64) []Series {
	clear(s.tangent)
	add := func(term Term, c float64, x Series) {
		if c != 0 && (x.Pre != 0 || x.V != nil) {
			addLagged(s.touch(term.To), c, x, term.Lag)
		}
	}
	for i, c := range s.Delta.Const {
		if c != 0 {
			vec.Fill(s.touch(i), c)
		}
	}
	for k, term := range s.feed {
		add(term, s.Delta.Feed[k], s.in[term.From])
		if dIn != nil {
			add(term, s.Coef.Feed[k], dIn[term.From])
		}
	}
	for k, term := range s.back {
		add(term, s.Delta.Back[k], s.Out[term.From])
		if dPre != nil {
			add(term, s.Coef.Back[k], Series{Pre: dPre[term.From]})
		}
	}
	if !s.separate {
		for i := range s.tangent {
			s.touch(i)
		}
	}
	s.forward(s.Coef.Back, s.tangent)
	return s.tangent
}

// touch returns the tangent of output i, which starts as zeros.
func (s *System) touch(i int) []float64 {
	if s.buffers[i] == nil {
		s.buffers[i] = s.space.Row()[:len(s.Out[i].V)]
	}
	if s.tangent[i].V == nil {
		s.tangent[i].V = s.buffers[i]
		clear(s.tangent[i].V)
	}
	return s.tangent[i].V
}

// addLagged adds c·x[t−lag] to dst[t].
func addLagged(dst []float64, c float64, x Series, lag int) {
	head, tail := cut(dst, lag)
	for t := range head {
		head[t] += c * x.Pre
	}
	if x.V != nil && c != 0 {
		vec.AddScaled(tail, c, x.V)
	}
}

// cut parts the periods that see a presample value at this lag from the rest.
func cut(v []float64, lag int) (head, tail []float64) {
	lag = min(lag, len(v))
	return v[:lag], v[lag:]
}

// Own returns the terms by which each of n series follows its own last value.
func Own(n int) []Term {
	terms := make([]Term, n)
	for m := range terms {
		terms[m] = Term{To: m, From: m, Lag: 1}
	}
	return terms
}
