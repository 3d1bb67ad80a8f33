package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// StudentT is Student's t distribution, scaled to variance one (Bollerslev 1987):
//
//	f(z) = Γ((ν+1)/2) / (Γ(ν/2)·√(π(ν−2))) · (1 + z²/(ν−2))^(−(ν+1)/2)
//
// The smaller Nu, the fatter the tails. The zero value leaves Nu to Fit.
type StudentT struct {
	Nu float64 // degrees of freedom, above 2
}

// LogProb returns the log density at z.
func (d StudentT) LogProb(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	scale := d.scale()
	return d.unscaled().LogProb(z/scale) - math.Log(scale), nil
}

// CDF returns the probability of a value of at most z.
func (d StudentT) CDF(z float64) (float64, error) {
	if err := checkPoint(d, z); err != nil {
		return 0, err
	}
	return d.unscaled().CDF(z / d.scale()), nil
}

// Survival returns the probability of a value above z.
func (d StudentT) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (d StudentT) Quantile(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	return d.scale() * d.unscaled().Quantile(p), nil
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d StudentT) ExpectedShortfall(p float64) (float64, error) {
	if err := checkProbability(d, p); err != nil {
		return 0, err
	}
	t := d.unscaled()
	logPartialMean := t.LogPartialMean(t.Quantile(p))
	return d.scale() * math.Exp(logPartialMean-math.Log(p)), nil
}

// Rand returns a random draw.
func (d StudentT) Rand(rng *rand.Rand) (float64, error) {
	if err := checkSource(d, rng); err != nil {
		return 0, err
	}
	return d.draw(rng), nil
}

// Validate reports whether Nu is finite and above 2.
func (d StudentT) Validate() error { return checkDegreesOfFreedom(d.Nu, "Student's t") }

func checkDegreesOfFreedom(nu float64, law string) error {
	if !(nu > 2 && nu <= math.MaxFloat64) {
		return fmt.Errorf("dist: %w: Nu is %v: %s needs a finite Nu above 2", crudevol.ErrParams, nu, law)
	}
	return nil
}

// String names the distribution.
func (StudentT) String() string { return "Student t" }

func (StudentT) sealed() {}

// scale returns the factor that takes the usual t distribution to variance one.
func (d StudentT) scale() float64 { return math.Sqrt((d.Nu - 2) / d.Nu) }

// unscaled returns the usual t distribution, whose variance is ν/(ν−2).
func (d StudentT) unscaled() special.Student { return special.NewStudent(d.Nu) }

// draw returns x·√((ν−2)/w), where x is normal and w is chi-squared with ν degrees of freedom.
func (d StudentT) draw(rng *rand.Rand) float64 {
	x := rng.NormFloat64()
	w := distuv.ChiSquared{K: d.Nu, Src: rng}.Rand()
	return x * math.Sqrt((d.Nu-2)/w)
}
