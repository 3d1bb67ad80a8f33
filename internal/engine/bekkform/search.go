package bekkform

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// Explorer is a search in progress, of a likelihood that has the recursion's
// parameters among its own.
type Explorer interface {
	// Best and Leading are those of the search's [mle.Solution].
	Best() mle.Peak
	Leading(n int, within float64) []mle.Peak

	// Start completes the recursion's parameters to a point of the likelihood,
	// and Own takes them out of one.
	Start(own []float64) []float64
	Own(x []float64) []float64

	// Covariance returns the packed covariance of the residuals.
	Covariance() []float64

	// Rand returns a random stream that is the same at every call.
	Rand() *rand.Rand

	// Climb climbs from points of the likelihood.
	Climb(starts [][]float64, rounds []optimize.Round) error
}

// scatter climbs from n random starts.
func scatter(e Explorer, n int, rounds []optimize.Round, draw func(rng *rand.Rand) []float64) error {
	rng, starts := e.Rand(), make([][]float64, n)
	for i := range starts {
		starts[i] = e.Start(draw(rng))
	}
	return e.Climb(starts, rounds)
}

// ScalarStarts returns the starts of the scalar form, in groups by regime.
func (b Shape) ScalarStarts(cov []float64) [][][]float64 {
	return mle.RegimeStarts(func(news, memory float64) []float64 {
		return b.diagonalStart(cov, []float64{news}, []float64{memory})
	})
}

// Explore searches the diagonal or the full form for the peaks that no nested
// form leads to.
//
// The full form keeps its shape among uncorrelated combinations of the assets,
// and random matrices make far better starts there than among assets that move
// almost as one.
func (b Shape) Explore(e Explorer) error {
	if b.Form == Diagonal {
		return b.exploreDiagonal(e, e.Covariance())
	}
	return b.exploreFull(e, sym.NewWhitening(e.Covariance(), b.Dim))
}

// exploreFull searches from random starts of two kinds, and then from reflections
// of the best peaks. Each kind is thinned out apart, as their climbs rise at
// different speeds.
func (b Shape) exploreFull(e Explorer, w sym.Whitening) error {
	const plain, turning = 48, 32
	err := scatter(e, plain, halving(32, 16, 8), func(rng *rand.Rand) []float64 { return b.randomStart(w, 0, rng) })
	if err != nil {
		return err
	}
	angle := -math.Pi / 2 * (1 + 1.0/turning)
	err = scatter(e, turning, halving(24, 12, 6), func(rng *rand.Rand) []float64 {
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
// over, and with the regimes of two assets exchanged.
func (b Shape) exploreDiagonal(e Explorer, cov []float64) error {
	err := scatter(e, 12, []optimize.Round{{Steps: 4, Keep: 9}, {Steps: 6, Keep: 5}, {Steps: 10, Keep: 4}}, func(rng *rand.Rand) []float64 {
		news, memory := make([]float64, b.Dim), make([]float64, b.Dim)
		for i := range news {
			news[i], memory[i] = mle.DrawRegime(rng)
		}
		return b.diagonalStart(cov, news, memory)
	})
	if err != nil {
		return err
	}
	var starts [][]float64
	for i := range b.Dim {
		for _, signs := range [][2]float64{{-1, 1}, {1, -1}, {-1, -1}} {
			if x := slices.Clone(e.Own(e.Best().X)); i > 0 || b.Dim > 2 {
				_, xa, xb := b.Split(x)
				xa[i], xb[i] = signs[0]*xa[i], signs[1]*xb[i]
				starts = append(starts, e.Start(x))
			}
		}
	}
	for i := range b.Dim - 1 {
		_, xa, xb := b.Split(slices.Clone(e.Own(e.Best().X)))
		for _, x := range [][]float64{xa, xb} {
			vec.Mul(x, x, x)
			x[i], x[i+1] = x[i+1], x[i]
		}
		starts = append(starts, e.Start(b.diagonalStart(cov, xa, xb)))
	}
	return e.Climb(starts, []optimize.Round{{Steps: 0, Keep: 6}, {Steps: 12, Keep: b.Dim}, {Steps: 12, Keep: b.Dim - 1}})
}

// diagonalStart returns the parameters whose A and B have the given squares on
// their diagonals, with a C that keeps the variances and the correlations near
// those of cov.
func (b Shape) diagonalStart(cov, news, memory []float64) []float64 {
	c := slices.Clone(cov)
	sym.Cholesky(c, b.Dim)
	for i := range b.Dim {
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
func (b Shape) randomStart(w sym.Whitening, angle float64, rng *rand.Rand) []float64 {
	n := b.Dim
	news, memory, noise := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		a, b := mle.DrawRegime(rng)
		news.Set(i, i, math.Copysign(math.Sqrt(a), rng.NormFloat64()))
		memory.Set(i, i, math.Copysign(math.Sqrt(b), rng.NormFloat64()))
	}
	if angle != 0 {
		rate := mle.Uniform(rng, 0.85, 0.98)
		for i := range n {
			news.Set(i, i, math.Copysign(math.Sqrt(1-rate*rate)*mle.Uniform(rng, 0.5, 0.9), news.At(i, i)))
			memory.Set(i, i, rate)
		}
		sin, cos := math.Sincos(angle)
		memory.Slice(0, 2, 0, 2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{rate * cos, rate * sin, -rate * sin, rate * cos}))
	}
	axes := randomRotation(n, rng)
	news, memory = sym.Multiply(axes, news, axes.T()), sym.Multiply(axes, memory, axes.T())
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
func (b Shape) targeted(w sym.Whitening, news, memory *mat.Dense) []float64 {
	used := mat.NewSymDense(b.Dim, nil)
	used.SymRankK(used, 1, news.T())
	used.SymRankK(used, 1, memory.T())
	var eigen mat.EigenSym
	shrink := 1.0
	if eigen.Factorize(used, false) {
		shrink = min(1, 0.99/slices.Max(eigen.RawValues()))
	}
	left := mat.NewDense(b.Dim, b.Dim, nil)
	left.Scale(-shrink, used)
	for i := range b.Dim {
		left.Set(i, i, left.At(i, i)+1)
	}
	intercept, c := w.AssetCov(left), make([]float64, sym.Size(b.Dim))
	for m, at := range sym.Pairs(b.Dim) {
		c[m] = intercept.At(at.I, at.J)
	}
	sym.Cholesky(c, b.Dim)
	lags := append(w.AssetWeights(news), w.AssetWeights(memory)...)
	vec.Affine(lags, 0, math.Sqrt(shrink), lags)
	return append(c, lags...)
}

// reflectPeaks climbs from reflections of the best peaks, for as long as that
// finds a better one. Reversing the sign of one eigenvalue of A or B changes
// only how covariances, not variances, carry over, so it lands near another peak
// that no climb could cross to.
func (b Shape) reflectPeaks(e Explorer, w sym.Whitening) error {
	var done []float64
	for range 3 {
		var starts [][]float64
		for _, peak := range e.Leading(3, math.Inf(1)) {
			if slices.Contains(done, peak.LogLik) {
				continue
			}
			done = append(done, peak.LogLik)
			_, xa, xb := b.Split(e.Own(peak.X))
			for i, news := range reflections(w.Weights(xa)) {
				for j, memory := range reflections(w.Weights(xb)) {
					if b.Dim == 2 || i == 0 || j == 0 {
						starts = append(starts, e.Start(b.targeted(w, mat.DenseCopyOf(news), mat.DenseCopyOf(memory))))
					}
				}
			}
		}
		if err := e.Climb(starts, halving(12, 8, 4)); err != nil {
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
			out = append(out, sym.Multiply(&u, mat.NewDiagDense(len(values), values), v.T()))
			values[i] = -values[i]
		}
	}
	return out
}
