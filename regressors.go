package crudevol

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Regressor is a named explanatory series (an exogenous variable) that travels with [Returns],
// such as inventories, implied volatility, a crisis dummy or the days to expiry.
//
// Values[t] is known before return t, and enters that return's mean or variance as it stands. So
// yesterday's implied volatility belongs in today's row; package dataset attaches series that way.
// A model names the regressors that it uses, and ignores the rest.
type Regressor struct {
	Name   string
	Values []float64
}

// RegressorValue is one period of a [Regressor].
type RegressorValue struct {
	Name  string
	Value float64
}

// WithRegressors gives Forecast and [Simulate] the regressors of the periods to come: Values[0]
// belongs to the first of them, and values past the last are ignored. A model that uses a
// regressor refuses to forecast without it. [Returns.HeldRegressors] repeats the last values.
func WithRegressors(future ...Regressor) Option {
	return func(s *Settings) error {
		s.Regressors = slices.Concat(s.Regressors, future)
		if err := (Returns{Regressors: s.Regressors}).checkRegressors(ErrArgument); err != nil {
			return fmt.Errorf("WithRegressors: %w", err)
		}
		return nil
	}
}

// Regressor returns the values of the named regressor, which share r's memory. If there is none,
// the error lists those that r has.
func (r Returns) Regressor(name string) ([]float64, error) {
	if err := r.checkShape(); err != nil {
		return nil, err
	}
	var names []string
	for _, x := range r.Regressors {
		if x.Name == name {
			return x.Values, nil
		}
		names = append(names, x.Name)
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%w: the regressor %q is needed, and the returns have none; add it to their Regressors",
			ErrData, name)
	}
	return nil, fmt.Errorf("%w: the regressor %q is needed, and the returns have only %q; add it to their Regressors",
		ErrData, name, names)
}

// HeldRegressors returns each regressor's last value repeated for the given number of periods, to
// pass to [WithRegressors] as the scenario in which nothing changes. It returns nil if r has no
// periods, or the number is not one that a forecast or a simulation can have.
func (r Returns) HeldRegressors(periods int) []Regressor {
	if r.checkShape() != nil || r.Len() == 0 || periods < 1 || periods > maxCount {
		return nil
	}
	var held []Regressor
	for _, x := range r.Regressors {
		last := x.Values[r.Len()-1:]
		held = append(held, Regressor{Name: x.Name, Values: slices.Repeat(last, periods)})
	}
	return held
}

// sliceRegressors returns periods i to j-1 of each regressor, without room to append over those that follow.
func sliceRegressors(regressors []Regressor, i, j int) []Regressor {
	var out []Regressor
	for _, x := range regressors {
		out = append(out, Regressor{Name: x.Name, Values: x.Values[i:j:j]})
	}
	return out
}

// appendRegressorRow appends period t of each regressor to dst.
func appendRegressorRow(dst []RegressorValue, regressors []Regressor, t int) []RegressorValue {
	for _, x := range regressors {
		dst = append(dst, RegressorValue{Name: x.Name, Value: x.Values[t]})
	}
	return dst
}

// checkRegressorLengths reports a regressor that does not cover the periods of the returns.
func (r *Returns) checkRegressorLengths() error {
	for _, x := range r.Regressors {
		if len(x.Values) != r.Len() {
			return fmt.Errorf("%w: the regressor %q has %d values for %d returns: "+
				"every series must cover the same periods",
				ErrData, x.Name, len(x.Values), r.Len())
		}
	}
	return nil
}

// checkRegressors reports, as the given kind of error, a regressor that lacks a name of its own or
// has a value that is not finite.
func (r Returns) checkRegressors(kind error) error {
	for k, x := range r.Regressors {
		if x.Name == "" || !utf8.ValidString(x.Name) {
			return fmt.Errorf("%w: regressor %d is named %q: each needs a name in UTF-8, by which models find it",
				kind, k, x.Name)
		}
		sameName := func(other Regressor) bool { return other.Name == x.Name }
		if slices.ContainsFunc(r.Regressors[:k], sameName) {
			return fmt.Errorf("%w: two regressors are named %q; rename one", kind, x.Name)
		}
		if t := slices.IndexFunc(x.Values, notFinite); t >= 0 {
			return fmt.Errorf("%w: the regressor %s is %v %s: regressors must be finite",
				kind, text.Printable(x.Name), x.Values[t], r.When(t))
		}
	}
	return nil
}

// firstPeriods returns a copy of the first n values of each of the regressors given to a simulation.
func firstPeriods(regressors []Regressor, n int) ([]Regressor, error) {
	var out []Regressor
	for _, x := range regressors {
		if len(x.Values) < n {
			return nil, fmt.Errorf("%w: WithRegressors gives %d values of %q for %d periods",
				ErrArgument, len(x.Values), x.Name, n)
		}
		out = append(out, Regressor{Name: x.Name, Values: slices.Clone(x.Values[:n])})
	}
	return out, nil
}
