package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// A likelihood in |e| has a kink wherever a residual is zero, so it is not smooth
// in the parameters of the mean. Its maximum often lies on a kink, where the
// gradient does not vanish, and its curvature at a point is not that of the peak.

const (
	// maxKinkRounds bounds how often finishAtKink moves the mean, or changes sides.
	maxKinkRounds = 8

	// negligibleGain is the rise in log-likelihood that is not worth a move of the mean.
	negligibleGain = 1e-4

	// maxBacktracksAtKink is how many rejected steps without progress show that a climb is on a kink.
	maxBacktracksAtKink = 16

	// kinkSpan is how many standard errors each way a difference takes to span many kinks.
	kinkSpan = 3
)

// kinkedParams returns how many of the first parameters the likelihood has kinks in at x.
func (p *Problem) kinkedParams(x []float64) int {
	for _, isRough := range p.HasKinks {
		if isRough(x) {
			return p.MeanParams
		}
	}
	return 0
}

// hasPlainKinks reports whether the likelihood at x has kinks in a free mean that does not depend on the
// variances. A climb that stops at one is soon finished with the mean held.
func (p *Problem) hasPlainKinks(params scaling, x []float64) bool {
	isFree := func(param Param) bool { return param.Lower < param.Upper }
	if !slices.ContainsFunc(params[:p.kinkedParams(x)], isFree) {
		return false
	}
	_, feedsBack := p.Kernel().(FeedbackKernel)
	return !feedsBack
}

// finishAtKink finishes a climb that stopped at a kink. It returns peak itself if that fails.
func (d *Driver) finishAtKink(p *Problem, params scaling, peak Peak) (Peak, error) {
	if kernel, ok := p.Kernel().(FeedbackKernel); ok {
		end, err := d.finishBetweenKinks(p, kernel, params, peak)
		if err != nil || end.Converged() {
			return end, err
		}
	}
	return d.finishWithMeanHeld(p, params, peak)
}

// finishWithMeanHeld holds the mean and converges the rest, and accepts the mean if no move of it
// gains anything. It returns peak itself if that fails.
func (d *Driver) finishWithMeanHeld(p *Problem, params scaling, peak Peak) (Peak, error) {
	x := peak.X
	meanParams := p.kinkedParams(x)
	for range maxKinkRounds {
		held := slices.Clone(params)
		for k := range meanParams {
			held.hold(k, x[k])
		}
		ends, err := d.climbWithinConditions(p, held, Plan{Starts: []Start{x}})
		if err != nil || len(ends) == 0 || !ends[0].Converged() {
			return peak, err
		}

		end := ends[0]
		x = p.betterMean(params[:meanParams], end)
		if x == nil {
			end.climb.Iterations += peak.climb.Iterations
			end.starts = peak.starts
			return end, nil
		}
	}
	return peak, nil
}

// betterMean moves each parameter of the mean in turn, from a small part of a standard
// error to a whole one. It returns the best point that beats the peak, or nil.
func (p *Problem) betterMean(mean []Param, peak Peak) Start {
	var best Start
	bestLogLik := peak.LogLik + negligibleGain
	for k, param := range mean {
		for _, stdErrors := range []float64{0.02, -0.02, 0.1, -0.1, 0.3, -0.3, 1, -1} {
			trial := slices.Clone(peak.X)
			trial[k] += stdErrors * param.Scale / math.Sqrt(float64(p.Observations))
			trial[k] = min(max(trial[k], param.Lower), param.Upper)
			logLik := p.Kernel().Eval(trial, nil)
			if logLik > bestLogLik && meets(p.Constraints, trial) {
				best = trial
				bestLogLik = logLik
			}
		}
	}
	return best
}

// smoothOverKinks replaces the negative Hessian's rows and columns for the given
// parameters of the mean. Their own block is differenced across many kinks, and the
// rest is taken from the smooth parameters' rows.
func smoothOverKinks(hessian, outerProduct [][]float64, kernel Kernel, x []float64, mean []int) {
	for _, i := range mean {
		for j := range hessian {
			hessian[i][j] = hessian[j][i]
		}
	}
	block := curvatureAcrossKinks(outerProduct, kernel, x, mean)
	for i, row := range block {
		for j, value := range row {
			hessian[mean[i]][mean[j]] = value
		}
	}
}

// curvatureAcrossKinks returns the mean's block of the negative Hessian H, or nil if it cannot
// be had. With L·L′ the outer product of the mean's scores, the columns of L′⁻¹ are directions
// one standard error long whose scores are uncorrelated. Wide differences along them give
// H·L′⁻¹, which is multiplied by L′.
func curvatureAcrossKinks(outerProduct [][]float64, kernel Kernel, x []float64, mean []int) [][]float64 {
	n := len(mean)
	factor := make([]float64, sym.Size(n))
	for m, at := range sym.Pairs(n) {
		factor[m] = outerProduct[mean[at.I]][mean[at.J]]
	}
	positiveDefinite := sym.Cholesky(factor, n)
	if !positiveDefinite {
		return nil
	}

	gradientAt := func(grad, direction []float64, distance float64) (ok bool) {
		moved := slices.Clone(x)
		for i, k := range mean {
			moved[k] += distance * direction[i]
		}
		return vec.IsFinite(kernel.Eval(moved, grad))
	}
	block := vec.Rows(n, n)
	up := make([]float64, len(x))
	down := make([]float64, len(x))
	for c := range n {
		direction := inverseTransposeColumn(factor, n, c)
		ok := gradientAt(up, direction, kinkSpan) && gradientAt(down, direction, -kinkSpan)
		if !ok {
			return nil
		}
		for i, k := range mean {
			for j := c; j < n; j++ {
				block[i][j] += (down[k] - up[k]) / (2 * kinkSpan) * factor[sym.Index(j, c)]
			}
		}
	}
	return block
}

// inverseTransposeColumn returns column c of L′⁻¹ by back substitution, for a packed
// Cholesky factor L of order n.
func inverseTransposeColumn(factor []float64, n, c int) []float64 {
	column := make([]float64, n)
	column[c] = 1
	for i := c; i >= 0; i-- {
		column[i] /= factor[sym.Index(i, i)]
		vec.AddScaled(column[:i], -column[i], sym.Row(factor, i))
	}
	return column
}
