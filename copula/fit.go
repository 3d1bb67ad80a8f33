package copula

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// fit estimates the copula from series of uniforms, and stores the estimates unless it fails.
func (h handle) fit(ctx context.Context, u [][]float64, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if h.err != nil {
		return nil, h.wrapError(h.err)
	}
	fitted, estimate, err := h.fitUniforms(ctx, u, opts)
	if err != nil {
		return estimate, h.wrapError(err) // a fit that did not converge has an estimate too
	}
	h.store(fitted)
	return estimate, nil
}

// fitUniforms returns the copula with its maximum likelihood estimates, and the report of them.
func (s spec) fitUniforms(
	ctx context.Context, u [][]float64, opts []crudevol.Option,
) (spec, *crudevol.Estimate, error) {
	y, err := normalScores(u)
	if err != nil {
		return spec{}, nil, err
	}
	d, sample, err := mle.Begin(ctx, y, opts)
	if err != nil {
		return spec{}, nil, err
	}
	stopTeam := d.StartTeam()
	defer stopTeam()
	start, err := s.startingSpec(d, sample.Dim())
	if err != nil {
		return spec{}, nil, err
	}
	if err := d.Check(sample, start.layout(sample)); err != nil {
		return spec{}, nil, err
	}

	fitted, solution, err := start.solve(d, start.reflect(sample))
	if err != nil {
		return spec{}, nil, err
	}
	step, err := d.StepAtBest(solution)
	if err != nil {
		return spec{}, nil, err
	}
	estimate, err := d.Report(fitted.String(), sample.Len(), solution.Best().LogLik, step)
	return fitted, estimate, err
}

// normalScores checks series of uniforms and returns their normal scores.
func normalScores(uniforms [][]float64) (crudevol.Returns, error) {
	y := crudevol.NewReturns(slices.Clone(uniforms)...)
	if len(uniforms) == bivariate {
		y.Names = []string{"u", "v"}
	}

	for i, series := range uniforms {
		n := len(uniforms[0])
		if len(series) != n || n == 0 {
			return y, fmt.Errorf("%w: %s has %d uniforms and %s %d: each needs one for every period",
				crudevol.ErrData, y.Name(i), len(series), y.Name(0), n)
		}

		y.Values[i] = make([]float64, n)
		for t, u := range series {
			inside := u > 0 && u < 1
			if !inside {
				return y, fmt.Errorf(
					"%w: %s is %v %s: uniforms must lie strictly between 0 and 1, as ranks over T + 1 do",
					crudevol.ErrData, y.Name(i), u, y.When(t))
			}
			y.Values[i][t] = pair.NormalScore(u)
		}
	}
	return y, nil
}

// startingSpec returns the copula to fit to dim assets. It keeps its parameters only for a warm
// start, and they must then be valid.
func (s spec) startingSpec(d *mle.Driver, dim int) (spec, error) {
	if err := s.checkDim(dim); err != nil {
		return spec{}, err
	}
	warm := d.WarmStart && s.isFitted() && s.dim == dim
	if !warm {
		return s.withoutParams(dim), nil
	}
	if _, err := s.prepare(); err != nil {
		return spec{}, err
	}
	return s, nil
}

// reflect returns the normal scores as the kernels take them, with those of a reflected argument
// negated.
func (s spec) reflect(sample mle.Sample) mle.Sample {
	sample.Values = slices.Clone(sample.Values)
	for i := range bivariate {
		if s.Reflection.Sign(i) < 0 {
			negated := slices.Clone(sample.Values[i])
			vec.Affine(negated, 0, -1, negated)
			sample.Values[i] = negated
		}
	}
	return sample
}

// solve fits the copula to reflected normal scores, and returns it with its estimates.
func (s spec) solve(d *mle.Driver, sample mle.Sample) (spec, *mle.Solution, error) {
	var warmStart []float64
	if s.hasParams() {
		warmStart = s.values()
	}

	if s.isGAS { // its recursion starts at the constant copula's estimate
		constant := s.withoutParams(bivariate)
		constant.isGAS = false
		fitted, _, err := constant.solve(d.WithoutFixed(), sample)
		if err != nil {
			return spec{}, nil, err
		}
		s.Params = fitted.Params
	}

	solution, err := d.Solve(sampledCopula{spec: s, sample: sample}, warmStart)
	if err != nil {
		return spec{}, nil, err
	}
	return s.withValues(solution.Best().X), solution, nil
}

// likelihood returns the kernel of the copula's log-likelihood.
func (s spec) likelihood(space *vec.Space) kernel.Likelihood {
	if s.isGAS {
		return pair.NewGASKernel(s.Kind, space.Len, s.Kappa())
	}
	return pair.NewConstantKernel(s.Kind, s.dim, space)
}

// sampledCopula is a copula with the normal scores that it is fitted to. It is an [mle.Model].
type sampledCopula struct {
	spec   spec
	sample mle.Sample
}

func (c sampledCopula) String() string { return c.spec.String() }

// Problem treats the normal scores as the residuals of a mean of zero.
func (c sampledCopula) Problem() *mle.Problem {
	zeroMean := mean.Single(0, true, nil, nil)
	zeroMeans := mean.Stack(slices.Repeat([]mean.Equation{zeroMean}, c.spec.dim)...)
	layout := c.spec.layout(c.sample)
	var lanes mle.Lanes
	if c.spec.isGAS {
		layout.Constraints = append(layout.Constraints, c.invertibility())
		lanes = pair.GASLanes(c.spec.Kind, c.spec.Kappa(), c.sample.Values)
	}
	return &mle.Problem{
		Layout:       layout,
		Observations: c.sample.Len(),
		NewKernel: func(space *vec.Space) mle.Kernel {
			return mean.NewKernel(zeroMeans, c.sample.Returns, space, c.spec.likelihood(space))
		},
		Lanes: lanes,
	}
}

// Nested returns nothing. A GAS does nest its constant copula, but needs that one's estimate
// before it has a likelihood at all, so solve fits it first.
func (sampledCopula) Nested() []mle.Submodel { return nil }

func (c sampledCopula) Explore(search *mle.Search) error {
	if c.spec.isGAS {
		return c.spec.exploreGAS(search)
	}
	return search.ClimbAll([][]float64{c.spec.constantStart(c.sample)})
}
