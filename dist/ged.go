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
// Nu = 2 gives the normal law and Nu = 1 Laplace's; a smaller Nu gives fatter
// tails, and a large one nearly the uniform law. The zero value leaves Nu to Fit.
type GED struct {
	Nu float64 // shape, from 0.05 to 1000
}

// LogProb returns the log density at z.
func (d GED) LogProb(z float64) (float64, error) {
	return atPoint(d.Validate(), z, func(z float64) float64 {
		s := d.scale()
		return -math.Pow(math.Abs(z)/s, d.Nu) - math.Log(2*s*math.Gamma(1+1/d.Nu))
	})
}

// CDF returns the probability of a value of at most z.
func (d GED) CDF(z float64) (float64, error) {
	return atPoint(d.Validate(), z, func(z float64) float64 {
		tail := d.beyond(1, math.Abs(z)/d.scale()) / 2
		if z > 0 {
			return 1 - tail
		}
		return tail
	})
}

// Survival returns the probability of a value above z.
func (d GED) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (d GED) Quantile(p float64) (float64, error) {
	return atProbability(d.Validate(), p, func(p float64) float64 {
		return math.Copysign(d.scale()*d.distance(p), p-0.5)
	})
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d GED) ExpectedShortfall(p float64) (float64, error) {
	return atProbability(d.Validate(), p, func(p float64) float64 {
		meanSize := d.scale() * math.Gamma(2/d.Nu) / math.Gamma(1/d.Nu)
		return meanSize * (d.beyond(2, d.distance(p)) / (2 * p))
	})
}

// Rand returns a random draw.
func (d GED) Rand(rng *rand.Rand) (float64, error) {
	return draw(d.Validate(), rng, func(rng *rand.Rand) float64 {
		// The law is a mixture of uniform ones. Drawn so, it needs no gamma
		// variate of small shape, which would underflow.
		width := math.Pow(distuv.Gamma{Alpha: 1 + 1/d.Nu, Beta: 1, Src: rng}.Rand(), 1/d.Nu)
		return d.scale() * width * (2*rng.Float64() - 1)
	})
}

// Validate reports whether Nu is from 0.05 to 1000.
func (d GED) Validate() error {
	if !(d.Nu >= 0.05 && d.Nu <= 1000) {
		return fmt.Errorf("dist: %w: Nu is %v: the GED needs a Nu from 0.05 to 1000", crudevol.ErrParams, d.Nu)
	}
	return nil
}

// String names the law.
func (GED) String() string { return "GED" }

func (GED) sealed() {}

func (d GED) scale() float64 { return math.Sqrt(math.Gamma(1/d.Nu) / math.Gamma(3/d.Nu)) }

// flatTop is the value of |z/s|^ν below which the density is constant to
// rounding. The power may underflow there while z is far from zero.
const flatTop = 1e-17

// beyond returns the share of E|z|^(k−1) that comes from |z/s| above x.
func (d GED) beyond(k, x float64) float64 {
	power := math.Pow(x, d.Nu)
	if power < flatTop {
		return 1 - math.Pow(x, k)/math.Gamma(1+k/d.Nu)
	}
	return mathext.GammaIncRegComp(k/d.Nu, power)
}

// distance returns |z/s| at the quantile p. It uses Newton's method on the
// logarithms of the distance and of the smaller of the masses inside and outside
// it. Both curves are concave, so the steps close in from one side.
func (d GED) distance(p float64) float64 {
	shape, outside := 1/d.Nu, 2*min(p, 1-p)
	area := math.Gamma(1 + shape)
	x := (1 - outside) * area // exact on the flat top, and too small beyond it
	if math.Pow(x, d.Nu) < flatTop {
		return x
	}
	if outside < 0.5 {
		// The tail of the gamma law is about g^(shape−1)·exp(−g)/Γ(shape).
		g := max(shape, -math.Log(outside*area/shape), 0.5)
		x = math.Pow(max(g+(shape-1)*math.Log(max(g, 1)), shape), shape)
	}
	for range 100 {
		power := math.Pow(x, d.Nu)
		mass, target, sign := mathext.GammaIncRegComp(shape, power), outside, 1.0
		if outside >= 0.5 {
			mass, target, sign = mathext.GammaIncReg(shape, power), 1-outside, -1
		}
		step := sign * math.Log(mass/target) * math.Exp(math.Log(mass)+power-math.Log(x/area))
		// A step beyond the root must not carry the tail out of range.
		step = min(step, math.Log1p(10/power)*shape)
		if x *= math.Exp(step); math.Abs(step) < 1e-9*shape {
			break
		}
	}
	return x
}
