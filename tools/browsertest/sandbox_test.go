package browsertest_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// outside stands for the rest of the web.
type outside struct {
	*httptest.Server
	connections atomic.Int32
	paths       chan string
}

func newOutside(t *testing.T) *outside {
	o := &outside{paths: make(chan string, 100)}
	o.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { o.paths <- r.URL.Path + r.Referer() }))
	o.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			o.connections.Add(1)
		}
	}
	o.Start()
	t.Cleanup(o.Close)
	return o
}

// A page as it might be saved from the web, with its trackers and its frame buster.
const online = `<!doctype html><link rel=stylesheet href=WEB/css><link rel=preconnect href=WEB><script src=WEB/js></script>
	<style>p { background: url(WEB/background) }</style><img src=WEB/img><iframe src=WEB/frame></iframe>
	<object data=WEB/object></object><video src=WEB/film></video>
	<p><a id=out href=WEB/clicked>out</a><form action=WEB/form></form>
	<script>
		const shell = Object.getOwnPropertyDescriptor(window, "top").get.call(window); // the page is told that top is its own window
		const tries = [
			() => shell.document.title, () => shell.localStorage.length, () => Object.assign(shell, {location: "WEB/top"}),
			() => document.body.appendChild(document.createElement("iframe")).contentWindow.eval("top.document.title"),
			() => fetch("WEB/fetch"),
			() => new Promise((ok, no) => { const x = new XMLHttpRequest; x.open("GET", "WEB/xhr"); x.onload = ok; x.onerror = no; x.send() }),
			() => new Promise((ok, no) => Object.assign(new WebSocket("WEB/socket".replace("http", "ws")), {onopen: ok, onerror: no})),
			() => import("WEB/module.js"),
			() => new Promise((ok, no) => Object.assign(new Worker("worker.js"), {onmessage: ok, onerror: no})),
		];
		navigator.sendBeacon("WEB/beacon");
		window.open("WEB/popup");
		out.click();
		document.forms[0].submit();
		Promise.allSettled(tries.map(async attempt => attempt())).then(all => window.outcome = all.map(one => one.status).join());
	</script>`

func TestSandbox(t *testing.T) {
	browsertest.InEach(t, testSandbox)
}

func testSandbox(t *testing.T, b *browsertest.Browser) {
	for name, host := range map[string]func(*testing.T, []byte) string{"disk": onDisk, "server": onServer} {
		t.Run(name, func(t *testing.T) {
			web := newOutside(t)
			pages := files{
				"index.html":   online,
				"worker.js":    `importScripts("WEB/imported.js"); postMessage("loaded")`,
				"moved.html":   `<meta http-equiv=refresh content="0;url=WEB/refresh">Moved`,
				"leaving.html": `<p onclick='Object.assign(window, {location: "WEB/away"})'>Leave`,
			}
			for name, text := range pages {
				pages[name] = strings.ReplaceAll(text, "WEB", web.URL)
			}
			r := open(t, b, host(t, packFiles(t, pages)), "")
			r.page.Wait("window.outcome", strings.Repeat("rejected,", 8)+"rejected")
			r.visit("#moved.html")
			r.WaitText("#notice a", web.URL+"/refresh")
			if n := web.connections.Load(); n > 0 {
				t.Fatalf("%d connections to the outside before any click", n)
			}
			// Chromium opens a connection as a navigation starts, before it refuses to send the request.
			r.visit("#leaving.html")
			r.page.Click("p")
			if b.IsChromium() { // the others keep the page
				r.shows("This page tried to leave")
			}

			r.visit("#index.html")
			r.page.Click("#out")
			select {
			case path := <-web.paths:
				if path != "/clicked" {
					t.Errorf("the click opened %s", path)
				}
			case <-time.After(40 * time.Second):
				t.Error("the click opened nothing")
			}
		})
	}
	t.Run("titles, names and hits stay text", func(t *testing.T) {
		const markup = `</title>--><img src=x onerror="window.ran=1">{{boot}}$&`
		name := strings.ReplaceAll(markup, "/", "") + ".txt"
		fsys := files{name: "needle " + markup, "a.html": "<title>&lt;img src=x&gt;</title><p>needle &lt;img src=x&gt;"}.FS()
		r := open(t, b, onDisk(t, pack(t, fsys, builder.Options{Title: markup})), "#?q=needle")
		r.WaitText("#tally", "2 matches")
		r.WaitText("#home", markup)
		r.WaitText("#hits", "needle "+markup)
		r.WaitText("#hits", name)
		r.Click("#to-contents")
		r.Click("#contents a")
		r.shows(markup)
		r.Wait("[document.images.length, window.ran].join()", "0,")
	})
}
