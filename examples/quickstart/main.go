// Quickstart goes from two price files to a hedge ratio and a chart. Copy it into a module of your own.
//
//	go run . spot.csv futures.csv   # or without files, on simulated prices
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/multivariate"
)

const spot, futures = 0, 1 // the assets, in the order of the files

func main() {
	log.SetFlags(0)
	prices := readPrices(os.Args[1:])
	fmt.Print(prices.Report()) // the dates that were dropped, and anything that looks wrong
	meaning := "Sell futures worth that much for each 1 that your spot position is worth."
	returns, err := prices.LogReturns()
	if err != nil { // WTI was negative on 2020-04-20
		fmt.Printf("%v\nGoing on with price differences.\n", err)
		returns = must(prices.Differences())
		meaning = "Sell that many units of futures for each unit of spot that you hold."
	}
	pair := fmt.Sprintf("%q hedged with %q", returns.Name(spot), returns.Name(futures))

	model := &multivariate.DCC{}
	estimate := must(model.Fit(context.Background(), returns))
	for _, warning := range estimate.Warnings {
		fmt.Println("Warning:", warning.Message)
	}
	ratio := must(hedge.HorizonRatio(model, returns, 1, spot, futures))
	fmt.Printf("The next %s's hedge ratio is %.3f, for %s.\n", prices.Frequency().Period(), ratio, pair)
	fmt.Println(meaning)

	path := must(model.Filter(returns))
	ratios := must(hedge.OptimalRatio(path, spot, futures))
	panels := must(chart.HedgeRatios(chart.Series{Name: "DCC", Dates: returns.Dates, Values: ratios}))
	chart.Subtitle(panels, pair)
	chart.AddLevels(panels, chart.Level{Name: "1:1", Value: 1})
	if err := chart.Save("ratio.png", panels); err != nil {
		log.Fatal(err)
	}
	fmt.Println("Wrote ratio.png.")
}

// readPrices returns the price in each of two files, on the dates that both have.
func readPrices(files []string) *dataset.Table {
	if len(files) == 0 {
		fmt.Println("These prices are SIMULATED. For your own, name a spot file and a futures file.")
		return dataset.Sample()
	}
	if len(files) != 2 {
		log.Fatal("usage: quickstart [SPOT-FILE FUTURES-FILE]")
	}
	spotPrices := must(must(dataset.ReadFile(files[spot])).Price())
	futuresPrices := must(must(dataset.ReadFile(files[futures])).Price())
	return must(dataset.Join(spotPrices, futuresPrices))
}

// must returns a result, or ends the program with its error.
func must[T any](result T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return result
}
