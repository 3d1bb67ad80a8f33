package stattest

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Option changes one setting of a test or a table. A call ignores the options
// that do not concern it.
type Option func(*settings) error

type settings struct {
	lags, maxLags int // automatic if the user gave none
	criterion     crudevol.Criterion
	fitted        int
	levels        bool
	breaks        []time.Time
	nested, edge  bool
	simulations   int
	seed          uint64
}

const automatic = hac.Automatic

func newSettings(opts []Option) (settings, error) {
	s := settings{lags: automatic, maxLags: automatic, simulations: 999}
	for i, opt := range opts {
		if opt == nil {
			return s, fmt.Errorf("stattest: %w: option %d is nil", crudevol.ErrArgument, i)
		}
		if err := opt(&s); err != nil {
			return s, fmt.Errorf("stattest: %w", err)
		}
	}
	return s, nil
}

// WithLags sets the number of lags, or the bandwidth of a long-run variance, to n
// from 0 to 1000. Each test says what it does by default.
func WithLags(n int) Option {
	return func(s *settings) error { s.lags = n; return checkCount("WithLags", n) }
}

// WithMaxLags sets the most lags that [ADF], [KSS] and [Johansen] choose among.
func WithMaxLags(n int) Option {
	return func(s *settings) error { s.maxLags = n; return checkCount("WithMaxLags", n) }
}

// WithCriterion sets the rule by which [ADF], [KSS] and [Johansen] choose their
// lags. The default is BIC.
func WithCriterion(c crudevol.Criterion) Option {
	return func(s *settings) error {
		if s.criterion = c; c != crudevol.BIC && c != crudevol.AIC {
			return fmt.Errorf("%w: WithCriterion(%d): use AIC or BIC", crudevol.ErrArgument, int(c))
		}
		return nil
	}
}

// penalty returns what the criterion charges for each coefficient.
func (s settings) penalty(observations int) float64 {
	if s.criterion == crudevol.AIC {
		return 2
	}
	return math.Log(float64(observations))
}

// WithFittedParams takes n from the degrees of freedom of a Ljung-Box test of
// residuals: p + q after an ARMA(p,q) mean, and the number of lag coefficients of
// all the equations after a vector one.
func WithFittedParams(n int) Option {
	return func(s *settings) error {
		if s.fitted = n; n < 0 {
			return fmt.Errorf("%w: WithFittedParams(%d): the count must not be negative", crudevol.ErrArgument, n)
		}
		return nil
	}
}

// WithLevels makes [Describe] and [UnitRoots] read the Levels of the returns
// instead of their Values. The levels of log returns are log prices.
func WithLevels() Option {
	return func(s *settings) error { s.levels = true; return nil }
}

// WithBreaks makes [Describe] split the sample. Each date, in ascending order,
// begins a new sub-period.
func WithBreaks(dates ...time.Time) Option {
	dates = slices.Clone(dates)
	return func(s *settings) error {
		for i := 1; i < len(dates); i++ {
			if !dates[i].After(dates[i-1]) {
				return fmt.Errorf("%w: WithBreaks has %s after %s: the dates must ascend", crudevol.ErrArgument, text.Date(dates[i]), text.Date(dates[i-1]))
			}
		}
		s.breaks = dates
		return nil
	}
}

// WithNested assures [LikelihoodRatio] that the restricted model is a special case
// of the full one although they name their parameters differently, as a scalar and
// a diagonal BEKK do.
func WithNested() Option {
	return func(s *settings) error { s.nested = true; return nil }
}

// WithEdge tells [LikelihoodRatio] that the restricted model lies on the edge of
// the full one's range, as the normal law does within Student's t.
func WithEdge() Option {
	return func(s *settings) error { s.edge = true; return nil }
}

// WithSimulations sets how many draws give a simulated p-value, from 99 to a million.
func WithSimulations(n int) Option {
	return func(s *settings) error {
		if s.simulations = n; n < 99 || n > 1e6 {
			return fmt.Errorf("%w: WithSimulations(%d): the count must be from 99 to a million", crudevol.ErrArgument, n)
		}
		return nil
	}
}

// WithSeed sets the seed of those draws. The default is 0.
func WithSeed(seed uint64) Option {
	return func(s *settings) error { s.seed = seed; return nil }
}

func checkCount(option string, n int) error {
	const most = 1000 // a regression's time grows as the square of its lags
	if n < 0 || n > most {
		return fmt.Errorf("%w: %s(%d): the count must be from 0 to %d", crudevol.ErrArgument, option, n, most)
	}
	return nil
}

// positiveLags returns the lags of a test that needs at least one.
func (s settings) positiveLags(test string, standard int) (int, error) {
	switch s.lags {
	case automatic:
		return standard, nil
	case 0:
		return 0, fmt.Errorf("stattest: %w: WithLags(0): %s needs at least one lag", crudevol.ErrArgument, test)
	}
	return s.lags, nil
}

// mostLags returns the most lags to try on n periods: the user's number, or that of
// Schwert (1989) held to a limit.
func (s settings) mostLags(n, limit int) int {
	switch {
	case s.lags != automatic:
		return s.lags
	case s.maxLags != automatic:
		return s.maxLags
	}
	return max(0, min(int(12*math.Pow(float64(n)/100, 0.25)), limit))
}
