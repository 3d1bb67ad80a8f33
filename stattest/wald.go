package stattest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Restriction is the hypothesis that a weighted sum of parameters equals Value.
type Restriction struct {
	Params  []string  // named as the estimate names them
	Weights []float64 // one per parameter; nil means all ones
	Value   float64
}

// String writes the restriction as an equation.
func (r Restriction) String() string {
	weights := r.weights()
	if len(weights) != len(r.Params) {
		return fmt.Sprintf("%s for %s", text.Count(len(r.Weights), "weight"), text.Count(len(r.Params), "parameter"))
	}
	return formatWeightedSum(weights, r.Params) + " = " + strconv.FormatFloat(r.Value, 'g', 6, 64)
}

func (r Restriction) weights() []float64 {
	if r.Weights == nil {
		return slices.Repeat([]float64{1}, len(r.Params))
	}
	return r.Weights
}

// Wald tests whether the named parameters are all zero. It is [WaldLinear] with a
// restriction for each.
func Wald(est *crudevol.Estimate, params ...string) (Result, error) {
	restrictions := make([]Restriction, len(params))
	for i, name := range params {
		restrictions[i].Params = []string{name}
	}
	return WaldLinear(est, restrictions...)
}

// WaldLinear tests the restrictions R·θ = q together. With V the estimate's
// RobustCov, so that the error distribution need not be right, the statistic
//
//	(R·θ − q)′·(R·V·R′)⁻¹·(R·θ − q)
//
// is chi-square with a degree of freedom for each restriction.
//
// A fixed parameter counts as a known number, but each restriction needs one that
// was estimated. A parameter on a bound or not identified has no standard error,
// and naming it is an error: use [LikelihoodRatio]. Where the null itself is on the
// edge of the range, as for a GARCH coefficient of zero, the p-value is too high, so
// a rejection stands.
func WaldLinear(est *crudevol.Estimate, restrictions ...Restriction) (Result, error) {
	w, err := newWald(est)
	if err != nil {
		return Result{}, err
	}
	if len(restrictions) == 0 {
		return Result{}, argumentError("the Wald test got nothing to test; name a parameter")
	}
	equations := make([]string, len(restrictions))
	for i, r := range restrictions {
		independent, err := w.add(r)
		if err != nil {
			return Result{}, err
		}
		if !independent {
			return Result{}, argumentError("%q has no variance of its own: it is settled by the restrictions "+
				"before it, by fixed parameters or by a constraint that binds; drop it, or use LikelihoodRatio", r)
		}
		equations[i] = r.String()
	}
	null := strings.Join(equations, " and ")
	return w.result("Wald", null).withChiSquare(len(w.restrictions)), nil
}

// wald builds up a Wald statistic by Gram-Schmidt, one restriction at a time. The restrictions
// are combined so that they are uncorrelated and have variance one, and the statistic is then
// the sum of their squared residuals.
type wald struct {
	est          *crudevol.Estimate
	restrictions []orthonormalRestriction
	residuals    []float64 // R·θ − q of each
}

type orthonormalRestriction struct {
	row []float64 // its row of R
	cov []float64 // V·row, its covariance with each parameter
}

// minRestrictionVariance is the share of its largest possible variance below which a restriction
// has none of its own, but for rounding.
const minRestrictionVariance = 1e-12

func newWald(est *crudevol.Estimate) (*wald, error) {
	if err := checkEstimate(est, "the estimate"); err != nil {
		return nil, err
	}
	if est.RobustCov == nil || est.RobustCov.IsEmpty() {
		return nil, argumentError("the estimate has no standard errors; fit it again without WithoutStdErrors")
	}
	return &wald{est: est}, nil
}

func checkEstimate(est *crudevol.Estimate, what string) error {
	switch {
	case est == nil || len(est.Params) == 0:
		return argumentError("%s is nil or empty; pass what Fit returned", what)
	case !est.Converged:
		return fmt.Errorf("stattest: %w: %s is not at a maximum, so no test applies; "+
			"fit it again with more starts or iterations", crudevol.ErrNotConverged, what)
	}
	return nil
}

// add takes in a restriction, unless it has no variance apart from the earlier ones.
func (w *wald) add(r Restriction) (independent bool, err error) {
	row, residual, err := w.rowAndResidual(r)
	if err != nil {
		return false, err
	}
	scale := w.maxStdErr(row)
	if scale == 0 {
		return false, nil
	}
	floats.Scale(1/scale, row)
	residual /= scale

	for k, earlier := range w.restrictions {
		covariance := floats.Dot(row, earlier.cov)
		floats.AddScaled(row, -covariance, earlier.row)
		residual -= covariance * w.residuals[k]
	}

	cov := make([]float64, len(row))
	mat.NewVecDense(len(row), cov).MulVec(w.est.RobustCov, mat.NewVecDense(len(row), row))
	variance := floats.Dot(row, cov)
	if !vec.IsFinite(variance + residual) {
		return false, argumentError(
			"%q cannot be evaluated: a weight, estimate or covariance is out of range; rescale it", r)
	}
	if variance < minRestrictionVariance {
		return false, nil
	}

	stdErr := math.Sqrt(variance)
	floats.Scale(1/stdErr, row)
	floats.Scale(1/stdErr, cov)
	w.restrictions = append(w.restrictions, orthonormalRestriction{row: row, cov: cov})
	w.residuals = append(w.residuals, residual/stdErr)
	return true, nil
}

// maxStdErr returns the most that the standard error of row·θ could be, whatever the correlations.
func (w *wald) maxStdErr(row []float64) float64 {
	var sum float64
	for i, weight := range row {
		if weight != 0 {
			sum += math.Abs(weight) * math.Sqrt(w.est.RobustCov.At(i, i))
		}
	}
	return sum
}

// rowAndResidual returns a restriction's weight on each row of RobustCov, and its left side
// less its right at the estimate.
func (w *wald) rowAndResidual(r Restriction) (row []float64, residual float64, err error) {
	weights := r.weights()
	complete := len(r.Params) > 0 && len(weights) == len(r.Params)
	if !complete || !vec.IsFinite(r.Value) || !vec.Finite(weights) {
		return nil, 0, argumentError(
			"the restriction %q needs parameters, a finite weight for each and a finite value", r)
	}

	row = make([]float64, w.est.RobustCov.SymmetricDim())
	residual = -r.Value
	for k, name := range r.Params {
		i, err := findParam(w.est, name)
		if err != nil {
			return nil, 0, err
		}
		p := w.est.Params[i]
		residual += weights[k] * p.Value
		if p.Fixed {
			continue
		}
		if !p.HasStdErr || i >= len(row) {
			return nil, 0, argumentError(
				"%s is %g and has no standard error (%s); fit again with it held by WithFixed and use LikelihoodRatio",
				text.Printable(name), p.Value, whyNoStdErr(w.est, name))
		}
		row[i] += weights[k]
	}
	return row, residual, nil
}

// result returns the statistic of the restrictions so far, as yet without a p-value.
func (w *wald) result(test, null string) Result {
	statistic := min(floats.Dot(w.residuals, w.residuals), math.MaxFloat64)
	return Result{Test: test, Null: null, Statistic: statistic, Observations: w.est.Observations}
}

// findParam returns the index of a parameter.
func findParam(est *crudevol.Estimate, name string) (int, error) {
	const maxNamesShown = 30
	var names []string
	for i, p := range est.Params {
		if p.Name == name {
			return i, nil
		}
		names = append(names, text.Printable(p.Name))
	}
	if len(names) > maxNamesShown {
		names = append(names[:maxNamesShown], "and more")
	}
	return 0, argumentError("the estimate has no parameter %q; it has %s", name, strings.Join(names, ", "))
}

func whyNoStdErr(est *crudevol.Estimate, name string) string {
	for _, w := range est.Warnings {
		if slices.Contains(w.Params, name) {
			return w.Kind.String()
		}
	}
	return "on a bound or not identified"
}
