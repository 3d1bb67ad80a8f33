package jump

import (
	"cmp"
	"context"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

var twoMeans = mean.Stack(mean.Single(0, false, nil, nil), mean.Single(0, false, nil, nil))

func (c cbpShape) problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{
		Layout:       mle.Join(twoMeans.Layout(s), c.layout(s)),
		Observations: s.Len(),
		NewKernel: func(space *vec.Space) mle.Kernel {
			if c.jumpParams == noJumps {
				return mean.NewKernel(twoMeans, s.Returns, space, c.vech(space).New())
			}
			return mean.NewKernel(twoMeans, s.Returns, space, newCBPKernel(c, s, space))
		},
	}
}

func (m *CBPGARCH) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if m == nil {
		return nil, errNil
	}
	if err := cmp.Or(m.Form.check(), checkAssets(r, 2)); err != nil {
		return nil, err
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	stopTeam := d.StartTeam()
	defer stopTeam()
	if err := d.Check(s, m.shape().problem(s).Layout); err != nil {
		return nil, err
	}
	found, err := m.search(d, s)
	if err != nil {
		return nil, err
	}

	x := found.solution.Best().X
	found.shape.normalizeSigns(x[cbpMeans:], s, d)
	est, err := report(d, found.shape.String(), found.solution, found.withoutJumps)
	if err != nil {
		return est, err
	}
	if found.shape.semiDefinite {
		est.Warnings = append(est.Warnings, crudevol.Warning{
			Kind:    crudevol.HigherPointFound,
			Message: "no maximum was found with C, A and B free, so they were held positive semi-definite",
		})
	}
	m.set(x)
	m.setPresample(r)
	return est, nil
}

// setPresample sets StartCov and StartSquares to their means in r.
func (m *CBPGARCH) setPresample(r crudevol.Returns) {
	residuals := twoMeans.Residuals(r, m.values())
	m.StartCov = unpack([packedSize]float64(sym.MeanProducts(residuals)))
	for i, y := range r.Values {
		m.StartSquares[i] = vec.Dot(y, y) / float64(len(y))
	}
}

// cbpSolution is the outcome of a search, with the shape that was searched.
type cbpSolution struct {
	shape        cbpShape
	solution     *mle.Solution
	withoutJumps *mle.Solution // nil after a warm start
}

// search finds the local maxima of the likelihood. If the diagonal VECH form has none, it
// searches again among positive semi-definite matrices.
func (m *CBPGARCH) search(d *mle.Driver, s mle.Sample) (cbpSolution, error) {
	shape := m.shape()
	if d.WarmStart && m.fitted() {
		if err := m.stepper().Err; err != nil {
			return cbpSolution{}, err
		}
		start := m.values()
		shape.moveEtasOffZero(start, s)
		solution, err := d.Solve(cbpFit{shape: shape, sample: s}, start)
		return cbpSolution{shape: shape, solution: solution}, err
	}

	found, err := shape.solve(d, s)
	if err != nil || m.Form != DiagonalVECH {
		return found, err
	}
	if found.solution.Peaks[0].Converged() || found.solution.Improves() {
		return found, nil
	}
	shape.semiDefinite = true
	found, err = shape.solve(d, s)
	if err != nil || found.solution.Best().Converged() || d.MaxIterations != 0 {
		return found, err
	}

	// On stale prices every climb can stall just short of a maximum, which starts around the best
	// point then reach. What has been solved is not searched again.
	const startsAroundAStall = 12
	d.Starts += startsAroundAStall
	return shape.solve(d, s)
}

// etas returns the part of a point that holds Eta, which may be empty.
func (c cbpShape) etas(x []float64) []float64 {
	count := max(c.jumpParams-atEta, 0)
	return x[len(x)-count:]
}

// moveEtasOffZero moves each Eta of a point away from zero, where its slope vanishes.
func (c cbpShape) moveEtasOffZero(x []float64, s mle.Sample) {
	const minEta = 0.01 // per standard deviation of the returns
	etas := c.etas(x)
	for i, eta := range etas {
		etas[i] = max(math.Abs(eta), minEta/math.Sqrt(s.Variance[etaAsset(i)]))
	}
}

// normalizeSigns chooses the signs that the likelihood leaves open, in the parameters after the means.
func (c cbpShape) normalizeSigns(x []float64, s mle.Sample, d *mle.Driver) {
	l := c.layout(s)
	if c.form != DiagonalVECH {
		c.bekk().NormalizeSigns(x, l, d)
	}
	for k := len(x) - len(c.etas(x)); k < len(x); k++ {
		_, fixed := d.FixedValue(l.Params[k].Name)
		if !fixed {
			x[k] = math.Abs(x[k])
		}
	}
}

// solve searches with the assets in an order of their own, so that random starts do
// not make the answer depend on the order given.
func (c cbpShape) solve(d *mle.Driver, s mle.Sample) (cbpSolution, error) {
	order := []int{0, 1}
	if len(d.Fixed) == 0 {
		order = s.CanonicalOrder()
	}
	sorted := s.Select(order...)
	withoutJumps, err := d.SolveNested(cbpFit{shape: c.with(noJumps), sample: sorted})
	if err != nil {
		return cbpSolution{}, err
	}
	solution, err := d.Solve(cbpFit{shape: c, sample: sorted}, nil)
	if err != nil {
		return cbpSolution{}, err
	}

	swapped := order[0] != 0
	if swapped {
		solution, err = d.Reorder(solution, c.problem(s), c.String(), func(dst, x []float64) {
			if c.form != DiagonalVECH {
				c.bekk().ReorderIntercept(dst[cbpMeans:], x[cbpMeans:], order)
			}
		})
	}
	return cbpSolution{shape: c, solution: solution, withoutJumps: withoutJumps}, err
}
