package main

import (
	"strings"

	"github.com/mmcloughlin/avo/operand"
)

// The positions of the fields of a vec.Density, in float64s.
const (
	atNumerator = iota
	atOffset
	atShift
	atScale
	atBelow
	atAbove
	densityLen
)

// density is one form of vec.Density.
type density struct {
	name  string
	terms []string // the names of those that a step returns, which are the first of a vec.DensitySums

	// setup reads the vec.Density at the given address.
	setup func(constants operand.Mem) densityStep
}

var (
	normal    = density{name: "normal", terms: []string{"weighted"}, setup: normalDensity}
	student   = density{name: "student", terms: []string{"weighted"}, setup: studentDensity}
	skewed    = density{name: "skewed", terms: []string{"weighted", "sumG", "sumGZ", "sumGU"}, setup: skewedDensity}
	densities = []density{normal, student, skewed}
)

// densityStep takes a residual and its variance, and hands each of the density's terms to
// use, as its number and two factors.
type densityStep func(e, h vector, use func(term int, x, y vector)) densitySlopes

// densitySlopes are q, and multiples of the derivatives of the log density in e and h.
type densitySlopes struct{ q, minusGE, twiceGH vector }

func defineDensities() {
	for _, d := range densities {
		defineSingle(d)
	}
	definePair()
}

// normalDensity has q = e²/h, ge = −e/h and gh = (q − 1)/(2h).
func normalDensity(operand.Mem) densityStep {
	return func(e, h vector, use func(int, vector, vector)) densitySlopes {
		invH := quickInv(h)
		u := mul(invH, e)
		q := mul(u, e)
		use(0, u, e)
		return densitySlopes{q: q, minusGE: u, twiceGH: fms(q, invH, invH)}
	}
}

// studentDensity has q = e²/h, ge = −f′(q)·e/h and gh = (q·f′(q) − 1)/(2h), where f′(q) is top/(base + q).
func studentDensity(constants operand.Mem) densityStep {
	top, base := heldNumber(constants, atNumerator), heldNumber(constants, atOffset)
	return func(e, h vector, use func(int, vector, vector)) densitySlopes {
		invH := quickInv(h)
		u := mul(invH, e)
		q := mul(u, e)
		u = div(mul(u, top), add(q, base))
		use(0, u, e)
		return densitySlopes{q: q, minusGE: u, twiceGH: fms(mul(u, e), invH, invH)}
	}
}

// skewedDensity has q = u² for u = (shift + scale·z)·side and z = e/√h. With g = −f′(q)·u·side,
// ge = g·scale/√h and gh = −(g·scale·z + 1)/(2h).
func skewedDensity(constants operand.Mem) densityStep {
	top, base := heldNumber(constants, atNumerator), heldNumber(constants, atOffset)
	skew := readSkew(constants)
	return func(e, h vector, use func(int, vector, vector)) densitySlopes {
		invSD := quickInvSqrt(h)
		z := mul(invSD, e)
		u, side := skew.apply(z)
		q := square(u)

		weightedU := div(mul(u, top), add(q, base))
		minusG := mul(weightedU, side)
		g := neg(minusG)
		use(0, weightedU, u)
		use(1, g, num(1))
		use(2, g, z)
		use(3, g, abs(u))

		minusGZ := mul(minusG, skew.scale)
		return densitySlopes{q: q, minusGE: mul(minusGZ, invSD), twiceGH: mul(fms(minusGZ, z, num(1)), square(invSD))}
	}
}

// skew holds the constants of a skewed density.
type skew struct{ shift, scale, below, above vector }

func readSkew(constants operand.Mem) skew {
	return skew{
		shift: heldNumber(constants, atShift),
		scale: heldNumber(constants, atScale),
		below: heldNumber(constants, atBelow),
		above: heldNumber(constants, atAbove),
	}
}

// apply returns u = (shift + scale·z)·side, and side.
func (s skew) apply(z vector) (u, side vector) {
	u = fma(z, s.scale, s.shift)
	side = choose(u, s.below, s.above)
	return mul(u, side), side
}

// results declares the sums of the density's terms.
func (d density) results() string { return strings.Join(d.terms, ", ") + " float64" }

// summing reads the argument density, and returns a step that adds its terms to the kernel's results.
func (d density) summing(k *kernel) func(e, h vector) densitySlopes {
	step := d.setup(pointer("density"))
	sums := k.sums(len(d.terms))
	return func(e, h vector) densitySlopes {
		return step(e, h, func(term int, x, y vector) { sums[term].addProduct(x, y) })
	}
}

// defineSingle defines a kernel of vec.Density.Univariate.
func defineSingle(d density) {
	k := kernel{name: d.name, signature: "(q, ge, gh, e, h []float64, density *float64) (" + d.results() + ")"}
	k.define(func() func() {
		q := k.series("q")
		ge, gh := k.series("ge"), k.series("gh")
		e, h := k.series("e"), k.series("h")
		step := d.summing(&k)
		return func() {
			slopes := step(e.load(), h.load())
			q.set(slopes.q)
			ge.set(neg(slopes.minusGE))
			gh.set(mul(slopes.twiceGH, num(0.5)))
		}
	})
}

// definePair defines the kernel of vec.Density.Pair, with f′(q) = top/(base + slope·q).
func definePair() {
	k := kernel{
		name:      "pair",
		signature: "(q, det, ge0, ge1, gh0, gh1, gh2, e0, e1, h0, h1, h2 []float64, top, base, slope float64) float64",
	}
	k.define(func() func() {
		qs, dets := k.series("q"), k.series("det")
		ge, gh := k.numberedSeries("ge", 2), k.numberedSeries("gh", 3)
		e, h := k.numberedSeries("e", 2), k.numberedSeries("h", 3)
		top, base := heldScalar("top"), heldScalar("base")
		slope := heldScalar("slope")
		sum := k.sum()
		return func() {
			e0, e1 := e[0].load(), e[1].load()
			h00 := h[0].load()
			h01 := h[1].load()
			h11 := h[2].load()
			det := fnma(h01, h01, mul(h00, h11))
			dets.set(det)

			// u = H⁻¹e and q = e′u.
			invDet := quickInv(det)
			u0 := mul(fnma(h01, e1, mul(h11, e0)), invDet)
			u1 := mul(fnma(h01, e0, mul(h00, e1)), invDet)
			q := fma(u0, e0, mul(u1, e1))
			qs.set(q)

			// ge = −f′(q)·u and gh = (f′(q)·uu′ − H⁻¹)/2, twice that off the diagonal.
			weight := div(top, fma(slope, q, base))
			sum.addProduct(weight, q)
			w0, w1 := mul(weight, u0), mul(weight, u1)
			ge[0].set(neg(w0))
			ge[1].set(neg(w1))
			gh[0].set(mul(fnma(h11, invDet, mul(w0, u0)), num(0.5)))
			gh[1].set(fma(h01, invDet, mul(w0, u1)))
			gh[2].set(mul(fnma(h00, invDet, mul(w1, u1)), num(0.5)))
		}
	})
}
