package main

import (
	"slices"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A scan, or prefix sum, runs the recursion y[t] = x[t] + b·y[t∓1] in the loop's direction,
// four periods at a time. The four lanes are summed among themselves first, so that only one
// multiplication in a step waits for the step before. It has three stages, whose weights are
// these in a loop that runs forward, and their mirror images in one that runs backward.
const (
	withinPairs  = iota // (0, b, 0, b) times the first lane of each pair
	betweenPairs        // (0, 0, b, b²) times the end of the first pair
	fromBefore          // (b, b², b³, b⁴) times the y before the four
	scanStages
)

// scanLanes says where the stages find their inputs.
type scanLanes struct {
	pairStarts uint8 // the shuffle that copies the first lane of each pair over the second
	middle     uint8 // the lane that ends the first pair
	end        uint8 // the lane that ends the second
}

func (k *kernel) scanLanes() scanLanes {
	if k.backward {
		return scanLanes{pairStarts: 0b1111, middle: 2, end: 0}
	}
	return scanLanes{pairStarts: 0b0000, middle: 1, end: 3}
}

// scan is the scan of one series.
type scan struct {
	lanes   scanLanes
	weights [scanStages]vector
	b4      vector
	last    reg.VecVirtual // the latest y, in every lane
}

// scan begins a scan in which the y before the first period is first.
func (k *kernel) scan(b, first vector) *scan {
	b2 := square(b)
	b3 := mul(b2, b)
	b4 := square(b2)
	s := &scan{lanes: k.scanLanes(), b4: spill(b4), last: newRegister(first)}
	if k.backward {
		s.weights[withinPairs] = spill(blend(0b0101, b, num(0)))
		s.weights[betweenPairs] = spill(blend(0b0010, b, blend(0b0001, b2, num(0))))
		s.weights[fromBefore] = spill(blend(0b0011, blend(0b0001, b4, b3), blend(0b0100, b2, b)))
	} else {
		s.weights[withinPairs] = spill(blend(0b1010, b, num(0)))
		s.weights[betweenPairs] = spill(blend(0b0100, b, blend(0b1000, b2, num(0))))
		s.weights[fromBefore] = spill(blend(0b0011, blend(0b0001, b, b2), blend(0b0100, b3, b4)))
	}
	return s
}

// next returns the four y that go with x.
func (s *scan) next(x vector) vector {
	x = inRegister(x)
	x = fma(s.weights[withinPairs], withImmediate(asm.VPERMILPD, s.lanes.pairStarts, x), x)
	x = fma(s.weights[betweenPairs], repeatLane(x, s.lanes.middle), x)
	y := fma(s.weights[fromBefore], s.last, x)
	asm.VFMADD132PD(s.b4, repeatLane(x, s.lanes.end), s.last) // last = b⁴·last + x[end]
	return y
}

// matrixOrder is the number of rows and of columns of a vec.Matrix.
const matrixOrder = 3

// matrixScan is the scan of several series, whose b is a matrix.
type matrixScan struct {
	lanes   scanLanes
	weights [matrixOrder][matrixOrder][scanStages]vector
	last    []vector // the latest y of each series, in every lane of a register
}

// matrixScan begins a scan whose weights are in a scanTable of package vec. The registers
// last hold the y before the first period.
func (k *kernel) matrixScan(table operand.Mem, last []vector) *matrixScan {
	s := &matrixScan{lanes: k.scanLanes(), last: last}
	for i := range last {
		for j := range last {
			for stage := range scanStages {
				position := (i*matrixOrder+j)*scanStages + stage
				s.weights[i][j][stage] = spill(table.Offset(vectorBytes * position))
			}
		}
	}
	return s
}

// next returns the four y of each series that go with x.
func (s *matrixScan) next(x []vector) []vector {
	for i := range x {
		x[i] = inRegister(x[i])
	}
	pairs := s.stage(withinPairs, x, func(j int) vector {
		return withImmediate(asm.VPERMILPD, s.lanes.pairStarts, x[j])
	})
	fours := s.stage(betweenPairs, pairs, func(j int) vector { return repeatLane(pairs[j], s.lanes.middle) })
	y := s.stage(fromBefore, fours, func(j int) vector { return s.last[j] })
	for i := range y {
		asm.VMOVUPD(repeatLane(y[i], s.lanes.end), s.last[i])
	}
	return y
}

// stage returns x[i] + Σ weights[i][j]·input(j) for each series i.
func (s *matrixScan) stage(stage int, x []vector, input func(j int) vector) []vector {
	out := slices.Clone(x)
	for j := range x {
		source := input(j)
		for i := range x {
			out[i] = fma(source, s.weights[i][j][stage], out[i])
		}
	}
	return out
}
