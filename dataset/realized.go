package dataset

import (
	"slices"
	"time"

	"github.com/crudevol/crudevol"
)

// Realized holds daily measures made from the intraday log returns r[i] of one
// or more assets. Returns are in percent, and the rest in percent squared.
//
// It is a [crudevol.CovPath] of realized covariances. Days and assets are
// indexed as slices are.
type Realized struct {
	// Returns has the dates and names, the open-to-close returns Σr[i] as its
	// Values, and the realized variances Σr[i]² as its Realized.
	Returns crudevol.Returns

	// Bipower[asset][t] is (π/2)·Σ|r[i]|·|r[i-1]|, which a jump hardly moves
	// (Barndorff-Nielsen and Shephard 2004).
	Bipower [][]float64

	// Kernel[asset][t] is the realized kernel, which withstands the noise in a
	// fine grid. It has Parzen weights and the bandwidth of Barndorff-Nielsen,
	// Hansen, Lunde and Shephard (2009).
	Kernel [][]float64

	// Report lists the days dropped and the prices carried forward.
	Report Report

	cov [][]float64 // for each day, the lower triangle by rows
}

// Len returns the number of days.
func (r *Realized) Len() int {
	if r == nil {
		return 0
	}
	return len(r.cov)
}

// Dim returns the number of assets.
func (r *Realized) Dim() int {
	if r == nil {
		return 0
	}
	return r.Returns.Dim()
}

// Dates returns a copy of the days' dates.
func (r *Realized) Dates() []time.Time {
	if r == nil {
		return nil
	}
	return slices.Clone(r.Returns.Dates)
}

// Names returns a copy of the assets' names.
func (r *Realized) Names() []string {
	if r == nil {
		return nil
	}
	return slices.Clone(r.Returns.Names)
}

// Cov returns the realized covariance of assets i and j on day t.
func (r *Realized) Cov(t, i, j int) float64 {
	row, column := max(i, j), min(i, j)
	rowStart := row * (row + 1) / 2
	return r.cov[t][rowStart+column]
}

// Corr returns the realized correlation of assets i and j on day t.
func (r *Realized) Corr(t, i, j int) float64 {
	if i == j {
		return 1
	}
	rho := correlation(r, t, i, j)
	return max(-1, min(rho, 1)) // rounding can take it just beyond
}
