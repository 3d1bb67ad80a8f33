package copula

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/archive"
)

// Copula is a model of pairs of uniforms: a constant [Family] or a [GAS]. Only this
// package implements it.
type Copula interface {
	// Fit estimates the parameters by maximum likelihood and stores them. After an
	// error the copula is unchanged. The standard errors take the uniforms as known.
	Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error)

	// LogLik returns the log-likelihood.
	LogLik(u, v []float64) (float64, error)

	handle() handle
}

// Family is a copula with constant parameters.
type Family interface {
	Copula

	// LogProb returns the log density.
	LogProb(u, v float64) (float64, error)

	// CDF returns P(U ≤ u, V ≤ v).
	CDF(u, v float64) (float64, error)

	// Conditional returns P(V ≤ v | U = u), which is the derivative of CDF in u.
	Conditional(u, v float64) (float64, error)

	// ConditionalQuantile returns the v at which Conditional is p.
	ConditionalQuantile(u, p float64) (float64, error)

	// Rand returns a random draw, strictly inside the unit square.
	Rand(rng *rand.Rand) (u, v float64, err error)

	// Tau returns Kendall's rank correlation.
	Tau() (float64, error)

	// TailDependence returns the limits of P(V ≤ q | U ≤ q) as q falls to 0, and of
	// P(V > q | U > q) as it rises to 1.
	TailDependence() (lower, upper float64, err error)
}

func init() {
	archive.Register(&Joint{})
	archive.Register[Copula](&Normal{}, &StudentT{}, &Clayton{}, &Gumbel{}, &Frank{}, &JoeClayton{}, &SymmetrizedJoeClayton{}, &Rotated{}, &GAS{})
}

// handle is a public copula's contents, and the way to change them.
type handle struct {
	form
	store func(form)
	// err says why the public copula cannot be used at all.
	err error
}

var nilHandle = handle{err: fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)}

func invalid(why string) error { return fmt.Errorf("%w: %s", crudevol.ErrParams, why) }

// newHandle returns the handle of a family of two assets with the given fields.
func newHandle(kind pair.Kind, fields ...*float64) handle {
	h := handle{form: form{Copula: pair.Copula{Kind: kind}, dim: 2}, store: func(f form) {
		for i, field := range fields {
			*field = f.X[i]
		}
	}}
	for i, field := range fields {
		h.X[i] = *field
	}
	return h
}

func ellipticalHandle(c pair.Copula, corr [][]float64, store func(form)) handle {
	return handle{form: form{Copula: c, dim: max(len(corr), 2), corr: corr}, store: store}
}

func (h handle) fail(err error) error {
	switch {
	case err == nil:
		return nil
	case h.err != nil:
		return fmt.Errorf("copula: %w", err)
	}
	return fmt.Errorf("copula: %v: %w", h.form, err)
}

// open returns the copula ready for use on dim assets, if its parameters are valid.
func (h handle) open(dim int) (ready, error) {
	if h.err != nil {
		return ready{}, h.err
	}
	c, err := h.ready()
	if err == nil && dim != c.dim {
		err = fmt.Errorf("%w: %d assets for a copula of %d", crudevol.ErrArgument, dim, c.dim)
	}
	return c, err
}

// at is open with the scores of a point.
func (h handle) at(u ...float64) (c ready, y []float64, err error) {
	c, err = h.open(len(u))
	for _, v := range u {
		if !(v >= 0 && v <= 1) && err == nil {
			err = fmt.Errorf("%w: the arguments are %v: each must lie from 0 to 1", crudevol.ErrArgument, u)
		}
		if err != nil {
			return c, nil, h.fail(err)
		}
		y = append(y, pair.Score(v))
	}
	return c, y, h.fail(err)
}

// apply returns a function of the scores of a pair.
func (h handle) apply(u, v float64, f func(c pair.Copula, a, b float64) float64) (float64, error) {
	c, y, err := h.at(u, v)
	if err != nil {
		return 0, err
	}
	return f(c.Copula, y[0], y[1]), nil
}

func (h handle) logProb(u ...float64) (float64, error) {
	c, y, err := h.at(u...)
	if err != nil {
		return 0, err
	}
	return c.logProb(y), nil
}

func (h handle) cdf(u, v float64) (float64, error) {
	p, err := h.apply(u, v, pair.Copula.CDF)
	if err != nil {
		return 0, err
	}
	return min(max(p, u+v-1), u, v), nil
}

func (h handle) conditional(u, v float64) (float64, error) {
	p, err := h.apply(u, v, pair.Copula.Conditional)
	if err == nil && (v == 0 || v == 1) {
		return v, nil
	}
	return p, err
}

func (h handle) quantile(u, p float64) (float64, error) {
	v, err := h.apply(u, p, func(c pair.Copula, a, w float64) float64 { return special.NormalCDF(c.Inverse(a, w)) })
	if err == nil && (p == 0 || p == 1) {
		return p, nil
	}
	return v, err
}

func (h handle) draw(dst []float64, rng *rand.Rand) error {
	c, err := h.open(len(dst))
	if err == nil {
		err = law.CheckDraw(dst, c.dim, rng)
	}
	if err != nil {
		return h.fail(err)
	}
	c.draw(dst, rng)
	for i, y := range dst {
		dst[i] = pair.Uniform(y)
	}
	return nil
}

func (h handle) rand(rng *rand.Rand) (u, v float64, err error) {
	var both [2]float64
	err = h.draw(both[:], rng)
	return both[0], both[1], err
}

func (h handle) tau() (float64, error) {
	return h.apply(0, 0, func(c pair.Copula, _, _ float64) float64 { return c.Tau() })
}

func (h handle) tails() (lower, upper float64, err error) {
	c, err := h.open(2)
	if err == nil {
		lower, upper = c.Tails()
	}
	return lower, upper, h.fail(err)
}

func (h handle) logLik(u, v []float64) (float64, error) {
	d, err := h.filter(u, v, false)
	if err != nil {
		return 0, err
	}
	return vec.Sum(d.LogProb), nil
}
