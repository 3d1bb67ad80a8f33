package law

import (
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
)

// Scaled is the distribution of Mu + √Variance·z for one asset.
type Scaled struct {
	Mu, Variance float64
	Z            dist.Law
}

// Dim returns 1.
func (l *Scaled) Dim() int { return 1 }

// Mean returns Mu.
func (l *Scaled) Mean(int) float64 { return l.Mu }

// Cov returns Variance.
func (l *Scaled) Cov(_, _ int) float64 { return l.Variance }

// SetMoments moves the distribution to the given mean and variance.
func (l *Scaled) SetMoments(mean, cov []float64) {
	l.Mu = mean[0]
	l.Variance = cov[0]
}

// LogProb returns the log density at x.
func (l *Scaled) LogProb(x []float64) (float64, error) {
	if err := CheckPoint(x, 1); err != nil {
		return 0, err
	}
	z := (x[0] - l.Mu) / math.Sqrt(l.Variance)
	logProb, err := l.Z.LogProb(z)
	return logProb - math.Log(l.Variance)/2, err
}

// Rand draws a return into dst.
func (l *Scaled) Rand(dst []float64, rng *rand.Rand) error {
	if err := CheckDraw(dst, 1, rng); err != nil {
		return err
	}
	z, err := l.Z.Rand(rng)
	dst[0] = l.Mu + math.Sqrt(l.Variance)*z
	return err
}

// Clone returns a copy.
func (l *Scaled) Clone() crudevol.Law {
	c := *l
	return &c
}

// Project returns the distribution of a multiple of the return.
func (l *Scaled) Project(weights []float64) PortfolioDist {
	return Affine{Shift: weights[0] * l.Mu, Scale: weights[0] * math.Sqrt(l.Variance), Z: l.Z}
}

// Tail returns a quantile of a multiple of the return, and the mean below it.
func (l *Scaled) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return Tail(l, weights, alpha)
}
