package vec

//go:generate -command asmgen go run -C ../../cmd/asmgen .
//go:generate asmgen -out ../../numeric/vec/kernels_amd64.s -stubs ../../numeric/vec/kernels_amd64.go -pkg vec

const (
	// An assembly kernel takes narrowLanes elements at a time with AVX2, and wideLanes with AVX-512.
	narrowLanes = 4
	wideLanes   = 8

	// minVectorLen is the shortest series that repays the call of an assembly kernel.
	minVectorLen = 16

	// minWideLen is the shortest that repays AVX-512, which leaves more elements to the plain loop.
	// It is a multiple of wideLanes, so the part that vectorLen takes of a series is wide if the series is.
	minWideLen = 192
)

// isWide reports whether AVX-512 takes a series of n elements.
func isWide(n int) bool { return n >= minWideLen && level == AVX512 }

// laneCount returns how many of n elements an assembly kernel takes at a time. That is also the
// first period after 0 at which a vector of a Space's series lies in one line of the cache.
// Stores from there on are faster.
func laneCount(n int) int {
	if isWide(n) {
		return wideLanes
	}
	return narrowLanes
}

// blockLanes returns how many lanes of a Block an assembly kernel takes at a time.
func blockLanes() int {
	if level == AVX512 {
		return wideLanes
	}
	return narrowLanes
}

// vectorLen returns how many of n elements to hand to an assembly kernel: a multiple of
// laneCount, perhaps zero. The plain loop beside each call does the rest.
func vectorLen(n int) int {
	if n < minVectorLen || level == Plain {
		return 0
	}
	return n &^ (laneCount(n) - 1)
}
