package vec

// Level is a set of vector instructions. Each level includes those below it.
type Level int

// The levels that there are kernels for.
const (
	Plain  Level = iota // plain Go
	AVX2                // AVX2 and FMA: four numbers at a time
	AVX512              // AVX-512 F, DQ and VL: eight numbers at a time
)

// Instructions returns the highest level that the processor and the build allow. The build
// tag purego makes it Plain, and GODEBUG=cpu.avx512f=off in the environment caps it at AVX2.
func Instructions() Level { return level }

func (l Level) String() string {
	return [...]string{Plain: "plain Go", AVX2: "AVX2", AVX512: "AVX-512"}[l]
}
