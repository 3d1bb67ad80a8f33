package stattest

import (
	"fmt"
	"math"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Result is the outcome of any test. Printing it gives a short report.
type Result struct {
	Test   string // such as "ADF"
	Case   string // the form of the test, such as "constant"; may be empty
	Series string // the name of the series; may be empty
	Null   string // the null hypothesis, such as "a unit root"

	Statistic float64

	// P is the probability, under the null hypothesis, of a statistic at least
	// as far into the Tail.
	P float64

	// Extrapolated is true if the statistic lies beyond the simulated table of
	// its law. P is then below 0.0006 or above 0.9994, and its digits are a
	// rough guide only.
	Extrapolated bool

	Tail     Tail
	Critical CriticalValues

	Lags         int // or the bandwidth of a long-run variance
	DF           int // the degrees of freedom of a chi-square or t law, or else 0
	Observations int // those left after lags

	// Note says how to read P, where that is not as usual.
	Note string
}

// Tail says which values of a statistic speak against the null hypothesis.
type Tail int

// The tails of a test.
const (
	UpperTail Tail = iota // values above the critical value
	LowerTail             // values below it
	BothTails             // values above it in size
)

// String names the tail.
func (t Tail) String() string {
	switch t {
	case UpperTail:
		return "upper tail"
	case LowerTail:
		return "lower tail"
	case BothTails:
		return "both tails"
	}
	return fmt.Sprintf("Tail(%d)", int(t))
}

// CriticalValues holds the statistics whose p-values are the usual three levels.
type CriticalValues struct {
	OnePercent, FivePercent, TenPercent float64
}

// Rejects reports whether the null hypothesis is rejected at a level such as 0.05.
// Nothing is rejected at a level outside (0, 1), nor by the zero Result.
func (r Result) Rejects(level float64) bool { return r.Test != "" && r.P < level && level < 1 }

// String returns the report.
func (r Result) String() string {
	if r.Test == "" {
		return "no result"
	}
	var b strings.Builder
	b.WriteString(r.label())
	if r.Series != "" {
		b.WriteString(", of " + text.Printable(r.Series))
	}
	fmt.Fprintf(&b, ": %s", text.Count(r.Observations, "observation"))
	if r.Lags > 0 {
		b.WriteString(", " + text.Count(r.Lags, "lag"))
	}
	if r.DF > 0 {
		b.WriteString(", " + text.Count(r.DF, "degree") + " of freedom")
	}
	fmt.Fprintf(&b, "\nNull hypothesis: %s\nStatistic %s, p-value %s: %s\n", text.Printable(r.Null), figure(r.Statistic), r.pValue(), r.verdict())
	fmt.Fprintf(&b, "Critical values (%v): %s at 1%%, %s at 5%%, %s at 10%%\n",
		r.Tail, figure(r.Critical.OnePercent), figure(r.Critical.FivePercent), figure(r.Critical.TenPercent))
	if r.Note != "" {
		fmt.Fprintf(&b, "Note: %s.\n", text.Printable(r.Note))
	}
	return b.String()
}

func (r Result) label() string {
	if r.Case == "" {
		return r.Test
	}
	return r.Test + ", " + r.Case
}

// stars returns how many of the levels 10%, 5% and 1% the null is rejected at.
func (r Result) stars() (n int) {
	for _, level := range []float64{0.1, 0.05, 0.01} {
		if r.Rejects(level) {
			n++
		}
	}
	return n
}

func (r Result) verdict() string {
	return [...]string{"not rejected at 10%", "rejected at 10%", "rejected at 5%", "rejected at 1%"}[r.stars()]
}

// starred returns the statistic with its stars, padded so that a column lines up.
func (r Result) starred() string {
	return fmt.Sprintf("%s%-3s", figure(r.Statistic), strings.Repeat("*", r.stars()))
}

const starsKey = "Rejected at *** 1%, ** 5%, * 10%.\n"

// pValue shows of an extrapolated p-value only what the table vouches for.
func (r Result) pValue() string {
	switch {
	case r.Extrapolated && r.P < 0.5:
		return "<0.0006"
	case r.Extrapolated:
		return ">0.9994"
	case r.P < 0.0001:
		return "<0.0001"
	}
	return fmt.Sprintf("%.4f", r.P)
}

// figure formats a number that has no units.
func figure(x float64) string {
	if math.Abs(x) >= 1e7 {
		return text.Number(x, 3)
	}
	return fmt.Sprintf("%.3f", x)
}
