package law

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// maxShock is the largest |z| that Shocks allows for. The exponential of a t
// variate has no mean, though no sample of a practical size shows that; the normal
// distribution has no weight to speak of beyond it.
const maxShock = 10

// CutResidual returns e, or the residual of its sign whose z is at the cut if e lies beyond that.
func CutResidual(e, variance float64) float64 {
	limit := maxShock * math.Sqrt(variance)
	return min(max(e, -limit), limit)
}

// Shocks takes the expectations that a forecast from a recursion in ln h needs.
// It is safe for concurrent use.
type Shocks struct {
	shape Shape
	once  sync.Once

	// The nodes of the quadrature, and their probabilities.
	z, weight []float64
}

// NewShocks returns the expectations under a valid distribution. It does no work until
// one is asked for.
func NewShocks(shape Shape) *Shocks { return &Shocks{shape: shape.With(shape.Values)} }

// LogMeanExp returns ln E exp f(z), where a z beyond ±10 counts as ±10. f must be
// smooth except at zero, and have a mean of zero under the whole distribution: what the
// cut takes from that mean is put back.
func (s *Shocks) LogMeanExp(f func(z float64) float64) float64 {
	s.once.Do(s.placeNodes)

	// E exp f = 1 + E(exp f − 1 − f), as E f is zero.
	var excess float64
	for i, z := range s.z {
		v := f(z)
		excess += s.weight[i] * (math.Expm1(v) - v)
	}
	return math.Log1p(excess)
}

// placeNodes lays Gauss-Legendre nodes on each unit interval, and one for each tail.
func (s *Shocks) placeNodes() {
	const order = 7 // nodes in each interval
	d := s.shape.Dist()
	below, _ := d.CDF(-maxShock)
	above, _ := d.Survival(maxShock)
	s.z = []float64{-maxShock, maxShock}
	s.weight = []float64{below, above}

	var z, weight [order]float64
	for from := -maxShock; from < maxShock; from++ {
		quad.Legendre{}.FixedLocations(z[:], weight[:], float64(from), float64(from+1))
		for i := range z {
			logProb, _ := d.LogProb(z[i])
			s.z = append(s.z, z[i])
			s.weight = append(s.weight, weight[i]*math.Exp(logProb))
		}
	}
}
