package jump

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// arjiFit is ARJI as a thing to fit.
type arjiFit struct {
	plain    margin.Model // without jumps
	sample   mle.Sample
	constant bool

	// withoutJumps is plain's solution, which a search starts from. A warm start has none.
	withoutJumps *mle.Solution
}

func (f arjiFit) String() string {
	if f.constant {
		return "GARCH(1,1) with jumps of constant intensity, " + f.plain.Mean.String()
	}
	return "ARJI, " + f.plain.Mean.String()
}

func (f arjiFit) Problem() *mle.Problem {
	sd := math.Sqrt(f.sample.Variance[0])
	const least = 1e-9 // the slope in λ is that of a logarithm
	jumps := mle.Layout{Params: []mle.Param{
		mle.Free("theta", sd), {Name: "delta", Upper: math.Inf(1), Scale: sd},
		{Name: "lambda0", Lower: least, Upper: maxIntensity, Scale: 1, Null: least},
	}}
	if !f.constant {
		jumps.Params = append(jumps.Params, mle.Bounded("rho", 0, crudevol.MaxPersistence), mle.Bounded("gamma", 0, 1))
		jumps.Constraints = []mle.Constraint{
			mle.Linear(0, []float64{0, 0, 0, 1, -1}, "gamma is on its bound of rho"),
			mle.Linear(maxIntensity, []float64{0, 0, -1, -maxIntensity}, "the mean intensity is on its bound of 5"),
		}
		jumps.Persistence = []mle.Persistence{{Of: "the intensity", Eval: func(x []float64) float64 { return x[atRho-atTheta] }}}
	}
	return &mle.Problem{Layout: mle.Join(f.plain.Layout(f.sample), jumps), Observations: f.sample.Len(), NewKernel: func(space *vec.Space) mle.Kernel {
		return mean.NewKernel(f.plain.Mean, f.sample.Returns, space, newARJIKernel(space, f.sample.Variance[0]))
	}}
}

func (m *ARJI) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, errNil
	}
	garch, h := m.withoutJumps()
	if err := cmp.Or(h.Err, h.Check(), checkAssets(r, 1)); err != nil {
		return nil, err
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	f := arjiFit{plain: h.Model, sample: s, constant: m.ConstantIntensity}
	p := f.Problem()
	if err := d.Check(s, p.Layout); err != nil {
		return nil, err
	}
	var current []float64
	if d.WarmStart && m.equation() != (arji{}) {
		err = m.stepper().Err
		current = append(h.Mean.Values(), m.equation().values()...)[:len(p.Params)]
	} else {
		f.withoutJumps, err = h.Solve(d, s)
	}
	if err != nil {
		return nil, err
	}
	solution, err := d.Solve(f, current)
	if err != nil {
		return nil, err
	}
	est, err := report(d, f.String(), solution, f.withoutJumps)
	if err == nil {
		x := solution.Best().X
		h.Store(h.With(x, r))
		var own [arjiParams]float64
		copy(own[:], x[p.MeanParams:])
		*m = ARJI{garch.Mean, m.ConstantIntensity, own[0], own[1], own[2], own[atTheta], own[atDelta], own[atLambda0], own[atRho], own[atGamma], garch.StartVariance}
	}
	return est, err
}

// Nested returns the model of constant intensity, if f's moves.
func (f arjiFit) Nested() []mle.Submodel {
	if f.constant {
		return nil
	}
	f.constant = true
	return []mle.Submodel{{Model: f}}
}

// Explore climbs from the model without jumps to a constant intensity, and from there
// to a moving one. A moving intensity can take over the clustering from h, so each
// kind of jump is also tried afresh with a long memory.
func (f arjiFit) Explore(s *mle.Search) error {
	solution, plain := s.Solution, f.withoutJumps
	nested, skip := plain, solution.MeanParams
	var fresh [][]float64
	for _, kind := range jumpKinds(f.sample.Len()) {
		x := solution.Embed(plain.Layout, plain.Best().X)
		own := x[skip:]
		own[0], own[1] = own[0]*(1-kind.share), own[1]*(1-kind.share)
		own[atTheta], own[atDelta] = kind.size(f.sample.Variance[0])
		own[atLambda0] = kind.intensity
		fresh = append(fresh, x)
	}
	if !f.constant {
		nested = s.Nested[0]
		moving := func(x []float64, rho, gamma float64) []float64 {
			x = slices.Clone(x)
			x[skip+atLambda0], x[skip+atRho], x[skip+atGamma] = x[skip+atLambda0]*(1-rho), rho, gamma
			return x
		}
		best := solution.Embed(nested.Layout, nested.Best().X)
		for i, x := range fresh {
			fresh[i] = moving(x, 0.985, 0.15)
		}
		fresh = append(fresh, moving(best, 0.5, 0.2), moving(best, 0.9, 0.3), moving(best, 0.99, 0.1))
	}
	n := len(fresh)
	rounds := []optimize.Round{{Steps: 6, Keep: n}, {Steps: 6, Keep: n}, {Steps: 12, Keep: (n + 1) / 2}}
	if err := s.Climb(fresh, rounds); err != nil {
		return err
	}
	return settle(s, nested)
}
