package dataset_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

const threeMarkets = `date,wti,cl1,gas
2020-04-15,20,20.5,
2020-04-16,,21,2
2020-04-17,25,24.6,
2020-04-20,-36,-37.63,3
2020-04-21,9,10,4
`

func TestReturnsUseTheDatesThatAllColumnsHave(t *testing.T) {
	both, err := read(t, threeMarkets).Select("wti", "CL1")
	ok(t, err)
	early := both.Between(time.Time{}, date("2020-04-17"))
	logLevels := []float64{100 * math.Log(25), 100 * math.Log(24.6)}
	for _, c := range []struct {
		returns        func() (crudevol.Returns, error)
		values, levels []float64
	}{
		{returns: early.LogReturns, values: []float64{100 * math.Log(1.25), 100 * math.Log(1.2)}, levels: logLevels},
		{returns: early.SimpleReturns, values: []float64{25, 20}, levels: logLevels},
		{returns: early.Differences, values: []float64{5, 4.1}, levels: []float64{25, 24.6}},
	} {
		r, err := c.returns()
		ok(t, err)
		wantClose(t, "values", slices.Concat(r.Values...), c.values, 1e-13)
		wantClose(t, "levels", slices.Concat(r.Levels...), c.levels, 1e-13)
		wantDates(t, r.Dates, date("2020-04-17"))
		wantNames(t, r.Names, "wti", "cl1")
	}

	const want = "wti: 1 date without a value, left out for every column (2020-04-16)\n"
	got := early.Report().String()
	if got != want {
		t.Errorf("got the report %q, want %q", got, want)
	}
}

func TestNonPositivePrice(t *testing.T) {
	futures, err := read(t, threeMarkets).Select("cl1")
	ok(t, err)
	_, err = futures.LogReturns()
	wantError(t, err, crudevol.ErrData)
	var bad *dataset.NonPositiveError
	if !errors.As(err, &bad) {
		t.Fatalf("got %v, want a NonPositiveError", err)
	}
	if bad.Column != "cl1" || bad.Price != -37.63 || !bad.Date.Equal(date("2020-04-20")) {
		t.Errorf("got %#v", bad)
	}
	const want = "dataset: cl1 is -37.63 on 2020-04-20: log returns need positive prices; " +
		"use Differences, or leave the day out with Without"
	if err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}

	_, err = futures.SimpleReturns()
	wantError(t, err, crudevol.ErrData, "simple returns need")
	r, err := futures.Differences()
	ok(t, err)
	wantClose(t, "differences", r.Values[0], []float64{0.5, 3.6, -62.23, 47.63}, 1e-13)
	_, err = read(t, "x\n1\n-1\n1\n-1\n1\n-1\n").LogReturns()
	wantError(t, err, crudevol.ErrData, "at row 1", "AsReturns")
}

func TestBetweenTakesCalendarDays(t *testing.T) {
	lateInHawaii := time.Date(2020, 4, 17, 23, 0, 0, 0, time.FixedZone("", -10*3600))
	earlyInTokyo := time.Date(2020, 4, 20, 1, 0, 0, 0, time.FixedZone("", 9*3600))
	table := read(t, threeMarkets)
	wantTable(t, table.Between(lateInHawaii, earlyInTokyo),
		"date,wti,cl1,gas|2020-04-17,25,24.6,|2020-04-20,-36,-37.63,3")

	_, err := table.Between(date("2021-01-01"), time.Time{}).LogReturns()
	wantError(t, err, crudevol.ErrData, "the dates run from 2020-04-15 to 2020-04-21")
	_, err = table.Between(date("2021-01-01"), date("2020-01-01")).LogReturns()
	wantError(t, err, crudevol.ErrArgument, "ends before it starts")
	_, err = read(t, "x\n1\n2\n").Between(date("2021-01-01"), time.Time{}).Differences()
	wantError(t, err, crudevol.ErrData, "needs dates")
}

func TestJoin(t *testing.T) {
	a := read(t, "Title\nDate,Close\n2024-01-02,1\n2024-01-03,2\n2024-01-04,3\n2024-01-08,4\n")
	b := read(t, "Date,Close\n2024-01-03,5\n2024-01-04,\n2024-01-05,7\n2024-01-08,8\n")
	joined, err := dataset.Join(a, b)
	ok(t, err)
	wantTable(t, joined, "date,Close,Close_2|2024-01-03,2,5|2024-01-04,3,|2024-01-08,4,8")
	_, err = joined.Price()
	wantError(t, err, crudevol.ErrData, `"Close", "Close_2"`)

	named, err := joined.Rename("spot", "futures")
	ok(t, err)
	wantText(t, named.Report().String(),
		"1 line above",
		"spot: 1 date lost in the join (2024-01-02)",
		"futures: 1 date lost in the join (2024-01-05)")

	futures, err := named.Select("futures")
	ok(t, err)
	report := futures.Between(date("2024-01-05"), time.Time{}).Report()
	if len(report) != 1 || report[0].Kind != dataset.NoteLost {
		t.Fatalf("the report keeps what does not concern the table:\n%v", report)
	}
	wantDates(t, report[0].Dates, date("2024-01-05"))
	wantNames(t, report[0].Columns, "futures")

	_, err = dataset.Join(a, read(t, "Date,x\n2023-01-02,1\n"))
	wantError(t, err, crudevol.ErrData, "no date in common", "2023-01-02")
	_, err = dataset.Join(a, read(t, "Date,x\n2024-01-02 00:00,1\n2024-01-02 01:00,1\n"))
	wantError(t, err, crudevol.ErrData, "Resample(Daily)")

	local := &dataset.Table{
		Dates:  []time.Time{time.Date(2024, 1, 3, 0, 0, 0, 0, time.FixedZone("", 9*3600))},
		Names:  []string{"x"},
		Values: [][]float64{{9}},
	}
	joined, err = dataset.Join(a, local)
	ok(t, err)
	wantTable(t, joined, "date,Close,x|2024-01-03,2,9")
}

func TestNamesThatDoNotSettleAColumn(t *testing.T) {
	for _, header := range []string{"wti,brent", "WTI Settle,Brent Close", "Open,High", "b,c", "Volume,Change"} {
		_, err := read(t, "Date,"+header+"\n2024-01-02,1,2\n").Price()
		wantError(t, err, crudevol.ErrData, strings.Split(header, ",")...)
	}
	table := read(t, "Key,K1,K2\nUnit,USD,USD\nDate,Oil,Gas\n2024-01-02,1,2\n")
	byKey, err := table.Select("k2")
	ok(t, err)
	wantTable(t, byKey, "date,Gas|2024-01-02,2")
	for _, names := range [][]string{nil, {"Coal"}, {"USD"}, {"Oil", "K1"}} {
		_, err := table.Select(names...)
		wantError(t, err, crudevol.ErrArgument, `"Oil"`)
	}
	for _, names := range [][]string{{"a"}, {"a", "a"}, {"a", ""}} {
		_, err := table.Rename(names...)
		wantError(t, err, crudevol.ErrArgument)
	}
}

func TestMalformedTablesGiveErrors(t *testing.T) {
	days := weekdays(date("2024-01-01"), 2)
	a := []string{"a"}
	for _, table := range []*dataset.Table{
		nil,
		{},
		{Dates: days},
		{Dates: days, Values: [][]float64{{1, 2}}},
		{Dates: days, Names: a, Values: [][]float64{{1}}},
		{Names: []string{"a", "b"}, Values: [][]float64{{1, 2}, {1}}},
		{Dates: []time.Time{days[1], days[0]}, Names: a, Values: [][]float64{{1, 2}}},
		{Dates: days, Names: a, Values: [][]float64{{1, math.Inf(1)}}},
	} {
		_, _, attachErr := dataset.AttachRealized(crudevol.NewReturns([]float64{1}), table)
		for i, err := range []error{
			errorOf(table.Select("a")),
			errorOf(table.Price()),
			errorOf(table.Rename("b")),
			errorOf(table.Resample(dataset.Weekly)),
			errorOf(dataset.Join(table, table)),
			errorOf(table.Roll("a", "b", days, dataset.ByRatio)),
			table.WriteCSV(io.Discard),
			attachErr,
			errorOf(table.LogReturns()),
			errorOf(table.AsReturns()),
			errorOf(table.Between(time.Time{}, time.Time{}).Differences()),
		} {
			if !errors.Is(err, crudevol.ErrData) && !errors.Is(err, crudevol.ErrArgument) {
				t.Errorf("call %d on %v: got %v", i, table, err)
			}
		}
		report := table.Report()
		if report != nil {
			t.Errorf("%v has the report %v", table, report)
		}
	}
}

func TestResultsShareNothingWithTheirTable(t *testing.T) {
	table := read(t, threeMarkets)
	before := asCSV(t, table)
	selected, err := table.Select("wti")
	ok(t, err)
	joined, err := dataset.Join(table)
	ok(t, err)
	r, err := table.AsReturns()
	ok(t, err)
	for _, result := range []*dataset.Table{
		selected,
		joined,
		table.Between(time.Time{}, time.Time{}),
		{Dates: r.Dates, Names: r.Names, Values: r.Values},
	} {
		clear(result.Dates)
		clear(result.Names)
		clear(result.Values[0])
	}
	wantTable(t, table, before)
}

func TestReportFindsWhatIsDoubtful(t *testing.T) {
	days := weekdays(date("2024-03-01"), 120)
	prices := make([]float64, len(days))
	for i := range prices {
		prices[i] = 70 + float64(i%3)
	}
	table := &dataset.Table{Dates: days, Names: []string{"oil"}, Values: [][]float64{prices}}
	prices[5] = prices[4] // chance, on a working day
	report := table.Report()
	if len(report) != 0 {
		t.Errorf("ordinary prices have the report %v", report)
	}

	prices[20] = prices[19] // Good Friday
	prices[40] = 710
	prices[50] = 0
	copy(prices[60:], []float64{nan, nan, nan, nan, nan})
	copy(prices[100:], []float64{69, 69, 69, 69, 69})
	const want = `oil: 5 dates without a value (2024-05-24, 2024-05-27 and 3 more)
oil: 1 gap of more than 5 days (2024-05-23 to 2024-05-31)
oil: 1 date with the last price repeated on a holiday or weekend (2024-03-29)
oil: 1 date with the same price for the 5th time running (2024-07-25)
oil: 1 price of zero or less (0 on 2024-05-10)
oil: 1 date with a 0 that likely marks a holiday or a missing price (2024-05-10); read the file with WithMissing("0")
oil: 2 suspected outliers (70 to 710 on 2024-04-26, 710 to 72 on 2024-04-29)
`
	got := table.Report().String()
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestReadyMadeReturnsAndVariances(t *testing.T) {
	table := read(t, "date,a,a_rv\n2024-01-02,1,0.9\n2024-01-03,-2,\n2024-01-04,0.5,0.4\n")
	r, err := table.AsReturns("a_rv")
	ok(t, err)
	var b strings.Builder
	ok(t, dataset.WriteReturnsCSV(&b, r))
	const want = "date,a,a_rv\n2024-01-02,1,0.9\n2024-01-04,0.5,0.4\n"
	if b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
	_, err = table.AsReturns("a", "a_rv")
	wantError(t, err, crudevol.ErrArgument, "2 realized variances for 0 assets")

	r, err = read(t, "date,a\n2024-01-01,10\n2024-01-02,11\n2024-01-03,9\n2024-01-04,9.5\n").Differences()
	ok(t, err)
	variances := read(t, "date,rv\n2024-01-01,7\n2024-01-02,0.00009\n2024-01-04,0.00004\n")
	attached, report, err := dataset.AttachRealized(r, variances)
	ok(t, err)
	ok(t, attached.Validate())
	wantClose(t, "values", attached.Values[0], []float64{1, 0.5}, 0)
	wantClose(t, "levels", attached.Levels[0], []float64{11, 9.5}, 0)
	wantClose(t, "realized", attached.Realized[0], []float64{9e-5, 4e-5}, 0)
	wantText(t, report.String(), "1 date left out for want of a realized variance (2024-01-03)", "check its units")
	_, _, err = dataset.AttachRealized(r, read(t, "date,rv\n2024-01-02,0\n"))
	wantError(t, err, crudevol.ErrData, "rv is 0 on 2024-01-02")
	_, _, err = dataset.AttachRealized(r, table)
	wantError(t, err, crudevol.ErrArgument, "2 columns for 1 asset")
}

func TestResample(t *testing.T) {
	table := read(t, `date,a,b
2024-01-25,1,1
2024-01-26,2,
2024-01-31,3,3
2024-02-04,4,4
2024-02-05,5,
2024-02-12,6,6
`)
	weekly, err := table.Resample(dataset.Weekly)
	ok(t, err)
	wantTable(t, weekly, "date,a,b|2024-01-25,1,1|2024-02-04,4,4|2024-02-12,6,6")
	wantText(t, weekly.Report().String(), "1 date ending a week without a full row (2024-02-05)")
	monthly, err := table.Resample(dataset.Monthly)
	ok(t, err)
	wantTable(t, monthly, "date,a,b|2024-01-31,3,3|2024-02-12,6,6")

	intraday := read(t, "date,a\n2024-01-02 09:00,1\n2024-01-02 16:00,2\n2024-01-03 09:00,3\n")
	daily, err := intraday.Resample(dataset.Daily)
	ok(t, err)
	wantTable(t, daily, "date,a|2024-01-02,2|2024-01-03,3")
	_, err = table.Resample(0)
	wantError(t, err, crudevol.ErrArgument)
}

func TestQuietDays(t *testing.T) {
	var got []string
	for _, d := range dataset.QuietDays(2021, 2021) {
		got = append(got, d.Format("01-02"))
	}
	const want = "01-01 01-02 01-18 02-15 05-31 06-18 06-19 07-04 07-05 09-06 10-11 11-11 11-25 12-24 12-25 12-26 12-31"
	if strings.Join(got, " ") != want {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestSampleIsLabelledAndLikeOil(t *testing.T) {
	r := testkit.Try(dataset.Sample().LogReturns()).Must(t)
	wantText(t, strings.Join(r.Names, " "), "simulated_spot simulated_futures")
	testkit.Near(t, "the correlation", stat.Correlation(r.Values[0], r.Values[1], nil), 0.9, 0.05)
	testkit.Near(t, "the last basis", r.Levels[0][r.Len()-1], r.Levels[1][r.Len()-1], 10)

	dataset.Sample().Values[0][0] = -1
	if dataset.Sample().Values[0][0] < 0 {
		t.Error("a change to one copy of the sample reached the next")
	}
}
