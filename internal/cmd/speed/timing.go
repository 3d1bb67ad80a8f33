package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"slices"
	"strconv"
	"strings"
)

// benchmark returns the median seconds of five runs of the contest's benchmark.
func benchmark(ctx context.Context, c contest, threads int) (float64, error) {
	pattern := "^Benchmark" + strings.ReplaceAll(c.benchmark, "/", "$/^") + "$"
	cmd := exec.CommandContext(ctx, "go", "test",
		"-run=^$", "-bench="+pattern, "-benchtime=400ms", "-count=5", "./"+c.pkg)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(threads))
	out, err := cmd.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("the benchmark failed: %w\n%s", err, out)
	}

	times, err := parseSeconds(string(out))
	if err != nil {
		return 0, err
	}
	if len(times) == 0 {
		return 0, fmt.Errorf("the benchmark gave no time:\n%s", out)
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// parseSeconds returns the time of each run in the output of go test -bench.
func parseSeconds(output string) ([]float64, error) {
	var times []float64
	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		unit := slices.Index(fields, "ns/op")
		if unit < 1 {
			continue
		}
		nanoseconds, err := strconv.ParseFloat(fields[unit-1], 64)
		if err != nil {
			return nil, err
		}
		times = append(times, nanoseconds/1e9)
	}
	return times, nil
}

// peers runs the scripts that time other libraries.
type peers struct {
	python  string // the interpreter
	dataDir string // the market data
}

// timing is a peer's time for a fit. The zero value is none.
type timing struct {
	name    string // with its version, or with the record that stands in for it
	seconds float64
}

// time returns a peer's time for the contest's fit.
func (p peers) time(ctx context.Context, other peer, c contest) (timing, error) {
	if other.name == "" {
		return timing{}, nil
	}
	version, seconds, err := p.runScript(ctx, other.name, path.Base(c.benchmark))
	if err != nil || version != "" {
		return timing{name: other.name + " " + version, seconds: seconds}, err
	}
	if other.yardsticks == 0 {
		return timing{}, nil
	}

	version, yardstick, err := p.runScript(ctx, "tseries", yardstickCase)
	if err != nil {
		return timing{}, err
	}
	if version == "" {
		return timing{}, errors.New("the yardstick needs R with the package tseries")
	}
	name := fmt.Sprintf("%s, as %g yardsticks", other.name, other.yardsticks)
	return timing{name: name, seconds: other.yardsticks * yardstick}, nil
}

// runScript times one fit by a peer. It returns no version if the peer or its language is not installed.
func (p peers) runScript(ctx context.Context, peer, fit string) (version string, seconds float64, err error) {
	cmd := exec.CommandContext(ctx, "Rscript", "internal/cmd/speed/peers.R", p.dataDir, fit)
	if peer == "arch" || peer == "scivol" {
		cmd = exec.CommandContext(ctx, p.python, "internal/cmd/speed/peers.py", p.dataDir, peer, fit)
	}
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()

	languageMissing := errors.Is(err, exec.ErrNotFound)
	peerMissing := err == nil && len(out) == 0
	if languageMissing || peerMissing {
		return "", 0, nil
	}
	if err != nil {
		return "", 0, fmt.Errorf("timing %s: %w", peer, err)
	}
	if _, err := fmt.Sscan(string(out), &version, &seconds); err != nil {
		return "", 0, fmt.Errorf("timing %s: %w", peer, err)
	}
	return version, seconds, nil
}
