package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// huge is a number whose z2 is still finite. Long before so many degrees of freedom
// the t distribution is normal to rounding.
const huge = 1e100

// Student is Student's t distribution on its usual scale, where the variance is
// ν/(ν−2). Its functions keep their relative accuracy in the far tails and for
// any ν from 1 up, and check nothing. Make one with [NewStudent] and keep it
// for as long as ν stays the same.
type Student struct {
	nu      float64
	logPeak float64 // the log density at 0
}

// NewStudent returns the distribution with nu degrees of freedom, at least 1.
func NewStudent(nu float64) Student {
	nu = min(nu, huge)
	excess, _ := GammaExcess(nu/2, 0.5)
	return Student{nu: nu, logPeak: excess - math.Log(2*math.Pi)/2}
}

// LogProb returns the log density at x.
func (s Student) LogProb(x float64) float64 { return s.logPeak - (s.nu+1)/2*s.logBase(x) }

// LogPartialMean returns ln E[X·1{X > x}], which is even in x, for ν above 1.
func (s Student) LogPartialMean(x float64) float64 {
	return s.logPeak - math.Log1p(-1/s.nu) - (s.nu-1)/2*s.logBase(x)
}

// logBase returns ln(1 + x²/ν) without overflow.
func (s Student) logBase(x float64) float64 {
	if math.Abs(x) > huge {
		return 2*math.Log(math.Abs(x)) - math.Log(s.nu)
	}
	return math.Log1p(x * x / s.nu)
}

// CDF returns the probability of a value of at most x. That of a value above x
// is CDF(−x).
func (s Student) CDF(x float64) float64 {
	size := math.Abs(x)
	if s.isCentral(size) {
		return 0.5 + x*math.Exp(s.LogProb(x))*s.centreRatio(size)
	}
	tail := 0.0
	if size <= math.MaxFloat64 {
		tail = math.Exp(s.LogProb(x) + math.Log(size*s.tailRatio(size)))
	}
	if x > 0 {
		return 1 - tail
	}
	return tail
}

// isCentral reports whether centreRatio is quicker than tailRatio at x, and
// loses less than two digits when taken from a half.
func (s Student) isCentral(x float64) bool { return x*x < min(6, 0.3*s.nu+0.7) }

// centreRatio returns P(0 < X < x)/(x·f(x)), which is the hypergeometric series
// F((ν+1)/2, 1; 3/2; x²/(ν+x²)).
func (s Student) centreRatio(x float64) float64 {
	const tolerance = 1e-17 // a smaller term is lost in rounding
	y := x * x / (s.nu + x*x)
	sum, term := 1.0, 1.0
	for n := 1.0; term > tolerance*sum; n += 2 {
		term *= y * (s.nu + n) / (n + 2)
		sum += term
	}
	return sum
}

// tailRatio returns P(X > x)/(x·f(x)), which is (1/x² + 1/ν)·F(1/2, 1; ν/2+1; −ν/x²),
// by Gauss's continued fraction. All its terms are positive, so unlike the usual
// fraction for the incomplete beta function it does not cancel when ν is large.
func (s Student) tailRatio(x float64) float64 {
	const tolerance = 1e-16
	a := s.nu / 2
	z := s.nu / (x * x)

	// The last two convergents are num/den and prevNum/prevDen. They lie on either side of
	// the limit, gap/(den·prevDen) apart.
	num, den := 1.0, 1.0
	prevNum, prevDen := 0.0, 1.0
	gap := 1.0
	for n := 0.0; gap > tolerance*num*prevDen; n++ {
		// The next two partial numerators of the fraction.
		m := a + 2*n
		common := z / (m * (m + 1) * (m + 2))
		odd := common * (m + 2) * (n + 0.5) * (a + n)
		even := common * m * (n + 1) * (a + n + 0.5)

		prevNum = num + odd*prevNum
		prevDen = den + odd*prevDen
		num = prevNum + even*num
		den = prevDen + even*den
		gap *= odd * even
	}
	return (1 + z) / s.nu * num / den
}

// Quantile returns the x whose CDF is p, for p strictly between 0 and 1.
//
// It solves for the logarithm of the smaller of two masses, that of the tail
// and that between 0 and x, as a function of ln |x|, which is close to a straight
// line. The steps are of the fourth order, and one is usually enough.
func (s Student) Quantile(p float64) float64 {
	const (
		maxSteps  = 20
		finalStep = 1e-4 // the error after a step is about its fourth power
	)
	tail := min(p, 1-p)
	if tail == 0.5 {
		return 0
	}

	x := s.approximateQuantile(tail)
	for range maxSteps {
		step := s.householderStep(x, tail)
		if math.Abs(step) < finalStep {
			x += x * step * (1 + step*(0.5+step/6)) // x·exp(step), by its series
			break
		}
		x *= math.Exp(step)
		if x > math.MaxFloat64 {
			break
		}
	}
	return math.Copysign(x, p-0.5)
}

// householderStep returns the change in ln x that brings logMassRatio to zero, by
// Householder's method with three derivatives.
func (s Student) householderStep(x, tail float64) float64 {
	value, slope := s.logMassRatio(x, tail)

	// The second and third derivatives, each over the first.
	y := 1 / (1 + s.nu/(x*x))
	second := 1 - (s.nu+1)*y - slope
	third := second*(second-slope) - 2*(s.nu+1)*y*(1-y)

	newton := -value / slope
	correction := (1 + second*newton/2) / (1 + newton*(second+third*newton/6))
	return newton * correction
}

// logMassRatio returns the logarithm of the ratio of the mass at x to the one that
// leaves the given tail, and its derivative in ln x.
func (s Student) logMassRatio(x, tail float64) (value, slope float64) {
	if !s.isCentral(x) {
		ratio := s.tailRatio(x)
		return s.LogProb(x) + math.Log(x*ratio) - math.Log(tail), -1 / ratio
	}
	height := x * math.Exp(s.LogProb(x)) // the derivative of the CDF in ln x
	centre := height * s.centreRatio(x)
	if tail > 0.25 { // the mass between 0 and x is the smaller
		return math.Log(centre / (0.5 - tail)), height / centre
	}
	return math.Log((0.5 - centre) / tail), -height / (0.5 - centre)
}

// approximateQuantile approximates the x that leaves the given tail above it.
func (s Student) approximateQuantile(tail float64) float64 {
	// √((ν−½)·ln(1 + x²/ν)) is nearly normal; the next terms are in powers of
	// 1/(ν−½)².
	z := mathext.NormalQuantile(tail)
	z2 := z * z
	a := s.nu - 0.5
	if z2 < 1.5*a {
		b := 1 / (48 * a * a)
		first := (z2 + 3) * b
		second := (((0.4*z2+6.3)*z2+36)*z2 + 94.5) * b * b
		shrink := 1 - first + second/(1+(z2+6)*(z2+6)*b)
		return math.Sqrt(s.nu * math.Expm1(z2*shrink*shrink/a))
	}

	// Further out the tail is a power series in w = ν/(ν+x²). Its leading term
	// gives root² for w, and the next two correct that.
	root := math.Exp((math.Log(tail) + math.Log(s.nu)/2 - s.logPeak) / s.nu)
	w := root * root
	correction := w / (s.nu + 2) * (1 + w*(s.nu+1)/(2*(s.nu+4)))
	return min(math.Sqrt(s.nu*(1+correction-w))/root, math.MaxFloat64)
}
