package copula

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// jointLaw is the law of one period of a Joint.
type jointLaw struct {
	*bond
	kappa   float64
	moments []float64 // each margin's conditional mean and variance
}

func (l *jointLaw) Dim() int            { return l.dim }
func (l *jointLaw) Clone() crudevol.Law { return &jointLaw{l.bond, l.kappa, slices.Clone(l.moments)} }
func (l *jointLaw) copula() ready       { return l.at(l.kappa) }
func (l *jointLaw) sd(i int) float64    { return math.Sqrt(l.moments[2*i+1]) }

func (l *jointLaw) standardize(i int, x float64) float64 { return (x - l.moments[2*i]) / l.sd(i) }
func (l *jointLaw) restore(i int, z float64) float64     { return l.moments[2*i] + l.sd(i)*z }

func (l *jointLaw) Mean(i int) float64 { return l.restore(i, l.margins[i].mean) }

func (l *jointLaw) Cov(i, j int) float64 {
	if i == j {
		return l.moments[2*i+1] * l.margins[i].variance
	}
	return l.correlation(l.kappa, i, j) * math.Sqrt(l.Cov(i, i)*l.Cov(j, j))
}

func (l *jointLaw) LogProb(x []float64) (sum float64, err error) {
	if err := law.CheckPoint(x, l.dim); err != nil {
		return 0, err
	}
	y := make([]float64, l.dim)
	for i, m := range l.margins {
		z := l.standardize(i, x[i])
		y[i], sum = m.observed(z), sum+m.logProb(z)-math.Log(l.sd(i))
	}
	return sum + l.copula().logProb(y), nil
}

func (l *jointLaw) Rand(dst []float64, rng *rand.Rand) error {
	if err := law.CheckDraw(dst, l.dim, rng); err != nil {
		return err
	}
	l.copula().draw(dst, rng)
	for i, m := range l.margins {
		dst[i] = l.restore(i, m.exact().At(dst[i]))
	}
	return nil
}

func (l *jointLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

// Project has a method for portfolios of one or two assets.
func (l *jointLaw) Project(weights []float64) law.Line {
	var held []int
	for i, w := range weights {
		if w != 0 {
			held = append(held, i)
		}
	}
	i := held[0]
	switch {
	case len(held) > 2:
		return nil
	case len(held) == 1 && l.margins[i].sorted == nil:
		return law.Affine{Shift: weights[i] * l.moments[2*i], Scale: weights[i] * l.sd(i), Z: l.margins[i].law}
	case len(held) == 1:
		held = append(held, (i+1)%l.dim)
	}
	j := held[1]
	p := portfolio{
		c: l.quick().at(l.kappa).of(i, j), shift: weights[i]*l.moments[2*i] + weights[j]*l.moments[2*j],
		weight: [2]float64{weights[i] * l.sd(i), weights[j] * l.sd(j)}, z: [2]scale{l.margins[i].quick(), l.margins[j].quick()},
		tolerance: 1e-5,
	}
	if l.margins[i].sorted != nil { // whose quantiles have a kink at every residual
		p.tolerance = 1e-3
	}
	if math.Abs(p.weight[0]) > math.Abs(p.weight[1]) {
		return p.swapped()
	}
	return p
}

// portfolio is the law of shift + weight·z. Given one residual, the chance of a low
// return is a conditional probability of the copula, so that each integral is over one
// variable. That of the first is the smoother, as it has the smaller weight.
type portfolio struct {
	c         pair.Copula
	shift     float64
	weight    [2]float64
	z         [2]scale
	tolerance float64
}

func (p portfolio) swapped() portfolio {
	p.c, p.weight, p.z = p.c.Swap(), [2]float64{p.weight[1], p.weight[0]}, [2]scale{p.z[1], p.z[0]}
	return p
}

// expect returns E[(constant + slope·z₀)·1{Y ≤ x}].
func (p portfolio) expect(x, constant, slope float64) float64 {
	return special.Integrate(func(a float64) float64 {
		z := p.z[0].At(a)
		room := x - p.shift - p.weight[0]*z
		below := 0.5 + math.Copysign(0.5, room)
		if p.weight[1] != 0 {
			if below = p.c.Conditional(a, p.z[1].Score(room/p.weight[1])); p.weight[1] < 0 {
				below = 1 - below
			}
		}
		return special.NormalDensity(a) * (constant + slope*z) * below
	}, p.tolerance, 1e-13*(math.Abs(constant)+math.Abs(slope)), 60, -pair.Reach, -3, 0, 3, pair.Reach)
}

func (p portfolio) CDF(x float64) float64 { return p.expect(x, 1, 0) }

func (p portfolio) Deficit(x float64) float64 {
	return max(p.expect(x, x-p.shift, -p.weight[0])+p.swapped().expect(x, 0, -p.weight[1]), 0)
}
