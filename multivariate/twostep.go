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
	first  firstStep
	second *mle.Solution
	z      [][]float64 // the second step's data
	space  *vec.Space  // holds z

	corr   correlation // as the second step saw it
	x      []float64   // the whole model's parameters
	logLik float64
}

// solveTwoSteps fits the margins, and then the correlations to their standardized residuals z.
func (c correlated) solveTwoSteps(d *mle.Driver, s mle.Sample, eq mean.Equation, shape law.Shape) (twoSteps, error) {
	first, err := c.solveFirstStep(d, s, eq)
	if err != nil {
		return twoSteps{}, err
	}

	space := vec.NewSpace(s.Len())
	e := mean.NewResiduals(first.mean, s.Returns, space).Run(first.mean.Values())
	z, sumLogVariances := c.standardized(space, nil).Standardize(first.marginValues, e)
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
		first:  first,
		second: solution,
		z:      z,
		space:  space,
		corr:   second.corr,
		x:      slices.Concat(first.mean.Values(), first.marginValues, second.moments, best.X),
		logLik: logLikOfZ - sumLogVariances/2,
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

// examineTwoSteps returns the steps of the fit, each with the sampling error of
// those before it.
func (c correlated) examineTwoSteps(f fit, found twoSteps, out outcome) ([]*mle.Step, error) {
	first, err := c.examineFirstStep(f, found.first)
	if err != nil {
		return nil, err
	}
	second, err := f.StepAtBest(found.second)
	if err != nil {
		return nil, err
	}
	if c.corr.targetsCorrelations() && momentsHaveErrors(f.Driver, f.sample) {
		// The moments need the tangents of z, which then serve the second step too.
		slopes := newSecondStepSlopes(f, found, second)
		moments := out.cov.momentSteps(f, out.mean, first, slopes.addTangent)
		slopes.passOnErrors(f.problem().Layout, first)
		return slices.Concat(first, []*mle.Step{second}, moments), nil
	}
	moments := out.cov.momentSteps(f, out.mean, first, nil)

	// The second step inherits error from whatever its likelihood takes as given.
	given := first
	if !c.corr.targetsCorrelations() {
		given = slices.Concat(first, moments)
	}
	second.AddSamplingErrorThrough(f.Driver, f.problem, given...)
	return slices.Concat(first, []*mle.Step{second}, moments), nil
}

// examineFirstStep returns the step of the mean, if it had its own, and then those of the margins.
func (c correlated) examineFirstStep(f fit, first firstStep) ([]*mle.Step, error) {
	var meanSteps []*mle.Step
	if first.meanSolution != nil {
		step, err := f.StepAtBest(first.meanSolution)
		if err != nil {
			return nil, err
		}
		meanSteps = append(meanSteps, step)
	}

	marginSteps := make([]*mle.Step, len(first.marginSolutions))
	err := f.Each(len(marginSteps), func(d *mle.Driver, i int) error {
		step, err := d.StepAtBest(first.marginSolutions[i])
		if err != nil {
			return err
		}
		if len(meanSteps) > 0 {
			step.AddSamplingErrorThrough(d, func() *mle.Problem { return c.marginGivenMean(f, i) }, meanSteps...)
		}
		marginSteps[i] = step
		return nil
	})
	if err != nil {
		return nil, err
	}
	return append(meanSteps, marginSteps...), nil
}

// marginGivenMean returns margin i's likelihood as a function of the parameters
// of the whole mean too.
func (c correlated) marginGivenMean(f fit, i int) *mle.Problem {
	m := c.margins[i]
	s := f.sample
	return &mle.Problem{
		Layout:       mle.Join(f.mean.Layout(s), m.Vol.Layout(s.Select(i), m.Shape)),
		Observations: s.Len(),
		NewKernel: func(space *vec.Space) mle.Kernel {
			return mean.NewKernel(f.mean, s.Returns, space, kernel.OfAsset(m.Likelihood(space), i))
		},
	}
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
