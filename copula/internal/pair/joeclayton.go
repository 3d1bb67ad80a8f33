package pair

import "math"

// joeClaytonPoint is the Joe-Clayton copula at one point.
type joeClaytonPoint struct {
	logProb     jet     // ln c
	cdf         float64 // C
	conditional float64 // ∂C/∂u
}

// joeClayton evaluates the Joe-Clayton copula. Let ψ = 1/log₂(2 − upper) and γ = −1/log₂ lower, and
// let K and k be the distribution function and density of Clayton's copula of parameter γ, at
// u′ = 1 − (1 − u)^ψ and v′ = 1 − (1 − v)^ψ. Then
//
//	C     = 1 − (1 − K)^(1/ψ)
//	∂C/∂u = (1 − K)^(1/ψ − 1)·(K/u′)^(1 + γ)·(1 − u)^(ψ − 1)
//	c     = ψ·((1 − u)(1 − v))^(ψ − 1)·(1 − K)^(1/ψ − 2)·k·(1 − K + K·(1 − 1/ψ)/(1 + γ))
func joeClayton(u, v argument, upper, lower jet) joeClaytonPoint {
	// Where p and q are both above this, 1 − K is exp(−p) + exp(−q) to rounding. That form holds
	// even when −ln K underflows.
	const upperCorner = 60

	psi := upper.neg().plus(2).log().inv().times(math.Ln2)
	gamma := lower.log().inv().times(-math.Ln2)
	invPsi := psi.inv()

	p := psi.mul(u.negLogComplement) // −ln(1 − u′)
	q := psi.mul(v.negLogComplement) // −ln(1 − v′)
	x := p.log1mExp().neg()          // −ln u′
	y := q.log1mExp().neg()          // −ln v′
	claytonLogProb, negLogK := clayton(x, y, gamma)

	var log1mK jet // ln(1 − K)
	if min(p.value, q.value) > upperCorner {
		log1mK = logSumExp(p.neg(), q.neg())
	} else {
		log1mK = negLogK.log1mExp()
	}
	logLastTerm := invPsi.neg().plus(1).log().sub(gamma.log1p()).sub(negLogK) // ln(K·(1 − 1/ψ)/(1 + γ))

	logProb := psi.log().sub(psi.plus(-1).mul(u.negLogComplement.add(v.negLogComplement)))
	logProb = logProb.add(invPsi.plus(-2).mul(log1mK))
	logProb = logProb.add(claytonLogProb)
	logProb = logProb.add(logSumExp(log1mK, logLastTerm))

	logConditional := (invPsi.value-1)*log1mK.value +
		(1+gamma.value)*(x.value-negLogK.value) -
		(psi.value-1)*u.negLogComplement.value
	return joeClaytonPoint{
		logProb:     logProb,
		cdf:         -math.Expm1(log1mK.value * invPsi.value),
		conditional: math.Exp(logConditional),
	}
}

// symmetrizedLogProb returns the log density of the symmetrized Joe-Clayton copula. That is the
// even mixture of the Joe-Clayton copula and its rotation by half a turn with the same tails.
func symmetrizedLogProb(u, v argument, upper, lower jet) jet {
	upright := joeClayton(u, v, upper, lower)
	rotated := joeClayton(u.reflected(), v.reflected(), lower, upper)
	return logSumExp(upright.logProb, rotated.logProb).plus(-math.Ln2)
}

// symmetrizedCDF returns the mixture's distribution function and its derivative in u:
//
//	(C(u, v; upper, lower) + C(1 − u, 1 − v; lower, upper) + u + v − 1)/2
func symmetrizedCDF(u, v argument, upper, lower jet) (cdf, conditional float64) {
	upright := joeClayton(u, v, upper, lower)
	rotated := joeClayton(u.reflected(), v.reflected(), lower, upper)

	cdf = (upright.cdf + rotated.cdf + math.Exp(-u.negLog.value) + math.Expm1(-v.negLog.value)) / 2
	conditional = (upright.conditional + 1 - rotated.conditional) / 2
	return cdf, conditional
}
