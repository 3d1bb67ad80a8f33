package traded

import (
	"math"
	"slices"
)

// A term is one variable in the regressions of a holding's change in spot.
type term int

const (
	termGain     term = iota // of the futures position; its coefficient is the hedge ratio
	termSlope                // how far the curve rises up to the months held
	termExpiring             // how far it rises from a month that is about to expire, to which spot may be tied
	termLevel                // how far spot lies above its usual proportion to the futures
	termRecent               // how far it has risen against them in the last few days
	termBasis                // spot less futures
	termConstant             // 1
	termSine                 // the change of season until the window, as a wave of one year
	termCosine
	termSpotChange // what is explained
	termCount
)

// sample holds the terms of one holding.
type sample [termCount]float64

// moments holds the weighted sums of the terms' products, in the lower triangle.
type moments [termCount]sample

// update multiplies the sums by decay, and then adds a sample.
func (m *moments) update(decay, weight float64, x *sample) {
	for i := range termCount {
		weighted := weight * x[i]
		row := &m[i]
		for j := range i + 1 {
			row[j] = decay*row[j] + weighted*x[j]
		}
	}
}

// varyingShare returns the share of a term's sum of squares that is not due to its mean.
func (m *moments) varyingShare(k term) float64 {
	if m[k][k] == 0 {
		return 0
	}
	product := m[max(k, termConstant)][min(k, termConstant)]
	return max(1-product/m[k][k]*product/m[termConstant][termConstant], 0)
}

// ridge shrinks each coefficient towards a prior value. A strength of 1 gives the prior as much
// weight as the data.
type ridge struct{ strength, prior sample }

// collinear is the share of a term's sum of squares that earlier terms must leave unexplained for
// it to be estimated.
const collinear = 1e-9

// normalEquations holds those of a regression of the change in spot, solved halfway by their Cholesky
// factor L. They also serve every regression on the first few of their terms.
type normalEquations struct {
	terms  []term
	factor [termCount]sample // L, with reciprocals on its diagonal
	solved sample            // L⁻¹·X′y
}

// factorize sets up the regression on the given terms, which must ascend. A term that is always
// zero, or that repeats the others, will get a coefficient of zero.
func (n *normalEquations) factorize(m *moments, terms []term, r *ridge) {
	n.terms = terms
	for i, a := range terms {
		row := &n.factor[i]
		penalty := r.strength[a] * m[a][a]
		pivot := m[a][a] + penalty
		right := m[termSpotChange][a] + penalty*r.prior[a]
		for j, b := range terms[:i] {
			above := &n.factor[j]
			sum := m[a][b]
			for k := range j {
				sum -= row[k] * above[k]
			}
			row[j] = sum * above[j]
			pivot -= row[j] * row[j]
			right -= row[j] * n.solved[j]
		}
		row[i] = 0
		if pivot > collinear*m[a][a] {
			row[i] = 1 / math.Sqrt(pivot)
		}
		n.solved[i] = right * row[i]
	}
}

// serves reports whether some terms are the first of the equations' own.
func (n *normalEquations) serves(terms []term) bool {
	return len(terms) <= len(n.terms) && slices.Equal(terms, n.terms[:len(terms)])
}

// coefficients returns those of the regression on the first count terms.
func (n *normalEquations) coefficients(count int) sample {
	var coefficients sample
	for i := count - 1; i >= 0; i-- {
		sum := n.solved[i]
		for j := i + 1; j < count; j++ {
			sum -= n.factor[j][i] * coefficients[n.terms[j]]
		}
		coefficients[n.terms[i]] = sum * n.factor[i][i]
	}
	return coefficients
}

// Estimate is what a rule announces on the day of an order.
type Estimate struct {
	Ratio float64 // the units of futures for each unit of the exposure
	Drift float64 // the budget price less the day's spot price
}

var noEstimate = Estimate{Ratio: math.NaN(), Drift: math.NaN()}

// estimateAt applies coefficients to what is known of a holding when it begins.
func estimateAt(coefficients, x *sample) Estimate {
	e := Estimate{Ratio: coefficients[termGain]}
	for k := termGain + 1; k < termSpotChange; k++ {
		e.Drift += coefficients[k] * x[k]
	}
	return e
}

// miss returns the effective price less the budget price, once a holding has ended.
func (e Estimate) miss(spotChange, gain float64) float64 { return spotChange - e.Ratio*gain - e.Drift }
