package chart

import (
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Budgets is what a run of hedges announced and how they ended, as prices in one unit. Each list has
// an element for each hedge.
type Budgets struct {
	Dates []time.Time // on which the hedges were set

	Budget, Low, High []float64 // the price that was announced, and its range
	Effective         []float64 // the price that was paid or got, after the futures
	Unhedged          []float64 // the price without the futures
}

// Budget draws budget prices against effective ones, with the announced range. A second panel has the
// same less the budget, where a miss is easier to see. unit labels the axes, as "Dollars per gallon".
func Budget(unit string, b Budgets) (Panels, error) {
	if err := b.check(); err != nil {
		return nil, err
	}
	prices, err := b.draw("Budget and effective prices, by the day of the order", unit)
	if err != nil {
		return nil, err
	}
	misses, err := b.lessBudget().draw("The same, less the budget", unit)
	if err != nil {
		return nil, err
	}
	return Panels{prices, misses}, nil
}

func (b Budgets) check() error {
	for _, prices := range [][]float64{b.Budget, b.Low, b.High, b.Effective, b.Unhedged} {
		if len(prices) == 0 || len(prices) != len(b.Dates) || !vec.Finite(prices) {
			return dataError("each list of the budgets needs a finite price for each of the %d dates, "+
				"of which there must be one or more", len(b.Dates))
		}
	}
	return nil
}

func (b Budgets) lessBudget() Budgets {
	less := func(prices []float64) []float64 {
		differences := slices.Clone(prices)
		vec.AddScaled(differences, -1, b.Budget)
		return differences
	}
	return Budgets{
		Dates: b.Dates, Budget: less(b.Budget), Low: less(b.Low), High: less(b.High),
		Effective: less(b.Effective), Unhedged: less(b.Unhedged),
	}
}

func (b Budgets) draw(title, unit string) (*plot.Plot, error) {
	var err error
	points := func(name string, prices []float64) plotter.XYs {
		xys, pointsErr := Series{Name: name, Dates: b.Dates, Values: prices}.points()
		if pointsErr != nil {
			err = pointsErr
		}
		return xys
	}
	low, high := points("Low", b.Low), points("High", b.High)
	budget := points("Budget", b.Budget)
	effective := points("Effective", b.Effective)
	unhedged := points("Unhedged", b.Unhedged)
	if err != nil {
		return nil, err
	}

	p := newPlot(title, "", unit)
	p.X.Tick.Marker = dateTicks{}
	addLine(p, "Unhedged", unhedged, solidLine(tint(grey, 0.7)))
	addBand(p, "Announced range", low, high, tint(skyBlue, 0.5))
	addLine(p, "Budget", budget, solidLine(blue))
	addLine(p, "Effective", effective, solidLine(vermilion))
	widenIfFlat(&p.Y)
	return p, nil
}
