package cli

import (
	"io"

	"github.com/crudevol/crudevol/dataset"
)

// Capture returns what some work prints, and keeps it out of the report. A program can then print it
// after its answer.
func (p *Program) Capture(work func()) string {
	before, out := p.report.String(), p.Out
	p.Out = io.Discard
	work()
	p.Out = out

	captured := p.report.String()[len(before):]
	p.report.Reset()
	p.report.WriteString(before)
	return captured
}

// ReadColumn reads FILE or FILE:COLUMN, for a series that is no price and takes none of the prices' flags.
func ReadColumn(name string) (*dataset.Table, error) {
	s := &source{}
	s.file, s.column = SplitSource(name)
	return s.read("")
}
