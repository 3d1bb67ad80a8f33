package sweep

import (
	"errors"
	"flag"
	"fmt"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
)

var whole = flag.Bool("whole", false, "sweep every window, and not a thin sample")

// thinning is how many times fewer windows the thin sample has.
const thinning = 17

// tally counts the outcomes of fits.
type tally struct {
	refused int // did not converge, and said so
	behaved int
	warned  int // misbehaved in a way that it had warned of
	silent  int // misbehaved otherwise
}

func (c tally) String() string {
	return fmt.Sprintf("%d fits: %d refused, %d behaved, %d misbehaved as they had warned, %d without warning",
		c.refused+c.behaved+c.warned+c.silent, c.refused, c.behaved, c.warned, c.silent)
}

func (c *tally) add(other tally) {
	c.refused += other.refused
	c.behaved += other.behaved
	c.warned += other.warned
	c.silent += other.silent
}

func TestSweep(t *testing.T) {
	if testing.Short() {
		t.Skip("it fits hundreds of models")
	}
	var total tally
	for i, e := range entries() {
		t.Run(e.name, func(t *testing.T) {
			windows := e.markets.windows(t)
			step := e.step
			if !*whole {
				step = min(step*thinning, len(windows))
			}
			var own tally
			for k := i % step; k < len(windows); k += step { // models begin at different windows
				own.add(judge(t, clone.Model(e.model), windows[k]))
			}
			t.Log(own)
			if own.refused > 1+own.behaved/10 {
				t.Error("too many fits are refused for the promise to mean much")
			}
			total.add(own)
		})
	}
	t.Log(total)
}

// judge fits m to a window, and returns a tally of that one fit.
func judge(t *testing.T, m crudevol.Model, w window) tally {
	est, err := m.Fit(t.Context(), w.returns.Slice(0, w.fitted))
	if errors.Is(err, crudevol.ErrNotConverged) {
		t.Logf("%s: %v", w.name, err)
		return tally{refused: 1}
	}
	if err != nil {
		t.Fatalf("%s: %v", w.name, err)
	}

	outcome := tally{behaved: 1}
	sequel := modeltest.Sequel{Model: m, Returns: w.returns, Fitted: w.fitted}
	for _, breach := range sequel.Breaches(t.Context()) {
		if !breach.ExcusedBy(est) {
			t.Errorf("%s: %v\n%s", w.name, breach, describe(est))
			return tally{silent: 1}
		}
		t.Logf("%s: as it warned, %v", w.name, breach)
		outcome = tally{warned: 1}
	}
	return outcome
}

// describe returns an estimate's values and the kinds of its warnings, on one line.
func describe(est *crudevol.Estimate) string {
	var line []byte
	for _, p := range est.Params {
		line = fmt.Appendf(line, "%s=%.3g ", p.Name, p.Value)
	}
	for _, w := range est.Warnings {
		line = fmt.Appendf(line, "(%v)", w.Kind)
	}
	return string(line)
}
