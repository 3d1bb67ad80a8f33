package special

import "math"

// The 15-point rule of Kronrod (1965) on half of [−1, 1]. Every second node is one of
// the 7-point Gauss rule's.
var (
	kronrodNodes = [8]float64{
		0.991455371120812639, 0.949107912342758525, 0.864864423359769073, 0.741531185599394440,
		0.586087235467691130, 0.405845151377397167, 0.207784955007898468, 0,
	}
	kronrodWeights = [8]float64{
		0.022935322010529225, 0.063092092629978553, 0.104790010322250184, 0.140653259715525919,
		0.169004726639267903, 0.190350578064785410, 0.204432940075298892, 0.209482141084727828,
	}
	gaussWeights = [8]float64{
		0, 0.129484966168869693, 0, 0.279705391489276668,
		0, 0.381830050505118945, 0, 0.417959183673469388,
	}
)

// panel is a part of the range of integration.
type panel struct {
	from, to    float64
	value       float64 // the integral by Kronrod's rule
	errEstimate float64 // how far Gauss's rule is from that
}

func newPanel(f func(float64) float64, from, to float64) panel {
	centre := (from + to) / 2
	halfWidth := (to - from) / 2
	var kronrod, gauss float64
	for k, node := range kronrodNodes {
		sum := f(centre - halfWidth*node)
		if node != 0 {
			sum += f(centre + halfWidth*node)
		}
		kronrod += kronrodWeights[k] * sum
		gauss += gaussWeights[k] * sum
	}
	return panel{from: from, to: to, value: halfWidth * kronrod, errEstimate: halfWidth * math.Abs(kronrod-gauss)}
}

// Integrate returns the integral of f from the first of the ascending points to the last,
// by adaptive Gauss-Kronrod quadrature. It halves the panel where the two rules differ most,
// until they differ in all by less than relTol·|integral| + absTol, or there are maxPanels.
// For a smooth f the error is far below that difference.
func Integrate(f func(float64) float64, relTol, absTol float64, maxPanels int, points ...float64) float64 {
	const usualPanels = 32 // so many stay on the stack
	panels := make([]panel, 0, usualPanels)
	for k, to := range points[1:] {
		panels = append(panels, newPanel(f, points[k], to))
	}

	for {
		var value, errEstimate float64
		worst := 0
		for k, p := range panels {
			value += p.value
			errEstimate += p.errEstimate
			if p.errEstimate > panels[worst].errEstimate {
				worst = k
			}
		}
		tooCoarse := errEstimate > relTol*math.Abs(value)+absTol
		if !tooCoarse || len(panels) >= maxPanels {
			return value
		}

		p := panels[worst]
		middle := (p.from + p.to) / 2
		panels[worst] = newPanel(f, p.from, middle)
		panels = append(panels, newPanel(f, middle, p.to))
	}
}
