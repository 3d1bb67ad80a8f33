package spillover

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Rolling is connectedness over a moving window.
type Rolling struct {
	Window int              // the periods in each
	Dates  []time.Time      // the last of each window; nil for undated series
	Tables []*Connectedness // Tables[k] is of periods k to k + Window − 1
}

// RollingDieboldYilmaz is [DieboldYilmaz] on every stretch of window periods. The paper's has 200 days.
// No table uses a later period than its date, though volatilities from a fitted model depend on the
// whole sample of that fit.
func RollingDieboldYilmaz(
	ctx context.Context, r crudevol.Returns, window, lags, horizon int, opts ...crudevol.Option,
) (*Rolling, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return nil, err
	}
	if err := checkVAR(r, window, lags, horizon); err != nil {
		return nil, err
	}
	if window > r.Len() {
		return nil, argumentError("the window of %d periods is longer than the %d of the series", window, r.Len())
	}

	rolling := &Rolling{Window: window, Tables: make([]*Connectedness, r.Len()-window+1)}
	if len(r.Dates) > 0 {
		rolling.Dates = slices.Clone(r.Dates[window-1:])
	}
	count := settings.Counter("windows", len(rolling.Tables))
	err = parallel.For(ctx, settings.Workers, len(rolling.Tables), func(_, k int) (err error) {
		rolling.Tables[k], err = connectedness(r.Slice(k, k+window), lags, horizon)
		if err != nil {
			return fmt.Errorf("spillover: in the window that ends %s: %w", r.When(k+window-1), err)
		}
		count()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return rolling, nil
}

// Table returns a row for each window, with the total and each asset's To, From and Net.
func (r *Rolling) Table() *crudevol.Table {
	if r == nil || len(r.Tables) == 0 || slices.Contains(r.Tables, nil) {
		return emptyTable()
	}
	first := r.Tables[0]
	title := fmt.Sprintf("Connectedness in windows of %d periods: VAR(%d), %d periods ahead",
		r.Window, first.Lags, first.Horizon)
	t := crudevol.NewTable(title, "Window", "Total")
	for _, group := range []string{"To others", "From others", "Net"} {
		for _, asset := range first.Assets {
			t.Columns = append(t.Columns, crudevol.Column{Group: group, Name: asset})
		}
	}
	for k, c := range r.Tables {
		t.AddRow(periodLabel(r.Dates, k), percentCells(slices.Concat([]float64{c.Total}, c.To, c.From, c.Net)...)...)
	}
	if len(r.Dates) > 0 {
		t.Notes = []string{"Each window is named by its last date."}
	}
	return t
}

// String returns the table.
func (r *Rolling) String() string { return r.Table().String() }
