//go:build amd64 && !purego

package vec

import "golang.org/x/sys/cpu"

// vectorized says whether the assembly kernels are used. Only tests change it.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA
