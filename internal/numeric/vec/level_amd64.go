//go:build amd64 && !purego

package vec

import "golang.org/x/sys/cpu"

var level = highestLevel()

func highestLevel() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Plain
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL:
		return AVX2
	}
	return AVX512
}
