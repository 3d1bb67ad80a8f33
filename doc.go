// Package crudevol models volatility and dependence in oil markets, and hedges with them.
// This package holds the types that the others share.
//
// To turn prices into an order for futures, start at Advise in package hedge.
//
// For a model, data flow one way: from a file to [Returns], through a [Model] to a [Path] of
// conditional distributions, and from there to hedges, tests and charts. In names, a distribution
// is a [Law].
//
//	r, err := dataset.Sample().LogReturns()
//	m := &multivariate.DCC{}
//	estimate, err := m.Fit(ctx, r)
//	path, err := m.Forecast(r, 1)
//	ratios, err := hedge.OptimalRatio(path, 0, 1)
//
// The packages:
//
//   - hedge gives orders in named months with their price and risk, and ratios, backtests and tail risk.
//   - futures has the contracts, their calendars, units and curves.
//   - dataset reads price files, futures curves, downloads and intraday prices.
//   - univariate, multivariate, jump and copula hold the models, and dist their error distributions.
//   - spillover gives volatility impulse responses, connectedness and CoVaR.
//   - stattest gives statistical tests, and chart draws.
//
// # Conventions
//
// Series run from oldest to newest and are indexed [asset][t]. Returns may be in any units;
// package dataset makes them in percent. Error distributions have a mean of 0 and a variance
// of 1. A log-likelihood counts every observation and every constant.
//
// A model is a struct with exported parameters. Its zero value is the usual model: one lag,
// a constant mean and normal errors. The length of a slice of coefficients is its order. Fit
// stores the estimates in the fields, and a model whose fields are set by hand needs no Fit.
//
// Before the sample, squared residuals and variances equal the mean squared residual, as in
// Fiorentini, Calzolari and Panattoni (1996). Persistence is at most [MaxPersistence].
//
// Row t of a [Regressor] is known before return t.
//
// A call that can take long has a context first and options last. Assets are named by their
// index, spot before futures.
//
// # Promises
//
// Every model keeps these, and one test suite checks them for all.
//
//  1. No look-ahead. Fit freezes whatever it takes from the sample. Appending data leaves the
//     earlier entries of Filter the same to the bit.
//  2. One answer. LogLik after Fit is the estimate's, and a forecast of one period is the next
//     entry of Filter.
//  3. Any units. Scaling the returns scales the variances and leaves the rest. Reordering the
//     assets reorders the answer.
//  4. Reproducible. The same data and seed give the same bits on any number of threads. Fit
//     ignores the current parameters unless given [WithWarmStart].
//  5. Honest. A fit that finds no maximum returns [ErrNotConverged] and leaves the model as it
//     was. A parameter on a bound gives a [Warning], and has no standard error.
//  6. Safe. Bad data or parameters give an error that names the asset and the date, never a
//     panic or a NaN. Inputs are not changed, and nothing is printed.
//  7. Recovery. Fitted to its own long simulation, a model finds its parameters.
//  8. Well-behaved. A fit that is accepted behaves on the data that follow, or has a [Warning] that
//     says why it may not. For 100 periods it gives no error, no volatility more than ten times
//     from the recent one, no wild hedge ratio, and the same tail risk for any seed.
//
// # Running a service
//
// [StateAfter] gives a [State], which takes one observation at a time. [Save] and [SaveState]
// write models and states as JSON, and [FitAll] fits many series at once.
package crudevol
