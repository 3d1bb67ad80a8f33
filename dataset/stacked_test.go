package dataset_test

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

var stackedFiles = []struct{ name, file, want string }{
	{
		name: "series with numbers for names",
		file: "series_id,date,value|101,2024-01-02,70.5|101,2024-01-03,71|102,2024-01-04,2.5|102,2024-01-05,2.6",
		want: "date,101,102|2024-01-02,70.5,|2024-01-03,71,|2024-01-04,,2.5|2024-01-05,,2.6",
	},
	{
		name: "fuels under an unknown heading, on days of their own",
		file: "Data,Surowiec,Cena|2024-01-02,WTI,70.5|2024-01-03,Brent,75|2024-01-04,WTI,71|2024-01-05,Brent,76",
		want: "date,WTI,Brent|2024-01-02,70.5,|2024-01-03,,75|2024-01-04,71,|2024-01-05,,76",
	},
	{
		name: "a remark is no series",
		file: "Date,State,Price|2024-01-02,final,70.5|2024-01-03,final,75|2024-01-04,early,71|2024-01-05,early,76",
		want: "date,Price|2024-01-02,70.5|2024-01-03,75|2024-01-04,71|2024-01-05,76",
	},
	{
		name: "JSON lists under keys",
		file: `{"data":{"WTI":[{"date":"2024-01-02","close":70.5},{"date":"2024-01-03","close":71}],
			"Brent":[{"date":"2024-01-02","close":75},{"date":"2024-01-03","close":76}]}}`,
		want: "date,WTI,Brent|2024-01-02,70.5,75|2024-01-03,71,76",
	},
	{
		name: "JSON records under keys",
		file: `{"0":{"date":"2024-01-02","close":70.5},"1":{"date":"2024-01-03","close":71}}`,
		want: "date,close|2024-01-02,70.5|2024-01-03,71",
	},
	{
		name: "XML series with an id",
		file: `<r><Series id="a"><Obs date="2024-01-02" v="70.5"/><Obs date="2024-01-03" v="71"/></Series>
			<Series id="b"><Obs date="2024-01-04" v="2.5"/><Obs date="2024-01-05" v="2.6"/></Series></r>`,
		want: "date,a,b|2024-01-02,70.5,|2024-01-03,71,|2024-01-04,,2.5|2024-01-05,,2.6",
	},
	{
		name: "months as periods",
		file: "Series ID,Year,Period,Value|WPU0561,2023,M12,210.5|WPU0561,2024,M01,212.5",
		want: "date,Value|2023-12-01,210.5|2024-01-01,212.5",
	},
}

func TestStackedSeriesStayApart(t *testing.T) {
	for _, c := range stackedFiles {
		t.Run(c.name, func(t *testing.T) { wantTable(t, read(t, lines(c.file)), c.want) })
	}
}

// namedMonths are files with July 2024 at 76.5 and August at 76.25.
var namedMonths = []string{
	"Date,Month,Settle|2024-06-03,JLY 24,76.5|2024-06-03,AUG 24,76.25|2024-06-04,JLY 24,76.5|2024-06-04,AUG 24,76.25",
	"Date,juil. 24,août 24|2024-06-03,76.5,76.25",
	"Date,Strip,Settle|2024-06-03,7/1/2024,76.5|2024-06-03,8/1/2024,76.25",
	"Date,CL 01.07.2024,CL 01.08.2024|2024-06-03,76.5,76.25",
	"Date,Expiry,Settle|2024-06-03,20/06/2024,76.5|2024-06-03,22/07/2024,76.25",
}

func TestCurveMonthsInOtherSpellings(t *testing.T) {
	for _, file := range namedMonths {
		curve, _, err := read(t, lines(file)).Curve(futures.CL)
		ok(t, err)
		wantClose(t, file, slices.Concat(curve.Prices[0][:1], curve.Prices[1][:1]), []float64{76.5, 76.25}, 0)
	}

	fromZero := read(t, lines("Date,M0,M1,M2|2024-06-03,76.5,76.25,76"))
	_, _, err := fromZero.Curve(futures.CL)
	wantError(t, err, crudevol.ErrData, "WithNearest")
}

func TestCurveNamesZerosBeforeAListing(t *testing.T) {
	table := read(t, lines("Date,CLN24,CLQ24|2024-06-03,76.5,0|2024-06-04,76.6,76.2|2024-06-05,76.4,76.1"))
	_, report, err := table.Curve(futures.CL)
	ok(t, err)
	wantText(t, report.Of(dataset.NoteZeroMark).String(), "CLQ24", "2024-06-03", `WithMissing("0")`)
}

func TestNinesMarkMissingPrices(t *testing.T) {
	file := lines("Date,WTI|2024-01-02,70.5|2024-01-03,-999.00|2024-01-04,71|2024-01-05,70.8")
	wantText(t, read(t, file).Report().Of(dataset.NoteZeroMark).String(), `WithMissing("-999")`)
	wantError(t, errorOf(read(t, file).LogReturns()), crudevol.ErrData, `WithMissing("-999")`)
	ok(t, errorOf(read(t, file, dataset.WithMissing("-999")).LogReturns()))
}

func TestSparseColumnsShareANote(t *testing.T) {
	table := read(t, lines("Date,a,b,c,d,e,f|2024-01-02,1,2,,,,6|2024-01-03,,,3,4,5,6|2024-01-04,1,2,3,4,5,6"))
	notes := table.Report().Of(dataset.NoteMissing)
	if len(notes) != 1 {
		t.Fatalf("got %v", notes)
	}
	wantNames(t, notes[0].Columns, "a", "b", "c", "d", "e")
	wantDates(t, notes[0].Dates, date("2024-01-02"), date("2024-01-03"))
}

func TestUnitsApartFromTheHeading(t *testing.T) {
	centsAGallon := futures.PriceUnit{Per: futures.Gallon, Cents: true}
	dollarsABarrel := futures.PriceUnit{Per: futures.Barrel}
	for top, want := range map[string]futures.PriceUnit{
		"Jet fuel (Cents per Gallon)|Source: EIA|Date,Price":                   centsAGallon,
		"Jet fuel|Prices in cents|Date,Price":                                  {Cents: true},
		"Dollars per Barrel|Date,Price USD":                                    dollarsABarrel,
		"Dollars per Barrel|Date,Jet c/gal":                                    centsAGallon,
		"Date,Western Canadian Select USD/bbl":                                 dollarsABarrel,
		"Dollars per Barrel|Date,Volume":                                       {},
		"Dollars per Barrel|Date,Gasoil EUR/t":                                 {},
		"Crude in Dollars per Barrel and Products in Dollars per Gallon|Date,": {},
		"Crude in $/bbl and products in cents|Date,Price":                      {},
		"Subscribe for $99|Date,Price":                                         {},
		"Date,Diesel (euro cents per litre)":                                   {},
		"Date,Diesel (CAD $/litre)":                                            {},
		"Date,AECO C$/GJ":                                                      {},
	} {
		table := read(t, lines(top+"|2024-01-02,250.5|2024-01-03,251.5"))
		got, known := table.PriceUnit(table.Names[0])
		if got != want || known != (want != futures.PriceUnit{}) {
			t.Errorf("%s: got %+v, %v", top, got, known)
		}
	}

	long := read(t, lines("Date,Symbol,Value,Currency,UOM|2024-01-02,A,75.5,USD,BBL|2024-01-02,B,250.5,USC,GAL"))
	if got, _ := long.PriceUnit("B"); got != centsAGallon {
		t.Errorf("got %+v from two columns", got)
	}
}

// earlyClose returns a price that makes a share of each of the futures' moves a day later.
func earlyClose(name string, lateShare float64) *dataset.Table {
	table := walk(name, 70, 2)
	closes := slices.Clone(table.Values[0])
	for i := 1; i < len(closes); i++ {
		table.Values[0][i] = math.Pow(closes[i], 1-lateShare) * math.Pow(closes[i-1], lateShare)
	}
	return table
}

func TestAnEarlyCloseOrAWrongDate(t *testing.T) {
	for _, c := range []struct {
		futures   string
		lateShare float64
		shift     int
		want      dataset.NoteKind
	}{
		{futures: "brent1", lateShare: 0.35},
		{futures: "brent1", lateShare: 0.35, shift: 1, want: dataset.NoteLag},
		{futures: "brent1", lateShare: 0.35, shift: -1, want: dataset.NoteLag},
		{futures: "b", lateShare: 0.35, shift: -1, want: dataset.NoteLead},
		{futures: "ng1", lateShare: 0.65},
		{futures: "b", lateShare: 0.65, want: dataset.NoteLead},
	} {
		spot := testkit.Try(earlyClose("a", c.lateShare).Shift(c.shift)).Must(t)
		notes := joined(t, spot, walk(c.futures, 70, 1)).Report().Of(dataset.NoteLag, dataset.NoteLead)
		var got dataset.NoteKind
		if len(notes) > 0 {
			got = notes[0].Kind
		}
		if got != c.want {
			t.Errorf("%+v: got %v", c, notes)
		}
	}
}
