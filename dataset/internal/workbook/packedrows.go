package workbook

import (
	"encoding/binary"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// chunkBytes is the size from which packed rows are set aside as a string. With the row
// that passes it, a chunk just fits the allocator's block of 32 KiB.
const chunkBytes = 32<<10 - 256

// packedRows holds rows in a third of the memory of a []grid.Row. That matters
// while XML is decoded, whose garbage lets the heap grow to twice what is kept.
//
// A row is its line and its number of cells, and then each cell's length and
// text. The numbers are varints.
type packedRows struct {
	chunks  []string // of whole rows
	current []byte
	rows    int
}

func (p *packedRows) add(row grid.Row) {
	p.current = binary.AppendUvarint(p.current, uint64(row.Line))
	p.current = binary.AppendUvarint(p.current, uint64(len(row.Cells)))
	for _, text := range row.Cells {
		p.current = binary.AppendUvarint(p.current, uint64(len(text)))
		p.current = append(p.current, text...)
	}
	p.rows++

	if len(p.current) >= chunkBytes {
		p.endChunk()
	}
}

func (p *packedRows) endChunk() {
	p.chunks = append(p.chunks, string(p.current))
	p.current = p.current[:0]
}

// unpack returns the rows, whose cells are pieces of the chunks.
func (p *packedRows) unpack() []grid.Row {
	p.endChunk()
	rows := make([]grid.Row, 0, p.rows)
	for _, chunk := range p.chunks {
		for rest := packedText(chunk); rest != ""; {
			rows = append(rows, rest.cutRow())
		}
	}
	return rows
}

// packedText is what is left to unpack of a chunk.
type packedText string

func (t *packedText) cutRow() grid.Row {
	row := grid.Row{Line: t.cutNumber()}
	row.Cells = make([]string, t.cutNumber())
	for c := range row.Cells {
		length := t.cutNumber()
		row.Cells[c] = string((*t)[:length])
		*t = (*t)[length:]
	}
	return row
}

func (t *packedText) cutNumber() int {
	head := (*t)[:min(len(*t), binary.MaxVarintLen32)]
	number, length := binary.Uvarint([]byte(head))
	*t = (*t)[length:]
	return int(number)
}
