// Package dataset turns price files, as people really have them, into returns.
//
// Read each file, pick its price, join the prices on their dates, and only then
// take returns (errors are left out here):
//
//	spot, _ := dataset.ReadFile("DCOILWTICO.csv")
//	futures, _ := dataset.ReadFile("CL=F.csv")
//	futures, _ = futures.Price()
//	prices, _ := dataset.Join(spot, futures)
//	fmt.Print(prices.Report())
//	r, _ := prices.LogReturns()
//
// [ReadFile] needs no options for the text files and workbooks that the EIA,
// FRED, Yahoo Finance, Investing.com and their like serve, nor for what a
// spreadsheet makes of them. Where a file can be read in two ways, the error
// names the [Option] that decides. Nothing is filled in or dropped without a
// line in the table's [Report], which is worth showing to whoever owns the data.
//
// # Other ways in
//
//   - [DownloadFRED] and [DownloadEIA] fetch a series in one call.
//   - [ReadCurve] and [Table.Curve] make a futures curve of the nearest contracts.
//   - [Realize] makes daily returns and realized measures from intraday prices.
//   - [Table.AsReturns] and [AttachRealized] take returns and realized
//     variances that are already computed.
//   - [AttachRegressors] adds daily, weekly or monthly series to returns without look-ahead,
//     and [Dummy] and [DaysToExpiry] make regressors from dates.
//   - [Table.Resample] and [Table.Average] give weekly or monthly prices, and
//     [JoinByPeriod] joins prices that differ in frequency or in dating.
//   - [Table.Roll] gives futures prices without the jumps from one contract to the next.
//
// # Conventions
//
// Log and simple returns are in percent, and realized variances in percent
// squared. A date is a calendar day, held as midnight UTC whatever the
// machine's time zone. Errors about data wrap [crudevol.ErrData], and errors
// about a call's arguments [crudevol.ErrArgument].
package dataset
