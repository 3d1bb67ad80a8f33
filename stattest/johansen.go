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
// stationary, with t counting rows from zero. Constant is estimated only in the
// case RestrictedConstant, and Trend only in RestrictedTrend.
type Relation struct {
	Weights         []float64 // one per series
	Constant, Trend float64
}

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
		return nil, fmt.Errorf("stattest: %w: Johansen has no case %q; use one of the five from None to Trend", crudevol.ErrArgument, d)
	}
	all, err := split(r, true)
	if err != nil {
		return nil, err
	}
	dim, n := len(all), len(all[0].x)
	if dim < 2 || dim > nulllaw.MaxTrends {
		return nil, fmt.Errorf("stattest: %w: Johansen takes 2 to %d series and got %d; use Select, or ADF for one", crudevol.ErrData, nulllaw.MaxTrends, dim)
	}
	c := &Cointegration{Deterministic: d, Lags: set.mostLags(n, min(12, n/(4*dim)-2))}
	if err := all[0].need(max(1+c.Lags+nulllaw.MinObservations, coint.MinLength(dim, c.Lags, coint.Case(d))), "Johansen", c.Lags); err != nil {
		return nil, err
	}
	if set.lags == automatic {
		c.Lags, err = coint.SelectLags(r.Levels, c.Lags, coint.Case(d), set.penalty)
	}
	if err == nil {
		c.fit, err = coint.Johansen(r.Levels, c.Lags, coint.Case(d))
	}
	if collinear := (coint.CollinearError{}); errors.As(err, &collinear) {
		return nil, fmt.Errorf("stattest: %w: %v follows exactly from its past, a trend or the other series; drop it", crudevol.ErrData, all[collinear.Series])
	} else if err != nil {
		return nil, fmt.Errorf("stattest: %w: %w", crudevol.ErrData, err)
	}
	for _, s := range all {
		c.Names = append(c.Names, s.name)
	}
	c.Observations, c.Eigenvalues = c.fit.Observations, slices.Clone(c.fit.Eigenvalues)
	c.test()
	return c, nil
}

// test fills in the two lists of results.
func (c *Cointegration) test() {
	dim, d := len(c.Eigenvalues), c.Deterministic
	c.Trace, c.MaxEigenvalue = make(Results, dim), make(Results, dim)
	var trace float64
	for rank := dim - 1; rank >= 0; rank-- {
		result := func(test string, statistic float64, laws *[nulllaw.MaxTrends]nulllaw.Table) Result {
			r := Result{
				Test: test, Case: fmt.Sprintf("%v, rank %d", d, rank), Null: "at most " + text.Count(rank, "cointegrating relation"),
				Statistic: statistic, Lags: c.Lags, Observations: c.Observations,
			}
			if rank == 0 {
				r.Null = "no cointegration"
			}
			if rank == dim-1 && (d == Constant || d == Trend) { // the drift outgrows the one random walk
				return r.chiSquare(1)
			}
			return r.upperTail(&laws[dim-1-rank])
		}
		largest := -float64(c.Observations) * math.Log1p(-c.Eigenvalues[rank])
		trace += largest
		c.Trace[rank] = result("Johansen trace", trace, &nulllaw.RootTrace[d])
		c.MaxEigenvalue[rank] = result("Johansen maximum eigenvalue", largest, &nulllaw.RootMaxEigenvalue[d])
	}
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
		return nil, fmt.Errorf("stattest: %w: this Cointegration is empty; get one from Johansen", crudevol.ErrArgument)
	}
	dim := len(c.fit.Eigenvalues)
	if rank < 0 || rank > dim {
		return nil, fmt.Errorf("stattest: %w: the rank is %d: it must be from 0 to %d", crudevol.ErrArgument, rank, dim)
	}
	out := make([]Relation, rank)
	if rank == 0 {
		return out, nil
	}
	vectors, err := c.fit.Relations(rank)
	if err != nil {
		return nil, fmt.Errorf("stattest: %w: %w", crudevol.ErrData, err)
	}
	for i, v := range vectors {
		out[i].Weights = v[:dim:dim]
		switch {
		case len(v) == dim:
		case c.Deterministic == RestrictedConstant:
			out[i].Constant = v[dim]
		default:
			out[i].Trend = v[dim]
		}
	}
	return out, nil
}

// String returns the table of tests, and the relations of the rank chosen at 5%.
func (c *Cointegration) String() string {
	if c == nil || len(c.Trace) == 0 {
		return "no result"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "Johansen, %v: %s, %s\n", c.Deterministic, text.Count(c.Observations, "observation"), text.Count(c.Lags, "lagged difference"))
	var rows [][]string
	for rank, trace := range c.Trace {
		row := []string{"at most " + strconv.Itoa(rank), fmt.Sprintf("%.5f", c.Eigenvalues[rank])}
		for _, r := range []Result{trace, c.MaxEigenvalue[rank]} {
			row = append(row, r.starred(), figure(r.Critical.FivePercent), r.pValue())
		}
		rows = append(rows, row)
	}
	b.WriteString(text.Table([]string{"Null rank", "Eigenvalue", "Trace   ", "5% critical", "p", "Maximum   ", "5% critical", "p"}, rows))
	rank := c.Rank(0.05)
	fmt.Fprintf(&b, "%sAt 5%% the trace test finds %s", starsKey, text.Count(rank, "cointegrating relation"))
	if rank == len(c.Trace) {
		return b.String() + ": each series is stationary itself.\n"
	}
	b.WriteString(".\n")
	relations, err := c.Relations(rank)
	if err != nil {
		fmt.Fprintln(&b, err)
	}
	for _, relation := range relations {
		b.WriteString("Stationary: " + relation.formula(c.Names) + "\n")
	}
	return b.String()
}

func (r Relation) formula(names []string) string {
	return combination(append(slices.Clone(r.Weights), r.Constant, r.Trend), append(slices.Clone(names), "", "t"))
}

// combination writes out a weighted sum, as in "spot - 0.98 futures + 3".
func combination(weights []float64, names []string) string {
	var terms []string
	for i, w := range weights {
		sign, size := "+ ", strconv.FormatFloat(math.Abs(w), 'g', 6, 64)+" "
		if w < 0 {
			sign = "- "
		}
		if math.Abs(w) == 1 && names[i] != "" {
			size = ""
		}
		if w != 0 {
			terms = append(terms, strings.TrimSpace(sign+size+text.Printable(names[i])))
		}
	}
	return strings.TrimPrefix(strings.Join(terms, " "), "+ ")
}
