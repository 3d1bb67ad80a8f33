package stepper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// A period's regressors are known before its returns, but after the returns before them. So between
// steps a memory describes the next period as if its regressors were at their averages, and
// Condition moves it to their true values just before the step. A State keeps its memory
// unconditioned, and conditions a copy for its Law, for draws and for forecasts.

// Regressed is a [Covariance] or a [Recursion] that regressors may enter.
type Regressed interface {
	// Regressors returns the names of those that it reads, if any.
	Regressors() []string

	// Condition takes in the regressors of the next period, among which are those that it reads, all
	// finite. It is called once before each Step or Expect. It may leave a variance that is not
	// positive, which the caller reports.
	Condition(memory []float64, x regress.Row)
}

// regressedRecursion is a Recursion that can forecast from regressors.
type regressedRecursion interface {
	Regressed

	// Given returns the recursion whose forecasts condition each period on the future's regressors.
	Given(future regress.Future) Recursion
}

// conditioning is what a State needs if its recursion has regressors, and is otherwise zero.
type conditioning struct {
	regressed  regressedRecursion
	regressors []string

	// These are scratch.
	spare    []float64 // a memory
	spareLaw crudevol.Law
}

func newConditioning(r Recursion) conditioning {
	regressed, ok := r.(regressedRecursion)
	if !ok {
		return conditioning{}
	}
	names := regressed.Regressors()
	if len(names) == 0 {
		return conditioning{}
	}
	return conditioning{regressed: regressed, regressors: names}
}

// Regressors returns the names of the regressors that the model reads.
func (s *State) Regressors() []string { return slices.Clone(s.regressors) }

// checkRegressors reports whether x has a finite value of each regressor that the model reads.
func (s *State) checkRegressors(x regress.Row) error {
	for _, name := range s.regressors {
		value, ok := regress.Find(x, name)
		if !ok {
			return fmt.Errorf("%w: the model needs this period's value of the regressor %q; put it in the "+
				"observation's Regressors, or give a simulation crudevol.WithRegressors", crudevol.ErrData, name)
		}
		if !vec.IsFinite(value) {
			return fmt.Errorf("%w: the regressor %s is %v: regressors must be finite",
				crudevol.ErrData, text.Printable(name), value)
		}
	}
	return nil
}

// checkHasRegressors reports whether the valid returns r have each regressor that the model reads.
func (s *State) checkHasRegressors(r crudevol.Returns) error {
	for _, name := range s.regressors {
		if _, err := r.Regressor(name); err != nil {
			return err
		}
	}
	return nil
}

// given returns the memory and the distribution of the next period, given its regressors. They last until
// the next call, and the state stays as it is. names are the assets', and may be nil.
func (s *State) given(x regress.Row, names []string) ([]float64, crudevol.Law, error) {
	if s.regressed == nil {
		return s.memory, s.law, nil
	}
	if err := s.checkRegressors(x); err != nil {
		return nil, nil, err
	}
	if asset := s.conditionSpare(x); asset >= 0 {
		return nil, nil, s.regressorError(x, assetName(names, asset))
	}
	return s.spare, s.spareLaw, nil
}

// conditionSpare sets the scratch memory and distribution to those given x. It returns the first asset
// whose variance is then not positive and finite, or whose mean is not finite, or -1.
func (s *State) conditionSpare(x regress.Row) int {
	s.spare = append(s.spare[:0], s.memory...)
	s.regressed.Condition(s.spare, x)
	s.spareLaw = s.recursion.Law(s.spareLaw, s.spare)
	for i := range s.spareLaw.Dim() {
		variance := s.spareLaw.Cov(i, i)
		if variance <= 0 || !vec.IsFinite(variance) || !vec.IsFinite(s.spareLaw.Mean(i)) {
			return i
		}
	}
	return -1
}

// regressorError says that the regressors x leave an asset without a distribution.
func (s *State) regressorError(x regress.Row, asset string) error {
	var values []string
	for _, name := range s.regressors {
		value, _ := regress.Find(x, name)
		values = append(values, fmt.Sprintf("%s at %g", text.Printable(name), value))
	}
	return fmt.Errorf("%w: with the regressor %s, the variance of %s would not be positive and finite; "+
		"check that value, or use EGARCH, whose variance no regressor can make negative",
		crudevol.ErrParams, strings.Join(values, " and "), asset)
}

// condition moves the state's own memory and distribution to those given the next period's regressors.
func (s *State) condition(x regress.Row, names []string) error {
	if s.regressed == nil {
		return nil
	}
	if _, _, err := s.given(x, names); err != nil {
		return err
	}
	s.memory, s.spare = s.spare, s.memory
	s.law = s.recursion.Law(s.law, s.memory)
	return nil
}

// updateGivenRegressors is update for a state that users hold, which is unconditioned before and after.
func (s *State) updateGivenRegressors(obs crudevol.Observation) error {
	if s.regressed == nil {
		return s.update(obs, nil)
	}
	if err := s.condition(obs.Regressors, nil); err != nil {
		return err
	}
	if err := s.update(obs, nil); err != nil {
		s.memory, s.spare = s.spare, s.memory
		s.assume(s.last.Regressors)
		return err
	}
	s.assume(obs.Regressors)
	return nil
}

// assume sets the distribution that Law returns to that given x, which are the last regressors seen. If
// there are none, or they give none, the regressors are left at their averages.
func (s *State) assume(x regress.Row) {
	if s.regressed == nil {
		return
	}
	memory := s.memory
	if len(x) > 0 && s.checkRegressors(x) == nil && s.conditionSpare(x) < 0 {
		memory = s.spare
	}
	s.law = s.recursion.Law(s.law, memory)
}

// forecaster returns the recursion whose forecasts take in a future that checkFuture accepts.
func (s *State) forecaster(future regress.Future) Recursion {
	if s.regressed == nil {
		return s.recursion
	}
	return s.regressed.Given(future)
}

// lawIn returns a copy of the next distribution, which is that of period k of the future.
func (s *State) lawIn(future regress.Future, k int) (crudevol.Law, error) {
	_, next, err := s.given(future.At(nil, k), nil)
	if err != nil {
		return nil, fmt.Errorf("at horizon %d: %w", k+1, err)
	}
	return next.Clone(), nil
}

// checkFuture reports whether the future has the model's regressors as far as the horizon, and whether they
// leave each residual a positive expected variance.
func (s *State) checkFuture(future regress.Future, horizon int, names []string) error {
	if err := future.Check(s.regressors, horizon); err != nil || s.regressed == nil {
		return err
	}
	checker, ok := s.regressed.Given(future).(interface {
		firstDegenerate(memory []float64, horizon int) (period, asset int)
	})
	if !ok {
		return nil
	}
	period, asset := checker.firstDegenerate(slices.Clone(s.memory), horizon)
	if period < 0 {
		return nil
	}
	return fmt.Errorf("at horizon %d: %w", period+1, s.regressorError(future.At(nil, period), assetName(names, asset)))
}
