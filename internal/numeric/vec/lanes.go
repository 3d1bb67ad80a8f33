package vec

//go:generate -command asmgen go run -C ../../cmd/asmgen .
//go:generate asmgen -out ../../numeric/vec/kernels_amd64.s -stubs ../../numeric/vec/kernels_amd64.go -pkg vec

const (
	// laneCount is the number of elements that an assembly kernel takes at a time.
	laneCount = 4

	// minVectorLen is the shortest series that repays the call of an assembly kernel.
	minVectorLen = 16

	// firstAligned is the first period after 0 at which four elements of a Space's series
	// lie in one line of the cache. Stores from there on are faster.
	firstAligned = 4
)

// vectorLen returns how many of n elements to hand to an assembly kernel: a multiple of
// laneCount, perhaps zero. The plain loop beside each call does the rest.
func vectorLen(n int) int {
	if n < minVectorLen || !vectorized {
		return 0
	}
	return n &^ (laneCount - 1)
}
