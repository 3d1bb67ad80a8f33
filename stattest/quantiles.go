package stattest

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// VaRForecast is one model's value at risk at one level, in each period. A loss is a positive VaR,
// as package hedge gives it, and a level above a half is a quantile of the gains.
type VaRForecast struct {
	Model string
	Group string // optional: tells variants of a model apart, which a table sets side by side
	Alpha float64
	VaR   []float64
}

// VaRScore is how well a [VaRForecast] did.
type VaRScore struct {
	Model, Group string
	Alpha        float64

	Observations int
	Hits         int     // the returns below minus their VaR
	Coverage     float64 // their share, which should be near Alpha
	TickLoss     float64 // the mean of [TickLoss]

	DynamicQuantile Result

	// Against is [DieboldMariano] of the tick losses against the benchmark's. A positive statistic
	// favours the benchmark. It is the zero Result for that itself, and for one that forecasts alike.
	Against Result
}

// VaRScores is a backtest of several models' VaR. Printing it gives a table.
type VaRScores []VaRScore

// CompareVaR backtests forecasts of the value at risk against the returns that followed, as Table 4 of
// Avdulaj and Barunik (2015) does. The first forecast at each level is the benchmark of the others.
// The options go to [DynamicQuantile].
func CompareVaR(ctx context.Context, returns []float64, forecasts []VaRForecast, opts ...Option) (VaRScores, error) {
	if ctx == nil || len(forecasts) == 0 {
		return nil, argumentError("CompareVaR needs a context and at least one forecast")
	}
	var scores VaRScores
	benchmarkLosses := map[float64][]float64{} // by level
	for i, f := range forecasts {
		if err := ctx.Err(); err != nil {
			return nil, fmt.Errorf("stattest: %w", err)
		}
		if slices.ContainsFunc(forecasts[:i], f.hasLabelsOf) {
			return nil, argumentError("%v is given twice: give each forecast its own Model, Group or Alpha", f.label())
		}
		score, losses, err := f.score(returns, opts)
		if err != nil {
			return nil, fmt.Errorf("%w (%s)", err, f.label())
		}

		if benchmarkLosses[f.Alpha] == nil {
			benchmarkLosses[f.Alpha] = losses
		}
		score.Against, err = compareUnlessAlike(losses, benchmarkLosses[f.Alpha], nil)
		if err != nil {
			return nil, fmt.Errorf("%w (%s)", err, f.label())
		}
		scores = append(scores, score)
	}
	return scores, nil
}

func (f VaRForecast) hasLabelsOf(other VaRForecast) bool {
	return f.Model == other.Model && f.Group == other.Group && f.Alpha == other.Alpha
}

func (f VaRForecast) label() string {
	return fmt.Sprintf("%q at %v", strings.TrimSpace(f.Model+" "+f.Group), f.Alpha)
}

// score returns all but the comparison with the benchmark, and the tick losses for that.
func (f VaRForecast) score(returns []float64, opts []Option) (VaRScore, []float64, error) {
	hits, err := hitsAt(returns, f.VaR, f.Alpha)
	if err != nil {
		return VaRScore{}, nil, err
	}
	losses, err := TickLoss(returns, f.VaR, f.Alpha)
	if err != nil {
		return VaRScore{}, nil, err
	}
	test, err := DynamicQuantile(returns, f.VaR, f.Alpha, opts...)
	if err != nil {
		return VaRScore{}, nil, err
	}
	return VaRScore{
		Model:           f.Model,
		Group:           f.Group,
		Alpha:           f.Alpha,
		Observations:    len(returns),
		Hits:            int(vec.Sum(hits)),
		Coverage:        vec.Mean(hits),
		TickLoss:        vec.Mean(losses),
		DynamicQuantile: test,
	}, losses, nil
}

// String returns the table.
func (vs VaRScores) String() string { return vs.Table().String() }

// Table returns a panel for each model, and a column for each level in each group. The notes name the
// levels at which too few returns are expected in the tail to judge by.
func (vs VaRScores) Table() *crudevol.Table {
	if len(vs) == 0 {
		return emptyTable("no scores")
	}
	t := crudevol.NewTable("", "Quantile")
	var models []string
	for _, v := range vs {
		if !slices.Contains(t.Columns, v.column()) {
			t.Columns = append(t.Columns, v.column())
		}
		if !slices.Contains(models, v.Model) {
			models = append(models, v.Model)
		}
	}
	for _, model := range models {
		vs.addPanel(t, model)
	}

	benchmark := text.Printable(strings.TrimSuffix(vs[0].Model+", "+vs[0].Group, ", "))
	t.Notes = []string{
		fmt.Sprintf("Each figure is of %s. The coverage is the share of returns below the quantile.",
			text.Count(vs[0].Observations, "forecast")),
		"A small p of the dynamic quantile test (DQ) rejects the forecasts; " + vs[0].DynamicQuantile.Note + ".",
		"A positive t of Diebold and Mariano says that the tick loss is above the benchmark's: " + benchmark + ".",
		starsLegend,
	}
	t.Notes = append(t.Notes, vs.thinTailNotes()...)
	return t
}

func (v VaRScore) column() crudevol.Column {
	return crudevol.Column{Name: fmt.Sprint(v.Alpha), Group: v.Group}
}

// addPanel adds the rows of one model to a table that has all its columns.
func (vs VaRScores) addPanel(t *crudevol.Table, model string) {
	columns := t.Columns[1:]
	addRow := func(label string, cell func(VaRScore) crudevol.Cell) {
		cells := make([]crudevol.Cell, len(columns))
		for _, v := range vs {
			if v.Model == model {
				cells[slices.Index(columns, v.column())] = cell(v)
			}
		}
		t.AddRow(label, cells...)
	}
	t.AddPanel(model)
	addRow("Coverage", func(v VaRScore) crudevol.Cell { return crudevol.NumberCell(v.Coverage, 3) })
	addRow("Tick loss", func(v VaRScore) crudevol.Cell { return crudevol.NumberCell(v.TickLoss, 4) })
	addRow("t of the loss", func(v VaRScore) crudevol.Cell { return v.Against.tRatioCell() })
	addRow("DQ", func(v VaRScore) crudevol.Cell { return crudevol.NumberCell(v.DynamicQuantile.Statistic, 2) })
	addRow("p of DQ", func(v VaRScore) crudevol.Cell { return crudevol.NumberCell(v.DynamicQuantile.P, 3) })
}

// thinTailNotes returns a note for each level whose tail should hold only a few of the returns.
func (vs VaRScores) thinTailNotes() []string {
	const fewHits = 10 // below it the coverage has a standard error of over 30% of the tail's probability
	var notes []string
	for _, v := range vs {
		expected := min(v.Alpha, 1-v.Alpha) * float64(v.Observations)
		note := fmt.Sprintf(
			"Thin: only %.1f of the %d returns should lie beyond the %v quantile, so its tests are weak.",
			expected, v.Observations, v.Alpha)
		if expected < fewHits && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
