package spillover

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Response is a volatility impulse response function (VIRF).
type Response struct {
	Assets    []string
	Date      time.Time // of the shock; zero if it follows the last return
	Residuals []float64 // the shock: each asset's return less its expected value

	// Curves has the variances' responses, asset by asset, and then the covariances'.
	Curves []Curve

	// Simulations is the number of simulated futures, or 0 if formulas gave the response.
	Simulations int
}

// Curve is the response of the covariance of assets I and J, which is a variance if they are the same.
// Element k of each slice is for k+1 periods after the shock, in the returns' units squared.
type Curve struct {
	Name   string
	I, J   int
	Values []float64

	// Lower and Upper are the 95% confidence band at each horizon. They are nil without an estimate.
	Lower, Upper []float64
}

// ImpulseResponse returns the volatility impulse response of Hafner and Herwartz (2006): how much a shock
// in period t changes the expected covariance H of each of the next horizon periods' residuals,
//
//	V[k] = E(H[t+k] | the shock, the returns before t) − E(H[t+k] | the returns before t)
//
// For BEKK that is V[1] = A′(ee′ − H[t])A and V[k] = A′V[k-1]A + B′V[k-1]B. So a shock that is
// smaller than usual has a negative response. Any regressors stay at their values in period t.
//
// The expectations are those of the model's forecasts. They are exact for the symmetric BEKK and EWMA,
// and for the variances of VARMA-GARCH and of GARCH or GJR margins. [crudevol.WithSimulations] takes
// them from simulated futures instead, with the same random numbers with and without the shock. A
// model from outside the library gets 2,000 futures unless told otherwise.
//
// With an estimate the response has 95% bands, by the delta method from its robust covariance. A parameter
// without a standard error is taken as known. The returns must then begin with the sample of the fit, and
// the model must have a method WithParams, as those of package multivariate do. The estimate may be nil.
func ImpulseResponse(
	ctx context.Context, m crudevol.Model, est *crudevol.Estimate, r crudevol.Returns, shock Shock, horizon int,
	opts ...crudevol.Option,
) (*Response, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return nil, err
	}
	if err := checkHorizon(horizon); err != nil {
		return nil, err
	}
	x, err := newExperiment(r, shock, horizon, settings)
	if err != nil {
		return nil, err
	}

	effect, err := x.run(ctx, m)
	if err != nil {
		return nil, err
	}
	var halfWidths []float64
	if est != nil {
		halfWidths, err = x.bandHalfWidths(ctx, m, est)
		if err != nil {
			return nil, err
		}
	}

	response := &Response{
		Assets: assetNames(r.Names, r.Dim()), Residuals: effect.residuals, Simulations: effect.futures,
	}
	if x.period < len(r.Dates) {
		response.Date = r.Dates[x.period]
	}
	response.setCurves(effect.change, halfWidths, horizon)
	return response, nil
}

// setCurves takes the changes and the half widths of their bands, which may be nil, as in [outcome].
func (r *Response) setCurves(change, halfWidths []float64, horizon int) {
	var pairs []sym.Pair
	for i := range r.Assets {
		pairs = append(pairs, sym.Pair{I: i, J: i})
	}
	for _, at := range append(pairs, sym.OffDiagonalPairs(len(r.Assets))...) {
		from := sym.Index(at.I, at.J) * horizon
		c := Curve{Name: "Variance of " + r.Assets[at.I], I: at.J, J: at.I}
		c.Values = slices.Clone(change[from:][:horizon])
		if at.I != at.J {
			c.Name = "Covariance of " + r.Assets[c.I] + " and " + r.Assets[c.J]
		}
		if halfWidths != nil {
			c.Lower, c.Upper = slices.Clone(c.Values), slices.Clone(c.Values)
			vec.AddScaled(c.Lower, -1, halfWidths[from:][:horizon])
			vec.AddScaled(c.Upper, 1, halfWidths[from:][:horizon])
		}
		r.Curves = append(r.Curves, c)
	}
}

// Describe says when the shock struck, and how large it was.
func (r *Response) Describe() string {
	if r == nil {
		return "no shock"
	}
	when := "after the last return"
	if !r.Date.IsZero() {
		when = "on " + text.Date(r.Date)
	}
	const decimals = 2
	var sizes []string
	for i, e := range r.Residuals {
		sizes = append(sizes, crudevol.Returns{Names: r.Assets}.Name(i)+" "+text.Number(e, decimals))
	}
	return "Shock " + when + ": " + strings.Join(sizes, ", ")
}

// Table returns a row for each period after the shock.
func (r *Response) Table() *crudevol.Table {
	if r == nil || len(r.Curves) == 0 {
		return emptyTable()
	}
	t := crudevol.NewTable("Volatility impulse response\n"+r.Describe(), "Periods after")
	var columns [][]float64
	add := func(group, name string, values []float64) {
		if values != nil {
			t.Columns = append(t.Columns, crudevol.Column{Group: group, Name: name})
			columns = append(columns, values)
		}
	}
	for _, c := range r.Curves {
		add(c.Name, "Response", c.Values)
		add(c.Name, "Lower", c.Lower)
		add(c.Name, "Upper", c.Upper)
	}
	for k := range r.Curves[0].Values {
		t.AddRow(strconv.Itoa(k+1), cellsAt(k, columns...)...)
	}

	t.Notes = []string{"The change in each expected variance and covariance, in the returns' units squared."}
	if r.Curves[0].Lower != nil {
		t.Notes = append(t.Notes, "Lower and Upper are a 95% confidence band, from the estimate's robust covariance.")
	}
	if r.Simulations > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("From %d simulated futures.", r.Simulations))
	}
	return t
}

// cellsAt returns element k of each column.
func cellsAt(k int, columns ...[]float64) []crudevol.Cell {
	cells := make([]crudevol.Cell, len(columns))
	for i, column := range columns {
		cells[i] = crudevol.MissingCell()
		if k < len(column) {
			cells[i] = numberCell(column[k])
		}
	}
	return cells
}

// String returns the table.
func (r *Response) String() string { return r.Table().String() }
