package hedge

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Candidate is a model to compare, given by the path that it filters from the
// returns.
type Candidate struct {
	Name string
	Path crudevol.CovPath
}

// Comparison sets hedges side by side, as Table 9 of Chang, McAleer and Tansuchat
// (2011) does. Printing it gives the table.
type Comparison struct {
	Spot, Futures string    // the assets' names
	First, Last   time.Time // zero if the returns have no dates
	Periods       int
	Unhedged      float64 // the variance of the spot returns

	// Hedges holds the naive hedge, the least-squares hedge, and then each candidate.
	Hedges []Result
}

// Result is one hedge of a [Comparison].
type Result struct {
	Name string

	// Ratios and Weights have an element per period, as [OptimalRatio] and
	// [OptimalWeight] give them. The naive hedge has no weights.
	Ratios, Weights       []float64
	MeanRatio, MeanWeight float64

	Variance      float64 // of the hedged returns
	Effectiveness float64 // see [Effectiveness]
}

// Compare hedges r's spot returns with each candidate's ratios, and with those of
// [NaiveRatio] and [OLSRatio], which are often as good.
//
// The comparison is in-sample. The least-squares ratio, and as a rule each
// model's parameters, come from the very returns that they are judged on.
func Compare(r crudevol.Returns, spot, futures int, candidates ...Candidate) (*Comparison, error) {
	c, err := compare(r, spot, futures, candidates)
	return c, prefix(err)
}

func compare(r crudevol.Returns, spot, futures int, candidates []Candidate) (*Comparison, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if err := checkPair(r.Dim(), spot, futures); err != nil {
		return nil, err
	}
	both := r.Select(spot, futures)
	sample, err := sampleMoments(both)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Spot: r.Name(spot), Futures: r.Name(futures), Periods: r.Len(), Unhedged: sample.spot}
	if len(r.Dates) > 0 {
		c.First, c.Last = r.Dates[0], r.Dates[r.Len()-1]
	}

	ratio, err := sample.ratio()
	if err != nil {
		return nil, err
	}
	weight, err := sample.weight()
	if err != nil {
		return nil, err
	}
	constant := func(x float64) []float64 { return slices.Repeat([]float64{x}, r.Len()) }
	c.Hedges = []Result{{Name: "Naive (1:1)", Ratios: constant(1)}, {Name: "OLS", Ratios: constant(ratio), Weights: constant(weight)}}
	for _, candidate := range candidates {
		h, err := candidate.hedge(r, spot, futures)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text.Printable(candidate.Name), err)
		}
		c.Hedges = append(c.Hedges, h)
	}

	for i := range c.Hedges {
		h := &c.Hedges[i]
		if h.Variance, err = hedgedVariance(both.Values[0], both.Values[1], h.Ratios); err != nil {
			return nil, fmt.Errorf("%s: %w", text.Printable(h.Name), err)
		}
		h.MeanRatio, h.Effectiveness = stat.Mean(h.Ratios, nil), 1-h.Variance/c.Unhedged
		if h.Weights != nil {
			h.MeanWeight = stat.Mean(h.Weights, nil)
		}
	}
	return c, nil
}

// hedge returns the candidate's ratios and weights, if its path is that of r.
func (c Candidate) hedge(r crudevol.Returns, spot, futures int) (h Result, err error) {
	h.Name = c.Name
	if h.Ratios, err = eachPeriod(c.Path, spot, futures, moments.ratio); err != nil {
		return h, err
	}
	dates := datesOf(c.Path)
	if c.Path.Len() != r.Len() || c.Path.Dim() != r.Dim() || len(dates) > 0 && len(r.Dates) > 0 && !slices.EqualFunc(dates, r.Dates, time.Time.Equal) {
		return h, fmt.Errorf("%w: its path covers other periods or assets than the returns; filter the same returns", crudevol.ErrData)
	}
	h.Weights, err = eachPeriod(c.Path, spot, futures, moments.weight)
	return h, err
}

// String returns the table.
func (c *Comparison) String() string {
	if c == nil {
		return "no comparison"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "In-sample hedges of %s with %s, %d returns", text.Printable(c.Spot), text.Printable(c.Futures), c.Periods)
	if !c.First.IsZero() {
		fmt.Fprintf(&b, " from %s to %s", text.Date(c.First), text.Date(c.Last))
	}
	rows := [][]string{{"Unhedged", text.Missing, text.Missing, text.Number(c.Unhedged, 4), text.Missing}}
	for _, h := range c.Hedges {
		weight := text.Missing
		if h.Weights != nil {
			weight = fmt.Sprintf("%.3f", h.MeanWeight)
		}
		rows = append(rows, []string{h.Name, weight, fmt.Sprintf("%.3f", h.MeanRatio), text.Number(h.Variance, 4), fmt.Sprintf("%.2f%%", 100*h.Effectiveness)})
	}
	b.WriteString("\n\n" + text.Table([]string{"Hedge", "Mean spot weight", "Mean ratio", "Variance", "Effectiveness"}, rows))
	b.WriteString("In-sample: OLS and the models are judged on the returns they were fitted to, so\nthey may do less well on later ones.\n")
	return b.String()
}
