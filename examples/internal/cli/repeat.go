package cli

import (
	"flag"
	"fmt"
	"slices"
)

// Repeatable adds a flag that may be given several times, and calls add with each value.
// Of any other flag only the last value counts, and Parse warns of it.
func (p *Program) Repeatable(name, usage string, add func(string) error) {
	p.repeatable = append(p.repeatable, name)
	p.Flags.Func(name, usage, add)
}

// IsSet reports whether a flag was given.
func (p *Program) IsSet(name string) bool {
	var isSet bool
	p.Flags.Visit(func(f *flag.Flag) { isSet = isSet || f.Name == name })
	return isSet
}

// watchedFlags returns flags that set the program's own, and notice one that is given twice.
func (p *Program) watchedFlags() *flag.FlagSet {
	watched := flag.NewFlagSet("", flag.ContinueOnError)
	watched.SetOutput(p.Err)
	watched.Usage = p.Flags.Usage
	p.Flags.VisitAll(func(f *flag.Flag) {
		if isSwitch(f) {
			watched.BoolFunc(f.Name, f.Usage, p.watch(f.Name))
		} else {
			watched.Func(f.Name, f.Usage, p.watch(f.Name))
		}
	})
	return watched
}

// isSwitch reports whether a flag needs no value.
func isSwitch(f *flag.Flag) bool {
	value, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && value.IsBoolFlag()
}

// watch returns the function that sets a flag. Its warning stays out of Out, which may be meant for JSON.
func (p *Program) watch(name string) func(string) error {
	var previous string
	return func(value string) error {
		if p.IsSet(name) && value != previous && !slices.Contains(p.repeatable, name) {
			p.cautions = append(p.cautions,
				fmt.Sprintf("Warning: -%s is given twice: %q is used, and %q is not", name, value, previous))
		}
		previous = value
		return p.Flags.Set(name, value)
	}
}
