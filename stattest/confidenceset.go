package stattest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// ConfidenceSet is the outcome of [ModelConfidenceSet], at every level. Printing it gives a table.
type ConfidenceSet struct {
	// Models are in the reverse of the order in which they were eliminated. The first has the least
	// mean loss, and no P is above the one before.
	Models []RankedModel

	Statistic    string // "range" or "max"
	Observations int
	Simulations  int
	Block        float64 // the mean length of the bootstrap's blocks
}

// RankedModel is one model of a [ConfidenceSet].
type RankedModel struct {
	Name     string
	Index    int // its place among the series of losses
	MeanLoss float64

	// P is the MCS p-value: the model is in the set at any level up to P.
	P float64
}

// ModelConfidenceSet finds the models whose forecasts cannot be told from the best: the MCS of Hansen,
// Lunde and Nason (2011). Each series of losses is one model's, such as [QLIKE] or [TickLoss] out of
// sample. It tests whether the models that are left have equal expected losses, drops the worst, and
// repeats. A model's p-value is the largest of the tests' up to the one that dropped it.
//
// With t[i,j] the mean of model i's loss less model j's, over its standard error, the range statistic is
// the largest t[i,j], and drops that i. [WithMaxStatistic] puts the average of the models that are
// left in the place of j. That has less power when one of them is poor and noisy.
//
// The standard errors and the distribution come from 999 stationary bootstraps (Politis and Romano
// 1994); see [WithSimulations], [WithBlock] and [WithSeed]. A large set means that the data cannot tell
// the models apart, and not that they are good.
func ModelConfidenceSet(ctx context.Context, losses crudevol.Returns, opts ...Option) (*ConfidenceSet, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	m, err := resampleLosses(ctx, "the model confidence set", losses, set)
	if err != nil {
		return nil, err
	}

	c := &ConfidenceSet{Statistic: "range", Observations: m.periods, Simulations: m.replicates(), Block: m.block}
	eliminate := m.eliminateByRange
	if set.maxStatistic {
		c.Statistic = "max"
		eliminate = m.eliminateByMax
	}
	steps, err := eliminate(ctx)
	if err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}

	var p float64
	for _, step := range steps {
		p = max(p, step.p)
		i := step.model
		c.Models = append(c.Models, RankedModel{Name: m.names[i], Index: i, MeanLoss: m.meanLoss(i), P: p})
	}
	slices.Reverse(c.Models)
	return c, nil
}

// An elimination is the model that a test drops, with the test's p-value. The last model has a p of 1.
type elimination struct {
	model     int
	statistic float64
	p         float64
}

// allModels returns the index of each model, from the last to the first. Of two that tie, the later
// is thus dropped first.
func (m *meanLosses) allModels() []int {
	models := make([]int, len(m.means))
	for k := range models {
		models[k] = len(models) - 1 - k
	}
	return models
}

// eliminateByRange drops the models one by one by the range statistic.
func (m *meanLosses) eliminateByRange(ctx context.Context) ([]elimination, error) {
	steps, err := m.orderByRange(ctx)
	if err != nil {
		return nil, err
	}

	// From the last step to the first, each set is the one before and one more model. So a replicate's
	// range needs only that model's pairs, and each pair is visited once.
	ranges := make([]float64, m.replicates())
	for k, step := range slices.Backward(steps) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, later := range steps[k+1:] {
			c := m.between(step.model, later.model)
			for b, e := range c.errors {
				ranges[b] = max(ranges[b], math.Abs(e)/c.stdErr)
			}
		}
		steps[k].p = shareAtLeast(ranges, step.statistic)
	}
	return steps, nil
}

// orderByRange returns the steps of eliminateByRange without their p-values.
func (m *meanLosses) orderByRange(ctx context.Context) ([]elimination, error) {
	t := vec.Rows(len(m.means), len(m.means))
	for i := range t {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j := range i {
			t[i][j] = m.between(i, j).tRatio()
			t[j][i] = -t[i][j]
		}
	}

	var steps []elimination
	for left := m.allModels(); len(left) > 0; {
		largest := make([]float64, len(left))
		for k, i := range left {
			for _, j := range left {
				largest[k] = max(largest[k], t[i][j])
			}
		}
		worst := floats.MaxIdx(largest)
		steps = append(steps, elimination{model: left[worst], statistic: largest[worst]})
		left = slices.Delete(left, worst, worst+1)
	}
	return steps, nil
}

// eliminateByMax drops the models one by one by the max statistic.
func (m *meanLosses) eliminateByMax(ctx context.Context) ([]elimination, error) {
	var steps []elimination
	for left := m.allModels(); len(left) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		mean, errors := m.average(left)
		t := make([]float64, len(left))
		maxima := make([]float64, m.replicates())
		for k, i := range left {
			c := m.contrast(i, mean, errors)
			t[k] = c.tRatio()
			for b, e := range c.errors {
				maxima[b] = max(maxima[b], e/c.stdErr)
			}
		}
		worst := floats.MaxIdx(t)
		steps = append(steps, elimination{model: left[worst], statistic: t[worst], p: shareAtLeast(maxima, t[worst])})
		left = slices.Delete(left, worst, worst+1)
	}
	return steps, nil
}

// average returns the mean loss of some models together, and its errors.
func (m *meanLosses) average(models []int) (mean float64, errors []float64) {
	weight := 1 / float64(len(models))
	errors = make([]float64, m.replicates())
	for _, i := range models {
		mean += weight * m.means[i]
		vec.AddScaled(errors, weight, m.errors[i])
	}
	return mean, errors
}

// Members returns the names of the models that are not rejected at a level, best first. At 0.1 they are
// the 90% confidence set: in large samples it holds the best model at least nine times in ten.
func (c *ConfidenceSet) Members(level float64) []string {
	if c == nil {
		return nil
	}
	var names []string
	for _, model := range c.Models {
		if model.P >= level {
			names = append(names, model.Name)
		}
	}
	return names
}

// String returns the table.
func (c *ConfidenceSet) String() string { return c.Table().String() }

// Table returns a row for each model, and marks those in the sets of 90% and 75%.
func (c *ConfidenceSet) Table() *crudevol.Table {
	if c == nil || len(c.Models) == 0 {
		return emptyTable("no confidence set")
	}
	title := fmt.Sprintf("Model confidence set, %s statistic: %s", c.Statistic, text.Count(c.Observations, "forecast"))
	t := crudevol.NewTable(title, "Model", "Mean loss", "p", "In 90% set", "In 75% set")
	for _, model := range c.Models {
		meanLoss := crudevol.FormattedCell(model.MeanLoss, text.Number(model.MeanLoss, 4))
		t.AddRow(model.Name, meanLoss, crudevol.NumberCell(model.P, 3), model.inSetCell(0.1), model.inSetCell(0.25))
	}
	t.Notes = []string{
		"The last row was dropped first. A small p says that the model forecasts worse than the best.",
		"The p-values are from " + bootstrapNote(c.Simulations, c.Block) + ".",
	}
	return t
}

func (m RankedModel) inSetCell(level float64) crudevol.Cell {
	if m.P >= level {
		return crudevol.TextCell("yes")
	}
	return crudevol.TextCell("no")
}
