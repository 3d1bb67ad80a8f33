package bekkform

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// information approximates an observation's Fisher information, without a pass over the sample.
// Among whitened residuals H stays near I, so that between two parameters it is about
//
//	½·E tr(dH·dH),   dH[t+1] = b′·dH[t]·b + forcing[t]
//
// where a and b are the whitened A and B. That is the sum of two parts. The mean of dH is found
// exactly, and holds the steep directions, in which the long-run covariance moves. For the swings
// about that mean, every element of H is taken to fade at one rate.
type information struct {
	Shape
	means   []int // the assets that have a mean to estimate
	student bool

	asymmetric bool // whether G follows B, and acts as A does on a share of the shocks

	// The whitened element (k, i) of A or B moves by source[k]·target[i]′. These are the rows of
	// the covariance's Cholesky factor and the columns of its inverse.
	source, target [][]float64
}

const (
	// maxFade caps the rate at which swings are taken to fade.
	maxFade = 0.99

	// The swings of ee′ and of H count this many times what normal errors and a constant H would give.
	// Markets' are far wider, and climbs rise fastest with factors of about this size.
	shockSwings, varianceSwings = 3, 60
)

func newInformation(s Shape, zeroMean []bool, student bool, cov []float64) *information {
	in := &information{Shape: s, student: student}
	for i, zero := range zeroMean {
		if !zero {
			in.means = append(in.means, i)
		}
	}
	root, inverse := sym.NewWhitening(cov, s.Dim).Factors()
	for i := range s.Dim {
		in.source = append(in.source, mat.Row(nil, i, root))
		in.target = append(in.target, mat.Col(nil, i, inverse))
	}
	return in
}

// element is one element of A or B. It forces H by target·(w′·X·source)′ and its transpose, where
// w is a and X is ee′, or w is b and X is H.
type element struct {
	param    int // among the shape's
	of       int // ofA, ofB or ofG
	from, to int

	carried    []float64 // w′·source[from]
	fromTarget []float64 // w·target[to]
}

const (
	ofA = iota
	ofB
	ofG
	maxMatrices
)

// at stores in dst, row by row, the information at the model's parameters x.
func (in *information) at(x, dst []float64) {
	params, first := len(x), len(in.means)
	clear(dst)
	for row, i := range in.means {
		for column, j := range in.means {
			dst[row*params+column] = dot(in.target[i], in.target[j])
		}
	}
	if in.student {
		nu, n := x[params-1], float64(in.Dim)
		dst[len(dst)-1] = n * (n + 2) / 2 / (nu * nu * nu * nu) // as it is for a large ν
	}

	c, a, b := in.Matrices(x[first:])
	weights := [][][]float64{ofA: in.whitened(a), ofB: in.whitened(b)}
	if in.asymmetric {
		weights = append(weights, in.whitened(Asymmetric{Symmetric: in.Shape}.G(x[first:])))
	}
	elements := in.elements(weights)
	add := func(p, q int, value float64) { dst[(first+p)*params+first+q] += value }
	shifts := in.meanShifts(c, weights[ofB], elements)
	for p := range shifts {
		for q := range shifts {
			add(p, q, dot(shifts[p], shifts[q])/2)
		}
	}
	in.addSwings(add, weights, elements)
}

// whitened returns Σ m[k][i]·source[k]·target[i]′.
func (in *information) whitened(m [][]float64) [][]float64 {
	w := vec.Rows(in.Dim, in.Dim)
	for k, source := range in.source {
		for i, target := range in.target {
			for row := range w {
				vec.AddScaled(w[row], m[k][i]*source[row], target)
			}
		}
	}
	return w
}

func (in *information) elements(weights [][][]float64) []element {
	var elements []element
	for of := range weights {
		first := in.firstOfA() + of*in.paramsPerMatrix()
		carried, fromTarget := vec.Rows(in.Dim, in.Dim), vec.Rows(in.Dim, in.Dim)
		for i := range in.Dim {
			for row, w := range weights[of] {
				vec.AddScaled(carried[i], in.source[i][row], w)
				fromTarget[i][row] = dot(w, in.target[i])
			}
		}
		for k := range in.Dim {
			for i := range in.Dim {
				if param := in.paramOf(k, i); param != kernel.NoParam {
					elements = append(elements, element{
						param: first + param, of: of, from: k, to: i, carried: carried[k], fromTarget: fromTarget[i],
					})
				}
			}
		}
	}
	return elements
}

// meanShifts returns the mean of dH for each of the shape's parameters. It is packed, with the
// elements off the diagonal times √2, so that a dot product is the trace of a product.
func (in *information) meanShifts(c, b [][]float64, elements []element) [][]float64 {
	size := sym.Size(in.Dim)
	shifts := vec.Rows(elements[len(elements)-1].param+1, size)
	for j := range in.Dim {
		column := make([]float64, in.Dim) // of C, whitened
		for i := j; i < in.Dim; i++ {
			vec.AddScaled(column, c[i][j], in.target[i])
		}
		for i := j; i < in.Dim; i++ {
			addSymmetricProduct(shifts[sym.Index(i, j)], 1, in.target[i], column)
		}
	}
	for _, e := range elements {
		share := [maxMatrices]float64{ofA: 1, ofB: 1, ofG: kernel.FallShare}[e.of]
		addSymmetricProduct(shifts[e.param], share, in.target[e.to], e.carried)
	}

	// Row m of the system is what X − b′Xb makes of the m'th packed element.
	system := blas64.General{Rows: size, Cols: size, Stride: size, Data: make([]float64, size*size)}
	for m, at := range sym.Pairs(in.Dim) {
		row := system.Data[m*size:][:size]
		row[m] = 1
		addSymmetricProduct(row, -packedWeight(at)/2, b[at.I], b[at.J])
	}
	pivots, work := make([]int, size), make([]float64, size)
	lapack64.Getrf(system, pivots)
	lapack64.Getri(system, pivots, work, size) // a singular one leaves a poorer approximation, and no more
	for _, shift := range shifts {
		copy(work, shift)
		clear(shift)
		for m, forcing := range work {
			vec.AddScaled(shift, forcing, system.Data[m*size:][:size])
		}
	}
	return shifts
}

func packedWeight(at sym.Pair) float64 {
	if at.I == at.J {
		return 1
	}
	return math.Sqrt2
}

// addSymmetricProduct adds scale·(uv′ + vu′) to a matrix that is packed as in meanShifts.
func addSymmetricProduct(dst []float64, scale float64, u, v []float64) {
	for m, at := range sym.Pairs(len(u)) {
		dst[m] += scale * packedWeight(at) * (u[at.I]*v[at.J] + v[at.I]*u[at.J])
	}
}

// addSwings adds the part that is due to the swings of ee′ and H. Each is taken to be a multiple of
// U = zz′ − I, for a standard normal z, so that E U[i][j]·U[k][l] = δik·δjl + δil·δjk. What
// they have in common is left out.
func (in *information) addSwings(add func(p, q int, value float64), weights [][][]float64, elements []element) {
	var traces [maxMatrices]float64 // tr(w′w)
	for of, w := range weights {
		for _, row := range w {
			traces[of] += dot(row, row)
		}
	}
	news := traces[ofA] + kernel.FallShare*traces[ofG]
	memory := swingMemory(news/float64(in.Dim), traces[ofB]/float64(in.Dim))

	for m, e := range elements {
		own := dot(e.fromTarget, in.source[e.from])
		for l, other := range elements[:m+1] {
			if other.of != e.of {
				continue
			}
			sources := dot(in.source[e.from], in.source[other.from])
			targets := dot(in.target[e.to], in.target[other.to])
			value := targets*(sources*traces[e.of]+dot(e.carried, other.carried)) +
				sources*dot(e.fromTarget, other.fromTarget) + own*dot(other.fromTarget, in.source[other.from])
			add(e.param, other.param, memory[e.of]*value)
			if l < m {
				add(other.param, e.param, memory[e.of]*value)
			}
		}
	}
}

// swingMemory returns the variances of Σ βᵏ·e²[t−k] and of Σ βᵏ·h[t−k] in GARCH(1,1), as multiples
// of that of e² − h. For a small α they are
//
//	1/(1 − β²)   and   α²(1 + β²)/(1 − β²)³
func swingMemory(alpha, beta float64) [maxMatrices]float64 {
	beta = min(beta, maxFade)
	fade := 1 - beta*beta
	return [maxMatrices]float64{
		ofG: kernel.FallShare * shockSwings / fade,
		ofA: shockSwings / fade,
		ofB: varianceSwings * alpha * alpha * (1 + beta*beta) / (fade * fade * fade),
	}
}

// dot is for vectors too short to repay vec.Dot.
func dot(u, v []float64) float64 {
	var sum float64
	for i, x := range u {
		sum += x * v[i]
	}
	return sum
}
