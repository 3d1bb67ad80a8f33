package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// dateBlock is how many periods' matrices are inverted side by side: enough to
// pay for a call, and few enough to stay in the cache.
const dateBlock = 128

// Elliptical is the normal or Student t log density of several assets' residuals,
// given a series for each packed element of their covariance matrix.
type Elliptical struct {
	*Radial

	// GE and GH are set by Value: each period's partial derivatives in the
	// residuals and in the packed covariances.
	GE, GH [][]float64

	ratios [][]float64
}

// NewElliptical returns the stage for dim assets and n periods.
func NewElliptical(family law.Family, dim, n int) *Elliptical {
	return &Elliptical{
		Radial: NewRadial(family, dim, n),
		GE:     vec.Rows(dim, n), GH: vec.Rows(sym.Size(dim), n), ratios: vec.Rows(dim, dateBlock),
	}
}

// Value returns the sum over the periods, or NaN if a matrix is not positive
// definite.
func (d *Elliptical) Value(x []float64, e, h [][]float64) float64 {
	var logDet float64
	for from, n := 0, len(d.Q); from < n; from += dateBlock {
		to := min(from+dateBlock, n)
		for m, series := range h {
			copy(d.GH[m][from:to], series[from:to])
		}
		if logDet += d.sweep(from, to); math.IsNaN(logDet) {
			return logDet
		}
		// GH now holds −H⁻¹, so this makes GE −H⁻¹e.
		clear(d.Q[from:to])
		for i, u := range d.GE {
			clear(u[from:to])
			for j := range e {
				vec.AddMul(u[from:to], 1, d.GH[sym.Index(i, j)][from:], e[j][from:])
			}
			vec.AddMul(d.Q[from:to], -1, u[from:], e[i][from:])
		}
	}
	sum := d.Radial.Value(x) - logDet/2

	// The derivative in H is (w·uu′ − H⁻¹)/2, and a packed element off the
	// diagonal stands for two.
	for i := len(e) - 1; i >= 0; i-- {
		u, own, w := d.GE[i], d.GH[sym.Index(i, i)], d.W
		for t, v := range u {
			u[t] = w[t] * v
			own[t] = (own[t] + u[t]*v) * 0.5
		}
		for j := range i {
			vec.AddMul(d.GH[sym.Index(i, j)], 1, u, d.GE[j])
		}
	}
	return sum
}

// sweep replaces the matrices of some periods in GH by their negated inverses,
// with the sweep operator (Goodnight 1979), and returns the sum of their log
// determinants.
func (d *Elliptical) sweep(from, to int) (logDet float64) {
	at := func(i, j int) []float64 { return d.GH[sym.Index(i, j)][from:to] }
	for k := range d.GE {
		pivot := at(k, k)
		logDet += vec.SumLog(pivot)
		for t, v := range pivot {
			pivot[t] = 1 / v
		}
		for i, ratio := range d.ratios {
			if i == k {
				continue
			}
			vec.Mul(ratio[:to-from], pivot, at(i, k))
			for j := range i + 1 {
				if j != k {
					vec.AddMul(at(i, j), -1, ratio, at(j, k))
				}
			}
		}
		for i, ratio := range d.ratios {
			if i != k {
				copy(at(i, k), ratio)
			}
		}
		vec.Affine(pivot, 0, -1, pivot)
	}
	return logDet
}
