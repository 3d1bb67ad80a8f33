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
	cmd := exec.CommandContext(ctx, "go", "test", "-run=^$", "-bench="+pattern, "-benchtime=400ms", "-count=5", "./"+c.pkg)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(threads))
	out, err := cmd.CombinedOutput()
	var times []float64
	for line := range strings.Lines(string(out)) {
		fields := strings.Fields(line)
		if i := slices.Index(fields, "ns/op"); i > 0 {
			ns, err := strconv.ParseFloat(fields[i-1], 64)
			if err != nil {
				return 0, err
			}
			times = append(times, ns/1e9)
		}
	}
	if err != nil || len(times) == 0 {
		return 0, errors.Join(err, fmt.Errorf("the benchmark gave no time:\n%s", out))
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// peers runs the scripts that time other libraries.
type peers struct{ python, data string }

// time returns what the contest is measured against, and its seconds.
func (p peers) time(ctx context.Context, c contest) (name string, seconds float64, err error) {
	if c.peer != "" {
		version, seconds, err := p.script(ctx, c.peer, path.Base(c.benchmark))
		if err != nil || version != "" {
			return c.peer + " " + version, seconds, err
		}
	}
	version, seconds, err := p.script(ctx, "tseries", yardstickCase)
	if err == nil && version == "" {
		err = errors.New("the yardstick needs R with the package tseries")
	}
	if name = fmt.Sprintf("%g yardsticks", c.yardsticks); c.peer != "" {
		name = c.peer + ", as " + name
	}
	return name, c.yardsticks * seconds, err
}

// script returns no version if the peer or its language is not installed.
func (p peers) script(ctx context.Context, peer, fit string) (version string, seconds float64, err error) {
	program, script := "Rscript", "internal/cmd/speed/peers.R"
	if peer == "arch" {
		program, script = p.python, "internal/cmd/speed/peers.py"
	}
	cmd := exec.CommandContext(ctx, program, script, p.data, fit)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) || err == nil && len(out) == 0 {
		return "", 0, nil
	}
	if err == nil {
		_, err = fmt.Sscan(string(out), &version, &seconds)
	}
	if err != nil {
		return "", 0, fmt.Errorf("timing %s: %w", peer, err)
	}
	return version, seconds, nil
}
