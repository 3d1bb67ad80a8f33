package stattest

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// QLIKE returns each period's quasi-likelihood loss of a forecast h of the variance, judged by a
// proxy x of the true one, such as the realized variance or the squared return:
//
//	x/h − ln(x/h) − 1
//
// It has no units, and punishes a forecast that is too low more than one too high. If the proxy is
// unbiased, its noise does not change which forecast has the least expected loss (Patton 2011).
//
// Where x is zero, as when a price does not move, ln x is infinite for every forecast alike. The
// logarithm of the proxy's mean stands for it there, which leaves the differences between forecasts exact.
func QLIKE(proxy, forecast []float64) ([]float64, error) {
	if err := checkVariances(proxy, forecast); err != nil {
		return nil, err
	}
	var meanProxy float64
	for _, x := range proxy {
		meanProxy += x / float64(len(proxy))
	}
	if meanProxy == 0 {
		return nil, dataError("the proxy is zero in every period; use a series that varies")
	}

	losses := make([]float64, len(proxy))
	for t, x := range proxy {
		logX := math.Log(meanProxy)
		if x > 0 {
			logX = math.Log(x)
		}
		losses[t] = x/forecast[t] - (logX - math.Log(forecast[t])) - 1
	}
	return finiteLosses(losses)
}

// SquaredError returns each period's (x − h)², for a forecast h of the variance and a proxy x as in
// [QLIKE]. Their mean is the MSE. It too is robust to noise in the proxy, but a few turbulent days
// decide it, so tests by it have less power.
func SquaredError(proxy, forecast []float64) ([]float64, error) {
	if err := checkVariances(proxy, forecast); err != nil {
		return nil, err
	}
	losses := make([]float64, len(proxy))
	for t, x := range proxy {
		miss := x - forecast[t]
		losses[t] = miss * miss
	}
	return finiteLosses(losses)
}

func checkVariances(proxy, forecast []float64) error {
	if len(proxy) != len(forecast) || len(proxy) == 0 {
		return dataError("%d proxies for %d forecasts: both must cover the same periods, at least one",
			len(proxy), len(forecast))
	}
	for t, x := range proxy {
		if !vec.IsFinite(x) || x < 0 {
			return dataError("the proxy is %v at row %d: it must be a finite variance, such as the squared return",
				x, t)
		}
		if !vec.IsFinite(forecast[t]) || forecast[t] <= 0 {
			return dataError("the forecast is %v at row %d: it must be a positive, finite variance", forecast[t], t)
		}
	}
	return nil
}

// finiteLosses returns the losses, unless one has overflowed.
func finiteLosses(losses []float64) ([]float64, error) {
	for t, loss := range losses {
		if !vec.IsFinite(loss) {
			return nil, dataError("the loss overflows at row %d; check the units of the proxy and the forecast", t)
		}
	}
	return losses, nil
}
