package copula

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Goodness holds tests of whether a [Joint] describes some returns. Printing it gives
// a table.
type Goodness struct {
	// Margins tests whether each asset's uniforms are uniform. It is empty for
	// empirical margins, which are so by construction.
	Margins []Distance

	// Copula tests whether the Rosenblatt transform of the uniforms is independent.
	Copula Distance

	// Replicates counts the simulated samples, and Failures lists those that could not
	// be fitted. The p-values come from the rest.
	Replicates int
	Failures   []crudevol.Failure
}

// Distance is how far a sample's distribution function lies from a model's, at the
// sample's own points. KS is the largest gap, of Kolmogorov and Smirnov, and CvM the
// sum of their squares, of Cramér and von Mises. A small p-value rejects the model.
type Distance struct {
	Name      string
	KS, KSP   float64
	CvM, CvMP float64
}

// GoodnessOfFit fits a copy of m to r, and tests its margins and its copula. The
// p-values allow for the estimation: each replicate simulates the fitted model, fits
// both steps again and takes the same distances (Genest, Rémillard and Beaudoin 2009).
// The options are as for [Joint.Bootstrap].
func (m *Joint) GoodnessOfFit(
	ctx context.Context, r crudevol.Returns, replicates int, opts ...crudevol.Option,
) (*Goodness, error) {
	base, err := m.fitBase(ctx, r, replicates, opts)
	if err != nil {
		return nil, err
	}
	observed, err := base.model.fitStatistics(r)
	if err != nil {
		return nil, err
	}

	replicate := func(rng *rand.Rand) ([]float64, error) {
		return base.simulateStatistics(ctx, r.Len(), rng.Uint64())
	}
	outcome, err := bootstrap.Run(ctx, base.settings, "goodness of fit", replicates, replicate)
	if err != nil {
		return nil, wrapJointError(err)
	}

	distance := func(name string, test int) Distance {
		ks := test*statisticsPerTest + ksOffset
		cvm := test*statisticsPerTest + cvmOffset
		return Distance{
			Name: name,
			KS:   observed[ks],
			KSP:  outcome.PValue(ks, observed[ks]),
			CvM:  observed[cvm],
			CvMP: outcome.PValue(cvm, observed[cvm]),
		}
	}
	g := &Goodness{
		Copula:     distance(base.model.Copula.handle().String(), copulaTest),
		Replicates: replicates,
		Failures:   outcome.Failures,
	}
	if !m.Empirical {
		for i := range r.Dim() {
			g.Margins = append(g.Margins, distance("margin of "+r.Name(i), firstMarginTest+i))
		}
	}
	return g, nil
}

// The order of the tests in the result of fitStatistics.
const (
	copulaTest = iota
	firstMarginTest
)

// The order of each test's statistics.
const (
	ksOffset = iota
	cvmOffset
	statisticsPerTest
)

// simulateStatistics simulates n periods of the model, fits it to them, and returns their fitStatistics.
func (b *baseFit) simulateStatistics(ctx context.Context, n int, seed uint64) ([]float64, error) {
	sample, err := crudevol.Simulate(ctx, b.model, n, crudevol.WithSeed(seed), crudevol.WithRegressors(b.regressors...))
	if err != nil {
		return nil, err
	}
	sample.Names = b.names
	refitted, _, err := b.refit(ctx, sample)
	if err != nil {
		return nil, err
	}
	return refitted.fitStatistics(sample)
}

// fitStatistics returns KS and CvM for the copula, and then for each margin.
func (m *Joint) fitStatistics(r crudevol.Returns) ([]float64, error) {
	// Each test has a point for each period. Under the model its coordinates are independent uniforms.
	points := make([][][]float64, firstMarginTest+r.Dim())
	err := m.eachPeriod(r, func(_ int, l *jointLaw, y []float64) {
		transformed, _ := l.copula().rosenblatt(y)
		points[copulaTest] = append(points[copulaTest], transformed)
		for i, score := range y {
			test := firstMarginTest + i
			points[test] = append(points[test], []float64{special.NormalCDF(score)})
		}
	})
	if err != nil {
		return nil, err
	}

	var statistics []float64
	for _, sample := range points {
		ks, cvm := distanceFromIndependence(sample)
		statistics = append(statistics, ks, cvm)
	}
	return statistics, nil
}

// distanceFromIndependence returns the distances between the empirical distribution function of
// points in the unit cube and that of independent uniforms. It sorts the points.
func distanceFromIndependence(points [][]float64) (ks, cvm float64) {
	// Once they are sorted, a point can lie above only those before it.
	slices.SortFunc(points, slices.Compare)

	var lastCoordinates []float64 // of the points so far, sorted
	for t, point := range points {
		var below int
		if len(point) > bivariate {
			below = countBelow(points[:t], point)
		} else { // the sorting has settled any other coordinate
			last := point[len(point)-1]
			below = sort.Search(t, func(k int) bool { return lastCoordinates[k] > last })
			lastCoordinates = slices.Insert(lastCoordinates, below, last)
		}
		empiricalCDF := float64(below+1) / float64(len(points))

		modelCDF := 1.0
		for _, u := range point {
			modelCDF *= u
		}
		gap := math.Abs(modelCDF - empiricalCDF)
		ks = max(ks, gap)
		cvm += gap * gap
	}
	return ks, cvm
}

// countBelow counts the points that are at most limit in every coordinate.
func countBelow(points [][]float64, limit []float64) int {
	atMost := func(a, b float64) bool { return a <= b }
	count := 0
	for _, point := range points {
		if slices.EqualFunc(point, limit, atMost) {
			count++
		}
	}
	return count
}

// String returns the table.
func (g *Goodness) String() string {
	if g == nil {
		return "no tests"
	}
	return g.Table().String()
}

// Table returns a row for each margin, and one for the copula.
func (g *Goodness) Table() *crudevol.Table {
	if g == nil {
		return &crudevol.Table{Notes: []string{g.String()}}
	}
	t := crudevol.NewTable("", "Goodness of fit", "KS", "p", "CvM", "p")
	for _, d := range append(slices.Clip(g.Margins), g.Copula) {
		t.AddRow(d.Name,
			crudevol.NumberCell(d.KS, 4), crudevol.NumberCell(d.KSP, 3),
			crudevol.NumberCell(d.CvM, 4), crudevol.NumberCell(d.CvMP, 3))
	}
	note := fmt.Sprintf("The p-values come from %d simulations, of which %d failed. A small one rejects the model.",
		g.Replicates, len(g.Failures))
	t.Notes = []string{note}
	return t
}
