package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset"
)

// Notes prints what the user should know about the data, even if the report is not shown.
func (p *Program) Notes(report dataset.Report) {
	if len(report) == 0 {
		return
	}
	p.Heading("About the data")
	p.Result("data-notes")(report, nil)
	if p.Quiet {
		p.Warn(strings.TrimSpace(report.String()))
	}
}

// NotesBetween fits the notes on a whole file to the days that are used of it. A zero time leaves
// that end open. Notes on other days alone are dropped, and those on both say so.
func NotesBetween(report dataset.Report, from, to time.Time) dataset.Report {
	isUnused := func(date time.Time) bool {
		return date.Before(from) || (!to.IsZero() && !date.Before(to.AddDate(0, 0, 1)))
	}
	var kept dataset.Report
	for _, note := range report {
		used := slices.DeleteFunc(slices.Clone(note.Dates), isUnused)
		if len(used) < len(note.Dates) {
			if len(used) == 0 {
				continue
			}
			note.Text += fmt.Sprintf("; that is in the whole file, and the days used have %d", len(used))
			note.Dates = used
		}
		kept = append(kept, note)
	}
	return kept
}
