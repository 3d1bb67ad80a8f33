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
	// its distribution. P is then below 0.0006 or above 0.9994, and its digits are a
	// rough guide only.
	Extrapolated bool

	Tail     Tail
	Critical CriticalValues

	Lags         int // or the bandwidth of a long-run variance
	DF           int // the degrees of freedom of a chi-square or t distribution, or else 0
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
func (r Result) Rejects(level float64) bool {
	return r.Test != "" && r.P < level && level < 1
}

// String returns the report.
func (r Result) String() string {
	if r.Test == "" {
		return "no result"
	}
	var b strings.Builder
	fmt.Fprintln(&b, r.heading())
	fmt.Fprintf(&b, "Null hypothesis: %s\n", text.Printable(r.Null))
	fmt.Fprintf(&b, "Statistic %s, p-value %s: %s\n", formatNumber(r.Statistic), r.formatP(), r.verdict())
	fmt.Fprintf(&b, "Critical values (%v): %s at 1%%, %s at 5%%, %s at 10%%\n", r.Tail,
		formatNumber(r.Critical.OnePercent), formatNumber(r.Critical.FivePercent), formatNumber(r.Critical.TenPercent))
	if r.Note != "" {
		fmt.Fprintf(&b, "Note: %s.\n", text.Printable(r.Note))
	}
	return b.String()
}

// heading returns the first line of the report: what was tested, and on how much data.
func (r Result) heading() string {
	heading := r.label()
	if r.Series != "" {
		heading += ", of " + text.Printable(r.Series)
	}
	heading += ": " + text.Count(r.Observations, "observation")
	if r.Lags > 0 {
		heading += ", " + text.Count(r.Lags, "lag")
	}
	if r.DF > 0 {
		heading += ", " + text.Count(r.DF, "degree") + " of freedom"
	}
	return heading
}

// label names the test and its case.
func (r Result) label() string {
	if r.Case == "" {
		return r.Test
	}
	return r.Test + ", " + r.Case
}

// stars returns how many of the levels 10%, 5% and 1% the null is rejected at.
func (r Result) stars() int {
	stars := 0
	for _, level := range []float64{0.1, 0.05, 0.01} {
		if r.Rejects(level) {
			stars++
		}
	}
	return stars
}

func (r Result) verdict() string {
	byStars := [...]string{"not rejected at 10%", "rejected at 10%", "rejected at 5%", "rejected at 1%"}
	return byStars[r.stars()]
}

// formatP formats the p-value. Of an extrapolated one it shows only the bound that the table gives.
func (r Result) formatP() string {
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

// largeNumber is the size from which a number is too wide for a column with fixed decimals.
const largeNumber = 1e7

// formatNumber formats a number that has no units.
func formatNumber(x float64) string {
	if math.Abs(x) >= largeNumber {
		return text.Number(x, 3)
	}
	return fmt.Sprintf("%.3f", x)
}
