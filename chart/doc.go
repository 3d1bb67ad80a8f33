// Package chart draws the library's results, on gonum/plot.
//
//	p, err := chart.Volatility(path)
//	chart.Subtitle(p, "DCC with t errors")
//	p.Y.Max = 10 // any plot can be changed
//	err = chart.Save("volatility.png", p)
//
// A function returns a [*plot.Plot], or [Panels] of them that share a time axis. Legends
// stand beside the data, and the colours are those of Okabe and Ito, which readers who
// are colour-blind can tell apart.
//
// [Subtitle] names the model, the asset or the level, and [NamePeriod] the period. [AddLevels] draws
// reference lines, and [AddDivider] the end of a sample. Series that would flatten or hide one another
// go in panels, by [Separate], [Stack] or [Against].
//
// Results of models and hedges come in as [Series]. Axes are labelled for returns in
// percent, as package dataset makes them; for other units set Y.Label.Text.
package chart
