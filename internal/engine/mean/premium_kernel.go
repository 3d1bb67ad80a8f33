package mean

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A premium closes a loop through the stages: the residuals drive the variances, which move the mean,
//
//	e = E(g(h)),   h = H(e)
//
// Each period depends only on earlier ones and on the presample s², and the loop's gain is about
// Kappa times GARCH's alpha, which is small. So going round it a few times, with whole series,
// solves it to rounding under any variance equation. Its adjoint and its tangent are the linear
// loops of the same gain, and are solved likewise.
const (
	// settledShare is the square of the relative change at which a loop counts as solved.
	settledShare = 1e-25

	// plainRounds are enough as a rule. Where the variance has a long memory the gain can be near 1,
	// so later rounds are accelerated.
	plainRounds = 10

	// maxRounds is far beyond what a stable model needs. Parameters that need more are outside the domain.
	maxRounds = 100
)

// Feedback is the kernel stage from the returns of one asset to its residuals, under a premium.
// Its parameters are the whole model's: the equation's, the variance's and the distribution's.
type Feedback struct {
	residuals *Residuals
	variances kernel.Variances
	form      Form
	start     float64 // the variance with which the loop begins

	kappa    float64
	h        []float64
	g, slope []float64 // g(h), which is the last column of the residuals' stage, and g′(h)

	previous, direct []float64   // a loop's last round, and what enters it from outside
	current, through [][]float64 // a linear loop's present round, and its way through the stages
	gVariance        []float64   // the loop's part of the gradient in the parameters after the mean's
	accelerator      accelerator
}

// NewFeedback returns that stage for an equation with a premium, and the kernel of its variances.
func NewFeedback(eq Equation, data crudevol.Returns, space *vec.Space, variances kernel.Variances) *Feedback {
	residuals := NewResiduals(eq, data, space)
	y := data.Values[0]
	return &Feedback{
		residuals: residuals,
		variances: variances,
		form:      eq.Premium.Form,
		start:     vec.Dot(y, y) / float64(len(y)),
		g:         residuals.columns[len(residuals.columns)-1].values,
		slope:     space.Row(),
		previous:  space.Row(),
		direct:    space.Row(),
		current:   space.Rows(1),
		through:   space.Rows(1),

		accelerator: newAccelerator(space),
	}
}

// Run returns the residuals at x, and whether the loop has a solution there.
func (f *Feedback) Run(x []float64) (e [][]float64, ok bool) {
	params := f.residuals.params
	f.kappa = x[params-1]
	vec.Fill(f.g, f.form.at(f.start))
	clear(f.previous)
	for round := range maxRounds {
		e = f.residuals.Run(x)
		settled := f.endRound(round, e[0])
		f.h = f.variances.Run(x[params:], e)[0]
		if settled {
			return e, vec.Finite(e[0])
		}
		f.form.apply(f.g, f.h)
	}
	return e, false
}

// endRound reports whether a loop's round left v as it was, or not finite. If not, it makes v the next one's start.
func (f *Feedback) endRound(round int, v []float64) (settled bool) {
	vec.AddScaled(f.previous, -1, v)
	change := vec.Dot(f.previous, f.previous)
	if !(change > settledShare*vec.Dot(v, v)) {
		return true
	}
	if round < plainRounds {
		f.accelerator.reset()
	} else {
		f.accelerator.improve(v, f.previous)
	}
	copy(f.previous, v)
	return false
}

// adjoint takes a function's derivatives ge in the residuals, with the variances free to follow them.
// It stores those in the equation's parameters in grad, and adds the loop's part to the others.
//
//	λ = ge + H′ᵀ·g′·E′ᵀ·λ
func (f *Feedback) adjoint(ge, grad []float64) {
	params := f.residuals.params
	f.gVariance = append(f.gVariance[:0], grad[params:]...) // only for its length
	f.form.applySlope(f.slope, f.h)
	lambda, gh := f.current[0], f.through[0]
	copy(lambda, ge)
	copy(f.previous, ge)
	for round := range maxRounds {
		f.residuals.Adjoint(f.current, grad)
		vec.Mul(gh, f.residuals.levelAdjoint(f.current, 0), f.slope)
		vec.Affine(gh, 0, -f.kappa, gh)

		copy(lambda, ge)
		clear(f.gVariance)
		f.variances.Adjoint(f.through, f.gVariance, f.current)
		if settled := f.endRound(round, lambda); settled {
			break
		}
	}
	vec.AddScaled(grad[params:], 1, f.gVariance)
}

// tangent returns the derivative of the residuals in parameter k, once slope is set.
//
//	de = direct + E′·g′·H′·de
func (f *Feedback) tangent(k int) [][]float64 {
	clear(f.direct)
	if params := f.residuals.params; k < params {
		copy(f.direct, f.residuals.Tangent(k)[0])
	} else {
		f.addPremiumEffect(f.direct, f.variances.Tangent(k-params, nil)[0])
	}

	de := f.current[0]
	copy(de, f.direct)
	copy(f.previous, de)
	for round := range maxRounds {
		dh := f.variances.Tangent(kernel.NoParam, f.current)[0]
		copy(de, f.direct)
		f.addPremiumEffect(de, dh)
		if settled := f.endRound(round, de); settled {
			break
		}
	}
	return f.current
}

// addPremiumEffect adds to de how the residuals move when the variances move by dh, which may be nil.
func (f *Feedback) addPremiumEffect(de, dh []float64) {
	if dh == nil {
		return
	}
	dg := f.through[0]
	vec.Mul(dg, f.slope, dh)
	vec.AddScaled(de, 1, f.residuals.levelTangent(0, f.kappa, dg)[0])
}

// premiumKernel is the whole kernel of a model with a premium.
type premiumKernel struct {
	feedback   *Feedback
	likelihood kernel.Likelihood
	ge         [][]float64
}

// Kernel returns the kernel that passes the stage's residuals to a likelihood, which has variances of its own.
func (f *Feedback) Kernel(space *vec.Space, likelihood kernel.Likelihood) mle.Kernel {
	return &premiumKernel{feedback: f, likelihood: likelihood, ge: space.Rows(1)}
}

// Eval returns the log-likelihood and, if that is finite and grad is not nil, stores its gradient.
func (k *premiumKernel) Eval(x, grad []float64) float64 {
	e, ok := k.feedback.Run(x)
	if !ok {
		return math.NaN()
	}
	params := k.feedback.residuals.params
	value := k.likelihood.Value(x[params:], e)
	finite := !math.IsNaN(value) && !math.IsInf(value, 0)
	if grad != nil && finite {
		k.likelihood.Gradient(grad[params:], k.ge)
		k.feedback.adjoint(k.ge[0], grad)
	}
	return value
}

// Residuals returns those at x, or nil if the loop has no solution there.
func (k *premiumKernel) Residuals(x []float64) []float64 {
	e, ok := k.feedback.Run(x)
	if !ok {
		return nil
	}
	return e[0]
}

// ResidualGradient stores in grad the gradient of residual t, after Residuals.
func (k *premiumKernel) ResidualGradient(t int, grad []float64) {
	ge := k.ge[0]
	clear(ge)
	ge[t] = 1
	clear(grad)
	k.feedback.adjoint(ge, grad)
}

// Scores stores in dst[j] each period's derivative of the log-likelihood in parameter j.
func (k *premiumKernel) Scores(x []float64, dst [][]float64) {
	f := k.feedback
	k.Eval(x, nil)
	f.form.applySlope(f.slope, f.h)
	for j, score := range dst {
		k.likelihood.Score(score, kernel.NoParam, f.tangent(j))
		if j >= f.residuals.params {
			direct := k.ge[0] // free, as no gradient follows a score
			k.likelihood.Score(direct, j-f.residuals.params, nil)
			vec.AddScaled(score, 1, direct)
		}
	}
}
