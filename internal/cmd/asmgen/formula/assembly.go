package formula

import (
	"fmt"
	"slices"
	"strings"
)

// instructionSet is a kind of vector register.
type instructionSet struct {
	name      string
	prefix    string // of a register's name
	registers int
	bytes     int // of a register
}

var (
	avx2   = instructionSet{name: "AVX2", prefix: "Y", registers: 16, bytes: 32}
	avx512 = instructionSet{name: "AVX512", prefix: "Z", registers: 32, bytes: 64}
)

func (set instructionSet) is512() bool { return set == avx512 }

const (
	vectorBytes = 64 // of a lanes.Vector
	sliceBytes  = 24 // of a slice's header
)

// The general registers of a loop.
const (
	regCursor  = "AX"
	regFrame   = "BX"
	regTape    = "DX"
	regLeft    = "CX" // how many periods
	regPeriod  = "SI"
	regOwn     = "DI" // the offset of the period and the first lane in a series of Vectors
	regAddress = "R8"
)

// seriesRegisters point to the lists of series.
var seriesRegisters = map[area]string{inShared: "R9", inOwn: "R10", inOwnSlope: "R11"}

// startRegisters point to the first series that a loop reads or writes. Any others go through regAddress.
var startRegisters = []string{"R12", "R13"}

var mnemonics = map[op]string{
	opAdd: "VADDPD", opSub: "VSUBPD", opMul: "VMULPD", opDiv: "VDIVPD", opMin: "VMINPD", opMax: "VMAXPD",
	opAnd: "VANDPD", opAndNot: "VANDNPD", opOr: "VORPD", opXor: "VXORPD", opAddInt: "VPADDQ",
	opMulAdd: "VFMADD", opMulSub: "VFMSUB", opSubMul: "VFNMADD",
	opSqrt: "VSQRTPD", opCopy: "VMOVAPD", opExponent: "VGETEXPPD", opFraction: "VGETMANTPD",
	opBeyondWhole: "VREDUCEPD", opTimesPowerOfTwo: "VSCALEFPD",
	opSignMask: "VPSRAQ", opEstimateInv: "VRCP14PD", opEstimateInvSqrt: "VRSQRT14PD",
	opMantissaToExponent: "VPSLLQ", opExponentToMantissa: "VPSRLQ",
}

// immediates are the constant operands of the instructions with one other.
var immediates = map[op]string{
	opFraction:           "$8", // from 1 to 2, and NaN for a negative number
	opSignMask:           "$63",
	opBeyondWhole:        "$0", // to the nearest
	opMantissaToExponent: fmt.Sprint("$", mantissaBits),
	opExponentToMantissa: fmt.Sprint("$", mantissaBits),
}

// assembler writes the loops of one kernel.
type assembler struct {
	out        *strings.Builder
	set        instructionSet
	tapeLen    int // vectors a period
	firstSpill int
	frameLen   int // with the spills

	// Of the loop that is being written:
	nearSeries []place  // those of the startRegisters
	counters   []string // the general registers by which its addresses move from period to period

	sharedByLane bool // the shared series are cut into stretches, and lie where own ones would
}

// loop is a pass over the periods.
type loop struct {
	name      string
	set       instructionSet
	steps     []*step
	rescale   []*step // follows every few periods, and the last
	carried   []place // what stays in registers from period to period
	constants []place // what stays in registers too, and is only read
	direction int     // 1 or −1
}

func (a *assembler) line(mnemonic string, operands ...string) {
	fmt.Fprintln(a.out, strings.TrimRight("\t"+mnemonic+" "+strings.Join(operands, ", "), " "))
}

// address returns the operand for a place. That of a series holds until the next is asked for.
func (a *assembler) address(at place) string {
	switch at.area {
	case inFrame:
		return fmt.Sprintf("%d(%s)", at.index*vectorBytes, regFrame)
	case inTape:
		a.counters = append(a.counters, regTape)
		return fmt.Sprintf("%d(%s)", at.index*a.set.bytes, regTape)
	}
	start := regAddress
	if i := slices.Index(a.nearSeries, at); i >= 0 {
		start = startRegisters[i]
	} else {
		a.loadStart(at, start)
	}
	if at.area == inShared && !a.sharedByLane {
		a.counters = append(a.counters, regPeriod)
		return fmt.Sprintf("(%s)(%s*8)", start, regPeriod)
	}
	a.counters = append(a.counters, regOwn)
	return fmt.Sprintf("(%s)(%s*1)", start, regOwn)
}

// loadStart points a general register to a series.
func (a *assembler) loadStart(series place, register string) {
	list := series.area
	if list == inShared && a.sharedByLane {
		list = inOwn
	}
	a.line("MOVQ", fmt.Sprintf("%d(%s)", series.index*sliceBytes, seriesRegisters[list]), register)
}

// shortest returns the code of the loop with as many of its carried values in registers, from the
// first on, as give the fewest instructions. Constants take the registers that are then idle.
func (a *assembler) shortest(l loop) string {
	const minFree = 4 // the operands of an instruction and its result
	room := l.set.registers - minFree
	best, bestCode := l, ""
	for n := min(len(l.carried), room); n >= 0; n-- {
		trial := l
		trial.carried = l.carried[:n]
		code := a.code(trial)
		if bestCode == "" || periodLength(code) < periodLength(bestCode) {
			best, bestCode = trial, code
		}
	}

	for _, at := range l.invariants() {
		if len(best.carried)+len(best.constants) == room {
			break
		}
		trial := best
		trial.constants = append(slices.Clip(best.constants), at)
		code := a.code(trial)
		if periodLength(code) <= periodLength(bestCode) && frameOperands(code) < frameOperands(bestCode) {
			best, bestCode = trial, code
		}
	}
	return bestCode
}

// invariants returns the places that every period reads and none writes, those read most often first.
func (l loop) invariants() []place {
	inputs := slices.DeleteFunc(slices.Clone(l.steps), func(s *step) bool { return s.op != opInput || s.of.varies })
	slices.SortStableFunc(inputs, func(a, b *step) int { return b.uses - a.uses })
	var places []place
	for _, input := range inputs {
		places = append(places, input.place)
	}
	return places
}

// series returns those that the loop reads or writes, in the order that it first does.
func (l loop) series() []place {
	var places []place
	for _, s := range l.steps {
		_, isSeries := seriesRegisters[s.place.area]
		if isSeries && !slices.Contains(places, s.place) {
			places = append(places, s.place)
		}
	}
	return places
}

// onePeriod returns the instructions of one period in a loop's code.
func onePeriod(code string) string {
	_, fromLabel, _ := strings.Cut(code, "period:")
	period, _, _ := strings.Cut(fromLabel, "DECQ")
	return period
}

func periodLength(code string) int  { return strings.Count(onePeriod(code), "\n") }
func frameOperands(code string) int { return strings.Count(onePeriod(code), "("+regFrame+")") }

// code returns the instructions of a loop.
func (a *assembler) code(l loop) string {
	a.set, a.out = l.set, new(strings.Builder)
	series := l.series()
	a.nearSeries, a.counters = series[:min(len(series), len(startRegisters))], nil
	pinned := slices.Concat(l.carried, l.constants)
	r := newRegisters(a, l.steps, pinned)
	a.line("ENTER_LOOP")
	for _, at := range pinned {
		a.line("VMOVUPD", a.address(at), r.name(r.pinned[at]))
	}
	for i, at := range a.nearSeries {
		a.loadStart(at, startRegisters[i])
	}

	fmt.Fprintln(a.out, "period:")
	r.write(l.steps)
	a.advance(regTape, l.direction*a.tapeLen*a.set.bytes)
	a.advance(regOwn, l.direction*vectorBytes)
	a.advance(regPeriod, l.direction)
	a.line("DECQ", regLeft)
	if len(l.rescale) > 0 {
		a.line("TESTQ", fmt.Sprint("$", rescaleEvery-1), regLeft)
		a.line("JNZ", "period")
		newRegisters(a, l.rescale, pinned).write(l.rescale)
		a.line("TESTQ", regLeft, regLeft)
	}
	a.line("JNZ", "period")

	for _, at := range l.carried {
		a.line("VMOVUPD", r.name(r.pinned[at]), a.address(at))
	}
	a.line("VZEROUPPER")
	a.line("RET")
	return a.out.String()
}

// advance moves a general register on by one period, if the period's addresses need it.
func (a *assembler) advance(register string, by int) {
	if slices.Contains(a.counters, register) {
		a.line("ADDQ", fmt.Sprint("$", by), register)
	}
}

func (r *registers) write(steps []*step) {
	for _, s := range steps {
		r.begin(s)
		r.end(s, r.instruction(s))
	}
}

// enterLoop returns the macro that reads the cursor into the general registers.
func enterLoop() string {
	lines := []string{"#define ENTER_LOOP", "MOVQ c+0(FP), " + regCursor}
	for _, field := range [][2]string{
		{"frameStart", regFrame}, {"tapeStart", regTape}, {"periods", regLeft}, {"first", regPeriod},
		{"ownOffset", regOwn}, {"shared", seriesRegisters[inShared]}, {"own", seriesRegisters[inOwn]},
		{"ownSlopes", seriesRegisters[inOwnSlope]},
	} {
		lines = append(lines, fmt.Sprintf("MOVQ cursor_%s(%s), %s", field[0], regCursor, field[1]))
	}
	return strings.Join(lines, " \\\n\t") + "\n"
}

// instruction writes a step, and returns the register of its result if it has one.
func (r *registers) instruction(s *step) int {
	switch s.op {
	case opInput:
		return noRegister
	case opStore:
		r.store(s.args[0], s.place)
		return noRegister
	case opMulAdd, opMulSub, opSubMul:
		return r.multiplyAdd(s)
	case opSelect:
		return r.blend(s)
	}

	var operands []string
	if len(s.args) == 1 {
		operands = []string{r.inRegister(s.args[0])}
	} else {
		a, b := s.args[0], s.args[1]
		if s.op.commutes() {
			a, b = r.registerFirst(a, b)
		}
		first := r.inRegister(a)
		operands = []string{r.anywhere(b), first}
	}
	if immediates[s.op] != "" {
		operands = append([]string{immediates[s.op]}, operands...)
	}

	result := r.forResult(s)
	const lessThan = "$0x11"
	switch {
	case s.op == opLess && r.set.is512():
		r.line("VCMPPD", lessThan, operands[0], operands[1], "K1")
		r.line("VPMOVM2Q", "K1", r.name(result))
	case s.op == opLess:
		r.line("VCMPPD", lessThan, operands[0], operands[1], r.name(result))
	default:
		r.line(mnemonics[s.op], append(operands, r.name(result))...)
	}
	return result
}

func (r *registers) store(v *step, to place) {
	from := r.inRegister(v)
	if register, pinned := r.pinned[to]; pinned {
		if from != r.name(register) {
			r.line("VMOVAPD", from, r.name(register))
		}
		return
	}
	r.line("VMOVUPD", from, r.address(to))
	if r.home[v].area == nowhere {
		r.home[v] = to
	}
}

// multiplyAdd chooses the form of the instruction that overwrites an operand which is not needed again.
func (r *registers) multiplyAdd(s *step) int {
	a, b, c := s.args[0], s.args[1], s.args[2]
	if r.expendability(b) > r.expendability(a) {
		a, b = b, a
	}
	var overwritten, inRegister, anywhere *step
	var form string
	switch {
	case r.expendability(c) >= r.expendability(a):
		form, overwritten = "231PD", c
		inRegister, anywhere = r.registerFirst(a, b)
	case r.holds(b):
		form, overwritten, inRegister, anywhere = "213PD", a, b, c
	default:
		form, overwritten, inRegister, anywhere = "132PD", a, c, b
	}
	second := r.inRegister(inRegister)
	third := r.anywhere(anywhere)
	result := r.overwritable(overwritten)
	r.line(mnemonics[s.op]+form, third, second, r.name(result))
	return result
}

func (r *registers) blend(s *step) int {
	mask, yes, no := s.args[0], s.args[1], s.args[2]
	if r.set.is512() {
		const firstChoosesSecondOrThird = "$0xca"
		second := r.inRegister(yes)
		third := r.anywhere(no)
		result := r.overwritable(mask)
		r.line("VPTERNLOGQ", firstChoosesSecondOrThird, third, second, r.name(result))
		return result
	}
	chooser, otherwise := r.inRegister(mask), r.inRegister(no)
	chosen := r.anywhere(yes)
	result := r.forResult(s)
	r.line("VBLENDVPD", chooser, chosen, otherwise, r.name(result))
	return result
}
