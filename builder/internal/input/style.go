package input

import (
	"fmt"
	"image/color"
	"io"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/decode/style"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/styleenc"
)

const maxFontName, maxFontSize = 255, 1000

// WithStyles makes text of each file that is given runs. Such a file is not surveyed, so it is nobody's twin.
func WithStyles(plain Files, styles map[string][]format.Run) (Files, error) {
	if len(styles) == 0 {
		return plain, nil
	}
	files, pending := slices.Clone(plain), maps.Clone(styles)
	for i := range files {
		f := &files[i]
		runs, styled := pending[f.Name]
		if !styled || f.Bytes == nil {
			continue
		}
		delete(pending, f.Name)
		if err := checkRuns(runs, f.Size); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		if f.Size > 0 {
			f.Text = styledText{f.Name, f.Bytes, runs}
		}
	}
	if len(pending) > 0 {
		return nil, fmt.Errorf("%s: has styles, but is not a file that is being packed", slices.Min(slices.Collect(maps.Keys(pending))))
	}
	return files, nil
}

type styledText struct {
	name  string
	bytes Bytes
	runs  []format.Run
}

func (t styledText) Pages(visit func(Page) error) error {
	return t.bytes.Read(func(r io.Reader) error { return splitStyled(t.name, r, t.runs, visit) })
}

func checkRuns(runs []format.Run, size int64) error {
	for i, run := range runs {
		switch s := run.Style; {
		case run.Start < 0 || int64(run.Start) > size || i > 0 && run.Start <= runs[i-1].Start:
			return fmt.Errorf("the run at byte %d is out of order, or outside the file", run.Start)
		case len(s.Font) > maxFontName || s.Size < 0 || s.Size > maxFontSize:
			return fmt.Errorf("the run at byte %d has a font name of over %d bytes, or a size outside 0 to %d", run.Start, maxFontName, maxFontSize)
		case !isOpaqueOrZero(s.Color) || !isOpaqueOrZero(s.Background):
			return fmt.Errorf("the run at byte %d has a colour that is not opaque: set its A to 255", run.Start)
		}
	}
	return nil
}

func isOpaqueOrZero(c color.RGBA) bool { return c.A == 0xff || c == color.RGBA{} }

// splitStyled gives each page its own runs, after the style that is in force where it starts.
func splitStyled(name string, r io.Reader, runs []format.Run, visit func(Page) error) error {
	start := 0
	var current format.Style
	return splitPages(r, paging.Kind{Text: true, AsIs: true}, func(p Page) error {
		if !utf8.Valid(p.Text) {
			return fmt.Errorf("%s: a file with styles must be UTF-8", name)
		}
		var changes []styleenc.Change
		if current != (format.Style{}) && (len(runs) == 0 || runs[0].Start > start) {
			changes = append(changes, styleenc.Change{Style: storedStyle(current)})
		}
		for ; len(runs) > 0 && runs[0].Start < start+len(p.Text); runs = runs[1:] {
			if !utf8.RuneStart(p.Text[runs[0].Start-start]) {
				return fmt.Errorf("%s: the run at byte %d starts inside a character", name, runs[0].Start)
			}
			current = runs[0].Style
			changes = append(changes, styleenc.Change{Start: runs[0].Start - start, Style: storedStyle(current)})
		}
		p.Styles = styleenc.List(p.Text, changes)
		start += len(p.Text)
		return visit(p)
	})
}

func storedStyle(s format.Style) style.Style {
	return style.Style{Font: []byte(s.Font), Look: style.Look{
		Flags: style.Flags(s.Traits), Color: storedColor(s.Color), Background: storedColor(s.Background), Size: uint32(s.Size),
	}}
}

func storedColor(c color.RGBA) style.Color {
	if c.A == 0 {
		return 0
	}
	return style.RGB | style.Color(c.R)<<16 | style.Color(c.G)<<8 | style.Color(c.B)
}
