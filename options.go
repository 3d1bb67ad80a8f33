package crudevol

import (
	"fmt"
	"math/rand/v2"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Option changes one setting of Fit, Forecast or [Simulate]. A call ignores
// the options that do not concern it.
type Option func(*Settings) error

// Settings is what a list of options amounts to; the zero value holds the
// defaults. Only the author of a [Model] needs it.
type Settings struct {
	Seed          uint64         // see [WithSeed]
	Workers       int            // see [WithWorkers]
	WarmStart     bool           // see [WithWarmStart]
	Starts        int            // see [WithStarts]
	MaxIterations int            // see [WithMaxIterations]
	NoStdErrors   bool           // see [WithoutStdErrors]
	Fixed         []Fixed        // see [WithFixed]
	Simulations   int            // see [WithSimulations]
	Progress      func(Progress) // see [WithProgress]
	Regressors    []Regressor    // see [WithRegressors]
}

// Fixed is a parameter held at a value.
type Fixed struct {
	Name  string
	Value float64
}

// Progress says how far one stage of a long call has come.
type Progress struct {
	Stage       string
	Done, Total int
}

// NewSettings applies options in order.
func NewSettings(opts ...Option) (Settings, error) {
	var s Settings
	for i, opt := range opts {
		if opt == nil {
			return Settings{}, fmt.Errorf("%w: option %d is nil", ErrArgument, i)
		}
		if err := opt(&s); err != nil {
			return Settings{}, err
		}
	}
	return s, nil
}

// Rand returns the random stream with the given number under the seed. Giving
// each task a stream of its own makes a result independent of scheduling.
func (s Settings) Rand(stream uint64) *rand.Rand {
	// Mixing the words keeps neighbouring seeds and streams unrelated.
	const goldenRatio = 0x9e3779b97f4a7c15 // 2⁶⁴/φ, whose multiples are spread evenly
	mix := rand.NewPCG(s.Seed, goldenRatio*(stream+1))
	return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64()))
}

// Counter returns a function for any goroutine to call when it has finished one of
// total tasks. It passes the count on to Progress, if there is one.
func (s Settings) Counter(stage string, total int) (advance func()) {
	if s.Progress == nil {
		return func() {}
	}
	var mu parallel.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		s.Progress(Progress{Stage: stage, Done: done, Total: total})
	}
}

// WithSeed sets the seed of every random choice: simulated returns and the
// random starts of a search. The default is 0.
func WithSeed(seed uint64) Option {
	return func(s *Settings) error {
		s.Seed = seed
		return nil
	}
}

// WithWorkers limits a call to n goroutines at a time. The default is
// GOMAXPROCS. Results do not depend on it.
func WithWorkers(n int) Option {
	return func(s *Settings) error {
		s.Workers = n
		return checkCount("WithWorkers", n)
	}
}

// WithWarmStart makes Fit start the optimizer from the model's current parameters
// instead of searching. That is much faster after a small change in the data, but
// finds only the nearest local maximum. A model that has no parameters yet is
// searched for as usual.
func WithWarmStart() Option {
	return func(s *Settings) error {
		s.WarmStart = true
		return nil
	}
}

// WithStarts adds n random starts to those that Fit chooses itself.
func WithStarts(n int) Option {
	return func(s *Settings) error {
		s.Starts = n
		return checkCount("WithStarts", n)
	}
}

// WithMaxIterations limits each run of Fit's optimizer to n steps. The default
// grows with the number of parameters.
func WithMaxIterations(n int) Option {
	return func(s *Settings) error {
		s.MaxIterations = n
		return checkCount("WithMaxIterations", n)
	}
}

// WithoutStdErrors makes Fit skip the standard errors, to save their time.
func WithoutStdErrors() Option {
	return func(s *Settings) error {
		s.NoStdErrors = true
		return nil
	}
}

// WithFixed makes Fit hold a parameter at a value. The name is the one that
// [Estimate] shows. Repeat the option to hold several.
func WithFixed(name string, value float64) Option {
	return func(s *Settings) error {
		if notFinite(value) {
			return fmt.Errorf("%w: WithFixed(%q, %v): the value must be finite", ErrArgument, name, value)
		}
		for _, f := range s.Fixed {
			if f.Name == name {
				return fmt.Errorf("%w: WithFixed names %q twice", ErrArgument, name)
			}
		}
		s.Fixed = append(s.Fixed, Fixed{Name: name, Value: value})
		return nil
	}
}

// WithSimulations makes Forecast simulate n futures instead of using formulas.
// Each entry is then the mixture of the n one-step distributions, which tends to
// the true one, fat tails included. Memory grows as n times the horizon.
func WithSimulations(n int) Option {
	return func(s *Settings) error {
		s.Simulations = n
		return checkCount("WithSimulations", n)
	}
}

// WithProgress has report called as long work advances. Calls never overlap,
// but may come from any goroutine.
func WithProgress(report func(Progress)) Option {
	return func(s *Settings) error {
		s.Progress = report
		return nil
	}
}

// maxCount is far above any useful count, and below what would exhaust memory
// before work began.
const maxCount = 10_000_000

// checkCount refuses a count that is out of range, naming the option or function that got it.
func checkCount(option string, n int) error {
	if n < 1 || n > maxCount {
		return fmt.Errorf("%w: %s(%d): the count must be from 1 to %d", ErrArgument, option, n, maxCount)
	}
	return nil
}
