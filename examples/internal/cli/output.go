package cli

import (
	"bytes"
	"cmp"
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
	if p.report.WriteString(lines); !p.Quiet {
		_, err := io.WriteString(p.Out, lines)
		p.failure = cmp.Or(p.failure, err)
	}
}

// Warn prints a line apart from the report.
func (p *Program) Warn(line string) { _, _ = fmt.Fprintln(p.Err, line) }

// Heading begins a section.
func (p *Program) Heading(title string) {
	p.Print("\n== " + text.Printable(title) + " ==")
	p.Print("")
}

// Table prints a table.
func (p *Program) Table(header []string, rows [][]string) { p.Print(text.Table(header, rows)) }

// Show prints a result that the rest of a study can do without, or why there is none.
func (p *Program) Show(result fmt.Stringer, err error) {
	if err != nil {
		p.Print("Not available: " + err.Error())
		return
	}
	p.Print(result.String())
}

// File writes a file into the folder of -out, if there is one.
func (p *Program) File(name string, write func(io.Writer) error) {
	if p.dir == "" {
		return
	}
	var content bytes.Buffer
	err := write(&content)
	if err == nil {
		err = atomicfile.Write(filepath.Join(p.dir, name), content.Bytes())
	}
	p.written, p.failure = p.written+1, cmp.Or(p.failure, err)
}

// Chart returns a function that saves a chart there, and takes the results of a function
// of package chart.
func (p *Program) Chart(name string) func(chart.Figure, error) {
	return func(f chart.Figure, err error) {
		switch {
		case p.dir == "":
		case err != nil:
			p.Print(fmt.Sprintf("There is no chart of %s: %v", name, err))
		default:
			if p.differences {
				relabel(f)
			}
			p.written, p.failure = p.written+1, cmp.Or(p.failure, chart.Save(filepath.Join(p.dir, name+"."+p.image), f))
		}
	}
}

// relabel puts the units of the prices in the place of percent.
func relabel(f chart.Figure) {
	panels, _ := f.(chart.Panels)
	if single, ok := f.(*plot.Plot); ok {
		panels = chart.Panels{single}
	}
	units := strings.NewReplacer("Return, %", "Change in price", "Residual, %", "Residual", ", % a period", " of a period's change")
	for _, p := range panels {
		p.X.Label.Text, p.Y.Label.Text = units.Replace(p.X.Label.Text), units.Replace(p.Y.Label.Text)
	}
}

// CSV returns the way to write series that have the same dates.
func CSV(series ...chart.Series) func(io.Writer) error {
	t := &dataset.Table{Dates: series[0].Dates}
	for _, s := range series {
		t.Names, t.Values = append(t.Names, s.Name), append(t.Values, s.Values)
	}
	return t.WriteCSV
}

func (p *Program) finish() error {
	p.File("report.txt", func(w io.Writer) error {
		_, err := io.WriteString(w, p.report.String())
		return err
	})
	if p.written > 0 && p.failure == nil {
		p.Print(fmt.Sprintf("\nWrote %s to %s.", text.Count(p.written, "file"), p.dir))
	}
	return p.failure
}

// Progress returns the option that draws a progress bar, if errors go to a terminal.
func (p *Program) Progress() crudevol.Option {
	if f, ok := p.Err.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return crudevol.WithProgress(bar(f))
		}
	}
	return crudevol.WithProgress(nil)
}

// bar redraws one line as the work advances, and clears it at the end.
func bar(w io.Writer) func(crudevol.Progress) {
	const width = 30
	var last string
	return func(p crudevol.Progress) {
		done := width * p.Done / p.Total
		line := fmt.Sprintf("\r%-24.24s [%-*s] %3d%%", p.Stage, width, strings.Repeat("=", done), 100*p.Done/p.Total)
		if p.Done == p.Total {
			line = "\r" + strings.Repeat(" ", len(line)) + "\r"
		}
		if line != last {
			_, _ = io.WriteString(w, line)
		}
		last = line
	}
}
