package vec

//go:generate go run -C ../../cmd/asmgen . -out ../../numeric/vec/kernels_amd64.s -stubs ../../numeric/vec/kernels_amd64.go -pkg vec

// lanes returns how many of n elements to hand to an assembly kernel, which takes
// them four at a time. The plain loop beside each call does the rest, or all.
func lanes(n int) int {
	if n < 16 || !vectorized {
		return 0
	}
	return n &^ 3
}
