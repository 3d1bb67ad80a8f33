package multivariate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
	"github.com/crudevol/crudevol/optimize"
)

func (b bekk) nested() []structure {
	if b.form == Scalar {
		return nil
	}
	return []structure{bekk{form: b.form + 1, dim: b.dim}}
}

func (b bekk) explore(e explorer) error {
	cov := e.covariance()
	switch b.form {
	case Scalar:
		return e.screen(regimes(func(news, memory float64) []float64 {
			return b.diagonalStart(cov, []float64{news}, []float64{memory})
		}))
	case Diagonal:
		return b.exploreDiagonal(e, cov)
	}
	return b.exploreFull(e, newWhitener(cov, b.dim))
}

// exploreFull searches from random starts of two kinds, and then from reflections
// of the best peaks. Each kind is thinned out apart, as their climbs rise at
// different speeds.
func (b bekk) exploreFull(e explorer, w whitener) error {
	const plain, turning = 48, 32
	err := e.scatter(plain, halving(32, 16, 8), func(rng *rand.Rand) []float64 { return b.randomStart(w, 0, rng) })
	if err != nil {
		return err
	}
	angle := -math.Pi / 2 * (1 + 1.0/turning)
	err = e.scatter(turning, halving(24, 12, 6), func(rng *rand.Rand) []float64 {
		angle += math.Pi / turning
		return b.randomStart(w, angle, rng)
	})
	if err != nil {
		return err
	}
	return b.reflectPeaks(e, w)
}

// halving returns three rounds that keep the given numbers of climbs.
func halving(first, second, third int) []optimize.Round {
	return []optimize.Round{{Steps: 8, Keep: first}, {Steps: 8, Keep: second}, {Steps: 12, Keep: third}}
}

// exploreDiagonal gives the assets regimes of their own, and then tries the best
// peak with one asset's signs reversed, which changes only how covariances carry
// over.
func (b bekk) exploreDiagonal(e explorer, cov []float64) error {
	err := e.scatter(8, []optimize.Round{{Steps: 4, Keep: 8}, {Steps: 6, Keep: 5}}, func(rng *rand.Rand) []float64 {
		news, memory := make([]float64, b.dim), make([]float64, b.dim)
		for i := range news {
			news[i], memory[i] = drawRegime(rng)
		}
		return b.diagonalStart(cov, news, memory)
	})
	if err != nil {
		return err
	}
	var starts [][]float64
	for i := range b.dim {
		for _, signs := range [][2]float64{{-1, 1}, {1, -1}, {-1, -1}} {
			if x := slices.Clone(e.own(e.Best().X)); i > 0 || b.dim > 2 {
				_, xa, xb := b.split(x)
				xa[i], xb[i] = signs[0]*xa[i], signs[1]*xb[i]
				starts = append(starts, e.start(x))
			}
		}
	}
	return e.climb(starts, []optimize.Round{{Steps: 0, Keep: 6}})
}

// diagonalStart returns the parameters whose A and B have the given squares on
// their diagonals, with a C that keeps the variances and the correlations near
// those of cov.
func (b bekk) diagonalStart(cov, news, memory []float64) []float64 {
	c := slices.Clone(cov)
	sym.Cholesky(c, b.dim)
	for i := range b.dim {
		k, row := b.slot(i, i), sym.Row(c, i)
		vec.Affine(row, 0, math.Sqrt(1-news[k]-memory[k]), row)
	}
	for _, squares := range [][]float64{news, memory} {
		for _, v := range squares {
			c = append(c, math.Sqrt(max(v, 0.01))) // zero is a stationary point
		}
	}
	return c
}

// randomStart gives each of a random set of orthogonal combinations a regime and
// random signs. Unless the angle is zero, the memory instead fades at one rate
// and turns by that angle in a random plane: B then has complex eigenvalues, as
// it does at many of the highest peaks.
func (b bekk) randomStart(w whitener, angle float64, rng *rand.Rand) []float64 {
	n := b.dim
	news, memory, noise := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		a, b := drawRegime(rng)
		news.Set(i, i, math.Copysign(math.Sqrt(a), rng.NormFloat64()))
		memory.Set(i, i, math.Copysign(math.Sqrt(b), rng.NormFloat64()))
	}
	if angle != 0 {
		rate := uniform(rng, 0.85, 0.98)
		for i := range n {
			news.Set(i, i, math.Copysign(math.Sqrt(1-rate*rate)*uniform(rng, 0.5, 0.9), news.At(i, i)))
			memory.Set(i, i, rate)
		}
		sin, cos := math.Sincos(angle)
		memory.Slice(0, 2, 0, 2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{rate * cos, rate * sin, -rate * sin, rate * cos}))
	}
	axes := randomRotation(n, rng)
	news, memory = multiply(axes, news, axes.T()), multiply(axes, memory, axes.T())
	for _, m := range []*mat.Dense{news, memory} {
		noise.Apply(func(int, int, float64) float64 { return 0.1 * rng.NormFloat64() }, noise)
		m.Add(m, noise)
	}
	return b.targeted(w, news, memory)
}

func randomRotation(n int, rng *rand.Rand) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	m.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, m)
	var qr mat.QR
	qr.Factorize(m)
	qr.QTo(m)
	return m
}

// targeted returns the parameters with the given whitened A and B, shrunk if need
// be, and the C that makes the unconditional covariance the sample's.
func (b bekk) targeted(w whitener, news, memory *mat.Dense) []float64 {
	used := mat.NewSymDense(b.dim, nil)
	used.SymRankK(used, 1, news.T())
	used.SymRankK(used, 1, memory.T())
	var eigen mat.EigenSym
	shrink := 1.0
	if eigen.Factorize(used, false) {
		shrink = min(1, 0.99/slices.Max(eigen.RawValues()))
	}
	left := mat.NewDense(b.dim, b.dim, nil)
	left.Scale(-shrink, used)
	for i := range b.dim {
		left.Set(i, i, left.At(i, i)+1)
	}
	intercept, c := multiply(w.root, left, w.root.T()), make([]float64, sym.Size(b.dim))
	for m, at := range sym.Pairs(b.dim) {
		c[m] = intercept.At(at.I, at.J)
	}
	sym.Cholesky(c, b.dim)
	lags := append(w.fromWhite(news), w.fromWhite(memory)...)
	vec.Affine(lags, 0, math.Sqrt(shrink), lags)
	return append(c, lags...)
}

// reflectPeaks climbs from reflections of the best peaks, for as long as that
// finds a better one. Reversing the sign of one eigenvalue of A or B changes
// only how covariances, not variances, carry over, so it lands near another peak
// that no climb could cross to.
func (b bekk) reflectPeaks(e explorer, w whitener) error {
	var done []float64
	for range 3 {
		var starts [][]float64
		for _, peak := range e.Leading(3, math.Inf(1)) {
			if slices.Contains(done, peak.LogLik) {
				continue
			}
			done = append(done, peak.LogLik)
			_, xa, xb := b.split(e.own(peak.X))
			for i, news := range reflections(w.toWhite(xa)) {
				for j, memory := range reflections(w.toWhite(xb)) {
					if b.dim == 2 || i == 0 || j == 0 {
						starts = append(starts, e.start(b.targeted(w, mat.DenseCopyOf(news), mat.DenseCopyOf(memory))))
					}
				}
			}
		}
		if err := e.climb(starts, halving(12, 8, 4)); err != nil {
			return err
		}
	}
	return nil
}

// reflections returns m, then m with each of its principal input directions
// reversed. For two assets both of those are the same but for sign.
func reflections(m *mat.Dense) []*mat.Dense {
	out := []*mat.Dense{m}
	var svd mat.SVD
	if !svd.Factorize(m, mat.SVDFull) {
		return out
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	for i := range values {
		if len(values) > 2 || i == 1 {
			values[i] = -values[i]
			out = append(out, multiply(&u, mat.NewDiagDense(len(values), values), v.T()))
			values[i] = -values[i]
		}
	}
	return out
}

// reorderIntercept sets the C in dst to that of x, whose k'th asset is order[k].
func (b bekk) reorderIntercept(dst, x []float64, order []int) {
	from := b.at(x).c
	for _, at := range sym.Pairs(b.dim) {
		dst[sym.Index(order[at.I], order[at.J])] = vec.Dot(from[at.I], from[at.J])
	}
	sym.Cholesky(dst, b.dim)
}

// normalizeSigns reverses, in place, each column of C and each of A and B whose
// first element is negative, which leaves the model as it is. It keeps any that
// holds a parameter fixed away from zero.
func (b bekk) normalizeSigns(x []float64, l mle.Layout, d *mle.Driver) {
	groups := make([][]int, b.dim+2)
	for m, at := range sym.Pairs(b.dim) {
		groups[at.J] = append(groups[at.J], m)
	}
	for k := range 2 * b.perMatrix() {
		matrix := b.dim + k/b.perMatrix()
		groups[matrix] = append(groups[matrix], sym.Size(b.dim)+k)
	}
	held := func(k int) bool { value, _ := d.FixedValue(l.Params[k].Name); return value != 0 }
	for _, group := range groups {
		if x[group[0]] < 0 && !slices.ContainsFunc(group, held) {
			for _, k := range group {
				x[k] = 0 - x[k] // and a zero keeps its plus sign
			}
		}
	}
}
