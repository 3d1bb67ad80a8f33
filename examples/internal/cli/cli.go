// Package cli holds what the example programs share: their flags for price
// files, and how they start and fail.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
)

// Run is a program: it parses its arguments and prints its results.
type Run func(ctx context.Context, args []string) error

// errUsage reports bad flags, which the flag package has already explained.
var errUsage = errors.New("bad usage")

// Main runs a program until it ends or is interrupted, and exits.
func Main(run Run) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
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

// NewFlags returns a flag set whose help begins with the given text.
func NewFlags(name, help string) *flag.FlagSet {
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.Usage = func() {
		fmt.Fprintln(os.Stderr, strings.TrimSpace(help)+"\n\nFlags:")
		flags.PrintDefaults()
	}
	return flags
}

// Parse parses args, and returns those that are not flags, wherever they stand.
func Parse(flags *flag.FlagSet, args []string) (rest []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, errors.Join(errUsage, err)
		}
		if flags.NArg() == 0 {
			return rest, nil
		}
		rest, args = append(rest, flags.Arg(0)), flags.Args()[1:]
	}
}

// Heading prints the title of a section.
func Heading(title string) { fmt.Printf("\n== %s ==\n\n", title) }

// Show prints a result that the rest of a study can do without, or why there is none.
func Show(result fmt.Stringer, err error) {
	if err != nil {
		fmt.Println("Not available:", err)
		return
	}
	fmt.Println(strings.TrimRight(result.String(), "\n"))
}
