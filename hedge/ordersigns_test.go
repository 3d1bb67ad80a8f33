package hedge_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
)

// Both of the manual's ways from a model to contracts must have a buyer buy, and a seller sell.
func TestTheManualsSignsFromAModelToContracts(t *testing.T) {
	r := testkit.Try(dataset.Sample().Differences()).Must(t)
	model := &multivariate.CCC{}
	testkit.Fit(t, model, r)
	path := testkit.Try(hedge.HorizonPath(model, r, 20)).Must(t)
	ratio := testkit.Try(hedge.HorizonRatio(model, r, 20, 0, 1)).Must(t)

	for side, sign := range map[hedge.Side]float64{hedge.Buy: -1, hedge.Sell: 1} {
		signed := hedge.Position{Quantity: sign * 100_000, ContractSize: 1000}
		sell, exact, err := hedge.Contracts(ratio, signed, hedge.Absolute)
		if err != nil || sign*float64(sell) < 50 {
			t.Errorf("to %v 100,000 barrels it sells %d contracts, with the error %v", side, sell, err)
		}

		ratios := testkit.Try(hedge.OptimalRatios(path, []float64{sign, 0}, 1)).Must(t)
		size := hedge.Position{Quantity: 100_000, ContractSize: 1000}
		_, viaExposure, err := hedge.Contracts(ratios[0][0], size, hedge.Absolute)
		if err != nil {
			t.Fatal(err)
		}
		testkit.Near(t, "the contracts from an exposure to "+side.String(), viaExposure, exact, 1e-9)
	}
}

// To buy at some prices is to sell at their negatives, costs and all.
func TestABuyersBacktestMirrorsASellers(t *testing.T) {
	r := testkit.Try(dataset.Sample().LogReturns()).Must(t)
	mirror := crudevol.Returns{Dates: r.Dates, Names: r.Names}
	for _, values := range r.Values {
		negated := slices.Clone(values)
		for i := range negated {
			negated[i] = -negated[i]
		}
		mirror.Values = append(mirror.Values, negated)
	}
	backtest := func(r crudevol.Returns, side hedge.Side) *hedge.Record {
		plan := hedge.Plan{Window: 250, Horizon: 5, Cost: 0.5, Side: side}
		return testkit.Try(hedge.Backtest(t.Context(), r, 0, 1, plan, []hedge.Strategy{hedge.EWMA(0.9)})).Must(t)
	}
	buyer, mirrored, seller := backtest(r, hedge.Buy), backtest(mirror, hedge.Sell), backtest(r, 0)

	for i, got := range buyer.Strategies {
		want := mirrored.Strategies[i]
		testkit.Near(t, got.Name+"'s VaR", got.VaR, want.VaR, 1e-9)
		testkit.Near(t, got.Name+"'s ES", got.ES, want.ES, 1e-9)
		if got.VaR == seller.Strategies[i].VaR || !slices.Equal(got.Ratios, seller.Strategies[i].Ratios) {
			t.Errorf("%s: a buyer must have the seller's ratios, and another VaR", got.Name)
		}
	}
	inSellersWords := strings.NewReplacer(
		"buyer: buy", "seller: sell", "rises in the price paid", "falls in the price got")
	if table := buyer.String(); strings.Contains(table, "sell") || inSellersWords.Replace(table) != mirrored.String() {
		t.Errorf("the buyer's table is\n%s\nand that of the mirrored seller\n%v", table, mirrored)
	}

	_, err := hedge.Backtest(t.Context(), r, 0, 1, hedge.Plan{Side: hedge.Spread}, nil)
	testkit.Refused(t, err, crudevol.ErrArgument, "Buy or Sell")
}
