package pair

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// NewConstant returns the likelihood of scores under a family with fixed
// parameters. Only the normal and the t take more than two series; their parameters
// are the correlations in the order of sym.Below, and then ν. The caller reflects the
// scores.
func NewConstant(kind Kind, dim int, space *vec.Space) kernel.Likelihood {
	n := space.Len
	if !kind.Elliptical() {
		return &archimedean{kind: kind, sides: newSides(n), scores: space.Rows(2), inScore: space.Rows(2)}
	}
	k, family := &elliptical{gz: space.Rows(dim), dz: space.Rows(dim), part: space.Row()}, law.Normal
	if kind == StudentT {
		k.variates, k.z, family = newVariates(dim, n), space.Rows(dim), law.StudentT
	}
	k.joint = kernel.NewConstant(family, dim, space)
	for range dim {
		k.margins = append(k.margins, kernel.NewRadial(family, 1, space))
	}
	return k
}

// elliptical is the joint density of variates of unit variance, over their own densities.
type elliptical struct {
	variates *variates // nil for the normal
	joint    kernel.Likelihood
	margins  []*kernel.Radial

	params    int
	nu, scale float64
	z, gz, dz [][]float64
	part      []float64
}

func (k *elliptical) Value(x []float64, y [][]float64) (sum float64) {
	if k.params = len(x); k.variates == nil {
		k.z = y
	} else {
		k.nu = x[len(x)-1]
		k.scale = math.Sqrt((k.nu - 2) / k.nu)
		k.variates.run(y, k.nu)
		for i, z := range k.z {
			vec.Affine(z, 0, k.scale, k.variates.x[i])
		}
	}
	for i, m := range k.margins {
		vec.Mul(m.Q, k.z[i], k.z[i])
		sum -= m.Value(x)
	}
	return sum + k.joint.Value(x, k.z)
}

// addInNu adds the derivative of z[i] in ν to dst.
func (k *elliptical) addInNu(dst []float64, i int) {
	vec.AddScaled(dst, k.scale, k.variates.inNu[i])
	vec.AddScaled(dst, 1/(k.nu*(k.nu-2)), k.z[i])
}

func (k *elliptical) Gradient(grad []float64, gy [][]float64) {
	k.joint.Gradient(grad, k.gz)
	if k.variates != nil && gy != nil {
		k.variates.setInScore()
	}
	for i, m := range k.margins {
		vec.AddMul(k.gz[i], 1, m.W, k.z[i])
		if k.variates != nil {
			var own [1]float64
			m.Gradient(own[:])
			clear(k.part)
			k.addInNu(k.part, i)
			grad[len(grad)-1] += vec.Dot(k.gz[i], k.part) - own[0]
		}
		if gy != nil && k.variates != nil {
			clear(gy[i])
			vec.AddMul(gy[i], k.scale, k.gz[i], k.variates.inScore[i])
		} else if gy != nil {
			copy(gy[i], k.gz[i])
		}
	}
}

func (k *elliptical) Score(dst []float64, param int, dy [][]float64) {
	dz := dy
	if isNu := param == k.params-1; k.variates != nil && (isNu || dy != nil) {
		if dz = k.dz; dy != nil {
			k.variates.setInScore()
		}
		for i, d := range dz {
			if clear(d); isNu {
				k.addInNu(d, i)
			}
			if dy != nil && dy[i] != nil {
				vec.AddMul(d, k.scale, k.variates.inScore[i], dy[i])
			}
		}
	}
	k.joint.Score(dst, param, dz)
	for i, d := range dz {
		if m := k.margins[i]; d != nil {
			m.Score(k.part, param, k.params)
			vec.AddScaled(dst, -1, k.part)
			vec.Mul(k.part, m.W, k.z[i])
			vec.AddMul(dst, 1, k.part, d)
		}
	}
}

// sides keeps the sides of two series of scores for as long as those stay the same.
type sides struct {
	y  [][]float64
	of [2][]side
}

func newSides(n int) *sides {
	return &sides{y: vec.Rows(2, n), of: [2][]side{make([]side, 0, n), make([]side, 0, n)}}
}

func (s *sides) set(y [][]float64) {
	for i, scores := range y {
		if len(s.of[i]) == 0 || !slices.Equal(scores, s.y[i]) {
			copy(s.y[i], scores)
			s.of[i] = s.of[i][:0]
			for _, score := range scores {
				s.of[i] = append(s.of[i], newSide(score))
			}
		}
	}
}

// inScore returns period t's log density, with the first parameter as its first
// direction and score i as its second.
func (s *sides) inScore(kind Kind, x [2]float64, t, i int) jet {
	both := [2]argument{s.of[0][t].fixed(), s.of[1][t].fixed()}
	both[i] = s.of[i][t].moving()
	return kind.logProb(both[0], both[1], jet{v: x[0], d1: 1}, jet{v: x[1]})
}

type archimedean struct {
	kind            Kind
	x               [2]float64
	sides           *sides
	scores, inScore [][]float64
}

func (k *archimedean) Value(x []float64, y [][]float64) (sum float64) {
	copy(k.x[:], x)
	k.sides.set(y)
	for t, u := range k.sides.of[0] {
		l := k.kind.logProb(u.fixed(), k.sides.of[1][t].fixed(), jet{v: k.x[0], d1: 1}, jet{v: k.x[1], d2: 1})
		sum, k.scores[0][t], k.scores[1][t] = sum+l.v, l.d1, l.d2
	}
	return sum
}

func (k *archimedean) setInScore(dst [][]float64) {
	for i, g := range dst {
		for t := range g {
			g[t] = k.sides.inScore(k.kind, k.x, t, i).d2
		}
	}
}

func (k *archimedean) Gradient(grad []float64, gy [][]float64) {
	for j := range grad {
		grad[j] = vec.Sum(k.scores[j])
	}
	k.setInScore(gy)
}

func (k *archimedean) Score(dst []float64, param int, dy [][]float64) {
	if clear(dst); param != kernel.None {
		copy(dst, k.scores[param])
	}
	if dy != nil {
		k.setInScore(k.inScore)
		kernel.Chain(dst, k.inScore, dy)
	}
}
