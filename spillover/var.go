package spillover

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxCoefficients bounds the assets times the lags.
const maxCoefficients = 2000

// checkVAR reports whether samples of r of the given length suit a VAR.
func checkVAR(r crudevol.Returns, periods, lags, horizon int) error {
	if err := r.Validate(); err != nil {
		return fmt.Errorf("spillover: %w", err)
	}
	n := r.Dim()
	if n < 2 {
		return dataError("connectedness needs two or more assets")
	}
	if lags < 1 || lags > maxCoefficients/n {
		return argumentError("the lags are %d: for %d assets they must be from 1 to %d", lags, n, maxCoefficients/n)
	}
	// The lags use up their own periods, and each coefficient and each residual series one more.
	needed := lags + 1 + n*lags + n
	if periods < needed {
		return dataError("a VAR(%d) of %d assets needs at least %d periods, and has %d", lags, n, needed, periods)
	}
	return checkHorizon(horizon)
}

// autoregression is y[t] = c + Σ phi[l]·y[t-1-l] + e[t], for series that are scaled to order one.
type autoregression struct {
	phi   []mat.Matrix
	sigma *mat.Dense // in proportion to the covariance of e
}

// fitVAR fits by least squares. With the triangle [[R₁₁, R₁₂], [0, R₂₂]] of the regressors and then the
// series, the coefficients are R₁₁⁻¹·R₁₂ and the residuals' sums of products R₂₂′·R₂₂.
func fitVAR(r crudevol.Returns, lags int) (autoregression, error) {
	n, rows := r.Dim(), r.Len()-lags
	series := make([][]float64, n)
	for i, values := range r.Values {
		series[i], _ = lsq.Rescale(values)
	}
	columns := lsq.TrendColumns(1, rows)
	for lag := range lags + 1 {
		shift := (lag + 1) % (lags + 1) // the series themselves come last
		for _, y := range series {
			columns = append(columns, y[lags-shift:][:rows])
		}
	}
	factor := lsq.New(columns...)
	dependent := factor.Dependent()
	if dependent >= 0 {
		return autoregression{}, fmt.Errorf("%w: %q is constant, or follows exactly from the other series "+
			"and the lags; leave it out", crudevol.ErrData, r.Name(max(dependent-1, 0)%n))
	}

	k := 1 + n*lags
	var coefficients, sigma mat.Dense
	coefficients.Mul(lsq.Invert(factor.R.Slice(0, k, 0, k)), factor.R.Slice(0, k, k, k+n))
	residual := factor.R.Slice(k, k+n, k, k+n)
	sigma.Mul(residual.T(), residual)

	v := autoregression{sigma: &sigma}
	for lag := range lags {
		v.phi = append(v.phi, coefficients.Slice(1+lag*n, 1+(lag+1)*n, 0, n).T())
	}
	return v, nil
}

// decomposition returns the generalized variance decomposition, with rows that sum to 1.
// The responses Ψ[h]·Σ follow the autoregression themselves.
func (v autoregression) decomposition(horizon int) ([][]float64, error) {
	n, _ := v.sigma.Dims()
	shares := vec.Rows(n, n)
	recent := []*mat.Dense{v.sigma} // the latest response first
	var term mat.Dense
	for range horizon {
		for i, row := range shares {
			for j, response := range recent[0].RawRowView(i) {
				row[j] += response * response / v.sigma.At(j, j)
			}
		}
		next := mat.NewDense(n, n, nil)
		for lag, response := range recent {
			term.Mul(v.phi[lag], response)
			next.Add(next, &term)
		}
		recent = slices.Insert(recent[:min(len(recent), len(v.phi)-1)], 0, next)
	}

	for _, row := range shares {
		vec.Affine(row, 0, 1/vec.Sum(row), row)
		if !vec.Finite(row) {
			return nil, fmt.Errorf("%w: the VAR explodes within %d periods; shorten the horizon",
				crudevol.ErrData, horizon)
		}
	}
	return shares, nil
}
