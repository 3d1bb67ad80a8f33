package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxVARMALags is the most lags of A or of B.
const maxVARMALags = 20

// varma is the covariance equation of VARMA-GARCH. Its parameters are W, the terms
// of A, C and B, and the correlations.
type varma struct {
	covarianceDefaults
	public *VARMAGARCH

	dim                int
	asymmetric         bool
	fullAsymmetry      bool
	negativeSpillovers bool
	limit              signLimit // set only within a search

	w       []float64
	a, c, b []Matrix // one for each lag
	corr    Matrix
	start   []float64
}

func (v varma) String() string {
	name := "VARMA-GARCH"
	if v.asymmetric {
		name = "VARMA-AGARCH"
	}
	name += fmt.Sprintf("(%d,%d)", len(v.a), len(v.b))
	switch {
	case v.fullAsymmetry && v.negativeSpillovers:
		name += " with full asymmetry and negative spillovers"
	case v.fullAsymmetry:
		name += " with full asymmetry"
	case v.negativeSpillovers:
		name += " with negative spillovers"
	}
	if v.limit != noLimit {
		name += fmt.Sprintf(" of %g or more", v.limit.lower())
	}
	return name
}

func (v varma) assets() int                               { return v.dim }
func (v varma) bind(crudevol.Returns) (covariance, error) { return v, nil }

// withDefaultOrders returns v with the orders that empty slices stand for.
func (v varma) withDefaultOrders() varma {
	if len(v.a) == 0 && len(v.b) == 0 {
		v.a = make([]Matrix, 1)
		v.b = make([]Matrix, 1)
	}
	if v.asymmetric && len(v.c) == 0 {
		v.c = make([]Matrix, len(v.a))
	}
	return v
}

// withOrders returns the equation with p lags of A and q of B, and no parameters.
func (v varma) withOrders(p, q int) varma {
	return varma{
		public:             v.public,
		dim:                v.dim,
		asymmetric:         v.asymmetric,
		fullAsymmetry:      v.fullAsymmetry && v.asymmetric,
		negativeSpillovers: v.negativeSpillovers,
		limit:              v.limit,
		a:                  make([]Matrix, p),
		b:                  make([]Matrix, q),
	}.withDefaultOrders()
}

// withoutValues returns the equation with its orders and no parameters.
func (v varma) withoutValues() varma {
	return v.withOrders(len(v.a), len(v.b))
}

func (v varma) blank(dim int) (covariance, error) {
	v.dim = dim
	var check checker
	v.checkOrders(&check)
	return v.withoutValues(), check.err
}

// checkOrders requires orders and options that go together.
func (v varma) checkOrders(check *checker) {
	check.require(len(v.a) > 0, "A is empty, so nothing would move the variances; give it a length")
	if v.asymmetric {
		check.require(len(v.c) == len(v.a), "C must have as many lags as A")
	} else {
		check.require(!v.fullAsymmetry, "FullAsymmetry needs Asymmetric")
	}
	check.require(v.dim <= maxAssetsWithSpillovers, tooManySpillovers)
	if max(len(v.a), len(v.b)) > maxVARMALags {
		check.fail(fmt.Sprintf("A and B may have at most %d lags", maxVARMALags))
	}
}

// checked returns a copy whose matrices all have their size, and the first fault in them.
func (v varma) checked() (varma, error) {
	var check checker
	v.checkOrders(&check)
	check.require(v.asymmetric || len(v.c) == 0, "C is given but Asymmetric is not set")
	if check.err != nil {
		return v, check.err
	}

	n := v.dim
	v.w = check.vector("W", v.w, n)
	v.a = check.lagMatrices("A", v.a, n)
	v.c = check.lagMatrices("C", v.c, n)
	v.b = check.lagMatrices("B", v.b, n)
	v.corr = sym.Unpack(check.correlation("Corr", v.corr, n), n)
	check.require(slices.Min(v.w) > 0, "W must be positive")
	for i := range n {
		for j := range n {
			v.checkElement(&check, i, j)
		}
	}
	if len(v.start) > 0 {
		v.start = check.vector("StartVariances", v.start, n)
		check.require(slices.Min(v.start) > 0, "StartVariances must be positive")
	}
	return v, check.err
}

// checkElement checks element [i][j] of every matrix.
func (v varma) checkElement(check *checker, i, j int) {
	const exception = ", except off the diagonal with NegativeSpillovers"
	anySign := v.mayBeNegative(i, j)
	for _, m := range slices.Concat(v.a, v.b) {
		check.require(anySign || m[i][j] >= 0, "A and B must not be negative"+exception)
	}
	for lag, c := range v.c {
		check.require(v.hasAsymmetry(i, j) || c[i][j] == 0, "C must be diagonal without FullAsymmetry")
		check.require(anySign || v.a[lag][i][j]+c[i][j] >= 0, "A + C must not be negative"+exception)
	}
}

// mayBeNegative reports whether element [i][j] of A, A + C and B may be negative.
func (v varma) mayBeNegative(i, j int) bool {
	return v.negativeSpillovers && i != j
}

// hasAsymmetry reports whether element [i][j] of C, if there is a C, is a parameter.
func (v varma) hasAsymmetry(i, j int) bool {
	return v.fullAsymmetry || i == j
}

// lagPolynomial is A, C or B: a matrix for each lag.
type lagPolynomial struct {
	symbol string // names its parameters
	alias  string // names the diagonal ones in a univariate model

	// share is the expected value of what the matrices multiply, as a part of the variance.
	share float64

	lags  []Matrix
	terms []recur.Term // the elements that are parameters
}

// polynomials returns A, C and B. They share v's matrices.
func (v varma) polynomials() (a, c, b lagPolynomial) {
	every := func(_, _ int) bool { return true }
	a = lagPolynomial{symbol: "A", alias: "alpha", share: 1, lags: v.a, terms: v.terms(len(v.a), every)}
	c = lagPolynomial{symbol: "C", alias: "gamma", share: 0.5, lags: v.c, terms: v.terms(len(v.c), v.hasAsymmetry)}
	b = lagPolynomial{symbol: "B", alias: "beta", share: 1, lags: v.b, terms: v.terms(len(v.b), every)}
	return a, c, b
}

// allPolynomials returns A, C and B in the order of their parameters.
func (v varma) allPolynomials() []lagPolynomial {
	a, c, b := v.polynomials()
	return []lagPolynomial{a, c, b}
}

// terms lists the elements that are parameters, lag by lag and row by row.
func (v varma) terms(lags int, isParam func(i, j int) bool) []recur.Term {
	var terms []recur.Term
	for lag := 1; lag <= lags; lag++ {
		for i := range v.dim {
			for j := range v.dim {
				if isParam(i, j) {
					terms = append(terms, recur.Term{To: i, From: j, Lag: lag})
				}
			}
		}
	}
	return terms
}

// name returns the name of a term's parameter.
func (p lagPolynomial) name(s mle.Sample, t recur.Term) string {
	return s.ParamName(p.symbol, t.Lag, t.To, t.From)
}

func (v varma) values() []float64 {
	sized, _ := v.checked()
	x := sized.w
	for _, p := range sized.allPolynomials() {
		for _, t := range p.terms {
			x = append(x, p.lags[t.Lag-1][t.To][t.From])
		}
	}
	return append(x, belowDiagonal(sym.Pack(sized.corr), v.dim)...)
}

func (v varma) with(x []float64, e [][]float64) covariance {
	fitted := v.withoutValues()
	fitted.w = slices.Clone(x[:v.dim])
	x = x[v.dim:]
	for _, p := range fitted.allPolynomials() {
		for lag := range p.lags {
			p.lags[lag] = vec.Rows(v.dim, v.dim)
		}
		for k, t := range p.terms {
			p.lags[t.Lag-1][t.To][t.From] = x[k]
		}
		x = x[len(p.terms):]
	}
	fitted.corr = sym.Correlations(x, v.dim)
	for _, series := range e {
		fitted.start = append(fitted.start, vec.Dot(series, series)/float64(len(series)))
	}
	return fitted
}
