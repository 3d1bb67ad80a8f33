package hedge_test

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestContracts(t *testing.T) {
	p := hedge.Position{Quantity: -100_000, ContractSize: 1000, SpotPrice: 84, FuturesPrice: 80}
	whole, exact, err := hedge.Contracts(0.95, p, hedge.Relative)
	if err != nil || whole != -100 || math.Abs(exact+99.75) > 1e-12 {
		t.Errorf("a ratio of values gives %v, %v and %v", whole, exact, err)
	}

	p.FuturesPrice = -37.63
	whole, _, err = hedge.Contracts(0.95, p, hedge.Absolute)
	if err != nil || whole != -95 {
		t.Errorf("a ratio of quantities gives %v and %v", whole, err)
	}
	for _, units := range []hedge.Units{0, hedge.Relative} {
		_, _, err := hedge.Contracts(0.95, p, units)
		testkit.Refused(t, err, crudevol.ErrArgument, "differences")
	}
}
