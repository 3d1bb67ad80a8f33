package hedge

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/internal/support/text"
)

// minHoldingsForRisk is the fewest separate holdings whose 5% tail has ten of them.
const minHoldingsForRisk = 200

// thinTailNote says how little a VaR from few holdings tells, or is empty if there are enough. The
// probability of a loss beyond the k'th worst of n independent ones has the distribution Beta(k, n + 1 − k).
func (r *Record) thinTailNote() string {
	const lowerQuantile, upperQuantile = 0.05, 0.95

	separate := len(r.Holdings)
	if r.Plan.Overlap && r.Plan.Horizon > 1 {
		separate = (separate + r.Plan.Horizon - 1) / r.Plan.Horizon
	}
	if separate >= minHoldingsForRisk {
		return ""
	}

	sample := fmt.Sprintf("the worst %d of %s", tailCount(len(r.Holdings)), text.Count(len(r.Holdings), "holding"))
	if separate < len(r.Holdings) {
		sample += fmt.Sprintf(", which overlap and are worth about %d separate ones", separate)
	}
	k := tailCount(separate)
	chance := distuv.Beta{Alpha: float64(k), Beta: float64(separate + 1 - k)}
	return fmt.Sprintf("VaR and ES are thin: they rest on %s.\n"+
		"The true chance of a loss beyond this VaR may be from %.1f%% to %.1f%% (a 90%% interval).",
		sample, 100*chance.Quantile(lowerQuantile), 100*chance.Quantile(upperQuantile))
}

// tailCount returns how many of n holdings lie at or beyond the VaR.
func tailCount(n int) int {
	const rounding = 1e-9
	return max(int(math.Ceil(backtestAlpha*float64(n)-rounding)), 1)
}
