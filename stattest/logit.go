package stattest

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// logitGain returns how far a logit of hits on the columns, the first of them ones, can
// raise the log-likelihood above that of the constant probability alpha. It takes Newton's
// steps. Where a column separates the hits no maximum exists, but the gain still converges.
func logitGain(hits []float64, columns [][]float64, alpha float64) float64 {
	k, rows := len(columns), vec.Rows(6, len(hits))
	index, direction, trial, p, weight, part := rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
	// logLik sets p from trial, and weight to p·(1 − p).
	logLik := func() float64 {
		vec.Exp(p, trial)
		vec.Affine(weight, 1, 1, p)
		value := vec.Dot(hits, trial) - vec.SumLog(weight)
		vec.Div(p, p, weight)
		vec.Div(weight, p, weight)
		return value
	}
	vec.Fill(index, math.Log(alpha/(1-alpha)))
	copy(trial, index)
	null := logLik()
	best, inverse, slopes := null, make([]float64, sym.Size(k)), make([]float64, k)
	for range 100 {
		for i, column := range columns {
			vec.Mul(part, weight, column)
			for j := range i + 1 {
				inverse[sym.Index(i, j)] = vec.Dot(part, columns[j])
			}
			inverse[sym.Index(i, i)] += 1e-9 * float64(len(hits))
			slopes[i] = vec.Dot(column, hits) - vec.Dot(column, p)
		}
		if _, ok := sym.Invert(inverse, k); !ok {
			break
		}
		clear(direction)
		for i, column := range columns {
			var step float64
			for j, slope := range slopes {
				step += inverse[sym.Index(i, j)] * slope
			}
			vec.AddScaled(direction, step, column)
		}
		gain, length := -1.0, min(1, 10/max(slices.Max(direction), -slices.Min(direction)))
		for ; !(gain >= 0) && length > 1e-10; length /= 2 {
			copy(trial, index)
			vec.AddScaled(trial, length, direction)
			gain = logLik() - best
		}
		if !(gain > 1e-5) {
			break
		}
		best += gain
		copy(index, trial)
	}
	return best - null
}
