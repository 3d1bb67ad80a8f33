package traded

import "time"

// Scenario is how today's order would turn out if a past holding came again at today's
// volatility. All is in money, and a gain is positive.
type Scenario struct {
	Begun time.Time // the day on which the past holding began

	// Hedged and Unhedged are the result of the exposure against its budget, with the futures and without.
	Hedged, Unhedged float64

	// Futures is the result of the futures alone, up to the close of each day after the order.
	Futures []float64
}

// Scenarios returns those of the last RecordRows holdings, oldest first. The lots are today's, for
// an exposure of the given quantity, and have been rounded.
func (p *Path) Scenarios(r *Ranges, quantity float64, lots []*Lot) []Scenario {
	h := p.History
	today := h.Today()
	var positions []position
	for _, share := range p.Choices[today] {
		positions = append(positions, newPosition(p.Curves[share.Curve], lots, today, h.Window))
	}

	var scenarios []Scenario
	newest := today - h.Window.Last
	for t := max(newest-RecordRows+1, 0); t <= newest; t++ {
		miss := p.Miss[t] / r.volatility[t] * r.volatility[today] * r.widening[today]
		s := Scenario{Begun: h.Dates[t], Hedged: quantity * miss, Unhedged: quantity * miss}
		for _, held := range positions {
			gain := held.curve.Gain[t] * held.rescaling(t)
			s.Unhedged += held.exact * gain
			s.Hedged += (held.exact - held.whole) * gain
		}
		if !Known(s.Hedged) {
			continue
		}
		s.Futures = make([]float64, h.Window.Last)
		for _, held := range positions {
			held.addResults(s.Futures, t)
		}
		scenarios = append(scenarios, s)
	}
	return scenarios
}

// position is today's lots of one curve. Its quantities are those sold, in units of the exposure.
type position struct {
	curve        *CurveOrders
	exact, whole float64
	open         [][]float64 // by the day after the order, and by the month's rank on that day
	volatility   []float64   // of the curve's daily gain
}

func newPosition(curve *CurveOrders, lots []*Lot, today int, w Window) position {
	c := curve.Chain
	p := position{curve: curve, volatility: volatilities(curve.Daily.Gain, nil, curve.Daily.floor)}
	for range w.Last {
		p.open = append(p.open, make([]float64, c.ranks))
	}
	for _, lot := range lots {
		if lot.Chain != c {
			continue
		}
		sold := float64(lot.Sell) * c.Size
		p.exact += lot.Exact * c.Size
		p.whole += sold
		for _, s := range lot.Stretches {
			for t := s.From + 1; t <= s.To; t++ {
				rank := min(max(s.Month-c.rows[t].nearest, 0), c.ranks-1)
				p.open[t-today-1][rank] += sold
			}
		}
	}
	return p
}

// rescaling returns the factor that takes the gains after row t to today's volatility.
func (p position) rescaling(t int) float64 {
	return p.volatility[len(p.volatility)-1] / p.volatility[t]
}

// addResults adds what the position would have made by each day, had the curve moved as it did after row t.
func (p position) addResults(results []float64, t int) {
	rescaling := p.rescaling(t)
	var result float64
	for day, open := range p.open {
		for rank, sold := range open {
			if sold != 0 {
				result -= sold * rescaling * p.curve.Chain.rankGain(rank, t+day+1)
			}
		}
		results[day] += result
	}
}
