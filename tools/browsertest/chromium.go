package browsertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// devTools is the engine of a tab in Chromium.
type devTools struct{ tab *Tab }

func (d devTools) do(actions ...chromedp.Action[chromedp.Void]) error {
	ctx, cancel := context.WithTimeout(d.tab.ctx, patience)
	defer cancel()
	return chromedp.Do(ctx, actions...)
}

func (d devTools) load(address string) error {
	return d.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
}

func (d devTools) click(x, y float64) error { return d.do(chromedp.MouseClickXY(x, y)) }

func (d devTools) press(keys string) error { return d.do(chromedp.KeyEvent(keys)) }

func (d devTools) screenshot() ([]byte, error) {
	return chromedp.Run(d.tab.ctx, chromedp.CaptureScreenshot())
}

func (d devTools) text(frames []string, script string) (string, error) {
	value, err := d.evaluate(frames, script, true)
	if err != nil {
		return "", err
	}
	var s string
	if value.Type != "string" || json.Unmarshal(value.Value, &s) != nil {
		s = string(value.Value)
	}
	return s, nil
}

func (d devTools) evaluate(frames []string, script string, byValue bool) (*runtime.RemoteObject, error) {
	ctx, cancel := context.WithTimeout(d.tab.ctx, patience)
	defer cancel()
	params := runtime.EvaluateParams{Expression: script, ReturnByValue: &byValue, AwaitPromise: new(true)}
	if last := len(frames) - 1; last >= 0 {
		element, err := d.evaluate(frames[:last], query(frames[last]), false)
		if err != nil {
			return nil, err
		}
		described, err := chromedp.Call(ctx, dom.DescribeNode, dom.DescribeNodeParams{ObjectID: element.ObjectID})
		if err != nil {
			return nil, fmt.Errorf("no frame %s: %w", frames[last], err)
		}
		d.tab.mu.Lock()
		params.ContextID = d.tab.contexts[described.Node.FrameID]
		d.tab.mu.Unlock()
		if params.ContextID == 0 {
			return nil, errors.New("no document in " + frames[last])
		}
	}
	result, err := chromedp.Call(ctx, runtime.Evaluate, params)
	if err == nil && result.ExceptionDetails != nil {
		err = errors.New(describe(result.ExceptionDetails))
	}
	return result.Result, err
}

// Film returns, as PNG, every picture that reaches the screen while a function runs.
func (tab *Tab) Film(during func()) [][]byte {
	tab.t.Helper()
	const withoutWaiting = 1 << 16
	call(tab, page.StartScreencast, page.StartScreencastParams{Format: page.StartScreencastFormatPng, MaxFramesInFlight: withoutWaiting})
	during()
	tab.mu.Lock()
	defer tab.mu.Unlock()
	return tab.filmed
}
