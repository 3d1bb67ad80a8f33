package stattest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/coint"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// Cointegration is the outcome of [Johansen]. Printing it gives the tests and the
// cointegrating vectors.
type Cointegration struct {
	Names         []string
	Deterministic Deterministic
	Lags          int // the number of lagged differences, one less than the order in levels
	Observations  int

	Eigenvalues []float64 // one per series, largest first

	// Element k of each list tests the null of at most k relations: Trace against
	// any more, and MaxEigenvalue against one more.
	Trace, MaxEigenvalue Results

	fit coint.Fit
}

// Relation is a cointegrating relation: Weights′y[t] + Constant + Trend·t is
// stationary, with t counting rows from zero. [Johansen] estimates Constant only in the
// case RestrictedConstant, and Trend only in RestrictedTrend.
type Relation struct {
	Weights         []float64 // one per series
	Constant, Trend float64
}

// johansenMaxLags is the most lagged differences that [Johansen] tries by default.
const johansenMaxLags = 12

// Johansen tests how many stationary combinations the Levels of r have (Johansen
// 1988, 1991). For series of your own, pass Returns with only Levels and, if you
// like, Names. There may be 2 to 12 series. In the model
//
//	Δy[t] = α·β′y[t-1] + Σ Γ[i]·Δy[t-i] + terms + e[t]
//
// let λ[0] ≥ λ[1] ≥ … be the squared canonical correlations of Δy[t] and y[t-1]
// given the rest. For a rank of at most k, the maximum-eigenvalue statistic is
// −T·ln(1 − λ[k]), and the trace statistic is the sum of those from k on.
//
// RestrictedConstant suits prices without drift. The p-values for Constant assume
// that the levels do drift, and those for Trend that they have a quadratic trend;
// otherwise these two cases reject too often. All p-values are for large samples,
// and come from a simulation.
//
// The number of lagged differences minimizes the BIC, from 0 to at most 12. See
// [WithLags], [WithMaxLags] and [WithCriterion].
func Johansen(r crudevol.Returns, d Deterministic, opts ...Option) (*Cointegration, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	if d < None || d > Trend {
		return nil, argumentError("Johansen has no case %q; use one of the five from None to Trend", d)
	}
	all, err := seriesOf(r, true)
	if err != nil {
		return nil, err
	}
	if len(all) < 2 || len(all) > nulllaw.MaxTrends {
		return nil, dataError("Johansen takes 2 to %d series and got %d; use Select, or ADF for one",
			nulllaw.MaxTrends, len(all))
	}

	lags, err := johansenLags(r.Levels, all, d, set)
	if err != nil {
		return nil, err
	}
	fit, err := coint.Johansen(r.Levels, lags, coint.Case(d))
	if err != nil {
		return nil, johansenError(err, all)
	}

	c := &Cointegration{
		Deterministic: d,
		Lags:          lags,
		Observations:  fit.Observations,
		Eigenvalues:   slices.Clone(fit.Eigenvalues),
		fit:           fit,
	}
	for _, s := range all {
		c.Names = append(c.Names, s.name)
	}
	c.testRanks()
	return c, nil
}

// johansenLags returns the user's number of lagged differences or the criterion's, if the
// series are long enough for it.
func johansenLags(levels [][]float64, all []series, d Deterministic, set settings) (int, error) {
	dim := len(all)
	n := len(all[0].x)
	maxLags := set.maxLagsToTry(n, min(johansenMaxLags, n/(4*dim)-2))
	needed := max(1+maxLags+nulllaw.MinObservations, coint.MinLength(dim, maxLags, coint.Case(d)))
	if err := all[0].checkLength(needed, "Johansen", maxLags); err != nil {
		return 0, err
	}
	if set.lags != automatic {
		return set.lags, nil
	}
	lags, err := coint.SelectLags(levels, maxLags, coint.Case(d), set.penalty)
	if err != nil {
		return 0, johansenError(err, all)
	}
	return lags, nil
}

// johansenError words an error of package coint, with the name of the series at fault.
func johansenError(err error, all []series) error {
	var collinear coint.CollinearError
	if errors.As(err, &collinear) {
		return dataError("%v follows exactly from its past, a trend or the other series; drop it",
			all[collinear.Series])
	}
	return fmt.Errorf("stattest: %w: %w", crudevol.ErrData, err)
}

// testRanks fills in the two lists of results.
func (c *Cointegration) testRanks() {
	dim := len(c.Eigenvalues)
	c.Trace = make(Results, dim)
	c.MaxEigenvalue = make(Results, dim)
	traceTables := nulllaw.RootTrace[c.Deterministic][:]
	maximumTables := nulllaw.RootMaxEigenvalue[c.Deterministic][:]

	var trace float64
	for rank := dim - 1; rank >= 0; rank-- {
		maximum := -float64(c.Observations) * math.Log1p(-c.Eigenvalues[rank])
		trace += maximum
		c.Trace[rank] = c.rankResult("Johansen trace", rank, trace, traceTables)
		c.MaxEigenvalue[rank] = c.rankResult("Johansen maximum eigenvalue", rank, maximum, maximumTables)
	}
}

// rankResult returns a test of at most rank relations. The tables are for 1, 2, … common trends.
func (c *Cointegration) rankResult(test string, rank int, statistic float64, tables []nulllaw.Table) Result {
	r := Result{
		Test:         test,
		Case:         fmt.Sprintf("%v, rank %d", c.Deterministic, rank),
		Null:         "at most " + text.Count(rank, "cointegrating relation"),
		Statistic:    statistic,
		Lags:         c.Lags,
		Observations: c.Observations,
	}
	if rank == 0 {
		r.Null = "no cointegration"
	}

	commonTrends := len(c.Eigenvalues) - rank
	drifts := c.Deterministic == Constant || c.Deterministic == Trend
	if commonTrends == 1 && drifts { // the drift outgrows the one random walk
		return r.withChiSquare(1)
	}
	return r.withUpperTail(&tables[commonTrends-1])
}

// Rank returns the least number of relations that the trace test does not reject at
// a level such as 0.05. If that is the number of series, each is stationary itself.
func (c *Cointegration) Rank(level float64) (rank int) {
	for c != nil && rank < len(c.Trace) && c.Trace[rank].Rejects(level) {
		rank++
	}
	return rank
}

// Relations returns the cointegrating relations for a rank, from 0 to the number of
// series. Relation i has weight 1 on series i and 0 on the others of the first rank
// series, so for spot and futures prices the one relation is spot − b·futures.
func (c *Cointegration) Relations(rank int) ([]Relation, error) {
	if c == nil || c.fit.Observations == 0 {
		return nil, argumentError("this Cointegration is empty; get one from Johansen")
	}
	dim := len(c.fit.Eigenvalues)
	if rank < 0 || rank > dim {
		return nil, argumentError("the rank is %d: it must be from 0 to %d", rank, dim)
	}
	relations := make([]Relation, rank)
	if rank == 0 {
		return relations, nil
	}

	vectors, err := c.fit.Relations(rank)
	if err != nil {
		return nil, fmt.Errorf("stattest: %w: %w", crudevol.ErrData, err)
	}
	for i, beta := range vectors {
		relations[i].Weights = beta[:dim:dim]
		if len(beta) == dim { // there is no restricted term
			continue
		}
		if c.Deterministic == RestrictedConstant {
			relations[i].Constant = beta[dim]
		} else {
			relations[i].Trend = beta[dim]
		}
	}
	return relations, nil
}

// String returns the table of tests, and the relations of the rank chosen at 5%.
func (c *Cointegration) String() string {
	if c == nil || len(c.Trace) == 0 {
		return "no result"
	}
	return c.Table().String()
}

func (r Relation) formula(names []string) string {
	weights := append(slices.Clone(r.Weights), r.Constant, r.Trend)
	terms := append(slices.Clone(names), "", "t")
	return formatWeightedSum(weights, terms)
}

// formatWeightedSum writes out a sum, as in "spot - 0.98 futures + 3". A constant has an empty name.
func formatWeightedSum(weights []float64, names []string) string {
	var terms []string
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		term := "+ "
		if weight < 0 {
			term = "- "
		}
		size := math.Abs(weight)
		if size != 1 || names[i] == "" {
			term += strconv.FormatFloat(size, 'g', 6, 64) + " "
		}
		term += text.Printable(names[i])
		terms = append(terms, strings.TrimSpace(term))
	}
	return strings.TrimPrefix(strings.Join(terms, " "), "+ ")
}
