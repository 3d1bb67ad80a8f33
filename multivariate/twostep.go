package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// firstStep is the mean and the margins, fitted without the correlations.
type firstStep struct {
	meanSolution    *mle.Solution // nil if each margin was fitted with its own mean
	marginSolutions []*mle.Solution

	mean         mean.Equation // as fitted
	marginValues []float64     // the margins' parameters, without those of their means
}

// twoSteps is margins and their correlation equation, fitted a part at a time.
type twoSteps struct {
	first            firstStep
	second           *mle.Solution
	*standardization            // whose z is the second step's data
	space            *vec.Space // holds z

	corr   correlation // as the second step saw it
	x      []float64   // the whole model's parameters
	logLik float64
}

// standardization is the stages from returns to standardized residuals z, after a run. They can tell how z moves.
type standardization struct {
	residuals       *mean.Residuals
	margins         *kernel.Standardized
	z               [][]float64
	sumLogVariances float64
}

// standardize runs those stages at the given mean and parameters of the margins.
func (c correlated) standardize(space *vec.Space, s mle.Sample, eq mean.Equation, x []float64) *standardization {
	stages := &standardization{residuals: mean.NewResiduals(eq, s.Returns, space), margins: c.standardized(space, nil)}
	stages.z, stages.sumLogVariances = stages.margins.Standardize(x, stages.residuals.Run(eq.Values()))
	return stages
}

// solveTwoSteps fits the margins, and then the correlations to their standardized residuals z.
func (c correlated) solveTwoSteps(d *mle.Driver, s mle.Sample, eq mean.Equation, shape law.Shape) (twoSteps, error) {
	first, err := c.solveFirstStep(d, s, eq)
	if err != nil {
		return twoSteps{}, err
	}

	space := vec.NewSpace(s.Len())
	stages := c.standardize(space, s, first.mean, first.marginValues)
	z := stages.z
	standardized, err := s.Replace(z)
	if err != nil {
		return twoSteps{}, fmt.Errorf("the standardized residuals: %w", err)
	}

	d = d.WithoutSolutions() // as z differs with the margins and the mean
	second, err := c.corr.secondStep(d, standardized)
	if err != nil {
		return twoSteps{}, err
	}
	solution, err := c.solveSecondStep(d, standardized, second, shape)
	if err != nil {
		return twoSteps{}, err
	}
	best := solution.Best()
	logLikOfZ, err := second.corr.wholeLogLik(d, z, best, shape)
	if err != nil {
		return twoSteps{}, err
	}
	return twoSteps{
		first:           first,
		second:          solution,
		standardization: stages,
		space:           space,
		corr:            second.corr,
		x:               slices.Concat(first.mean.Values(), first.marginValues, second.moments, best.X),
		logLik:          logLikOfZ - stages.sumLogVariances/2,
	}, nil
}

// solveFirstStep fits each margin with its own mean or, if the mean links the assets,
// the mean by least squares and then the margins to its residuals.
func (c correlated) solveFirstStep(d *mle.Driver, s mle.Sample, eq mean.Equation) (firstStep, error) {
	if eq.Separable() {
		return c.solveMargins(d, s, eq.Asset)
	}

	leastSquares := model{mean: eq, cov: constantCovariance{dim: s.Dim()}}
	solution, err := leastSquares.solveFrom(d, s, eq.Values)
	if err != nil {
		return firstStep{}, fmt.Errorf("the mean: %w", err)
	}
	fitted, _ := eq.With(solution.Best().X)
	residuals, err := s.Replace(fitted.Residuals(s.Returns, fitted.Values()))
	if err != nil {
		return firstStep{}, fmt.Errorf("the residuals of the mean: %w", err)
	}

	first, err := c.solveMargins(d, residuals, func(int) mean.Equation { return zeroMeanOfOne() })
	if err != nil {
		return firstStep{}, err
	}
	first.meanSolution = solution
	first.mean = fitted
	return first, nil
}

// solveMargins fits the margins side by side, each with the mean that meanOf gives it.
func (c correlated) solveMargins(d *mle.Driver, s mle.Sample, meanOf func(asset int) mean.Equation) (firstStep, error) {
	solutions := make([]*mle.Solution, s.Dim())
	means := make([]mean.Equation, s.Dim())
	values := make([][]float64, s.Dim())
	err := d.Each(s.Dim(), func(d *mle.Driver, i int) error {
		m := c.margins[i]
		m.Mean = meanOf(i)
		solution, err := m.Solve(d, s.Select(i))
		if err != nil {
			return fmt.Errorf("%s: %w", s.Describe("the margin", i), err)
		}
		solutions[i] = solution
		means[i], values[i] = m.Mean.With(solution.Best().X)
		return nil
	})
	if err != nil {
		return firstStep{}, err
	}
	return firstStep{
		marginSolutions: solutions,
		mean:            mean.Stack(means...),
		marginValues:    slices.Concat(values...),
	}, nil
}

// solveSecondStep fits to z the distribution and those of the correlation equation's
// parameters that are not moments.
func (c correlated) solveSecondStep(
	d *mle.Driver, z mle.Sample, second secondStep, shape law.Shape,
) (*mle.Solution, error) {
	zero, err := ZeroMean().equation(z.Dim())
	if err != nil {
		return nil, err
	}
	current := func() []float64 {
		rest := c.corr.values()[len(second.moments):]
		return append(rest, shape.Values...)
	}
	return model{mean: zero, cov: second.rest, shape: shape}.solveFrom(d, z, current)
}

// constantCovariance is a covariance that is concentrated out of the likelihood:
// fitting a mean under it is least squares.
type constantCovariance struct {
	structureDefaults
	dim int
}

func (constantCovariance) String() string               { return "Constant covariance" }
func (constantCovariance) layout(mle.Sample) mle.Layout { return mle.Layout{} }
func (constantCovariance) explore(e explorer) error     { return e.climbWithoutParams() }

func (c constantCovariance) likelihood(space *vec.Space, _ law.Family) kernel.Likelihood {
	return kernel.NewConcentrated(c.dim, space)
}
