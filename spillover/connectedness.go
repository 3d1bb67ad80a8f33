package spillover

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Connectedness is the spillover table of Diebold and Yilmaz (2012). Its figures are shares, and print
// in percent.
type Connectedness struct {
	Assets        []string
	Lags, Horizon int

	// Shares[i][j] is the share of asset i's forecast error variance that is due to shocks to
	// asset j. Each row sums to 1.
	Shares [][]float64

	// From is what each asset receives from the others, and To what it gives them: the sums of its row and
	// of its column, off the diagonal. Net is To less From, and is positive for a net transmitter.
	From, To, Net []float64

	// Pairwise[i][j] is what asset i gives asset j, less what it receives from j.
	Pairwise [][]float64

	// Total is the spillover index: the mean of From.
	Total float64
}

// DieboldYilmaz fits a vector autoregression (VAR) with a constant and the given lags by least squares,
// and returns the generalized decomposition (Pesaran and Shin 1998) of its forecast error variance at the
// horizon. With Σ the covariance of the residuals and Ψ the moving average matrices,
//
//	Shares[i][j] ∝ Σₕ (Ψ[h]·Σ)[i][j]² / Σ[j][j],   h from 0 to horizon − 1
//
// which depends neither on the order of the assets nor on their units. The series may be returns, or
// volatilities such as those of [LogVolatilities]. The paper has 4 lags and a horizon of 10.
func DieboldYilmaz(r crudevol.Returns, lags, horizon int) (*Connectedness, error) {
	if err := checkVAR(r, r.Len(), lags, horizon); err != nil {
		return nil, err
	}
	c, err := connectedness(r, lags, horizon)
	if err != nil {
		return nil, fmt.Errorf("spillover: %w", err)
	}
	return c, nil
}

// connectedness is DieboldYilmaz for valid arguments.
func connectedness(r crudevol.Returns, lags, horizon int) (*Connectedness, error) {
	fitted, err := fitVAR(r, lags)
	if err != nil {
		return nil, err
	}
	shares, err := fitted.decomposition(horizon)
	if err != nil {
		return nil, err
	}

	n := r.Dim()
	c := &Connectedness{
		Assets: assetNames(r.Names, n), Lags: lags, Horizon: horizon, Shares: shares,
		From: make([]float64, n), To: make([]float64, n), Net: make([]float64, n), Pairwise: vec.Rows(n, n),
	}
	for i := range n {
		for j := range n {
			if i != j {
				c.From[i] += shares[i][j]
				c.To[i] += shares[j][i]
				c.Pairwise[i][j] = shares[j][i] - shares[i][j]
			}
		}
		c.Net[i] = c.To[i] - c.From[i]
	}
	c.Total = vec.Mean(c.From)
	return c, nil
}

// Volatilities returns each asset's standard deviation along a path, for [DieboldYilmaz].
func Volatilities(path *crudevol.Path) (crudevol.Returns, error) {
	return alongPath(path, func(sd float64) float64 { return sd })
}

// LogVolatilities returns the logarithms of [Volatilities]. They are nearer to normal, so that a few
// wild days do not decide the VAR.
func LogVolatilities(path *crudevol.Path) (crudevol.Returns, error) { return alongPath(path, math.Log) }

func alongPath(path *crudevol.Path, transform func(sd float64) float64) (crudevol.Returns, error) {
	if path.Len() == 0 {
		return crudevol.Returns{}, argumentError("the path is nil or empty")
	}
	r := crudevol.Returns{Dates: path.Dates(), Names: path.Names(), Values: vec.Rows(path.Dim(), path.Len())}
	for i, series := range r.Values {
		for t := range series {
			series[t] = transform(path.StdDev(t, i))
		}
	}
	if err := r.Validate(); err != nil {
		return crudevol.Returns{}, fmt.Errorf("spillover: the path's volatilities: %w", err)
	}
	return r, nil
}

// percentCells returns shares in percent.
func percentCells(shares ...float64) []crudevol.Cell {
	var cells []crudevol.Cell
	for _, share := range shares {
		cells = append(cells, crudevol.PercentCell(share, 1))
	}
	return cells
}

// Table returns the table as Diebold and Yilmaz print it, and the net pairwise spillovers beneath.
func (c *Connectedness) Table() *crudevol.Table {
	if c == nil || len(c.Shares) == 0 || len(c.From) != len(c.Shares) {
		return emptyTable()
	}
	names := crudevol.Returns{Names: c.Assets}
	t := crudevol.NewTable(fmt.Sprintf("Connectedness: VAR(%d), %d periods ahead", c.Lags, c.Horizon), "Variance of")
	for j := range c.Shares {
		t.Columns = append(t.Columns, crudevol.Column{Group: "Due to", Name: names.Name(j)})
	}
	t.Columns = append(t.Columns, crudevol.Column{Name: "From others"})

	for i, row := range c.Shares {
		t.AddRow(names.Name(i), append(percentCells(row...), percentCells(c.From[i])...)...)
	}
	t.AddPanel("")
	t.AddRow("To others", percentCells(c.To...)...)
	t.AddRow("Net", percentCells(c.Net...)...)
	t.AddRow("Total", append(make([]crudevol.Cell, len(c.Shares)), percentCells(c.Total)...)...)

	t.AddPanel("Net pairwise")
	for i, row := range c.Pairwise {
		received := make([]float64, len(row))
		vec.AddScaled(received, -1, row)
		t.AddRow(names.Name(i), percentCells(received...)...)
	}
	t.Notes = []string{"Each effect runs from the column's asset to the row's. Total is the mean of From others."}
	return t
}

// String returns the table.
func (c *Connectedness) String() string { return c.Table().String() }
