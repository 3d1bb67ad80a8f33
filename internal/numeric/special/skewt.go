package special

import "math"

// SkewT is the skewed t distribution of Hansen (1994), with mean zero and variance one:
// two halves of a t distribution, stretched by 1−λ on the left and 1+λ on the right.
// Like [Student] it checks nothing, and is worth keeping between calls.
type SkewT struct {
	t      Student
	lambda float64
	mode   float64
	scale  float64 // of the usual t distribution, before the halves are stretched
}

// NewSkewT returns the distribution with nu above 2 and lambda between −1 and 1.
func NewSkewT(nu, lambda float64) SkewT {
	t := NewStudent(nu)
	unit := math.Sqrt((nu - 2) / nu) // scales t to unit variance

	// Hansen's a and b: the mean and standard deviation of the two halves joined at zero.
	a := 4 * lambda * unit * math.Exp(t.LogPartialMean(0))
	b := math.Sqrt(1 + 3*lambda*lambda - a*a)
	return SkewT{t: t, lambda: lambda, mode: -a / b, scale: unit / b}
}

// mirror returns the distribution of −z.
func (s SkewT) mirror() SkewT {
	s.lambda = -s.lambda
	s.mode = -s.mode
	return s
}

// Stretch returns the point that lies at x on the usual scale of its half.
func (s SkewT) Stretch(x float64) float64 { return s.mode + x*s.scale*s.width(x) }

// width returns twice the mass of the half on x's side of zero.
func (s SkewT) width(x float64) float64 {
	if x < 0 {
		return 1 - s.lambda
	}
	return 1 + s.lambda
}

// unstretch is the inverse of Stretch.
func (s SkewT) unstretch(z float64) float64 {
	return (z - s.mode) / (s.scale * s.width(z-s.mode))
}

// LogProb returns the log density at z.
func (s SkewT) LogProb(z float64) float64 {
	return s.t.LogProb(s.unstretch(z)) - math.Log(s.scale)
}

// CDF returns the probability of a value of at most z.
func (s SkewT) CDF(z float64) float64 {
	x := s.unstretch(z)
	if x < 0 {
		return (1 - s.lambda) * s.t.CDF(x)
	}
	return 1 - (1+s.lambda)*s.t.CDF(-x)
}

// Survival returns the probability of a value above z.
func (s SkewT) Survival(z float64) float64 { return s.mirror().CDF(-z) }

// Quantile returns the z whose CDF is p, for p strictly between 0 and 1.
func (s SkewT) Quantile(p float64) float64 {
	if p < (1-s.lambda)/2 {
		return s.Stretch(s.t.Quantile(p / (1 - s.lambda)))
	}
	return s.Stretch(-s.t.Quantile((1 - p) / (1 + s.lambda)))
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (s SkewT) ExpectedShortfall(p float64) float64 {
	if p < (1-s.lambda)/2 {
		return s.leftShortfall(p)
	}
	// The mean is zero, so what is lost below a point is gained above it.
	return s.mirror().leftShortfall(1-p) * (1 - p) / p
}

// leftShortfall is ExpectedShortfall for a quantile left of the mode.
func (s SkewT) leftShortfall(p float64) float64 {
	width := 1 - s.lambda
	tail := p / width // the same quantile's level in the t distribution
	x := s.t.Quantile(tail)
	shortfall := math.Exp(s.t.LogPartialMean(x) - math.Log(tail))
	return s.scale*width*shortfall - s.mode
}
