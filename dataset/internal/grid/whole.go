package grid

import (
	"bytes"
	"io"
)

// InPlace returns the rest of r, if that is a workbook or a zip archive within [MaxBytes] and can
// be read at any place, as a file on disk can. Such a file needs no copy in memory. Otherwise it
// returns nil, and leaves r as it was.
func InPlace(r io.Reader) (*io.SectionReader, Format) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, Text
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, Text
	}

	head := make([]byte, len(compoundSignature))
	if _, err := file.ReadAt(head, start); err != nil {
		return nil, Text
	}
	format := binaryFormat(head)
	if format == Text {
		return nil, Text
	}
	if n, _ := file.ReadAt(head[:1], start+MaxBytes); n > 0 {
		return nil, Text
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, Text
	}
	return io.NewSectionReader(file, start, end-start), format
}

// InMemory reads all of r, for a format that cannot be read from start to end.
func InMemory(r io.Reader) (*io.SectionReader, error) {
	data, err := io.ReadAll(r)
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

// binaryFormat returns the format that some first bytes announce, or else Text.
func binaryFormat(head []byte) Format {
	switch {
	case startsWith(head, zipSignature):
		return Zip
	case startsWith(head, compoundSignature):
		return Compound
	}
	return Text
}
