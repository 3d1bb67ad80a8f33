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
	for _, c := range []struct {
		returns        func() (crudevol.Returns, error)
		values, levels []float64
	}{
		{early.LogReturns, []float64{100 * math.Log(1.25), 100 * math.Log(1.2)}, []float64{100 * math.Log(25), 100 * math.Log(24.6)}},
		{early.SimpleReturns, []float64{25, 20}, []float64{100 * math.Log(25), 100 * math.Log(24.6)}},
		{early.Differences, []float64{5, 4.1}, []float64{25, 24.6}},
	} {
		r, err := c.returns()
		ok(t, err)
		wantClose(t, "values", slices.Concat(r.Values...), c.values, 1e-13)
		wantClose(t, "levels", slices.Concat(r.Levels...), c.levels, 1e-13)
		if !slices.Equal(r.Dates, []time.Time{date("2020-04-17")}) || !slices.Equal(r.Names, []string{"wti", "cl1"}) {
			t.Errorf("got dates %v and names %v", r.Dates, r.Names)
		}
	}
	if got, want := early.Report().String(), "wti: 1 date without a value, left out for every column (2020-04-16)\n"; got != want {
		t.Errorf("got the report %q, want %q", got, want)
	}
}

func TestNonPositivePrice(t *testing.T) {
	futures, err := read(t, threeMarkets).Select("cl1")
	ok(t, err)
	_, err = futures.LogReturns()
	wantError(t, err, crudevol.ErrData)
	var bad *dataset.NonPositiveError
	if !errors.As(err, &bad) || bad.Column != "cl1" || bad.Price != -37.63 || !bad.Date.Equal(date("2020-04-20")) ||
		err.Error() != "dataset: cl1 is -37.63 on 2020-04-20: log returns need positive prices; use Differences" {
		t.Errorf("got %v", err)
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
	tokyo, hawaii := time.FixedZone("", 9*3600), time.FixedZone("", -10*3600)
	table := read(t, threeMarkets)
	wantTable(t, table.Between(time.Date(2020, 4, 17, 23, 0, 0, 0, hawaii), time.Date(2020, 4, 20, 1, 0, 0, 0, tokyo)),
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
	wantText(t, named.Report().String(), "1 line above", "spot: 1 date lost in the join (2024-01-02)", "futures: 1 date lost in the join (2024-01-05)")
	futures, err := named.Select("futures")
	ok(t, err)
	if report := futures.Between(date("2024-01-05"), time.Time{}).Report(); len(report) != 1 || report[0].Kind != dataset.NoteLost ||
		!slices.Equal(report[0].Dates, []time.Time{date("2024-01-05")}) || !slices.Equal(report[0].Columns, []string{"futures"}) {
		t.Errorf("the report keeps what does not concern the table:\n%v", report)
	}

	_, err = dataset.Join(a, read(t, "Date,x\n2023-01-02,1\n"))
	wantError(t, err, crudevol.ErrData, "no date in common", "2023-01-02")
	_, err = dataset.Join(a, read(t, "Date,x\n2024-01-02 00:00,1\n2024-01-02 01:00,1\n"))
	wantError(t, err, crudevol.ErrData, "Resample(Daily)")
	local := &dataset.Table{Dates: []time.Time{time.Date(2024, 1, 3, 0, 0, 0, 0, time.FixedZone("", 9*3600))}, Names: []string{"x"}, Values: [][]float64{{9}}}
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
	days, a := weekdays(date("2024-01-01"), 2), []string{"a"}
	for _, table := range []*dataset.Table{
		nil, {}, {Dates: days}, {Dates: days, Values: [][]float64{{1, 2}}},
		{Dates: days, Names: a, Values: [][]float64{{1}}},
		{Names: []string{"a", "b"}, Values: [][]float64{{1, 2}, {1}}},
		{Dates: []time.Time{days[1], days[0]}, Names: a, Values: [][]float64{{1, 2}}},
		{Dates: days, Names: a, Values: [][]float64{{1, math.Inf(1)}}},
	} {
		second := func(_ *dataset.Table, err error) error { return err }
		returns := func(_ crudevol.Returns, err error) error { return err }
		_, _, attach := dataset.AttachRealized(crudevol.NewReturns([]float64{1}), table)
		for i, err := range []error{
			second(table.Select("a")), second(table.Price()), second(table.Rename("b")), second(table.Resample(dataset.Weekly)),
			second(dataset.Join(table, table)), second(table.Roll("a", "b", days, dataset.ByRatio)), table.WriteCSV(io.Discard), attach,
			returns(table.LogReturns()), returns(table.AsReturns()), returns(table.Between(time.Time{}, time.Time{}).Differences()),
		} {
			if !errors.Is(err, crudevol.ErrData) && !errors.Is(err, crudevol.ErrArgument) {
				t.Errorf("call %d on %v: got %v", i, table, err)
			}
		}
		if report := table.Report(); report != nil {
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
	for _, result := range []*dataset.Table{selected, joined, table.Between(time.Time{}, time.Time{}), {Dates: r.Dates, Names: r.Names, Values: r.Values}} {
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
	if report := table.Report(); len(report) != 0 {
		t.Errorf("ordinary prices have the report %v", report)
	}
	prices[20], prices[40], prices[50] = prices[19], 710, 0
	copy(prices[60:], []float64{nan, nan, nan, nan, nan})
	copy(prices[100:], []float64{69, 69, 69, 69, 69})
	const want = `oil: 5 dates without a value (2024-05-24, 2024-05-27 and 3 more)
oil: 1 gap of more than 5 days (2024-05-23 to 2024-05-31)
oil: 1 date with the last price repeated on a holiday or weekend (2024-03-29)
oil: 1 date with the same price for the 5th time running (2024-07-25)
oil: 1 price of zero or less (0 on 2024-05-10)
oil: 2 suspected outliers (70 to 710 on 2024-04-26, 710 to 72 on 2024-04-29)
`
	if got := table.Report().String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestReadyMadeReturnsAndVariances(t *testing.T) {
	table := read(t, "date,a,a_rv\n2024-01-02,1,0.9\n2024-01-03,-2,\n2024-01-04,0.5,0.4\n")
	r, err := table.AsReturns("a_rv")
	ok(t, err)
	var b strings.Builder
	ok(t, dataset.WriteReturnsCSV(&b, r))
	if want := "date,a,a_rv\n2024-01-02,1,0.9\n2024-01-04,0.5,0.4\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
	_, err = table.AsReturns("a", "a_rv")
	wantError(t, err, crudevol.ErrArgument, "2 realized variances for 0 assets")

	r, err = read(t, "date,a\n2024-01-01,10\n2024-01-02,11\n2024-01-03,9\n2024-01-04,9.5\n").Differences()
	ok(t, err)
	attached, report, err := dataset.AttachRealized(r, read(t, "date,rv\n2024-01-01,7\n2024-01-02,0.00009\n2024-01-04,0.00004\n"))
	ok(t, errors.Join(err, attached.Validate()))
	wantClose(t, "attached", slices.Concat(attached.Values[0], attached.Levels[0], attached.Realized[0]), []float64{1, 0.5, 11, 9.5, 9e-5, 4e-5}, 0)
	wantText(t, report.String(), "1 date left out for want of a realized variance (2024-01-03)", "check its units")
	_, _, err = dataset.AttachRealized(r, read(t, "date,rv\n2024-01-02,0\n"))
	wantError(t, err, crudevol.ErrData, "rv is 0 on 2024-01-02")
	_, _, err = dataset.AttachRealized(r, table)
	wantError(t, err, crudevol.ErrArgument, "2 columns for 1 asset")
}

func TestResample(t *testing.T) {
	table := read(t, "date,a,b\n2024-01-25,1,1\n2024-01-26,2,\n2024-01-31,3,3\n2024-02-04,4,4\n2024-02-05,5,\n2024-02-12,6,6\n")
	weekly, err := table.Resample(dataset.Weekly)
	ok(t, err)
	wantTable(t, weekly, "date,a,b|2024-01-25,1,1|2024-02-04,4,4|2024-02-12,6,6")
	wantText(t, weekly.Report().String(), "1 date ending a week without a full row (2024-02-05)")
	monthly, err := table.Resample(dataset.Monthly)
	ok(t, err)
	wantTable(t, monthly, "date,a,b|2024-01-31,3,3|2024-02-12,6,6")
	daily, err := read(t, "date,a\n2024-01-02 09:00,1\n2024-01-02 16:00,2\n2024-01-03 09:00,3\n").Resample(dataset.Daily)
	ok(t, err)
	wantTable(t, daily, "date,a|2024-01-02,2|2024-01-03,3")
	_, err = table.Resample(0)
	wantError(t, err, crudevol.ErrArgument)
}

func TestRollIsNeitherGainNorLoss(t *testing.T) {
	const curve = "date,c2,c1\n2024-01-18,55,50\n2024-01-19,60,40\n2024-01-22,70,66\n2024-02-20,80,33\n2024-02-21,90,100\n"
	expiries := []time.Time{date("2024-02-20"), date("2024-01-19"), date("2024-03-20"), date("2023-12-19")}
	for _, c := range []struct {
		content string
		by      dataset.Adjustment
		want    []float64
	}{
		{curve, dataset.ByRatio, []float64{-20, 10, -50, 25}},
		{curve, dataset.ByDifference, []float64{-10, 6, -33, 20}},
		{strings.Replace(curve, "60,40", "60,", 1), dataset.ByDifference, []float64{5, 6, -33, 20}},
		{strings.Replace(curve, "60,40", ",40", 1), dataset.ByDifference, []float64{11, -33, 20}},
	} {
		rolled, err := read(t, c.content).Roll("c1", "c2", expiries, c.by)
		ok(t, err)
		r, err := rolled.Differences()
		if c.by == dataset.ByRatio {
			r, err = rolled.SimpleReturns()
		}
		ok(t, err)
		wantClose(t, "returns", r.Values[0], c.want, 1e-13)
		report := rolled.Report().String()
		if !slices.Equal(r.Names, []string{"c1"}) || rolled.Values[0][4] != 100 || strings.Contains(report, "early roll") != (c.content != curve) {
			t.Errorf("got %s with the report\n%s", asCSV(t, rolled), report)
		}
	}

	rolled, err := read(t, curve+"2024-06-03,1,1\n").Roll("c1", "c2", expiries[:2], dataset.ByRatio)
	ok(t, err)
	wantText(t, rolled.Report().String(), "perhaps not adjusted (2024-06-03)")
	_, err = read(t, strings.Replace(curve, "40", "-40", 1)).Roll("c1", "c2", expiries, dataset.ByRatio)
	wantError(t, err, crudevol.ErrData, "-40 on 2024-01-19", "ByDifference")
	_, err = read(t, "date,c1,c2\n2024-01-19,1,2\n2024-02-21,3,4\n").Roll("c1", "c2", expiries, dataset.ByRatio)
	wantError(t, err, crudevol.ErrData, "expires on 2024-02-20")
	_, err = read(t, curve).Roll("c1", "c2", expiries[2:], dataset.ByRatio)
	wantError(t, err, crudevol.ErrArgument, "none of them within")
}

// steady is a path with the same covariances in each of two periods.
type steady struct{}

func (steady) Len() int                { return 2 }
func (steady) Dim() int                { return 2 }
func (steady) Cov(_, i, j int) float64 { return [][]float64{{4, 3}, {3, 9}}[i][j] }

// steadyLaw is the law of one such period.
type steadyLaw struct{ crudevol.Law }

func (steadyLaw) Dim() int             { return 2 }
func (steadyLaw) Mean(i int) float64   { return float64(i) - 0.5 }
func (steadyLaw) Cov(i, j int) float64 { return steady{}.Cov(0, i, j) }

func TestWritePathCSV(t *testing.T) {
	path, err := crudevol.NewPath([]crudevol.Law{steadyLaw{}}, []time.Time{date("2024-01-02")}, []string{"@s", "f"})
	ok(t, err)
	for _, c := range []struct {
		path crudevol.CovPath
		want string
	}{
		{path, "date,'@s_mean,f_mean,'@s_variance,f_variance,'@s_f_covariance,'@s_f_correlation\n2024-01-02,-0.5,0.5,4,9,3,0.5\n"},
		{steady{}, "step,asset 0_variance,asset 1_variance,asset 0_asset 1_covariance,asset 0_asset 1_correlation\n1,4,9,3,0.5\n2,4,9,3,0.5\n"},
	} {
		var b strings.Builder
		if ok(t, dataset.WritePathCSV(&b, c.path)); b.String() != c.want {
			t.Errorf("got %q, want %q", b.String(), c.want)
		}
	}
	wantError(t, dataset.WritePathCSV(io.Discard, (*crudevol.Path)(nil)), crudevol.ErrArgument)
	r, w := io.Pipe()
	ok(t, r.Close())
	wantError(t, dataset.WritePathCSV(w, path), io.ErrClosedPipe)
}

func TestFormulasStayText(t *testing.T) {
	table := &dataset.Table{Names: []string{"=1+1", "\t-2", "a;+3", "a-b"}, Values: [][]float64{{-1}, {2}, {3}, {4}}}
	wantTable(t, table, "'=1+1,'-2,a;'+3,a-b|-1,2,3,4")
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
	if dataset.Sample().Values[0][0] = -1; dataset.Sample().Values[0][0] < 0 {
		t.Error("a change to one copy of the sample reached the next")
	}
}
