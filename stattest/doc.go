// Package stattest describes series and tests hypotheses about them and about
// fitted models.
//
// Every test gives a [Result], with the statistic, its p-value and critical
// values, and the null hypothesis in words. Results print as text:
//
//	result, err := stattest.ADF(logPrices, stattest.Constant)
//	fmt.Println(result)
//	if result.Rejects(0.05) { … }
//
// # Before fitting a model
//
// [Describe] gives the table of moments, and [UnitRoots] that of [ADF],
// [PhillipsPerron], [KPSS] and [KSS]. Both read the returns, or with [WithLevels]
// the log prices that they came from. [Johansen] and [EngleGranger] test those for cointegration.
// [DFGLS] is a unit-root test of more power, [ZivotAndrews] one that allows for a break, and
// [VarianceRatio] asks whether the prices are a random walk.
// [ARCHLM] asks whether there is any changing volatility to model. [CovarianceTable] and
// [PerfectCorrelation] say how closely the series move together.
// [Pearson] and [Spearman] test whether two series are correlated.
//
// # After fitting
//
// The standardized residuals of [crudevol.Path.Standardize] should be free of
// pattern. [Diagnose] checks them with [LjungBox], [ARCHLM], [SignBias] and
// [JarqueBera]; [MultivariateLjungBox] and [EngleSheppard] look across assets.
//
// [Wald], [WaldLinear], [Spillover] and [LikelihoodRatio] test the parameters of a
// [crudevol.Estimate].
//
// # Judging forecasts
//
// [Kupiec], [Christoffersen], [DynamicQuantile] and [Shortfall] test a series of VaRs and
// expected shortfalls against the returns that followed. [DieboldMariano] and
// [GiacominiWhite] compare two forecasts by any loss, such as [TickLoss]. [CompareVaR] and
// [CompareDensities] do so for many models at once, and give the tables.
//
// [QLIKE] and [SquaredError] are the losses of a forecast of the variance. By those or any others,
// [ModelConfidenceSet] finds the models that cannot be told from the best, and [SPA] tests whether
// any beats a benchmark.
//
// # Change and sampling error
//
// [ConstantDependence] asks whether a copula should move, [FindBreaks] dates the changes
// in a series' mean, and [Bootstrap] resamples the estimate of any model.
//
// # Conventions
//
// Series run from oldest to newest and are never changed. No test depends on their
// units. Data that are not finite, constant, collinear or too short give an
// error that wraps [crudevol.ErrData]; a faulty argument gives one that wraps
// [crudevol.ErrArgument]. Time and memory grow in proportion to the length.
package stattest
