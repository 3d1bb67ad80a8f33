package crudevol

import (
	"fmt"
	"math"
	"strconv"

	"github.com/crudevol/crudevol/internal/text"
)

// Criterion is an information criterion, by which the least is best.
type Criterion int

// The criteria.
const (
	BIC Criterion = iota // Schwarz's, which charges ln T for each parameter
	AIC                  // Akaike's, which charges 2
)

// String names the criterion.
func (c Criterion) String() string {
	switch c {
	case BIC:
		return "BIC"
	case AIC:
		return "AIC"
	}
	return fmt.Sprintf("Criterion(%d)", int(c))
}

// Of returns the criterion's value for an estimate, or +Inf for a nil one.
func (c Criterion) Of(e *Estimate) float64 {
	switch {
	case e == nil:
		return math.Inf(1)
	case c == AIC:
		return e.AIC
	}
	return e.BIC
}

// Table sets estimates side by side, in the order given, with how far each lies
// behind the best by the criterion. Nil ones are left out.
func (c Criterion) Table(estimates ...*Estimate) string {
	best := math.Inf(1)
	for _, e := range estimates {
		best = min(best, c.Of(e))
	}
	var rows [][]string
	for _, e := range estimates {
		if e != nil {
			rows = append(rows, []string{
				e.Model, strconv.Itoa(e.Estimated), fmt.Sprintf("%.2f", e.LogLik), fmt.Sprintf("%.2f", c.Of(e)), fmt.Sprintf("%.2f", c.Of(e)-best),
			})
		}
	}
	return text.Table([]string{"Model", "Parameters", "Log-likelihood", c.String(), "Behind"}, rows)
}
