package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// marginKind makes a model of one asset.
type marginKind struct {
	name  string
	model func(mean univariate.Mean) univariate.Model
	means [2]univariate.Mean
}

// copulas are the paper's, with its benchmark last.
var copulas = []struct {
	name string
	make func() copula.Copula
}{
	{"Normal", func() copula.Copula { return &copula.Normal{} }},
	{"Clayton", func() copula.Copula { return &copula.Clayton{} }},
	{"R. Gumbel", func() copula.Copula { return &copula.Rotated{Family: &copula.Gumbel{}} }},
	{"t", func() copula.Copula { return &copula.StudentT{} }},
	{"SJC", func() copula.Copula { return &copula.SymmetrizedJoeClayton{} }},
	{"R. Gumbel GAS", func() copula.Copula { return &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{}}} }},
	{"Normal GAS", func() copula.Copula { return &copula.GAS{} }},
	{"t GAS", func() copula.Copula { return &copula.GAS{Family: &copula.StudentT{}} }},
}

// fitted is a joint model that was fitted to the early returns and run through all.
type fitted struct {
	copula, margins string
	model           *copula.Joint
	estimate        *crudevol.Estimate
	dependence      *copula.Dependence
}

func (f fitted) moving() bool { _, ok := f.model.Copula.(*copula.GAS); return ok }

// group returns the fits with the best margins, under their own or their empirical laws.
func (s *study) group(empirical bool) []fitted {
	return slices.DeleteFunc(slices.Clone(s.fits), func(f fitted) bool { return f.margins != s.margins[0].name || f.model.Empirical != empirical })
}

// benchmark returns the t GAS copula of the best margins, or the last that could be fitted.
func (s *study) benchmark() fitted { return s.group(false)[len(s.group(false))-1] }

func laws(empirical bool) string {
	if empirical {
		return "empirical"
	}
	return "skewed t"
}

func (s *study) describe() error {
	s.Heading("Returns")
	s.Show(stattest.Describe(s.all))
	s.Chart("returns")(chart.Returns(s.all))
	var volatilities []chart.Series
	for i, x := range s.all.Realized {
		volatilities = append(volatilities, chart.Series{Name: s.all.Name(i), Dates: s.all.Dates})
		for _, v := range x {
			volatilities[i].Values = append(volatilities[i].Values, math.Sqrt(250*v))
		}
	}
	if volatilities != nil {
		panels, err := chart.Stack("Realized volatility", "% a year", volatilities...)
		chart.LogScale(panels...)
		s.Chart("realized-volatility")(panels, err)
	}
	return nil
}

// fitMargins chooses each mean by BIC among the paper's AR(0) to AR(2), and sets the kinds
// of margin side by side.
func (s *study) fitMargins() error {
	s.margins = []marginKind{
		{name: "Realized GARCH", model: func(m univariate.Mean) univariate.Model {
			return &univariate.RealizedGARCH{Mean: m, Dist: &dist.SkewT{}}
		}},
		{name: "GJR", model: func(m univariate.Mean) univariate.Model { return &univariate.GJR{Mean: m, Dist: &dist.SkewT{}} }},
	}
	if s.all.Realized == nil {
		s.margins = s.margins[1:]
	}
	var names []string
	var fits []crudevol.Outcome
	for k := range s.margins {
		kind := &s.margins[k]
		for i := range 2 {
			grid := univariate.Grid{Models: []univariate.Model{kind.model(univariate.Mean{})}, Dists: []dist.Law{&dist.SkewT{}}}
			grid.Means = []univariate.Mean{{}, univariate.ARMA(1, 0), univariate.ARMA(2, 0)}
			r := s.early.Select(i)
			selection, err := univariate.Select(s.ctx, r, grid, crudevol.BIC)
			if err != nil {
				return err
			}
			best := selection.Candidates[0]
			kind.means[i] = univariate.ARMA(slices.IndexFunc(best.Estimate.Params, func(p crudevol.Param) bool { return p.Name == "omega" })-1, 0)
			if names, fits = append(names, r.Name(0)+", "+kind.name), append(fits, best.Outcome); k == 0 {
				s.drawResiduals(best, r, i+1)
			}
		}
	}
	s.Heading("Table 1: margins with skewed t errors")
	s.Estimates(names, fits, func(i int) [][2]string {
		if len(s.margins) == 1 {
			return nil
		}
		return [][2]string{{"Log-likelihood of the returns", fmt.Sprintf("%.2f", fits[i].Estimate.ReturnsLogLik)}}
	})
	if len(s.margins) > 1 {
		s.Print("Only the last row compares Realized GARCH with GJR.")
	}
	return nil
}

func (s *study) drawResiduals(c crudevol.Candidate[univariate.Model], r crudevol.Returns, number int) {
	path, err := c.Model.Filter(r)
	if err == nil {
		r, err = path.Standardize(r)
	}
	if err == nil {
		nu, _ := c.Estimate.Param("nu")
		lambda, _ := c.Estimate.Param("lambda")
		z, law := cli.Series(r)[0], dist.SkewT{Nu: nu.Value, Lambda: lambda.Value}
		s.Chart(fmt.Sprint("histogram-", number))(chart.Histogram(z, law))
		s.Chart(fmt.Sprint("qq-", number))(chart.QQ(z, law))
	}
}

func (s *study) fitCopulas() error {
	var jobs []crudevol.Job
	var all []fitted
	for _, kind := range s.margins {
		for _, empirical := range []bool{false, true} {
			for _, c := range copulas {
				m := &copula.Joint{Margins: []univariate.Model{kind.model(kind.means[0]), kind.model(kind.means[1])}, Copula: c.make(), Empirical: empirical}
				jobs, all = append(jobs, crudevol.Job{Model: m, Returns: s.early}), append(all, fitted{copula: c.name, margins: kind.name, model: m})
			}
		}
	}
	outcomes, err := crudevol.FitAll(s.ctx, jobs, s.Progress())
	if err != nil {
		return err
	}
	var notes string
	for i, f := range all {
		if f.estimate, err = outcomes[i].Estimate, outcomes[i].Err; err == nil {
			f.dependence, err = f.model.Dependence(s.all)
		}
		if err == nil {
			s.fits = append(s.fits, f)
		} else if notes += fmt.Sprintf("%s of %s margins with %s laws is left out: %v\n", f.copula, f.margins, laws(f.model.Empirical), err); i == 0 {
			return err
		}
	}
	for _, empirical := range []bool{false, true} {
		var rows [][]string
		for _, f := range s.group(empirical) {
			row := []string{f.copula, fmt.Sprintf("%.2f", floats.Sum(f.dependence.LogProb[:s.early.Len()]))}
			for _, p := range f.estimate.Params {
				if strings.HasSuffix(p.Name, "]") { // a margin's
					continue
				}
				if p.Name == "nu" && p.Value > 1000 && !empirical {
					notes += fmt.Sprintf("The nu of %s is so high that it is the normal copula, and its error means nothing.\n", f.copula)
				}
				stdErr := text.Missing
				if p.HasStdErr {
					stdErr = fmt.Sprintf("%.4f", p.StdErr)
				}
				rows, row = append(rows, append(row, p.Name, fmt.Sprintf("%.4f", p.Value), stdErr)), []string{"", ""}
			}
		}
		s.Heading(fmt.Sprintf("Table 2: copulas of %s margins with %s laws", s.margins[0].name, laws(empirical)))
		s.Table([]string{"Copula", "Log-likelihood", "Parameter", "Estimate", "Robust s.e."}, rows)
	}
	s.Print("The standard errors include the error of the margins.\n" + notes)
	return nil
}

// infer tests whether the dependence moves and whether the benchmark fits, and bootstraps it.
func (s *study) infer() error {
	f := s.benchmark()
	u, err := f.model.Uniforms(s.early)
	if err != nil {
		return err
	}
	s.Heading("Does the dependence change?")
	if s.Show(stattest.ConstantDependence(u[0], u[1], stattest.WithLags(10))); s.replicates == 0 {
		return nil
	}
	s.Heading("Does the " + f.copula + " model fit?")
	s.Show(f.model.GoodnessOfFit(s.ctx, s.early, s.replicates, s.Progress()))
	s.Heading("Its bootstrap")
	s.Show(stattest.Bootstrap(s.ctx, f.model, s.early, s.replicates, min(250, float64(s.early.Len())/4), s.Progress()))
	s.Print("Each joint between two blocks cuts the memory, so persistence comes out somewhat low.")
	return nil
}
