package hedge

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// HorizonRatio returns the minimum-variance ratio for a hedge that is set when r ends and
// held for horizon periods. It is [OptimalRatio] of the sum of those returns.
//
// The horizon often matters more than the model. Where spot lags futures, or the two
// drift back together, the ratio rises towards 1 with the horizon. Only a mean equation
// that links the assets, such as a VECM, can tell that.
func HorizonRatio(m crudevol.Model, r crudevol.Returns, horizon, spot, futures int) (float64, error) {
	path, err := HorizonPath(m, r, horizon)
	if err != nil {
		return 0, err
	}
	ratios, err := OptimalRatio(path, spot, futures)
	if err != nil {
		return 0, err
	}
	return ratios[0], nil
}

// HorizonPath returns a path of one entry: the mean and the covariance of the sum of the
// next horizon returns, with what the mean equation carries from one period into the
// next. Its law is the normal one with those moments; for the true tail see [HorizonRisk].
//
// A model of your own needs only Forecast. Its mean must be linear in the past returns,
// and is probed with a further period added to r.
func HorizonPath(m crudevol.Model, r crudevol.Returns, horizon int) (*crudevol.Path, error) {
	o, err := newOrigin(m, r)
	if err != nil {
		return nil, err
	}
	return o.sum(horizon)
}

// HorizonPathFrom is [HorizonPath] from a live state of one of the library's models.
func HorizonPathFrom(s crudevol.State, horizon int) (*crudevol.Path, error) {
	own, ok := s.(summing)
	if !ok {
		return nil, fmt.Errorf("hedge: %w: the state is nil or not the library's own; use HorizonPath", crudevol.ErrArgument)
	}
	return origin{state: own}.sum(horizon)
}

// summing is a state that knows the moments of the sum of its next returns.
type summing interface {
	crudevol.State
	ForecastSum(horizon int) (mean, packedCov []float64, err error)
	Snapshot() (crudevol.Stepper, archive.Snapshot)
}

// origin is a model at the end of some returns: by its state if it has one of the
// library's, and otherwise by those returns.
type origin struct {
	state summing
	model crudevol.Model
	r     crudevol.Returns
}

func newOrigin(m crudevol.Model, r crudevol.Returns) (origin, error) {
	o := origin{model: m, r: r}
	if m == nil {
		return o, fmt.Errorf("hedge: %w: the model is nil", crudevol.ErrArgument)
	}
	if !isLibrarys(m) {
		return o, prefix(r.Validate())
	}
	s, err := crudevol.StateAfter(m, r)
	o.state, _ = s.(summing)
	return o, err
}

// isLibrarys reports whether m is one of the library's models, with valid parameters. A
// model that embeds one has its state too, but may forecast otherwise.
func isLibrarys(m crudevol.Model) bool {
	stepper, ok := m.(crudevol.Stepper)
	if !ok {
		return false
	}
	s, err := stepper.NewState()
	own, ok := s.(summing)
	if err != nil || !ok {
		return false
	}
	inner, _ := own.Snapshot()
	return reflect.TypeOf(inner) == reflect.TypeOf(m)
}

// forecast returns the laws of the next returns, one by one.
func (o origin) forecast(horizon int) (*crudevol.Path, error) {
	if o.state != nil {
		return o.state.Forecast(horizon)
	}
	path, err := o.model.Forecast(o.r, horizon)
	if err == nil && (path.Len() != horizon || path.Dim() != o.r.Dim()) {
		err = fmt.Errorf("hedge: %w: the model forecasts %d periods of %d assets, not %d of %d", crudevol.ErrArgument, path.Len(), path.Dim(), horizon, o.r.Dim())
	}
	return path, err
}

func (o origin) sum(horizon int) (*crudevol.Path, error) {
	moments := o.probe
	if o.state != nil {
		moments = o.state.ForecastSum
	}
	mean, cov, err := moments(horizon)
	if err != nil {
		return nil, err
	}
	l := law.NewElliptical(len(mean), 0)
	l.SetMoments(mean, cov)
	return crudevol.NewPath([]crudevol.Law{l}, nil, o.r.Names)
}

// probe finds the moments of the sum from forecasts alone. With Ψ the responses of the
// returns to a residual, the covariance at horizon k is Σ Ψ[l]·H[k−l]·Ψ[l]′, which gives
// each residual's covariance H in turn.
func (o origin) probe(horizon int) (mean, cov []float64, err error) {
	if err := checkHorizon(horizon); err != nil {
		return nil, nil, err
	}
	path, err := o.forecast(horizon)
	if err != nil {
		return nil, nil, err
	}
	psi, err := o.responses(path)
	if err != nil {
		return nil, nil, err
	}
	dim := path.Dim()
	mean, cov = make([]float64, dim), make([]float64, sym.Size(dim))
	residual, total, reach := make([]*mat.Dense, horizon), mat.NewDense(dim, dim, nil), mat.NewDense(dim, dim, nil)
	var term mat.Dense
	for k := range residual {
		residual[k] = mat.NewDense(dim, dim, nil)
		residual[k].Apply(func(i, j int, _ float64) float64 { return path.Cov(k, i, j) }, residual[k])
		for lag := 1; lag <= k; lag++ {
			term.Product(psi[lag], residual[k-lag], psi[lag].T())
			residual[k].Sub(residual[k], &term)
		}
		for i := range mean {
			if mean[i] += path.Mean(k, i); !(residual[k].At(i, i) > 0) {
				return nil, nil, fmt.Errorf("hedge: %w: the model's forecasts are not those of a linear mean at horizon %d", crudevol.ErrParams, k+1)
			}
		}
	}
	for lag, response := range psi {
		reach.Add(reach, response)
		term.Product(reach, residual[horizon-1-lag], reach.T())
		total.Add(total, &term)
	}
	for m, at := range sym.Pairs(dim) {
		cov[m] = total.At(at.I, at.J)
	}
	return mean, cov, nil
}

// responses returns Ψ for each lag of the forecast, from how that moves after a surprise
// of one standard deviation in each asset.
func (o origin) responses(path *crudevol.Path) ([]*mat.Dense, error) {
	dim, n := path.Dim(), o.r.Len()
	psi := make([]*mat.Dense, path.Len())
	for lag := range psi {
		psi[lag] = mat.NewDense(dim, dim, nil)
	}
	for j := range dim {
		if psi[0].Set(j, j, 1); len(psi) == 1 {
			continue
		}
		longer := crudevol.Returns{Names: o.r.Names}
		if len(o.r.Dates) > 0 {
			longer.Dates = append(slices.Clip(o.r.Dates), o.r.Dates[n-1].AddDate(0, 0, 1))
		}
		for i, y := range o.r.Values {
			next := path.Mean(0, i) + psi[0].At(i, j)*path.StdDev(0, j)
			if longer.Values = append(longer.Values, append(slices.Clip(y), next)); len(o.r.Levels) > 0 {
				longer.Levels = append(longer.Levels, append(slices.Clip(o.r.Levels[i]), o.r.Levels[i][n-1]+next))
			}
			if len(o.r.Realized) > 0 {
				longer.Realized = append(longer.Realized, append(slices.Clip(o.r.Realized[i]), o.r.Realized[i][n-1]))
			}
		}
		moved, err := origin{model: o.model, r: longer}.forecast(len(psi) - 1)
		if err != nil {
			return nil, err
		}
		for lag := 1; lag < len(psi); lag++ {
			for i := range dim {
				psi[lag].Set(i, j, (moved.Mean(lag-1, i)-path.Mean(lag, i))/path.StdDev(0, j))
			}
		}
	}
	return psi, nil
}

func checkHorizon(horizon int) error {
	const longest = 10_000
	if horizon < 1 || horizon > longest {
		return fmt.Errorf("hedge: %w: the horizon is %d: it must be from 1 to %d", crudevol.ErrArgument, horizon, longest)
	}
	return nil
}

// HorizonRisk returns the risk of a portfolio's summed returns over the horizon periods
// after r. It simulates the model 100,000 times, or as [crudevol.WithSimulations] says.
// The options also set the seed, the workers and the reports of progress.
func HorizonRisk(ctx context.Context, m crudevol.Model, r crudevol.Returns, horizon int, weights []float64, alpha float64, opts ...crudevol.Option) (Risk, error) {
	s, err := crudevol.StateAfter(m, r)
	if err != nil {
		return Risk{}, err
	}
	return HorizonRiskFrom(ctx, s, horizon, weights, alpha, opts...)
}

// HorizonRiskFrom is [HorizonRisk] from a live state, which it leaves as it is.
func HorizonRiskFrom(ctx context.Context, s crudevol.State, horizon int, weights []float64, alpha float64, opts ...crudevol.Option) (Risk, error) {
	if err := checkHorizon(horizon); err != nil {
		return Risk{}, err
	}
	if s == nil {
		return Risk{}, fmt.Errorf("hedge: %w: the state is nil", crudevol.ErrArgument)
	}
	settings, err := newSettings(ctx, opts)
	if err == nil {
		err = law.CheckTail(s.Law().Dim(), weights, alpha)
	}
	var n int
	if err == nil {
		n, err = draws(settings, alpha)
	}
	if err != nil {
		return Risk{}, prefix(err)
	}
	const batch = 256 // futures that share a random stream
	sums, batches := make([]float64, n), int(math.Ceil(float64(n)/batch))
	starts := make([]crudevol.State, min(parallel.Workers(settings.Workers), batches))
	for worker := range starts {
		starts[worker] = s.Clone()
	}
	advance := settings.Counter("simulation", batches)
	err = parallel.For(ctx, len(starts), batches, func(worker, b int) error {
		defer advance()
		rng, obs := settings.Rand(uint64(b)), crudevol.Observation{}
		for k := b * batch; k < min((b+1)*batch, n); k++ {
			for state, left := starts[worker].Clone(), horizon; left > 0; left-- {
				err := state.Sample(&obs, rng)
				if err == nil && left > 1 {
					err = state.Update(obs)
				}
				if err != nil {
					return fmt.Errorf("in a simulated future: %w", err)
				}
				sums[k] += vec.Dot(weights, obs.Values)
			}
		}
		return nil
	})
	var risk Risk
	if err == nil {
		risk, err = drawnRisk(sums, alpha)
	}
	return risk, prefix(err)
}
