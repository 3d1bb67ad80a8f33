package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Strategy is a rule that sets a hedge ratio from the returns so far, for [Backtest]. The
// functions of this package make them, and you may change the Name.
type Strategy struct {
	Name string

	// decide returns the ratio after each number of returns, from the plan's Window to all.
	decide func(d *desk) (decisions, error)
}

type decisions struct {
	ratios   []float64
	failures []Failure
}

// desk is one call of Backtest.
type desk struct {
	roller
	spot, futures int
	held          [2][]float64 // their sums over the Horizon that begins at each row
}

func newDesk(roll roller, spot, futures int) *desk {
	h := roll.plan.Horizon
	return &desk{roll, spot, futures, [2][]float64{sums(roll.r.Values[spot], h), sums(roll.r.Values[futures], h)}}
}

// sums returns the sum of each run of h values.
func sums(x []float64, h int) []float64 {
	out := make([]float64, len(x)-h+1)
	for lag := range h {
		vec.AddScaled(out, 1, x[lag:])
	}
	return out
}

// completed returns the holding-period returns that lie within the window before row t.
func (d *desk) completed(t int) (spot, futures []float64) {
	from, to := d.plan.start(t), t-d.plan.Horizon+1
	return d.held[0][from:to], d.held[1][from:to]
}

// each decides by a rule, in order of time.
func (d *desk) each(rule func(t int) (float64, error)) (out decisions, err error) {
	for t := d.plan.Window; t <= d.r.Len(); t++ {
		if err := d.ctx.Err(); err != nil {
			return out, err
		}
		ratio, err := rule(t)
		if err == nil && !(math.Abs(ratio) < 1e100) {
			err = fmt.Errorf("%w: the ratio is %v", crudevol.ErrData, ratio)
		}
		if err != nil {
			return out, fmt.Errorf("%s: %w", d.r.When(t-1), err)
		}
		out.ratios = append(out.ratios, ratio)
	}
	return out, nil
}

func (s Strategy) run(d *desk) (decisions, error) {
	if s.decide == nil {
		return decisions{}, fmt.Errorf("%w: a strategy is the zero value; make it with FromModel, FromFunc or the like", crudevol.ErrArgument)
	}
	out, err := s.decide(d)
	if err != nil {
		err = fmt.Errorf("%s: %w", text.Printable(s.Name), err)
	}
	return out, err
}

// Naive always sells one for one.
func Naive() Strategy {
	return FromFunc("Naive (1:1)", func(crudevol.Returns, int) (float64, error) { return 1, nil })
}

// OLS regresses spot on futures returns in the window, each summed over the holding
// period. Like every rule but a model, it is estimated anew each period.
func OLS() Strategy {
	return Strategy{"OLS", func(d *desk) (decisions, error) {
		var fit regression
		return d.each(func(t int) (float64, error) { return fit.on(d.completed(t)).slope() })
	}}
}

// EWMA is [OLS] with weights that fall by the factor decay each period back, such as 0.97.
func EWMA(decay float64) Strategy {
	return Strategy{fmt.Sprintf("EWMA(%v)", decay), func(d *desk) (decisions, error) {
		if !(decay > 0 && decay < 1) {
			return decisions{}, fmt.Errorf("%w: the decay must lie between 0 and 1", crudevol.ErrArgument)
		}
		var fit regression
		return d.each(func(t int) (float64, error) {
			weights := fit.on(d.completed(t)).weights
			for k, w := len(weights)-1, 1.0; k >= 0; k, w = k-1, max(w*decay, 1e-100) {
				weights[k] = w
			}
			return fit.slope()
		})
	}}
}

// Recommended is the strategy for those who do not want to choose; see [RecommendedRatio].
func Recommended() Strategy {
	return Strategy{"Recommended", func(d *desk) (decisions, error) {
		var fit regression
		return d.each(func(t int) (float64, error) { return fit.on(d.completed(t)).recommended(d.plan.Horizon) })
	}}
}

// FromFunc is a rule of your own. It is called once for each period, in order, with the
// returns of the window and the holding period. It must not change them.
func FromFunc(name string, ratio func(window crudevol.Returns, horizon int) (float64, error)) Strategy {
	if ratio == nil {
		return Strategy{Name: name}
	}
	return Strategy{name, func(d *desk) (decisions, error) {
		return d.each(func(t int) (float64, error) { return ratio(d.r.Slice(d.plan.start(t), t), d.plan.Horizon) })
	}}
}

// FromModel uses the [HorizonRatio] of a model of all the assets. m is not changed.
//
// Copies of m are fitted in parallel, each from the estimate before, with a fresh search
// every 100 periods or 5 refits, whichever is longer. A refit that fails keeps the last
// parameters. A model that cannot take in a return is fitted again at once, or failing
// that keeps its last ratio until the next refit. Each is reported. Only a failure of the
// first fit ends the backtest.
func FromModel(name string, m crudevol.Model) Strategy {
	return Strategy{name, func(d *desk) (out decisions, err error) {
		first := d.plan.Window
		out.ratios = make([]float64, d.r.Len()-first+1)
		errs := make([]error, len(out.ratios))
		out.failures, err = d.run(m, name, d.r.Len(), func(t int, o origin, err error) error {
			var path *crudevol.Path
			var ratios []float64
			if err == nil {
				path, err = o.sum(d.plan.Horizon)
			}
			if err == nil {
				ratios, err = OptimalRatio(path, d.spot, d.futures)
			}
			if copy(out.ratios[t-first:], ratios); t == first {
				return err
			}
			errs[t-first] = err
			return nil
		})
		for k, broken := range errs {
			if broken == nil {
				continue
			}
			if out.ratios[k] = out.ratios[k-1]; errs[k-1] == nil {
				out.failures = append(out.failures, newFailure(d.r, first+k-1, broken))
			}
		}
		slices.SortStableFunc(out.failures, func(a, b Failure) int { return a.Row - b.Row })
		return out, err
	}}
}

// OneStep is s as if the holding period were one, which shows what ignoring it costs.
func OneStep(s Strategy) Strategy {
	return Strategy{s.Name + ", one-step ratio", func(d *desk) (decisions, error) {
		roll := d.roller
		roll.plan.Horizon = 1
		return s.run(newDesk(roll, d.spot, d.futures))
	}}
}

// Average takes the mean of several strategies' ratios.
func Average(name string, parts ...Strategy) Strategy { return combination(name, 0, parts) }

// Combine weighs several strategies by their past results. A weight is in proportion to
// the strategy's mean squared hedged return over the last 250 holding periods that have
// ended, to the power −10: one that has left 7% more has half the weight. They are equal
// until 20 have ended.
func Combine(name string, parts ...Strategy) Strategy { return combination(name, 10, parts) }

func combination(name string, power float64, parts []Strategy) Strategy {
	const fewest, most = 20, 250
	parts = slices.Clone(parts)
	return Strategy{name, func(d *desk) (decisions, error) {
		if len(parts) == 0 {
			return decisions{}, fmt.Errorf("%w: there is no strategy to combine", crudevol.ErrArgument)
		}
		var ratios, hedged [][]float64
		var failures []Failure
		for _, part := range parts {
			own, err := part.run(d)
			if err != nil {
				return own, err
			}
			ratios, hedged, failures = append(ratios, own.ratios), append(hedged, d.hedged(own.ratios)), append(failures, own.failures...)
		}
		losses := make([]float64, len(parts))
		out, err := d.each(func(t int) (float64, error) {
			k := t - d.plan.Window
			vec.Fill(losses, 1)
			for i, ended := 0, k-d.plan.Horizon+1; i < len(parts) && ended >= fewest; i++ {
				past := hedged[i][max(ended-most, 0):ended]
				losses[i] = vec.Dot(past, past) + math.SmallestNonzeroFloat64
			}
			var sum, total float64
			for i, loss := range losses {
				weight := math.Pow(slices.Min(losses)/loss, power)
				sum, total = sum+weight*ratios[i][k], total+weight
			}
			return sum / total, nil
		})
		out.failures = failures
		return out, err
	}}
}

// hedged returns the result of each holding period that ends within the sample.
func (d *desk) hedged(ratios []float64) []float64 {
	out := slices.Clone(d.held[0][d.plan.Window:])
	for k, futures := range d.held[1][d.plan.Window:] {
		out[k] -= ratios[k] * futures
	}
	return out
}
