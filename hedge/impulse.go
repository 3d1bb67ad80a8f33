package hedge

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// sumFromForecasts finds the moments of the sum of the next horizon returns from a model's Forecast
// alone. A linear mean makes the forecast error of return k a moving average of the residuals e:
//
//	Σ Ψ[lag]·e[k−lag]
//
// So the impulse responses Ψ and the covariances H of the residuals give the covariance of the sum.
func (f forecaster) sumFromForecasts(horizon int) (mean, packedCov []float64, err error) {
	if err := checkHorizon(horizon); err != nil {
		return nil, nil, err
	}
	forecast, err := f.forecast(horizon)
	if err != nil {
		return nil, nil, err
	}
	psi, err := f.impulseResponses(forecast)
	if err != nil {
		return nil, nil, err
	}
	h, err := residualCovariances(forecast, psi)
	if err != nil {
		return nil, nil, err
	}

	mean = make([]float64, forecast.Dim())
	for k := range horizon {
		for i := range mean {
			mean[i] += forecast.Mean(k, i)
		}
	}
	return mean, covarianceOfSum(psi, h), nil
}

// impulseResponses returns Ψ[lag] for each period of the forecast. Column j is how the forecast
// moves after a shock to asset j, for each unit of the shock. Ψ[0] is the identity.
func (f forecaster) impulseResponses(forecast *crudevol.Path) ([]*mat.Dense, error) {
	dim := forecast.Dim()
	psi := make([]*mat.Dense, forecast.Len())
	for lag := range psi {
		psi[lag] = mat.NewDense(dim, dim, nil)
	}
	for j := range dim {
		psi[0].Set(j, j, 1)
	}
	if len(psi) == 1 {
		return psi, nil
	}

	next := make([]float64, dim)
	for j := range dim {
		// The next returns are as forecast, but for a shock of one standard deviation to asset j.
		shock := forecast.StdDev(0, j)
		for i := range next {
			next[i] = forecast.Mean(0, i) + psi[0].At(i, j)*shock
		}
		afterShock := forecaster{model: f.model, history: withNextPeriod(f.history, next), future: f.future}
		afterShock.history.Regressors = f.extendedRegressors()
		shocked, err := afterShock.forecast(len(psi) - 1)
		if err != nil {
			return nil, err
		}

		for lag := 1; lag < len(psi); lag++ {
			for i := range dim {
				response := shocked.Mean(lag-1, i) - forecast.Mean(lag, i)
				psi[lag].Set(i, j, response/shock)
			}
		}
	}
	return psi, nil
}

// withNextPeriod returns a copy of r with one more period, a day later, that has the given returns.
// Its levels move by those returns, and its realized variances repeat the last.
func withNextPeriod(r crudevol.Returns, next []float64) crudevol.Returns {
	last := r.Len() - 1
	longer := crudevol.Returns{Names: r.Names}
	if len(r.Dates) > 0 {
		longer.Dates = append(slices.Clip(r.Dates), r.Dates[last].AddDate(0, 0, 1))
	}
	for i, values := range r.Values {
		longer.Values = append(longer.Values, appendToCopy(values, next[i]))
	}
	for i, levels := range r.Levels {
		longer.Levels = append(longer.Levels, appendToCopy(levels, levels[last]+next[i]))
	}
	for _, realized := range r.Realized {
		longer.Realized = append(longer.Realized, appendToCopy(realized, realized[last]))
	}
	return longer
}

// appendToCopy appends x to s without writing to the memory of s.
func appendToCopy(s []float64, x float64) []float64 {
	return append(slices.Clip(s), x)
}

// residualCovariances returns the covariance H[k] of each future residual. That of return k is
// Σ Ψ[lag]·H[k−lag]·Ψ[lag]′, which gives each H in turn:
//
//	H[k] = Cov[k] − Σ Ψ[lag]·H[k−lag]·Ψ[lag]′,  lag = 1 … k
func residualCovariances(forecast *crudevol.Path, psi []*mat.Dense) ([]*mat.Dense, error) {
	dim := forecast.Dim()
	h := make([]*mat.Dense, forecast.Len())
	var term mat.Dense
	for k := range h {
		h[k] = mat.NewDense(dim, dim, nil)
		for i := range dim {
			for j := range dim {
				h[k].Set(i, j, forecast.Cov(k, i, j))
			}
		}
		for lag := 1; lag <= k; lag++ {
			term.Product(psi[lag], h[k-lag], psi[lag].T())
			h[k].Sub(h[k], &term)
		}

		for i := range dim {
			if !(h[k].At(i, i) > 0) {
				return nil, fmt.Errorf("hedge: %w: the model's forecasts are not those of a linear mean at horizon %d",
					crudevol.ErrParams, k+1)
			}
		}
	}
	return h, nil
}

// covarianceOfSum returns the packed covariance of the sum of n returns. The residual that comes lag
// periods before the last return moves the sum by the cumulative response C[lag] = Ψ[0] + … + Ψ[lag]:
//
//	Σ C[lag]·H[n−1−lag]·C[lag]′
func covarianceOfSum(psi, h []*mat.Dense) []float64 {
	dim, _ := psi[0].Dims()
	cumulative := mat.NewDense(dim, dim, nil)
	total := mat.NewDense(dim, dim, nil)
	var term mat.Dense
	for lag, response := range psi {
		cumulative.Add(cumulative, response)
		term.Product(cumulative, h[len(h)-1-lag], cumulative.T())
		total.Add(total, &term)
	}

	packed := make([]float64, sym.Size(dim))
	for m, at := range sym.Pairs(dim) {
		packed[m] = total.At(at.I, at.J)
	}
	return packed
}
