// Package hedge says which futures to trade for a purchase or a sale to come, and measures
// how well hedges work.
//
//	purchase := hedge.Exposure{Dates: dates, Prices: jet, Unit: futures.Gallon, Quantity: -4_200_000, To: day}
//	order, err := hedge.Advise(ctx, purchase, curves)
//	fmt.Println(order) // Buy 88 HO March 2026 ...
//
// An [Order] has whole contracts in named months, the budget price with its range, the money at
// risk on the user's own side, and the later trades. [AdviseAll] takes a strip or a spread.
// [BacktestOrders] follows past orders in money, and [AccountingTest] gives the tests of hedge
// accounting.
//
// # Signs
//
// A quantity is positive for what is held or will be sold, and negative for a purchase to come.
// Contracts are counted as sold, so a negative number is to be bought. A loss is positive.
//
// # Ratios from models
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
// The effectiveness of a ratio on unadjusted returns is not the result of a position: see [Effectiveness].
//
// The holding period matters more than the model. [HorizonRatio] gives a model's ratio for
// one, and [RecommendedRatio] a ratio that needs no model. [Contracts] turns either into a
// number of contracts, and [OptimalRatios] hedges with several instruments. [Backtest] judges
// strategies out of sample, with costs, for the Side of its [Plan].
//
// # Tail risk
//
// [ValueAtRisk], [ExpectedShortfall] and [DiversificationBenefit] use the path's own
// distribution (its Law), jumps and copulas included. [HorizonRisk] covers several periods,
// and [RollingPath] gives the out-of-sample path on which to test them. [FilteredRisk] takes the
// tail from the model's past errors instead, and [RollingFilteredRisk] does that out of sample.
package hedge
