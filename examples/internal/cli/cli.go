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

	args       []string
	repeatable []string        // the flags whose values add up
	cautions   []string        // to repeat at the end
	report     strings.Builder // all that was printed, for report.txt
	heading    string          // of the present section
	tableNames []string        // of the tables saved so far

	outDir       string // where to write files; none are written if it is empty
	imageFormat  string // the charts' file extension
	simulated    bool   // whether the prices are the simulated sample
	differences  bool   // whether the returns are changes in prices
	period       string // what one step of the prices is called, once they are loaded
	filesWritten int
	writeErr     error // the first error in printing or in writing a file
}

// errUsage reports bad flags, which the flag package has already explained.
var errUsage = errors.New("bad usage")

// The exit codes, as the flag package has them.
const (
	exitFailure = 1
	exitUsage   = 2
)

// Main runs a program until it ends or is interrupted, and exits.
func Main(run Run) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := Start(ctx, run, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()

	if err == nil || errors.Is(err, flag.ErrHelp) {
		return
	}
	if errors.Is(err, errUsage) {
		os.Exit(exitUsage)
	}
	fmt.Fprintln(os.Stderr, "error:", err)
	os.Exit(exitFailure)
}

// Start runs a program with the given arguments and streams.
func Start(ctx context.Context, run Run, args []string, in io.Reader, out, errs io.Writer) error {
	p := &Program{
		Flags:       flag.NewFlagSet("", flag.ContinueOnError),
		In:          in,
		Out:         out,
		Err:         errs,
		args:        args,
		imageFormat: "png",
	}
	p.Flags.SetOutput(errs)
	p.Flags.StringVar(&p.outDir, "out", "",
		"also write the report, its tables (as text, CSV, Markdown and LaTeX), the charts and their data to this `DIR`")
	p.Choice("image", "the `FORMAT` of the charts", &p.imageFormat, "png", "svg", "pdf")

	defer p.repeatCautions()
	if err := run(ctx, p); err != nil {
		return err
	}
	return p.finish()
}

// Choice adds a flag that takes one of a few words.
func (p *Program) Choice(name, usage string, dst *string, words ...string) {
	list := strings.Join(words, ", ")
	p.Flags.Func(name, fmt.Sprintf("%s: %s (default %s)", usage, list, *dst), func(s string) error {
		if !slices.Contains(words, s) {
			return errors.New("give one of " + list)
		}
		*dst = s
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
	flags := p.watchedFlags()

	// The flag package stops at the first argument that is no flag, so go on after each.
	args := p.args
	for {
		if err := flags.Parse(args); err != nil {
			return nil, errors.Join(errUsage, err)
		}
		if flags.NArg() == 0 {
			break
		}
		rest = append(rest, flags.Arg(0))
		args = flags.Args()[1:]
	}

	if p.outDir == "" {
		return rest, nil
	}
	return rest, os.MkdirAll(p.outDir, 0o777)
}
