package multivariate

import (
	"fmt"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// model is a whole model as a thing to fit: a mean equation, a covariance equation
// and the distribution (law) of the errors. Its parameters are theirs, in that order.
type model struct {
	mean  mean.Equation
	cov   structure
	shape law.Shape
}

func (m model) String() string {
	return fmt.Sprintf("%v, %v, %v", m.cov, m.mean, m.shape)
}

// problem returns the likelihood of the sample.
func (m model) problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{
		Layout:           mle.Join(m.mean.Layout(s), m.cov.layout(s), m.shape.Layout(s)),
		Observations:     s.Len(),
		KernelIsParallel: m.cov.sharesWorkers(),
		Lanes:            m.cov.lanes(m.mean, m.shape.Family, s),
		NewKernel:        func(space *vec.Space) mle.Kernel { return m.newKernel(s, space) },
	}
}

// newKernel returns the quickest kernel that the model has.
func (m model) newKernel(s mle.Sample, space *vec.Space) mle.Kernel {
	staged := func() mle.Kernel {
		return mean.NewKernel(m.mean, s.Returns, space, m.cov.likelihood(space, m.shape.Family))
	}
	hasMean := len(m.mean.Values()) > 0
	if hasMean {
		return staged()
	}
	run := m.cov.stretched(s.Values, m.shape.Family, space)
	if run == nil {
		return staged()
	}
	return kernel.InStretches(run, staged)
}

// nested returns the models that are one step simpler in one of the three parts.
func (m model) nested() []model {
	var models []model
	for _, eq := range m.mean.Nested() {
		models = append(models, model{mean: eq, cov: m.cov, shape: m.shape})
	}
	for _, cov := range m.cov.nested() {
		models = append(models, model{mean: m.mean, cov: cov, shape: m.shape})
	}
	if shape, ok := m.shape.Nested(); ok {
		models = append(models, model{mean: m.mean, cov: m.cov, shape: shape})
	}
	return models
}
