// Asmgen writes the AVX2 and AVX-512 kernels of package vec. It is a module of its own, so
// that the library does not depend on the assembler. Run it with go generate.
//
// Each function here emits instructions when it is called, so the order of the calls is
// the order of the assembly. ops.go and shuffle.go have the operations on a vector of numbers,
// loop.go the loop around them, and the other files the kernels, each of which is written once for
// each instruction set. The plain Go beside each kernel's call in package vec gives its equations.
package main

import (
	"log"

	asm "github.com/mmcloughlin/avo/build"
)

func main() {
	asm.ConstraintExpr("amd64,!purego")
	for _, target = range []instructionSet{avx2, avx512} {
		defineArithmetic()
		defineElementary()
		defineMixture()
		defineThresholds()
		defineDensities()
		defineMatrixRecursions()
		defineOuters()
		defineTriangles()
		defineRidge()
		defineCombineRows()
		defineAddProduct()
	}
	asm.Generate()

	if err := writeEntries(); err != nil {
		log.Fatal(err)
	}
}
