package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/special"
)

// StudentT is Student's t law, scaled to variance one (Bollerslev 1987):
//
//	f(z) = Γ((ν+1)/2) / (Γ(ν/2)·√(π(ν−2))) · (1 + z²/(ν−2))^(−(ν+1)/2)
//
// The smaller Nu, the fatter the tails. The zero value leaves Nu to Fit.
type StudentT struct {
	Nu float64 // degrees of freedom, above 2
}

// LogProb returns the log density at z.
func (d StudentT) LogProb(z float64) (float64, error) { return atPoint(d.Validate(), z, d.logProb) }

// CDF returns the probability of a value of at most z.
func (d StudentT) CDF(z float64) (float64, error) { return atPoint(d.Validate(), z, d.cdf) }

// Quantile returns the z whose CDF is p.
func (d StudentT) Quantile(p float64) (float64, error) {
	return atProbability(d.Validate(), p, d.quantile)
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d StudentT) ExpectedShortfall(p float64) (float64, error) {
	return atProbability(d.Validate(), p, func(p float64) float64 {
		z := d.quantile(p)
		return math.Exp(d.logProb(z)+d.logBase(z)-math.Log(p)) * (d.Nu - 2) / (d.Nu - 1)
	})
}

// Rand returns a random draw.
func (d StudentT) Rand(rng *rand.Rand) (float64, error) {
	return draw(d.Validate(), rng, func(rng *rand.Rand) float64 {
		return rng.NormFloat64() * math.Sqrt((d.Nu-2)/distuv.ChiSquared{K: d.Nu, Src: rng}.Rand())
	})
}

// Validate reports whether Nu is finite and above 2.
func (d StudentT) Validate() error {
	if !(d.Nu > 2 && d.Nu <= math.MaxFloat64) {
		return fmt.Errorf("dist: %w: Nu is %v: Student's t needs a finite Nu above 2", crudevol.ErrParams, d.Nu)
	}
	return nil
}

// String names the law.
func (StudentT) String() string { return "Student t" }

func (StudentT) sealed() {}

// logBase returns ln(1 + z²/(ν−2)) without overflow.
func (d StudentT) logBase(z float64) float64 {
	if math.Abs(z) > 1e100 {
		return 2 * math.Log(math.Hypot(1, z/math.Sqrt(d.Nu-2)))
	}
	return math.Log1p(z * z / (d.Nu - 2))
}

func (d StudentT) logProb(z float64) float64 {
	constant, _ := special.StudentConstant(d.Nu, 1)
	return constant - (d.Nu+1)/2*d.logBase(z)
}

func (d StudentT) cdf(z float64) float64 {
	if z > 0 {
		return 1 - d.cdf(-z)
	}
	if square := z * z; square < 1 { // near the centre the other form rounds its argument away
		return (1 - mathext.RegIncBeta(0.5, d.Nu/2, square/(d.Nu-2+square))) / 2
	}
	return mathext.RegIncBeta(d.Nu/2, 0.5, (d.Nu-2)/(d.Nu-2+z*z)) / 2
}

func (d StudentT) quantile(p float64) float64 {
	if p >= 0.5 {
		if p == 0.5 {
			return 0
		}
		return -d.quantile(1 - p)
	}
	// Newton's method on ln CDF against ln |z|, which is concave, and almost a
	// straight line in the tail. The start is the normal quantile or, far out,
	// the leading term of the tail.
	constant, _ := special.StudentConstant(d.Nu, 1)
	tail := math.Sqrt(d.Nu-2) * math.Exp((constant+math.Log(math.Sqrt(d.Nu-2)/d.Nu)-math.Log(p))/d.Nu)
	z := mathext.NormalQuantile(p)
	if z*z > d.Nu {
		z = -tail
	}
	for range 100 {
		cdf := d.cdf(z)
		step := math.Log(cdf/p) * math.Exp(math.Log(cdf)-d.logProb(z)) / -z
		step = max(-1, min(step, 1))
		if z *= math.Exp(step); math.Abs(step) < 1e-9 {
			break
		}
	}
	return z
}
