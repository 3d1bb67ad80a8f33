package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/support/text"
)

// printAnswer prints the few lines that most readers want.
func (s *study) printAnswer() {
	if s.simulated {
		s.Print("These prices are SIMULATED, not market data. Run with -help to use your own file.")
		s.Print("")
	}
	s.printVolatility()
	s.Print("")
	s.printVerdict()
	s.Print("")
	s.printRisk()
}

func (s *study) printVolatility() {
	best := s.best()
	next := best.next.StdDev(0, 0)
	line := fmt.Sprintf("The volatility of %s in the %s after %s is %s",
		text.Printable(s.returns.Name(0)), s.period(), s.lastDate(), s.amount(next))
	if perYear := s.periodsPerYear(); perYear > 0 {
		line += fmt.Sprintf(" (%s a year)", s.amount(next*math.Sqrt(perYear)))
	}
	s.Printf("%s, by %s.", line, best.name)
	if s.horizon > 1 {
		s.Printf("Over the next %s together it is %s.", s.input.Periods(s.horizon), s.amount(best.total))
	}

	var others []float64
	for _, t := range s.trials {
		if t.inSet {
			others = append(others, t.next.StdDev(0, 0))
		}
	}
	if len(others) > 1 {
		s.Printf("The models of the confidence set give from %s to %s for the %s.",
			s.amount(slices.Min(others)), s.amount(slices.Max(others)), s.period())
	}
	if s.input.Differences {
		s.Print("All amounts are in the units of the price.")
	}
	if n := len(best.estimate.Warnings); n > 0 {
		s.Printf("The last fit of %s has %s: see About the fits.", best.name, text.Count(n, "warning"))
	}
}

func (s *study) printVerdict() {
	r := s.outOfSample()
	s.Printf("%s had the least %s of %d models in %d forecasts, from %s to %s.",
		s.best().name, strings.ToUpper(s.loss), len(s.trials), r.Len(), cli.Day(r, 0), s.lastDate())
	members := s.set.Members(1 - s.confidence)
	switch len(members) {
	case 1:
		s.Printf("It is alone in the %s confidence set.", percent(s.confidence))
	case len(s.trials):
		s.Printf("The %s confidence set holds them all: these data cannot tell them apart.", percent(s.confidence))
	default:
		s.Printf("The %s confidence set also holds %s.", percent(s.confidence), strings.Join(members[1:], ", "))
	}

	finding := "No model is shown to beat"
	if s.spa.Consistent.Rejects(testLevel) {
		finding = "At least one model beats"
	}
	s.Printf("%s %s at %s: the SPA test has a p-value of %.4f.",
		finding, s.spa.Benchmark, percent(testLevel), s.spa.Consistent.P)
	if len(s.leftOut) > 0 {
		s.Printf("%s could not be compared: see About the fits.", text.Count(len(s.leftOut), "model"))
	}
}

func (s *study) printRisk() {
	line := fmt.Sprintf("A %ser's %s VaR is %s for the %s, with an expected shortfall of %s",
		s.side, percent(s.risk.Alpha), s.amount(s.risk.VaR), s.period(), s.amount(s.risk.ES))
	if s.horizon > 1 {
		line += fmt.Sprintf("; for %s, %s and %s",
			s.input.Periods(s.horizon), s.amount(s.risk.HorizonVaR), s.amount(s.risk.HorizonES))
	}
	s.Print(line + ".")

	b := s.best().backtests[0]
	verdict := "no backtest rejects it at " + percent(testLevel)
	if names := b.rejections(); len(names) > 0 {
		verdict = fmt.Sprintf("it FAILS at %s by %s", percent(testLevel), strings.Join(names, ", "))
	}
	s.Printf("Out of sample the one-%s VaR was breached %s, against %.1f expected: %s.",
		s.period(), text.Count(b.Breaches, "time"), b.Alpha*float64(len(s.proxy)), verdict)
}

func (s *study) period() string { return s.input.Frequency.Period() }

func (s *study) lastDate() string { return cli.Day(s.returns, s.returns.Len()-1) }

// periodsPerYear returns how many periods of trading a year has, or 0 if that is unknown.
func (s *study) periodsPerYear() float64 {
	switch s.period() {
	case "day":
		return 252
	case "week":
		return 52
	case "month":
		return 12
	}
	return 0
}

// amount writes a figure in the units of the returns.
func (s *study) amount(x float64) string {
	if s.input.Differences {
		return text.Number(x, 4)
	}
	return fmt.Sprintf("%.2f%%", x)
}

// unit names the units of the returns.
func (s *study) unit() string {
	if s.input.Differences {
		return "units of the price"
	}
	return "percent"
}

func percent(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) }
