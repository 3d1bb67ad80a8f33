package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The positions in an outerInput, in float64s.
const (
	atFeed  = 3
	atBack  = 12
	atFirst = 21
	atTable = 24
)

// coupledScan is scan for several series, whose b is a matrix given as a scanTable. It
// keeps the last values in the registers given, which hold the first.
func (k *kernel) coupledScan(table operand.Mem, last []v) func(x []v) []v {
	var weights [3][3][3]v
	for n := range 3 * len(last) * len(last) {
		i, j, part := n/3/len(last), n/3%len(last), n%3
		weights[i][j][part] = spill(table.Offset(32 * (9*i + 3*j + part)))
	}
	swap, middle, end := scanLanes(k.backward)
	step := func(part int, x []v, from func(j int) v) []v {
		out := append([]v(nil), x...)
		for j := range x {
			source := from(j)
			for i := range x {
				out[i] = fma(source, weights[i][j][part], out[i])
			}
		}
		return out
	}
	return func(x []v) []v {
		for i := range x {
			x[i] = hold(x[i])
		}
		near := step(0, x, func(j int) v { return immediate(asm.VPERMILPD, swap, x[j]) })
		far := step(1, near, func(j int) v { return permute(near[j], middle, middle, middle, middle) })
		y := step(2, far, func(j int) v { return last[j] })
		for i := range y {
			asm.VMOVUPD(permute(y[i], end, end, end, end), last[i])
		}
		return y
	}
}

func pointer(name string) operand.Mem {
	return operand.Mem{Base: asm.Load(asm.Param(name), asm.GP64())}
}

func current(all []series) (out []v) {
	for _, s := range all {
		out = append(out, s.get())
	}
	return out
}

// outer is an outerInput as a kernel holds it.
type outer struct {
	diagonal       bool
	constant, last []v
	feed           [3][3]v
	next           func(x []v) []v
}

func (k *kernel) outer(diagonal bool) *outer {
	in, o := pointer("in"), &outer{diagonal: diagonal}
	at := func(n int) v { return broadcast(in.Offset(8 * n)) }
	o.each(func(i, j int) { o.feed[i][j] = spill(at(atFeed + 3*i + j)) })
	var scans []*scan
	for i := range 3 {
		o.constant = append(o.constant, spill(at(i)))
		if diagonal {
			scans = append(scans, k.scan(at(atBack+4*i), at(atFirst+i)))
			o.last = append(o.last, scans[i].last)
		} else {
			o.last = append(o.last, at(atFirst+i))
		}
	}
	o.next = func(x []v) []v { return []v{scans[0].next(x[0]), scans[1].next(x[1]), scans[2].next(x[2])} }
	if !diagonal {
		o.next = k.coupledScan(in.Offset(8*atTable), o.last)
	}
	return o
}

// each visits the elements that count, a column at a time.
func (o *outer) each(visit func(i, j int)) {
	for j := range 3 {
		for i := range 3 {
			if i == j || !o.diagonal {
				visit(i, j)
			}
		}
	}
}

// fed returns Const + Feed·x.
func (o *outer) fed(x []v) []v {
	out := append([]v(nil), o.constant...)
	o.each(func(i, j int) { out[i] = fma(x[j], o.feed[i][j], out[i]) })
	return out
}

func products(e0, e1 v) []v { return []v{square(e0), mul(e0, e1), square(e1)} }

func coupled() {
	for _, dim := range []int{2, 3} {
		for i, name := range []string{"recur", "recurBack"} {
			define(fmt.Sprint(name, dim), "(y0, y1, y2 []float64, table *float64)", kernel{backward: i == 1}, func(k *kernel) func() {
				y, next := k.several("y", dim), k.coupledScan(pointer("table"), []v{fresh(num(0)), fresh(num(0)), fresh(num(0))}[:dim])
				return func() {
					for i, x := range next(current(y)) {
						y[i].set(x)
					}
				}
			})
		}
	}
	for i, form := range []string{"", "Diagonal"} {
		define("outer"+form, "(e0, e1, h0, h1, h2 []float64, in *float64)", kernel{}, func(k *kernel) func() {
			e, h, o := k.several("e", 2), k.several("h", 3), k.outer(i == 1)
			return func() {
				for i, x := range o.next(o.fed(products(hold(e[0].get()), hold(e[1].get())))) {
					h[i].set(x)
				}
			}
		})
		define("outerBack"+form, "(g0, g1, g2, ge0, ge1, h0, h1, h2, e0, e1 []float64, in, out *float64)", kernel{backward: true, crowded: true}, func(k *kernel) func() {
			g, ge, h, e, o := k.several("g", 3), k.several("ge", 2), k.several("h", 3), k.several("e", 2), k.outer(i == 1)
			constant, feed, back := k.sums(3), k.sums(9), k.sums(9)
			for _, x := range o.last {
				k.result(x)
			}
			return func() {
				total, e0, e1 := o.next(current(g)), hold(e[0].get()), hold(e[1].get())
				for i, x := range total {
					constant[i].take(x)
				}
				vs := products(e0, e1)
				o.each(func(i, j int) {
					feed[3*i+j].takeProduct(total[i], vs[j])
					back[3*i+j].takeProduct(total[i], h[j].get())
				})
				gv := o.fed(total)
				ge[0].set(fma(add(e0, e0), gv[0], fma(e1, gv[1], ge[0].get())))
				ge[1].set(fma(add(e1, e1), gv[2], fma(e0, gv[1], ge[1].get())))
			}
		})
	}
}

// subtractOuter has a loop over the rows and one along each, where define has only one.
func subtractOuter() {
	declare("subtractOuter", "(m, x, scale *float64, n int)")
	const block = 64
	m, x, scale, end := pointer("m"), pointer("x"), pointer("scale"), asm.Load(asm.Param("n"), asm.GP64())
	i, j := asm.GP64(), asm.GP64()
	asm.IMUL3Q(operand.U8(block), end, end)
	asm.XORQ(i, i)
	halves := func(base operand.Mem, index reg.Register) [2]v {
		return [2]v{base.Idx(index, 1), base.Idx(index, 1).Offset(block / 2)}
	}
	asm.Label("row")
	own := halves(x, i)
	weight := [2]v{mul(hold(scale), own[0]), mul(hold(scale.Offset(block/2)), own[1])}
	asm.XORQ(j, j)
	asm.Label("element")
	for half, element := range halves(m, j) {
		asm.VMOVUPD(fnma(weight[half], halves(x, j)[half], element), element)
	}
	asm.ADDQ(operand.U8(block), j)
	asm.CMPQ(j, i)
	asm.JLE(operand.LabelRef("element"))
	asm.ADDQ(j, m.Base)
	asm.MOVQ(j, i)
	asm.CMPQ(i, end)
	asm.JL(operand.LabelRef("row"))
	asm.VZEROUPPER()
	asm.RET()
}
