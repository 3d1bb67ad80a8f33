package chart

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// textCanvas is a canvas that marks the letters its font lacks, and does not garble the rest.
type textCanvas struct {
	vg.CanvasWriterTo

	// onlyWindows1252 says that the canvas takes text in no other encoding, as that of PDF does.
	onlyWindows1252 bool
}

// FillString draws text, as shapes if the canvas cannot encode it.
func (c textCanvas) FillString(face font.Face, at vg.Point, text string) {
	text = markMissingGlyphs(face, text)
	if !c.onlyWindows1252 {
		c.CanvasWriterTo.FillString(face, at, text)
		return
	}

	encoded, err := charmap.Windows1252.NewEncoder().String(text)
	if err != nil {
		c.Fill(glyphOutlines(face, at, text))
		return
	}
	c.CanvasWriterTo.FillString(face, at, encoded)
}

// markMissingGlyphs replaces each letter that the font lacks by a question mark.
func markMissingGlyphs(face font.Face, text string) string {
	const missingGlyph = 0
	return strings.Map(func(r rune) rune {
		glyph, _ := face.Face.GlyphIndex(nil, r)
		if glyph == missingGlyph {
			return '?'
		}
		return r
	}, text)
}

// glyphOutlines returns the shapes of a text's letters.
func glyphOutlines(face font.Face, at vg.Point, text string) vg.Path {
	// Glyphs are loaded this large so that their whole-number coordinates lose no detail.
	const unitsPerEm = 1 << 16

	// A font's vertical axis points down, and that of the canvas up.
	toCanvas := func(p fixed.Point26_6) vg.Point {
		offset := vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}
		return at.Add(offset.Scale(face.Font.Size / unitsPerEm))
	}

	var path vg.Path
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, glyph, unitsPerEm, nil)
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(toCanvas(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				path.Line(toCanvas(s.Args[0]))
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(toCanvas(s.Args[0]), toCanvas(s.Args[1]))
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(toCanvas(s.Args[0]), toCanvas(s.Args[1]), toCanvas(s.Args[2]))
			}
		}
		at.X += face.Width(string(r))
	}
	return path
}
