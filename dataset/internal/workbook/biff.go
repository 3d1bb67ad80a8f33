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
)

// biff8 is the version of the Binary Interchange File Format that Excel 97 to 2003 write.
const biff8 = 0x0600

// recordHeaderBytes is the size of a record's kind and length, of two bytes each.
const recordHeaderBytes = 4

var errCutShort = errors.New("a record is cut short")

// record is a record with the Continue records that follow it. Its methods read
// little-endian values from the front. Reading past its end gives zeros and sets
// cutShort, so that the caller need check only once.
type record struct {
	kind      int
	data      []byte   // what is left of the current part
	continued [][]byte // the data of the Continue records not yet reached
	cutShort  bool
}

// nextRecord returns the first record of a stream and what follows it.
func nextRecord(stream []byte) (r record, rest []byte, err error) {
	r.data, rest, err = cutRecordData(stream)
	if err != nil {
		return record{}, nil, err
	}
	r.kind = int(binary.LittleEndian.Uint16(stream))

	for len(rest) >= 2 && binary.LittleEndian.Uint16(rest) == recContinue {
		var data []byte
		data, rest, err = cutRecordData(rest)
		if err != nil {
			return record{}, nil, err
		}
		r.continued = append(r.continued, data)
	}
	return r, rest, nil
}

// cutRecordData returns the data of the first record, without Continue records, and what follows it.
func cutRecordData(stream []byte) (data, rest []byte, err error) {
	if len(stream) < recordHeaderBytes {
		return nil, nil, errCutShort
	}
	length := int(binary.LittleEndian.Uint16(stream[2:]))
	end := recordHeaderBytes + length
	if end > len(stream) {
		return nil, nil, errCutShort
	}
	return stream[recordHeaderBytes:end], stream[end:], nil
}

// hasMore reports whether there is more to read.
func (r *record) hasMore() bool {
	return !r.cutShort && (len(r.data) > 0 || len(r.continued) > 0)
}

// refill moves on to the next Continue record if this one is used up, and
// reports whether it did.
func (r *record) refill() (moved bool) {
	for len(r.data) == 0 && len(r.continued) > 0 {
		r.data = r.continued[0]
		r.continued = r.continued[1:]
		moved = true
	}
	return moved
}

// read reads a number of size bytes.
func (r *record) read(size int) uint64 {
	var value uint64
	for i := range size {
		r.refill()
		if len(r.data) == 0 {
			r.cutShort = true
			return 0
		}
		value |= uint64(r.data[0]) << (8 * i)
		r.data = r.data[1:]
	}
	return value
}

func (r *record) read8() int     { return int(r.read(1)) }
func (r *record) read16() int    { return int(r.read(2)) }
func (r *record) read32() uint64 { return r.read(4) }
func (r *record) read64() uint64 { return r.read(8) }

// skip passes over size bytes.
func (r *record) skip(size uint64) {
	for ; size > 0 && !r.cutShort; size-- {
		r.read8()
	}
}

// readString reads a string whose length takes two bytes.
func (r *record) readString() string { return r.readCharacters(r.read16()) }

// readShortString reads a string whose length takes one byte.
func (r *record) readShortString() string { return r.readCharacters(r.read8()) }

// The flags of a string.
const (
	stringIsWide      = 1 // its characters take two bytes, not one
	stringHasPhonetic = 4 // a pronunciation follows the characters
	stringHasFonts    = 8 // changes of font follow the characters
)

// readCharacters reads what follows the length of a string.
func (r *record) readCharacters(length int) string {
	const fontChangeBytes = 4

	flags := r.read8()
	var trailingBytes uint64
	if flags&stringHasFonts != 0 {
		trailingBytes = fontChangeBytes * uint64(r.read16())
	}
	if flags&stringHasPhonetic != 0 {
		trailingBytes += r.read32()
	}

	var units []uint16
	for len(units) < length && !r.cutShort {
		moved := r.refill()
		if moved { // each Continue record says anew how wide the characters are
			flags = r.read8()
		}
		size := 1
		if flags&stringIsWide != 0 {
			size = 2
		}
		units = append(units, uint16(r.read(size)))
	}
	r.skip(trailingBytes)
	return string(utf16.Decode(units))
}

// eachRecord visits the records from a BOF (beginning of file) to its EOF. It
// passes over embedded charts, which have a BOF and an EOF of their own.
func eachRecord(stream []byte, visit func(*record) error) error {
	depth := 0
	for {
		r, rest, err := nextRecord(stream)
		if err != nil {
			return damaged(err)
		}
		stream = rest

		switch {
		case r.kind == recBOF && depth == 0:
			version := r.read16()
			if version != biff8 {
				return errOldXLS
			}
			depth++
		case r.kind == recBOF:
			depth++
		case depth == 0:
			return damaged(errors.New("a sheet does not start where it should"))
		case r.kind == recEOF:
			depth--
			if depth == 0 {
				return nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return err
			}
		}
		if r.cutShort {
			return damaged(errCutShort)
		}
	}
}
