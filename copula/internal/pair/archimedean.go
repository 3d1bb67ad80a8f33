package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// side is one argument of an Archimedean copula: low is −ln u and high is −ln(1 − u).
type side struct{ score, low, high float64 }

func newSide(y float64) side {
	tail := special.NormalCDF(-math.Abs(y))
	if y < 0 {
		return side{y, -math.Log(tail), -math.Log1p(-tail)}
	}
	return side{y, -math.Log1p(-tail), -math.Log(tail)}
}

// scoreOfLow returns the score of exp(−low).
func scoreOfLow(low float64) float64 {
	if low > math.Ln2 {
		return Score(math.Exp(-low))
	}
	return -Score(-math.Expm1(-low))
}

// argument is a side in jets.
type argument struct{ low, high jet }

func (s side) fixed() argument { return argument{jet{v: s.low}, jet{v: s.high}} }

// moving returns the side with its score as the second direction.
func (s side) moving() argument {
	density := special.NormalDensity(s.score)
	return argument{jet{v: s.low, d2: -density * math.Exp(s.low)}, jet{v: s.high, d2: density * math.Exp(s.high)}}
}

func (a argument) reflected() argument { return argument{a.high, a.low} }

// logProb returns the log density of an Archimedean family.
func (k Kind) logProb(u, v argument, first, second jet) jet {
	switch k {
	case Clayton:
		logProb, _ := clayton(u.low, v.low, first)
		return logProb
	case Gumbel:
		x, y := u.low.log(), v.low.log()
		logA, excess := logSum(x.mul(first), y.mul(first)).mul(first.inv()), first.plus(-1)
		a := logA.exp()
		return u.low.add(v.low).sub(a).add(excess.mul(x.add(y).sub(logA.times(2)))).add(a.add(excess).log()).sub(logA)
	case Frank:
		gap, bracket := frank(u, v, first)
		return frankRise(first, jet{v: 1}).log().sub(first.mul(gap)).sub(bracket.log().times(2))
	case JoeClayton:
		return newJoe(u, v, first, second).logProb
	}
	return logSum(newJoe(u, v, first, second).logProb, newJoe(u.reflected(), v.reflected(), second, first).logProb).plus(-math.Ln2)
}

// distribution returns an Archimedean family's distribution function, and its
// derivative in u.
func (k Kind) distribution(u, v side, x [2]float64) (cdf, conditional float64) {
	theta := x[0]
	switch k {
	case Clayton:
		_, low := clayton(jet{v: u.low}, jet{v: v.low}, jet{v: theta})
		return math.Exp(-low.v), math.Exp((1 + theta) * (u.low - low.v))
	case Gumbel:
		logU := math.Log(u.low)
		logA := logSum(jet{v: theta * logU}, jet{v: theta * math.Log(v.low)}).v / theta
		return math.Exp(-math.Exp(logA)), math.Exp(u.low - math.Exp(logA) + (theta-1)*(logU-logA))
	case Frank:
		rise := func(z float64) float64 { return frankRise(jet{v: theta}, jet{v: z}).v }
		p, q := math.Exp(-u.low), math.Exp(-v.low)
		_, bracket := frank(u.fixed(), v.fixed(), jet{v: theta})
		cdf = min(p, q) - math.Log(bracket.v/rise(1))/theta
		if share := theta * rise(p) * rise(q) / rise(1); share < 0.5 {
			cdf = -math.Log1p(-share) / theta
		}
		return cdf, math.Exp(-theta*max(p-q, 0)) * rise(q) / bracket.v
	case JoeClayton:
		j := newJoe(u.fixed(), v.fixed(), jet{v: x[0]}, jet{v: x[1]})
		return j.cdf, j.conditional
	}
	own := newJoe(u.fixed(), v.fixed(), jet{v: x[0]}, jet{v: x[1]})
	turned := newJoe(u.fixed().reflected(), v.fixed().reflected(), jet{v: x[1]}, jet{v: x[0]})
	return (own.cdf + turned.cdf + math.Exp(-u.low) + math.Expm1(-v.low)) / 2, (own.conditional + 1 - turned.conditional) / 2
}

// clayton returns the log density and −ln C, from x = −ln u and y = −ln v. It takes
// the larger of u^−θ and v^−θ out of their sum, which may overflow.
func clayton(x, y, theta jet) (logProb, low jet) {
	small, large := ordered(x, y)
	gap := theta.mul(small.sub(large))
	rest := gap.exp().mul(theta.mul(small).neg().expm1().neg()).log1p()
	share := rest.mul(theta.inv())
	return theta.log1p().add(gap).add(small).sub(rest.times(2)).sub(share), large.add(share)
}

// claytonInverse takes x = −ln u and −ln p.
func claytonInverse(x, lowP, theta float64) float64 {
	exponent := theta*x + math.Log(math.Expm1(theta/(1+theta)*lowP))
	return scoreOfLow(logSum(jet{}, jet{v: exponent}).v / theta)
}

// gumbelInverse solves x·(e^s − 1) + (θ − 1)·s = −ln p for s = ln(−ln C / x). The left
// side is convex, so Newton's method closes in from above.
func gumbelInverse(x, lowP, theta float64) float64 {
	s := min(math.Log1p(lowP/x), lowP/(theta-1))
	for range 100 {
		grown := math.Expm1(s)
		step := (x*grown + (theta-1)*s - lowP) / (x*(grown+1) + theta - 1)
		if s -= step; step <= 1e-9*s {
			break
		}
	}
	return scoreOfLow(x * math.Exp(s+jet{v: theta * s}.logRest().v/theta))
}

// frankRise returns (1 − exp(−θz))/θ.
func frankRise(theta, z jet) jet { return z.mul(theta.mul(z).neg().exprel()) }

// frank returns |u − v|, and the density's denominator over θ·exp(−θ·min(u, v)).
func frank(u, v argument, theta jet) (gap, bracket jet) {
	if u.low.v > v.low.v {
		u, v = v, u
	}
	large := u.low.neg().exp()
	gap = large.sub(v.low.neg().exp())
	return gap, frankRise(theta, large).add(theta.mul(gap).neg().exp().mul(frankRise(theta, u.high.neg().exp())))
}

// joe is the Joe-Clayton copula at a point. With K Clayton's copula of parameter γ,
//
//	C = 1 − (1 − K(1 − (1−u)^ψ, 1 − (1−v)^ψ))^(1/ψ)
type joe struct {
	logProb          jet
	cdf, conditional float64
}

func newJoe(u, v argument, upper, lower jet) joe {
	psi, gamma := upper.neg().plus(2).log().inv().times(math.Ln2), lower.log().inv().times(-math.Ln2)
	p, q := psi.mul(u.high), psi.mul(v.high)
	x := p.logRest().neg()
	inner, low := clayton(x, q.logRest().neg(), gamma)
	var rest jet // ln(1 − K)
	if min(p.v, q.v) > 60 {
		rest = logSum(p.neg(), q.neg())
	} else {
		rest = low.logRest()
	}
	power := psi.inv()
	cross := power.neg().plus(1).log().sub(gamma.log1p()).sub(low)
	return joe{
		logProb:     psi.log().sub(psi.plus(-1).mul(u.high.add(v.high))).add(power.plus(-2).mul(rest)).add(inner).add(logSum(rest, cross)),
		cdf:         -math.Expm1(rest.v * power.v),
		conditional: math.Exp((power.v-1)*rest.v + (1+gamma.v)*(x.v-low.v) - (psi.v-1)*u.high.v),
	}
}
