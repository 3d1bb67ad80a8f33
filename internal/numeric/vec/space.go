package vec

import (
	"math/bits"
	"sync"
	"unsafe"

	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Space lends out series of one length, and takes them all back at once. A fit makes
// and drops dozens of kernels, and would otherwise spend as long in the garbage
// collector as in them. A Space is not safe for concurrent use.
type Space struct {
	// Len is the length of every series.
	Len int

	// Workers is how many goroutines a kernel may share a long evaluation among. Zero means one.
	Workers int

	// Team supplies those goroutines. It may be nil.
	Team *parallel.Team

	lent []*[]float64 // the memory behind each series
}

// spare holds released memory, by the bit length of the series it was made for.
var spare [bits.UintSize]sync.Pool

// NewSpace returns a space for series of n periods.
func NewSpace(n int) *Space { return &Space{Len: n} }

// Each calls task(worker, i) for every i in [0, n), on up to Workers goroutines.
func (s *Space) Each(n int, task func(worker, i int)) { s.Team.Each(s.Workers, n, task) }

// Row returns a series of zeros.
func (s *Space) Row() []float64 { return s.lend(s.Len, true) }

// Blocks returns blocks, enough for a series, that may hold anything.
func (s *Space) Blocks() []Block {
	count := (s.Len + blockLen - 1) / blockLen
	return unsafe.Slice((*Block)(s.lend(count*blockLen, false)), count)
}

// lend returns n numbers, where n is less than a block more than Len.
func (s *Space) lend(n int, zeros bool) []float64 {
	// Large allocations all begin on a page. Series are staggered within theirs,
	// so that a loop over several does not crowd one set of the cache.
	const (
		page    = 512 // elements in 4 KiB
		stagger = 72  // elements in nine lines of the cache; an odd number of lines reaches every set
	)
	offset := len(s.lent) * stagger % page

	// Reuse released memory if it is long enough.
	block, _ := spare[bits.Len(uint(s.Len))].Get().(*[]float64)
	if block == nil || len(*block) < offset+n {
		block = new(make([]float64, s.Len+page))
	} else if zeros {
		clear((*block)[offset:][:n])
	}
	s.lent = append(s.lent, block)
	return (*block)[offset:][:n:n]
}

// Rows returns several series of zeros.
func (s *Space) Rows(count int) [][]float64 {
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = s.Row()
	}
	return rows
}

// Scratch is Rows for series that are written before they are read. They may hold anything, which
// saves clearing them.
func (s *Space) Scratch(count int) [][]float64 {
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = s.lend(s.Len, false)
	}
	return rows
}

// Release takes back every series, none of which may be used again. A space that is
// never released is collected like any other value.
func (s *Space) Release() {
	for _, block := range s.lent {
		spare[bits.Len(uint(s.Len))].Put(block)
	}
	s.lent = nil
}
