package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/support/atomicfile"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Print adds a line, or several, to the report.
func (p *Program) Print(lines string) {
	lines = strings.TrimRight(lines, "\n") + "\n"
	p.report.WriteString(lines)
	if p.Quiet {
		return
	}
	_, err := io.WriteString(p.Out, lines)
	p.keepFirstError(err)
}

// Printf is Print with a format.
func (p *Program) Printf(format string, args ...any) {
	p.Print(fmt.Sprintf(format, args...))
}

// keepFirstError remembers an error of output, so that the study can go on and report it at the end.
func (p *Program) keepFirstError(err error) {
	if p.writeErr == nil {
		p.writeErr = err
	}
}

// Warn prints a line apart from the report.
func (p *Program) Warn(line string) { _, _ = fmt.Fprintln(p.Err, line) }

// Caution prints a warning that the results may be wrong. It goes into the report, and is
// repeated apart from it at the end, where it is not scrolled away.
func (p *Program) Caution(warning string) {
	warning = "Warning: " + warning
	p.Print(warning)
	p.cautions = append(p.cautions, warning)
}

// Heading begins a section.
func (p *Program) Heading(title string) {
	p.heading = text.Printable(title)
	p.Print("\n== " + text.Printable(title) + " ==")
	p.Print("")
}

// Show prints a result that the rest of a study can do without, or why there is none.
func (p *Program) Show(result fmt.Stringer, err error) {
	if err != nil {
		p.Unavailable(err)
		return
	}
	p.Print(result.String())
}

// Unavailable prints why a result is missing.
func (p *Program) Unavailable(err error) {
	p.Print("Not available: " + err.Error())
}

// File writes a file into the folder of -out, if there is one.
func (p *Program) File(name string, write func(io.Writer) error) {
	if p.outDir == "" {
		return
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		p.keepFirstError(err)
		return
	}
	err := atomicfile.Write(filepath.Join(p.outDir, name), content.Bytes())
	p.keepFirstError(err)
	p.filesWritten++
}

// Chart returns a function that saves a chart into the folder of -out, if there is one.
// That function takes both results of a function of package chart:
//
//	p.Chart("returns")(chart.Returns(r))
func (p *Program) Chart(name string) func(chart.Figure, error) {
	return func(figure chart.Figure, err error) {
		if p.outDir == "" {
			return
		}
		if err != nil {
			p.Printf("There is no chart of %s: %v", name, err)
			return
		}
		if p.differences {
			labelInPriceUnits(figure)
		}
		chart.NamePeriod(figure, p.period)
		err = chart.Save(filepath.Join(p.outDir, name+"."+p.imageFormat), figure)
		p.keepFirstError(err)
		p.filesWritten++
	}
}

// labelInPriceUnits takes percent out of the axis labels, for returns that are price differences.
func labelInPriceUnits(figure chart.Figure) {
	var panels chart.Panels
	switch figure := figure.(type) {
	case chart.Panels:
		panels = figure
	case *plot.Plot:
		panels = chart.Panels{figure}
	}

	units := strings.NewReplacer(
		"Return, %", "Change in price",
		"Residual, %", "Residual",
		", % a period", " of a period's change",
	)
	for _, panel := range panels {
		panel.X.Label.Text = units.Replace(panel.X.Label.Text)
		panel.Y.Label.Text = units.Replace(panel.Y.Label.Text)
	}
}

// CSV returns a function that writes series with the same dates as the columns of a CSV file.
func CSV(series ...chart.Series) func(io.Writer) error {
	table := &dataset.Table{Dates: series[0].Dates}
	for _, s := range series {
		table.Names = append(table.Names, s.Name)
		table.Values = append(table.Values, s.Values)
	}
	return table.WriteCSV
}

// finish writes the report to its file, and returns the first error of output.
func (p *Program) finish() error {
	p.File("report.txt", func(w io.Writer) error {
		_, err := io.WriteString(w, p.report.String())
		return err
	})
	if p.filesWritten > 0 && p.writeErr == nil {
		p.Printf("\nWrote %s to %s.", text.Count(p.filesWritten, "file"), p.outDir)
	}
	return p.writeErr
}

// repeatCautions prints each Caution apart from the report.
func (p *Program) repeatCautions() {
	for _, warning := range p.cautions {
		p.Warn(warning)
	}
}

// Progress returns the option that draws a progress bar, if errors go to a terminal.
func (p *Program) Progress() crudevol.Option {
	if !isTerminal(p.Err) {
		return crudevol.WithProgress(nil)
	}
	return crudevol.WithProgress(progressBar(p.Err))
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// progressBar redraws one line as the work advances, and clears it at the end.
func progressBar(w io.Writer) func(crudevol.Progress) {
	const width = 30
	var shown string
	return func(p crudevol.Progress) {
		filled := strings.Repeat("=", width*p.Done/p.Total)
		percent := 100 * p.Done / p.Total
		line := fmt.Sprintf("\r%-24.24s [%-*s] %3d%%", p.Stage, width, filled, percent)
		if p.Done == p.Total {
			line = "\r" + strings.Repeat(" ", len(line)) + "\r"
		}
		if line != shown {
			_, _ = io.WriteString(w, line)
		}
		shown = line
	}
}
