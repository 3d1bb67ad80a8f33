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

// recursion checks the model's parameters, and returns its recursion from one period to the next.
func (m *Joint) recursion() (stepper.Recursion, error) {
	if m == nil {
		return nil, errNilModel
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
	c, err := m.residualCopula(margins)
	if err != nil {
		return nil, err
	}
	return stepper.NewShaped(margins.Means(), stepper.NewMargins(variances, c), c.lawAt), nil
}

// residualCopula checks the copula, and joins it to the margins' distributions.
func (m *Joint) residualCopula(margins margin.Models) (*residualCopula, error) {
	h := m.Copula.handle()
	c, err := h.prepareFor(h.dim)
	if err != nil {
		return nil, err
	}
	if c.dim != len(margins) {
		return nil, invalidParams("there are %d margins for a copula of %d assets", len(margins), c.dim)
	}
	if err := m.validateResiduals(); err != nil {
		return nil, err
	}

	marginals := make([]*marginal, c.dim)
	for i := range marginals {
		var sorted []float64
		if m.Empirical {
			sorted = m.Residuals[i]
		}
		marginals[i] = newMarginal(margins[i].Shape, sorted, c.Kind)
	}
	return newResidualCopula(c, marginals), nil
}

func (m *Joint) validateResiduals() error {
	lists := 0
	if m.Empirical {
		lists = len(m.Margins)
	}
	if len(m.Residuals) != lists {
		return invalidParams("Residuals must have a list for each asset if Empirical, and none if not")
	}

	for i, z := range m.Residuals {
		varies := len(z) > 1 && z[0] != z[len(z)-1]
		if !varies || !vec.Finite(z) || !slices.IsSorted(z) {
			return invalidParams("Residuals[%d] must be finite, ascending and not all the same", i)
		}
	}
	return nil
}

// The methods below make a residualCopula the correlation part of stepper.NewMargins. Its memory is
// a packed identity matrix, as each jointLaw works out its own correlations, and then κ.

// kappaIndex returns the position of κ in the memory.
func kappaIndex(memory []float64) int { return len(memory) - 1 }

// Start returns the memory of the first period.
func (r *residualCopula) Start() []float64 {
	memory := make([]float64, sym.Size(r.dim)+1)
	for i := range r.dim {
		memory[sym.Index(i, i)] = 1
	}
	memory[kappaIndex(memory)] = r.firstKappa()
	return memory
}

// Step moves κ past a period with the standardized residuals z.
func (r *residualCopula) Step(memory, z []float64) {
	if !r.isGAS {
		return
	}
	a := r.margins[0].observedScore(z[0])
	b := r.margins[1].observedScore(z[1])
	kappa := &memory[kappaIndex(memory)]
	*kappa = r.nextKappa(*kappa, a, b)
}

// Expect moves κ to its expectation a period later, as the score has a mean of zero.
func (r *residualCopula) Expect(memory []float64) {
	kappa := &memory[kappaIndex(memory)]
	*kappa = r.gas.omega + r.gas.beta*(*kappa)
}

// lawAt returns the distribution of a period. The diagonal of the packed matrix cov holds the
// margins' variances. It reuses old if it can.
func (r *residualCopula) lawAt(old crudevol.Law, mean, cov, memory []float64) crudevol.Law {
	l, ok := old.(*jointLaw)
	if !ok {
		l = &jointLaw{residualCopula: r, moments: make([]marginMoments, r.dim)}
	}
	for i := range r.dim {
		l.moments[i] = marginMoments{mean: mean[i], variance: cov[sym.Index(i, i)]}
	}
	l.kappa = memory[kappaIndex(memory)]
	return l
}
