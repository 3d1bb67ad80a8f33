package copula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// form is any copula of the package, with the parameters it has been given.
type form struct {
	pair.Copula
	dim  int
	corr [][]float64 // of more than two assets

	// If driven, X[0] is where the parameter starts.
	driven             bool
	omega, alpha, beta float64
}

func (f form) String() string {
	name := [...]string{"normal", "Student t", "Clayton", "Gumbel", "Frank", "Joe-Clayton", "symmetrized Joe-Clayton"}[f.Kind]
	switch f.Flip {
	case [2]bool{true, true}:
		name = "rotated " + name
	case [2]bool{true, false}:
		name = "90° " + name
	case [2]bool{false, true}:
		name = "270° " + name
	}
	if f.driven {
		name += " GAS"
	}
	return name + " copula"
}

// fitted reports whether the copula has been given parameters.
func (f form) fitted() bool {
	if f.driven {
		return f.omega != 0 || f.alpha != 0 || f.beta != 0
	}
	return f.Kind == pair.Normal || f.X != [2]float64{} || len(f.corr) > 0
}

// checkDim reports whether the family has a form for dim assets.
func (f form) checkDim(dim int) error {
	if dim < 2 || dim > 2 && (!f.Kind.Elliptical() || f.driven || f.Flip != [2]bool{}) {
		return fmt.Errorf("%w: there are %d assets: a copula takes two, and only the constant normal and t take more", crudevol.ErrData, dim)
	}
	return nil
}

func (f form) validate() error {
	within := func(x, low, high float64) bool { return x >= low && x <= high }
	var why string
	first, second := f.X[0], f.X[1]
	switch kind := f.Kind; {
	case !f.fitted():
		return fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	case f.driven && (!vec.Finite([]float64{f.omega, f.alpha}) || f.alpha < 0 || !(math.Abs(f.beta) <= 1)):
		why = "GAS needs a finite Omega, an Alpha that is not negative and a Beta from -1 to 1"
	case kind.Elliptical() && !(math.Abs(first) < 1):
		why = fmt.Sprintf("Rho is %v: it must lie strictly between -1 and 1", first)
	case kind == pair.StudentT && !within(second, 1, math.MaxFloat64):
		why = fmt.Sprintf("Nu is %v: it must be finite and at least 1", second)
	case kind == pair.Clayton && !within(first, 1e-100, 1e4), kind == pair.Gumbel && !within(first, 1, 1e4), kind == pair.Frank && !within(math.Abs(first), 1e-100, 1e4):
		why = fmt.Sprintf("Theta is %v: Clayton's must be positive, Gumbel's at least 1, and each at most 10,000 in size", first)
	case kind >= pair.JoeClayton && (!within(first, 1e-12, 0.9999) || !within(second, 1e-12, 0.9999)):
		why = fmt.Sprintf("Upper is %v and Lower %v: each must lie from 1e-12 to 0.9999", first, second)
	case len(f.corr) > 0 && (len(f.corr) < 3 || first != 0 || f.checkDim(f.dim) != nil):
		why = "Corr takes the place of Rho for three or more assets, and cannot be rotated or moved by GAS"
	default:
		return nil
	}
	return invalid(why)
}

// ready is a valid copula, prepared for use.
type ready struct {
	form
	// For more than two assets: the Cholesky factor of the correlations, and the law of
	// a t copula's variates.
	factor []float64
	t      special.Student
}

func (f form) ready() (ready, error) {
	if err := f.validate(); err != nil {
		return ready{}, err
	}
	f.Copula = f.Ready()
	c := ready{form: f}
	if f.dim == 2 {
		return c, nil
	}
	if slices.ContainsFunc(f.corr, func(row []float64) bool { return len(row) != f.dim }) {
		return c, invalid("Corr is not square")
	}
	for _, at := range sym.Pairs(f.dim) {
		if v := f.corr[at.I][at.J]; !(math.Abs(v-f.corr[at.J][at.I]) < 1e-12) || at.I == at.J && math.Abs(v-1) > 1e-12 {
			return c, invalid("Corr must be symmetric, with ones on its diagonal")
		}
	}
	c.factor, c.corr = sym.Pack(f.corr), sym.Unpack(sym.Pack(f.corr), f.dim)
	if f.Kind == pair.StudentT {
		c.t = special.NewStudent(f.X[1])
	}
	if !sym.Cholesky(c.factor, f.dim) {
		return c, invalid("Corr is not positive definite")
	}
	return c, nil
}

// of returns the copula of assets i and j alone.
func (c ready) of(i, j int) pair.Copula {
	switch {
	case c.dim > 2:
		c.X[0] = c.corr[i][j]
	case i > j:
		return c.Swap()
	}
	return c.Copula
}

// next returns the κ that follows the scores y.
func (c ready) next(kappa float64, y []float64) float64 {
	return c.omega + c.beta*kappa + c.alpha*c.Drive(kappa, y[0], y[1])
}

// at returns the copula of a period with the given κ.
func (c ready) at(kappa float64) ready {
	if c.driven {
		c.Copula = c.At(kappa)
	}
	return c
}

// unfold returns the Rosenblatt transform of the scores y, which is each one's
// probability given those before it, and their log density.
func (c ready) unfold(y []float64) (given []float64, logProb float64) {
	if c.dim == 2 {
		return []float64{special.NormalCDF(y[0]), c.Conditional(y[0], y[1])}, c.LogProb(y[0], y[1])
	}
	given = make([]float64, c.dim)
	z := make([]float64, 0, c.dim) // the variates so far, decorrelated
	for i, x := range y {
		row := sym.Row(c.factor, i)
		if c.Kind == pair.Normal {
			z = append(z, (x-vec.Dot(z, row))/row[i])
			given[i], logProb = special.NormalCDF(z[i]), logProb+(x*x-z[i]*z[i])/2-math.Log(row[i])
			continue
		}
		x = pair.Variate(c.t, x)
		nu := c.X[1] + float64(i)
		spread, t := math.Sqrt((c.X[1]+vec.Dot(z, z))/nu), special.NewStudent(nu)
		z = append(z, (x-vec.Dot(z, row))/row[i])
		given[i], logProb = t.CDF(z[i]/spread), logProb+t.LogProb(z[i]/spread)-math.Log(spread*row[i])-c.t.LogProb(x)
	}
	return given, logProb
}

func (c ready) logProb(y []float64) (logProb float64) {
	if c.dim == 2 {
		return c.LogProb(y[0], y[1])
	}
	_, logProb = c.unfold(y)
	return logProb
}

// draw draws scores.
func (c ready) draw(y []float64, rng *rand.Rand) {
	for i := range y {
		y[i] = rng.NormFloat64()
	}
	if c.dim == 2 {
		y[1] = c.Inverse(y[0], y[1])
		return
	}
	for i := c.dim - 1; i >= 0; i-- {
		y[i] = vec.Dot(sym.Row(c.factor, i), y)
	}
	if c.Kind == pair.StudentT {
		scale := math.Sqrt(c.X[1] / distuv.ChiSquared{K: c.X[1], Src: rng}.Rand())
		for i, x := range y {
			y[i] = pair.ScoreOf(c.t, scale*x)
		}
	}
}
