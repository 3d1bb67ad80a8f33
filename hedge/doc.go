// Package hedge turns a model's covariances into hedges, and measures how well
// they work.
//
//	path, err := model.Filter(returns)
//	ratios, err := hedge.OptimalRatio(path, 0, 1) // asset 0 is spot, asset 1 futures
//	share, err := hedge.Effectiveness(returns.Values[0], returns.Values[1], ratios)
//
// Entry t of a path uses only the returns before t, so ratio t is the one to hold
// during period t. For the period to come, take the path from the model's
// Forecast instead.
//
// A ratio is the futures to sell for each unit of spot that is held. With log or
// simple returns the units are values, so 0.9 is 90 cents of futures per dollar
// of oil. With price differences they are quantities: 0.9 barrels per barrel.
//
// A GARCH hedge is not always better than a constant one. [Compare] sets any
// models beside the naive and the least-squares hedge, and shows which is.
//
// # In practice
//
// The holding period matters more than the model. [HorizonRatio] gives a model's ratio for
// one, and [RecommendedRatio] a ratio that needs no model. [Contracts] turns either into an
// order, and [OptimalRatios] hedges with several instruments. [Backtest] judges strategies
// out of sample, with costs.
//
// # Tail risk
//
// [ValueAtRisk], [ExpectedShortfall] and [DiversificationBenefit] use the path's own
// distribution (its Law), jumps and copulas included. [HorizonRisk] covers several periods,
// and [RollingPath] gives the out-of-sample path on which to test them.
package hedge
