package figure

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

var canvases = map[Format]func(width, height vg.Length) vg.CanvasWriterTo{
	SVG: func(width, height vg.Length) vg.CanvasWriterTo { return &svgCanvas{Canvas: vgsvg.New(width, height)} },
	PDF: newPDF,
	PNG: func(width, height vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(300))}
	},
}

// svgCanvas leaves the spacing within a line of text to the viewer, whose font may not be
// ours. Since vgsvg can write only plain strings, it is given a mark in place of each line.
type svgCanvas struct {
	*vgsvg.Canvas
	// lines holds what follows the attributes that vgsvg writes.
	lines []string
}

const lineMark = "\x00"

func (c *svgCanvas) setLine(line []run, size vg.Length, at vg.Point, alignment vg.Length) {
	var text strings.Builder
	fmt.Fprintf(&text, ` text-anchor="%s" xml:space="preserve">`, map[vg.Length]string{left: "start", centre: "middle", right: "end"}[alignment])
	for i, r := range line {
		if i == 0 && r.rise == 0 {
			text.WriteString(html.EscapeString(r.text))
			continue
		}
		drop := -r.rise
		if i > 0 {
			drop += line[i-1].rise
		}
		fmt.Fprintf(&text, `<tspan dy="%.2f" font-size="%.2f">%s</tspan>`, drop, r.face.Font.Size, html.EscapeString(r.text))
	}
	face := line[0].face
	face.Font.Size = size
	c.FillString(face, at, lineMark)
	c.lines = append(c.lines, text.String())
}

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var marked, svg bytes.Buffer
	if _, err := c.Canvas.WriteTo(&marked); err != nil {
		return 0, err
	}
	// Arial and Helvetica have the widths of Liberation Sans.
	text := strings.ReplaceAll(marked.String(), "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;")
	for i, part := range strings.Split(text, ">"+lineMark) {
		if i > 0 {
			svg.WriteString(c.lines[i-1])
		}
		svg.WriteString(part)
	}
	return svg.WriteTo(w)
}
