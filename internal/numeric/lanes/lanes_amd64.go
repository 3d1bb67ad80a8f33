//go:build amd64 && !purego

package lanes

import "github.com/crudevol/crudevol/internal/numeric/vec"

func (k *Kernel) setAssembly(forwardAVX2, backwardAVX2, forwardAVX512, backwardAVX512 func(*cursor)) {
	k.loops[vec.AVX2] = loops{forward: forwardAVX2, backward: backwardAVX2}
	k.loops[vec.AVX512] = loops{forward: forwardAVX512, backward: backwardAVX512}
}

func (l *loop) setAssembly(avx2, avx512 func(*cursor)) { l[vec.AVX2], l[vec.AVX512] = avx2, avx512 }
