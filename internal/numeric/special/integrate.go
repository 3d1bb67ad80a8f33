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
	gaussWeights = [8]float64{1: 0.129484966168869693, 3: 0.279705391489276668, 5: 0.381830050505118945, 7: 0.417959183673469388}
)

type panel struct{ from, to, value, doubt float64 }

func newPanel(f func(float64) float64, from, to float64) panel {
	centre, half := (from+to)/2, (to-from)/2
	var fine, coarse float64
	for k, node := range kronrodNodes {
		sum := f(centre - half*node)
		if node != 0 {
			sum += f(centre + half*node)
		}
		fine, coarse = fine+kronrodWeights[k]*sum, coarse+gaussWeights[k]*sum
	}
	return panel{from, to, half * fine, half * math.Abs(fine-coarse)}
}

// Integrate returns the integral of f from the first of the ascending points to the
// last. It halves the panel where the two rules differ most, until they differ in all
// by less than relative·|integral| + absolute, or there are most panels. For a smooth f
// the error is far below that difference.
func Integrate(f func(float64) float64, relative, absolute float64, most int, points ...float64) float64 {
	panels := make([]panel, 0, 32)
	for k, to := range points[1:] {
		panels = append(panels, newPanel(f, points[k], to))
	}
	for {
		var value, doubt float64
		worst := 0
		for k, p := range panels {
			if value, doubt = value+p.value, doubt+p.doubt; p.doubt > panels[worst].doubt {
				worst = k
			}
		}
		if !(doubt > relative*math.Abs(value)+absolute) || len(panels) >= most {
			return value
		}
		p := panels[worst]
		panels[worst] = newPanel(f, p.from, (p.from+p.to)/2)
		panels = append(panels, newPanel(f, (p.from+p.to)/2, p.to))
	}
}
