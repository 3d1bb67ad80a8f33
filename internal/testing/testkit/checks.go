package testkit

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
)

// Near checks that got is within a tolerance of want.
func Near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.12g, want %.12g within %.2g", what, got, want, tolerance)
	}
}

// Refused checks that err is of the wanted kind and mentions each phrase.
func Refused(tb testing.TB, err, want error, phrases ...string) {
	tb.Helper()
	if !errors.Is(err, want) {
		tb.Errorf("got the error %v, want %q", err, want.Error())
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			tb.Errorf("the error %q does not mention %q", err.Error(), phrase)
		}
	}
}

// Result is a value with its error, so that a call can stand as one argument.
type Result[T any] struct {
	Value T
	Err   error
}

// Try takes the results of a call, as in Try(m.Filter(r)).Must(t).
func Try[T any](value T, err error) Result[T] { return Result[T]{Value: value, Err: err} }

// Must returns the value, or ends the test if there was an error.
func (r Result[T]) Must(tb testing.TB) T {
	tb.Helper()
	if r.Err != nil {
		tb.Fatal(r.Err)
	}
	return r.Value
}

// Fit fits a model, or ends the test.
func Fit(tb testing.TB, m crudevol.Model, r crudevol.Returns, opts ...crudevol.Option) *crudevol.Estimate {
	tb.Helper()
	return Try(m.Fit(tb.Context(), r, opts...)).Must(tb)
}

// Simulate draws n periods from a model, or ends the test.
func Simulate(tb testing.TB, m crudevol.Stepper, n int, seed uint64) crudevol.Returns {
	tb.Helper()
	return Try(crudevol.Simulate(tb.Context(), m, n, crudevol.WithSeed(seed))).Must(tb)
}

// Cases returns the list in a JSON file, which must not be empty.
func Cases[T any](tb testing.TB, file string) (cases []T) {
	tb.Helper()
	content := Try(os.ReadFile(file)).Must(tb)
	err := json.Unmarshal(content, &cases)
	if err != nil || len(cases) == 0 {
		tb.Fatalf("%s has %d cases, with the error %v", file, len(cases), err)
	}
	return cases
}

// TimeFit runs the benchmark of a default fit, and reports its evaluations too.
func TimeFit(b *testing.B, name string, r crudevol.Returns, model func() crudevol.Model) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		var est *crudevol.Estimate
		for b.Loop() {
			est = Fit(b, model(), r)
		}
		b.ReportMetric(float64(est.Evaluations), "evals/op")
	})
}
