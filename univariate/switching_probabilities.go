package univariate

import (
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// RegimeProbabilities says which regime of a [SwitchingGARCH] each period was in. Its series are
// indexed [regime][t].
type RegimeProbabilities struct {
	Dates []time.Time // nil for undated returns

	Predicted [][]float64 // given the returns before the period
	Filtered  [][]float64 // given the period's return as well
	Smoothed  [][]float64 // given all the returns, so it looks ahead and cannot serve in a backtest

	// Variances holds each regime's variance, given the returns before the period.
	Variances [][]float64
}

// Probabilities returns the probability of each regime in each period of r, by the filter of
// Hamilton (1989) and the smoother of Kim (1994).
func (m *SwitchingGARCH) Probabilities(r crudevol.Returns) (*RegimeProbabilities, error) {
	recursion, err := m.checkedStepper()
	if err != nil {
		return nil, err
	}
	regimes := recursion.regimes
	p := &RegimeProbabilities{
		Dates:     slices.Clone(r.Dates),
		Predicted: vec.Rows(regimes, r.Len()),
		Filtered:  vec.Rows(regimes, r.Len()),
		Smoothed:  vec.Rows(regimes, r.Len()),
		Variances: vec.Rows(regimes, r.Len()),
	}
	filtered := make([]float64, regimes)
	err = walk(m, r, func(t int, memory []float64, e float64) {
		state := recursion.view(memory)
		recursion.filter(filtered, state, e)
		for k := range regimes {
			p.Predicted[k][t] = state.predicted[k]
			p.Filtered[k][t] = filtered[k]
			p.Variances[k][t] = state.given(k)[k]
		}
	})
	if err != nil {
		return nil, err
	}
	p.smooth(recursion.chain.P)
	return p, nil
}

// checkedStepper returns the stepper of a model that is valid.
func (m *SwitchingGARCH) checkedStepper() (switchingStepper, error) {
	valid, err := validate(m)
	if err != nil {
		return switchingStepper{}, err
	}
	return valid.equation.(switching).newStepper(valid.shape)
}

// smooth sets Smoothed from the last period back:
//
//	smoothed[i][t] = filtered[i][t]·Σ transition[i][j]·smoothed[j][t+1]/predicted[j][t+1]
func (p *RegimeProbabilities) smooth(transition [][]float64) {
	last := len(p.Filtered[0]) - 1
	for k, filtered := range p.Filtered {
		p.Smoothed[k][last] = filtered[last]
	}
	for t := last - 1; t >= 0; t-- {
		for i, row := range transition {
			for j, move := range row {
				joint := p.Filtered[i][t] * move
				if joint > 0 {
					p.Smoothed[i][t] += joint / p.Predicted[j][t+1] * p.Smoothed[j][t+1]
				}
			}
			p.Smoothed[i][t] = min(p.Smoothed[i][t], 1)
		}
	}
}
