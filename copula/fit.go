package copula

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// scores returns the normal scores of series of uniforms.
func scores(u [][]float64) (crudevol.Returns, error) {
	y := crudevol.NewReturns(slices.Clone(u)...)
	if len(u) == 2 {
		y.Names = []string{"u", "v"}
	}
	for i, series := range u {
		if len(series) != len(u[0]) || len(series) == 0 {
			return y, fmt.Errorf("%w: %s has %d uniforms and %s %d: each needs one for every period", crudevol.ErrData, y.Name(i), len(series), y.Name(0), len(u[0]))
		}
		y.Values[i] = make([]float64, len(series))
		for t, v := range series {
			if !(v > 0 && v < 1) {
				return y, fmt.Errorf("%w: %s is %v %s: uniforms must lie strictly between 0 and 1, as ranks over T + 1 do", crudevol.ErrData, y.Name(i), v, y.When(t))
			}
			y.Values[i][t] = pair.Score(v)
		}
	}
	return y, nil
}

func (h handle) fit(ctx context.Context, u [][]float64, opts []crudevol.Option) (est *crudevol.Estimate, err error) {
	defer func() { err = h.fail(err) }()
	if h.err != nil {
		return nil, h.err
	}
	y, err := scores(u)
	if err != nil {
		return nil, err
	}
	d, s, err := mle.Begin(ctx, y, opts)
	if err != nil {
		return nil, err
	}
	f, err := h.begin(d, s.Dim())
	if err != nil {
		return nil, err
	}
	if err := d.Check(s, f.layout(s)); err != nil {
		return nil, err
	}
	f, solution, err := f.solve(d, f.reflect(s))
	if err != nil {
		return nil, err
	}
	step, err := d.Examine(solution)
	if err != nil {
		return nil, err
	}
	if est, err = d.Report(f.String(), s.Len(), solution.Best().LogLik, step); err == nil {
		h.store(f)
	}
	return est, err
}

// begin returns the form to fit to dim assets. It keeps its parameters, which must then
// be valid, only for a warm start.
func (f form) begin(d *mle.Driver, dim int) (form, error) {
	if err := f.checkDim(dim); err != nil {
		return f, err
	}
	if d.WarmStart && f.fitted() && f.dim == dim {
		_, err := f.ready()
		return f, err
	}
	return form{Copula: pair.Copula{Kind: f.Kind, Flip: f.Flip}, dim: dim, driven: f.driven}, nil
}

// reflect returns the scores as the kernels take them.
func (f form) reflect(s mle.Sample) mle.Sample {
	s.Values = slices.Clone(s.Values)
	for i, flip := range f.Flip {
		if flip {
			s.Values[i] = slices.Clone(s.Values[i])
			vec.Affine(s.Values[i], 0, -1, s.Values[i])
		}
	}
	return s
}

func (f form) layout(s mle.Sample) (l mle.Layout) {
	const edge = 1 - 1e-9
	switch {
	case f.driven:
		l.Params = []mle.Param{mle.Free("omega", 1), mle.Bounded("alpha", 0, 3), mle.Bounded("beta", 0, crudevol.MaxPersistence)}
		l.Persistence = []mle.Persistence{{Of: "the dependence", Eval: func(x []float64) float64 { return x[2] }}}
	case f.dim > 2:
		for _, at := range sym.Below(f.dim) {
			l.Params = append(l.Params, mle.Bounded(s.ParamName("rho", 1, at.J, at.I), -edge, edge))
		}
	case f.Kind.Elliptical():
		l.Params = []mle.Param{mle.Bounded("rho", -edge, edge)}
	case f.Kind >= pair.JoeClayton:
		l.Params = []mle.Param{mle.Bounded("upper", 1e-6, 0.999), mle.Bounded("lower", 1e-6, 0.999)}
	default:
		least := [...]float64{pair.Clayton: 1e-6, pair.Gumbel: 1, pair.Frank: -500}[f.Kind]
		l.Params = []mle.Param{{Name: "theta", Lower: least, Upper: 500, Scale: 4}}
	}
	if f.Kind == pair.StudentT {
		return mle.Join(l, law.Shape{Family: law.StudentT}.Layout(s))
	}
	return l
}

// values returns the parameters in the order of the layout.
func (f form) values() (x []float64) {
	switch {
	case f.driven:
		x = []float64{f.omega, f.alpha, f.beta}
	case f.dim > 2:
		for _, at := range sym.Below(f.dim) {
			x = append(x, f.corr[at.I][at.J])
		}
	default:
		x = []float64{f.X[0]}
	}
	if f.Kind == pair.StudentT || f.Kind >= pair.JoeClayton {
		return append(x, f.X[1])
	}
	return x
}

// with is the inverse of values.
func (f form) with(x []float64) form {
	switch {
	case f.driven:
		f.omega, f.alpha, f.beta = x[0], x[1], x[2]
	case f.dim > 2:
		f.corr = sym.Correlations(x, f.dim)
	default:
		f.X[0] = x[0]
	}
	if f.Kind == pair.StudentT || f.Kind >= pair.JoeClayton {
		f.X[1] = x[len(x)-1]
	}
	return f
}

func (f form) likelihood(space *vec.Space) kernel.Likelihood {
	if f.driven {
		return pair.NewDriven(f.Kind, space.Len, f.Kappa())
	}
	return pair.NewConstant(f.Kind, f.dim, space)
}

func (f form) problem(s mle.Sample) *mle.Problem {
	none := mean.Stack(slices.Repeat([]mean.Equation{mean.Single(0, true, nil, nil)}, f.dim)...)
	return &mle.Problem{Layout: f.layout(s), Observations: s.Len(), NewKernel: func(space *vec.Space) mle.Kernel {
		return mean.NewKernel(none, s.Returns, space, f.likelihood(space))
	}}
}

// solve fits the copula to reflected scores, and returns it with its estimates.
func (f form) solve(d *mle.Driver, s mle.Sample) (form, *mle.Solution, error) {
	var current []float64
	if f.fitted() && (f.driven || f.X != [2]float64{} || f.corr != nil) {
		current = f.values()
	}
	if f.driven { // its recursion starts at the constant copula's estimate
		constant, _, err := form{Copula: pair.Copula{Kind: f.Kind, Flip: f.Flip}, dim: 2}.solve(d.WithoutFixed(), s)
		if err != nil {
			return f, nil, err
		}
		f.X = constant.X
	}
	solution, err := d.Solve(onSample{form: f, sample: s}, current)
	if err != nil {
		return f, nil, err
	}
	return f.with(solution.Best().X), solution, nil
}

// onSample is a copula with the scores that it is fitted to. It is an [mle.Model].
type onSample struct {
	form   form
	sample mle.Sample
}

func (c onSample) String() string        { return c.form.String() }
func (c onSample) Problem() *mle.Problem { return c.form.problem(c.sample) }

// Nested returns nothing. A GAS does nest its constant copula, but needs that one's estimate
// before it has a likelihood at all, so solve fits it first.
func (onSample) Nested() []mle.Submodel { return nil }

func (c onSample) Explore(s *mle.Search) error {
	f := c.form
	if err := s.ClimbAll(f.starts(s, c.sample)); err != nil {
		return err
	}
	if !f.driven || len(s.Driver.Fixed) > 0 {
		return nil
	}
	// A GAS must do no worse than the constant copula.
	constant := f.moving(f.Kappa(), 0, 0.5)
	if s.Best().LogLik < s.Kernel().Eval(constant, nil) {
		return s.Climb([][]float64{constant}, nil)
	}
	return nil
}

// moving returns the parameters of a GAS whose κ has the given mean.
func (f form) moving(level, alpha, beta float64) []float64 {
	f.omega, f.alpha, f.beta = (1-beta)*level, alpha, beta
	return f.values()
}

// starts gives a GAS memories from short to long, and a constant copula the rank
// correlation of the normal one.
func (f form) starts(search *mle.Search, s mle.Sample) [][]float64 {
	if f.driven {
		level := f.Kappa()
		if !f.Kind.Elliptical() {
			level = max(level, -3) // nearer independence the slopes vanish
		}
		return search.Screen([][][]float64{
			{f.moving(level, 0.05, 0.4), f.moving(level, 0.2, 0.6)},
			{f.moving(level, 0.03, 0.93), f.moving(level, 0.1, 0.95)},
			{f.moving(level, 0.01, 0.997), f.moving(level, 0.04, 0.99)},
		}, 10)
	}
	corr := sym.MeanProducts(s.Values)
	sym.Normalize(corr, f.dim)
	tau := 2 / math.Pi * math.Asin(corr[1])
	positive := min(max(tau, 0.02), 0.99)
	f.corr, f.X = sym.Unpack(corr, f.dim), [...][2]float64{
		pair.Normal: {corr[1]}, pair.StudentT: {corr[1], 8},
		pair.Clayton: {1.5 * positive / (1 - positive)}, pair.Gumbel: {1 / (1 - positive)}, pair.Frank: {9 * tau / (1 - 0.99*tau*tau)},
		pair.JoeClayton: {positive, positive}, pair.SymmetrizedJC: {positive, positive},
	}[f.Kind]
	return [][]float64{f.values()}
}
