package crudevol

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// CovPath is a sequence of covariance matrices, which is all that a hedge
// ratio needs. [*Path] is one; so is any type of your own with these methods.
// A matrix that is not symmetric is an error.
type CovPath interface {
	Len() int                // the number of periods
	Dim() int                // the number of assets
	Cov(t, i, j int) float64 // the covariance of assets i and j in period t
}

// Path is a sequence of conditional distributions, one per period. It never changes
// and is safe for concurrent use. Periods and assets are indexed as slices are:
// t must be below Len, and i and j below Dim.
type Path struct {
	laws  []Law
	dates []time.Time
	names []string
}

// NewPath returns the path of the given laws, which must not change
// afterwards. Dates, one per law, and names, one per asset, may be nil.
func NewPath(laws []Law, dates []time.Time, names []string) (*Path, error) {
	if len(laws) == 0 {
		return nil, fmt.Errorf("%w: a path needs at least one law", ErrArgument)
	}
	for t, law := range laws {
		if law == nil {
			return nil, fmt.Errorf("%w: law %d of the path is nil", ErrArgument, t)
		}
		if law.Dim() != laws[0].Dim() {
			return nil, fmt.Errorf("%w: law %d has %d assets but the first has %d",
				ErrArgument, t, law.Dim(), laws[0].Dim())
		}
	}
	if len(dates) != 0 && len(dates) != len(laws) {
		return nil, fmt.Errorf("%w: %d dates for %d laws", ErrArgument, len(dates), len(laws))
	}
	if len(names) != 0 && len(names) != laws[0].Dim() {
		return nil, fmt.Errorf("%w: %d names for %d assets", ErrArgument, len(names), laws[0].Dim())
	}
	return &Path{laws: slices.Clone(laws), dates: slices.Clone(dates), names: slices.Clone(names)}, nil
}

// Len returns the number of periods. A nil Path has none.
func (p *Path) Len() int {
	if p == nil {
		return 0
	}
	return len(p.laws)
}

// Dim returns the number of assets.
func (p *Path) Dim() int {
	if p.Len() == 0 {
		return 0
	}
	return p.laws[0].Dim()
}

// Dates returns a copy of the periods' dates. It is nil for a forecast and for
// undated returns.
func (p *Path) Dates() []time.Time { return slices.Clone(p.dates) }

// Names returns a copy of the assets' names, or nil if they have none.
func (p *Path) Names() []string { return slices.Clone(p.names) }

// Law returns the full conditional distribution of period t.
func (p *Path) Law(t int) Law { return p.laws[t] }

// Mean returns the expected return of asset i in period t.
func (p *Path) Mean(t, i int) float64 { return p.laws[t].Mean(i) }

// Cov returns the covariance of assets i and j in period t.
func (p *Path) Cov(t, i, j int) float64 { return p.laws[t].Cov(i, j) }

// StdDev returns the volatility of asset i in period t.
func (p *Path) StdDev(t, i int) float64 { return math.Sqrt(p.Cov(t, i, i)) }

// Corr returns the correlation of assets i and j in period t.
func (p *Path) Corr(t, i, j int) float64 {
	if i == j {
		return 1
	}
	return p.Cov(t, i, j) / (p.StdDev(t, i) * p.StdDev(t, j))
}

// Standardize returns the standardized residuals of the returns that the path
// was filtered from: each return less its mean, over its volatility.
func (p *Path) Standardize(r Returns) (Returns, error) {
	if err := r.Validate(); err != nil {
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	if r.Len() != p.Len() || r.Dim() != p.Dim() {
		return Returns{}, fmt.Errorf("crudevol: %w: %d returns of %d assets for a path of %d periods and %d assets",
			ErrData, r.Len(), r.Dim(), p.Len(), p.Dim())
	}

	z := Returns{Dates: r.Dates, Names: r.Names, Values: make([][]float64, r.Dim())}
	for i, values := range r.Values {
		z.Values[i] = make([]float64, len(values))
		for t, x := range values {
			z.Values[i][t] = (x - p.Mean(t, i)) / p.StdDev(t, i)
		}
	}
	return z, nil
}
