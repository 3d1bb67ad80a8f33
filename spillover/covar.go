package spillover

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Distress is what [CoVaR] takes as given of the other asset.
type Distress int

const (
	// AtVaR is a loss of exactly its value at risk, against a benchmark of its median return
	// (Adrian and Brunnermeier 2016).
	AtVaR Distress = iota

	// BeyondVaR is a loss of at least its value at risk, against a benchmark of a return within one
	// standard deviation of its mean (Girardi and Ergün 2013).
	BeyondVaR
)

// String says where the other asset's loss lies.
func (d Distress) String() string {
	if d == BeyondVaR {
		return "at or beyond its VaR"
	}
	return "at its VaR"
}

// ConditionalRisk is the value at risk (VaR) of one asset given the state of another, for each period of a
// path. A loss is positive, in the returns' units.
type ConditionalRisk struct {
	Asset, Given string
	Alpha        float64
	Distress     Distress
	Dates        []time.Time // nil for a forecast, and for undated returns

	VaR       []float64 // of Asset, whatever Given does
	GivenVaR  []float64 // of Given, which marks its distress
	CoVaR     []float64 // of Asset, when Given is in distress
	Benchmark []float64 // of Asset, when Given is in its benchmark state
	Delta     []float64 // ΔCoVaR: CoVaR less Benchmark

	// Simulations is the number of draws in each period that needed them, or 0 if none did.
	Simulations int
}

// minAlpha keeps the probability of a joint tail, which is its square, far above the error of its integral.
const minAlpha = 1e-4

// CoVaR returns the conditional value at risk of one asset when the given one is in distress. It is the
// loss that is exceeded with probability alpha, such as 0.05, under each period's own distribution:
//
//	P(return of asset ≤ −CoVaR | distress of given) = alpha
//
// and distress is marked by the given asset's VaR at the same alpha. For the normal distribution and AtVaR,
// ΔCoVaR is ρ·σ·Φ⁻¹(1 − alpha), with the asset's volatility σ.
//
// The library's distributions need no simulation: the normal, the t, those of jumps and of copulas, and
// the mixtures of simulated forecasts. Any other is drawn from 200,000 times in each period, and
// [crudevol.WithSimulations] asks for so many draws of every distribution. A point then stands for the
// draws whose probability is within alpha/5 of its own.
func CoVaR(
	ctx context.Context, path *crudevol.Path, asset, given int, alpha float64, distress Distress,
	opts ...crudevol.Option,
) (*ConditionalRisk, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return nil, err
	}
	q := question{asset: asset, given: given, alpha: alpha, distress: distress}
	if err := q.check(path); err != nil {
		return nil, err
	}

	answers := make([]answer, path.Len())
	labels := crudevol.Returns{Dates: path.Dates(), Names: path.Names()}
	count := settings.Counter("CoVaR", len(answers))
	err = parallel.For(ctx, settings.Workers, len(answers), func(_, t int) (err error) {
		answers[t], err = q.answer(path.Law(t), settings)
		if err != nil {
			return fmt.Errorf("spillover: %s: %w", labels.When(t), err)
		}
		count()
		return nil
	})
	if err != nil {
		return nil, err
	}

	c := &ConditionalRisk{
		Asset: labels.Name(asset), Given: labels.Name(given), Alpha: alpha, Distress: distress, Dates: labels.Dates,
	}
	for _, a := range answers {
		c.VaR = append(c.VaR, -a.own)
		c.GivenVaR = append(c.GivenVaR, -a.given)
		c.CoVaR = append(c.CoVaR, -a.distressed)
		c.Benchmark = append(c.Benchmark, -a.benchmark)
		c.Delta = append(c.Delta, a.benchmark-a.distressed)
		c.Simulations = max(c.Simulations, a.draws)
	}
	return c, nil
}

// question is what CoVaR asks of each period.
type question struct {
	asset, given int
	alpha        float64
	distress     Distress
}

// answer holds alpha quantiles of returns: each asset's own, and the first's in the two states of the other.
type answer struct {
	own, given, distressed, benchmark float64

	draws int
}

func (q question) check(path *crudevol.Path) error {
	switch {
	case path.Len() == 0:
		return argumentError("the path is nil or empty")
	case min(q.asset, q.given) < 0 || max(q.asset, q.given) >= path.Dim() || q.asset == q.given:
		return argumentError("the assets are %d and %d: they must be two different ones of the path's %d, "+
			"counted from 0", q.asset, q.given, path.Dim())
	case !(q.alpha >= minAlpha && q.alpha < 0.5):
		return argumentError("alpha is %v: it is the probability of the tail, from %v to below 0.5, such as 0.05",
			q.alpha, minAlpha)
	case q.distress != AtVaR && q.distress != BeyondVaR:
		return argumentError("the distress is neither AtVaR nor BeyondVaR")
	}
	return nil
}

// answer uses the distribution's own probabilities if it can, and otherwise draws from it.
func (q question) answer(l crudevol.Law, settings crudevol.Settings) (answer, error) {
	pairer, ok := l.(law.Pairer)
	if ok && settings.Simulations == 0 {
		pair, reversed := pairer.Pair(q.given, q.asset), pairer.Pair(q.asset, q.given)
		if pair != nil && reversed != nil {
			return q.solve(l, pair, reversed)
		}
	}
	// Every period gets the same random numbers, so that their noise does not show as movement.
	return q.simulate(l, cmp.Or(settings.Simulations, defaultDraws), settings.Rand(0))
}

// solve inverts the probabilities of a pair whose first asset is the given one. In reversed it is the second.
func (q question) solve(l crudevol.Law, pair, reversed law.Pair) (answer, error) {
	mean, sd := l.Mean(q.given), math.Sqrt(l.Cov(q.given, q.given))
	quantile := func(cdf func(y float64) float64) float64 {
		return law.Invert(cdf, q.alpha, l.Mean(q.asset), math.Sqrt(l.Cov(q.asset, q.asset)))
	}
	a := answer{own: quantile(reversed.Below), given: law.Invert(pair.Below, q.alpha, mean, sd)}

	if q.distress == AtVaR {
		median := law.Invert(pair.Below, 0.5, mean, sd)
		a.distressed = quantile(func(y float64) float64 { return pair.Conditional(a.given, y) })
		a.benchmark = quantile(func(y float64) float64 { return pair.Conditional(median, y) })
	} else {
		low, high := mean-sd, mean+sd
		inTail, inMiddle := pair.Below(a.given), pair.Below(high)-pair.Below(low)
		a.distressed = quantile(func(y float64) float64 { return pair.CDF(a.given, y) / inTail })
		a.benchmark = quantile(func(y float64) float64 { return (pair.CDF(high, y) - pair.CDF(low, y)) / inMiddle })
	}

	sum := a.own + a.given + a.distressed + a.benchmark
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return answer{}, fmt.Errorf("%w: the distribution's tail cannot be computed; try WithSimulations",
			crudevol.ErrParams)
	}
	return a, nil
}

// Describe names the level, the assets and the distress.
func (c *ConditionalRisk) Describe() string {
	if c == nil {
		return "no CoVaR"
	}
	return fmt.Sprintf("%.4g%% CoVaR of %s, with %s %v", 100*c.Alpha, c.Asset, c.Given, c.Distress)
}

// Table returns a row for each period.
func (c *ConditionalRisk) Table() *crudevol.Table {
	if c == nil || len(c.CoVaR) == 0 {
		return emptyTable()
	}
	t := crudevol.NewTable(c.Describe(), "Period", "VaR of "+c.Given, "VaR of "+c.Asset, "CoVaR", "Benchmark", "ΔCoVaR")
	for k := range c.CoVaR {
		t.AddRow(periodLabel(c.Dates, k), cellsAt(k, c.GivenVaR, c.VaR, c.CoVaR, c.Benchmark, c.Delta)...)
	}
	benchmark := "at its median"
	if c.Distress == BeyondVaR {
		benchmark = "within one standard deviation of its mean"
	}
	t.Notes = []string{fmt.Sprintf("Losses are positive. The benchmark has %s %s, and ΔCoVaR is CoVaR less that.",
		c.Given, benchmark)}
	if c.Simulations > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("From %d draws a period.", c.Simulations))
	}
	return t
}

// String returns the table.
func (c *ConditionalRisk) String() string { return c.Table().String() }
