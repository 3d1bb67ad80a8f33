package dataset_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// readError returns the error of reading a file with | for its line ends.
func readError(file string, opts ...dataset.Option) error {
	return errorOf(dataset.Read(strings.NewReader(lines(file)), opts...))
}

const twoQuarters = "date,a|2023-10-01,1.5|2024-01-01,2.5"

var periodTables = []readCase{
	{name: "2024Q1", file: "Period,a|2024Q1,2.5|2023Q4,1.5", want: twoQuarters},
	{name: "2024-Q1", file: "When,a|2023-Q4,1.5|2024-Q1,2.5", want: twoQuarters},
	{name: "Q1 2024", file: "Quarter,a|Q4 2023,1.5|Q1 2024,2.5", want: twoQuarters},
	{name: "1Q24", file: ",a|4Q23,1.5|1Q24,2.5", want: twoQuarters},
	{name: "year and quarter", file: "Year,Quarter,a|2023,Q4,1.5|2024,1,2.5", want: twoQuarters},
	{name: "yyyymm", file: "Month,a|202401,2.5|202310,1.5", want: twoQuarters},
	{name: "year and month", file: "Title|Month;Year;a|Oct;2023;1,5|January;2024;2,5", want: twoQuarters},
	{name: "labour statistics", file: "Year,Month,a|2023,M10,1.5|2024,M01,2.5", want: twoQuarters},
	{name: "weeks", file: "Week,a|2020-W53,1.5|2021-W01,2.5", want: "date,a|2020-12-28,1.5|2021-01-04,2.5"},
	{name: "year and week", file: "Year,Week,a|2020,53,1.5|2021,1,2.5", want: "date,a|2020-12-28,1.5|2021-01-04,2.5"},
	{name: "years", file: "Year,a|2024,2.5|2023,1.5", want: "date,a|2023-01-01,1.5|2024-01-01,2.5"},
	{
		name: "yyyymm without a heading of dates",
		file: ",a|202402,3.5|202401,2.5|202312,1.5",
		want: "date,a|2023-12-01,1.5|2024-01-01,2.5|2024-02-01,3.5",
	},
	{
		name: "a thirteenth month",
		file: "MSN,YYYYMM,Value|A,202311,Not Available|A,202312,1.5|A,202313,9.5|A,202401,2.5",
		want: "date,Value|2023-11-01,|2023-12-01,1.5|2024-01-01,2.5",
	},
	{
		name: "year, month and day",
		file: "a,Day,Month,Year|2.5,2,1,2024|1.5,29,12,2023",
		want: "date,a|2023-12-29,1.5|2024-01-02,2.5",
	},
	{
		name: "a year written once",
		file: "Year,Month,a|2023,Nov,1.5|,Dec,2.5|2024,Jan,3.5|Source: a desk,,",
		want: "date,a|2023-11-01,1.5|2023-12-01,2.5|2024-01-01,3.5",
	},
	{
		name: "year, month and day without headings",
		file: "2024,1,4,3.5|2024,1,3,2.5|2024,1,2,1.5",
		want: "date,column4|2024-01-02,1.5|2024-01-03,2.5|2024-01-04,3.5",
	},
	{
		name: "a year beside whole dates",
		file: "Year,Date,a|2024,2024-01-02,1.5|2024,2024-01-03,2.5",
		want: "date,Year,a|2024-01-02,2024,1.5|2024-01-03,2024,2.5",
	},
	{
		name: "months across",
		file: "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec|2023,,,,,,,,,,,1.5,2.5|2024,3.5,,,,,,,,,,,",
		want: "date,Value|2023-11-01,1.5|2023-12-01,2.5|2024-01-01,3.5",
	},
	{
		name: "quarters as headings",
		file: ",Q1 25,Q2 25|2024-01-02,1.5,2.5",
		want: "date,Q1 25,Q2 25|2024-01-02,1.5,2.5",
	},
	{
		name: "Unix time with leading zeros",
		file: "Date,a|000000001704715200000,1.5|000000000001704801600,2.5",
		want: "date,a|2024-01-08,1.5|2024-01-09,2.5",
	},
}

func TestPeriodsAndSplitDates(t *testing.T) {
	runReadCases(t, periodTables)
	wantError(t, readError("Year,Month,Day,a|2024,2,28,1|2024,2,30,2"), crudevol.ErrData, "line 3 is not a date")
	wantError(t, readError("Year,Month,a|2024,12,1|2024,13,2"), crudevol.ErrData, "line 3 is not a date")
}

const fridayAndMonday = "date,a|2024-01-05,1.5|2024-01-08,2.5"

var eveningTables = []readCase{
	{
		name: "Chicago",
		file: "time,a|2024-01-04T17:00:00-06:00,1.5|2024-01-07T17:00:00-06:00,2.5",
		want: fridayAndMonday,
	},
	{
		name: "midnight in Tokyo",
		file: "time,a|2024-01-04T15:00:00Z,1.5|2024-01-07T15:00:00Z,2.5",
		want: fridayAndMonday,
	},
	{name: "only Monday opens early", file: "time,a|2024-01-05 01:00,1.5|2024-01-07 23:00,2.5", want: fridayAndMonday},
	{name: "evening closes", file: "time,a|2024-01-05 22:00,1.5|2024-01-08 22:00,2.5", want: fridayAndMonday},
	{
		name: "a bar for Sunday's hours",
		file: "time,a|2024-01-04 00:00,1.5|2024-01-05 00:00,1.5|2024-01-07 22:00,2.5|2024-01-08 00:00,3.5",
		want: "date,a|2024-01-04,1.5|2024-01-05,1.5|2024-01-07,2.5|2024-01-08,3.5",
	},
	{
		name: "opens beside closes",
		file: "Symbol,time,x|a,2024-01-04 23:00,1.5|a,2024-01-07 23:00,2.5|" +
			"b,2024-01-05 19:30,3.5|b,2024-01-08 19:30,4.5",
		want: "date,a,b|2024-01-05,1.5,3.5|2024-01-08,2.5,4.5",
	},
}

func TestEveningStamps(t *testing.T) {
	runReadCases(t, eveningTables)

	asStamped := read(t, lines(eveningTables[0].file), dataset.WithEveningOpen(false))
	wantTable(t, asStamped, "date,a|2024-01-04,1.5|2024-01-07,2.5")
	for _, file := range []string{
		"time,a|2024-01-04 21:00,1.5|2024-01-05 21:00,2.5", // Shanghai's night session
		"date,a|2024-01-04,1.5|2024-01-07,2.5",
	} {
		wantTable(t, read(t, lines(file), dataset.WithEveningOpen(true)), fridayAndMonday)
	}
}

var markedTables = []readCase{
	{name: "settlements", file: "Date,a|2024-01-05,1.5s|2024-01-08,2.5 s", want: fridayAndMonday},
	{name: "units", file: "Date,a|2024-01-05,1.50 USD/bbl|2024-01-08,$2.50/bbl", want: fridayAndMonday},
	{
		name: "latest prices above the data",
		file: ",A,B|Dates,Last,Last|,70,75|2024-01-08,3.5,4.5",
		want: "date,Last A,Last B|2024-01-08,3.5,4.5",
	},
	{name: "estimates", file: "Date;a|2024-01-05;1,5*|2024-01-08;2,5 (p)", want: fridayAndMonday},
	{
		name: "bids and billions",
		file: "Date,High,Last,Volume|2024-01-05,72.50B,72.15A,1.5B",
		want: "date,High,Last,Volume|2024-01-05,72.5,72.15,1500000000",
	},
	{
		name: "text where it is not needed",
		file: "Date,Close,Volume,Settlement type,Open|2024-01-05,1.5,7,Final,halted|2024-01-08,2.5,8 lots,Final,2.5",
		want: "date,Close|2024-01-05,1.5|2024-01-08,2.5",
	},
	{
		name: "a first row without its date",
		file: ",A,B|Dates,Last,Last|#N/A Requesting Data...,1.5,2.5|2024-01-08,3.5,4.5",
		want: "date,Last A,Last B|2024-01-08,3.5,4.5",
	},
}

func TestMarksAndText(t *testing.T) {
	runReadCases(t, markedTables)
	wantText(t, read(t, lines(markedTables[5].file)).Report().String(), `"8 lots" on line 3`, `"halted" on line 2`)
	wantError(t, readError("Date,Spot,Settle|2024-01-05,1.5,1.5|2024-01-08,shut,2.5"), crudevol.ErrData, `"shut"`)
}

const staggered = "date,WTI,Brent|2024-01-02,1.5,|2024-01-03,2.5,4.5|2024-01-04,3.5,5.5|2024-01-05,,6.5"

var twoDateTables = []readCase{
	{
		name: "numbered headings",
		file: "Date,WTI,Date.1,Brent|2024-01-02,1.5,2024-01-03,4.5|2024-01-03,2.5,2024-01-04,5.5|" +
			"2024-01-04,3.5,2024-01-05,6.5",
		want: staggered,
	},
	{
		name: "serial numbers named after their markets",
		file: "WTI date,WTI,Brent date,Brent|45293,1.5,45294,4.5|45294,2.5,45295,5.5|45295,3.5,45296,6.5",
		want: staggered,
	},
	{
		name: "serial numbers without a heading",
		file: ",WTI,,Brent|2024-01-02,1.5,45294,4.5|2024-01-03,2.5,45295,5.5|2024-01-04,3.5,45296,6.5",
		want: staggered,
	},
	{
		name: "dates after their prices",
		file: "WTI,Date,Brent,Date|1.5,2024-01-02,4.5,2024-01-03|2.5,2024-01-03,5.5,2024-01-04|" +
			"3.5,2024-01-04,6.5,2024-01-05",
		want: staggered,
	},
}

func TestSecondColumnOfDates(t *testing.T) {
	runReadCases(t, twoDateTables)

	const rows = "|2024-01-02,2024-01-03,1.5,4.5|2024-01-03,2024-01-04,2.5,5.5"
	wantError(t, readError("Date 1,Date 2,WTI,Brent"+rows), crudevol.ErrData, `"Date 1" and "Date 2"`)
	wantText(t, read(t, lines("Date,Published,WTI,Brent"+rows)).Report().String(), `"Published" has other dates`)

	// The two columns part only after the rows that show the layout.
	file := "Date,WTI,London,Brent"
	days := weekdays(date("2015-01-01"), 1501)
	for i, day := range days[:1500] {
		file += fmt.Sprintf("|%s,1.5,%s,2.5", day.Format(time.DateOnly), days[i+i/1400].Format(time.DateOnly))
	}
	wantError(t, readError(file), crudevol.ErrData, `"Date" and "London"`)
}

func TestPriceIsNeverGuessed(t *testing.T) {
	table := func(headings string) *dataset.Table {
		return read(t, lines("Date,"+headings+"|2024-01-02"+strings.Repeat(",1.5", strings.Count(headings, ",")+1)))
	}
	for _, headings := range []string{
		"Cash,Settle", "Jet CIF NWE,Close", "Our cost,PX_LAST", "VLSFO 0.5%,Brent", "FO 1%,Gasoil",
		"HSFO 3.5 pct,Dubai",
		"1% Settle,3% Close", "Settle (WTI),Close (Brent)", "Open Spec Naphtha,Close", "Spot price,Futures price",
	} {
		wantError(t, errorOf(table(headings).Price()), crudevol.ErrData, strings.Split(headings, ",")...)
	}
	wantError(t, errorOf(table("High,Low,Close,Spot").Price()), crudevol.ErrData, `"Close", "Spot"`)

	for _, headings := range []string{ // the price comes first
		"HSFO 3.5%,Change %", "HSFO 3.5%,1D % Chg", "PX_LAST,PX_BID,PX_ASK,PX_VOLUME,OPEN_INT", "WTI,VOLATILITY_30D",
		"close,high,low,Basis,RSI", "WTI Close,WTI Open,WTI Bid", "Close,MA20,Trades", "Brent,Year,Month",
		"SettlePrice,OpeningPrice,PrevDayVol",
	} {
		price, err := table(headings).Price()
		ok(t, err)
		wantNames(t, price.Names, strings.Split(headings, ",")[0])
	}
}

func TestRealizeAfterABurstOfTicks(t *testing.T) {
	session := dataset.Session{Zone: "UTC", Step: time.Hour, MinCoverage: 0.01}
	const older = "2024-01-11 10:00,100\n2024-01-10 15:00,55\n2024-01-10 10:00,50\n"
	for _, burst := range []int{2_500, 160_000} { // the second is more than is kept in memory
		file := "Time,Price\n" + strings.Repeat("2024-01-11 15:00,120\n", burst) + older
		daily, err := dataset.Realize(t.Context(), session, dataset.Feed{Reader: strings.NewReader(file), Zone: "UTC"})
		ok(t, err)
		wantDates(t, daily.Dates(), date("2024-01-10"), date("2024-01-11"))
		wantClose(t, "returns", daily.Returns.Values[0], []float64{9.5310179804, 18.2321556794}, 1e-10)
	}

	stream := io.MultiReader(strings.NewReader("Time,Price\n" + strings.Repeat("2024-01-11 15:00,120\n", 160_000)))
	_, err := dataset.Realize(t.Context(), session, dataset.Feed{Reader: stream, Zone: "UTC"})
	wantError(t, err, crudevol.ErrData, "share one time")
}

func TestRealizeRefusesStackedSymbols(t *testing.T) {
	session := dataset.Session{Zone: "UTC", Step: time.Hour, MinCoverage: 0.01}
	realize := func(second, third string) error {
		file := fmt.Sprintf("Time,Symbol,Price|2024-01-10 10:00,CLG4,70|2024-01-10 11:00,%s,71|2024-01-10 12:00,%s,72",
			second, third)
		feed := dataset.Feed{Reader: strings.NewReader(lines(file)), Zone: "UTC"}
		return errorOf(dataset.Realize(t.Context(), session, feed))
	}
	ok(t, realize("CLH4", "CLH4"))
	wantError(t, realize("CLH4", "CLG4"), crudevol.ErrData, `"CLG4" on line 4`)
	wantError(t, realize("BZG4", "BZG4"), crudevol.ErrData, `"BZG4" on line 3`)
}

func TestNilRealized(t *testing.T) {
	var r *dataset.Realized
	if r.Dates() != nil || r.Names() != nil {
		t.Errorf("got %v and %v, want none", r.Dates(), r.Names())
	}
}
