package browsertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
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

func (d Document) evaluate(script string, byValue bool) (*runtime.RemoteObject, error) {
	ctx, cancel := context.WithTimeout(d.tab.ctx, patience)
	defer cancel()
	params := runtime.EvaluateParams{Expression: script, ReturnByValue: &byValue, AwaitPromise: new(true)}
	if len(d.frames) > 0 {
		parent, selector := d.parent()
		element, err := parent.evaluate(query(selector), false)
		if err != nil {
			return nil, err
		}
		described, err := chromedp.Call(ctx, dom.DescribeNode, dom.DescribeNodeParams{ObjectID: element.ObjectID})
		if err != nil {
			return nil, fmt.Errorf("no frame %s: %w", selector, err)
		}
		d.tab.mu.Lock()
		params.ContextID = d.tab.contexts[described.Node.FrameID]
		d.tab.mu.Unlock()
		if params.ContextID == 0 {
			return nil, errors.New("no document in " + selector)
		}
	}
	result, err := chromedp.Call(ctx, runtime.Evaluate, params)
	if err == nil && result.ExceptionDetails != nil {
		err = errors.New(describe(result.ExceptionDetails))
	}
	return result.Result, err
}

// text returns the value of an expression: a string as it is, anything else as JSON.
func (d Document) text(script string) (string, error) {
	value, err := d.evaluate(script, true)
	if err != nil {
		return "", fmt.Errorf("%s: %w", script, err)
	}
	var s string
	if value.Type != "string" || json.Unmarshal(value.Value, &s) != nil {
		s = string(value.Value)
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
	d.tab.Do(chromedp.MouseClickXY(at[0], at[1]))
}
