package pair

import (
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxStudentLanePeriods limits the t's lanes, which hold 48 numbers a period, to 25 MB.
const maxStudentLanePeriods = 1 << 16

// GASLanes offers the likelihood of the normal scores y under a GAS copula at several points at
// once, if the copula is the normal or the t.
func GASLanes(kind Kind, firstKappa float64, y [][]float64) mle.Lanes {
	switch {
	case kind == Normal:
		data := lanes.Data{Known: []float64{firstKappa}, Shared: y}
		return mle.Lanes{New: func() mle.LaneKernel { return lanes.GASNormal.New(data) }, MinPoints: 2}
	case kind == StudentT && len(y[0]) <= maxStudentLanePeriods:
		return mle.Lanes{New: func() mle.LaneKernel { return newStudentLanes(firstKappa, y) }, MinPoints: 2}
	default:
		return mle.Lanes{}
	}
}

// studentLanes gives each lane the variates of its own ν, and adds their share to the derivative in ν.
type studentLanes struct {
	y        [][]float64
	run      *lanes.Run
	variates *variates
	lastNu   float64 // that of variates

	// What each lane holds.
	nu    lanes.Vector
	x     [][]lanes.Vector
	dxdNu [][]lanes.Vector
}

func newStudentLanes(firstKappa float64, y [][]float64) *studentLanes {
	n := len(y[0])
	s := &studentLanes{y: y, variates: newVariates(numSeries, n)}
	for range numSeries {
		s.x = append(s.x, lanes.NewSeries(n))
		s.dxdNu = append(s.dxdNu, lanes.NewSeries(n))
	}
	s.run = lanes.GASStudent.New(lanes.Data{Known: []float64{firstKappa}, Own: s.x})
	return s
}

func (s *studentLanes) Eval(x, grad [][]float64, values []float64) {
	for lane := range x {
		s.setVariates(lane, x[lane][nuIndex])
	}
	s.run.Eval(x, grad, values)

	var gNu lanes.Vector
	for i, gx := range s.run.OwnSlopes {
		for t := range gx {
			vec.AddMul(gNu[:], 1, gx[t][:], s.dxdNu[i][t][:])
		}
	}
	for lane := range x {
		grad[lane][nuIndex] += gNu[lane]
	}
}

func (s *studentLanes) setVariates(lane int, nu float64) {
	if nu == s.nu[lane] {
		return
	}
	if nu != s.lastNu {
		s.variates.run(s.y, nu)
	}
	s.nu[lane], s.lastNu = nu, nu
	for i := range numSeries {
		x, dxdNu := s.x[i], s.dxdNu[i]
		for t, variate := range s.variates.x[i] {
			x[t][lane] = variate
			dxdNu[t][lane] = s.variates.dxdNu[i][t]
		}
	}
}
