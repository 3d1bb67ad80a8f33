package hedge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Risk is the lower tail of a portfolio's return, with a loss counted as positive.
type Risk struct {
	VaR float64 // the loss that is exceeded with probability alpha
	ES  float64 // the mean loss when it is

	// The standard errors of a simulation, or zeros if there was none.
	VaRError, ESError float64
}

// TailRisk returns the risk of the weighted sum of the assets' returns in each period of
// the path, under the path's own law. alpha is the probability of the tail, such as
// 0.05. A path that has no method Law is taken as normal with a mean of zero.
//
// Normal and t laws have closed forms. Jump laws are solved to about 1e-9, and a copula
// of two assets by quadrature to about 1e-5, or 1e-3 with empirical margins. Any other law
// is drawn from 100,000 times, or as [crudevol.WithSimulations] says, with the same random
// numbers in every period. The options also set the seed, workers and progress reports.
func TailRisk(ctx context.Context, path crudevol.CovPath, weights []float64, alpha float64, opts ...crudevol.Option) ([]Risk, error) {
	return eachLaw(ctx, path, weights, alpha, opts, func(t tails) (Risk, error) { return t.risk(weights) })
}

// ValueAtRisk returns the VaR of [TailRisk] in each period. A loss is positive.
func ValueAtRisk(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return figure(path, weights, alpha, func(r Risk) float64 { return r.VaR })
}

// ExpectedShortfall returns the ES of [TailRisk] in each period. A loss is positive.
func ExpectedShortfall(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return figure(path, weights, alpha, func(r Risk) float64 { return r.ES })
}

// Quantile returns the alpha quantile of the portfolio's return in each period, which is
// minus [ValueAtRisk].
func Quantile(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return figure(path, weights, alpha, func(r Risk) float64 { return -r.VaR })
}

func figure(path crudevol.CovPath, weights []float64, alpha float64, pick func(Risk) float64) ([]float64, error) {
	return eachLaw(context.Background(), path, weights, alpha, nil, func(t tails) (float64, error) {
		r, err := t.risk(weights)
		return pick(r), err
	})
}

// ShortfallRatio returns, for each period of the path, the hedge ratio that minimizes the
// expected shortfall of the hedged return. Under a normal or t law with a mean of zero
// that is [OptimalRatio]. Skew, tail dependence and an expected return on the futures
// move it away.
func ShortfallRatio(path crudevol.CovPath, spot, futures int, alpha float64) ([]float64, error) {
	if _, err := OptimalRatio(path, spot, futures); err != nil {
		return nil, err
	}
	held := slices.Repeat([]float64{1}, path.Dim())
	return eachLaw(context.Background(), path, held, alpha, nil, func(t tails) (float64, error) { return t.leastShortfall(spot, futures) })
}

// leastShortfall takes Newton's steps from the minimum-variance ratio. Expected shortfall
// is convex in the ratio, and bends over a change of about scale.
func (t tails) leastShortfall(spot, futures int) (float64, error) {
	variance, weights := t.law.Cov(futures, futures), make([]float64, t.law.Dim())
	ratio := t.law.Cov(spot, futures) / variance
	scale := math.Sqrt(max(t.law.Cov(spot, spot)/variance-ratio*ratio, 0))
	h := 0.02 * scale
	for range 60 {
		var es [3]float64
		for k := range es {
			weights[spot], weights[futures] = 1, -(ratio + float64(k-1)*h)
			r, err := t.risk(weights)
			if es[k] = r.ES; err != nil || h == 0 {
				return ratio, err
			}
		}
		step := -h * (es[2] - es[0]) / (2 * max(es[0]-2*es[1]+es[2], 1e-300))
		if ratio += min(max(step, -scale/2), scale/2); math.Abs(step) < h/2 {
			return ratio, nil
		}
	}
	return 0, fmt.Errorf("%w: the expected return of the futures outweighs their tail, so no ratio minimizes the shortfall", crudevol.ErrData)
}

// tails is one period's law, with the way to take its tails.
type tails struct {
	law      crudevol.Law
	alpha    float64
	settings crudevol.Settings
}

// eachLaw applies f to every period of the path, in parallel.
func eachLaw[T float64 | Risk](ctx context.Context, path crudevol.CovPath, weights []float64, alpha float64, opts []crudevol.Option, f func(tails) (T, error)) ([]T, error) {
	settings, err := newSettings(ctx, opts)
	if err == nil {
		err = checkPath(path)
	}
	if err == nil {
		err = law.CheckTail(path.Dim(), weights, alpha)
	}
	if err != nil {
		return nil, prefix(err)
	}
	laws := make([]crudevol.Law, path.Len()) // a caller's path need not be safe for concurrent use
	for t := range laws {
		if laws[t], err = lawOf(path, t); err != nil {
			return nil, prefix(atPeriod(path, t, err))
		}
	}
	out, advance := make([]T, len(laws)), settings.Counter("tails", len(laws))
	err = parallel.For(ctx, settings.Workers, len(laws), func(_, t int) (err error) {
		out[t], err = f(tails{laws[t], alpha, settings})
		advance()
		return atPeriod(path, t, err)
	})
	if err != nil {
		return nil, prefix(err)
	}
	return out, nil
}

func newSettings(ctx context.Context, opts []crudevol.Option) (crudevol.Settings, error) {
	if ctx == nil {
		return crudevol.Settings{}, fmt.Errorf("%w: the context is nil", crudevol.ErrArgument)
	}
	return crudevol.NewSettings(opts...)
}

func (t tails) risk(weights []float64) (Risk, error) {
	if l, ok := t.law.(crudevol.TailLaw); ok {
		if quantile, mean, err := l.Tail(weights, t.alpha); !errors.Is(err, errors.ErrUnsupported) {
			return Risk{VaR: -quantile, ES: -mean}, err
		}
	}
	n, err := draws(t.settings, t.alpha)
	if err != nil {
		return Risk{}, err
	}
	y, x, rng := make([]float64, n), make([]float64, len(weights)), t.settings.Rand(0)
	for k := range y {
		if err := t.law.Rand(x, rng); err != nil {
			return Risk{}, err
		}
		y[k] = vec.Dot(weights, x)
	}
	return drawnRisk(y, t.alpha)
}

// draws returns how many to take, if that leaves some on each side of the quantile.
func draws(settings crudevol.Settings, alpha float64) (int, error) {
	n := settings.Simulations
	if n == 0 {
		n = 100_000
	}
	if need := 10 / min(alpha, 1-alpha); float64(n) < need {
		return 0, fmt.Errorf("%w: %d draws are too few for an alpha of %v; ask for %.0f or more by WithSimulations", crudevol.ErrArgument, n, alpha, math.Ceil(need))
	}
	return n, nil
}

// drawnRisk is sampleRisk with standard errors, for independent draws.
func drawnRisk(y []float64, alpha float64) (Risk, error) {
	if !vec.Finite(y) {
		return Risk{}, fmt.Errorf("%w: a simulated return is not finite", crudevol.ErrParams)
	}
	r, n := sampleRisk(y, alpha), float64(len(y))
	noise := math.Sqrt(alpha * (1 - alpha) / n) // of the share below a quantile
	r.VaRError = (sampleRisk(y, alpha-2*noise).VaR - sampleRisk(y, alpha+2*noise).VaR) / 4
	for k, v := range y {
		y[k] = max(-r.VaR-v, 0)
	}
	r.ESError = stat.StdDev(y, nil) / (alpha * math.Sqrt(n))
	return r, nil
}

// sampleRisk returns the risk of the distribution of y, which it reorders.
func sampleRisk(y []float64, alpha float64) Risk {
	k := min(max(int(math.Ceil(alpha*float64(len(y))-1e-9)), 1), len(y)) - 1
	quantile := selectLeast(y, k)
	return Risk{VaR: -quantile, ES: -quantile + (float64(k)*quantile-vec.Sum(y[:k]))/(alpha*float64(len(y)))}
}

// selectLeast moves the k least of y to its front, and returns the next (Hoare 1961).
func selectLeast(y []float64, k int) float64 {
	for low, high := 0, len(y)-1; low < high; {
		pivot, i, j := y[k], low, high
		for i <= j {
			for y[i] < pivot {
				i++
			}
			for y[j] > pivot {
				j--
			}
			if i <= j {
				y[i], y[j] = y[j], y[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return y[k]
}
