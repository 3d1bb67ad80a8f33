package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
)

// GED is the generalized error distribution, scaled to variance one
// (Nelson 1991):
//
//	f(z) = exp(−|z/s|^ν) / (2s·Γ(1+1/ν)),  s² = Γ(1/ν)/Γ(3/ν)
//
// Nu = 2 gives the normal distribution and Nu = 1 Laplace's; a smaller Nu gives
// fatter tails, and a large one nearly the uniform. The zero value leaves Nu to Fit.
type GED struct {
	Nu float64 // shape, from 0.05 to 1000
}

// The range of the GED's Nu.
const (
	minGEDNu = 0.05
	maxGEDNu = 1000
)

// LogProb returns the log density at z.
func (d GED) LogProb(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	s := d.scale()
	return -math.Pow(math.Abs(z)/s, d.Nu) - math.Log(2*s*math.Gamma(1+1/d.Nu)), nil
}

// CDF returns the probability of a value of at most z.
func (d GED) CDF(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	tail := d.tailShare(1, math.Abs(z)/d.scale()) / 2
	if z > 0 {
		return 1 - tail, nil
	}
	return tail, nil
}

// Survival returns the probability of a value above z.
func (d GED) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (d GED) Quantile(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	return math.Copysign(d.scale()*d.absQuantile(p), p-0.5), nil
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d GED) ExpectedShortfall(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	meanAbs := d.scale() * math.Gamma(2/d.Nu) / math.Gamma(1/d.Nu) // E|z|
	return meanAbs * (d.tailShare(2, d.absQuantile(p)) / (2 * p)), nil
}

// Rand returns a random draw.
func (d GED) Rand(rng *rand.Rand) (float64, error) {
	if err := checkSource(d, rng); err != nil {
		return 0, err
	}
	// The distribution is a mixture of uniform ones. Drawn so, it needs no gamma
	// variate of small shape, which would underflow.
	g := distuv.Gamma{Alpha: 1 + 1/d.Nu, Beta: 1, Src: rng}.Rand()
	halfWidth := math.Pow(g, 1/d.Nu)
	uniform := 2*rng.Float64() - 1
	return d.scale() * halfWidth * uniform, nil
}

// Validate reports whether Nu is from 0.05 to 1000.
func (d GED) Validate() error {
	if !(d.Nu >= minGEDNu && d.Nu <= maxGEDNu) {
		return fmt.Errorf("dist: %w: Nu is %v: the GED needs a Nu from %v to %v",
			crudevol.ErrParams, d.Nu, minGEDNu, maxGEDNu)
	}
	return nil
}

// String names the distribution.
func (GED) String() string { return "GED" }

func (GED) sealed() {}

// scale returns the s of the density.
func (d GED) scale() float64 { return math.Sqrt(math.Gamma(1/d.Nu) / math.Gamma(3/d.Nu)) }

// flatTop is the value of |z/s|^ν below which the density is constant to
// rounding. The power may underflow there while z is far from zero.
const flatTop = 1e-17

// tailShare returns the share of E|z|^(k−1) that comes from |z/s| above x.
func (d GED) tailShare(k, x float64) float64 {
	power := math.Pow(x, d.Nu)
	if power < flatTop {
		return 1 - math.Pow(x, k)/math.Gamma(1+k/d.Nu)
	}
	return mathext.GammaIncRegComp(k/d.Nu, power)
}

// absQuantile returns x = |z/s| at the quantile p. The power x^ν has a gamma distribution of
// shape 1/ν. This solves for x by Newton's method, on the logarithms of x and of the smaller of
// the probabilities within and beyond ±x. Both curves are concave, so the steps close in from one side.
func (d GED) absQuantile(p float64) float64 {
	const (
		maxIterations  = 100
		tolerance      = 1e-9 // of a step in ln x^ν
		maxPowerGrowth = 10   // of x^ν in a step, so that one beyond the root cannot underflow the tail
	)
	shape := 1 / d.Nu
	outside := 2 * min(p, 1-p)    // the probability beyond ±x
	area := math.Gamma(1 + shape) // under exp(−x^ν) for x > 0
	inTail := outside < 0.5

	x := (1 - outside) * area // exact on the flat top, and too small beyond it
	if math.Pow(x, d.Nu) < flatTop {
		return x
	}
	if inTail {
		// The tail of the gamma distribution beyond g is about g^(shape−1)·exp(−g)/Γ(shape).
		g := max(shape, -math.Log(outside*area/shape), 0.5)
		g = max(g+(shape-1)*math.Log(max(g, 1)), shape)
		x = math.Pow(g, shape)
	}

	for range maxIterations {
		power := math.Pow(x, d.Nu)
		var mass, logGap float64 // logGap is positive if x is too small
		if inTail {
			mass = mathext.GammaIncRegComp(shape, power)
			logGap = math.Log(mass / outside)
		} else {
			mass = mathext.GammaIncReg(shape, power)
			logGap = -math.Log(mass / (1 - outside))
		}

		// |d ln mass / d ln x| = x·exp(−x^ν) / (area·mass)
		inverseSlope := math.Exp(math.Log(mass) + power - math.Log(x/area))
		step := min(logGap*inverseSlope, math.Log1p(maxPowerGrowth/power)*shape)
		x *= math.Exp(step)
		if math.Abs(step) < tolerance*shape {
			break
		}
	}
	return x
}
