package formula

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// maxInlined is the length beyond which an expression that is used once still gets a name.
const maxInlined = 70

// goForms are the Go expressions of the operations. The functions are in lanes/plain.go.
var goForms = map[op]string{
	opAdd: "(%s + %s)", opSub: "(%s - %s)", opMul: "(%s * %s)", opDiv: "(%s / %s)", opNeg: "(-%s)",
	opLess: "(%s < %s)", opCopy: "%s", opSelect: "choose(%s, %s, %s)", opMin: "lesser(%s, %s)",
	opMax: "greater(%s, %s)", opSqrt: "math.Sqrt(%s)", opInvSqrt: "(1 / math.Sqrt(%s))",
	opAbs: "math.Abs(%s)", opExp: "math.Exp(%s)",
	opExp2: "math.Exp(math.Ln2 * %s)",
	opLog:  "math.Log(%s)", opLog1p: "math.Log1p(%s)", opFraction: "fraction(%s)", opExponent: "exponent(%s)",
}

// goPlaces holds the Go expression of each place. %d stands for its index.
type goPlaces map[area]string

var (
	goInLanes = goPlaces{
		inParams: "x[%d]", inGradient: "grad[%d]", inKnown: "c.known[%d]", inPeriods: "float64(c.length)",
		inFrame: "f[%d][l]", inTape: "tape[%d]",
		inShared: "c.shared[%d][t]", inOwn: "c.own[%d][t][l]", inOwnSlope: "c.ownSlopes[%d][t][l]",
	}
	goInStretches = goPlaces{
		inParams: "x[%d]", inGradient: "grad[%d]", inMatrix: "matrix[%d]", inKnown: "c.known[%d]",
		inPeriods: "float64(c.length)", inSteps: "c.steps", inFrame: "f[%d][l]", inScalars: "s[%d]",
		inShared: "c.own[%d][t][l]", inOwnSlope: "c.ownSlopes[%d][t][l]",
		inTotal: "f[%d].sum()", inAverage: "(f[%d].sum() / float64(c.length))",
		inProduct: "f[%d].product()", inExcess: "f[%d].compound()",
	}
)

func (g goPlaces) expression(at place) string {
	return strings.ReplaceAll(g[at.area], "%d", strconv.Itoa(at.index))
}

// goConstant returns a constant. Masks, which are not ordinary numbers, are given by their bits.
func goConstant(b uint64) string {
	x := math.Float64frombits(b)
	ordinary := math.Abs(x) >= 0x1p-1022 && math.Abs(x) <= math.MaxFloat64
	if !ordinary && b != 0 {
		return fmt.Sprintf("math.Float64frombits(%#x)", b)
	}
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return "(" + text + ")"
}

// statements returns the steps, whose stores come last, as Go.
func (g goPlaces) statements(steps []*step) string { return g.statementsWith(steps, g.store) }

// inEveryLane is statements for steps that store each value in all the lanes of the frame.
func (g goPlaces) inEveryLane(steps []*step) string {
	return g.statementsWith(steps, func(to place, value string) string {
		return fmt.Sprintf("f[%d].fill(%s)\n", to.index, withoutParentheses(value))
	})
}

func (g goPlaces) statementsWith(steps []*step, store func(to place, value string) string) string {
	var names, stores strings.Builder
	expressions := map[*step]string{}
	named := 0
	for _, s := range steps {
		var args []any
		for _, arg := range s.args {
			args = append(args, expressions[arg])
		}
		if s.op == opStore {
			stores.WriteString(store(s.place, expressions[s.args[0]]))
			continue
		}

		text := g.operation(s, args)
		// What a store may overwrite is read before any of them.
		mayChange := s.op == opInput && s.of.varies && (s.place.area == inFrame || s.place.area == inScalars)
		repeated := s.uses > 1 && s.op != opConst
		if mayChange || repeated || len(text) > maxInlined {
			name := fmt.Sprint("v", named)
			named++
			fmt.Fprintf(&names, "%s := %s\n", name, withoutParentheses(text))
			text = name
		}
		expressions[s] = text
	}
	return names.String() + stores.String()
}

func (g goPlaces) operation(s *step, args []any) string {
	switch s.op {
	case opInput:
		return g.expression(s.place)
	case opConst:
		return goConstant(s.of.bits)
	case opCall:
		return fmt.Sprintf(s.of.name+"(%s, %s)", args...)
	case opDerivative:
		return fmt.Sprintf("%s[%d]", args[0], s.of.bits)
	}
	return fmt.Sprintf(goForms[s.op], args...)
}

func (g goPlaces) store(to place, value string) string {
	if to.area == inResult {
		return "return " + withoutParentheses(value) + "\n"
	}
	return g.expression(to) + " = " + withoutParentheses(value) + "\n"
}

// withoutParentheses relies on every expression that begins with one ending with its partner.
func withoutParentheses(text string) string {
	if strings.HasPrefix(text, "(") {
		return text[1 : len(text)-1]
	}
	return text
}
