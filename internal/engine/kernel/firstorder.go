package kernel

import "github.com/crudevol/crudevol/internal/numeric/vec"

// firstOrder is the threshold recursion of one asset with one lag of each kind, in one
// loop forwards and one back. Nearly every fit begins with it.
type firstOrder struct {
	asymmetric bool
	r          vec.Threshold
	e          []float64
	s2         float64
	h, dh      [][]float64
}

func newFirstOrder(space *vec.Space, asymmetric bool) *firstOrder {
	return &firstOrder{asymmetric: asymmetric, h: space.Rows(1), dh: space.Rows(1)}
}

// coefficients takes them from the front of x.
func (k *firstOrder) coefficients(x []float64) vec.Threshold {
	if k.asymmetric {
		return vec.Threshold{Const: x[0], Square: x[1], Negative: x[2], Back: x[3]}
	}
	return vec.Threshold{Const: x[0], Square: x[1], Back: x[2]}
}

// carried is the weight of s² in the first variance.
func carried(r vec.Threshold) float64 { return r.Square + r.Negative/2 + r.Back }

func (k *firstOrder) Run(x []float64, e [][]float64) [][]float64 {
	k.r, k.e, k.s2 = k.coefficients(x), e[0], vec.Dot(e[0], e[0])/float64(len(e[0]))
	k.h[0][0] = k.r.Const + carried(k.r)*k.s2
	k.r.Run(k.h[0], k.e)
	return k.h
}

func (k *firstOrder) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	sink := k.dh[0]
	if ge != nil {
		sink = ge[0]
	}
	d := k.r.Adjoint(gh[0], sink, k.h[0], k.e)
	k.addSlopes(grad, d, gh[0][0])
	if ge != nil {
		vec.AddScaled(ge[0], 2*gh[0][0]*carried(k.r)/float64(len(k.e)), k.e)
	}
}

// addSlopes takes the derivatives in the coefficients, and that in the first variance.
func (k *firstOrder) addSlopes(grad []float64, d vec.Threshold, first float64) {
	grad[0] += d.Const + first
	grad[1] += d.Square + first*k.s2
	if grad = grad[2:]; k.asymmetric {
		grad[0] += d.Negative + first*k.s2/2
		grad = grad[1:]
	}
	grad[0] += d.Back + first*k.s2
}

func (k *firstOrder) Tangent(param int, de [][]float64) [][]float64 {
	var dx [4]float64
	if Local(param, 0, len(dx)) != None {
		dx[param] = 1
	}
	d, dh := k.coefficients(dx[:]), k.dh[0]
	dh[0] = d.Const + carried(d)*k.s2
	switch later := dh[1:]; {
	case de != nil && de[0] != nil:
		dh[0] = 2 * carried(k.r) * vec.Dot(de[0], k.e) / float64(len(dh))
		vec.Mul(later, de[0], k.e)
		vec.TwoSided(later, later, k.e, 2*(k.r.Square+k.r.Negative), 2*k.r.Square)
		vec.Recur(dh, k.r.Back)
	case d.Back != 0:
		copy(later, k.h[0])
		vec.Recur(dh, k.r.Back)
	default: // the derivative follows the recursion itself, with other coefficients
		d.Back = k.r.Back
		d.Run(dh, k.e)
	}
	return k.dh
}
