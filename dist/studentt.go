package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/special"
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

// Survival returns the probability of a value above z.
func (d StudentT) Survival(z float64) (float64, error) { return d.CDF(-z) }

// Quantile returns the z whose CDF is p.
func (d StudentT) Quantile(p float64) (float64, error) {
	return atProbability(d.Validate(), p, d.quantile)
}

// ExpectedShortfall returns −E[z | z ≤ Quantile(p)].
func (d StudentT) ExpectedShortfall(p float64) (float64, error) {
	return atProbability(d.Validate(), p, func(p float64) float64 {
		t := special.NewStudent(d.Nu)
		return d.scale() * math.Exp(t.LogPartialMean(t.Quantile(p))-math.Log(p))
	})
}

// Rand returns a random draw.
func (d StudentT) Rand(rng *rand.Rand) (float64, error) { return draw(d.Validate(), rng, d.rand) }

// Validate reports whether Nu is finite and above 2.
func (d StudentT) Validate() error { return checkDegrees(d.Nu, "Student's t") }

func checkDegrees(nu float64, law string) error {
	if !(nu > 2 && nu <= math.MaxFloat64) {
		return fmt.Errorf("dist: %w: Nu is %v: %s needs a finite Nu above 2", crudevol.ErrParams, nu, law)
	}
	return nil
}

// String names the law.
func (StudentT) String() string { return "Student t" }

func (StudentT) sealed() {}

// scale returns the factor that takes the usual t law to variance one.
func (d StudentT) scale() float64 { return math.Sqrt((d.Nu - 2) / d.Nu) }

func (d StudentT) logProb(z float64) float64 {
	return special.NewStudent(d.Nu).LogProb(z/d.scale()) - math.Log(d.scale())
}

func (d StudentT) cdf(z float64) float64 { return special.NewStudent(d.Nu).CDF(z / d.scale()) }

func (d StudentT) quantile(p float64) float64 {
	return d.scale() * special.NewStudent(d.Nu).Quantile(p)
}

func (d StudentT) rand(rng *rand.Rand) float64 {
	return rng.NormFloat64() * math.Sqrt((d.Nu-2)/distuv.ChiSquared{K: d.Nu, Src: rng}.Rand())
}
