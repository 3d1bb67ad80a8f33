package copula

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// bivariate is the number of assets that every copula can join. Only the constant normal and t
// can join more.
const bivariate = 2

// The limits of parameters that are set by hand, within which every function of a family is finite.
// Fit searches within narrower ones.
const (
	minNu    = 1
	minTheta = 1e-100
	maxTheta = 1e4
	minTail  = 1e-12
	maxTail  = 0.9999

	// corrTolerance is the rounding error that is forgiven in a correlation matrix.
	corrTolerance = 1e-12
)

// spec specifies any copula of the package, with whatever parameters it has been given. They may
// be missing or invalid.
type spec struct {
	pair.Copula
	dim  int
	corr [][]float64 // takes the place of ρ for more than two assets

	// Under GAS, the family's first parameter is that of the first period.
	isGAS bool
	gas   gasParams
}

// gasParams holds the coefficients of κ[t+1] = ω + β·κ[t] + α·s[t].
type gasParams struct {
	omega, alpha, beta float64
}

func bivariateSpec(kind pair.Kind, params pair.Params) spec {
	return spec{Copula: pair.Copula{Kind: kind, Params: params}, dim: bivariate}
}

// ellipticalSpec returns the spec of a normal or t copula, whose corr is empty for two assets.
func ellipticalSpec(kind pair.Kind, params pair.Params, corr [][]float64) spec {
	s := bivariateSpec(kind, params)
	s.dim = max(len(corr), bivariate)
	s.corr = corr
	return s
}

// withoutParams returns the same model for dim assets, with no parameters set.
func (s spec) withoutParams(dim int) spec {
	return spec{Copula: pair.Copula{Kind: s.Kind, Reflection: s.Reflection}, dim: dim, isGAS: s.isGAS}
}

// String names the copula, such as "rotated Gumbel GAS copula".
func (s spec) String() string {
	name := s.Kind.String()
	switch s.Reflection {
	case pair.Reflection{U: true, V: true}:
		name = "rotated " + name
	case pair.Reflection{U: true}:
		name = "90° " + name
	case pair.Reflection{V: true}:
		name = "270° " + name
	}
	if s.isGAS {
		name += " GAS"
	}
	return name + " copula"
}

// hasParams reports whether any parameter has been set.
func (s spec) hasParams() bool {
	if s.isGAS {
		return s.gas != gasParams{}
	}
	return s.Params != pair.Params{} || len(s.corr) > 0
}

// isFitted reports whether the copula can be used without Fit. The constant normal always can, as
// its zero value is independence.
func (s spec) isFitted() bool {
	isConstantNormal := s.Kind == pair.Normal && !s.isGAS
	return isConstantNormal || s.hasParams()
}

// isMultivariate reports whether the model has a form for more than two assets.
func (s spec) isMultivariate() bool {
	return s.Kind.Elliptical() && !s.isGAS && !s.Reflection.Any()
}

// checkDim returns an error unless the model has a form for dim assets.
func (s spec) checkDim(dim int) error {
	if dim == bivariate || dim > bivariate && s.isMultivariate() {
		return nil
	}
	return fmt.Errorf("%w: there are %d assets: a copula takes two, and only the constant normal and t take more",
		crudevol.ErrData, dim)
}

// validate checks all but whether corr is positive definite, which prepare finds out.
func (s spec) validate() error {
	if !s.isFitted() {
		return fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	}
	if s.isGAS && !s.gas.isValid() {
		return invalidParams("GAS needs a finite Omega, an Alpha that is not negative and a Beta from -1 to 1")
	}
	if err := s.validateFamily(); err != nil {
		return err
	}
	if len(s.corr) > 0 {
		return s.validateCorr()
	}
	return nil
}

func (g gasParams) isValid() bool {
	return vec.Finite([]float64{g.omega, g.alpha}) && g.alpha >= 0 && within(g.beta, -1, 1)
}

func (s spec) validateFamily() error {
	switch s.Kind {
	case pair.Normal:
		return validateRho(s.Params.First)
	case pair.StudentT:
		if err := validateRho(s.Params.First); err != nil {
			return err
		}
		return validateNu(s.Params.Second)
	case pair.JoeClayton, pair.SymmetrizedJC:
		return validateTails(s.Params.First, s.Params.Second)
	default:
		return validateTheta(s.Kind, s.Params.First)
	}
}

func validateRho(rho float64) error {
	if math.Abs(rho) < 1 {
		return nil
	}
	return invalidParams("Rho is %v: it must lie strictly between -1 and 1", rho)
}

func validateNu(nu float64) error {
	if within(nu, minNu, math.MaxFloat64) {
		return nil
	}
	return invalidParams("Nu is %v: it must be finite and at least 1", nu)
}

func validateTails(upper, lower float64) error {
	if within(upper, minTail, maxTail) && within(lower, minTail, maxTail) {
		return nil
	}
	return invalidParams("Upper is %v and Lower %v: each must lie from 1e-12 to 0.9999", upper, lower)
}

func validateTheta(kind pair.Kind, theta float64) error {
	var valid bool
	var limits string
	switch kind {
	case pair.Clayton:
		valid = within(theta, minTheta, maxTheta)
		limits = "Clayton's must be positive, from 1e-100 to 10,000"
	case pair.Gumbel:
		valid = within(theta, 1, maxTheta)
		limits = "Gumbel's must be at least 1, and at most 10,000"
	case pair.Frank:
		valid = within(math.Abs(theta), minTheta, maxTheta)
		limits = "Frank's may have either sign, and must be from 1e-100 to 10,000 in size"
	}
	if valid {
		return nil
	}
	return invalidParams("Theta is %v: %s", theta, limits)
}

func (s spec) validateCorr() error {
	hasRho := s.Params.First != 0
	if len(s.corr) <= bivariate || hasRho || !s.isMultivariate() {
		return invalidParams(
			"Corr takes the place of Rho for three or more assets, and cannot be rotated or moved by GAS")
	}

	hasWrongLength := func(row []float64) bool { return len(row) != s.dim }
	if slices.ContainsFunc(s.corr, hasWrongLength) {
		return invalidParams("Corr is not square")
	}

	for _, at := range sym.Pairs(s.dim) {
		value := s.corr[at.I][at.J]
		symmetric := math.Abs(value-s.corr[at.J][at.I]) < corrTolerance
		badDiagonal := at.I == at.J && math.Abs(value-1) > corrTolerance
		if !symmetric || badDiagonal {
			return invalidParams("Corr must be symmetric, with ones on its diagonal")
		}
	}
	return nil
}

// within reports whether x lies from low to high, which NaN does not.
func within(x, low, high float64) bool { return x >= low && x <= high }

// invalidParams returns a [crudevol.ErrParams] with the formatted reason.
func invalidParams(format string, args ...any) error {
	return fmt.Errorf("%w: %s", crudevol.ErrParams, fmt.Sprintf(format, args...))
}
