package chart_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestBudget(t *testing.T) {
	day := time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)
	b := chart.Budgets{
		Dates:  []time.Time{day, day.AddDate(0, 0, 1)},
		Budget: []float64{80, 82}, Low: []float64{78, 79}, High: []float64{81, 84},
		Effective: []float64{80.5, 81}, Unhedged: []float64{90, 77},
	}
	panels := testkit.Try(chart.Budget("Dollars per barrel", b)).Must(t)
	if misses := panels[1].Y; misses.Min != -5 || misses.Max != 10 {
		t.Errorf("the misses run from %v to %v, want -5 to 10", misses.Min, misses.Max)
	}
	labels := drawn(panels, nil).labels(t)
	for _, want := range []string{"Dollars per barrel", "Announced range", "Budget", "Effective", "Unhedged"} {
		if !slices.Contains(labels, want) {
			t.Errorf("%q is missing from %q", want, labels)
		}
	}

	for _, low := range [][]float64{nil, {78}, {78, math.NaN()}, {78, 1e200}} {
		b.Low = low
		_, err := chart.Budget("", b)
		testkit.Refused(t, err, crudevol.ErrData)
	}
}
