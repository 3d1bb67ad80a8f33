package mean

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// divergence is the diagnostic that error correction drives the spreads apart, at the parameters x.
func (eq Equation) divergence(x []float64) (crudevol.Warning, bool) {
	const maxGrowth = 1.01 // a period; prices that are not cointegrated give 1, give or take noise
	growth := eq.spreadGrowth(x)
	message := fmt.Sprintf("the mean's error correction does not close the spread between the prices: a shock "+
		"grows by %.1f%% a period, so forecasts run away; use a longer sample, or a constant mean", 100*(growth-1))
	return crudevol.Warning{Kind: crudevol.DegenerateVariance, Message: message}, growth > maxGrowth
}

// spreadGrowth returns the spectral radius of the recursion whose state is the spreads s and then
// the returns y, newest first:
//
//	y[t] = a·s[t-1] + Σ Γ[l]·y[t-l],  s[t] = s[t-1] + b′y[t]
func (eq Equation) spreadGrowth(x []float64) float64 {
	dim, relations := eq.Dim(), len(eq.Relations)
	size := relations + dim*max(order(eq.AR), 1)
	m := vec.Rows(size, size)
	returns := m[relations:]

	x = x[len(x)-len(eq.AR)-len(eq.Loadings)-len(eq.MA):] // past the constants
	for k, term := range eq.AR {
		returns[term.To][relations+(term.Lag-1)*dim+term.From] = x[k]
	}
	for k, term := range eq.Loadings {
		returns[term.To][term.From] = x[len(eq.AR)+k]
	}
	for i := dim; i < len(returns); i++ {
		returns[i][relations+i-dim] = 1
	}
	for k, b := range eq.Relations {
		m[k][k] = 1
		for i, weight := range b {
			for j := range size {
				m[k][j] += weight * returns[i][j]
			}
		}
	}
	return spectral.Modulus(slices.Concat(m...), size, 0, nil)
}
