package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// fitted is the largest score that the series below covers. One score in 37,000 lies
// beyond it.
const fitted = 4.2

// variates is the kernel stage from scores to t variates. A quantile is slow to compute,
// and changes with every ν. But ln(x/y) is a smooth function of y², so a few quantiles
// give a Chebyshev series that yields all the rest to about 1e-13.
type variates struct {
	x, inNu, inScore [][]float64
	y                [][]float64
	law              special.Student
	place            []float64
}

func newVariates(dim, n int) *variates {
	return &variates{x: vec.Rows(dim, n), inNu: vec.Rows(dim, n), inScore: vec.Rows(dim, n), place: make([]float64, n)}
}

// cosines holds T_k at Chebyshev's nodes, by node.
var cosines = func() (table [vec.ChebyshevTerms][vec.ChebyshevTerms]float64) {
	for node := range table {
		for k := range table {
			table[node][k] = math.Cos(math.Pi * float64(k) * (float64(node) + 0.5) / vec.ChebyshevTerms)
		}
	}
	return table
}()

// run sets x and its derivative in ν. That has no closed form, so it comes from a
// difference in 1/ν at the nodes.
func (v *variates) run(y [][]float64, nu float64) {
	h := min(2e-5, 0.5/nu)
	v.y, v.law = y, special.NewStudent(nu)
	fatter, thinner := special.NewStudent(1/(1/nu+h)), special.NewStudent(1/(1/nu-h))
	rate := func(score float64) float64 { // of ln x in ν
		return math.Log(Variate(thinner, score)/Variate(fatter, score)) / (2 * h * nu * nu)
	}
	var ofValue, ofRate [vec.ChebyshevTerms]float64
	for node := range cosines {
		terms := cosines[node][:]
		score := fitted * math.Sqrt((terms[1]+1)/2)
		vec.AddScaled(ofValue[:], 2.0/vec.ChebyshevTerms*math.Log(Variate(v.law, score)/score), terms)
		vec.AddScaled(ofRate[:], 2.0/vec.ChebyshevTerms*rate(score), terms)
	}
	ofValue[0], ofRate[0] = ofValue[0]/2, ofRate[0]/2
	for i, scores := range y {
		x, inNu := v.x[i], v.inNu[i]
		vec.Fill(v.place, -1)
		vec.AddMul(v.place, 2/(fitted*fitted), scores, scores)
		vec.Chebyshev(x, v.place, &ofValue)
		vec.Exp(x, x)
		vec.Mul(x, x, scores)
		vec.Chebyshev(inNu, v.place, &ofRate)
		for t, place := range v.place {
			if place > 1 {
				x[t], inNu[t] = Variate(v.law, scores[t]), rate(scores[t])
			}
		}
		vec.Mul(inNu, inNu, x)
	}
}

// setInScore sets the derivative of x in the score.
func (v *variates) setInScore() {
	for i, scores := range v.y {
		for t, y := range scores {
			v.inScore[i][t] = special.NormalDensity(y) * math.Exp(-v.law.LogProb(v.x[i][t]))
		}
	}
}
