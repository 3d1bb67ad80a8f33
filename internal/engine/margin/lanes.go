package margin

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// Laned is a Volatility whose likelihood can be evaluated at several points at once.
type Laned interface {
	// Lanes returns the likelihood in a constant mean, the equation's parameters and the
	// distribution's, or the zero value if there is none for these orders and this family.
	Lanes(s mle.Sample, family law.Family) mle.Lanes
}

// lanes returns the model's offer of a lane kernel.
func (m Model) lanes(s mle.Sample) mle.Lanes {
	laned, ok := m.Vol.(Laned)
	if !ok {
		return mle.Lanes{}
	}
	return LanesUnder(m.Mean, laned.Lanes(s, m.Shape.Family), m.VarianceParams())
}

// LanesUnder adapts a likelihood in a constant mean and some further parameters to a mean equation.
// It returns the zero value unless that mean is constant or zero.
func LanesUnder(eq mean.Equation, withConstant mle.Lanes, further int) mle.Lanes {
	switch {
	case withConstant.New == nil || !eq.Constant():
		return mle.Lanes{}
	case len(eq.Values()) > 0:
		return withConstant
	}
	from := []int{mle.Zero}
	for k := range further {
		from = append(from, k)
	}
	withZero := withConstant
	withZero.New = func() mle.LaneKernel { return mle.WithZeros(withConstant.New(), from) }
	return withZero
}
