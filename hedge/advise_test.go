package hedge_test

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// The products of the simulated market, which ends on 2026-01-15.
const (
	jet = iota
	gasoline
	crude
)

func day(year int, month time.Month, d int) time.Time {
	return time.Date(year, month, d, 0, 0, 0, 0, time.UTC)
}

// sampleExposure returns a purchase of 100 contracts' worth on 2026-02-13, and the three curves.
func sampleExposure(product int) (hedge.Exposure, []futures.Curve) {
	spot, curves := dataset.SampleFutures()
	contract := curves[product].Contract
	return hedge.Exposure{
		Name: spot.Names[product], Dates: spot.Dates, Prices: spot.Values[product],
		Unit: contract.Unit, Quantity: -100 * contract.Size, To: day(2026, time.February, 13),
	}, curves
}

func advise(t *testing.T, e hedge.Exposure, curves []futures.Curve, opts ...hedge.OrderOption) *hedge.Order {
	t.Helper()
	return testkit.Try(hedge.Advise(t.Context(), e, curves, opts...)).Must(t)
}

// endingOn returns the exposure with its prices up to row last.
func endingOn(e hedge.Exposure, last int) hedge.Exposure {
	e.Dates, e.Prices = e.Dates[:last+1], e.Prices[:last+1]
	return e
}

// checkCloses checks that the later trades leave no contract open, and none past its last trading day.
func checkCloses(t *testing.T, o *hedge.Order) {
	t.Helper()
	type month struct {
		symbol   string
		delivery futures.Month
	}
	open := map[month]int{}
	for _, leg := range o.Legs {
		open[month{symbol: leg.Contract.Symbol, delivery: leg.Delivery}] += leg.Sell
		testkit.Near(t, "the rounding of "+leg.String(), float64(leg.Sell), leg.Exact, 0.5)
	}
	for _, trade := range o.Later {
		open[month{symbol: trade.Contract.Symbol, delivery: trade.Delivery}] += trade.Sell
		last := testkit.Try(trade.Contract.LastTrade(trade.Delivery)).Must(t)
		if trade.Contract.AddTradingDays(trade.Date, futures.RollDays).After(last) || !trade.Date.After(o.Date) {
			t.Errorf("%v cannot be traded, as the month expires on %v", trade, last)
		}
	}
	for m, contracts := range open {
		if contracts != 0 {
			t.Errorf("%d of %v stay open", contracts, m)
		}
	}
}

func TestABuyerBuysAndASellerSells(t *testing.T) {
	e, curves := sampleExposure(jet)
	buyer := advise(t, e, curves[:1])
	leg := buyer.Legs[0]
	march := futures.Month{Year: 2026, Month: time.March}
	if len(buyer.Legs) != 1 || leg.Delivery != march || buyer.Side != hedge.Buy {
		t.Fatalf("the order is\n%v", buyer)
	}
	testkit.Near(t, "the contracts to sell", float64(leg.Sell), -100, 8)
	testkit.Near(t, "the leg's price", leg.Price, curves[jet].Prices[1][len(e.Dates)-1], 1e-12)
	testkit.Near(t, "the buyer's VaR", buyer.Hedged.VaR, (buyer.High-buyer.Price)*buyer.Quantity, 1e-3)
	checkCloses(t, buyer)

	e.Quantity = -e.Quantity
	seller := advise(t, e, curves[:1])
	if seller.Legs[0].Sell != -leg.Sell || seller.Price != buyer.Price {
		t.Errorf("the seller's order is\n%v", seller)
	}
	testkit.Near(t, "the seller's VaR", seller.Hedged.VaR, (seller.Price-seller.Low)*seller.Quantity, 1e-3)
	for _, o := range []*hedge.Order{buyer, seller} {
		ordered := 0 < o.Hedged.VaR && o.Hedged.VaR < o.Hedged.ES && 2*o.Hedged.ES < o.Unhedged.ES
		if !ordered || o.Margin.VaR < 0.8*o.Unhedged.VaR || o.Margin.VaR > 1.6*o.Unhedged.VaR {
			t.Errorf("the risks are out of proportion in\n%v", o)
		}
	}
}

// Spot has spikes upwards only, which hurt a buyer and not a seller.
func TestRiskIsOnTheUsersOwnSide(t *testing.T) {
	e, curves := sampleExposure(jet)
	for row := 7; row < len(e.Prices)-30; row += 14 {
		e.Prices[row] *= 1.3
	}
	buyer := advise(t, e, curves[:1])
	e.Quantity = -e.Quantity
	seller := advise(t, e, curves[:1])
	if buyer.Hedged.ES < 2*seller.Hedged.ES {
		t.Errorf("the buyer's expected shortfall is %v and the seller's %v", buyer.Hedged.ES, seller.Hedged.ES)
	}
}

// A spot price that is the held month's plus a premium is locked at the matched price plus that premium.
func TestAPerfectHedgeLocksTheCurve(t *testing.T) {
	e, curves := sampleExposure(crude)
	curve := curves[crude]
	const premium = 1.5
	for row, date := range e.Dates {
		rank := 0
		nearest := testkit.Try(futures.CL.Expiries(date, date, 0)).Must(t)[0]
		if futures.CL.RollDay(nearest).Before(date) {
			rank = 1
		}
		e.Prices[row] = curve.Prices[rank][row] + premium
	}
	o := advise(t, e, []futures.Curve{curve})
	testkit.Near(t, "the contracts", o.Legs[0].Exact, -100, 0.5)
	testkit.Near(t, "the budget price", o.Price, o.Legs[0].Price+premium, 0.03)
	testkit.Near(t, "the range", o.High-o.Low, 0, 0.15)
}

func TestUnitsDoNotChangeTheOrder(t *testing.T) {
	e, curves := sampleExposure(jet)
	inGallons := advise(t, e, curves)
	if inGallons.Legs[0].Contract != futures.HO || len(inGallons.Parts[0].Curves) != len(curves) {
		t.Errorf("jet is not hedged with heating oil:\n%v", inGallons)
	}

	e.Fuel.Density, e.Unit = 0.8, futures.Tonne
	gallons := testkit.Try(futures.Convert(1, futures.Tonne, futures.Gallon, e.Fuel)).Must(t)
	e.Quantity /= gallons
	for row := range e.Prices {
		e.Prices[row] *= gallons
	}
	slices.Reverse(curves)
	inTonnes := advise(t, e, curves)
	testkit.Near(t, "the contracts", inTonnes.Legs[0].Exact, inGallons.Legs[0].Exact, 1e-6)
	testkit.Near(t, "the budget", inTonnes.Budget, inGallons.Budget, 0.01)
	testkit.Near(t, "the VaR", inTonnes.Hedged.VaR, inGallons.Hedged.VaR, 0.01)
}

func TestAMonthsAverageIsUnwoundDayByDay(t *testing.T) {
	e, curves := sampleExposure(jet)
	february := futures.Month{Year: 2026, Month: time.February}
	e.From, e.To = february.First(), february.Last()
	o := advise(t, e, curves[:1])
	checkCloses(t, o)
	const tradingDays, inApril = 19, 3 // March is left after the 24th
	if len(o.Legs) != 2 || len(o.Later) != tradingDays || o.Parts[0].PricingDays != tradingDays {
		t.Fatalf("the order is\n%v", o)
	}
	testkit.Near(t, "April's share", o.Legs[1].Exact/o.Legs[0].Exact, float64(inApril)/(tradingDays-inApril), 1e-12)
	for _, trade := range o.Later {
		testkit.Near(t, trade.String(), float64(trade.Sell), 100.0/tradingDays, 1.3)
	}
}

func TestDaysThatHavePassedAreNotHedged(t *testing.T) {
	e, curves := sampleExposure(jet)
	e.From, e.To = day(2026, time.January, 16), day(2026, time.January, 30)
	rest := advise(t, e, curves[:1])
	e.From = day(2026, time.January, 1)
	whole := advise(t, e, curves[:1])

	const passed, toCome = 10, 10
	var fixed float64
	for _, price := range e.Prices[len(e.Prices)-passed:] {
		fixed += price
	}
	testkit.Near(t, "the budget price", whole.Price, (fixed+toCome*rest.Price)/(passed+toCome), 1e-12)
	testkit.Near(t, "the contracts", whole.Legs[0].Exact, rest.Legs[0].Exact/2, 1e-9)
	if !whole.Noted(hedge.PartlyPriced) || rest.Noted(hedge.PartlyPriced) {
		t.Errorf("the notes are %v and %v", whole.Notes, rest.Notes)
	}
}

func TestAStripBeyondTheCurveIsRolled(t *testing.T) {
	e, curves := sampleExposure(jet)
	var months []hedge.Exposure
	for m := range 6 {
		month := futures.Month{Year: 2026, Month: time.February}.Add(m)
		e.From, e.To = month.First(), month.Last()
		months = append(months, e)
	}
	o := testkit.Try(hedge.AdviseAll(t.Context(), months, curves[:1])).Must(t)
	checkCloses(t, o)
	firstRoll := o.Later[slices.IndexFunc(o.Later, func(trade hedge.Trade) bool { return trade.Roll })]
	if len(o.Legs) != 3 || !o.Noted(hedge.ShortCurve) || !firstRoll.Date.Equal(day(2026, time.April, 27)) {
		t.Errorf("the order is\n%v", o)
	}
	var budget float64
	for _, part := range o.Parts {
		budget += part.Quantity * part.Price
	}
	testkit.Near(t, "the budget", o.Price*6*-e.Quantity, budget, 1e-3)
}

func TestCrackSpread(t *testing.T) {
	feed, curves := sampleExposure(crude)
	petrol, _ := sampleExposure(gasoline)
	kerosene, _ := sampleExposure(jet)
	feed.Quantity, petrol.Quantity, kerosene.Quantity = -300_000, 200_000*42, 100_000*42
	o := testkit.Try(hedge.AdviseAll(t.Context(), []hedge.Exposure{feed, petrol, kerosene}, curves)).Must(t)
	checkCloses(t, o)
	if o.Side != hedge.Spread || len(o.Legs) != 3 {
		t.Fatalf("the order is\n%v", o)
	}
	for i, want := range []float64{-300, 100, 200} { // CL, HO and RB
		testkit.Near(t, o.Legs[i].String(), float64(o.Legs[i].Sell), want, 0.1*math.Abs(want))
	}
	margin := (2*42*o.Parts[1].Price+42*o.Parts[2].Price)/3 - o.Parts[0].Price
	testkit.Near(t, "the margin", o.Price, margin, 1e-9)
	testkit.Near(t, "the VaR", o.Hedged.VaR, (o.Price-o.Low)*300_000, 1e-3)
}

func TestFrontMonthAlone(t *testing.T) {
	e, curves := sampleExposure(jet)
	whole := advise(t, e, curves[:1])
	curves[jet].Prices = curves[jet].Prices[:1]
	front := advise(t, e, curves[:1])
	checkCloses(t, front)
	if !front.Noted(hedge.FrontMonthOnly) || front.Legs[0].Delivery.Month != time.February || len(front.Later) != 3 {
		t.Errorf("the order is\n%v", front)
	}
	testkit.Near(t, "the contracts", front.Legs[0].Exact, whole.Legs[0].Exact, 10)

	// On 2025-12-29 January is too near its end, and the curve has no price of February.
	late := advise(t, endingOn(e, slices.IndexFunc(e.Dates, day(2025, time.December, 29).Equal)), curves[:1])
	if leg := late.Legs[0]; leg.Delivery.Month != time.February || leg.Quoted {
		t.Errorf("the order is\n%v", late)
	}
}

func TestTooSmallForOneContract(t *testing.T) {
	e, curves := sampleExposure(jet)
	e.Quantity = -10_000
	o := advise(t, e, curves[:1])
	if o.Legs[0].Sell != 0 || len(o.Later) != 0 || !o.Noted(hedge.Rounded) || o.Margin.VaR != 0 {
		t.Errorf("the order is\n%v", o)
	}
	testkit.Near(t, "the VaR", o.Hedged.VaR, o.Unhedged.VaR, 1e-9)
}

func TestTheRangeFollowsVolatility(t *testing.T) {
	for name, opts := range map[string][]hedge.OrderOption{
		"moving average": nil,
		"GARCH":          {hedge.WithVolatilityModel(&univariate.GARCH{})},
		"DCC":            {hedge.WithVolatilityModel(&multivariate.DCC{})},
	} {
		e, curves := sampleExposure(jet)
		calm := advise(t, e, curves[:1], opts...)
		plain := advise(t, e, curves[:1])
		if calm.Price != plain.Price || calm.Legs[0] != plain.Legs[0] || (opts != nil) == (calm.High == plain.High) {
			t.Errorf("%s: the model must change the range, and only that:\n%v", name, calm.Summary())
		}
		for back := 2; back <= 20; back += 2 {
			e.Prices[len(e.Prices)-back] *= 1.05
		}
		rough := advise(t, e, curves[:1], opts...)
		if ratio := (rough.High - rough.Low) / (calm.High - calm.Low); ratio < 2 {
			t.Errorf("%s: a rough month widens the range only %.2f times", name, ratio)
		}
	}
}

func TestAStrategySetsTheRatio(t *testing.T) {
	e, curves := sampleExposure(jet)
	naive := advise(t, e, curves[crude:], hedge.WithStrategy(hedge.Naive(), hedge.Plan{}))
	testkit.Near(t, "the barrels of crude", naive.Legs[0].Exact, -100, 1e-9)

	model := hedge.FromModel("DCC", &multivariate.DCC{Mean: multivariate.VECM(1)})
	o := advise(t, e, curves[:1], hedge.WithStrategy(model, hedge.Plan{Refit: 500}))
	testkit.Near(t, "the model's contracts", o.Legs[0].Exact, -100, 15)
}

func TestOrderSurvivesJSON(t *testing.T) {
	e, curves := sampleExposure(jet)
	o := advise(t, e, curves)
	var decoded hedge.Order
	if err := json.Unmarshal(testkit.Try(json.Marshal(o)).Must(t), &decoded); err != nil {
		t.Fatal(err)
	}
	if decoded.String() != o.String() || !strings.HasPrefix(o.String(), "Buy ") {
		t.Errorf("the order\n%v\ncame back as\n%v", o, &decoded)
	}
}

func TestBadExposures(t *testing.T) {
	scaled := func(factor float64) func(*hedge.Exposure) {
		return func(e *hedge.Exposure) {
			for row := range e.Prices {
				e.Prices[row] *= factor
			}
		}
	}
	for _, c := range []struct {
		spoil  func(e *hedge.Exposure)
		want   error
		phrase string
	}{
		{spoil: scaled(100), want: crudevol.ErrData, phrase: "cents"},
		{spoil: scaled(42), want: crudevol.ErrData, phrase: "per barrel"},
		{spoil: func(e *hedge.Exposure) { e.Unit = futures.Barrel }, want: crudevol.ErrData, phrase: "per gallon"},
		{spoil: func(e *hedge.Exposure) { e.Unit = futures.MMBtu }, want: crudevol.ErrArgument, phrase: "heat content"},
		{spoil: func(e *hedge.Exposure) { e.Unit = futures.Tonne }, want: crudevol.ErrArgument, phrase: "density"},
		{spoil: func(e *hedge.Exposure) { e.Unit = 0 }, want: crudevol.ErrArgument, phrase: "no unit"},
		{spoil: func(e *hedge.Exposure) { e.Quantity = 0 }, want: crudevol.ErrArgument, phrase: "Quantity"},
		{spoil: func(e *hedge.Exposure) { e.Quantity = 9e14 }, want: crudevol.ErrArgument, phrase: "contracts"},
		{spoil: func(e *hedge.Exposure) { e.To = e.Dates[9] }, want: crudevol.ErrArgument, phrase: "nothing is left"},
		{spoil: func(e *hedge.Exposure) { e.From = day(2027, 1, 1) }, want: crudevol.ErrArgument, phrase: "after To"},
		{spoil: func(e *hedge.Exposure) { e.To = e.To.AddDate(6, 0, 0) }, want: crudevol.ErrData, phrase: "needs"},
		{spoil: func(e *hedge.Exposure) { e.Prices[5] = math.Inf(1) }, want: crudevol.ErrData, phrase: "+Inf"},
		{spoil: func(e *hedge.Exposure) { e.Prices = e.Prices[1:] }, want: crudevol.ErrData, phrase: "2519 prices"},
		{spoil: func(e *hedge.Exposure) { slices.Reverse(e.Dates) }, want: crudevol.ErrData, phrase: "oldest first"},
		{want: crudevol.ErrData, phrase: "up to date", spoil: func(e *hedge.Exposure) {
			e.Dates[len(e.Dates)-1] = day(2026, time.February, 2)
		}},
		{want: crudevol.ErrData, phrase: "daily prices", spoil: func(e *hedge.Exposure) {
			for row, date := range e.Dates {
				if date.Weekday() != time.Thursday {
					e.Prices[row] = math.NaN()
				}
			}
		}},
	} {
		e, curves := sampleExposure(jet)
		c.spoil(&e)
		_, err := hedge.Advise(t.Context(), e, curves[:1])
		testkit.Refused(t, err, c.want, c.phrase)
	}

	e, curves := sampleExposure(jet)
	_, err := hedge.Advise(t.Context(), e, nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "no futures curve")
	_, err = hedge.Advise(t.Context(), e, []futures.Curve{curves[0], curves[0]})
	testkit.Refused(t, err, crudevol.ErrArgument, "two curves are of HO")
	_, err = hedge.Advise(t.Context(), e, curves, hedge.WithAlpha(5))
	testkit.Refused(t, err, crudevol.ErrArgument, "WithAlpha")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = hedge.Advise(ended, e, curves)
	testkit.Refused(t, err, context.Canceled)
}

// Whatever is missing or negative, the answer is an error or an order that can be traded.
func TestRaggedPricesGiveNoNaN(t *testing.T) {
	orders := 0
	testkit.Check(t, func(rt *rapid.T) {
		e, curves := sampleExposure(rapid.IntRange(jet, crude).Draw(rt, "product"))
		series := [][]float64{e.Prices}
		for i := range curves {
			curves[i].Prices = curves[i].Prices[:rapid.IntRange(1, 4).Draw(rt, "depth")]
			series = append(series, curves[i].Prices...)
		}
		const rows = 600
		for range rapid.IntRange(0, 12).Draw(rt, "faults") {
			prices := rapid.SampledFrom(series).Draw(rt, "series")
			from := rapid.IntRange(0, rows).Draw(rt, "from")
			value := rapid.SampledFrom([]float64{math.NaN(), math.NaN(), -prices[from], 0}).Draw(rt, "value")
			for row := range rapid.IntRange(1, 90).Draw(rt, "length") {
				prices[from+row] = value
			}
		}
		e = endingOn(e, rapid.IntRange(rows/2, rows).Draw(rt, "last"))
		e.From = e.Dates[len(e.Dates)-1].AddDate(0, 0, rapid.IntRange(-20, 60).Draw(rt, "from day"))
		e.To = e.From.AddDate(0, 0, rapid.IntRange(0, 60).Draw(rt, "days"))
		o, err := hedge.Advise(t.Context(), e, curves)
		if err != nil {
			return
		}
		orders++
		checkCloses(t, o)
		if _, err := json.Marshal(o); err != nil || o.Low > o.Price || o.High < o.Price {
			rt.Fatalf("the order is\n%v\nand encodes with the error %v", o, err)
		}
	})
	if orders < 10 {
		t.Errorf("only %d of the cases gave an order", orders)
	}
}
