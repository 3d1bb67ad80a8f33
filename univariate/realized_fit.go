package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// minSigmaU keeps the likelihood finite if the measurement equation fits exactly.
const minSigmaU = 1e-6

// realizedSample is the data that a realized equation is bound to.
type realizedSample struct {
	y    []float64 // the returns
	x    []float64 // the realized variances
	logX []float64
}

// holds reports whether s was made from the very slice x.
func (s *realizedSample) holds(x []float64) bool {
	return s != nil && len(s.x) == len(x) && &s.x[0] == &x[0]
}

// Bind takes the realized variances of r.
func (eq realized) Bind(r crudevol.Returns) (margin.Volatility, error) {
	if len(r.Realized) > 0 && eq.sample.holds(r.Realized[onlyAsset]) {
		return eq, nil
	}
	var err error
	eq.sample, err = newRealizedSample(r)
	return eq, err
}

// newRealizedSample checks the realized variances of r, and takes their logarithms once for the whole fit.
func newRealizedSample(r crudevol.Returns) (*realizedSample, error) {
	if len(r.Realized) == 0 {
		return nil, errNoRealized
	}
	x := r.Realized[onlyAsset]
	name := text.Printable(r.Name(onlyAsset))
	for t, v := range x {
		if !hasLogarithm(v) {
			return nil, fmt.Errorf(
				"%w: the realized variance of %s is %v %s: it must be positive and finite; drop that period",
				crudevol.ErrData, name, v, r.When(t))
		}
	}
	if slices.Min(x) == slices.Max(x) {
		return nil, fmt.Errorf("%w: the realized variance of %s is constant, at %g, so it explains nothing",
			crudevol.ErrData, name, x[0])
	}

	logX := make([]float64, len(x))
	vec.Log(logX, x)
	return &realizedSample{y: r.Values[onlyAsset], x: x, logX: logX}, nil
}

func (eq realized) Values() []float64 {
	measurement := []float64{atXi: eq.xi, atPhi: eq.phi, atTau1: eq.tau1, atTau2: eq.tau2, atSigmaU: eq.sigmaU}
	return slices.Concat([]float64{eq.omega}, eq.gamma, eq.beta, measurement)
}

// The measurement equation's parameters follow the variance equation's in this order.
const (
	atXi = iota
	atPhi
	atTau1
	atTau2
	atSigmaU
	measurementParams // their number
)

// realizedParams is a view of the parameters after omega, or of the derivatives in them.
type realizedParams struct{ gamma, beta, measurement []float64 }

func (eq realized) split(x []float64) realizedParams {
	p, q := len(eq.gamma), len(eq.beta)
	return realizedParams{
		gamma:       x[1:][:p:p],
		beta:        x[1+p:][:q:q],
		measurement: x[1+p+q:][:measurementParams],
	}
}

// at returns the equation with the parameters at the front of x, whose lags it shares.
func (eq realized) at(x []float64) realized {
	params := eq.split(x)
	eq.omega = x[0]
	eq.gamma = params.gamma
	eq.beta = params.beta
	eq.xi = params.measurement[atXi]
	eq.phi = params.measurement[atPhi]
	eq.tau1 = params.measurement[atTau1]
	eq.tau2 = params.measurement[atTau2]
	eq.sigmaU = params.measurement[atSigmaU]
	return eq
}

func (eq realized) With(x, e []float64) margin.Volatility {
	fitted := eq.at(x)
	fitted.gamma = cloneOrNil(fitted.gamma)
	fitted.beta = cloneOrNil(fitted.beta)
	fitted.startVariance = margin.MeanSquare(e)
	return fitted
}

// Layout restricts no sign but that of sigmaU, and caps the persistence.
func (eq realized) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := func(symbol string) string { return s.ParamName(symbol, firstLag, onlyAsset) }
	omega := mle.Free(name("omega"), 1)
	xi := mle.Free(name("xi"), 1)
	omega.Tie, xi.Tie = eq.constantTies(s)

	l := mle.Layout{Params: []mle.Param{omega}}
	appendLags(&l, s, "gamma", eq.gamma, math.Inf(-1), math.Inf(1))
	if len(eq.beta) == 1 {
		appendLags(&l, s, "beta", eq.beta, -crudevol.MaxPersistence, crudevol.MaxPersistence)
	} else {
		appendLags(&l, s, "beta", eq.beta, math.Inf(-1), math.Inf(1))
	}
	l.Params = append(l.Params,
		xi,
		mle.Free(name("phi"), 1),
		mle.Free(name("tau1"), 1),
		mle.Free(name("tau2"), 1),
		mle.Bounded(name("sigma_u"), minSigmaU, math.Inf(1)),
	)

	subject := s.Describe("the variance", onlyAsset)
	l.Persistence = []mle.Persistence{{
		Of:   subject,
		Eval: func(x []float64) float64 { return eq.at(x).Persistence(shape) },
	}}

	// The two largest roots are constrained, if there are two.
	roots := max(len(eq.gamma), len(eq.beta))
	l.Constraints = mle.EigenvalueConstraints(crudevol.MaxPersistence, "", eq.feedbackRoot)[:min(roots, 2)]
	if len(eq.beta) > 1 {
		forgetsStart := mle.EigenvalueConstraints(crudevol.MaxPersistence, subject+" barely forgets its start",
			eq.betaRoot)
		for _, c := range forgetsStart {
			c.Kind = crudevol.BarelyInvertible
			l.Constraints = append(l.Constraints, c)
		}
	}
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return math.Exp(eq.at(x).meanLogH()) })
	l.WarnOfGrowth(s, onlyAsset, func(x []float64, periods int) float64 {
		return eq.at(x).roughRecursion().forecast(s.Variance[onlyAsset], periods)
	})
	return mle.Join(l, shape.Layout(s, onlyAsset))
}

// constantTies makes omega and xi each a part without units, plus what centres its equation on
// the sample's levels of ln h and ln x:
//
//	omega = u + (1 − Σ beta)·ln h − Σ gamma·ln x
//	xi    = u + ln x − phi·ln h
func (eq realized) constantTies(s mle.Sample) (omega, xi *mle.Tie) {
	logH := math.Log(s.Variance[onlyAsset])
	var logX float64
	if len(s.Realized) > 0 {
		logX = vec.SumLog(s.Realized[onlyAsset]) / float64(s.Len())
	}

	gammaWeights := slices.Repeat([]float64{-logX}, len(eq.gamma))
	betaWeights := slices.Repeat([]float64{-logH}, len(eq.beta))
	omega = &mle.Tie{Shift: logH, Weights: append(gammaWeights, betaWeights...)}
	xi = &mle.Tie{Shift: logX, Weights: []float64{-logH}}
	return omega, xi
}

// feedbackRoot returns the modulus of the inverse root of 1 − Σ (beta + phi·gamma)·L of the given
// rank at the parameters x, and stores its gradient in grad. The largest is the persistence.
func (eq realized) feedbackRoot(x []float64, rank int, grad []float64) float64 {
	trial := eq.at(x)
	feedback := trial.feedback()
	gFeedback := make([]float64, len(feedback))
	modulus := spectral.InverseRootModulus(feedback, rank, gFeedback)

	g := eq.split(grad)
	copy(g.beta, gFeedback)
	vec.Affine(g.gamma, 0, trial.phi, gFeedback)
	g.measurement[atPhi] = vec.Dot(trial.gamma, gFeedback)
	return modulus
}

// betaRoot is feedbackRoot for 1 − Σ beta·L.
func (eq realized) betaRoot(x []float64, rank int, grad []float64) float64 {
	return spectral.InverseRootModulus(eq.split(x).beta, rank, eq.split(grad).beta)
}

// Nested drops one lag at a time, down to one of each kind.
func (eq realized) Nested() []margin.Volatility {
	var nested []margin.Volatility
	p, q := len(eq.gamma), len(eq.beta)
	if p > 1 {
		nested = append(nested, realized{gamma: eq.gamma[:p-1], beta: eq.beta, sample: eq.sample})
	}
	if q > 1 || (q == 1 && p > 1) {
		nested = append(nested, realized{gamma: eq.gamma, beta: eq.beta[:q-1], sample: eq.sample})
	}
	return nested
}
