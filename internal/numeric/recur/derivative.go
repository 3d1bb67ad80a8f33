package recur

import (
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Adjoint carries the gradient of some function back through the last Run.
// gOut[i].V holds its partial derivatives in the outputs, and is overwritten by
// the total ones. Summing over the terms that lead from series j to an output i,
//
//	gOut[j][t] += Σ Back·gOut[i][t+lag],   for t falling
//	gIn[j][t]   = Σ Feed·gOut[i][t+lag]
//
// A coefficient's derivative, stored in Delta, is Σ gOut[i][t] times what it multiplies
// in period t. Those in the presample values are stored in Pre. gIn may be nil.
func (s *System) Adjoint(gOut, gIn []Series) {
	s.gOut, s.gIn = gOut, gIn
	if !s.feedback.scalar {
		s.feedback.applyJointly(s.Coef.Back, gOut, backward)
	}
	parallel.Each(s.space.Workers, len(gOut), s.adjointOutputTask)

	for k, term := range s.back {
		head, _ := splitAtLag(gOut[term.To].V, term.Lag)
		gOut[term.From].Pre += s.Coef.Back[k] * vec.Sum(head)
	}
	parallel.Each(s.space.Workers, len(gIn), s.adjointInputTask)
}

// adjointOutput is the adjoint of runOutput. It stores the derivatives in the coefficients of output i.
func (s *System) adjointOutput(_, i int) {
	g := s.gOut[i].V
	// dotLagged returns Σ g[t]·x[t−lag].
	dotLagged := func(x Series, lag int) float64 {
		head, tail := splitAtLag(g, lag)
		return vec.Sum(head)*x.Pre + vec.Dot(tail, x.V)
	}

	for _, k := range s.backByOutput[i] {
		if s.feedback.scalar {
			vec.RecurBack(g, s.Coef.Back[k])
		}
		term := s.back[k]
		s.Delta.Back[k] = dotLagged(s.Out[term.From], term.Lag)
	}
	for _, k := range s.feedByOutput[i] {
		term := s.feed[k]
		s.Delta.Feed[k] = dotLagged(s.in[term.From], term.Lag)
	}
	s.Delta.Const[i] = vec.Sum(g)
	s.gOut[i].Pre = 0 // Adjoint adds to it
}

// adjointInput stores the derivatives in input j.
func (s *System) adjointInput(_, j int) {
	g := &s.gIn[j]
	g.Pre = 0
	unused := j >= len(s.feedByInput) || len(s.feedByInput[j]) == 0
	if unused {
		clear(g.V)
		return
	}

	for n, k := range s.feedByInput[j] {
		term := s.feed[k]
		head, tail := splitAtLag(s.gOut[term.To].V, term.Lag)
		g.Pre += s.Coef.Feed[k] * vec.Sum(head)
		if n == 0 { // the first term overwrites, which saves a pass to clear
			vec.Affine(g.V[:len(tail)], 0, s.Coef.Feed[k], tail)
			clear(g.V[len(tail):])
		} else {
			vec.AddScaled(g.V[:len(tail)], s.Coef.Feed[k], tail)
		}
	}
}

// Tangent returns the derivative of the last Run's outputs when the
// coefficients move by Delta, the inputs by dIn and the outputs' presample
// values by dPre; nil stands for no move. By the product rule,
//
//	dOut[i][t] = dConst[i] + Σ (dFeed·in + Feed·dIn)[j][t−lag] + Σ (dBack·out + Back·dOut)[j][t−lag]
//
// The next call overwrites the result.
func (s *System) Tangent(dIn []Series, dPre []float64) []Series {
	// addTerm adds c·x, lagged, to the tangent of the term's output. If there is nothing to
	// add, a tangent that is nil stays so.
	addTerm := func(term Term, c float64, x Series) {
		if c != 0 && (x.Pre != 0 || x.V != nil) {
			addLagged(s.ensureTangent(term.To), c, x, term.Lag)
		}
	}

	clear(s.tangent)
	for i, c := range s.Delta.Const {
		if c != 0 {
			vec.Fill(s.ensureTangent(i), c)
		}
	}
	for k, term := range s.feed {
		addTerm(term, s.Delta.Feed[k], s.in[term.From])
		if dIn != nil {
			addTerm(term, s.Coef.Feed[k], dIn[term.From])
		}
	}
	for k, term := range s.back {
		addTerm(term, s.Delta.Back[k], s.Out[term.From])
		if dPre != nil {
			addTerm(term, s.Coef.Back[k], Series{Pre: dPre[term.From]})
		}
	}

	if !s.feedback.diagonal { // a move of one output reaches the others
		for i := range s.tangent {
			s.ensureTangent(i)
		}
	}
	s.feedback.apply(s.Coef.Back, s.tangent)
	return s.tangent
}

// ensureTangent returns the tangent of output i, after replacing nil by zeros.
func (s *System) ensureTangent(i int) []float64 {
	if s.tangentBuffers[i] == nil {
		s.tangentBuffers[i] = s.space.Row()[:len(s.Out[i].V)]
	}
	if s.tangent[i].V == nil {
		s.tangent[i].V = s.tangentBuffers[i]
		clear(s.tangent[i].V)
	}
	return s.tangent[i].V
}
