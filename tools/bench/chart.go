package main

import (
	"bytes"
	"fmt"
	"html"
	"slices"
)

// panel is a group of bars, each a ratio to a peer.
type panel struct {
	title, peer string
	// The places of its left edge, and of the bars' start and end.
	left, axis, right float64
}

var (
	sizePanel  = &panel{title: "Size, over tar.xz", peer: "tar | xz -9e", left: 20, axis: 180, right: 370}
	speedPanel = &panel{title: "Time, over the peer's", peer: "peer", left: 445, axis: 645, right: 840}
)

const (
	chartWidth  = 895
	chartTop    = 62
	chartMargin = 16
	barPitch    = 24
)

// The chart has its own background, since a README may be shown on either.
const chartStyle = `text{font:13px system-ui,sans-serif;fill:#1f2328}.title{font-size:15px;font-weight:600}` +
	`.faint{font-size:11.5px;fill:#59636e}.paper{fill:#fff;stroke:#d1d9e0}.win{fill:#1a7f64}.loss{fill:#bc4c00}` +
	`.track{fill:#eceff2}line{stroke:#59636e;stroke-dasharray:3 3}` +
	`@media(prefers-color-scheme:dark){text{fill:#f0f6fc}.faint{fill:#9198a1}.paper{fill:#0d1117;stroke:#3d444d}` +
	`.win{fill:#2ea88a}.loss{fill:#e0823d}.track{fill:#212830}line{stroke:#9198a1}}`

func drawChart(rows []row) []byte {
	rowsOf := func(p *panel) []row {
		return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.panel != p })
	}
	sizes, times := rowsOf(sizePanel), rowsOf(speedPanel)
	// A time has two lines of label.
	height := barPitch * max(len(sizes), 3*len(times)/2+1)
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" role="img">`+"\n",
		chartWidth, chartTop+height+chartMargin)
	fmt.Fprintf(&svg, "<title>sheaf's sizes and times over those of its peers; shorter is better</title>\n<style>%s</style>\n", chartStyle)
	fmt.Fprintf(&svg, `<rect class="paper" x=".5" y=".5" width="%d" height="%d" rx="6"/>`+"\n", chartWidth-1, chartTop+height+chartMargin-1)
	sizePanel.draw(&svg, sizes, float64(height))
	speedPanel.draw(&svg, times, float64(height))
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

func (p *panel) draw(svg *bytes.Buffer, rows []row, height float64) {
	if len(rows) == 0 {
		return
	}
	text := func(class, anchor string, x, y float64, content string) {
		fmt.Fprintf(svg, `<text class="%s" text-anchor="%s" x="%.1f" y="%.1f">%s</text>`+"\n", class, anchor, x, y, html.EscapeString(content))
	}
	bar := func(class string, middle, width float64) {
		fmt.Fprintf(svg, `<rect class="%s" x="%.1f" y="%.1f" width="%.1f" height="16" rx="2"/>`+"\n", class, p.axis, middle-8, width)
	}
	longest := 1.0
	for _, r := range rows {
		longest = max(longest, r.ratio())
	}
	one, pitch := (p.right-p.axis)/longest, height/float64(len(rows))
	text("title", "start", p.left, 32, p.title+" (shorter is better)")
	text("faint", "middle", p.axis+one, chartTop-8, p.peer)
	for i, r := range rows {
		middle := chartTop + pitch*(float64(i)+.5)
		class := "win"
		if r.ratio() > 1 {
			class = "loss"
		}
		bar("track", middle, one)
		bar(class, middle, one*r.ratio())
		text("value", "start", p.axis+one*max(1, r.ratio())+8, middle+4.5, fmt.Sprintf("%.2f", r.ratio()))
		if p == speedPanel {
			text("faint", "start", p.left, middle+13, fmt.Sprintf("%s; %s %s", r.unit(r.value), stripCode(r.peer), r.unit(r.peerValue)))
			middle -= 7
		}
		text("label", "start", p.left, middle+4.5, fmt.Sprintf("%.26s", r.label))
	}
	fmt.Fprintf(svg, `<line x1="%.1f" x2="%[1]f" y1="%d" y2="%.1f"/>`+"\n", p.axis+one, chartTop-2, chartTop+height)
}

func stripCode(markdown string) []byte { return bytes.ReplaceAll([]byte(markdown), []byte("`"), nil) }
