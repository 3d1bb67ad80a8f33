package main

import "github.com/crudevol/crudevol"

// progress joins the progress of several models into one bar.
type progress struct {
	draw   func(crudevol.Progress) // nil if there is no terminal to draw on
	models int
}

// newProgress takes the bar from the program's option.
func newProgress(bar crudevol.Option, models int) (progress, error) {
	settings, err := crudevol.NewSettings(bar)
	return progress{draw: settings.Progress, models: models}, err
}

// option returns the option by which model i reports its refits.
func (p progress) option(i int, name string) crudevol.Option {
	if p.draw == nil {
		return crudevol.WithProgress(nil)
	}
	return crudevol.WithProgress(func(own crudevol.Progress) {
		steps := own.Total + 1 // the last is for the backtests
		p.draw(crudevol.Progress{Stage: name, Done: i*steps + own.Done, Total: p.models * steps})
	})
}

func (p progress) clear() {
	if p.draw != nil {
		p.draw(crudevol.Progress{Done: 1, Total: 1})
	}
}
