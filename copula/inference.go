package copula

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// study is a copy of a Joint fitted to some returns, to run replicates of.
type study struct {
	ctx      context.Context
	settings crudevol.Settings
	opts     []crudevol.Option
	model    *Joint
	estimate *crudevol.Estimate
}

func (m *Joint) newStudy(ctx context.Context, r crudevol.Returns, replicates int, opts []crudevol.Option) (s study, err error) {
	s = study{ctx: ctx, opts: bootstrap.Refit(opts), model: clone.Model(m)}
	if s.settings, err = crudevol.NewSettings(opts...); err == nil {
		err = bootstrap.Check(replicates)
	}
	if err != nil {
		return s, prefix(err)
	}
	s.estimate, err = s.model.Fit(ctx, r, s.opts...)
	return s, err
}

func (s study) refit(r crudevol.Returns) (*Joint, *crudevol.Estimate, error) {
	m := clone.Model(s.model)
	est, err := m.Fit(s.ctx, r, s.opts...)
	return m, est, err
}

// Bootstrap is the i.i.d. bootstrap of both steps of the estimate. It fits a copy of m
// to r. Each replicate then draws rows of the standardized residuals with replacement,
// runs them through the margins to make returns, and fits those again. Realized
// variances are drawn from the measurement equations.
//
// It needs a constant copula, as under [GAS] the rows are not independent: use the
// stationary bootstrap of package stattest. The options go to every fit, and set the
// seed, the workers and the reports of progress.
func (m *Joint) Bootstrap(ctx context.Context, r crudevol.Returns, replicates int, opts ...crudevol.Option) (*crudevol.Bootstrap, error) {
	if m != nil && m.Copula != nil && m.Copula.handle().driven {
		return nil, prefix(fmt.Errorf("%w: the i.i.d. bootstrap would destroy the dynamics of a GAS copula; use stattest.Bootstrap", crudevol.ErrArgument))
	}
	s, err := m.newStudy(ctx, r, replicates, opts)
	if err != nil {
		return nil, err
	}
	z := vec.Rows(r.Dim(), r.Len())
	err = s.model.each(r, func(t int, l *jointLaw, _ []float64) {
		for i := range z {
			z[i][t] = l.standardize(i, r.Values[i][t])
		}
	})
	if err != nil {
		return nil, err
	}
	outcome, err := bootstrap.Run(ctx, s.settings, "bootstrap", replicates, func(rng *rand.Rand) ([]float64, error) {
		sample, err := s.model.rebuild(bootstrap.Pick(z, bootstrap.Indices(rng, r.Len(), 1)), rng)
		if err != nil {
			return nil, err
		}
		sample.Names = r.Names
		_, est, err := s.refit(sample)
		if err != nil {
			return nil, err
		}
		return bootstrap.Values(s.estimate, est)
	})
	if err != nil {
		return nil, prefix(err)
	}
	return outcome.Summarize("i.i.d. bootstrap of the residuals", s.estimate), nil
}

// rebuild returns the returns that have the standardized residuals z.
func (m *Joint) rebuild(z [][]float64, rng *rand.Rand) (crudevol.Returns, error) {
	r := crudevol.Returns{Values: vec.Rows(len(z), len(z[0])), Realized: vec.Rows(len(z), len(z[0]))}
	recursion, err := m.recursion()
	if err != nil {
		return r, err
	}
	memory, obs := recursion.Start(), crudevol.Observation{Values: make([]float64, len(z))}
	var l crudevol.Law
	for t := 0; t < r.Len() && err == nil; t++ {
		l = recursion.Law(l, memory)
		for i := range z {
			obs.Values[i] = l.(*jointLaw).restore(i, z[i][t])
			r.Values[i][t] = obs.Values[i]
		}
		recursion.Complete(memory, &obs, rng)
		for i, x := range obs.Realized {
			r.Realized[i][t] = x
		}
		err = recursion.Step(memory, obs)
	}
	return r, err
}

// Goodness holds tests of whether a [Joint] describes some returns. Printing it gives
// a table.
type Goodness struct {
	// Margins tests whether each asset's uniforms are uniform. It is empty for
	// empirical margins, which are so by construction.
	Margins []Distance

	// Copula tests whether the Rosenblatt transform of the uniforms is independent.
	Copula Distance

	// Replicates counts the simulated samples, and Failures lists those that could not
	// be fitted. The p-values come from the rest.
	Replicates int
	Failures   []crudevol.Failure
}

// Distance is how far a sample's distribution function lies from a model's, at the
// sample's own points. KS is the largest gap, of Kolmogorov and Smirnov, and CvM the
// sum of their squares, of Cramér and von Mises. A small p-value rejects the model.
type Distance struct {
	Name      string
	KS, KSP   float64
	CvM, CvMP float64
}

// GoodnessOfFit fits a copy of m to r, and tests its margins and its copula. The
// p-values allow for the estimation: each replicate simulates the fitted model, fits
// both steps again and takes the same distances (Genest, Rémillard and Beaudoin 2009).
// The options are as for [Joint.Bootstrap].
func (m *Joint) GoodnessOfFit(ctx context.Context, r crudevol.Returns, replicates int, opts ...crudevol.Option) (*Goodness, error) {
	s, err := m.newStudy(ctx, r, replicates, opts)
	if err != nil {
		return nil, err
	}
	observed, err := s.model.distances(r)
	if err != nil {
		return nil, err
	}
	outcome, err := bootstrap.Run(ctx, s.settings, "goodness of fit", replicates, func(rng *rand.Rand) ([]float64, error) {
		sample, err := crudevol.Simulate(ctx, s.model, r.Len(), crudevol.WithSeed(rng.Uint64()))
		if err != nil {
			return nil, err
		}
		sample.Names = r.Names
		refitted, _, err := s.refit(sample)
		if err != nil {
			return nil, err
		}
		return refitted.distances(sample)
	})
	if err != nil {
		return nil, prefix(err)
	}
	distance := func(name string, k int) Distance {
		return Distance{name, observed[k], outcome.P(k, observed[k]), observed[k+1], outcome.P(k+1, observed[k+1])}
	}
	g := &Goodness{Copula: distance(s.model.Copula.handle().String(), 0), Replicates: replicates, Failures: outcome.Failures}
	for i := 0; i < r.Dim() && !m.Empirical; i++ {
		g.Margins = append(g.Margins, distance("margin of "+r.Name(i), 2+2*i))
	}
	return g, nil
}

// distances returns KS and CvM for the copula, and then for each margin.
func (m *Joint) distances(r crudevol.Returns) ([]float64, error) {
	var given [][]float64
	u := make([][][]float64, r.Dim())
	err := m.each(r, func(_ int, l *jointLaw, y []float64) {
		row, _ := l.copula().unfold(y)
		given = append(given, row)
		for i, score := range y {
			u[i] = append(u[i], []float64{special.NormalCDF(score)})
		}
	})
	var out []float64
	for _, points := range append([][][]float64{given}, u...) {
		ks, cvm := fromIndependence(points)
		out = append(out, ks, cvm)
	}
	return out, err
}

// fromIndependence returns the distances of points in the unit cube from independent
// uniforms. It sorts them.
func fromIndependence(points [][]float64) (ks, cvm float64) {
	slices.SortFunc(points, slices.Compare)
	var seen []float64 // the last coordinates so far, sorted
	for t, p := range points {
		last := p[len(p)-1]
		below, _ := slices.BinarySearchFunc(seen, last, func(x, last float64) int { return cmp.Or(cmp.Compare(x, last), -1) })
		if seen = slices.Insert(seen, below, last); len(p) > 2 {
			below = 0
			for _, q := range points[:t] {
				if slices.EqualFunc(q, p, func(a, b float64) bool { return a <= b }) {
					below++
				}
			}
		}
		model := 1.0
		for _, x := range p {
			model *= x
		}
		gap := math.Abs(model - float64(below+1)/float64(len(points)))
		ks, cvm = max(ks, gap), cvm+gap*gap
	}
	return ks, cvm
}

// String returns the table.
func (g *Goodness) String() string {
	if g == nil {
		return "no tests"
	}
	var rows [][]string
	for _, d := range append(slices.Clip(g.Margins), g.Copula) {
		rows = append(rows, []string{d.Name, fmt.Sprintf("%.4f", d.KS), fmt.Sprintf("%.3f", d.KSP), fmt.Sprintf("%.4f", d.CvM), fmt.Sprintf("%.3f", d.CvMP)})
	}
	var b strings.Builder
	b.WriteString(text.Table([]string{"Goodness of fit", "KS", "p", "CvM", "p"}, rows))
	fmt.Fprintf(&b, "The p-values come from %d simulations, of which %d failed. A small one rejects the model.\n", g.Replicates, len(g.Failures))
	return b.String()
}
