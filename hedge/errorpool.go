package hedge

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// errorPool holds a model's past errors, from which filtered historical simulation draws.
type errorPool struct {
	z        [][]float64 // by asset and period; uncorrelated, with a variance of 1 under the model
	realized [][]float64 // the realized variances over the model's, if there are any
}

// newErrorPool returns the errors of a model on r.
func newErrorPool(m crudevol.Model, r crudevol.Returns) (*errorPool, error) {
	path, err := m.Filter(r)
	if err != nil {
		return nil, err
	}
	if path.Len() != r.Len() || path.Dim() != r.Dim() {
		return nil, fmt.Errorf("%w: the model filters %d periods of %d assets, not %d of %d",
			crudevol.ErrArgument, path.Len(), path.Dim(), r.Len(), r.Dim())
	}
	pool := &errorPool{z: make([][]float64, r.Dim()), realized: make([][]float64, len(r.Realized))}
	factor := make([]float64, sym.Size(r.Dim()))
	for t := range r.Len() {
		if err := pool.add(path.Law(t), r, t, factor); err != nil {
			return nil, err
		}
	}
	return pool, nil
}

// add takes in period t of r, whose distribution was l. It overwrites factor.
func (p *errorPool) add(l crudevol.Law, r crudevol.Returns, t int, factor []float64) error {
	if err := setCholesky(factor, l); err != nil {
		return fmt.Errorf("%s: %w", r.When(t), err)
	}
	newest := len(p.z[0])
	for i := range p.z {
		row := sym.Row(factor, i)
		e := r.Values[i][t] - l.Mean(i)
		for j := range i {
			e -= row[j] * p.z[j][newest]
		}
		p.z[i] = append(p.z[i], e/row[i])
	}
	for i := range p.realized {
		p.realized[i] = append(p.realized[i], r.Realized[i][t]/l.Cov(i, i))
	}
	return nil
}

// setCholesky sets factor to the packed Cholesky factor of a distribution's covariance matrix.
func setCholesky(factor []float64, l crudevol.Law) error {
	for m, at := range sym.Pairs(l.Dim()) {
		factor[m] = l.Cov(at.I, at.J)
	}
	if !sym.Cholesky(factor, l.Dim()) || !vec.Finite(factor) {
		return fmt.Errorf("%w: the covariance matrix is singular or not finite, so the errors cannot be "+
			"standardized; leave out an asset that repeats another", crudevol.ErrData)
	}
	return nil
}

// portfolioReturns returns weights′(mean + L·z) for each past z, with the moments of a distribution.
func (p *errorPool) portfolioReturns(l crudevol.Law, weights []float64) ([]float64, error) {
	factor := make([]float64, sym.Size(l.Dim()))
	if err := setCholesky(factor, l); err != nil {
		return nil, err
	}
	var mean float64
	loadings := make([]float64, len(weights)) // L′·weights
	for i, weight := range weights {
		mean += weight * l.Mean(i)
		vec.AddScaled(loadings[:i+1], weight, sym.Row(factor, i))
	}
	returns := repeat(mean, len(p.z[0]))
	for j, loading := range loadings {
		vec.AddScaled(returns, loading, p.z[j])
	}
	return returns, nil
}

// resamplingState is a model's state that draws from a pool of errors, and not from its own distribution.
type resamplingState struct {
	crudevol.State
	pool   *errorPool
	levels []float64 // the last, if there are any
	factor []float64 // scratch
}

// newResamplingState returns the forecaster's state with a pool. Only its clones may be updated.
func newResamplingState(f forecaster, pool *errorPool) (*resamplingState, error) {
	s := &resamplingState{State: f.state, pool: pool}
	if f.state == nil {
		var err error
		s.State, err = crudevol.StateAfter(f.model, f.history)
		if err != nil {
			return nil, err
		}
	}
	s.levels = f.history.Observation(f.history.Len() - 1).Levels
	s.factor = make([]float64, sym.Size(len(pool.z)))
	return s, nil
}

// Clone returns an independent copy, which shares the pool.
func (s *resamplingState) Clone() crudevol.State {
	return &resamplingState{
		State: s.State.Clone(), pool: s.pool, levels: slices.Clone(s.levels), factor: slices.Clone(s.factor),
	}
}

// Update takes in one observation.
func (s *resamplingState) Update(obs crudevol.Observation) error {
	if err := s.State.Update(obs); err != nil {
		return err
	}
	copy(s.levels, obs.Levels)
	return nil
}

// Sample sets obs to one past period's errors, with the next period's moments.
func (s *resamplingState) Sample(obs *crudevol.Observation, rng *rand.Rand) error {
	next, err := s.lawGiven(obs.Regressors)
	if err != nil {
		return err
	}
	if err := setCholesky(s.factor, next); err != nil {
		return err
	}

	past := rng.IntN(len(s.pool.z[0]))
	obs.Values, obs.Levels, obs.Realized = obs.Values[:0], obs.Levels[:0], obs.Realized[:0]
	for i := range s.pool.z {
		y := next.Mean(i)
		for j, loading := range sym.Row(s.factor, i) {
			y += loading * s.pool.z[j][past]
		}
		obs.Values = append(obs.Values, y)
	}
	for i, level := range s.levels {
		obs.Levels = append(obs.Levels, level+obs.Values[i])
	}
	for i, multiples := range s.pool.realized {
		obs.Realized = append(obs.Realized, multiples[past]*next.Cov(i, i))
	}
	return nil
}

// lawGiven returns the distribution of the next period, whose regressors are given if there are any.
func (s *resamplingState) lawGiven(regressors []crudevol.RegressorValue) (crudevol.Law, error) {
	if len(regressors) == 0 {
		return s.Law(), nil
	}
	future := make([]crudevol.Regressor, len(regressors))
	for k, x := range regressors {
		future[k] = crudevol.Regressor{Name: x.Name, Values: []float64{x.Value}}
	}
	path, err := s.Forecast(1, crudevol.WithRegressors(future...))
	if err != nil {
		return nil, err
	}
	return path.Law(0), nil
}
