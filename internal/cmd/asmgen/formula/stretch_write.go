package formula

import (
	"fmt"
	"slices"
	"strings"
)

// rescaleEvery is how many factors a product takes before it is split into a fraction and a power of two.
const rescaleEvery = 4

// Want is how much a kernel in stretches can give.
type Want int

// Each includes the one before.
const (
	Gradient   Want = iota // the value, with or without the gradient
	Everything             // the Hessian, the scores and the sum of their outer products too
)

// AddStretched compiles a recursion to a lanes.Stretched, which takes one point and a stretch of the
// sample in each lane. The recursion must have no own series, and no rules.
func (f *File) AddStretched(r *Recursion, want Want) {
	var plans strings.Builder
	write := func(name string, order int, complete func(*plan)) {
		p := r.newPlan(order)
		complete(p)
		fmt.Fprintf(&plans, "%s: plan{\n%s},\n", strings.ToLower(name), f.writePlan(p, p.prefix()+name))
	}
	write("Value", 0, (*plan).planSums)
	write("Gradient", 1, (*plan).planSums)
	if want == Everything {
		write("Scores", 1, (*plan).planScores)
		write("Hessian", 2, (*plan).planSums)
		write("Gram", 1, (*plan).planGram)
	}

	writeComment(&f.plain, r.doc)
	fmt.Fprintf(&f.plain, "var %s = registerStretched(&Stretched{\nname: %[1]q,\n", r.name)
	fmt.Fprintf(&f.plain, "params: %d, known: %d, shared: %d,\n%s})\n", len(r.params), r.known, r.shared, &plans)
}

// writePlan writes the functions of a plan, and returns the fields of its declaration.
func (f *File) writePlan(p *plan, name string) string {
	var fields strings.Builder
	a := &assembler{sharedByLane: true, firstSpill: maxFrameLen - maxSpills}
	last := p.stages[len(p.stages)-1]

	fields.WriteString("stages: []stage{\n")
	for i, st := range p.stages {
		stageName := fmt.Sprint(name, "Stage", i+1)
		settle := st.advance
		if st.averages {
			settle = slices.Concat(p.averaged, settle)
		}
		fmt.Fprintf(&fields, "{\nstates: %d,\nsettle: %s,\n", st.slots, f.writeLoop(p, a, stageName, settle, nil))
		if p.linear {
			fmt.Fprintf(&fields, "join: %s,\n", f.writeJoin(st, stageName))
		}
		if !st.averages {
			fmt.Fprintf(&fields, "decay: %s,\n", f.writeDecay(st, stageName))
		}
		fields.WriteString("},\n")
	}
	main := f.writeLoop(p, a, name, slices.Concat(p.period, last.advance), p.rescale)
	fmt.Fprintf(&fields, "},\nmain: %s,\n", main)

	setup := goInStretches.inEveryLane(p.setupPass())
	fmt.Fprintf(&fields, "setup: %s,\n", f.function(name+"Setup", "(c *cursor, x []float64)", withFrame(setup)))
	if len(p.finish) > 0 {
		finish := withFrame(goInStretches.statements(oncePass(p.finish)))
		signature := "(c *cursor, x, grad, matrix []float64) float64"
		fmt.Fprintf(&fields, "finish: %s,\n", f.function(name+"Finish", signature, finish))
	}
	if p.slots > a.firstSpill || a.frameLen > maxFrameLen {
		panic("formula: the frame of " + name + " is too long")
	}
	fmt.Fprintf(&fields, "sums: %d, products: %d,\n", p.sumSlots, p.productSlots)
	return fields.String()
}

// maxFrameLen is the length of a lanes.stretchFrame. Its last maxSpills slots are for spills.
const (
	maxFrameLen = 256
	maxSpills   = 64
)

// withFrame declares the frame before statements that use it.
func withFrame(body string) string {
	if !strings.Contains(body, "f[") {
		return body
	}
	return "f := (*stretchFrame)(c.frame)\n" + body
}

// function writes a Go function unless the file has one just like it, and returns the name to use.
func (f *File) function(name, signature, body string) string {
	return f.once(name, signature+body, func() {
		fmt.Fprintf(&f.functions, "\nfunc %s%s {\n%s}\n", name, signature, body)
	})
}

// once calls write unless it has had the same code before, and returns the name that the code has.
func (f *File) once(name, code string, write func()) string {
	known := slices.IndexFunc(f.written, func(w namedCode) bool { return w.code == code })
	if known >= 0 {
		return f.written[known].name
	}
	f.written = append(f.written, namedCode{name: name, code: code})
	write()
	return name
}

type namedCode struct{ name, code string }

// writeJoin writes the join of a linear stage, and returns its name.
func (f *File) writeJoin(st *stage, name string) string {
	first := goInStretches.statements(oncePass(st.firstJoin))
	oneEnd := goInStretches.statements(oncePass(st.joinOneEnd))
	join := fmt.Sprintf("var s [%d]float64\n%sfor l := range c.stretches {\n%s}\n", st.scalars, first, oneEnd)
	return f.function(name+"Join", "(c *cursor, x []float64)", withFrame(join))
}

func (f *File) writeDecay(st *stage, name string) string {
	decay := goInStretches.statements(oncePass([]assignment{{to: place{area: inResult}, value: st.decay}}))
	return f.function(name+"Decay", "(c *cursor, x []float64) float64", decay)
}

// writeLoop writes a pass in Go and for each instruction set, and returns the name of its lanes.loop.
func (f *File) writeLoop(p *plan, a *assembler, name string, period, rescale []assignment) string {
	steps := func(assignments []assignment, lower func(Value) Value) []*step {
		ordered := pass{lower: lower, stored: p.storedForLoops}
		return ordered.order(assignments, len(nodes))
	}
	body := goInStretches.statements(steps(period, unchanged))
	if len(rescale) > 0 {
		body += fmt.Sprintf("if (c.periods-t)%%%d == 1 {\n%s}\n", rescaleEvery,
			goInStretches.statements(steps(rescale, unchanged)))
	}
	plain := withFrame("l := c.lane & (MaxWidth - 1)\nfor t := range c.periods {\n" + body + "}\n")

	var carried []place
	for _, assigned := range slices.Backward(period) {
		if assigned.to.area == inFrame {
			carried = append(carried, assigned.to)
		}
	}
	var code []string
	for _, set := range []instructionSet{avx2, avx512} {
		lower := set.lowerQuickly(period)
		code = append(code, a.shortest(loop{
			set:       set,
			steps:     storeEarly(fuse(steps(period, lower))),
			rescale:   storeEarly(fuse(steps(rescale, lower))),
			carried:   carried,
			direction: 1,
		}))
	}

	return "&" + f.once(name, plain+strings.Join(code, ""), func() {
		fmt.Fprintf(&f.functions, "\nvar %s = loop{%s}\n", name, f.function(name+"Go", "(c *cursor)", plain))
		f.addAssembly(name+avx2.name, code[0])
		f.addAssembly(name+avx512.name, code[1])
		fmt.Fprintf(&f.registrations, "%s.setAssembly(%[1]s%s, %[1]s%[3]s)\n", name, avx2.name, avx512.name)
	})
}
