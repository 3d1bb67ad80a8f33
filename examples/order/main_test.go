package main

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// summaryOf returns the JSON of a run, which must be alone on standard output.
func summaryOf(t *testing.T, args ...string) (s summary) {
	t.Helper()
	var out, warnings strings.Builder
	args = append([]string{"-format", "json"}, args...)
	if err := cli.Start(t.Context(), run, args, nil, &out, &warnings); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(out.String()), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

// trades returns the legs without their fractions and prices, which rounding moves.
func (s *summary) trades() (trades []tradeEntry) {
	for _, leg := range s.Legs {
		trade := tradeEntry{Action: leg.Action, Contracts: leg.Contracts, Symbol: leg.Symbol, Delivery: leg.Delivery}
		trades = append(trades, trade)
	}
	return trades
}

func TestWithoutArguments(t *testing.T) {
	dir := t.TempDir()
	report := clitest.Report(t, run, "-out", dir, "-image", "svg", "-cost", "10")
	answer := strings.Join(strings.Split(report, "\n")[:10], "\n")
	clitest.Mentions(t, answer, "SIMULATED", "Buy 88 HO March 2026, buy 16 HO April 2026", "4,200,000 gallons",
		"$2.4166 per gallon", "nine times in ten", "to pay at least", "margin calls", "$2,080 on top")
	clitest.Mentions(t, report, "Your inputs", "Reasons", "Schedule", "for a buyer", "Cumulative dollar offset")
	clitest.Wrote(t, dir, "report.txt", "order.json", "budget.svg", "budget.csv",
		"tables/trades.csv", "tables/record.csv")
}

func TestEachSideHasItsOwnRisk(t *testing.T) {
	buyer, seller := summaryOf(t, "-buy", "4200000gal"), summaryOf(t, "-sell", "4200000gal")
	if buyer.Legs[0].Action != "buy" || buyer.Later[0].Action != "sell" || seller.Legs[0].Action != "sell" {
		t.Errorf("the buyer trades %+v, and the seller %+v", buyer.Legs, seller.Legs)
	}
	testkit.Near(t, "the buyer's VaR", buyer.Hedged.VaR, (buyer.High-buyer.Price)*4.2e6, 1)
	testkit.Near(t, "the seller's VaR", seller.Hedged.VaR, (seller.Price-seller.Low)*4.2e6, 1)
}

func TestTonnesGiveTheOrderOfAsManyGallons(t *testing.T) {
	const gallonsATonne = 1000 / 0.8 / 3.785411784
	tonnes := summaryOf(t, "-buy", "12,718.984 tonnes", "-density", "0.8")
	gallons := summaryOf(t, "-buy", "4200000gal")
	if !reflect.DeepEqual(tonnes.trades(), gallons.trades()) {
		t.Errorf("tonnes give %+v, and gallons %+v", tonnes.Legs, gallons.Legs)
	}
	testkit.Near(t, "the price of a tonne", tonnes.Price, gallons.Price*gallonsATonne, 1e-3)
}

func TestAStripAndASpreadAddUpTheirDeals(t *testing.T) {
	strip := summaryOf(t, "-buy", "1000000 gal in 2026-02", "-buy", "3000000 gal in 2026-03")
	testkit.Near(t, "the strip's price", strip.Price, (strip.Deals[0].Price+3*strip.Deals[1].Price)/4, 1e-9)

	crack := summaryOf(t, "-when", "2026-03-10",
		"-buy", "30000 bbl of crude", "-sell", "840000 gal of gasoline", "-sell", "10000 bbl of jet")
	crude, gasoline, jet := crack.Deals[0].Price, 42*crack.Deals[1].Price, crack.Deals[2].Price
	testkit.Near(t, "the margin", crack.Price, (2*gasoline+jet)/3-crude, 1e-9)
	for _, leg := range crack.Legs {
		if crack.Side != hedge.Spread || (leg.Action == "buy") != (leg.Symbol == "CL") {
			t.Errorf("a refiner's %v has the leg %+v", crack.Side, leg)
		}
	}
}

func TestAModelSetsTheRangeAndAStrategyTheRatio(t *testing.T) {
	usual := summaryOf(t, "-history-from", "2022-01-01")
	modelled := summaryOf(t, "-history-from", "2022-01-01", "-model", "garch")
	if !reflect.DeepEqual(modelled.Legs, usual.Legs) || modelled.High == usual.High {
		t.Errorf("a model gives %+v up to %v", modelled.Legs, modelled.High)
	}
	naive := summaryOf(t, "-strategy", "one-for-one", "-when", "2026-12-15")
	var ratio float64
	for _, curve := range naive.Deals[0].Curves {
		ratio += curve.Ratio
	}
	testkit.Near(t, "the ratio", ratio, 1, 1e-9)
}

func TestBadFlags(t *testing.T) {
	for phrase, args := range map[string][]string{
		"without a sign":          {"-buy", "-100gal"},
		"a number and its unit":   {"-buy", "4200000"},
		"in quotes":               {"-buy", "1gal", "gallons"},
		"no amount above zero":    {"-buy", "1,5 t"},
		"is no unit":              {"-buy", "5 buckets"},
		"write a day as":          {"-when", "March"},
		"ends before it starts":   {"-when", "2026-04..2026-03"},
		"too late":                {"-when", "2025-12"},
		"more than 10 years":      {"-when", "2062-03"},
		"-when has no use":        {"-buy", "1gal in 2026-03", "-when", "2026-04"},
		"add -density":            {"-buy", "9000t"},
		"kilograms a litre":       {"-buy", "9000t", "-density", "800"},
		"-density names":          {"-density", "coal=0.8"},
		"one of the fuels":        {"-buy", "1gal of coal"},
		"both -spot and -futures": {"-spot", "a.csv"},
		"say what you will buy":   {"-spot", "a.csv", "-futures", "HO=b.csv"},
		"begin with the contract": {"-buy", "1gal", "-spot", "a.csv", "-futures", "b.csv"},
		"give -as-of":             {"-as-of", "2030-01-01"},
		"a nearer -when":          {"-as-of", "2016-03-03"},
		"-cost is":                {"-cost", "-1"},
		"-alpha is":               {"-alpha", "5"},
		"of -buy or -sell":        {"-buy", "1e14gal"},
		"the deal to buy 2 gal":   {"-buy", "1gal in 2026-02", "-buy", "2gal in 2035-01"},
	} {
		clitest.Fails(t, run, phrase, args...)
	}
}

// The prices are those of the exchange and of the EIA, and the sums are done here.
func TestARealPurchaseOnOneDay(t *testing.T) {
	s := summaryOf(t, "-buy", "4200000gal", "-when", "2019-03-15", "-as-of", "2019-01-15", "-cost", "10",
		"-spot", clitest.Market(t, "jet"), "-futures", "HO,CL,NG="+testkit.Shared(t, "data", "curves.csv"))
	const (
		aprilOnTheOrder, aprilOnTheDay = 1.8503, 1.9677
		jetOnTheDay                    = 1.886
	)
	var diesel legEntry
	for _, leg := range s.Legs {
		if leg.Symbol == "HO" {
			diesel = leg
		}
	}
	isApril := diesel.Delivery.String() == "April 2019" && diesel.LastTrade == "2019-03-29"
	if !isApril || diesel.Action != "buy" || math.Abs(float64(diesel.Contracts-100)) > 20 {
		t.Fatalf("the legs are %+v", s.Legs)
	}
	testkit.Near(t, "the contract's price", *diesel.Price, aprilOnTheOrder, 1e-9)

	alone := summaryOf(t, "-buy", "4200000gal", "-when", "2019-03-15", "-as-of", "2019-01-15", "-cost", "10",
		"-spot", clitest.Market(t, "jet"), "-futures", "HO="+testkit.Shared(t, "data", "curves.csv"))
	contracts := float64(alone.Legs[0].Contracts)
	gain := contracts * 42_000 * (aprilOnTheDay - aprilOnTheOrder)
	testkit.Near(t, "the gain", alone.Ending.Futures, gain, 1e-3)
	testkit.Near(t, "the price paid", alone.Ending.Effective, jetOnTheDay-(gain-2*10*contracts)/4.2e6, 1e-9)
}

func TestPricesOfAnotherContractAreNoted(t *testing.T) {
	brentAsCrude := "CL=" + testkit.Shared(t, "data", "curves.csv") + ":BRN1,BRN2,BRN3"
	s := summaryOf(t, "-sell", "250000bbl", "-when", "2020-03", "-as-of", "2020-01-15",
		"-spot", clitest.Market(t, "brent"), "-futures", brentAsCrude)
	clitest.Mentions(t, strings.Join(s.Notes, "\n"), "roll on the days of BRN")
}

func TestTheDayOfTheNegativePrice(t *testing.T) {
	report := clitest.Report(t, run, "-sell", "250000bbl", "-when", "2020-05-20", "-as-of", "2020-04-20",
		"-spot", clitest.Market(t, "wti"), "-futures", "CL="+testkit.Shared(t, "data", "curves.csv"))
	clitest.Mentions(t, report, "CL July 2020 itself is at 26.28 per barrel", "spot of -36.98", "OUTSIDE the range")
}
