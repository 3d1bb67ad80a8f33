package lawjson

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/crudevol/crudevol/internal/support/jsonform"
)

// Builder rebuilds a distribution from a record, whose moments have been checked. It must check the rest.
type Builder func(d *Decoder, r Record) (Law, error)

var builders = map[string]Builder{}

// Register adds a kind of distribution. It is for init functions.
func Register(kind string, build Builder) { builders[kind] = build }

// Decoder rebuilds the distributions of one list.
type Decoder struct {
	encoded []json.RawMessage
	shared  []json.Marshaler // those of encoded that have been rebuilt
}

// Decode rebuilds a list's distributions, all of which are an L.
func Decode[L Law](list List) ([]L, error) {
	d := &Decoder{encoded: list.Shared, shared: make([]json.Marshaler, len(list.Shared))}
	return DecodeAll[L](d, list.Laws)
}

// DecodeAll rebuilds some distributions of a list, such as the components of a mixture.
func DecodeAll[L Law](d *Decoder, records []Record) ([]L, error) {
	laws := make([]L, len(records))
	for k, r := range records {
		law, err := d.build(r)
		if err != nil {
			return nil, fmt.Errorf("distribution %d: %w", k, err)
		}
		laws[k] = law.(L)
	}
	return laws, nil
}

func (d *Decoder) build(r Record) (Law, error) {
	build := builders[r.Kind]
	if build == nil {
		return nil, fmt.Errorf("the kind %.40q is unknown: the program must import the package of the model "+
			"that made the path", r.Kind)
	}
	if err := r.checkMoments(); err != nil {
		return nil, err
	}
	law, err := build(d, r)
	if err != nil {
		return nil, err
	}
	if law.Dim() != len(r.Mean) {
		return nil, fmt.Errorf("it has %d means for %d assets", len(r.Mean), law.Dim())
	}
	return law, nil
}

func (r Record) checkMoments() error {
	if len(r.Mean) == 0 || len(r.Cov) != len(r.Mean) {
		return errors.New("it needs a Mean and a row of Cov for each asset")
	}
	if err := jsonform.CheckSymmetric(r.Cov); err != nil {
		return err
	}
	for i, row := range r.Cov {
		if row[i] <= 0 {
			return fmt.Errorf("the variance of asset %d is not positive", i)
		}
	}
	return nil
}

// Shared returns the shared value of a record, which it builds only the first time.
func Shared[S json.Marshaler](d *Decoder, r Record, build func(data []byte) (S, error)) (S, error) {
	var none S
	if r.Shared == nil || *r.Shared < 0 || *r.Shared >= len(d.shared) {
		return none, errors.New("its Shared part is missing")
	}
	if known, ok := d.shared[*r.Shared].(S); ok {
		return known, nil
	}
	value, err := build(d.encoded[*r.Shared])
	if err != nil {
		return none, err
	}
	d.shared[*r.Shared] = value
	return value, nil
}
