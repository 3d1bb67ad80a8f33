package futures_test

import (
	"fmt"
	"log"
	"time"

	"github.com/crudevol/crudevol/futures"
)

func ExampleContract_LastTrade() {
	last, err := futures.HO.LastTrade(futures.Month{Year: 2026, Month: time.March})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(last.Format(time.DateOnly))
	// Output: 2026-02-27
}

func ExampleConvert() {
	gallons, err := futures.Convert(1000, futures.Tonne, futures.Gallon, futures.Fuel{Density: 0.8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f gallons, or %.2f HO contracts\n", gallons, gallons/futures.HO.Size)
	// Output: 330215 gallons, or 7.86 HO contracts
}

// The front month seems to rise by 2.50 here, but 2.00 of that is the step from one month to the next.
func ExampleCurve_Rolled() {
	day := func(d int) time.Time { return time.Date(2026, time.January, d, 0, 0, 0, 0, time.UTC) }
	curve := futures.Curve{
		Contract: futures.CL, // February last trades on the 20th
		Dates:    []time.Time{day(13), day(14), day(21)},
		Prices: [][]float64{
			{60.00, 60.25, 62.50},
			{62.00, 62.25, 64.50},
		},
	}
	position, err := curve.Rolled(day(13), day(21))
	if err != nil {
		log.Fatal(err)
	}
	for _, h := range position {
		fmt.Printf("%v from %.2f to %.2f\n", h.Delivery, h.Entry, h.Exit)
	}
	fmt.Printf("gain %.2f\n", position.Gain())
	// Output:
	// February 2026 from 60.00 to 60.25
	// March 2026 from 62.25 to 62.50
	// gain 0.50
}
