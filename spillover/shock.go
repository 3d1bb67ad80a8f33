package spillover

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Shock is the impulse of an [ImpulseResponse]. With only a Date, it is what happened on that date.
type Shock struct {
	// Date is that of one of the returns. If it is zero, the shock follows the last of them.
	Date time.Time

	// Residuals gives each asset's return less its expected value, in the returns' units.
	Residuals []float64

	// Standardized instead gives Hafner and Herwartz's independent shocks z, in standard deviations.
	// The residuals are then √H·z, with the symmetric root of the period's covariance H.
	Standardized []float64
}

// isGiven reports whether the shock has a size of its own.
func (s Shock) isGiven() bool { return len(s.Residuals)+len(s.Standardized) > 0 }

// period checks the shock against r, and returns the number of returns before it.
func (s Shock) period(r crudevol.Returns) (int, error) {
	if err := r.Validate(); err != nil {
		return 0, fmt.Errorf("spillover: %w", err)
	}
	sizes := slices.Concat(s.Residuals, s.Standardized)
	switch {
	case len(s.Residuals) > 0 && len(s.Standardized) > 0:
		return 0, argumentError("the shock has both Residuals and Standardized; give one of them")
	case s.isGiven() && (len(sizes) != r.Dim() || !vec.Finite(sizes)):
		return 0, argumentError("the shock is %v: it needs a finite number for each of the %d assets", sizes, r.Dim())
	case s.Date.IsZero() && !s.isGiven():
		return 0, argumentError("the shock needs a Date, Residuals or Standardized")
	case s.Date.IsZero():
		return r.Len(), nil
	case len(r.Dates) == 0:
		return 0, dataError("the returns have no dates; Slice them up to the shock, and give its Residuals")
	}

	t, found := slices.BinarySearchFunc(r.Dates, s.Date, time.Time.Compare)
	if !found {
		nearby := r.Dates[min(t, r.Len()-1)]
		return 0, argumentError("there is no return on %s; there is one on %s", text.Date(s.Date), text.Date(nearby))
	}
	return t, nil
}

// observation returns period t of r with the shock in it. l is that period's distribution.
func (s Shock) observation(r crudevol.Returns, t int, l crudevol.Law) (crudevol.Observation, error) {
	if !s.isGiven() {
		return r.Observation(t), nil
	}
	e := s.Residuals
	if len(e) == 0 {
		var err error
		e, err = timesRoot(l, s.Standardized)
		if err != nil {
			return crudevol.Observation{}, err
		}
	}

	// A made-up return has no realized variance. Its levels move on from those before it.
	known := r.Observation(min(t, r.Len()-1))
	obs := crudevol.Observation{Values: make([]float64, len(e)), Levels: known.Levels, Regressors: known.Regressors}
	for i := range e {
		obs.Values[i] = l.Mean(i) + e[i]
	}
	for i := range obs.Levels {
		if t < r.Len() {
			obs.Levels[i] -= known.Values[i]
		}
		obs.Levels[i] += obs.Values[i]
	}
	return obs, nil
}

// timesRoot returns √H·z, with the symmetric root of l's covariance H.
func timesRoot(l crudevol.Law, z []float64) ([]float64, error) {
	h := mat.NewSymDense(len(z), nil)
	for _, at := range sym.Pairs(len(z)) {
		h.SetSym(at.I, at.J, l.Cov(at.I, at.J))
	}
	var eigen mat.EigenSym
	ok := eigen.Factorize(h, true)
	if !ok {
		return nil, dataError("the covariance before the shock has no square root; give the shock's Residuals")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	e := make([]float64, len(z))
	for k, value := range eigen.RawValues() {
		v := mat.Col(nil, k, &vectors)
		vec.AddScaled(e, math.Sqrt(max(value, 0))*vec.Dot(v, z), v)
	}
	return e, nil
}
