package workbook

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/richardlehane/mscfb"
)

// workbookStream takes the records of an .xls workbook out of their compound
// file, which is a small file system (Microsoft's [MS-CFB]).
func workbookStream(data []byte) ([]byte, error) {
	file, err := openCompoundFile(data)
	if err != nil {
		return nil, damaged(err)
	}

	whyNot := errors.New("the file is an Office document but not a workbook; save the prices as .xlsx or CSV")
	for _, entry := range file.File {
		if len(entry.Path) > 0 { // in a folder, as an embedded document is
			continue
		}
		switch strings.ToLower(entry.Name) {
		case "workbook":
			return readEntry(entry, len(data))
		case "encryptedpackage":
			whyNot = errEncrypted
		case "book":
			whyNot = errOldXLS
		}
	}
	return nil, whyNot
}

// maxDirectoryBytes is how much opening a compound file may read: some two
// thousand entries, where a workbook has a handful.
const maxDirectoryBytes = 256 << 10

// openCompoundFile opens a compound file in bounded memory. mscfb sizes its tables by
// the header's counts of sectors, and grows as the square of the directory's depth.
func openCompoundFile(data []byte) (*mscfb.Reader, error) {
	if !sectorCountsFit(data) {
		return nil, errors.New("it is shorter than its header says")
	}

	source := &limitedReaderAt{r: bytes.NewReader(data), left: maxDirectoryBytes}
	file, err := mscfb.New(source)
	if err != nil {
		return nil, err
	}
	source.left = math.MaxInt // the limit is for the directory alone
	return file, nil
}

// sectorBytes is the size of the header and of the smallest sector.
const sectorBytes = 512

// Where the header counts the sectors of the directory and of each file allocation table (FAT).
const (
	directoryCountOffset = 40
	fatCountOffset       = 44
	miniFATCountOffset   = 64
	difatCountOffset     = 72
)

// sectorCountsFit reports whether the file has a header, and room for each count of sectors in it.
func sectorCountsFit(data []byte) bool {
	sectors := int64(len(data) / sectorBytes)
	if sectors == 0 {
		return false
	}
	for _, offset := range []int{directoryCountOffset, fatCountOffset, miniFATCountOffset, difatCountOffset} {
		count := int64(binary.LittleEndian.Uint32(data[offset:]))
		if count > sectors {
			return false
		}
	}
	return true
}

// readEntry returns the content of an entry in a compound file of fileSize bytes.
func readEntry(entry *mscfb.File, fileSize int) ([]byte, error) {
	if entry.Size < 0 || entry.Size > int64(fileSize) {
		return nil, damaged(errors.New("it is shorter than its directory says"))
	}
	content := make([]byte, entry.Size)
	if _, err := io.ReadFull(entry, content); err != nil {
		return nil, damaged(err)
	}
	return content, nil
}

// limitedReaderAt fails once it has been asked for so many bytes.
type limitedReaderAt struct {
	r    io.ReaderAt
	left int
}

func (l *limitedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	l.left -= len(p)
	if l.left < 0 {
		return 0, errors.New("the directory is too large")
	}
	return l.r.ReadAt(p, offset)
}
