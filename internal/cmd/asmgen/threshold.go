package main

// thresholdParams are the coefficients of the recursion of vec.Threshold, and its first variance:
//
//	h[t+1] = omega + alpha·e[t]² + beta·h[t]
//
// where alpha is alphaNegative or alphaPositive, by the sign of e[t].
const thresholdParams = "omega, alphaNegative, alphaPositive, beta, first"

func defineThresholds() {
	defineTwoSided()
	defineThreshold()
	defineThresholdBack()
}

// defineTwoSided defines the kernel of vec.TwoSided.
func defineTwoSided() {
	k := kernel{name: "twoSided", signature: "(dst, x, sign []float64, below, above float64)", unroll: 2}
	k.define(func() func() {
		dst, x := k.series("dst"), k.series("x")
		sign := k.series("sign")
		below, above := scalar("below"), scalar("above")
		return func() { dst.set(mul(choose(sign.get(), below, above), x.get())) }
	})
}

// thresholdScan reads the thresholdParams, and returns the step from residuals to the
// variances that follow them.
func (k *kernel) thresholdScan() func(e vector) vector {
	recursion := k.scan(scalar("beta"), scalar("first"))
	omega := heldScalar("omega")
	alphaNegative := heldScalar("alphaNegative")
	alphaPositive := scalar("alphaPositive")
	return func(e vector) vector {
		alpha := choose(e, alphaNegative, alphaPositive)
		return recursion.next(fma(alpha, square(e), omega))
	}
}

// defineThreshold defines the kernel of vec.Threshold.Run.
func defineThreshold() {
	k := kernel{name: "threshold", signature: "(e, h []float64, " + thresholdParams + " float64)"}
	k.define(func() func() {
		e, h := k.series("e"), k.series("h")
		nextVariance := k.thresholdScan()
		return func() { h.set(nextVariance(e.load())) }
	})
}

// defineThresholdBack defines the kernel of vec.Threshold.Adjoint. gh begins one period
// after the other series, and
//
//	gh[t] += beta·gh[t+1],   ge[t] += 2·alpha·e[t]·gh[t]
func defineThresholdBack() {
	k := kernel{
		name: "thresholdBack",
		signature: "(gh, ge, h, e []float64, alphaNegative, alphaPositive, beta float64) " +
			"(dOmega, dAlpha, dGamma, dBeta float64)",
		backward: true,
	}
	k.define(func() func() {
		gh, ge := k.series("gh"), k.series("ge")
		h, es := k.series("h"), k.series("e")
		recursion := k.scan(scalar("beta"), num(0))
		twiceNegative := mul(scalar("alphaNegative"), num(2))
		twicePositive := mul(scalar("alphaPositive"), num(2))
		grad := newThresholdGradient(&k)
		return func() {
			e := es.load()
			total := recursion.next(gh.get())
			gh.set(total)
			twiceAlpha := choose(e, twiceNegative, twicePositive)
			weighted := grad.add(total, e, h.get())
			ge.set(fma(twiceAlpha, weighted, ge.get()))
		}
	})
}

// thresholdGradient sums the derivatives in the coefficients, where gamma is what a
// negative residual adds to alpha.
type thresholdGradient struct{ omega, alpha, gamma, beta *accumulator }

func newThresholdGradient(k *kernel) thresholdGradient {
	return thresholdGradient{omega: k.sum(), alpha: k.sum(), gamma: k.sum(), beta: k.sum()}
}

// add takes the total derivative in the variance that follows e and h, and returns total·e.
func (g thresholdGradient) add(total, e, h vector) vector {
	weighted := mul(total, e)
	g.omega.add(total)
	g.alpha.addProduct(weighted, e)
	g.gamma.addProduct(weighted, atMost(num(0), e))
	g.beta.addProduct(total, h)
	return weighted
}
