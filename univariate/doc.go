// Package univariate holds volatility models of one asset.
//
// A model has three parts, which combine freely: a [Mean], a variance equation,
// and a distribution (a Law) for the standardized errors from package dist.
//
//	m := &univariate.GJR{Mean: univariate.ARMA(1, 1), Dist: &dist.StudentT{}}
//	estimate, err := m.Fit(ctx, returns) // and m.Omega, m.Alpha, … are set
//	fmt.Println(estimate)
//	path, err := m.Forecast(returns, 10)
//
// The zero value of each model is the usual one: order (1,1), a constant mean
// and normal errors. A coefficient slice's length is its order, and in
// GARCH(p,q) p counts the lags of e² and q those of h. A model whose fields are
// set by hand filters, forecasts and simulates without Fit.
//
// A [Term] puts a regressor in the mean or in the variance, and [InMean] the variance
// in the mean.
//
// Fit first fits every model that this one nests and climbs from their
// estimates, so a larger model never fits worse than a smaller. APARCH nests
// GARCH, but not quite GJR, which starts up otherwise; nor does FIGARCH nest
// GARCH. SwitchingGARCH is not started from a model of fewer regimes.
//
// A forecast's mean and variance are exact, and the variance is that of the
// return, so it includes the uncertainty of an ARMA mean. Beyond one period the
// distribution is given the shape of the errors, though the true one has fatter tails:
// [crudevol.WithSimulations] estimates that.
package univariate
