// Package pair holds the mathematics of bivariate copulas, without checks.
//
// A uniform u is carried as its normal score Φ⁻¹(u). That keeps its digits at both
// edges of the unit interval, and makes 1 − u a change of sign.
package pair

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// MaxScore is the largest size of a score, which is a probability of about 1e-89.
const MaxScore = 20

// Score returns the normal score of u, from 0 to 1.
func Score(u float64) float64 { return Clamp(mathext.NormalQuantile(min(max(u, 0), 1))) }

// Clamp holds a score within MaxScore.
func Clamp(y float64) float64 { return min(max(y, -MaxScore), MaxScore) }

// Uniform is the inverse of Score. It never returns 0 or 1.
func Uniform(y float64) float64 { return min(special.NormalCDF(Clamp(y)), 1-0x1p-53) }

// Kind is a family of copulas. Each is symmetric in its two arguments.
type Kind int

// The families, with their parameters.
const (
	Normal        Kind = iota // ρ
	StudentT                  // ρ and ν
	Clayton                   // θ
	Gumbel                    // θ
	Frank                     // θ
	JoeClayton                // the upper and the lower tail dependence
	SymmetrizedJC             // likewise
)

// Elliptical reports whether the family is the normal or the t.
func (k Kind) Elliptical() bool { return k <= StudentT }

// Copula is a family with valid parameters.
type Copula struct {
	Kind Kind
	X    [2]float64
	// Flip says which arguments are reflected, u to 1 − u.
	Flip [2]bool

	t *student
}

// Ready returns c prepared for use. X[0] may change afterwards.
func (c Copula) Ready() Copula {
	if c.Kind == StudentT {
		c.t = &student{nu: c.X[1], own: special.NewStudent(c.X[1]), given: special.NewStudent(c.X[1] + 1)}
	}
	return c
}

// Swap returns the copula of the arguments in the other order.
func (c Copula) Swap() Copula {
	c.Flip[0], c.Flip[1] = c.Flip[1], c.Flip[0]
	return c
}

// plain returns c in the form that the formulas take: a negative Frank parameter is a
// reflection.
func (c Copula) plain() Copula {
	if c.Kind == Frank && c.X[0] < 0 {
		c.X[0], c.Flip[1] = -c.X[0], !c.Flip[1]
	}
	return c
}

// Sign returns −1 if argument i is reflected, and 1 if not.
func (c Copula) Sign(i int) float64 {
	if c.Flip[i] {
		return -1
	}
	return 1
}

// LogProb returns the log density.
func (c Copula) LogProb(a, b float64) float64 {
	c = c.plain()
	a, b = c.Sign(0)*a, c.Sign(1)*b
	if c.Kind.Elliptical() {
		return c.ellipticalLogProb(a, b)
	}
	return c.Kind.logProb(newSide(a).fixed(), newSide(b).fixed(), jet{v: c.X[0]}, jet{v: c.X[1]}).v
}

// Conditional returns the probability that the second score is at most b, given that
// the first is a.
func (c Copula) Conditional(a, b float64) (p float64) {
	c = c.plain()
	a, b = c.Sign(0)*a, c.Sign(1)*b
	if c.Kind.Elliptical() {
		p = c.ellipticalConditional(a, b)
	} else {
		_, p = c.Kind.distribution(newSide(a), newSide(b), c.X)
	}
	if c.Flip[1] {
		p = 1 - p
	}
	return min(max(p, 0), 1)
}

// Inverse returns the b at which Conditional has the score w. With independent normal
// a and w, it makes a draw from the copula.
func (c Copula) Inverse(a, w float64) (b float64) {
	c = c.plain()
	a, w = c.Sign(0)*a, c.Sign(1)*w
	switch c.Kind {
	case Normal, StudentT:
		b = c.ellipticalInverse(a, w)
	case Clayton:
		b = claytonInverse(newSide(a).low, newSide(w).low, c.X[0])
	case Gumbel:
		b = gumbelInverse(newSide(a).low, newSide(w).low, c.X[0])
	default:
		b = Copula{Kind: c.Kind, X: c.X}.search(a, w)
	}
	return Clamp(c.Sign(1) * b)
}

// search inverts Conditional by Newton's method on its score, within a bracket.
func (c Copula) search(a, w float64) float64 {
	w = min(w, 8) // the highest score that a probability near 1 can show
	low, high, b := -1.0*MaxScore, 1.0*MaxScore, (a+w)/2
	for range 100 {
		got := Score(c.Conditional(a, b))
		if got < w {
			low = b
		} else {
			high = b
		}
		step := (w - got) * math.Exp((b*b-got*got)/2-c.LogProb(a, b))
		if math.Abs(got-w) < 1e-7 && math.Abs(step) < 1e-7 {
			return b + step
		}
		if b += step; !(b > low && b < high) || math.Abs(got) == MaxScore {
			b = (low + high) / 2
		}
		if high-low < 1e-13 {
			break
		}
	}
	return b
}

// CDF returns the distribution function.
func (c Copula) CDF(a, b float64) (p float64) {
	u, v := special.NormalCDF(a), special.NormalCDF(b)
	if c = c.plain(); c.Kind.Elliptical() || c.Flip != [2]bool{} {
		if a > b {
			a, b, c = b, a, c.Swap()
		}
		given := func(s float64) float64 { return special.NormalDensity(s) * c.Conditional(Clamp(s), b) }
		from := -math.Sqrt(min(a, 0)*min(a, 0) + 70) // the mass below it is 1e-15 of that below a
		p = special.Integrate(given, 1e-11, 1e-15*min(u, v), 200, from, (from+a)/2, a)
	} else {
		p, _ = c.Kind.distribution(newSide(a), newSide(b), c.X)
	}
	return min(max(p, u+v-1, 0), u, v)
}

// Tau returns Kendall's rank correlation.
func (c Copula) Tau() (tau float64) {
	switch c = c.plain(); c.Kind {
	case Normal, StudentT:
		tau = 2 / math.Pi * math.Asin(c.X[0])
	case Clayton:
		tau = c.X[0] / (c.X[0] + 2)
	case Gumbel:
		tau = 1 - 1/c.X[0]
	default: // 4·E C(U, V) − 1
		own := Copula{Kind: c.Kind, X: c.X}
		own.Each(0.25, func(weight, a, b float64) { tau += weight * (4*own.CDF(a, b) - 1) })
	}
	return tau * c.Sign(0) * c.Sign(1)
}

// Tails returns the limits of P(V ≤ q | U ≤ q) as q falls to 0, and of P(V > q | U > q)
// as it rises to 1.
func (c Copula) Tails() (lower, upper float64) {
	switch {
	case c.Kind == StudentT:
		rho := c.X[0] * c.Sign(0) * c.Sign(1)
		lower = 2 * c.t.given.CDF(-math.Sqrt((c.X[1]+1)*(1-rho)/(1+rho)))
		return lower, lower
	case c.Flip[0] != c.Flip[1]:
	case c.Kind == Clayton:
		lower = math.Exp2(-1 / c.X[0])
	case c.Kind == Gumbel:
		upper = 2 - math.Exp2(1/c.X[0])
	case c.Kind >= JoeClayton:
		upper, lower = c.X[0], c.X[1]
	}
	if c.Flip[0] {
		return upper, lower
	}
	return lower, upper
}

// Each visits the nodes of a rule for expectations under the copula, whose weights sum
// to 1 within 1e-10. It is the trapezoid rule in the two normal scores that make a
// draw, with a step of 1/4 in the first and the given step in the second.
func (c Copula) Each(step float64, visit func(weight, a, b float64)) {
	const radius, first = 7.0, 0.25
	for a := -radius; a <= radius; a += first {
		reach := step * math.Floor(math.Sqrt(radius*radius-a*a)/step)
		for w := -reach; w <= reach; w += step {
			visit(first*step*math.Exp(-(a*a+w*w)/2)/(2*math.Pi), a, c.Inverse(a, w))
		}
	}
}
