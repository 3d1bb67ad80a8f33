package stattest

import (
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

// settings holds what the options set.
type settings struct {
	lags, maxLags int // automatic if the user gave none
	criterion     crudevol.Criterion
	fittedParams  int
	levels        bool
	breaks        []time.Time
	nested, edge  bool
	simulations   int
	seed          uint64
	block         float64 // the mean length of a bootstrap's blocks; 0 if the user gave none
	maxStatistic  bool
	unstudentized bool
}

// automatic stands for a number of lags that the test chooses itself. It is negative.
const automatic = hac.Automatic

const (
	// lagLimit bounds the lags that a user may ask for: a regression's time grows as their square.
	lagLimit = 1000

	// A p-value from n simulations is a multiple of 1/(n + 1), so these counts give round ones.
	defaultSimulations = 999
	minSimulations     = 99
	maxSimulations     = 1_000_000
)

func newSettings(opts []Option) (settings, error) {
	s := settings{lags: automatic, maxLags: automatic, simulations: defaultSimulations}
	for i, opt := range opts {
		if opt == nil {
			return s, argumentError("option %d is nil", i)
		}
		if err := opt(&s); err != nil {
			return s, err
		}
	}
	return s, nil
}

// WithLags sets the number of lags, or the bandwidth of a long-run variance, to n
// from 0 to 1000. Each test says what it does by default.
func WithLags(n int) Option {
	return func(s *settings) error {
		s.lags = n
		return checkLags("WithLags", n)
	}
}

// WithMaxLags sets the most lags that [Johansen], [ADF] and the tests built on it choose among.
func WithMaxLags(n int) Option {
	return func(s *settings) error {
		s.maxLags = n
		return checkLags("WithMaxLags", n)
	}
}

func checkLags(option string, n int) error {
	if n < 0 || n > lagLimit {
		return argumentError("%s(%d): the count must be from 0 to %d", option, n, lagLimit)
	}
	return nil
}

// WithCriterion sets the rule by which [Johansen], [ADF] and the tests built on it choose their
// lags. The default is BIC.
func WithCriterion(c crudevol.Criterion) Option {
	return func(s *settings) error {
		if c != crudevol.BIC && c != crudevol.AIC {
			return argumentError("WithCriterion(%d): use AIC or BIC", int(c))
		}
		s.criterion = c
		return nil
	}
}

// WithFittedParams takes n from the degrees of freedom of a Ljung-Box test of
// residuals: p + q after an ARMA(p,q) mean, and the number of lag coefficients of
// all the equations after a vector one.
func WithFittedParams(n int) Option {
	return func(s *settings) error {
		if n < 0 {
			return argumentError("WithFittedParams(%d): the count must not be negative", n)
		}
		s.fittedParams = n
		return nil
	}
}

// WithLevels makes [Describe] and [UnitRoots] read the Levels of the returns
// instead of their Values. The levels of log returns are log prices.
func WithLevels() Option {
	return func(s *settings) error {
		s.levels = true
		return nil
	}
}

// WithBreaks makes [Describe] split the sample. Each date, in ascending order,
// begins a new sub-period.
func WithBreaks(dates ...time.Time) Option {
	dates = slices.Clone(dates)
	return func(s *settings) error {
		for i := 1; i < len(dates); i++ {
			if !dates[i].After(dates[i-1]) {
				return argumentError("WithBreaks has %s after %s: the dates must ascend",
					text.Date(dates[i]), text.Date(dates[i-1]))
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
	return func(s *settings) error {
		s.nested = true
		return nil
	}
}

// WithEdge tells [LikelihoodRatio] that the restricted model lies on the edge of
// the full one's range, as the normal distribution does within Student's t.
func WithEdge() Option {
	return func(s *settings) error {
		s.edge = true
		return nil
	}
}

// WithSimulations sets how many draws give a simulated p-value, from 99 to a million.
func WithSimulations(n int) Option {
	return func(s *settings) error {
		if n < minSimulations || n > maxSimulations {
			return argumentError("WithSimulations(%d): the count must be from 99 to a million", n)
		}
		s.simulations = n
		return nil
	}
}

// WithSeed sets the seed of those draws. The default is 0.
func WithSeed(seed uint64) Option {
	return func(s *settings) error {
		s.seed = seed
		return nil
	}
}

// WithBlock sets the mean length of the blocks, at least 1, in which [ModelConfidenceSet] and [SPA]
// resample the losses. It should span their autocorrelation. The default is the cube root of their number.
func WithBlock(meanLength float64) Option {
	return func(s *settings) error {
		if !(meanLength >= 1) {
			return argumentError("WithBlock(%v): the mean length must be at least 1", meanLength)
		}
		s.block = meanLength
		return nil
	}
}

// WithMaxStatistic makes [ModelConfidenceSet] compare each model with the average of those that are
// left, instead of with each of them.
func WithMaxStatistic() Option {
	return func(s *settings) error {
		s.maxStatistic = true
		return nil
	}
}

// WithoutStudentizing makes [SPA] compare the mean losses as they are, and not over their standard
// errors. Its upper p-value is then that of White's (2000) reality check.
func WithoutStudentizing() Option {
	return func(s *settings) error {
		s.unstudentized = true
		return nil
	}
}

// penalty returns what the information criterion adds for each coefficient.
func (s settings) penalty(observations int) float64 {
	if s.criterion == crudevol.AIC {
		return 2
	}
	return math.Log(float64(observations))
}

// positiveLags returns the lags of a test that needs at least one.
func (s settings) positiveLags(test string, defaultLags int) (int, error) {
	switch s.lags {
	case automatic:
		return defaultLags, nil
	case 0:
		return 0, argumentError("WithLags(0): %s needs at least one lag", test)
	}
	return s.lags, nil
}

// maxLagsToTry returns the most lags to try on n periods: the user's number, or else
// 12·(n/100)^¼ (Schwert 1989) held to a limit.
func (s settings) maxLagsToTry(n, limit int) int {
	switch {
	case s.lags != automatic:
		return s.lags
	case s.maxLags != automatic:
		return s.maxLags
	}
	schwert := int(12 * math.Pow(float64(n)/100, 0.25))
	return max(0, min(schwert, limit))
}
