package main

import (
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

func (s *study) series(name string, values []float64) chart.Series {
	return chart.Series{Name: name, Dates: s.returns.Dates, Values: values}
}

// drawJumps draws the paper's Figure 2, the jumps and their part in the covariance, and writes the same
// series as CSV.
func (s *study) drawJumps() {
	kinds := []struct {
		name   string
		counts jump.Counts
	}{
		{name: "common", counts: s.jumps.Common},
		{name: s.returns.Name(0) + " alone", counts: s.jumps.Own[0]},
		{name: s.returns.Name(1) + " alone", counts: s.jumps.Own[1]},
	}
	var intensities, probabilities, columns []chart.Series
	for _, kind := range kinds {
		intensities = append(intensities, s.series(kind.name, kind.counts.Intensity))
		probabilities = append(probabilities, s.series(kind.name, kind.counts.Prob))
		columns = append(columns, s.series(kind.name+" intensity", kind.counts.Intensity))
		columns = append(columns, s.series(kind.name+" probability", kind.counts.Prob))
	}
	s.pairChart("jumps")(chart.Jumps(intensities, probabilities))

	jumpCov := s.series("jump covariance", nil)
	diffusionCov := s.series("diffusion covariance", nil)
	for t := range s.jumps.JumpCov {
		jumpCov.Values = append(jumpCov.Values, s.jumps.JumpCov[t][0][1])
		diffusionCov.Values = append(diffusionCov.Values, s.jumps.DiffusionCov[t][0][1])
	}
	unit := "%² a period"
	if s.input.Differences {
		unit = "Price² a period"
	}
	panels, err := chart.Separate("The parts of the conditional covariance", unit, jumpCov, diffusionCov)
	chart.LogScale(panels...)
	s.pairChart("covariance")(panels, err)

	countCorr := s.series("count correlation", s.jumps.CountCorr)
	s.pairChart("count-correlation")(chart.Lines("Correlation of the numbers of jumps", "Correlation", countCorr))

	columns = append(columns, jumpCov, diffusionCov, countCorr)
	s.File("jumps.csv", cli.CSV(columns...))
}

// pairChart is Chart for the model of both prices. It names them and the model, and marks the sub-periods.
func (s *study) pairChart(name string) func(chart.Figure, error) {
	return func(figure chart.Figure, err error) {
		chart.Subtitle(figure, s.returns.Name(0)+" and "+s.returns.Name(1)+": "+s.estimate.Model)
		legend := "New sub-period"
		for _, period := range s.periods {
			if period.From.After(s.returns.Dates[0]) {
				chart.AddDivider(figure, legend, period.From)
				legend = ""
			}
		}
		s.Chart(name)(figure, err)
	}
}
