package main

import (
	"slices"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A scan, or prefix sum, runs the recursion y[t] = x[t] + b·y[t∓1] in the loop's direction,
// a vector of periods at a time. The lanes are summed among themselves first, so that only one
// multiplication in a step waits for the step before. Each stage but the last joins runs of periods
// two by two. With four lanes the stages add these in a loop that runs forward, and their mirror
// images in one that runs backward:
//
//	runs of 1:  (0, b, 0, b) times the first lane of each pair
//	runs of 2:  (0, 0, b, b²) times the end of the first pair
//	the last:   (b, b², b³, b⁴) times the y before the four

// runLengths returns the length of the runs at each stage.
func runLengths() (lengths []int) {
	for run := 1; run <= target.lanes; run *= 2 {
		lengths = append(lengths, run)
	}
	return lengths
}

// laneOf returns the lane, in a group of lanes, of the period that the loop comes to at the given position.
func (k *kernel) laneOf(position, group int) uint8 {
	if k.backward {
		return uint8(group - 1 - position)
	}
	return uint8(position)
}

// scanWeights returns the weights of each stage, given b, b² and so on, one power for each lane.
func (k *kernel) scanWeights(powers []vector) (stages []vector) {
	for _, run := range runLengths() {
		weights := num(0)
		for n, power := range powers[:run] {
			var lanes uint8
			for position := run%target.lanes + n; position < target.lanes; position += 2 * run {
				lanes |= 1 << k.laneOf(position, target.lanes)
			}
			weights = blend(lanes, power, weights)
		}
		stages = append(stages, hold(weights))
	}
	return stages
}

// endOfFirstRun returns, in each pair of runs of x, the last period of the first.
func (k *kernel) endOfFirstRun(x vector, run int) vector {
	return repeatLane(x, 2*run, k.laneOf(run-1, 2*run))
}

// lastPeriod returns that of x in every lane.
func (k *kernel) lastPeriod(x vector) vector {
	return repeatLane(x, target.lanes, k.laneOf(target.lanes-1, target.lanes))
}

// scan is the scan of one series.
type scan struct {
	kernel  *kernel
	weights []vector       // by stage
	decay   vector         // b to the power of the number of lanes
	last    reg.VecVirtual // the latest y, in every lane
}

// scan begins a scan in which the y before the first period is first.
func (k *kernel) scan(b, first vector) *scan {
	powers := []vector{b}
	for n := 2; n <= target.lanes; n++ {
		powers = append(powers, mul(powers[n/2-1], powers[n-n/2-1]))
	}
	return &scan{
		kernel:  k,
		weights: k.scanWeights(powers),
		decay:   hold(powers[len(powers)-1]),
		last:    newRegister(first),
	}
}

// next returns the y that go with x.
func (s *scan) next(x vector) vector {
	x = inRegister(x)
	lastStage := len(s.weights) - 1
	for stage, run := range runLengths()[:lastStage] {
		x = fma(s.weights[stage], s.kernel.endOfFirstRun(x, run), x)
	}
	y := fma(s.weights[lastStage], s.last, x)
	asm.VFMADD132PD(s.decay, s.kernel.lastPeriod(x), s.last) // last = decay·last + the end of x
	return y
}

// matrixOrder is the number of rows and of columns of a vec.Matrix.
const matrixOrder = 3

// matrixScan is the scan of several series, whose b is a matrix.
type matrixScan struct {
	kernel  *kernel
	weights [matrixOrder][matrixOrder][]vector // by stage
	last    []vector                           // the latest y of each series, in every lane of a register
}

// matrixScan begins a scan whose b has the matrixPowers of package vec at table. The registers
// last hold the y before the first period.
func (k *kernel) matrixScan(table operand.Mem, last []vector) *matrixScan {
	s := &matrixScan{kernel: k, last: last}
	for i := range last {
		for j := range last {
			var powers []vector
			for n := range target.lanes {
				position := (n*matrixOrder+i)*matrixOrder + j
				powers = append(powers, number(table, position))
			}
			s.weights[i][j] = k.scanWeights(powers)
		}
	}
	return s
}

// next returns the y of each series that go with x.
func (s *matrixScan) next(x []vector) []vector {
	for i := range x {
		x[i] = inRegister(x[i])
	}
	lastStage := len(runLengths()) - 1
	for stage, run := range runLengths()[:lastStage] {
		x = s.stage(stage, x, func(j int) vector { return s.kernel.endOfFirstRun(x[j], run) })
	}
	y := s.stage(lastStage, x, func(j int) vector { return s.last[j] })
	for i := range y {
		asm.VMOVUPD(s.kernel.lastPeriod(y[i]), s.last[i])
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
