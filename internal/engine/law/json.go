package law

import (
	"encoding/json"
	"errors"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/support/jsonform"
	"github.com/crudevol/crudevol/internal/support/lawjson"
)

// The kinds of distribution in JSON.
const (
	scaledKind     = "univariate"
	ellipticalKind = "elliptical"
	mixtureKind    = "mixture"
)

func init() {
	lawjson.Register(scaledKind, decodeScaled)
	lawjson.Register(ellipticalKind, decodeElliptical)
	lawjson.Register(mixtureKind, decodeMixture)
}

// scaledParams is the parameters of a Scaled in JSON.
type scaledParams struct{ Dist dist.Law }

// Describe returns what JSON keeps of l.
func (l *Scaled) Describe() (lawjson.Description, error) {
	params, err := jsonform.Marshal(scaledParams{Dist: l.Z})
	return lawjson.Description{Kind: scaledKind, Params: params}, err
}

// MarshalJSON encodes l as a path of one period.
func (l *Scaled) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeScaled(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	var params scaledParams
	if err := jsonform.Unmarshal(r.Params, &params); err != nil {
		return nil, err
	}
	if params.Dist == nil {
		return nil, errors.New("it has no Dist")
	}
	return &Scaled{Mu: r.Mean[0], Variance: r.Cov[0][0], Z: params.Dist}, params.Dist.Validate()
}

// ellipticalParams is the parameters of an Elliptical in JSON. The normal distribution has none.
type ellipticalParams struct {
	Nu float64 `json:",omitempty"`
}

// Describe returns what JSON keeps of l.
func (l *Elliptical) Describe() (lawjson.Description, error) {
	return lawjson.Describe(ellipticalKind, ellipticalParams{Nu: l.nu})
}

// MarshalJSON encodes l as a path of one period.
func (l *Elliptical) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeElliptical(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	var params ellipticalParams
	if err := json.Unmarshal(r.Params, &params); err != nil {
		return nil, err
	}
	l := NewElliptical(len(r.Mean), params.Nu)
	l.SetMoments(r.Mean, sym.Pack(r.Cov))
	if params.Nu == 0 {
		return l, nil
	}
	return l, dist.StudentT{Nu: params.Nu}.Validate()
}

// Describe returns what JSON keeps of m.
func (m *Mixture) Describe() (lawjson.Description, error) {
	d := lawjson.Description{Kind: mixtureKind}
	for _, part := range m.parts {
		d.Parts = append(d.Parts, part)
	}
	return d, nil
}

// MarshalJSON encodes m as a path of one period.
func (m *Mixture) MarshalJSON() ([]byte, error) { return lawjson.Marshal(m) }

func decodeMixture(d *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	parts, err := lawjson.DecodeAll[crudevol.Law](d, r.Parts)
	if err != nil {
		return nil, err
	}
	if len(parts) == 0 {
		return nil, errors.New("the mixture has no Parts")
	}
	for _, part := range parts {
		if part.Dim() != len(r.Mean) {
			return nil, errors.New("the mixture's Parts differ from it in their number of assets")
		}
	}
	return NewMixture(parts), nil
}
