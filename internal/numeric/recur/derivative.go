package recur

import (
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Adjoint carries the gradient of some function back through the last Run.
// gOut[i].V holds its partial derivatives in the outputs, and is overwritten by
// the total ones. Summing over the terms that lead from series j to an output i,
//
//	gOut[j][t] += Σ Feedback·gOut[i][t+lag],   for t falling
//	gIn[j][t]   = Σ Input·gOut[i][t+lag]
//
// A coefficient's derivative, stored in Delta, is Σ gOut[i][t] times what it multiplies
// in period t. Those in the presample values are stored in Presample. gIn may be nil.
func (s *System) Adjoint(gOut, gIn []Series) {
	s.gOut, s.gIn = gOut, gIn
	if !s.feedback.scalar {
		s.feedback.applyJointly(s.Coef.Feedback, gOut, backward)
	}
	s.space.Each(len(gOut), s.adjointOutputTask)

	for k, term := range s.back {
		head, _ := splitAtLag(gOut[term.To].Values, term.Lag)
		gOut[term.From].Presample += s.Coef.Feedback[k] * vec.Sum(head)
	}
	s.space.Each(len(gIn), s.adjointInputTask)
}

// adjointOutput is the adjoint of runOutput. It stores the derivatives in the coefficients of output i.
func (s *System) adjointOutput(_, i int) {
	g := s.gOut[i].Values
	// dotLagged returns Σ g[t]·x[t−lag].
	dotLagged := func(x Series, lag int) float64 {
		head, tail := splitAtLag(g, lag)
		return vec.Sum(head)*x.Presample + vec.Dot(tail, x.Values)
	}

	for _, k := range s.backByOutput[i] {
		if s.feedback.scalar {
			vec.RecurBack(g, s.Coef.Feedback[k])
		}
		term := s.back[k]
		s.Delta.Feedback[k] = dotLagged(s.Out[term.From], term.Lag)
	}
	for _, k := range s.feedByOutput[i] {
		term := s.feed[k]
		s.Delta.Input[k] = dotLagged(s.in[term.From], term.Lag)
	}
	s.Delta.Const[i] = vec.Sum(g)
	s.gOut[i].Presample = 0 // Adjoint adds to it
}

// adjointInput stores the derivatives in input j.
func (s *System) adjointInput(_, j int) {
	g := &s.gIn[j]
	g.Presample = 0
	unused := j >= len(s.feedByInput) || len(s.feedByInput[j]) == 0
	if unused {
		clear(g.Values)
		return
	}

	for n, k := range s.feedByInput[j] {
		term := s.feed[k]
		head, tail := splitAtLag(s.gOut[term.To].Values, term.Lag)
		g.Presample += s.Coef.Input[k] * vec.Sum(head)
		if n == 0 { // the first term overwrites, which saves a pass to clear
			vec.Affine(g.Values[:len(tail)], 0, s.Coef.Input[k], tail)
			clear(g.Values[len(tail):])
		} else {
			vec.AddScaled(g.Values[:len(tail)], s.Coef.Input[k], tail)
		}
	}
}

// Tangent returns the derivative of the last Run's outputs when the
// coefficients move by Delta, the inputs by dIn and the outputs' presample
// values by dPre; nil stands for no move. By the product rule,
//
//	dOut[i][t] = dConst[i] + Σ (dInput·in + Input·dIn)[j][t−lag] + Σ (dFeedback·out + Feedback·dOut)[j][t−lag]
//
// The next call overwrites the result.
func (s *System) Tangent(dIn []Series, dPre []float64) []Series {
	// addTerm adds c·x, lagged, to the tangent of the term's output. If there is nothing to
	// add, a tangent that is nil stays so.
	addTerm := func(term Term, c float64, x Series) {
		if c != 0 && (x.Presample != 0 || x.Values != nil) {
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
		addTerm(term, s.Delta.Input[k], s.in[term.From])
		if dIn != nil {
			addTerm(term, s.Coef.Input[k], dIn[term.From])
		}
	}
	for k, term := range s.back {
		addTerm(term, s.Delta.Feedback[k], s.Out[term.From])
		if dPre != nil {
			addTerm(term, s.Coef.Feedback[k], Series{Presample: dPre[term.From]})
		}
	}

	if !s.feedback.diagonal { // a move of one output reaches the others
		for i := range s.tangent {
			s.ensureTangent(i)
		}
	}
	s.feedback.apply(s.Coef.Feedback, s.tangent)
	return s.tangent
}

// ensureTangent returns the tangent of output i, after replacing nil by zeros.
func (s *System) ensureTangent(i int) []float64 {
	if s.tangentBuffers[i] == nil {
		s.tangentBuffers[i] = s.space.Row()[:len(s.Out[i].Values)]
	}
	if s.tangent[i].Values == nil {
		s.tangent[i].Values = s.tangentBuffers[i]
		clear(s.tangent[i].Values)
	}
	return s.tangent[i].Values
}
