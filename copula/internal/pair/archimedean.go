package pair

import "math"

// In the comments of this file C is a copula's distribution function and c its density, and
// x = −ln u and y = −ln v.

// archimedeanLogProb returns ln c for an Archimedean family with the given parameters.
func (k Kind) archimedeanLogProb(u, v argument, first, second jet) jet {
	switch k {
	case Clayton:
		logProb, _ := clayton(u.negLog, v.negLog, first)
		return logProb
	case Gumbel:
		return gumbelLogProb(u.negLog, v.negLog, first)
	case Frank:
		return frankLogProb(u, v, first)
	case JoeClayton:
		return joeClayton(u, v, first, second).logProb
	default:
		return symmetrizedLogProb(u, v, first, second)
	}
}

// archimedeanCDF returns C and the conditional distribution function ∂C/∂u for an Archimedean family.
func (k Kind) archimedeanCDF(u, v logUniform, params Params) (cdf, conditional float64) {
	switch k {
	case Clayton:
		return claytonCDF(u.negLog, v.negLog, params.First)
	case Gumbel:
		return gumbelCDF(u.negLog, v.negLog, params.First)
	case Frank:
		return frankCDF(u, v, params.First)
	case JoeClayton:
		point := joeClayton(u.constant(), v.constant(), jet{value: params.First}, jet{value: params.Second})
		return point.cdf, point.conditional
	default:
		return symmetrizedCDF(u.constant(), v.constant(), jet{value: params.First}, jet{value: params.Second})
	}
}

// clayton returns ln c and −ln C for Clayton's copula. It takes the larger of u^−θ and v^−θ out of
// their sum, which may overflow. With m = min(x, y) and M = max(x, y),
//
//	R     = ln(1 + exp(θ·(m − M))·(1 − exp(−θ·m)))
//	ln c  = ln(1 + θ) + θ·(m − M) + m − 2R − R/θ
//	−ln C = M + R/θ
func clayton(x, y, theta jet) (logProb, negLogCDF jet) {
	small, large := ordered(x, y)
	logRatio := theta.mul(small.sub(large))
	complement := theta.mul(small).neg().expm1().neg() // 1 − exp(−θ·m)
	r := logRatio.exp().mul(complement).log1p()
	rOverTheta := r.mul(theta.inv())

	logProb = theta.log1p().add(logRatio).add(small)
	logProb = logProb.sub(r.times(2)).sub(rOverTheta)
	return logProb, large.add(rOverTheta)
}

// claytonCDF returns C and ∂C/∂u = (C/u)^(1 + θ).
func claytonCDF(x, y, theta float64) (cdf, conditional float64) {
	_, negLogCDF := clayton(jet{value: x}, jet{value: y}, jet{value: theta})
	cdf = math.Exp(-negLogCDF.value)
	conditional = math.Exp((1 + theta) * (x - negLogCDF.value))
	return cdf, conditional
}

// claytonQuantile returns the normal score of the v at which ∂C/∂u is p:
//
//	v^−θ = 1 + u^−θ·(p^(−θ/(1 + θ)) − 1)
func claytonQuantile(x, negLogP, theta float64) float64 {
	logTerm := theta*x + math.Log(math.Expm1(theta/(1+theta)*negLogP))
	y := logSumExp(jet{}, jet{value: logTerm}).value / theta
	return scoreOfNegLog(y)
}

// gumbelLogProb returns ln c for Gumbel's copula. With A = (x^θ + y^θ)^(1/θ), which is −ln C,
//
//	ln c = x + y − A + (θ − 1)·(ln x + ln y − 2·ln A) + ln(A + θ − 1) − ln A
func gumbelLogProb(x, y, theta jet) jet {
	logX, logY := x.log(), y.log()
	logA := logSumExp(logX.mul(theta), logY.mul(theta)).mul(theta.inv())
	a := logA.exp()
	thetaMinus1 := theta.plus(-1)

	logProb := x.add(y).sub(a)
	logProb = logProb.add(thetaMinus1.mul(logX.add(logY).sub(logA.times(2))))
	return logProb.add(a.add(thetaMinus1).log()).sub(logA)
}

// gumbelCDF returns C = exp(−A) and ∂C/∂u = C/u·(x/A)^(θ − 1).
func gumbelCDF(x, y, theta float64) (cdf, conditional float64) {
	logX, logY := math.Log(x), math.Log(y)
	logA := logSumExp(jet{value: theta * logX}, jet{value: theta * logY}).value / theta
	a := math.Exp(logA)

	cdf = math.Exp(-a)
	conditional = math.Exp(x - a + (theta-1)*(logX-logA))
	return cdf, conditional
}

// gumbelQuantile returns the normal score of the v at which ∂C/∂u is p. It solves
//
//	x·(exp(s) − 1) + (θ − 1)·s = −ln p
//
// for s = ln(A/x). The left side is convex, so Newton's method closes in from above.
func gumbelQuantile(x, negLogP, theta float64) float64 {
	const tolerance = 1e-9 // relative; the last step squares the error

	// Each term of the left side alone gives an upper bound on s.
	s := min(math.Log1p(negLogP/x), negLogP/(theta-1))
	for range maxNewtonSteps {
		expm1 := math.Expm1(s)
		excess := x*expm1 + (theta-1)*s - negLogP
		slope := x*(expm1+1) + theta - 1
		step := excess / slope
		s -= step
		if step <= tolerance*s {
			break
		}
	}

	// y^θ = A^θ − x^θ
	y := x * math.Exp(s+jet{value: theta * s}.log1mExp().value/theta)
	return scoreOfNegLog(y)
}

// frankG returns g(z) = (1 − exp(−θ·z))/θ, in which Frank's copula is written here because it
// stays exact as θ falls to zero.
func frankG(theta, z jet) jet {
	return z.mul(theta.mul(z).neg().exprel())
}

// frankTerms returns |u − v| and the root of the density's denominator, over θ·exp(−θ·min(u, v)):
//
//	D = g(max(u, v)) + exp(−θ·|u − v|)·g(1 − max(u, v))
func frankTerms(u, v argument, theta jet) (distance, d jet) {
	if u.negLog.value > v.negLog.value {
		u, v = v, u
	}
	larger := u.negLog.neg().exp()
	smaller := v.negLog.neg().exp()
	complement := u.negLogComplement.neg().exp() // 1 − larger

	distance = larger.sub(smaller)
	decay := theta.mul(distance).neg().exp()
	d = frankG(theta, larger).add(decay.mul(frankG(theta, complement)))
	return distance, d
}

// frankLogProb returns, for Frank's copula of a positive θ,
//
//	ln c = ln g(1) − θ·|u − v| − 2·ln D
func frankLogProb(u, v argument, theta jet) jet {
	distance, d := frankTerms(u, v, theta)
	logG1 := frankG(theta, jet{value: 1}).log()
	return logG1.sub(theta.mul(distance)).sub(d.log().times(2))
}

// frankCDF returns
//
//	C     = −ln(1 − θ·g(u)·g(v)/g(1))/θ = min(u, v) − ln(D/g(1))/θ
//	∂C/∂u = exp(−θ·max(u − v, 0))·g(v)/D
//
// The second form of C serves where the subtraction from 1 in the first would lose digits.
func frankCDF(logU, logV logUniform, theta float64) (cdf, conditional float64) {
	g := func(z float64) float64 {
		return frankG(jet{value: theta}, jet{value: z}).value
	}
	u, v := math.Exp(-logU.negLog), math.Exp(-logV.negLog)
	_, d := frankTerms(logU.constant(), logV.constant(), jet{value: theta})

	product := theta * g(u) * g(v) / g(1)
	if product < 0.5 {
		cdf = -math.Log1p(-product) / theta
	} else {
		cdf = min(u, v) - math.Log(d.value/g(1))/theta
	}
	conditional = math.Exp(-theta*max(u-v, 0)) * g(v) / d.value
	return cdf, conditional
}
