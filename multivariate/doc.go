// Package multivariate holds volatility models of two or more assets.
//
//	m := &multivariate.DCC{}
//	estimate, err := m.Fit(ctx, returns) // and m.A, m.B, m.Margins, … are set
//	path, err := m.Filter(returns)       // a covariance matrix for each period
//	ratios, err := hedge.OptimalRatio(path, 0, 1)
//
// [CCC] and [DCC] join univariate margins by constant and by moving correlations,
// and suit many assets. [VARMAGARCH] lets each variance depend on the others'
// pasts, and [BEKK] each covariance too; their parameters grow as the square of
// the number of assets, so they suit a few. Every model takes any [Mean], and
// normal or Student t errors.
//
// The zero value of each model is the usual one: one lag, constant means and
// normal errors. A model whose fields are set by hand filters, forecasts and
// simulates without Fit.
//
// Fit first fits every model that this one nests and climbs from their
// estimates, so a larger model never fits worse than a smaller. The exception is
// a fit in two steps, whose first step does not maximize the whole likelihood: a
// larger margin can lower it.
//
// A forecast's covariance is that of the returns, so it includes the uncertainty
// of the mean. Means and variances are exact, and so are BEKK's covariances.
// Beyond one period the other models' covariances are the forecast correlation
// times the forecast volatilities, which overstates them a little, and every
// distribution is given the shape of the errors. [crudevol.WithSimulations] has
// neither approximation.
package multivariate
