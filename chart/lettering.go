package chart

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// lettering is a canvas that marks the letters its font lacks, and does not garble the rest.
type lettering struct {
	vg.CanvasWriterTo

	// western says that the canvas takes text only in Windows-1252, as that of PDF does.
	western bool
}

func (c lettering) FillString(face font.Face, at vg.Point, text string) {
	text = strings.Map(func(r rune) rune {
		if glyph, _ := face.Face.GlyphIndex(nil, r); glyph == 0 {
			return '?'
		}
		return r
	}, text)
	if !c.western {
		c.CanvasWriterTo.FillString(face, at, text)
	} else if encoded, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.CanvasWriterTo.FillString(face, at, encoded)
	} else {
		c.Fill(outlines(face, at, text))
	}
}

// outlines returns the shapes of a text's letters.
func outlines(face font.Face, at vg.Point, text string) (path vg.Path) {
	const em = 1 << 16
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / em))
	}
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, glyph, em, nil)
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(point(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				path.Line(point(s.Args[0]))
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(point(s.Args[0]), point(s.Args[1]))
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(point(s.Args[0]), point(s.Args[1]), point(s.Args[2]))
			}
		}
		at.X += face.Width(string(r))
	}
	return path
}
