package multivariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// WithParams returns a copy of m with other values for some of the parameters that its estimate
// lists. r is the sample of the fit, from which the copy takes its start values as Fit would.
// Package spillover gets its confidence bands from such copies.
func (m *BEKK) WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	return withParams(m, r, params)
}

// WithParams is as for [BEKK.WithParams].
func (m *CCC) WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	return withParams(m, r, params)
}

// WithParams is as for [BEKK.WithParams].
func (m *EWMA) WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	return withParams(m, r, params)
}

// WithParams is as for [BEKK.WithParams].
func (m *VARMAGARCH) WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	return withParams(m, r, params)
}

// WithParams is as for [BEKK.WithParams]. Correlations of QBar that are not given are taken from r,
// if Fit takes them from there.
func (m *DCC) WithParams(r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	moved := clone.Model(m)
	h := moved.handle()
	s, err := h.setParams(r, params)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", h.name(), err)
	}

	q := moved.QBar
	for _, at := range sym.OffDiagonalPairs(len(q)) {
		name := correlationParam(s, at).Name
		k := slices.IndexFunc(params, func(p crudevol.Param) bool { return p.Name == name })
		if k >= 0 {
			q[at.I][at.J] = params[k].Value * math.Sqrt(q[at.I][at.I]*q[at.J][at.J])
			q[at.J][at.I] = q[at.I][at.J]
		}
	}
	return ifValid(moved)
}

// publicModel is any of the package's models.
type publicModel interface {
	crudevol.Model
	handle() handle
}

func withParams(m publicModel, r crudevol.Returns, params []crudevol.Param) (crudevol.Model, error) {
	moved := clone.Model(m)
	h := moved.handle()
	if _, err := h.setParams(r, params); err != nil {
		return nil, fmt.Errorf("%s: %w", h.name(), err)
	}
	return ifValid(moved)
}

// ifValid returns m if it can run.
func ifValid(m publicModel) (crudevol.Model, error) {
	if err := m.handle().stepper().Check(); err != nil {
		return nil, err
	}
	return m, nil
}

// setParams stores those of the parameters that the likelihood takes, and returns the sample of r.
func (h handle) setParams(r crudevol.Returns, params []crudevol.Param) (s mle.Sample, err error) {
	if err := h.checkAssets(); err != nil {
		return s, err
	}
	f := fit{shape: h.shape}
	f.sample, err = newSample(r)
	if err != nil {
		return s, err
	}
	if err := f.startFromCurrent(h); err != nil {
		return s, err
	}
	if err := f.bind(); err != nil {
		return s, err
	}

	x := f.values()
	layout := f.layout()
	for _, p := range params {
		k := layout.Index(p.Name)
		if k < 0 || math.IsNaN(p.Value) || math.IsInf(p.Value, 0) {
			return s, fmt.Errorf("%w: %q = %v: the name must be one that the estimate lists, and the value finite",
				crudevol.ErrArgument, p.Name, p.Value)
		}
		if k < len(x) {
			x[k] = p.Value
		}
	}
	out := f.outcome(x, 0)
	*h.dist = out.shape.Replace(*h.dist)
	out.cov.store(h.mean, out.mean)
	return f.sample, nil
}
