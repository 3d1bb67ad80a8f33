package hedge_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
)

// An airline will buy jet fuel at February's average price.
func ExampleAdvise() {
	spot, curves := dataset.SampleFutures() // simulated, to 2026-01-15
	february := futures.Month{Year: 2026, Month: time.February}
	purchase := hedge.Exposure{
		Dates:    spot.Dates,
		Prices:   spot.Values[0],
		Unit:     futures.Gallon,
		Quantity: -4_200_000,
		From:     february.First(),
		To:       february.Last(),
	}
	order, err := hedge.Advise(context.Background(), purchase, curves)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order.Legs)
	fmt.Printf("%.2f a gallon, from %.2f to %.2f\n", order.Price, order.Low, order.High)
	fmt.Println(order.Later[0])
	// Output:
	// [Buy 88 HO March 2026 Buy 16 HO April 2026]
	// 2.42 a gallon, from 2.32 to 2.47
	// 2026-02-02: Sell 5 HO March 2026
}

// A refiner locks a 3:2:1 crack spread: three barrels of crude bought, for two of gasoline and one of
// jet fuel sold.
func ExampleAdviseAll() {
	spot, curves := dataset.SampleFutures()
	priced := time.Date(2026, time.March, 10, 0, 0, 0, 0, time.UTC)
	exposure := func(column int, quantity float64, unit futures.Unit) hedge.Exposure {
		prices := spot.Values[column]
		return hedge.Exposure{Dates: spot.Dates, Prices: prices, Unit: unit, Quantity: quantity, To: priced}
	}
	order, err := hedge.AdviseAll(context.Background(), []hedge.Exposure{
		exposure(2, -30_000, futures.Barrel),
		exposure(1, 20_000*42, futures.Gallon),
		exposure(0, 10_000*42, futures.Gallon),
	}, curves)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(order.Legs)
	fmt.Printf("a margin of %.2f a barrel\n", order.Price)
	// Output:
	// [Buy 30 CL April 2026 Sell 11 HO April 2026 Sell 21 RB April 2026]
	// a margin of 36.09 a barrel
}

func ExampleBacktestOrders() {
	spot, curves := dataset.SampleFutures()
	purchase := hedge.Exposure{Dates: spot.Dates, Prices: spot.Values[0], Unit: futures.Gallon, Quantity: -4_200_000}
	record, err := hedge.BacktestOrders(context.Background(), purchase, curves, hedge.OrderPlan{Days: 40, Cost: 10})
	if err != nil {
		log.Fatal(err)
	}
	for _, rule := range append(record.Benchmarks, record.Advised) {
		fmt.Printf("%.0f%% %s\n", 100*rule.Score, rule.Name)
	}
	// Output:
	// 85% Rolled, 1:1
	// 84% Rolled, OLS (textbook)
	// 92% Matched, 1:1
	// 95% Matched, regression
	// 94% Advise
}
