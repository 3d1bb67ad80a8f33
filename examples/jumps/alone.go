package main

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/jump"
)

// studyEachAlone fits ARJI to each price, prints the fits side by side, and draws and writes their jumps.
func (s *study) studyEachAlone(ctx context.Context) {
	var fits []cli.Fit
	var intensities, probabilities, columns []chart.Series
	var model string
	for i := range s.returns.Dim() {
		fit, jumps := s.fitARJI(ctx, i)
		fits = append(fits, fit)
		if fit.Err != nil {
			continue
		}
		model = fit.Estimate.Model
		intensities = append(intensities, s.series(fit.Name, jumps.Intensity))
		probabilities = append(probabilities, s.series(fit.Name, jumps.Prob))
		columns = append(columns,
			s.series(fit.Name+" intensity", jumps.Intensity),
			s.series(fit.Name+" probability", jumps.Prob),
			s.series(fit.Name+" jump variance", jumps.JumpVariance),
			s.series(fit.Name+" diffusion variance", jumps.DiffusionVariance))
	}

	s.Heading("Each price alone: ARJI")
	s.Estimates("arji", fits)
	if len(columns) == 0 {
		return
	}
	panels, err := chart.Jumps(intensities, probabilities)
	chart.Subtitle(panels, "Each price alone: "+model)
	s.Chart("arji")(panels, err)
	s.File("arji.csv", cli.CSV(columns...))
}

// fitARJI returns the fit to asset i and, unless that has an error, its jumps.
func (s *study) fitARJI(ctx context.Context, i int) (cli.Fit, *jump.Jumps) {
	r := s.returns.Select(i)
	m := &jump.ARJI{ConstantIntensity: s.constant}
	fit := cli.Fit{Name: s.returns.Name(i)}
	fit.Estimate, fit.Err = m.Fit(ctx, r, s.Progress())
	if fit.Err != nil {
		return fit, nil
	}
	jumps, err := m.Jumps(r)
	if err != nil {
		fit.Err = err
		return fit, nil
	}

	fromJumps := floats.Sum(jumps.JumpVariance)
	share := fromJumps / (fromJumps + floats.Sum(jumps.DiffusionVariance))
	meanIntensity := stat.Mean(jumps.Intensity, nil)
	fit.Extra = []cli.Cell{
		{Row: "Mean jumps a " + s.input.Frequency.Period(), Value: crudevol.NumberCell(meanIntensity, 4)},
		{Row: "Jumps' share of the variance", Value: crudevol.PercentCell(share, 1)},
	}
	return fit, jumps
}
