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
	opMax: "greater(%s, %s)", opSqrt: "math.Sqrt(%s)", opAbs: "math.Abs(%s)", opExp: "math.Exp(%s)",
	opLog: "math.Log(%s)", opLog1p: "math.Log1p(%s)", opFraction: "fraction(%s)", opExponent: "exponent(%s)",
}

// goPlaces are the Go expressions of the places, given their index.
var goPlaces = map[area]string{
	inParams: "x[%d]", inGradient: "grad[%d]", inKnown: "c.known[%d]", inFrame: "f[%d][l]",
	inShared: "c.shared[%d][t]", inOwn: "c.own[%d][t][l]", inOwnSlope: "c.ownSlopes[%d][t][l]", inTape: "tape[%d]",
}

func goPlace(at place) string {
	if at.area == inPeriods {
		return "float64(c.length)"
	}
	return fmt.Sprintf(goPlaces[at.area], at.index)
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

// goStatements returns the steps, whose stores come last, as Go.
func goStatements(steps []*step) string {
	var names, stores strings.Builder
	expressions := map[*step]string{}
	named := 0
	for _, s := range steps {
		var args []any
		for _, arg := range s.args {
			args = append(args, expressions[arg])
		}
		if s.op == opStore {
			stores.WriteString(goStore(s.place, expressions[s.args[0]]))
			continue
		}

		text := goExpression(s, args)
		// What a store may overwrite is read before any of them.
		mayChange := s.op == opInput && s.place.area == inFrame && s.of.varies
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

func goExpression(s *step, args []any) string {
	switch s.op {
	case opInput:
		return goPlace(s.place)
	case opConst:
		return goConstant(s.of.bits)
	case opCall:
		return fmt.Sprintf(s.of.name+"(%s"+strings.Repeat(", %s", len(args)-1)+")", args...)
	}
	return fmt.Sprintf(goForms[s.op], args...)
}

func goStore(to place, value string) string {
	if to.area == inResult {
		return "return " + withoutParentheses(value) + "\n"
	}
	return goPlace(to) + " = " + withoutParentheses(value) + "\n"
}

// withoutParentheses relies on every expression that begins with one ending with its partner.
func withoutParentheses(text string) string {
	if strings.HasPrefix(text, "(") {
		return text[1 : len(text)-1]
	}
	return text
}
