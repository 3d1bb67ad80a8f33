package stattest

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// MultivariateLjungBox tests whether the N series of r are uncorrelated with the
// past of all of them (Hosking 1980). With C[k] their autocovariance matrices, the
// statistic
//
//	T²·Σ tr(C[k]′·C[0]⁻¹·C[k]·C[0]⁻¹)/(T−k)
//
// is chi-square with N² degrees of freedom for each lag, less [WithFittedParams].
// Lags and conditions are as for [LjungBox].
func MultivariateLjungBox(r crudevol.Returns, opts ...Option) (Result, error) {
	all, set, err := prepare(r, opts)
	if err != nil {
		return Result{}, err
	}
	result, err := portmanteau("Multivariate Ljung-Box", all[0], len(all), set)
	if err != nil {
		return Result{}, err
	}
	white, err := whiten(all)
	if err != nil {
		return Result{}, err
	}
	n := float64(r.Len())
	for lag := 1; lag <= result.Lags; lag++ {
		for _, x := range white {
			for _, y := range white {
				rho := hac.LagProduct(x, y, lag)
				result.Statistic += n * n * rho * rho / (n - float64(lag))
			}
		}
	}
	return result.chiSquare(result.DF), nil
}

// EngleSheppard tests whether correlations are constant (Engle and Sheppard 2001).
// Its input is the standardized residuals of a CCC model, or of a univariate model
// for each asset. With w those residuals times the symmetric inverse square root of
// their correlation matrix, the products of all pairs are stacked in one regression:
//
//	w[i][t]·w[j][t] = a + Σ b[k]·w[i][t-k]·w[j][t-k] + u
//
// The statistic is the Wald statistic of the b's, chi-square with as many degrees
// of freedom as lags: 5, unless [WithLags] says otherwise. Engle and Sheppard count
// one more for a. But the sample's own correlations make every product's mean zero,
// so that a adds nothing, and counting it would make the test reject too seldom.
func EngleSheppard(z crudevol.Returns, opts ...Option) (Result, error) {
	const name = "Engle-Sheppard"
	all, set, err := prepare(z, opts)
	if err != nil {
		return Result{}, err
	}
	if len(all) < 2 {
		return Result{}, fmt.Errorf("stattest: %w: %s needs two or more series and got one", crudevol.ErrData, name)
	}
	lags, err := set.positiveLags(name, 5)
	if err == nil {
		err = all[0].need(2*lags+len(all), name, lags)
	}
	if err != nil {
		return Result{}, err
	}
	white, err := whiten(all)
	if err != nil {
		return Result{}, err
	}
	product := make([]float64, z.Len())
	f, columns := lsq.New(make([][]float64, lags+2)...), autoregression(product, lags)
	for i, x := range white {
		for _, y := range white[:i] {
			floats.MulTo(product, x, y)
			f.Add(columns...)
		}
	}
	if f.Dependent() >= 0 {
		return Result{}, fmt.Errorf("stattest: %w: the products of the series follow an exact pattern, which makes the regression of %s collinear; pass standardized residuals",
			crudevol.ErrData, name)
	}
	explained := f.Residual(lags+1, 1) - f.Residual(lags+1, lags+1)
	return Result{
		Test: name, Null: "constant correlations", Lags: lags, Observations: z.Len() - lags,
		Statistic: max(0, explained) / f.Regress().Variance,
	}.chiSquare(lags), nil
}

// whiten centres the series, gives them length one, and multiplies them by the
// symmetric inverse square root of their correlation matrix. They are then
// orthonormal, whatever their order and units were.
func whiten(all []series) ([][]float64, error) {
	unit := make([][]float64, len(all))
	for i, s := range all {
		unit[i] = s.centred()
		floats.Scale(1/math.Sqrt(vec.Dot(unit[i], unit[i])), unit[i])
	}
	f := lsq.New(unit...)
	if i := f.Dependent(); i >= 0 {
		return nil, fmt.Errorf("stattest: %w: %v is a linear combination of the series before it; drop one of them", crudevol.ErrData, all[i])
	}
	// If R is U·S·V′, the correlation matrix is V·S²·V′.
	var svd mat.SVD
	if !svd.Factorize(f.R, mat.SVDThinV) {
		return nil, fmt.Errorf("stattest: %w: the correlation matrix of the series cannot be factored; drop one of them", crudevol.ErrData)
	}
	var v, root mat.Dense
	svd.VTo(&v)
	sizes := svd.Values(nil)
	for k, size := range sizes {
		sizes[k] = 1 / size
	}
	root.Product(&v, mat.NewDiagDense(len(sizes), sizes), v.T())
	white := vec.Rows(len(all), len(unit[0]))
	for i, w := range white {
		for j, x := range unit {
			floats.AddScaled(w, root.At(i, j), x)
		}
	}
	return white, nil
}
