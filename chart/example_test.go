package chart_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/multivariate"
)

func ExampleVolatility() {
	r, err := dataset.Sample().LogReturns() // simulated spot and futures
	if err != nil {
		log.Fatal(err)
	}
	m := &multivariate.DCC{}
	if _, err := m.Fit(context.Background(), r); err != nil {
		log.Fatal(err)
	}
	path, err := m.Filter(r)
	if err != nil {
		log.Fatal(err)
	}
	p, err := chart.Volatility(path)
	if err != nil {
		log.Fatal(err)
	}
	p.Title.Text = "Simulated crude oil"
	var svg strings.Builder // or chart.Save("volatility.svg", p)
	if err := chart.Write(&svg, p, chart.SVG, 9*vg.Inch, 4*vg.Inch); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), ">Simulated crude oil</text>"))
	// Output:
	// true
}
