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

// kinked returns how many of the first parameters the likelihood has kinks in at x.
func (p *Problem) kinked(x []float64) int {
	if slices.ContainsFunc(p.Rough, func(rough func([]float64) bool) bool { return rough(x) }) {
		return p.MeanParams
	}
	return 0
}

// settle finishes a climb that stopped at a kink. It holds the mean and converges
// the rest, and accepts the mean if no move of it, from a small part of a standard
// error to a whole one, gains anything. It returns peak itself if that fails.
func (d *Driver) settle(p *Problem, params scaling, peak Peak) (Peak, error) {
	const negligible = 1e-4 // in log-likelihood
	x, mean := peak.X, p.kinked(peak.X)
	for range 8 {
		held := slices.Clone(params)
		for k := range mean {
			held.hold(k, x[k])
		}
		ends, err := d.climb(p, held, Plan{Starts: [][]float64{x}})
		if err != nil || len(ends) == 0 || !ends[0].Converged() {
			return peak, err
		}
		end, moved := ends[0], false
		best := end.LogLik + negligible
		for k := range mean {
			for _, errors := range []float64{0.02, -0.02, 0.1, -0.1, 0.3, -0.3, 1, -1} {
				trial := slices.Clone(end.X)
				trial[k] += errors * params[k].Scale / math.Sqrt(float64(p.Observations))
				trial[k] = min(max(trial[k], params[k].Lower), params[k].Upper)
				if value := p.Kernel().Eval(trial, nil); value > best && p.feasible(trial) {
					x, best, moved = trial, value, true
				}
			}
		}
		if !moved {
			end.climb.Iterations += peak.climb.Iterations
			return end, nil
		}
	}
	return peak, nil
}

func (l Layout) feasible(x []float64) bool {
	return !slices.ContainsFunc(l.Constraints, func(c Constraint) bool { return !(c.Eval(x, make([]float64, len(x))) >= 0) })
}

// spanKinks replaces the negative Hessian's rows and columns for the given
// parameters of the mean. Their own block is differenced across many kinks: three
// standard errors each way, along directions whose scores are uncorrelated. The
// rest is taken from the smooth parameters' rows.
func spanKinks(hessian, outer [][]float64, k Kernel, x []float64, mean []int) {
	n := len(mean)
	factor := make([]float64, sym.Size(n))
	for m, at := range sym.Pairs(n) {
		factor[m] = outer[mean[at.I]][mean[at.J]]
	}
	for _, i := range mean {
		for j := range hessian {
			hessian[i][j] = hessian[j][i]
		}
	}
	if !sym.Cholesky(factor, n) {
		return
	}
	block := vec.Rows(n, n)
	up, down := make([]float64, len(x)), make([]float64, len(x))
	for c := range n {
		direction := make([]float64, n) // solves L′·direction = the c'th axis
		direction[c] = 1
		for i := c; i >= 0; i-- {
			direction[i] /= factor[sym.Index(i, i)]
			vec.AddScaled(direction[:i], -direction[i], sym.Row(factor, i))
		}
		const width = 3
		for sign, grad := range [][]float64{up, down} {
			moved := slices.Clone(x)
			for i, j := range mean {
				moved[j] += float64(width-2*width*sign) * direction[i]
			}
			if value := k.Eval(moved, grad); value-value != 0 {
				return
			}
		}
		for i := range n {
			for j := c; j < n; j++ {
				block[i][j] += (down[mean[i]] - up[mean[i]]) / (2 * width) * factor[sym.Index(j, c)]
			}
		}
	}
	for i, a := range mean {
		for j, b := range mean {
			hessian[a][b] = block[i][j]
		}
	}
}
