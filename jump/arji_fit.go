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
)

// arjiFit is an ARJI model with its sample. It is an [mle.Model].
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
	return &mle.Problem{
		Layout:       f.layout(),
		Observations: f.sample.Len(),
		NewKernel:    f.newKernel,
		Lanes:        f.lanes(),
	}
}

func (f arjiFit) newKernel(space *vec.Space) mle.Kernel {
	return mean.NewKernel(f.plain.Mean, f.sample.Returns, space, newARJIKernel(space, f.sample.Variance[0]))
}

// layout describes the parameters of the model without jumps, and then those of the jumps.
func (f arjiFit) layout() mle.Layout {
	plain := f.plain.Layout(f.sample)
	plain.Diagnostics = nil // they leave the jumps out of the long-run variance
	l := mle.Join(plain, f.jumpLayout())
	first := l.MeanParams
	l.WarnOfDecay(f.sample, 0, func(x []float64) float64 {
		var m ARJI
		m.set(x[first:])
		return m.equation().longRunVariance()
	})

	l.Constraints = append(l.Constraints, f.floors(first)...)
	return l
}

// jumpLayout describes theta, delta, lambda0 and, if the intensity moves, rho and gamma.
func (f arjiFit) jumpLayout() mle.Layout {
	const minLambda0 = 1e-9 // not zero, as the derivative in λ divides by it
	sd := math.Sqrt(f.sample.Variance[0])
	l := mle.Layout{Params: []mle.Param{
		mle.Free("theta", sd),
		{Name: "delta", Upper: math.Inf(1), Scale: sd},
		{Name: "lambda0", Lower: minLambda0, Upper: maxIntensity, Scale: 1, Null: minLambda0},
	}}
	if f.constant {
		return l
	}

	const lambda0, rho, gamma = atLambda0 - atTheta, atRho - atTheta, atGamma - atTheta // places in l
	l.Params = append(l.Params, mle.Bounded("rho", 0, crudevol.MaxPersistence), mle.Bounded("gamma", 0, 1))
	l.Constraints = []mle.Constraint{
		mle.Linear(0, []float64{rho: 1, gamma: -1}, "gamma is on its bound of rho"),
		mle.Linear(maxIntensity, []float64{lambda0: -1, rho: -maxIntensity}, "the mean intensity is on its bound of 5"),
	}
	l.Persistence = []mle.Persistence{{Of: "the intensity", Eval: func(x []float64) float64 { return x[rho] }}}
	return l
}

func (m *ARJI) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, errNil
	}
	garch, handle := m.withoutJumps()
	if err := cmp.Or(handle.Err, handle.Check(), checkAssets(r, 1)); err != nil {
		return nil, err
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	stopTeam := d.StartTeam()
	defer stopTeam()
	handle.Mean, err = handle.Mean.Bind(r)
	if err != nil {
		return nil, err
	}
	f := arjiFit{plain: handle.Model, sample: s, constant: m.ConstantIntensity}
	p := f.Problem()
	if err := d.Check(s, p.Layout); err != nil {
		return nil, err
	}

	var current []float64
	if d.WarmStart && m.equation() != (arjiStepper{}) {
		err = m.stepper().Err
		current = append(handle.Mean.Values(), m.equation().values()...)[:len(p.Params)]
	} else {
		f.withoutJumps, err = handle.Solve(d, s)
	}
	if err != nil {
		return nil, err
	}
	solution, err := d.Solve(f, current)
	if err != nil {
		return nil, err
	}
	est, err := report(d, f.String(), solution, f.withoutJumps)
	if err != nil {
		return est, err
	}

	x := solution.Best().X
	handle.Store(handle.With(x, r))
	m.Mean = garch.Mean
	m.StartVariance = garch.StartVariance
	m.set(x[p.MeanParams:])
	return est, nil
}

// set stores the parameters that follow the mean's, and zeros for any beyond the end of x.
func (m *ARJI) set(x []float64) {
	var all [arjiParams]float64
	copy(all[:], x)
	m.Omega, m.Alpha, m.Beta = all[atOmega], all[atAlpha], all[atBeta]
	m.Theta, m.Delta = all[atTheta], all[atDelta]
	m.Lambda0, m.Rho, m.Gamma = all[atLambda0], all[atRho], all[atGamma]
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
// to a moving one.
func (f arjiFit) Explore(s *mle.Search) error {
	nested := f.withoutJumps
	starts := f.constantStarts(s)
	if !f.constant {
		nested = s.Nested[0]
		starts = movingStarts(s, starts, nested)
	}

	if err := s.Climb(starts, gentleRounds(len(starts))); err != nil {
		return err
	}
	if err := f.climbFromDrawnStarts(s); err != nil {
		return err
	}
	return climbFromNested(s, nested)
}

// constantStarts adds each kind of jump to the model without any, whose variance makes room.
func (f arjiFit) constantStarts(s *mle.Search) [][]float64 {
	var starts [][]float64
	for _, start := range jumpStarts(f.sample) {
		x := s.Embed(f.withoutJumps.Layout, f.withoutJumps.Best().X)
		own := x[s.MeanParams:]
		own[atOmega] *= 1 - start.varianceShare
		own[atAlpha] *= 1 - start.varianceShare
		own[atTheta], own[atDelta] = start.size(f.sample.Variance[0])
		own[atLambda0] = start.intensity
		starts = append(starts, x)
	}
	return starts
}

// movingStarts gives dynamics to the best fit of constant intensity. A moving intensity can take
// over the clustering from h, so each constant start is also tried with a persistent one.
func movingStarts(s *mle.Search, constantStarts [][]float64, constant *mle.Solution) [][]float64 {
	// withDynamics keeps the mean intensity of x.
	withDynamics := func(x []float64, rho, gamma float64) []float64 {
		x = slices.Clone(x)
		own := x[s.MeanParams:]
		own[atLambda0] *= 1 - rho
		own[atRho], own[atGamma] = rho, gamma
		return x
	}
	var starts [][]float64
	for _, x := range constantStarts {
		starts = append(starts, withDynamics(x, 0.985, 0.15))
	}
	best := s.Embed(constant.Layout, constant.Best().X)
	return append(starts, withDynamics(best, 0.5, 0.2), withDynamics(best, 0.9, 0.3), withDynamics(best, 0.99, 0.1))
}
