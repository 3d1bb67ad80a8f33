package bekkform

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Asymmetric is a form with the further term G′·nn′·G of Kroner and Ng (1998), where n = min(e, 0).
// Its parameters are the symmetric form's, and then as many of G as there are of A.
//
// Before the sample, and in the persistence, nn′ counts as [kernel.FallShare] of ee′.
type Asymmetric struct {
	Symmetric Shape

	// SingleIndicator makes n the whole of e if no element of that is positive, and else zero.
	SingleIndicator bool
}

// firstOfG returns the position of G's first parameter.
func (s Shape) firstOfG() int { return s.firstOfB() + s.paramsPerMatrix() }

// split returns the parts of x that are the symmetric form's parameters, and G's.
func (s Asymmetric) split(x []float64) (symmetric, xg []float64) {
	first := s.Symmetric.firstOfG()
	return x[:first], x[first:][:s.Symmetric.paramsPerMatrix()]
}

// Values returns the parameters of the matrices C, A, B and G.
func (s Asymmetric) Values(c, a, b, g [][]float64) []float64 {
	_, xg, _ := s.Symmetric.Split(s.Symmetric.Values(c, g, g))
	return append(s.Symmetric.Values(c, a, b), xg...)
}

// G returns the G of the parameters x.
func (s Asymmetric) G(x []float64) [][]float64 {
	// Moved on by one matrix, the parameters have G in the place of B.
	_, _, g := s.Symmetric.Matrices(x[s.Symmetric.paramsPerMatrix():])
	return g
}

// Persistence returns the spectral radius of A⊗A + B⊗B + G⊗G/2.
func (s Asymmetric) Persistence(x []float64) float64 {
	if s.Symmetric.Form == Full {
		return s.Coefficients().Radius(x, nil)
	}
	var largest float64
	unused := make([]float64, len(x))
	for k := range s.Symmetric.paramsPerMatrix() {
		largest = max(largest, s.diagonalPersistence(k)(x, unused))
	}
	return largest
}

// diagonalPersistence returns the function a² + b² + g²/2 of the k'th parameters, which also stores its gradient.
func (s Asymmetric) diagonalPersistence(k int) func(x, grad []float64) float64 {
	symmetric := s.Symmetric.diagonalPersistence(k)
	g := s.Symmetric.firstOfG() + k
	return func(x, grad []float64) float64 {
		grad[g] = 2 * kernel.FallShare * x[g]
		return symmetric(x, grad) + kernel.FallShare*x[g]*x[g]
	}
}

// Layout describes the parameters, and caps their persistence.
func (s Asymmetric) Layout(sample mle.Sample) mle.Layout {
	shape := s.Symmetric
	ofG := shape.matrixParams(sample, "G")
	for k := range ofG {
		ofG[k].SignGroup = len(shape.signGroups()) + 1
	}
	l := mle.Layout{Params: slices.Concat(shape.Layout(sample).Params, ofG)}
	l.HasKinks = append(l.HasKinks, func([]float64) bool { return true }) // n[i]·n[j] has one where e[i] is zero
	switch shape.Form {
	case Full:
		l.CapPersistence("the covariance", s.Coefficients().Radius)
	case Diagonal:
		for i := range shape.Dim {
			l.CapPersistence(sample.Describe("the variance", i), s.diagonalPersistence(i))
		}
	default:
		l.CapPersistence("the covariance", s.diagonalPersistence(0))
	}
	return l
}

// NormalizeSigns is the symmetric form's, and reverses G likewise.
func (s Asymmetric) NormalizeSigns(x []float64, l mle.Layout, d *mle.Driver) {
	s.Symmetric.NormalizeSigns(x, l, d)
	isFixedAwayFromZero := func(p mle.Param) bool {
		value, _ := d.FixedValue(p.Name)
		return value != 0
	}
	_, xg := s.split(x)
	if math.Signbit(xg[0]) && !slices.ContainsFunc(l.Params[s.Symmetric.firstOfG():], isFixedAwayFromZero) {
		for k := range xg {
			xg[k] = 0 - xg[k] // unlike −xg[k], this leaves a zero its plus sign
		}
	}
}

// AsymmetricCoefficients is [Coefficients] with the packed nn′ as further inputs.
type AsymmetricCoefficients struct {
	Coefficients
	feed      []recur.Term // of A, and then of G
	fallCells []product    // those of G, by their position in the transition matrix
}

// Coefficients returns the linear recursion.
func (s Asymmetric) Coefficients() AsymmetricCoefficients {
	shape := s.Symmetric
	size := sym.Size(shape.Dim)
	terms, sandwich := shape.sandwichProducts()
	c := AsymmetricCoefficients{Coefficients: shape.Coefficients(), feed: slices.Clone(terms)}
	for _, t := range terms {
		c.feed = append(c.feed, recur.Term{To: t.To, From: size + t.From, Lag: 1})
	}
	c.products = slices.Concat(
		shape.interceptProducts(),
		shifted(sandwich, size, shape.firstOfA()),
		shifted(sandwich, size+len(terms), shape.firstOfG()),
		shifted(sandwich, size+2*len(terms), shape.firstOfB()),
	)
	c.fallCells = shifted(sandwich, 0, shape.firstOfG())
	for n, pq := range c.fallCells {
		c.fallCells[n].coef = terms[pq.coef].To*size + terms[pq.coef].From
	}
	return c
}

// Terms returns the terms of A and G, and those of B.
func (c AsymmetricCoefficients) Terms() (feed, back []recur.Term) { return c.feed, c.terms }

// Transition returns the matrix, row by row, and the constant that take one period's expected
// covariance to the next, packed.
func (c AsymmetricCoefficients) Transition(x []float64) (matrix, intercept []float64) {
	coef := recur.NewCoef(c.size, c.feed, c.terms)
	c.Set(coef, x, nil)
	matrix = make([]float64, c.size*c.size)
	c.addTransition(matrix, x)
	return matrix, coef.Const
}

func (c AsymmetricCoefficients) addTransition(matrix, x []float64) {
	for _, pq := range c.cells {
		matrix[pq.coef] += x[pq.p] * x[pq.q]
	}
	for _, pq := range c.fallCells {
		matrix[pq.coef] += kernel.FallShare * x[pq.p] * x[pq.q]
	}
}

// Radius returns the spectral radius of the transition, and adds its gradient to grad unless that is nil.
func (c AsymmetricCoefficients) Radius(x, grad []float64) float64 {
	var stack spectral.Scratch
	matrix, slopes := stack.Pair(c.size)
	c.addTransition(matrix, x)
	radius := spectral.Perron(matrix, c.size, slopes)
	if grad == nil {
		return radius
	}
	addSlopes := func(cells []product, weight float64) {
		for _, pq := range cells {
			grad[pq.p] += weight * slopes[pq.coef] * x[pq.q]
			grad[pq.q] += weight * slopes[pq.coef] * x[pq.p]
		}
	}
	addSlopes(c.cells, 1)
	addSlopes(c.fallCells, kernel.FallShare)
	return radius
}
