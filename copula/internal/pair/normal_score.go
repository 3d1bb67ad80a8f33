package pair

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// MaxScore is the largest size of a normal score, which is a probability of about 1e-89.
const MaxScore = 20

// ScoreLimit returns the largest size of a normal score that the family's density takes. The normal
// copula works in the scores themselves, and needs only that their squares are finite.
func (k Kind) ScoreLimit() float64 {
	const squarable = 1e100
	if k == Normal {
		return squarable
	}
	return MaxScore
}

// maxUniform is the largest float64 below 1.
const maxUniform = 1 - 0x1p-53

// NormalScore returns Φ⁻¹(u), for u from 0 to 1.
func NormalScore(u float64) float64 {
	return Clamp(mathext.NormalQuantile(min(max(u, 0), 1)))
}

// Clamp holds a normal score within MaxScore.
func Clamp(y float64) float64 { return min(max(y, -MaxScore), MaxScore) }

// Uniform is the inverse of NormalScore. It never returns 0 or 1.
func Uniform(y float64) float64 { return min(special.NormalCDF(Clamp(y)), maxUniform) }

// StudentVariate returns the t variate that has the normal score y. It works in the lower tail,
// where a probability keeps its digits.
func StudentVariate(t special.Student, y float64) float64 {
	return math.Copysign(t.Quantile(special.NormalCDF(-math.Abs(y))), y)
}

// StudentScore is the inverse of StudentVariate.
func StudentScore(t special.Student, x float64) float64 {
	return math.Copysign(NormalScore(t.CDF(-math.Abs(x))), x)
}

// logUniform is an argument u in the form that the Archimedean formulas take. Both logarithms keep
// their digits at both edges.
type logUniform struct {
	score            float64 // Φ⁻¹(u)
	negLog           float64 // −ln u
	negLogComplement float64 // −ln(1 − u)
}

func newLogUniform(y float64) logUniform {
	tail := special.NormalCDF(-math.Abs(y))
	if y < 0 {
		return logUniform{score: y, negLog: -math.Log(tail), negLogComplement: -math.Log1p(-tail)}
	}
	return logUniform{score: y, negLog: -math.Log1p(-tail), negLogComplement: -math.Log(tail)}
}

// scoreOfNegLog returns the normal score of u, given −ln u.
func scoreOfNegLog(negLog float64) float64 {
	if negLog > math.Ln2 {
		return NormalScore(math.Exp(-negLog))
	}
	return -NormalScore(-math.Expm1(-negLog))
}

// argument is a logUniform in jets.
type argument struct {
	negLog, negLogComplement jet
}

// constant returns u as an argument that has no derivatives.
func (u logUniform) constant() argument {
	return argument{negLog: jet{value: u.negLog}, negLogComplement: jet{value: u.negLogComplement}}
}

// variable returns u as an argument whose second direction is its normal score y:
//
//	∂(−ln u)/∂y = −φ(y)/u
//	∂(−ln(1 − u))/∂y = φ(y)/(1 − u)
func (u logUniform) variable() argument {
	density := special.NormalDensity(u.score)
	return argument{
		negLog:           jet{value: u.negLog, d2: -density * math.Exp(u.negLog)},
		negLogComplement: jet{value: u.negLogComplement, d2: density * math.Exp(u.negLogComplement)},
	}
}

// reflected returns the argument 1 − u.
func (u argument) reflected() argument {
	return argument{negLog: u.negLogComplement, negLogComplement: u.negLog}
}
