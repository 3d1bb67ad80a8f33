// Package lawjson writes the distributions (laws) of a path as JSON, and reads them back. Each
// kind of distribution describes itself, and registers the function that rebuilds it.
package lawjson

import (
	"encoding/json"
	"fmt"
	"slices"
)

// Law is the part of a distribution that every record shows.
type Law interface {
	Dim() int
	Mean(i int) float64
	Cov(i, j int) float64
}

// Describer is a distribution that can be encoded.
type Describer interface {
	Describe() (Description, error)
}

// Description is what makes up a distribution, besides its mean and covariance.
type Description struct {
	Kind   string
	Params json.RawMessage
	Parts  []Law          // the components of a mixture
	Shared json.Marshaler // a pointer to what many periods have in common, which is written once
}

// Describe returns a description with the given parameters, a struct.
func Describe[P any](kind string, params P) (Description, error) {
	data, err := json.Marshal(params)
	return Description{Kind: kind, Params: data}, err
}

// Record is one distribution in JSON. Where Params or Parts settle the moments, Mean and Cov
// are there only for other readers.
type Record struct {
	Kind   string
	Mean   []float64
	Cov    [][]float64
	Params json.RawMessage `json:",omitempty"`
	Parts  []Record        `json:",omitempty"`
	Shared *int            `json:",omitempty"` // an index into the list's Shared
}

// List is a sequence of distributions in JSON.
type List struct {
	Laws   []Record
	Shared []json.RawMessage `json:",omitempty"`
}

// Encode returns the list of the given distributions.
func Encode[L Law](laws []L) (List, error) {
	var e encoder
	for t, law := range laws {
		record, err := e.record(law)
		if err != nil {
			return List{}, fmt.Errorf("period %d: %w", t, err)
		}
		e.list.Laws = append(e.list.Laws, record)
	}
	return e.list, nil
}

// Marshal returns the JSON of a distribution, which is that of a path of one period.
func Marshal(law Law) ([]byte, error) {
	list, err := Encode([]Law{law})
	if err != nil {
		return nil, err
	}
	return json.Marshal(list)
}

// encoder builds a list.
type encoder struct {
	list   List
	shared []json.Marshaler // the source of each of list.Shared
}

func (e *encoder) record(law Law) (Record, error) {
	describer, ok := law.(Describer)
	if !ok {
		return Record{}, fmt.Errorf("only the library's own distributions can be encoded, and this is %T; "+
			"encode the parameters that you make it from", law)
	}
	d, err := describer.Describe()
	if err != nil {
		return Record{}, err
	}

	r := Record{Kind: d.Kind, Params: d.Params}
	r.Mean, r.Cov = moments(law)
	for _, part := range d.Parts {
		record, err := e.record(part)
		if err != nil {
			return Record{}, err
		}
		r.Parts = append(r.Parts, record)
	}
	if d.Shared != nil {
		r.Shared, err = e.share(d.Shared)
	}
	return r, err
}

// share returns the index of a shared value, which it adds to the list if it is new.
func (e *encoder) share(value json.Marshaler) (*int, error) {
	if known := slices.Index(e.shared, value); known >= 0 {
		return &known, nil
	}
	data, err := value.MarshalJSON()
	if err != nil {
		return nil, err
	}
	e.shared = append(e.shared, value)
	e.list.Shared = append(e.list.Shared, data)
	return new(len(e.shared) - 1), nil
}

func moments(law Law) (mean []float64, cov [][]float64) {
	mean = make([]float64, law.Dim())
	cov = make([][]float64, law.Dim())
	for i := range mean {
		mean[i] = law.Mean(i)
		cov[i] = make([]float64, law.Dim())
		for j := range i + 1 {
			cov[i][j] = law.Cov(i, j)
			cov[j][i] = cov[i][j]
		}
	}
	return mean, cov
}
