package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// Tab is a page under test. Its methods fail the test, so they belong to the test's goroutine.
// The test also fails on an uncaught exception, and on a request to a server that Go did not name.
type Tab struct {
	// Document is the top document.
	Document
	t         testing.TB
	engine    engine
	ctx       context.Context
	downloads string

	mu       sync.Mutex
	hosts    []string
	requests map[network.RequestID]string
	contexts map[cdp.FrameID]runtime.ExecutionContextID
	saved    []string
	thrown   []string
	filmed   [][]byte
}

// Launch starts a browser for the tabs of a test, or skips the test if there is none.
// Frames share their tab's process, so that one connection sees every script and request.
func Launch(t testing.TB) *Browser {
	t.Helper()
	b, err := start(testtool.Need(t, Programs...), chromedp.Flag("disable-site-isolation-trials", true),
		chromedp.Flag("disable-features", "IsolateSandboxedIframes,Translate"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return b
}

// Tab opens a tab that lasts as long as the test. Only the newest tab of a browser can download.
func (b *Browser) Tab(t testing.TB) *Tab {
	t.Helper()
	tab := &Tab{
		t: t, downloads: t.TempDir(),
		requests: map[network.RequestID]string{}, contexts: map[cdp.FrameID]runtime.ExecutionContextID{},
	}
	tab.Document = Document{tab: tab}
	if !b.IsChromium() {
		tab.engine = b.driver
		return tab
	}
	tab.engine = devTools{tab}
	ctx, cancel := chromedp.NewContext(b.ctx, chromedp.WithListener(tab.note))
	tab.ctx = ctx
	t.Cleanup(func() {
		cancel()
		tab.mu.Lock()
		defer tab.mu.Unlock()
		for _, address := range tab.requests {
			t.Errorf("network request: %s", address)
		}
		for _, text := range tab.thrown {
			t.Errorf("uncaught: %s", text)
		}
	})
	tab.must(chromedp.Do(ctx))
	call(tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: tab.downloads, EventsEnabled: new(true),
	})
	return tab
}

func (tab *Tab) note(event any) {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if u, err := url.Parse(e.Request.URL); err == nil && strings.HasPrefix(u.Scheme, "http") && !tab.allows(u) {
			tab.requests[e.RequestID] = e.Request.URL
		}
	case *network.EventLoadingFailed:
		if e.BlockedReason == network.BlockedReasonCsp { // it never left the page
			delete(tab.requests, e.RequestID)
		}
	case *runtime.EventExecutionContextCreated:
		var aux struct {
			IsDefault bool
			FrameID   string
		}
		if json.Unmarshal(e.Context.AuxData, &aux) == nil && aux.IsDefault {
			tab.contexts[cdp.FrameID(aux.FrameID)] = e.Context.ID
		}
	case *runtime.EventExceptionThrown:
		tab.thrown = append(tab.thrown, describe(e.ExceptionDetails))
	case *page.EventScreencastFrame:
		tab.filmed = append(tab.filmed, e.Data)
	case *browser.EventDownloadProgress:
		if e.State == browser.DownloadProgressStateCompleted {
			tab.saved = append(tab.saved, e.FilePath)
		}
	}
}

// allows reports whether a URL is on a server that Go named, which may also answer to names under localhost.
func (tab *Tab) allows(u *url.URL) bool {
	isLocal := strings.HasSuffix("."+u.Hostname(), ".localhost")
	return slices.Contains(tab.hosts, u.Host) || isLocal && slices.Contains(tab.hosts, "127.0.0.1:"+u.Port())
}

func describe(e *runtime.ExceptionDetails) string {
	if e.Exception != nil && e.Exception.Description != "" {
		return e.Exception.Description
	}
	return e.Text
}

func (tab *Tab) must(err error) {
	tab.t.Helper()
	must(tab.t, err)
}

func call[P, R any](tab *Tab, command cdp.Command[P, R], params P) R {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Call(ctx, command, params)
	tab.must(err)
	return result
}

// Do runs chromedp's own actions.
func (tab *Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	tab.must(devTools{tab}.do(actions...))
}

// Go loads a URL afresh, and allows requests to its server.
func (tab *Tab) Go(address string) {
	tab.t.Helper()
	tab.allow(address)
	tab.must(tab.engine.load(address))
}

// Begin is Go for a page that may take long to load, or stop itself. It does not wait.
func (tab *Tab) Begin(address string) {
	tab.t.Helper()
	tab.allow(address)
	tab.must(tab.engine.load("about:blank"))
	tab.Eval(fmt.Sprintf("void setTimeout(() => location = %q)", address))
}

func (tab *Tab) allow(address string) {
	tab.t.Helper()
	u, err := url.Parse(address[:strings.IndexByte(address+"#", '#')])
	tab.must(err)
	tab.mu.Lock()
	tab.hosts = append(tab.hosts, u.Host)
	tab.mu.Unlock()
}

// Press sends keys to whatever has the focus: text, or the constants of chromedp's package kb.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	tab.must(tab.engine.press(keys))
}

// Emulate sets the size of the window and the user's colour scheme, "light" or "dark".
func (tab *Tab) Emulate(width, height int64, scheme string) {
	tab.t.Helper()
	tab.Do(chromedp.EmulateViewport(width, height))
	call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

// DisableScripts turns scripts off for the pages that load from now on.
func (tab *Tab) DisableScripts() {
	tab.t.Helper()
	call(tab, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
}

// Preload runs a script at the start of each page that loads from now on.
func (tab *Tab) Preload(script string) {
	tab.t.Helper()
	call(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
}

// Screenshot returns the window as a PNG.
func (tab *Tab) Screenshot() []byte {
	tab.t.Helper()
	png, err := tab.engine.screenshot()
	tab.must(err)
	return png
}

// Print returns the page as a PDF.
func (tab *Tab) Print() []byte {
	tab.t.Helper()
	pdf, err := chromedp.Run(tab.ctx, chromedp.PrintToPDF())
	tab.must(err)
	return pdf
}

// Download waits for the next download to finish. It moves the file to a folder of its own, and returns its path.
func (tab *Tab) Download() string {
	tab.t.Helper()
	var path string
	tab.until(func() error {
		tab.mu.Lock()
		defer tab.mu.Unlock()
		if len(tab.saved) == 0 {
			return fmt.Errorf("no download in %s", tab.downloads)
		}
		path, tab.saved = tab.saved[0], tab.saved[1:]
		return nil
	})
	moved := filepath.Join(tab.t.TempDir(), filepath.Base(path))
	tab.must(os.Rename(path, moved))
	return moved
}

func (tab *Tab) until(try func() error) {
	tab.t.Helper()
	until(tab.t, try)
}
