package main

// densityParams are the fields of a vec.Density, which every kernel of one series takes.
const densityParams = "top, base, shift, scale, below, above float64"

// density is one form of vec.Density.
type density struct {
	name    string
	results string // the names of the sums that setup asks for
	needsQ  bool   // the log-likelihood needs each q, not only their sum

	// setup reads the constants of the density.
	setup func(k *kernel) densityStep
}

// densityStep takes a residual and its variance, adds to the density's sums, and returns q
// and the derivatives of the log density in the two.
type densityStep func(e, h vector) (q, ge, gh vector)

func defineDensities() {
	for _, d := range []density{
		{name: "normal", results: "weighted", setup: normalDensity},
		{name: "student", results: "weighted", needsQ: true, setup: studentDensity},
		{name: "skewed", results: "weighted, sumG, sumGZ, sumGU", needsQ: true, setup: skewedDensity},
	} {
		defineSingle(d)
		defineThresholdDensity(d)
	}
	definePair()
}

func normalDensity(k *kernel) densityStep  { return symmetricDensity(k, false) }
func studentDensity(k *kernel) densityStep { return symmetricDensity(k, true) }

// symmetricDensity has q = e²/h, ge = −f′(q)·e/h and gh = (q·f′(q) − 1)/(2h), where f′(q)
// is top/(base + q) for Student's t and else 1.
func symmetricDensity(k *kernel, student bool) densityStep {
	top, base := heldScalar("top"), heldScalar("base")
	sum := k.sum()
	return func(e, h vector) (q, ge, gh vector) {
		invH := quickInv(h)
		u := mul(invH, e)
		q = mul(u, e)
		if student {
			u = mul(u, div(top, add(q, base)))
		}
		weighted := mul(u, e)
		sum.add(weighted)

		ge = neg(u)
		gh = mul(fma(weighted, num(0.5), num(-0.5)), invH)
		return q, ge, gh
	}
}

// skewedDensity has q = u² for u = (shift + scale·z)·side and z = e/√h. With g = −f′(q)·u·side,
// ge = g·scale/√h and gh = −(g·scale·z + 1)/(2h).
func skewedDensity(k *kernel) densityStep {
	top, base := heldScalar("top"), heldScalar("base")
	shift, scale := heldScalar("shift"), heldScalar("scale")
	below, above := heldScalar("below"), heldScalar("above")
	sumWeighted := k.sum()
	sumG := k.sum()
	sumGZ := k.sum()
	sumGU := k.sum()
	return func(e, h vector) (q, ge, gh vector) {
		invSD := quickInvSqrt(h)
		z := mul(invSD, e)
		u := fma(z, scale, shift)
		side := choose(u, below, above)
		u = mul(u, side)
		q = square(u)

		weightedU := div(mul(u, top), add(q, base))
		g := neg(mul(weightedU, side))
		sumWeighted.addProduct(weightedU, u)
		sumG.add(g)
		sumGZ.addProduct(g, z)
		sumGU.addProduct(g, abs(u))

		gz := mul(g, scale)
		ge = mul(gz, invSD)
		gh = mul(fma(gz, z, num(1)), mul(square(invSD), num(-0.5)))
		return q, ge, gh
	}
}

// defineSingle defines a kernel of vec.Density.Single.
func defineSingle(d density) {
	k := kernel{
		name:      d.name,
		signature: "(q, ge, gh, e, h []float64, " + densityParams + ") (" + d.results + " float64)",
	}
	k.define(func() func() {
		qs := k.series("q")
		ges, ghs := k.series("ge"), k.series("gh")
		e, h := k.series("e"), k.series("h")
		step := d.setup(&k)
		return func() {
			q, ge, gh := step(e.load(), h.get())
			qs.set(q)
			ges.set(ge)
			ghs.set(gh)
		}
	})
}

// defineThresholdDensity defines a kernel of vec.Threshold.RunDensity. The returns y begin
// one period before the other series.
func defineThresholdDensity(d density) {
	k := kernel{
		name: d.name + "Threshold",
		signature: "(q, gh, h, y []float64, mean, " + thresholdParams + ", " + densityParams + ") " +
			"(sumGE, " + d.results + " float64)",
	}
	k.define(func() func() {
		qs, ghs := k.series("q"), k.series("gh")
		hs, y := k.series("h"), k.series("y")
		mean := scalar("mean")
		sumGE := k.sum()
		nextVariance := k.thresholdScan()
		step := d.setup(&k)
		return func() {
			h := nextVariance(sub(y.get(), mean))
			hs.set(h)
			q, ge, gh := step(sub(y.at(1), mean), h)
			if d.needsQ {
				qs.set(q)
			}
			ghs.set(gh)
			sumGE.add(ge)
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
