package dataset_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset"
)

// Two files in different layouts, with made-up prices, become returns.
func Example() {
	spot, err := dataset.Read(strings.NewReader(`observation_date,WTI
2024-01-11,72.10
2024-01-12,72.90
2024-01-16,72.60
2024-01-17,72.80
`))
	if err != nil {
		log.Fatal(err)
	}
	futures, err := dataset.Read(strings.NewReader(`Datum;Eröffnung;Schluss;Volumen
17.01.2024;71,90;72,50;310,5K
16.01.2024;72,60;72,40;420,1K
15.01.2024;72,70;72,55;90,2K
12.01.2024;72,80;72,70;400,0K
11.01.2024;71,30;72,00;370,9K
`))
	if err != nil {
		log.Fatal(err)
	}
	futures, err = futures.Price()
	if err != nil {
		log.Fatal(err)
	}
	prices, err := dataset.Join(spot, futures)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(prices.Report())

	r, err := prices.LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", r.Values)
	// Output:
	// column "Schluss" taken as the price
	// Schluss: 1 date lost in the join (2024-01-15)
	// [[1.10 -0.41 0.28] [0.97 -0.41 0.14]]
}

func ExampleWithDateOrder() {
	const file = "Date,Brent\n01/02/2024,78.7\n02/02/2024,77.3\n"
	_, err := dataset.Read(strings.NewReader(file))
	clausePerLine := strings.NewReplacer(", ", ",\n", "; ", ";\n")
	fmt.Println(clausePerLine.Replace(err.Error()))

	t, err := dataset.Read(strings.NewReader(file), dataset.WithDateOrder(dataset.DayFirst))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Dates[0].Format("2 January"))
	// Output:
	// dataset: bad data: the order of day and month in "01/02/2024" on line 2 is ambiguous,
	// and no other date settles it;
	// use WithDateOrder(DayFirst) or WithDateOrder(MonthFirst)
	// 1 February
}

func ExampleTable_AsReturns() {
	t, err := dataset.Read(strings.NewReader("date,oil,oil_rv\n2024-01-02,-1.5,2.4\n2024-01-03,0.8,1.1\n"))
	if err != nil {
		log.Fatal(err)
	}
	r, err := t.AsReturns("oil_rv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Names, r.Values, r.Realized)
	// Output: [oil] [[-1.5 0.8]] [[2.4 1.1]]
}

// The first contract's price goes from 71 to 74 overnight, but only one dollar
// of that is a gain: the contract that was bought cost 73.
func ExampleTable_Roll() {
	t, err := dataset.Read(strings.NewReader("date,cl1,cl2\n2024-01-19,70,72\n2024-01-22,71,73\n2024-01-23,74,75\n"))
	if err != nil {
		log.Fatal(err)
	}
	expiries := []time.Time{time.Date(2024, 1, 22, 0, 0, 0, 0, time.UTC)}
	rolled, err := t.Roll("cl1", "cl2", expiries, dataset.ByDifference)
	if err != nil {
		log.Fatal(err)
	}
	if err := rolled.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// date,cl1
	// 2024-01-19,72
	// 2024-01-22,73
	// 2024-01-23,74
}

func ExampleRealize() {
	const ticks = `time,price
2024-01-10T14:30:02Z,72.00
2024-01-10T14:34:41Z,72.36
2024-01-10T14:38:15Z,71.90
2024-01-10T14:44:58Z,72.18
`
	firstQuarterHour := dataset.Session{Open: 9*time.Hour + 30*time.Minute, Close: 9*time.Hour + 45*time.Minute}
	feed := dataset.Feed{Name: "oil", Reader: strings.NewReader(ticks)}
	daily, err := dataset.Realize(context.Background(), firstQuarterHour, feed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("return %.3f%%, realized variance %.3f\n", daily.Returns.Values[0][0], daily.Returns.Realized[0][0])
	// Output: return 0.250%, realized variance 0.807
}

// This example is compiled but not run, as it would call the live service.
func ExampleDownloadEIA() {
	key := os.Getenv("EIA_API_KEY")
	since := dataset.WithRange(time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC), time.Time{})
	spot, err := dataset.DownloadEIA(context.Background(), key, dataset.EIAWTI, since)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(spot.Report())
}
