package hedge

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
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
	return c, withPackageName(err)
}

func compare(r crudevol.Returns, spot, futures int, candidates []Candidate) (*Comparison, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if err := checkPair(r.Dim(), spot, futures); err != nil {
		return nil, err
	}
	sample, err := sampleCovariance(r.Select(spot, futures))
	if err != nil {
		return nil, err
	}

	hedges, err := constantHedges(sample, r.Len())
	if err != nil {
		return nil, err
	}
	for _, candidate := range candidates {
		h, err := candidate.hedge(r, spot, futures)
		if err != nil {
			return nil, withName(candidate.Name, err)
		}
		hedges = append(hedges, h)
	}
	for i := range hedges {
		if err := hedges[i].measure(r.Values[spot], r.Values[futures], sample.spotVar); err != nil {
			return nil, withName(hedges[i].Name, err)
		}
	}

	c := &Comparison{
		Spot:     r.Name(spot),
		Futures:  r.Name(futures),
		Periods:  r.Len(),
		Unhedged: sample.spotVar,
		Hedges:   hedges,
	}
	if len(r.Dates) > 0 {
		c.First = r.Dates[0]
		c.Last = r.Dates[r.Len()-1]
	}
	return c, nil
}

// constantHedges returns the ratios and weights of the naive and the least-squares hedge.
func constantHedges(sample pairCovariance, periods int) ([]Result, error) {
	ratio, err := sample.optimalRatio()
	if err != nil {
		return nil, err
	}
	weight, err := sample.optimalWeight()
	if err != nil {
		return nil, err
	}
	return []Result{
		{Name: naiveName, Ratios: repeat(1, periods)},
		{Name: olsName, Ratios: repeat(ratio, periods), Weights: repeat(weight, periods)},
	}, nil
}

// hedge returns the candidate's ratios and weights, if its path is that of r.
func (c Candidate) hedge(r crudevol.Returns, spot, futures int) (Result, error) {
	ratios, err := mapPairCovariances(c.Path, spot, futures, pairCovariance.optimalRatio)
	if err != nil {
		return Result{}, err
	}
	if !pathCovers(c.Path, r) {
		return Result{}, fmt.Errorf(
			"%w: its path covers other periods or assets than the returns; filter the same returns", crudevol.ErrData)
	}
	weights, err := mapPairCovariances(c.Path, spot, futures, pairCovariance.optimalWeight)
	if err != nil {
		return Result{}, err
	}
	return Result{Name: c.Name, Ratios: ratios, Weights: weights}, nil
}

// pathCovers reports whether a path has the shape of r and, if both have dates, the same ones.
func pathCovers(path crudevol.CovPath, r crudevol.Returns) bool {
	if path.Len() != r.Len() || path.Dim() != r.Dim() {
		return false
	}
	dates := datesOf(path)
	if len(dates) == 0 || len(r.Dates) == 0 {
		return true
	}
	return slices.EqualFunc(dates, r.Dates, time.Time.Equal)
}

// measure fills in the figures that follow from h's ratios and weights.
func (h *Result) measure(spot, futures []float64, unhedgedVar float64) error {
	variance, err := hedgedVariance(spot, futures, h.Ratios)
	if err != nil {
		return err
	}
	h.Variance = variance
	h.Effectiveness = 1 - variance/unhedgedVar
	h.MeanRatio = stat.Mean(h.Ratios, nil)
	if h.Weights != nil {
		h.MeanWeight = stat.Mean(h.Weights, nil)
	}
	return nil
}

// String returns the table.
func (c *Comparison) String() string {
	if c == nil {
		return "no comparison"
	}
	return c.Table().String()
}
