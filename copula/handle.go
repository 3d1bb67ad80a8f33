package copula

import (
	"fmt"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// handle is the shared code's view of an exported copula: a copy of its contents, and a way to write
// estimates back. Every method of an exported copula calls the handle's method of the same name.
type handle struct {
	spec

	// store writes estimates into the exported copula's fields.
	store func(spec)

	// inner lists the exported copulas within this one, innermost first, which store writes to as well.
	inner []Copula

	// err says why the exported copula cannot be used at all, not even by Fit.
	err error
}

var (
	errNilModel = fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	nilHandle   = handle{err: errNilModel}
)

// thetaHandle returns the handle of a family whose only field is theta.
func thetaHandle(kind pair.Kind, theta *float64) handle {
	return handle{
		spec:  bivariateSpec(kind, pair.Params{First: *theta}),
		store: func(s spec) { *theta = s.Params.First },
	}
}

// tailHandle returns the handle of a family whose fields are the dependence of its tails.
func tailHandle(kind pair.Kind, upper, lower *float64) handle {
	return handle{
		spec: bivariateSpec(kind, pair.Params{First: *upper, Second: *lower}),
		store: func(s spec) {
			*upper = s.Params.First
			*lower = s.Params.Second
		},
	}
}

// wrapError names the package and, if it is known, the copula in an error, unless that is nil.
func (h handle) wrapError(err error) error {
	if err == nil {
		return nil
	}
	if h.err != nil {
		return fmt.Errorf("copula: %w", err)
	}
	return fmt.Errorf("copula: %v: %w", h.spec, err)
}

// prepareFor returns the copula prepared for use, if it is valid and joins dim assets.
func (h handle) prepareFor(dim int) (prepared, error) {
	if h.err != nil {
		return prepared{}, h.err
	}
	c, err := h.prepare()
	if err != nil {
		return prepared{}, err
	}
	if dim != c.dim {
		return prepared{}, fmt.Errorf("%w: %d assets for a copula of %d", crudevol.ErrArgument, dim, c.dim)
	}
	return c, nil
}

// prepareAt returns the prepared copula and the normal scores of a point. Its errors are wrapped.
func (h handle) prepareAt(point ...float64) (prepared, []float64, error) {
	c, err := h.prepareFor(len(point))
	if err != nil {
		return prepared{}, nil, h.wrapError(err)
	}

	y := make([]float64, len(point))
	for i, u := range point {
		if !within(u, 0, 1) {
			err := fmt.Errorf("%w: the arguments are %v: each must lie from 0 to 1", crudevol.ErrArgument, point)
			return prepared{}, nil, h.wrapError(err)
		}
		y[i] = pair.NormalScore(u)
	}
	return c, y, nil
}

func (h handle) logProb(point ...float64) (float64, error) {
	c, y, err := h.prepareAt(point...)
	if err != nil {
		return 0, err
	}
	return c.logProb(y), nil
}

func (h handle) cdf(u, v float64) (float64, error) {
	c, y, err := h.prepareAt(u, v)
	if err != nil {
		return 0, err
	}
	// The bounds of Fréchet and Hoeffding make it exact at the edges, where normal scores are clamped.
	p := c.CDF(y[0], y[1])
	return min(max(p, u+v-1), u, v), nil
}

func (h handle) conditional(u, v float64) (float64, error) {
	c, y, err := h.prepareAt(u, v)
	if err != nil {
		return 0, err
	}
	if v == 0 || v == 1 {
		return v, nil
	}
	return c.Conditional(y[0], y[1]), nil
}

func (h handle) conditionalQuantile(u, p float64) (float64, error) {
	c, y, err := h.prepareAt(u, p)
	if err != nil {
		return 0, err
	}
	if p == 0 || p == 1 {
		return p, nil
	}
	return special.NormalCDF(c.ConditionalQuantile(y[0], y[1])), nil
}

func (h handle) randN(dst []float64, rng *rand.Rand) error {
	c, err := h.prepareFor(len(dst))
	if err != nil {
		return h.wrapError(err)
	}
	if err := law.CheckDraw(dst, c.dim, rng); err != nil {
		return h.wrapError(err)
	}

	c.drawScores(dst, rng)
	for i, y := range dst {
		dst[i] = pair.Uniform(y)
	}
	return nil
}

func (h handle) rand(rng *rand.Rand) (u, v float64, err error) {
	var draw [bivariate]float64
	err = h.randN(draw[:], rng)
	return draw[0], draw[1], err
}

func (h handle) tau() (float64, error) {
	c, err := h.prepareFor(bivariate)
	if err != nil {
		return 0, h.wrapError(err)
	}
	return c.Tau(), nil
}

func (h handle) tailDependence() (lower, upper float64, err error) {
	c, err := h.prepareFor(bivariate)
	if err != nil {
		return 0, 0, h.wrapError(err)
	}
	lower, upper = c.TailDependence()
	return lower, upper, nil
}
