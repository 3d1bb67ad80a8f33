package main

// contest is one row of the table.
type contest struct {
	title     string
	pkg       string // the package that holds the benchmark
	benchmark string // its name, without the prefix Benchmark

	fastest  peer // of all the libraries that fit the model; none if no other does
	familiar peer // a better known one, if the fastest is not
}

// peer is another library. The zero value is none.
type peer struct {
	name       string
	yardsticks float64 // its recorded time, for when it is not installed; zero if there is none
}

// yardstickCase is the fit whose time in tseries is the unit of the recorded times.
const yardstickCase = "GARCHZeroMean"

var contests = []contest{
	{
		title: "GARCH(1,1)", pkg: "univariate", benchmark: "Fit/GARCH",
		fastest: peer{name: "scivol", yardsticks: 0.44}, familiar: peer{name: "arch", yardsticks: 3.1},
	},
	{
		title: "GARCH(1,1), no mean", pkg: "univariate", benchmark: "Fit/" + yardstickCase,
		fastest: peer{name: "scivol", yardsticks: 0.44}, familiar: peer{name: "tseries", yardsticks: 1},
	},
	{
		title: "GJR, skewed t", pkg: "univariate", benchmark: "Fit/GJRSkewT",
		fastest: peer{name: "scivol", yardsticks: 1.96}, familiar: peer{name: "arch", yardsticks: 12},
	},
	{
		title: "EGARCH", pkg: "univariate", benchmark: "Fit/EGARCH",
		fastest: peer{name: "scivol", yardsticks: 1.23}, familiar: peer{name: "arch", yardsticks: 7.2},
	},
	{
		title: "ARMA(1,1)-GJR, t", pkg: "univariate", benchmark: "Fit/ARMAGJRStudentT",
		fastest: peer{name: "rugarch", yardsticks: 215},
	},
	{
		title: "Realized GARCH", pkg: "univariate", benchmark: "Fit/RealizedGARCH",
		fastest: peer{name: "rugarch", yardsticks: 102},
	},
	{
		title: "DCC, 2 assets", pkg: "multivariate", benchmark: "Fit/DCC2",
		fastest: peer{name: "scivol", yardsticks: 3.1}, familiar: peer{name: "rmgarch", yardsticks: 350},
	},
	{
		title: "DCC, 29 assets", pkg: "multivariate", benchmark: "Fit/DCC29",
		fastest: peer{name: "scivol", yardsticks: 960}, familiar: peer{name: "rmgarch", yardsticks: 21000},
	},
	{
		title: "Diagonal BEKK", pkg: "multivariate", benchmark: "Fit/DiagonalBEKK",
		fastest: peer{name: "BEKKs", yardsticks: 183},
	},
	{
		title: "Full BEKK, 2 assets", pkg: "multivariate", benchmark: "Fit/FullBEKK",
		fastest: peer{name: "BEKKs", yardsticks: 365},
	},
	{
		title: "Full BEKK, 3 assets", pkg: "multivariate", benchmark: "Fit/FullBEKK3",
		fastest: peer{name: "BEKKs", yardsticks: 370},
	},
	{
		title: "Full BEKK, 4 assets", pkg: "multivariate", benchmark: "Fit/FullBEKK4",
		fastest: peer{name: "BEKKs", yardsticks: 630},
	},
	{
		title: "Asymmetric BEKK", pkg: "multivariate", benchmark: "Fit/AsymmetricBEKK",
		fastest: peer{name: "BEKKs", yardsticks: 570},
	},
	{
		title: "VARMA-GARCH", pkg: "multivariate", benchmark: "Fit/VARMAGARCH",
		fastest: peer{name: "ccgarch", yardsticks: 400},
	},
	{
		title: "t copula", pkg: "copula", benchmark: "Fit/TCopula",
		fastest: peer{name: "VineCopula", yardsticks: 190},
	},
	{title: "Corrected DCC", pkg: "multivariate", benchmark: "Fit/CorrectedDCC"},
	{
		title: "Asymmetric BEKK, one indicator", pkg: "multivariate", benchmark: "Fit/SingleIndicatorBEKK",
		fastest: peer{name: "BEKKs"},
	},
	{
		title: "GARCH with a variance regressor", pkg: "univariate", benchmark: "ExtendedFit/GARCHX",
		fastest: peer{name: "rugarch"},
	},
	{
		title: "GARCH-in-mean", pkg: "univariate", benchmark: "ExtendedFit/VolatilityInMean",
		fastest: peer{name: "rugarch"},
	},
	{
		title: "IGARCH", pkg: "univariate", benchmark: "ExtendedFit/IGARCH",
		fastest: peer{name: "rugarch"},
	},
	{
		title: "FIGARCH, 1,000 lags", pkg: "univariate", benchmark: "MemoryFit/FIGARCH",
		fastest: peer{name: "arch"},
	},
	{
		title: "Component GARCH", pkg: "univariate", benchmark: "MemoryFit/ComponentGARCH",
		fastest: peer{name: "rugarch"},
	},
	{
		title: "Switching GARCH, two regimes", pkg: "univariate", benchmark: "MemoryFit/SwitchingGARCH",
		fastest: peer{name: "MSGARCH"},
	},
	{
		title: "GARCH-MIDAS on monthly volatility", pkg: "univariate", benchmark: "MemoryFit/MonthlyMIDAS",
		fastest: peer{name: "mfGARCH"},
	},
	{
		title: "HAR", pkg: "univariate", benchmark: "MemoryFit/HAR",
		fastest: peer{name: "arch"},
	},
	{title: "CBP-GARCH, 4,200 days", pkg: "jump", benchmark: "Fit/CBPDiagonalBEKK"},
	{title: "Realized margins with a t GAS copula", pkg: "copula", benchmark: "Fit/RealizedTGAS"},
	{title: "DCC refitted on each of 2,000 days", pkg: "hedge", benchmark: "Backtest/DailyDCC"},
	{title: "Composite DCC, 500 assets, with a forecast", pkg: "multivariate", benchmark: "Composite"},
	{title: "An order from one curve, 9,900 days", pkg: "hedge", benchmark: "Advise/curves=1"},
	{title: "An order from five curves", pkg: "hedge", benchmark: "Advise/curves=5"},
}
