package workbook

import (
	"encoding/binary"
	"errors"
	"unicode/utf16"
)

// The records of an .xls workbook that matter here, as Microsoft's [MS-XLS]
// names them.
const (
	recFormula    = 0x0006
	recEOF        = 0x000A
	recDate1904   = 0x0022
	recFilePass   = 0x002F
	recContinue   = 0x003C
	recBoundSheet = 0x0085
	recMulRK      = 0x00BD
	recRString    = 0x00D6
	recXF         = 0x00E0
	recSST        = 0x00FC
	recLabelSST   = 0x00FD
	recNumber     = 0x0203
	recLabel      = 0x0204
	recBoolErr    = 0x0205
	recString     = 0x0207
	recRK         = 0x027E
	recFormat     = 0x041E
	recBOF        = 0x0809

	biff8 = 0x0600 // Excel 97 to 2003
)

var errCutShort = errors.New("a record is cut short")

// record is a record with the Continue records that follow it. Reading past
// its end gives zeros and sets short.
type record struct {
	kind  int
	data  []byte
	more  [][]byte
	short bool
}

// nextRecord returns the first record of a stream and what follows it.
func nextRecord(stream []byte) (r record, rest []byte, err error) {
	for first := true; first || len(stream) >= 2 && binary.LittleEndian.Uint16(stream) == recContinue; first = false {
		if len(stream) < 4 {
			return record{}, nil, errCutShort
		}
		end := 4 + int(binary.LittleEndian.Uint16(stream[2:]))
		if end > len(stream) {
			return record{}, nil, errCutShort
		}
		if first {
			r.kind, r.data = int(binary.LittleEndian.Uint16(stream)), stream[4:end]
		} else {
			r.more = append(r.more, stream[4:end])
		}
		stream = stream[end:]
	}
	return r, stream, nil
}

// refill moves on to the next Continue record if this one is used up, and
// reports whether it did.
func (r *record) refill() bool {
	moved := false
	for len(r.data) == 0 && len(r.more) > 0 {
		r.data, r.more, moved = r.more[0], r.more[1:], true
	}
	return moved
}

// bits reads a little-endian number of n bytes.
func (r *record) bits(n int) (v uint64) {
	for i := range n {
		if r.refill(); len(r.data) == 0 {
			r.short = true
			return 0
		}
		v, r.data = v|uint64(r.data[0])<<(8*i), r.data[1:]
	}
	return v
}

// int reads a number of one or two bytes.
func (r *record) int(n int) int { return int(r.bits(n)) }

func (r *record) skip(n uint64) {
	for ; n > 0 && !r.short; n-- {
		r.bits(1)
	}
}

// text reads a string whose length takes n bytes. Its characters take one
// byte or two, and each Continue record within it says which anew.
func (r *record) text(n int) string {
	const wide, phonetic, rich = 1, 4, 8
	length, flags := r.int(n), r.int(1)
	var extra uint64
	if flags&rich != 0 {
		extra = 4 * r.bits(2)
	}
	if flags&phonetic != 0 {
		extra += r.bits(4)
	}
	var units []uint16
	for len(units) < length && !r.short {
		if r.refill() {
			flags = r.int(1)
		}
		units = append(units, uint16(r.bits(1+flags&wide)))
	}
	r.skip(extra)
	return string(utf16.Decode(units))
}
