package univariate

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/stepper"
)

// walk filters r through a model's variance equation, and calls visit with the stepper's memory
// before each period and that period's residual.
func walk(m Model, r crudevol.Returns, visit func(t int, memory []float64, e float64)) error {
	path, err := m.Filter(r)
	if err != nil {
		return err
	}
	recursion, err := m.handle().Recursion()
	if err != nil {
		return err
	}

	memory := recursion.Start()
	e := make([]float64, 1)
	regressed, isRegressed := recursion.(stepper.Regressed)
	for t, y := range r.Values[onlyAsset] {
		if isRegressed {
			regressed.Condition(memory, r.Observation(t).Regressors)
		}
		e[0] = y - path.Mean(t, onlyAsset)
		visit(t, memory, e[0])
		recursion.Step(memory, e)
	}
	return nil
}

// longRun returns the long-run component in each period of r, of a model that has one.
func longRun(m Model, r crudevol.Returns) ([]float64, error) {
	var levels []float64
	err := walk(m, r, func(_ int, memory []float64, _ float64) { levels = append(levels, memory[nextLongRun]) })
	return levels, err
}
