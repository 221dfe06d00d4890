package browsertest

import (
	"context"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// timedSearch resolves to the milliseconds from the start of a search in the reader until its rows are listed.
const timedSearch = `new Promise(resolve => {
	new PerformanceObserver((list, observer) => {
		observer.disconnect();
		resolve(list.getEntries()[0].duration);
	}).observe({type: "measure"});
	location.hash = "#?" + new URLSearchParams({q: %q});
})`

// SearchTimes opens an HTML archive in a new tab, and returns how long each of some different queries takes in turn.
func (b *Browser) SearchTimes(address string, queries ...string) ([]time.Duration, error) {
	tab, closeTab := chromedp.NewContext(b.ctx, chromedp.WithRuntimeDisabled())
	defer closeTab()
	ctx, cancel := context.WithTimeout(tab, patience)
	defer cancel()
	await := func(script string) (float64, error) {
		return chromedp.Run(ctx, chromedp.Evaluate[float64](script, func(p *runtime.EvaluateParams) { p.AwaitPromise = new(true) }))
	}
	if err := chromedp.Do(ctx, chromedp.Navigate(address)); err != nil {
		return nil, err
	}
	if _, err := await(firstPage); err != nil {
		return nil, err
	}
	times := make([]time.Duration, len(queries))
	for i, query := range queries {
		ms, err := await(fmt.Sprintf(timedSearch, query))
		if err != nil {
			return nil, err
		}
		times[i] = time.Duration(ms * float64(time.Millisecond))
	}
	return times, nil
}
