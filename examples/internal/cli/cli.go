// Package cli holds what the example programs share: their flags for price
// files, their output, and how they start and fail.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// Run is a program: it adds its flags, calls Parse, and prints its results.
type Run func(ctx context.Context, p *Program) error

// Program is one run of an example.
type Program struct {
	Flags *flag.FlagSet
	In    io.Reader
	Err   io.Writer

	// Out takes the report. Quiet keeps it from there, and leaves Out to the program.
	Out   io.Writer
	Quiet bool

	args   []string
	report strings.Builder

	dir, image  string // of the files to write
	differences bool   // whether the returns are changes in prices
	written     int
	failure     error // the first in writing them
}

// errUsage reports bad flags, which the flag package has already explained.
var errUsage = errors.New("bad usage")

// Main runs a program until it ends or is interrupted, and exits.
func Main(run Run) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := Start(ctx, run, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	switch {
	case err == nil || errors.Is(err, flag.ErrHelp):
	case errors.Is(err, errUsage):
		os.Exit(2)
	default:
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

// Start runs a program with the given arguments and streams.
func Start(ctx context.Context, run Run, args []string, in io.Reader, out, errs io.Writer) error {
	p := &Program{Flags: flag.NewFlagSet("", flag.ContinueOnError), In: in, Out: out, Err: errs, args: args}
	p.Flags.SetOutput(errs)
	p.Flags.StringVar(&p.dir, "out", "", "also write the report, the charts and their data to this `DIR`")
	p.image = "png"
	p.Choice("image", "the `FORMAT` of the charts", &p.image, "png", "svg", "pdf")
	if err := run(ctx, p); err != nil {
		return err
	}
	return p.finish()
}

// Choice adds a flag that takes one of a few words.
func (p *Program) Choice(name, usage string, dst *string, words ...string) {
	list := strings.Join(words, ", ")
	p.Flags.Func(name, fmt.Sprintf("%s: %s (default %s)", usage, list, *dst), func(s string) error {
		if *dst = s; !slices.Contains(words, s) {
			return errors.New("give one of " + list)
		}
		return nil
	})
}

// Parse parses the flags, whose help begins with the given text, and returns the other
// arguments, wherever they stand.
func (p *Program) Parse(help string) (rest []string, err error) {
	p.Flags.Usage = func() {
		p.Warn(strings.TrimSpace(help) + "\n\nFlags:")
		p.Flags.PrintDefaults()
	}
	for args := p.args; ; args = p.Flags.Args()[1:] {
		if err := p.Flags.Parse(args); err != nil {
			return nil, errors.Join(errUsage, err)
		}
		if p.Flags.NArg() == 0 {
			break
		}
		rest = append(rest, p.Flags.Arg(0))
	}
	if p.dir != "" {
		err = os.MkdirAll(p.dir, 0o777)
	}
	return rest, err
}
