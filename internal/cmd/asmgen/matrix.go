package main

import "fmt"

// defineMatrixRecursions defines the kernels of vec.Matrix.Recur and RecurBack.
func defineMatrixRecursions() {
	for _, dim := range []int{2, 3} {
		defineMatrixRecur(kernel{name: fmt.Sprint("recur", dim)}, dim)
		defineMatrixRecur(kernel{name: fmt.Sprint("recurBack", dim), backward: true}, dim)
	}
}

// defineMatrixRecur defines y[t] += B·y[t∓1] for dim series, with the name and direction of k.
func defineMatrixRecur(k kernel, dim int) {
	k.signature = "(y0, y1, y2 []float64, table *float64)"
	k.define(func() func() {
		y := k.numberedSeries("y", dim)
		table := pointer("table")
		zeros := make([]vector, matrixOrder)
		for i := range zeros {
			zeros[i] = newRegister(num(0))
		}
		recursion := k.matrixScan(table, zeros[:dim])
		return func() { setAll(y, recursion.next(getAll(y))) }
	})
}
