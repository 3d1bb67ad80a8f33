package stattest

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// BreakForm says what changes at the break of [ZivotAndrews].
type BreakForm int

// The forms are the models A, B and C of Zivot and Andrews (1992).
const (
	LevelBreak         BreakForm = iota // the trend line jumps
	SlopeBreak                          // it bends
	LevelAndSlopeBreak                  // it does both
)

// String names the form.
func (f BreakForm) String() string {
	switch f {
	case LevelBreak:
		return "break in level"
	case SlopeBreak:
		return "break in slope"
	case LevelAndSlopeBreak:
		return "break in level and slope"
	}
	return fmt.Sprintf("BreakForm(%d)", int(f))
}

// UnitRootBreak is the outcome of [ZivotAndrews].
type UnitRootBreak struct {
	Result

	// Row is the first period of the new regime, at the break that speaks most against a unit root.
	// It dates a break only if the test rejects.
	Row int
}

// ZivotAndrews tests a unit root against a series that is stationary about a trend with one break, at an
// unknown date (Zivot and Andrews 1992). To the regression of [ADF] with a Trend it adds, for a new
// regime from row b, the step 1{t ≥ b}, the ramp max(t − b + 1, 0), or both. The statistic is the lowest
// t ratio of γ over every b outside the first and the last 15% of the sample.
//
// The lags are chosen once, as for ADF without the break. At least 40 periods must remain after them. The
// p-value is from a simulation and allows for the sample size. The null has no break, so a random walk
// with one large jump is rejected too often.
func ZivotAndrews(x []float64, form BreakForm, opts ...Option) (UnitRootBreak, error) {
	const name = "Zivot-Andrews"
	set, err := newSettings(opts)
	if err != nil {
		return UnitRootBreak{}, err
	}
	if form < LevelBreak || form > LevelAndSlopeBreak {
		return UnitRootBreak{}, argumentError("%s has no form %q; use LevelBreak, SlopeBreak or LevelAndSlopeBreak",
			name, form)
	}
	s, err := newSeries("", x)
	if err != nil {
		return UnitRootBreak{}, err
	}
	search, err := newBreakSearch(name, s, set)
	if err != nil {
		return UnitRootBreak{}, err
	}

	statistic, row := search.lowestTRatio(form)
	if !vec.IsFinite(statistic) {
		return UnitRootBreak{}, dataError("the series follows a broken line exactly; use a series with noise in it")
	}
	result := Result{
		Test:         name,
		Case:         form.String(),
		Null:         "a unit root without a break",
		Statistic:    statistic,
		Lags:         search.lags,
		Observations: search.factor.Rows,
		Note:         fmt.Sprintf("the statistic is lowest for a new regime from row %d", row),
	}.withLowerTail(nulllaw.ZivotAndrews[form].At(search.factor.Rows))
	return UnitRootBreak{Result: result, Row: row}, nil
}

// breakSearch is the Dickey-Fuller regression to which each break's dummies are added. It takes them
// in through their inner products with the columns, so the search costs as little as the regression.
type breakSearch struct {
	periods, lags int
	columns       [][]float64 // the trend and the lagged changes, then the lagged level, then the change
	factor        *lsq.Factor
}

func newBreakSearch(test string, s series, set settings) (breakSearch, error) {
	const terms = 2
	periods := len(s.x)
	if set.lags == automatic && set.maxLags == automatic {
		room := periods - 1 - nulllaw.MinSearchObservations
		set.maxLags = set.maxLagsToTry(periods, min(adfMaxLags, periods/4, room))
	}
	mostLags := set.maxLagsToTry(periods, adfMaxLags)
	if err := s.checkLength(1+mostLags+max(nulllaw.MinSearchObservations, 2*mostLags), test, mostLags); err != nil {
		return breakSearch{}, err
	}
	regression := dickeyFuller{series: s, terms: terms, levels: s.centred(), changes: differences(s.x)}
	lags, err := regression.chooseLags(test, set)
	if err != nil {
		return breakSearch{}, err
	}

	columns := regression.columns(lags)
	level := columns[terms]
	columns = slices.Delete(columns, terms, terms+1)
	columns = slices.Insert(columns, len(columns)-1, level)
	factor, err := s.factor(test, columns...)
	return breakSearch{periods: periods, lags: lags, columns: columns, factor: factor}, err
}

// lowestTRatio returns the statistic, and the row of the series at which its new regime begins.
func (b breakSearch) lowestTRatio(form BreakForm) (lowest float64, row int) {
	const minRegime = 2 // rows of the regression, without which the dummies repeat the trend
	trimmed := int(trim * float64(b.periods))
	lost := b.periods - b.factor.Rows // to the difference and the lags
	first := max(trimmed+1-lost, minRegime)
	last := b.periods - trimmed - lost

	// The step's and the ramp's inner products with each column, and then with their orthonormal basis.
	width := len(b.columns)
	stepSums, rampSums := make([]float64, width), make([]float64, width)
	step, ramp := make([]float64, width), make([]float64, width)
	lowest = math.Inf(1)
	for t := b.factor.Rows - 1; t >= first; t-- {
		for j, column := range b.columns {
			stepSums[j] += column[t]
			rampSums[j] += stepSums[j]
		}
		if t > last {
			continue
		}
		b.toBasis(step, stepSums)
		b.toBasis(ramp, rampSums)
		ratio := b.tRatio(form, step, ramp, float64(b.factor.Rows-t))
		if ratio <= lowest {
			lowest, row = ratio, t+lost
		}
	}
	return lowest, row
}

// toBasis solves R′·dst = sums. With the columns X = QR, that turns X′d into Q′d.
func (b breakSearch) toBasis(dst, sums []float64) {
	copy(dst, sums)
	for j := range dst {
		row := b.factor.R.RawRowView(j)
		dst[j] /= row[j]
		vec.AddScaled(dst[j+1:], -dst[j], row[j+1:])
	}
}

// The variables of a break's regression, once the trend and the lagged changes are taken out of them.
const (
	stepVariable = iota
	rampVariable
	levelVariable
	changeVariable
	breakVariables
)

// breakProducts holds the upper triangle of their inner products.
type breakProducts [breakVariables][breakVariables]float64

// products returns them for a new regime of m periods, whose dummies have the given coordinates in the basis.
func (b breakSearch) products(step, ramp []float64, m float64) (p breakProducts) {
	k := len(b.columns) - 2 // the columns before the level
	r := b.factor.R
	rLevel := r.At(k, k)
	rCross := r.At(k, k+1)
	rChange := r.At(k+1, k+1)

	p[stepVariable][stepVariable] = m - vec.Dot(step[:k], step[:k])
	p[stepVariable][rampVariable] = m*(m+1)/2 - vec.Dot(step[:k], ramp[:k])
	p[rampVariable][rampVariable] = m*(m+1)*(2*m+1)/6 - vec.Dot(ramp[:k], ramp[:k])
	for i, dummy := range [][]float64{stepVariable: step, rampVariable: ramp} {
		p[i][levelVariable] = dummy[k] * rLevel
		p[i][changeVariable] = dummy[k]*rCross + dummy[k+1]*rChange
	}
	p[levelVariable][levelVariable] = rLevel * rLevel
	p[levelVariable][changeVariable] = rLevel * rCross
	p[changeVariable][changeVariable] = rCross*rCross + rChange*rChange
	return p
}

// takeOut replaces the later variables by their residuals on variable k.
func (p *breakProducts) takeOut(k int) {
	for i := k + 1; i < breakVariables; i++ {
		for j := i; j < breakVariables; j++ {
			p[i][j] -= p[k][i] * p[k][j] / p[k][k]
		}
	}
}

// tRatio returns the t ratio of the level with one break. It is −∞ if the fit is exact, and NaN if the
// regressors are collinear.
func (b breakSearch) tRatio(form BreakForm, step, ramp []float64, m float64) float64 {
	const rounding = 1e-10 // the share of a sum of squares that counts as nothing left

	before := b.products(step, ramp, m)
	p := before
	regressors := len(b.columns) - 1
	if form != SlopeBreak {
		p.takeOut(stepVariable)
		regressors++
	}
	if form != LevelBreak {
		p.takeOut(rampVariable)
		regressors++
	}
	if !(p[levelVariable][levelVariable] > rounding*before[levelVariable][levelVariable]) {
		return math.NaN()
	}

	p.takeOut(levelVariable)
	if p[changeVariable][changeVariable] < rounding*before[changeVariable][changeVariable] {
		return math.Inf(-1)
	}
	variance := p[changeVariable][changeVariable] / float64(b.factor.Rows-regressors)
	return p[levelVariable][changeVariable] / math.Sqrt(variance*p[levelVariable][levelVariable])
}
