// Package pair holds the mathematics of bivariate copulas. It checks none of its arguments.
//
// A uniform u is carried as its normal score Φ⁻¹(u). That keeps its digits at both edges of the
// unit interval, and makes 1 − u a change of sign. Throughout, a and b are the normal scores of a
// copula's arguments u and v.
//
// The word score has a second sense, the derivative of a log density in a parameter. That is the
// one meant in [Copula.ScaledScore] and in the Score methods of the kernels.
package pair

import "github.com/crudevol/crudevol/internal/numeric/special"

// Kind is a family of copulas. Each is symmetric in its two arguments.
type Kind int

// The families, with their first and second parameters.
const (
	Normal        Kind = iota // ρ
	StudentT                  // ρ and ν
	Clayton                   // θ
	Gumbel                    // θ
	Frank                     // θ
	JoeClayton                // the upper and the lower tail dependence
	SymmetrizedJC             // the upper and the lower tail dependence
)

var kindNames = [...]string{
	Normal:        "normal",
	StudentT:      "Student t",
	Clayton:       "Clayton",
	Gumbel:        "Gumbel",
	Frank:         "Frank",
	JoeClayton:    "Joe-Clayton",
	SymmetrizedJC: "symmetrized Joe-Clayton",
}

// String returns the name of the family.
func (k Kind) String() string { return kindNames[k] }

// Elliptical reports whether the family is the normal or the t. The rest are called Archimedean
// here, although the symmetrized Joe-Clayton is a mixture of two such copulas.
func (k Kind) Elliptical() bool { return k == Normal || k == StudentT }

// HasTailParams reports whether the family's parameters are the dependence of its two tails.
func (k Kind) HasTailParams() bool { return k == JoeClayton || k == SymmetrizedJC }

// HasSecondParam reports whether the family has two parameters.
func (k Kind) HasSecondParam() bool { return k == StudentT || k.HasTailParams() }

// Params holds the parameters of a family, which each [Kind] lists. Second is zero for a family
// that has only one.
type Params struct {
	First, Second float64
}

// Reflection says which arguments of a copula are reflected, u to 1 − u and v to 1 − v.
type Reflection struct {
	U, V bool
}

// Any reports whether either argument is reflected.
func (r Reflection) Any() bool { return r.U || r.V }

// Sign returns the factor of series i's normal scores: −1 if it is reflected, and 1 if not.
func (r Reflection) Sign(i int) float64 {
	if i == 0 {
		return signOf(r.U)
	}
	return signOf(r.V)
}

// apply returns the normal scores as the family sees them before it is rotated.
func (r Reflection) apply(a, b float64) (float64, float64) {
	return signOf(r.U) * a, signOf(r.V) * b
}

// dependenceSign returns −1 if the reflection turns positive dependence into negative, and 1 if not.
func (r Reflection) dependenceSign() float64 { return signOf(r.U != r.V) }

func signOf(reflected bool) float64 {
	if reflected {
		return -1
	}
	return 1
}

// Copula is a family with valid parameters. Call [Copula.Prepared] before evaluating one.
type Copula struct {
	Kind       Kind
	Params     Params
	Reflection Reflection

	t *student // nil unless the copula is a prepared t
}

// Prepared returns c with the constants that depend on ν worked out. The first parameter may
// change afterwards, but not the second.
func (c Copula) Prepared() Copula {
	if c.Kind == StudentT {
		nu := c.Params.Second
		c.t = &student{
			nu:          nu,
			marginal:    special.NewStudent(nu),
			conditional: special.NewStudent(nu + 1),
		}
	}
	return c
}

// Swapped returns the copula of the arguments in the other order.
func (c Copula) Swapped() Copula {
	c.Reflection = Reflection{U: c.Reflection.V, V: c.Reflection.U}
	return c
}

// canonical returns c in the form that the formulas take: Frank's copula of a negative θ is that
// of −θ with v reflected.
func (c Copula) canonical() Copula {
	if c.Kind == Frank && c.Params.First < 0 {
		c.Params.First = -c.Params.First
		c.Reflection.V = !c.Reflection.V
	}
	return c
}

// unrotated returns c with neither argument reflected.
func (c Copula) unrotated() Copula {
	c.Reflection = Reflection{}
	return c
}
