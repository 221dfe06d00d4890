package browsertest

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Document is whatever document a tab, or a frame in it, holds at the time of each call.
type Document struct {
	tab    *Tab
	frames []string // the selector of each frame on the way down
}

// Frame returns the document in the first frame that matches a CSS selector.
func (d Document) Frame(selector string) Document {
	return Document{d.tab, append(slices.Clip(d.frames), selector)}
}

func (d Document) parent() (Document, string) {
	last := len(d.frames) - 1
	return Document{d.tab, d.frames[:last]}, d.frames[last]
}

func query(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

// text returns the value of an expression: a string as it is, anything else as JSON.
func (d Document) text(script string) (string, error) {
	s, err := d.tab.engine.text(d.frames, script)
	if err != nil {
		return "", fmt.Errorf("%s: %w", script, err)
	}
	return s, nil
}

// Eval runs a script once and awaits its value, which it returns as it is if a string, or else as JSON.
func (d Document) Eval(script string) string {
	d.tab.t.Helper()
	s, err := d.text(script)
	d.tab.must(err)
	return s
}

// Wait waits until Eval of an expression would give want.
func (d Document) Wait(script, want string) {
	d.tab.t.Helper()
	d.tab.until(func() error {
		got, err := d.text(script)
		if err == nil && got != want {
			err = fmt.Errorf("%s is %q, want %q", script, got, want)
		}
		return err
	})
}

// WaitText waits until the visible text of the first element that matches a selector contains want.
func (d Document) WaitText(selector, want string) {
	d.tab.t.Helper()
	d.tab.until(func() error {
		got, err := d.text(query(selector) + ".innerText")
		if err == nil && !strings.Contains(got, want) {
			err = fmt.Errorf("%s shows %.500q, want %q in it", selector, got, want)
		}
		return err
	})
}

// Click clicks with the mouse on the first element that matches a selector, once nothing covers it.
func (d Document) Click(selector string) {
	d.tab.t.Helper()
	var at [2]float64
	d.tab.until(func() error {
		script := `{
			const element = ` + query(selector) + `;
			element.scrollIntoView({block: "nearest", inline: "nearest"});
			const box = element.getClientRects()[0], x = box.x + box.width/2, y = box.y + box.height/2;
			if (!element.contains(document.elementFromPoint(x, y))) throw new Error("it is covered");
			new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, [x, y])))
		}`
		for in := d; ; {
			point, err := in.text(script)
			if err == nil {
				err = json.Unmarshal([]byte(point), &at)
			}
			if err != nil || len(in.frames) == 0 {
				return err
			}
			var frame string
			in, frame = in.parent()
			script = fmt.Sprintf(`{ const box = %s.getBoundingClientRect(); [box.x + %f, box.y + %f] }`, query(frame), at[0], at[1])
		}
	})
	d.tab.must(d.tab.engine.click(at[0], at[1]))
}
