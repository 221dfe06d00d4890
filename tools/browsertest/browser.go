// Package browsertest drives real browsers, for tests and the benchmark. It holds the web reader's tests.
package browsertest

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Programs are the names that Chromium goes by on a PATH.
var Programs = []string{"chromium", "chromium-browser", "google-chrome"}

// patience bounds each wait. It is long because a busy machine is no failure.
const patience = 40 * time.Second

const windowWidth, windowHeight = 1200, 800

// Browser is a browser that can reach no other machine: a headless Chromium, unless it comes from InEach.
type Browser struct {
	ctx  context.Context
	stop context.CancelFunc
	// driver is set in place of those for Firefox and WebKit.
	driver webDriver
}

// Start starts the given program, which keeps frames in processes of their own as it does for users.
func Start(program string) (*Browser, error) { return start(program) }

func start(program string, more ...chromedp.ExecAllocatorOption) (*Browser, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(windowWidth, windowHeight), chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-popup-blocking", false), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE *.localhost"))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(options, more...)...)
	ctx, cancel := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	b := &Browser{ctx: ctx, stop: func() { cancel(); stop() }}
	if err := chromedp.Do(ctx); err != nil {
		b.stop()
		return nil, err
	}
	return b, nil
}

// Close ends the browser.
func (b *Browser) Close() { b.stop() }

// firstPage resolves once a page is both parsed and painted. The reader says so with a mark of its own.
const firstPage = `new Promise(resolve => {
	const reader = document.childNodes[1]?.nodeValue?.startsWith("sheaf ");
	const parsed = performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd;
	new PerformanceObserver(list => {
		const [entry] = list.getEntriesByName(reader ? "shown" : "first-contentful-paint");
		if (entry) resolve(Math.max(parsed, entry.startTime));
	}).observe({type: reader ? "mark" : "paint", buffered: true});
})`

// FirstPage opens a URL in a new tab, and returns the time by the page's own clock from the start of
// the navigation until the document is on the screen: for an HTML archive, the packed document.
func (b *Browser) FirstPage(address string) (time.Duration, error) {
	tab, closeTab := chromedp.NewContext(b.ctx, chromedp.WithRuntimeDisabled())
	defer closeTab()
	ctx, cancel := context.WithTimeout(tab, patience)
	defer cancel()
	// The pause lets the new tab's own start-up finish, and the browser ready its spare process.
	if err := chromedp.Do(ctx, chromedp.Sleep(500*time.Millisecond), chromedp.Navigate(address)); err != nil {
		return 0, err
	}
	ms, err := chromedp.Run(ctx, chromedp.Evaluate[float64](firstPage, func(p *runtime.EvaluateParams) { p.AwaitPromise = new(true) }))
	return time.Duration(ms * float64(time.Millisecond)), err
}

// FileURL returns the file: URL of an absolute path.
func FileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
