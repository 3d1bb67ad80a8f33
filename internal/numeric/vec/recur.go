package vec

// Recur adds b·y[t−1] to y[t], for t rising from 1. It takes four periods at a
// time, so that only one multiplication in four waits for the one before.
func Recur(y []float64, b float64) {
	b2 := b * b
	var last float64 // the latest finished element
	n := vectorLen(len(y))
	if n > 0 {
		recurAVX2(y[:n], b)
		last = y[n-1]
		y = y[n:]
	}
	for ; len(y) >= 4; y = y[4:] {
		// The second and fourth results, as they would be if last were zero.
		second := y[1] + b*y[0]
		fourth := y[3] + b*y[2] + b2*second

		y[0] += b * last
		second += b2 * last
		last = fourth + b2*b2*last
		y[1] = second
		y[2] += b * second
		y[3] = last
	}
	for t := range y {
		last = y[t] + b*last
		y[t] = last
	}
}

// RecurBack adds b·y[t+1] to y[t], for t falling. It is the transpose, or adjoint, of Recur.
func RecurBack(y []float64, b float64) {
	b2 := b * b
	var last float64 // the latest finished element
	rest := len(y) - vectorLen(len(y))
	if rest < len(y) {
		recurBackAVX2(y[rest:], b)
		last = y[rest]
		y = y[:rest]
	}
	for ; len(y) >= 4; y = y[:len(y)-4] {
		// The second and fourth results from the end, as they would be if last were zero.
		group := y[len(y)-4:][:4]
		second := group[2] + b*group[3]
		fourth := group[0] + b*group[1] + b2*second

		group[3] += b * last
		second += b2 * last
		last = fourth + b2*b2*last
		group[2] = second
		group[1] += b * second
		group[0] = last
	}
	for t := len(y) - 1; t >= 0; t-- {
		last = y[t] + b*last
		y[t] = last
	}
}
