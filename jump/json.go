package jump

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/support/lawjson"
)

// The kinds of distribution in JSON.
const (
	arjiKind = "jump.ARJI"
	cbpKind  = "jump.CBPGARCH"
)

func init() {
	lawjson.Register(arjiKind, decodeARJILaw)
	lawjson.Register(cbpKind, decodeCBPLaw)
}

var errLawParams = errors.New("the parameters of its diffusion or its jumps are out of range")

// isBadIntensity reports whether no model gives such an expected number of jumps in a period.
func isBadIntensity(lambda float64) bool {
	const maxDecodedIntensity = 1e6
	return lambda < 0 || lambda > maxDecodedIntensity
}

// arjiLawJSON is the parameters of an arjiLaw in JSON.
type arjiLawJSON struct{ DiffusionVariance, Lambda, Theta, Delta float64 }

// Describe returns what JSON keeps of l.
func (l *arjiLaw) Describe() (lawjson.Description, error) {
	params := arjiLawJSON{DiffusionVariance: l.h, Lambda: l.lambda, Theta: l.theta, Delta: l.delta}
	return lawjson.Describe(arjiKind, params)
}

// MarshalJSON encodes l as a path of one period.
func (l *arjiLaw) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeARJILaw(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	var p arjiLawJSON
	if err := json.Unmarshal(r.Params, &p); err != nil {
		return nil, err
	}
	if p.DiffusionVariance <= 0 || isBadIntensity(p.Lambda) {
		return nil, errLawParams
	}
	return &arjiLaw{mu: r.Mean[0], h: p.DiffusionVariance, lambda: p.Lambda, theta: p.Theta, delta: p.Delta}, nil
}

// cbpLawJSON is the parameters of a cbpLaw in JSON.
type cbpLawJSON struct {
	DiffusionCov [packedSize]float64 // the lower triangle, by rows
	Lambda       [jumpKinds]float64
	Theta, Delta [2]float64
	Rho          float64
}

// Describe returns what JSON keeps of l.
func (l *cbpLaw) Describe() (lawjson.Description, error) {
	params := cbpLawJSON{DiffusionCov: l.h, Lambda: l.lambda, Theta: l.theta, Delta: l.delta, Rho: l.rho}
	return lawjson.Describe(cbpKind, params)
}

// MarshalJSON encodes l as a path of one period.
func (l *cbpLaw) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeCBPLaw(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	var p cbpLawJSON
	if err := json.Unmarshal(r.Params, &p); err != nil {
		return nil, err
	}
	hasVariances := p.DiffusionCov[at00] > 0 && p.DiffusionCov[at11] > 0
	if !hasVariances || math.Abs(p.Rho) > 1 || slices.ContainsFunc(p.Lambda[:], isBadIntensity) {
		return nil, errLawParams
	}
	l := &cbpLaw{h: p.DiffusionCov, lambda: p.Lambda, theta: p.Theta, delta: p.Delta, rho: p.Rho}
	copy(l.mu[:], r.Mean)
	return l, nil
}
