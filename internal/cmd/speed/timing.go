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

// time returns what the contest is measured against, and its seconds.
func (p peers) time(ctx context.Context, c contest) (name string, seconds float64, err error) {
	if c.peer != "" {
		version, seconds, err := p.runScript(ctx, c.peer, path.Base(c.benchmark))
		if err != nil || version != "" {
			return c.peer + " " + version, seconds, err
		}
	}

	// There is no peer, or it is not installed.
	version, yardstick, err := p.runScript(ctx, "tseries", yardstickCase)
	if err != nil {
		return "", 0, err
	}
	if version == "" {
		return "", 0, errors.New("the yardstick needs R with the package tseries")
	}
	name = fmt.Sprintf("%g yardsticks", c.yardsticks)
	if c.peer != "" {
		name = c.peer + ", as " + name
	}
	return name, c.yardsticks * yardstick, nil
}

// runScript times one fit by a peer. It returns no version if the peer or its language is not installed.
func (p peers) runScript(ctx context.Context, peer, fit string) (version string, seconds float64, err error) {
	program, script := "Rscript", "internal/cmd/speed/peers.R"
	if peer == "arch" {
		program, script = p.python, "internal/cmd/speed/peers.py"
	}
	cmd := exec.CommandContext(ctx, program, script, p.dataDir, fit)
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
