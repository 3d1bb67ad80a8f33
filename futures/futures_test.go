package futures_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func date(text string) time.Time {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		panic(err)
	}
	return day
}

func month(text string) futures.Month { return futures.MonthOf(date(text + "-01")) }

func TestLastTradeByHand(t *testing.T) {
	for _, c := range []struct {
		contract       futures.Contract
		delivery, want string
	}{
		{contract: futures.CL, delivery: "2020-05", want: "2020-04-21"},  // the 25th is a Saturday
		{contract: futures.CL, delivery: "2025-01", want: "2024-12-19"},  // the 25th is Christmas
		{contract: futures.HO, delivery: "2024-04", want: "2024-03-28"},  // the 29th is Good Friday
		{contract: futures.RB, delivery: "2022-01", want: "2021-12-31"},  // New Year's Day is a Saturday
		{contract: futures.NG, delivery: "2024-12", want: "2024-11-26"},  // the 28th is Thanksgiving
		{contract: futures.BRN, delivery: "2020-10", want: "2020-08-28"}, // the 31st is a bank holiday
		{contract: futures.BRN, delivery: "2025-02", want: "2024-12-30"}, // not on New Year's Eve
		{contract: futures.BRN, delivery: "2015-07", want: "2015-06-15"}, // the earlier rule
	} {
		got := testkit.Try(c.contract.LastTrade(month(c.delivery))).Must(t)
		if !got.Equal(date(c.want)) {
			t.Errorf("%v %s last trades on %v, want %s", c.contract, c.delivery, got, c.want)
		}
	}
}

func TestLastTradeMatchesTheExchangesFrom2013(t *testing.T) {
	file := testkit.Try(os.Open(testkit.Shared(t, "data", "expiries.csv"))).Must(t)
	defer func() { _ = file.Close() }()
	checked := 0
	for _, row := range testkit.Try(csv.NewReader(file).ReadAll()).Must(t)[1:] {
		symbol, delivery, want := row[0], row[1], row[2]
		if want < "2013" {
			continue
		}
		contract := testkit.Try(futures.Lookup(symbol)).Must(t)
		got := testkit.Try(contract.LastTrade(month(delivery))).Must(t)
		if !got.Equal(date(want)) {
			t.Errorf("%s %s last trades on %v, want %s", symbol, delivery, got, want)
		}
		checked++
	}
	if checked < 5*12*12 {
		t.Errorf("only %d dates were checked", checked)
	}
}

func TestExpiriesAscendOnTradingDays(t *testing.T) {
	for _, contract := range []futures.Contract{futures.CL, futures.HO, futures.RB, futures.NG, futures.BRN} {
		expiries := testkit.Try(contract.Expiries(date("1985-01-01"), date("2100-01-01"), 0)).Must(t)
		for i, e := range expiries[1:] {
			before := expiries[i]
			if e.Delivery != before.Delivery.Add(1) || !contract.RollDay(e).After(before.LastTrade) {
				t.Fatalf("%v: %v follows %v", contract, e, before)
			}
			if !contract.IsTradingDay(e.LastTrade) {
				t.Fatalf("%v: %v expires on a day without trading", contract, e)
			}
		}
	}
}

func TestADayIsTheOneItsOwnZoneShows(t *testing.T) {
	lateOnExpiry := time.Date(2020, time.April, 21, 23, 0, 0, 0, time.FixedZone("Chicago", -5*60*60))
	nearest := testkit.Try(futures.CL.Expiries(lateOnExpiry, lateOnExpiry, 0)).Must(t)
	if len(nearest) != 1 || nearest[0].Delivery != month("2020-05") {
		t.Errorf("the nearest contracts are %v, want May 2020", nearest)
	}
}

func TestOwnContract(t *testing.T) {
	quarterly := []futures.Expiry{
		{Delivery: month("2026-06"), LastTrade: date("2026-06-11")},
		{Delivery: month("2026-03"), LastTrade: date("2026-03-12")},
	}
	own := futures.Contract{Symbol: "G", Size: 100, Unit: futures.Tonne}
	testkit.Refused(t, own.Validate(), crudevol.ErrArgument, "G", "NewCalendar")

	own.Calendar = testkit.Try(futures.NewCalendar(quarterly, []time.Time{date("2026-03-10")})).Must(t)
	if got := own.RollDay(quarterly[1]); !got.Equal(date("2026-03-06")) {
		t.Errorf("the roll is on %v, want 6 March, as the 10th is a holiday", got)
	}
	listed := testkit.Try(own.Expiries(date("2026-03-13"), date("2026-03-13"), 3)).Must(t)
	if !slices.Equal(listed, quarterly[:1]) {
		t.Errorf("the months are %v, want June alone", listed)
	}
	_, err := own.LastTrade(month("2026-04"))
	testkit.Refused(t, err, crudevol.ErrArgument, "April 2026")
	_, err = own.Expiries(date("2026-07-01"), date("2026-07-01"), 0)
	testkit.Refused(t, err, crudevol.ErrArgument, "June 2026", "2026-07-01")

	quarterly[0].LastTrade = date("2026-03-01")
	_, err = futures.NewCalendar(quarterly, nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "must expire later")
}

func TestCorrectedDate(t *testing.T) {
	corrected := futures.CL
	exception := futures.Expiry{Delivery: month("2012-12"), LastTrade: date("2012-11-16")}
	corrected.Calendar = testkit.Try(futures.CL.Calendar.With([]futures.Expiry{exception})).Must(t)
	got := testkit.Try(corrected.Expiries(date("2012-11-01"), date("2012-11-19"), 0)).Must(t)
	if len(got) != 2 || got[0] != exception || !got[1].LastTrade.Equal(date("2012-12-19")) {
		t.Errorf("the expiries are %v", got)
	}
	exception.LastTrade = date("2013-11-16")
	_, err := futures.CL.Calendar.With([]futures.Expiry{exception})
	testkit.Refused(t, err, crudevol.ErrArgument, "December 2012", "January 2013")
}

func TestConversions(t *testing.T) {
	jet := futures.Fuel{Density: 0.8, HeatContent: 5.67}
	for _, c := range []struct {
		from, to futures.Unit
		want     float64
	}{
		{from: futures.Barrel, to: futures.Gallon, want: 42},
		{from: futures.Barrel, to: futures.Litre, want: 158.987294928},
		{from: futures.Tonne, to: futures.Litre, want: 1250},
		{from: futures.Tonne, to: futures.Barrel, want: 7.862263463},
		{from: futures.Barrel, to: futures.Therm, want: 56.7},
		{from: futures.MMBtu, to: futures.Gigajoule, want: 1.05505585262},
	} {
		got := testkit.Try(futures.Convert(1, c.from, c.to, jet)).Must(t)
		testkit.Near(t, c.from.String()+" in "+c.to.Plural(), got, c.want, 1e-9)
	}
	centsAGallon := futures.PriceUnit{Per: futures.Gallon, Cents: true}
	dollarsABarrel := futures.PriceUnit{Per: futures.Barrel}
	price := testkit.Try(futures.ConvertPrice(-250, centsAGallon, dollarsABarrel, futures.Fuel{})).Must(t)
	testkit.Near(t, "the price", price, -105, 1e-12)

	_, err := futures.Convert(1, futures.Tonne, futures.Barrel, futures.Fuel{})
	testkit.Refused(t, err, crudevol.ErrArgument, "tonnes", "barrels", "density")
	_, err = futures.Convert(1, futures.Tonne, futures.Barrel, futures.Fuel{Density: 800})
	testkit.Refused(t, err, crudevol.ErrArgument, "800", "kilograms a litre")
	_, err = futures.Convert(1, futures.Gallon, futures.MMBtu, futures.Fuel{})
	testkit.Refused(t, err, crudevol.ErrArgument, "heat content")
	_, err = futures.Convert(1, 0, futures.Barrel, jet)
	testkit.Refused(t, err, crudevol.ErrArgument, "no unit")
}

func TestUnitsRoundTrip(t *testing.T) {
	jet := futures.Fuel{Density: 0.8, HeatContent: 5.67}
	anyUnit := rapid.Map(rapid.IntRange(int(futures.Barrel), int(futures.Gigajoule)), func(u int) futures.Unit {
		return futures.Unit(u)
	})
	testkit.Check(t, func(rt *rapid.T) {
		from, to := anyUnit.Draw(rt, "from"), anyUnit.Draw(rt, "to")
		there := testkit.Try(futures.Convert(3, from, to, jet)).Must(t)
		testkit.Near(t, "there and back", testkit.Try(futures.Convert(there, to, from, jet)).Must(t), 3, 1e-12)
		if parsed := testkit.Try(futures.ParseUnit(from.Plural())).Must(t); parsed != from {
			rt.Errorf("%q is read as %v", from.Plural(), parsed)
		}
	})
}

func TestJSON(t *testing.T) {
	type trade struct {
		Contract futures.Contract
		Delivery futures.Month
	}
	encoded := testkit.Try(json.Marshal(trade{Contract: futures.HO, Delivery: month("2026-03")})).Must(t)
	const want = `{"Contract":{"Symbol":"HO","Size":42000,"Unit":"gallon"},"Delivery":"2026-03"}`
	if string(encoded) != want {
		t.Errorf("the JSON is %s, want %s", encoded, want)
	}
	var decoded trade
	if err := json.Unmarshal(encoded, &decoded); err != nil {
		t.Fatal(err)
	}
	if got := testkit.Try(decoded.Contract.LastTrade(decoded.Delivery)).Must(t); !got.Equal(date("2026-02-27")) {
		t.Errorf("the decoded contract last trades on %v", got)
	}
}

// steppedCurve has CL's months 10 apart, from -40 for February 2020, each rising by 1 a trading day.
func steppedCurve(t *testing.T, depth int) futures.Curve {
	curve := futures.Curve{Contract: futures.CL, Prices: make([][]float64, depth)}
	for n := range 120 {
		day := futures.CL.AddTradingDays(date("2020-01-02"), n)
		curve.Dates = append(curve.Dates, day)
		for k, e := range testkit.Try(futures.CL.Expiries(day, day, depth-1)).Must(t) {
			curve.Prices[k] = append(curve.Prices[k], float64(10*int(e.Delivery.Month)-60+n))
		}
	}
	return curve
}

func TestPositionsEarnNoRollJumps(t *testing.T) {
	curve := steppedCurve(t, 3)
	type stretch struct{ delivery, until string }
	for _, c := range []struct {
		name string
		hold func(from, to time.Time) (futures.Position, error)
		days int
		want []stretch
	}{
		{name: "rolled", hold: curve.Rolled, days: 40, want: []stretch{
			{delivery: "2020-02", until: "2020-01-15"},
			{delivery: "2020-03", until: "2020-02-14"},
			{delivery: "2020-04", until: "2020-03-02"},
		}},
		{name: "matched", hold: curve.Matched, days: 20, want: []stretch{{delivery: "2020-03", until: "2020-01-31"}}},
		{name: "matched beyond the curve", hold: curve.Matched, days: 80, want: []stretch{
			{delivery: "2020-04", until: "2020-03-17"},
			{delivery: "2020-06", until: "2020-04-28"},
		}},
	} {
		position := testkit.Try(c.hold(curve.Dates[0], curve.Dates[c.days])).Must(t)
		testkit.Near(t, c.name+" gain", position.Gain(), float64(c.days), 0)
		same := slices.EqualFunc(position, c.want, func(h futures.Holding, s stretch) bool {
			return h.Delivery == month(s.delivery) && h.To.Equal(date(s.until))
		})
		if !same {
			t.Errorf("the %s position is %v, want %v", c.name, position, c.want)
		}
	}
}

func TestBadCurves(t *testing.T) {
	front := steppedCurve(t, 1)
	_, err := front.Rolled(front.Dates[0], front.Dates[20])
	testkit.Refused(t, err, crudevol.ErrData, "March 2020", "2020-01-15")
	_, err = front.Matched(front.Dates[5], front.Dates[5])
	testkit.Refused(t, err, crudevol.ErrArgument, "cannot end")
	_, err = front.Price(date("2020-01-04"), month("2020-02"))
	testkit.Refused(t, err, crudevol.ErrData, "2020-01-04")

	front.Prices[0][3] = math.Inf(1)
	testkit.Refused(t, front.Validate(), crudevol.ErrData, "2020-01-07")
	front.Prices[0] = front.Prices[0][:5]
	testkit.Refused(t, front.Validate(), crudevol.ErrData, "5 prices for 120 dates")
	slices.Reverse(front.Dates)
	testkit.Refused(t, front.Validate(), crudevol.ErrData, "oldest first")
}

func TestAPriceUnitWithoutAQuantity(t *testing.T) {
	if got := (futures.PriceUnit{Cents: true}).String(); got != "cents" {
		t.Errorf("it is called %q", got)
	}
}
