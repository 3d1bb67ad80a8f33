package coint

import (
	"encoding/json"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/support/jsonform"
)

// fitJSON is a Fit in JSON.
type fitJSON struct {
	Observations int
	Eigenvalues  []float64
	Vectors      [][]float64
	Exponents    []int
}

// MarshalJSON encodes a fit that is not empty.
func (f *Fit) MarshalJSON() ([]byte, error) {
	return json.Marshal(fitJSON{
		Observations: f.Observations,
		Eigenvalues:  f.Eigenvalues,
		Vectors:      jsonform.Rows(f.vectors),
		Exponents:    f.exponents,
	})
}

// UnmarshalJSON decodes what MarshalJSON wrote.
func (f *Fit) UnmarshalJSON(data []byte) error {
	var form fitJSON
	if err := json.Unmarshal(data, &form); err != nil {
		return err
	}
	dim := len(form.Eigenvalues)
	if dim == 0 || len(form.Vectors) != dim || len(form.Exponents) != dim {
		return errors.New("the fit needs an eigenvalue, a vector and an exponent for each series")
	}
	width := len(form.Vectors[0]) // one more than dim if a term is restricted
	isRagged := func(vector []float64) bool { return len(vector) != width }
	if width < dim || width > dim+1 || slices.ContainsFunc(form.Vectors, isRagged) {
		return errors.New("the fit's vectors need a weight for each series")
	}
	*f = Fit{
		Observations: form.Observations,
		Eigenvalues:  form.Eigenvalues,
		vectors:      mat.NewDense(dim, width, slices.Concat(form.Vectors...)),
		exponents:    form.Exponents,
	}
	return nil
}
