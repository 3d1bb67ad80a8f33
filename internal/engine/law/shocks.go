package law

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// maxShock is the largest |z| that Shocks allows for. The exponential of a t
// variate has no mean, though no sample of a practical size shows that; the normal
// law has no weight to speak of beyond it.
const maxShock = 10

// Shocks takes the expectations that a forecast from a recursion in ln h needs.
// It is safe for concurrent use.
type Shocks struct {
	shape     Shape
	once      sync.Once
	z, weight []float64
}

// NewShocks returns the expectations under a valid law. It does no work until
// one is asked for.
func NewShocks(shape Shape) *Shocks { return &Shocks{shape: shape.With(shape.Values)} }

// LogMeanExp returns ln E exp f(z), where a z beyond ±10 counts as ±10. f must be
// smooth except at zero, and have a mean of zero under the whole law: what the
// cut takes from that mean is put back.
func (s *Shocks) LogMeanExp(f func(z float64) float64) float64 {
	s.once.Do(s.place)
	var excess float64
	for i, z := range s.z {
		v := f(z)
		excess += s.weight[i] * (math.Expm1(v) - v)
	}
	return math.Log1p(excess)
}

// place lays Gauss-Legendre nodes on each unit interval, and one for each tail.
func (s *Shocks) place() {
	const order = 7
	d := s.shape.Dist()
	below, _ := d.CDF(-maxShock)
	above, _ := d.Survival(maxShock)
	s.z, s.weight = []float64{-maxShock, maxShock}, []float64{below, above}
	var z, weight [order]float64
	for from := -maxShock; from < maxShock; from++ {
		quad.Legendre{}.FixedLocations(z[:], weight[:], float64(from), float64(from+1))
		for i := range z {
			logProb, _ := d.LogProb(z[i])
			s.z, s.weight = append(s.z, z[i]), append(s.weight, weight[i]*math.Exp(logProb))
		}
	}
}
