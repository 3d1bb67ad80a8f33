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
	if weights := r.weights(); len(weights) == len(r.Params) {
		return combination(weights, r.Params) + " = " + strconv.FormatFloat(r.Value, 'g', 6, 64)
	}
	return fmt.Sprintf("%s for %s", text.Count(len(r.Weights), "weight"), text.Count(len(r.Params), "parameter"))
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
// RobustCov, so that the error law need not be right, the statistic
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
		return Result{}, fmt.Errorf("stattest: %w: the Wald test got nothing to test; name a parameter", crudevol.ErrArgument)
	}
	equations := make([]string, len(restrictions))
	for i, r := range restrictions {
		independent, err := w.add(r)
		if err != nil {
			return Result{}, err
		}
		if !independent {
			return Result{}, fmt.Errorf("stattest: %w: %q has no variance of its own: it is settled by the restrictions before it, by fixed parameters or by a constraint that binds; drop it, or use LikelihoodRatio",
				crudevol.ErrArgument, r)
		}
		equations[i] = r.String()
	}
	return w.result("Wald", strings.Join(equations, " and ")).chiSquare(len(w.misses)), nil
}

// wald builds up a Wald statistic by Gram-Schmidt, one restriction at a time.
type wald struct {
	est *crudevol.Estimate

	// The restrictions so far, combined so that they are uncorrelated and have
	// variance one: their weights, RobustCov times those, and how far the
	// estimate is from each.
	rows, images [][]float64
	misses       []float64
}

func newWald(est *crudevol.Estimate) (*wald, error) {
	if err := checkEstimate(est, "the estimate"); err != nil {
		return nil, err
	}
	if est.RobustCov == nil || est.RobustCov.IsEmpty() {
		return nil, fmt.Errorf("stattest: %w: the estimate has no standard errors; fit it again without WithoutStdErrors", crudevol.ErrArgument)
	}
	return &wald{est: est}, nil
}

func checkEstimate(est *crudevol.Estimate, what string) error {
	switch {
	case est == nil || len(est.Params) == 0:
		return fmt.Errorf("stattest: %w: %s is nil or empty; pass what Fit returned", crudevol.ErrArgument, what)
	case !est.Converged:
		return fmt.Errorf("stattest: %w: %s is not at a maximum, so no test applies; fit it again with more starts or iterations", crudevol.ErrNotConverged, what)
	}
	return nil
}

// add takes in a restriction, unless it has no variance apart from the earlier ones.
func (w *wald) add(r Restriction) (independent bool, err error) {
	row, miss, err := w.parse(r)
	if err != nil {
		return false, err
	}
	var spread float64 // the most that the restriction's standard error could be
	for i, weight := range row {
		if weight != 0 {
			spread += math.Abs(weight) * math.Sqrt(w.est.RobustCov.At(i, i))
		}
	}
	if spread == 0 {
		return false, nil
	}
	floats.Scale(1/spread, row)
	miss /= spread
	for k, earlier := range w.rows {
		shared := floats.Dot(row, w.images[k])
		floats.AddScaled(row, -shared, earlier)
		miss -= shared * w.misses[k]
	}
	image := make([]float64, len(row))
	mat.NewVecDense(len(row), image).MulVec(w.est.RobustCov, mat.NewVecDense(len(row), row))
	variance := floats.Dot(row, image)
	if math.IsNaN(variance+miss) || math.IsInf(variance+miss, 0) {
		return false, fmt.Errorf("stattest: %w: %q cannot be evaluated: a weight, estimate or covariance is out of range; rescale it", crudevol.ErrArgument, r)
	}
	if variance < 1e-12 {
		return false, nil
	}
	stdErr := math.Sqrt(variance)
	floats.Scale(1/stdErr, row)
	floats.Scale(1/stdErr, image)
	w.rows, w.images, w.misses = append(w.rows, row), append(w.images, image), append(w.misses, miss/stdErr)
	return true, nil
}

// parse returns a restriction's weight on each row of RobustCov, and its left side
// less its right at the estimate.
func (w *wald) parse(r Restriction) (row []float64, miss float64, err error) {
	weights := r.weights()
	if len(r.Params) == 0 || len(weights) != len(r.Params) || !vec.Finite(append([]float64{r.Value}, weights...)) {
		return nil, 0, fmt.Errorf("stattest: %w: the restriction %q needs parameters, a finite weight for each and a finite value", crudevol.ErrArgument, r)
	}
	row, miss = make([]float64, w.est.RobustCov.SymmetricDim()), -r.Value
	for k, name := range r.Params {
		i, err := find(w.est, name)
		if err != nil {
			return nil, 0, err
		}
		p := w.est.Params[i]
		if miss += weights[k] * p.Value; p.Fixed {
			continue
		}
		if !p.HasStdErr || i >= len(row) {
			return nil, 0, fmt.Errorf("stattest: %w: %s is %g and has no standard error (%s); fit again with it held by WithFixed and use LikelihoodRatio",
				crudevol.ErrArgument, text.Printable(name), p.Value, whyNoStdErr(w.est, name))
		}
		row[i] += weights[k]
	}
	return row, miss, nil
}

func (w *wald) result(test, null string) Result {
	statistic := min(floats.Dot(w.misses, w.misses), math.MaxFloat64)
	return Result{Test: test, Null: null, Statistic: statistic, Observations: w.est.Observations}
}

// find returns the index of a parameter.
func find(est *crudevol.Estimate, name string) (int, error) {
	const shown = 30
	var names []string
	for i, p := range est.Params {
		if p.Name == name {
			return i, nil
		}
		names = append(names, text.Printable(p.Name))
	}
	if len(names) > shown {
		names = append(names[:shown], "and more")
	}
	return 0, fmt.Errorf("stattest: %w: the estimate has no parameter %q; it has %s", crudevol.ErrArgument, name, strings.Join(names, ", "))
}

func whyNoStdErr(est *crudevol.Estimate, name string) string {
	for _, w := range est.Warnings {
		if slices.Contains(w.Params, name) {
			return w.Kind.String()
		}
	}
	return "on a bound or not identified"
}
