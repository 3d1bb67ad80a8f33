package stattest

import (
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
	all, set, err := seriesAndSettings(r, opts)
	if err != nil {
		return Result{}, err
	}
	result, err := newPortmanteau("Multivariate Ljung-Box", all[0], len(all), set)
	if err != nil {
		return Result{}, err
	}
	white, err := whiten(all)
	if err != nil {
		return Result{}, err
	}

	// C[0] of whitened series is the identity, so each trace is a sum of squared correlations.
	n := float64(r.Len())
	for lag := 1; lag <= result.Lags; lag++ {
		for _, x := range white {
			for _, y := range white {
				rho := hac.LagProduct(x, y, lag)
				result.Statistic += n * n * rho * rho / (n - float64(lag))
			}
		}
	}
	return result.withChiSquare(result.DF), nil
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
	all, set, err := seriesAndSettings(z, opts)
	if err != nil {
		return Result{}, err
	}
	if len(all) < 2 {
		return Result{}, dataError("%s needs two or more series and got one", name)
	}
	lags, err := set.positiveLags(name, defaultAutoregressionLags)
	if err != nil {
		return Result{}, err
	}
	if err := all[0].checkLength(2*lags+len(all), name, lags); err != nil {
		return Result{}, err
	}
	white, err := whiten(all)
	if err != nil {
		return Result{}, err
	}

	f := stackedAutoregression(white, lags)
	if f.Dependent() >= 0 {
		return Result{}, dataError("the products of the series follow an exact pattern, "+
			"which makes the regression of %s collinear; pass standardized residuals", name)
	}
	total, residual := sumsOfSquares(f)
	return Result{
		Test:         name,
		Null:         "constant correlations",
		Statistic:    max(0, total-residual) / f.Regress().Variance,
		Lags:         lags,
		Observations: z.Len() - lags,
	}.withChiSquare(lags), nil
}

// stackedAutoregression factors one autoregression of the products of all pairs of series.
func stackedAutoregression(white [][]float64, lags int) *lsq.Factor {
	product := make([]float64, len(white[0]))
	columns := autoregression(product, lags) // views of product, which each pair overwrites
	f := lsq.New(make([][]float64, len(columns))...)
	for i, x := range white {
		for _, y := range white[:i] {
			floats.MulTo(product, x, y)
			f.Add(columns...)
		}
	}
	return f
}

// whiten centres the series, gives them length one, and multiplies them by the
// symmetric inverse square root of their correlation matrix. They are then
// orthonormal, whatever their order and units were.
func whiten(all []series) ([][]float64, error) {
	unit := make([][]float64, len(all))
	for i, s := range all {
		e := s.centred()
		floats.Scale(1/math.Sqrt(vec.Dot(e, e)), e)
		unit[i] = e
	}
	f := lsq.New(unit...)
	if i := f.Dependent(); i >= 0 {
		return nil, dataError("%v is a linear combination of the series before it; drop one of them", all[i])
	}
	root, err := inverseSquareRoot(f)
	if err != nil {
		return nil, err
	}

	white := vec.Rows(len(all), len(unit[0]))
	for i, w := range white {
		for j, x := range unit {
			floats.AddScaled(w, root.At(i, j), x)
		}
	}
	return white, nil
}

// inverseSquareRoot returns the symmetric inverse square root of the correlation matrix R′·R.
// If R is U·S·V′, that is V·S⁻¹·V′.
func inverseSquareRoot(f *lsq.Factor) (*mat.Dense, error) {
	var svd mat.SVD
	ok := svd.Factorize(f.R, mat.SVDThinV)
	if !ok {
		return nil, dataError("the correlation matrix of the series cannot be factored; drop one of them")
	}
	reciprocals := svd.Values(nil)
	for k, singularValue := range reciprocals {
		reciprocals[k] = 1 / singularValue
	}
	var v, root mat.Dense
	svd.VTo(&v)
	root.Product(&v, mat.NewDiagDense(len(reciprocals), reciprocals), v.T())
	return &root, nil
}
