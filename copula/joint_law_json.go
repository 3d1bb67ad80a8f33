package copula

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/support/jsonform"
	"github.com/crudevol/crudevol/internal/support/lawjson"
	"github.com/crudevol/crudevol/univariate"
)

// jointKind is the kind of a jointLaw in JSON.
const jointKind = "copula.Joint"

func init() { lawjson.Register(jointKind, decodeJointLaw) }

// jointLawJSON is what a jointLaw does not share with other periods.
type jointLawJSON struct {
	Kappa                        float64 `json:",omitempty"`
	MarginMeans, MarginVariances []float64
}

// Describe returns what JSON keeps of l.
func (l *jointLaw) Describe() (lawjson.Description, error) {
	params := jointLawJSON{Kappa: l.kappa}
	for _, m := range l.moments {
		params.MarginMeans = append(params.MarginMeans, m.mean)
		params.MarginVariances = append(params.MarginVariances, m.variance)
	}
	d, err := lawjson.Describe(jointKind, params)
	d.Shared = l.residualCopula
	return d, err
}

// MarshalJSON encodes l as a path of one period.
func (l *jointLaw) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeJointLaw(d *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	shared, err := lawjson.Shared(d, r, decodeResidualCopula)
	if err != nil {
		return nil, err
	}
	var p jointLawJSON
	if err := json.Unmarshal(r.Params, &p); err != nil {
		return nil, err
	}
	complete := len(p.MarginMeans) == shared.dim && len(p.MarginVariances) == shared.dim
	if !complete || slices.Min(p.MarginVariances) <= 0 {
		return nil, errors.New("it needs a mean and a positive variance for each margin")
	}

	l := &jointLaw{residualCopula: shared, kappa: p.Kappa}
	for i, mean := range p.MarginMeans {
		l.moments = append(l.moments, marginMoments{mean: mean, variance: p.MarginVariances[i]})
	}
	return l, nil
}

// residualCopulaJSON is a residualCopula in JSON.
type residualCopulaJSON struct {
	Family     string
	Params     pair.Params
	Reflection pair.Reflection
	Corr       [][]float64
	GAS        *gasJSON
	Dists      []dist.Law  // one for each margin
	Residuals  [][]float64 // none unless the margins are empirical
}

type gasJSON struct{ Omega, Alpha, Beta float64 }

// MarshalJSON encodes the copula and the margins' distributions.
func (r *residualCopula) MarshalJSON() ([]byte, error) {
	form := residualCopulaJSON{Family: r.Kind.String(), Params: r.Params, Reflection: r.Reflection, Corr: r.corr}
	if r.isGAS {
		form.GAS = &gasJSON{Omega: r.gas.omega, Alpha: r.gas.alpha, Beta: r.gas.beta}
	}
	for _, m := range r.margins {
		form.Dists = append(form.Dists, m.parametric.law)
		if m.isEmpirical() {
			form.Residuals = append(form.Residuals, m.empirical)
		}
	}
	return jsonform.Marshal(form)
}

func decodeResidualCopula(data []byte) (*residualCopula, error) {
	var form residualCopulaJSON
	if err := jsonform.Unmarshal(data, &form); err != nil {
		return nil, err
	}
	c, err := form.copula()
	if err != nil {
		return nil, err
	}
	margins, err := form.marginals(c.dim, c.Kind)
	if err != nil {
		return nil, err
	}
	return newResidualCopula(c, margins), nil
}

// copula checks the copula, and prepares it.
func (form residualCopulaJSON) copula() (prepared, error) {
	kind := pair.Normal
	for kind.String() != form.Family {
		if kind == pair.SymmetrizedJC {
			return prepared{}, fmt.Errorf("the copula family %.40q is unknown", form.Family)
		}
		kind++
	}

	s := ellipticalSpec(kind, form.Params, form.Corr)
	s.Reflection = form.Reflection
	if form.GAS != nil {
		if kind.HasTailParams() {
			return prepared{}, fmt.Errorf("GAS cannot move a %v copula", kind)
		}
		s.isGAS = true
		s.gas = gasParams{omega: form.GAS.Omega, alpha: form.GAS.Alpha, beta: form.GAS.Beta}
	}
	return s.prepare()
}

// marginals checks the distributions of dim margins, and returns them for a copula of the family.
func (form residualCopulaJSON) marginals(dim int, family pair.Kind) ([]*marginal, error) {
	if len(form.Dists) != dim || slices.Contains(form.Dists, nil) {
		return nil, fmt.Errorf("it needs %d Dists", dim)
	}
	residuals := form.Residuals
	model := Joint{Margins: make([]univariate.Model, dim), Empirical: len(residuals) > 0, Residuals: residuals}
	if err := model.validateResiduals(); err != nil {
		return nil, err
	}
	if len(residuals) == 0 {
		residuals = make([][]float64, dim)
	}

	margins := make([]*marginal, dim)
	for i, d := range form.Dists {
		if err := d.Validate(); err != nil {
			return nil, err
		}
		margins[i] = newMarginal(law.ShapeOf(d), residuals[i], family)
	}
	return margins, nil
}
