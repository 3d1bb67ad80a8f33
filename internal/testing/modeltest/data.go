package modeltest

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
)

// simulate draws dated and named returns from the true model.
func (f *Fitted) simulate(n int, seed uint64) (crudevol.Returns, error) {
	r, err := crudevol.Simulate(f.ctx, f.Truth(), n, crudevol.WithSeed(seed), f.regressorsFor(n))
	for t := range r.Len() {
		r.Dates = append(r.Dates, time.Date(2001, 1, 1+t, 0, 0, 0, 0, time.UTC))
	}
	for i := range r.Dim() {
		r.Names = append(r.Names, fmt.Sprintf("oil%c", 'A'+i))
	}
	return r, err
}

// rescaled returns a deep copy of r with period t multiplied by c(t).
func rescaled(r crudevol.Returns, c func(t int) float64) crudevol.Returns {
	times := func(series [][]float64, power int) (out [][]float64) {
		for _, s := range series {
			s = slices.Clone(s)
			for t := range s {
				for range power {
					s[t] *= c(t)
				}
			}
			out = append(out, s)
		}
		return out
	}
	return crudevol.Returns{
		Dates:      slices.Clone(r.Dates),
		Names:      slices.Clone(r.Names),
		Values:     times(r.Values, 1),
		Levels:     times(r.Levels, 1),
		Realized:   times(r.Realized, 2),
		Regressors: r.Regressors,
	}
}

// clone returns a deep copy of r.
func clone(r crudevol.Returns) crudevol.Returns { return rescaled(r, func(int) float64 { return 1 }) }
