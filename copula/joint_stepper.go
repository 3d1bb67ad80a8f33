package copula

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/univariate"
)

func (m *Joint) stepper() stepper.Model {
	recursion, err := m.recursion()
	return stepper.Model{Name: "copula: Joint", Recursion: recursion, Err: err}
}

func (m *Joint) recursion() (stepper.Recursion, error) {
	if m == nil {
		return nil, nilHandle.err
	}
	if len(m.Margins) == 0 || m.Copula == nil {
		return nil, fmt.Errorf("%w: call Fit, or set its Margins and Copula", crudevol.ErrNotFitted)
	}
	margins, _, err := margin.OpenAll(m.Margins, univariate.PartsOf)
	if err != nil {
		return nil, err
	}
	variances, err := margins.Recursions()
	if err != nil {
		return nil, err
	}
	h := m.Copula.handle()
	c, err := h.open(h.dim)
	switch {
	case err != nil:
		return nil, err
	case c.dim != len(margins):
		return nil, invalid(fmt.Sprintf("there are %d margins for a copula of %d assets", len(margins), c.dim))
	case m.Empirical && len(m.Residuals) != c.dim || !m.Empirical && len(m.Residuals) != 0:
		return nil, invalid("Residuals must have a list for each asset if Empirical, and none if not")
	}
	laws := make([]*marginal, c.dim)
	for i := range laws {
		var sorted []float64
		if m.Empirical {
			if sorted = m.Residuals[i]; len(sorted) < 2 || !vec.Finite(sorted) || !slices.IsSorted(sorted) || sorted[0] == sorted[len(sorted)-1] {
				return nil, invalid(fmt.Sprintf("Residuals[%d] must be finite, ascending and not all the same", i))
			}
		}
		laws[i] = newMarginal(margins[i].Shape, sorted)
	}
	b := newBond(c, laws)
	return stepper.NewShaped(margins.Means(), stepper.NewMargins(variances, b), b.law), nil
}

// The methods below are the bond's stepper. Its memory is a unit matrix, since the laws
// work out their own correlations, and then κ.

func (b *bond) Start() []float64 {
	memory := make([]float64, sym.Size(b.dim)+1)
	for i := range b.dim {
		memory[sym.Index(i, i)] = 1
	}
	if b.driven {
		memory[len(memory)-1] = b.Kappa()
	}
	return memory
}

func (b *bond) Step(memory, z []float64) {
	if kappa := &memory[len(memory)-1]; b.driven {
		*kappa = b.next(*kappa, []float64{b.margins[0].observed(z[0]), b.margins[1].observed(z[1])})
	}
}

func (b *bond) Expect(memory []float64) {
	memory[len(memory)-1] = b.omega + b.beta*memory[len(memory)-1]
}

func (b *bond) law(old crudevol.Law, mean, total, memory []float64) crudevol.Law {
	l, ok := old.(*jointLaw)
	if !ok {
		l = &jointLaw{bond: b, moments: make([]float64, 2*b.dim)}
	}
	for i := range b.dim {
		l.moments[2*i], l.moments[2*i+1] = mean[i], total[sym.Index(i, i)]
	}
	l.kappa = memory[len(memory)-1]
	return l
}
