package stattest

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The settings of Newton's method for a logit.
const (
	logitMaxIterations = 100
	logitRidge         = 1e-9  // per observation; keeps the information matrix of collinear columns invertible
	logitMaxChange     = 10    // the most that one step may change any log odds, lest they overflow
	logitMinStep       = 1e-10 // the step length at which the line search gives up
	logitMinGain       = 1e-5  // the rise in log-likelihood that counts as convergence
)

// logit is a logistic regression of hits on columns, with the space for fitting it. With η the
// log odds and p = exp(η)/(1 + exp(η)), the log-likelihood is
//
//	Σ hits[t]·η[t] − ln(1 + exp(η[t]))
//
// The coefficients are never needed, so the optimizer moves η itself.
type logit struct {
	hits    []float64
	columns [][]float64

	// By period.
	logOdds   []float64 // η at the best point so far
	direction []float64 // the change in η of a full Newton step
	trial     []float64 // η at the point being tried
	p, weight []float64 // p and p·(1 − p) at the point last tried
	weighted  []float64 // one column times the weights

	// By column.
	gradient []float64 // X′·(hits − p)
	inverse  []float64 // the information matrix X′·diag(weight)·X, packed, and then its inverse
}

// logitGain returns how far a logit of hits on the columns, the first of them ones, can
// raise the log-likelihood above that of the constant probability alpha. It takes Newton's
// steps. Where a column separates the hits no maximum exists, but the gain still converges.
func logitGain(hits []float64, columns [][]float64, alpha float64) float64 {
	rows := vec.Rows(6, len(hits))
	l := logit{
		hits:      hits,
		columns:   columns,
		logOdds:   rows[0],
		direction: rows[1],
		trial:     rows[2],
		p:         rows[3],
		weight:    rows[4],
		weighted:  rows[5],
		gradient:  make([]float64, len(columns)),
		inverse:   make([]float64, sym.Size(len(columns))),
	}
	vec.Fill(l.logOdds, math.Log(alpha/(1-alpha)))
	copy(l.trial, l.logOdds)
	null := l.evaluateTrial()

	best := null
	for range logitMaxIterations {
		ok := l.setNewtonDirection()
		if !ok {
			break
		}
		gain := l.lineSearch(best)
		if !(gain > logitMinGain) {
			break
		}
		best += gain
		copy(l.logOdds, l.trial)
	}
	return best - null
}

// evaluateTrial returns the log-likelihood at the trial point, and sets p and weight there.
func (l *logit) evaluateTrial() float64 {
	odds, onePlusOdds := l.p, l.weight // each is overwritten in place below
	vec.Exp(odds, l.trial)
	vec.Affine(onePlusOdds, 1, 1, odds)
	logLik := vec.Dot(l.hits, l.trial) - vec.SumLog(onePlusOdds)
	vec.Div(l.p, odds, onePlusOdds)
	vec.Div(l.weight, l.p, onePlusOdds)
	return logLik
}

// setNewtonDirection sets the direction to X·information⁻¹·gradient, and reports whether the
// information matrix has an inverse.
func (l *logit) setNewtonDirection() bool {
	for i, column := range l.columns {
		vec.Mul(l.weighted, l.weight, column)
		for j := range i + 1 {
			l.inverse[sym.Index(i, j)] = vec.Dot(l.weighted, l.columns[j])
		}
		l.inverse[sym.Index(i, i)] += logitRidge * float64(len(l.hits))
		l.gradient[i] = vec.Dot(column, l.hits) - vec.Dot(column, l.p)
	}
	_, ok := sym.Invert(l.inverse, len(l.columns))
	if !ok {
		return false
	}

	clear(l.direction)
	for i, column := range l.columns {
		var step float64
		for j, slope := range l.gradient {
			step += l.inverse[sym.Index(i, j)] * slope
		}
		vec.AddScaled(l.direction, step, column)
	}
	return true
}

// lineSearch halves the step until the log-likelihood is at least best, and returns the gain
// at that trial point. It returns 0 if there is none.
func (l *logit) lineSearch(best float64) float64 {
	largestChange := max(slices.Max(l.direction), -slices.Min(l.direction))
	for step := min(1, logitMaxChange/largestChange); step > logitMinStep; step /= 2 {
		copy(l.trial, l.logOdds)
		vec.AddScaled(l.trial, step, l.direction)
		gain := l.evaluateTrial() - best
		if gain >= 0 {
			return gain
		}
	}
	return 0
}
