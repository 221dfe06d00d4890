package browsertest_test

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// hostedSite has a page that uses what a host gives, and puts the results in its title, and a page with no script.
var hostedSite = archivetest.Files{
	"index.html": `<link rel=stylesheet href=style.css><p>Text<script type=module src=/app.js></script>
		<ul><li><a href=plain.html>plain</a><ul><li><a href=long.html>long</a></ul></ul>`,
	"app.js": `const word = (await (await fetch("/word.json")).json()), worker = new Worker("worker.js");
		localStorage.visits = Number(localStorage.visits ?? 0) + 1;
		worker.onmessage = ({ data }) => document.title = [word, data, localStorage.visits].join();`,
	"word.json": `"fetched"`, "worker.js": `postMessage("worked")`, "style.css": "p { color: rgb(1, 2, 3) }",
	"plain.html": "<title>Plain</title><link rel=stylesheet href=style.css><p>Text",
	"long.html":  "<title>Long</title><h2 id=far>Far</h2>" + strings.Repeat("<p>Filler.", 200) + "<p id=it>The quagga is a kind of zebra.",
	"k.epub":     string(documenttest.EPUB(`<a href="part%202.xhtml#end">On</a>`, `<p id="end">A reef knot</p>`)),
}

const styled = `getComputedStyle(document.querySelector("p")).color == "rgb(1, 2, 3)"`

// hostArchives serves hostedSite under each of the names, as the command does.
func hostArchives(t *testing.T, names ...string) (address string) {
	t.Helper()
	archive, archives := archivetest.Open(t, archivetest.Pack(t, hostedSite.FS(), builder.Options{})), map[string]*format.Archive{}
	for _, name := range names {
		archives[name] = archive
	}
	h, err := server.New(archives, server.Options{OwnOrigins: true})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(h)
	t.Cleanup(running.Close)
	return running.URL
}

const loginProxy = `
	location = /login { default_type text/html; add_header Set-Cookie "login=yes; SameSite=Lax; HttpOnly"; return 200 "in"; }
	location %s { if ($cookie_login != yes) { return 401; } proxy_pass %s/; %s }`

// behindLogin puts nginx before a server, logs the tab in there, and returns the server's address through it.
func behindLogin(t *testing.T, tab *browsertest.Tab, upstream, prefix, directives string) string {
	t.Helper()
	nginx, err := browsertest.StartNginx(testtool.Need(t, browsertest.NginxPrograms...), t.TempDir(), fmt.Sprintf(loginProxy, prefix, upstream, directives))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(nginx.Close)
	address := "http://" + nginx.Address
	tab.Go(address + "/login")
	return address + prefix
}

func TestHostingInChromium(t *testing.T) {
	browser := browsertest.Launch(t)

	t.Run("each archive has an origin, and all that a host gives", func(t *testing.T) {
		s, tab := hostArchives(t, "a", "b"), browser.Tab(t)
		tab.Go(s + "/a/#top")
		tab.Wait("document.title + location.hash", "fetched,worked,1#top")
		first := tab.Eval("origin")
		tab.Go(s + "/b/")
		tab.Wait("document.title", "fetched,worked,1")
		for _, address := range []string{first + "/word.json", s + "/-/a/", s + "/a/app.js"} {
			if got := tab.Eval(fmt.Sprintf(`fetch(%q).then(() => "read", () => "refused")`, address)); got != "refused" {
				t.Errorf("a page of b has %s %s", got, address)
			}
		}
	})

	t.Run("a browser without scripts gets the page", func(t *testing.T) {
		s, tab := hostArchives(t, "a"), browser.Tab(t)
		tab.DisableScripts()
		tab.Go(s + "/a/plain.html")
		tab.Wait("document.title", "Plain")
	})

	for name, directives := range map[string]string{"hides its name": "", "passes its name on": "proxy_set_header Host $http_host;"} {
		t.Run("behind a proxy with a login that "+name, func(t *testing.T) {
			tab := browser.Tab(t)
			proxy := behindLogin(t, tab, hostArchives(t, "a"), "/", directives)
			tab.Go(proxy + "a/index.html")
			tab.Wait("document.title + location.href", "fetched,worked,1"+proxy+"index.html")
			tab.Wait(styled, "true")
			tab.Wait(`fetch("/-/a/").then((r) => r.status)`, "403")
			tab.Go(proxy)
			tab.Click("#contents " + tick("plain.html"))
			tab.Click("#clone")
			tab.WaitText("#size", "kB")
		})
	}

	t.Run("under a proxy's prefix no script gets the origin", func(t *testing.T) {
		tab := browser.Tab(t)
		proxy := behindLogin(t, tab, hostArchives(t, "a"), "/docs/", "")
		tab.Go(proxy + "a/plain.html")
		tab.Wait("document.title", "Plain")
		tab.Wait(styled, "true")
		tab.Go(proxy + "a/index.html")
		tab.Wait("origin", "null")
	})

	t.Run("the contents and the search work by keyboard", func(t *testing.T) {
		s, tab := hostArchives(t, "a"), browser.Tab(t)
		tab.Go(s + "/")
		tab.Click("#contents .filter")
		tab.Press(kb.ArrowDown + kb.ArrowDown + kb.ArrowRight + kb.ArrowDown + kb.ArrowDown)
		tab.Wait("document.activeElement.text", "Long")
		tab.Press(kb.Home + kb.ArrowUp + "lai")
		tab.Wait(`document.querySelector("[role=status]").textContent`, "1 match")
		tab.Press(kb.ArrowDown + "/qaugga")
		tab.WaitText("#tally", "results for “quagga”")
		tab.Press(kb.ArrowDown + kb.Enter)
		tab.Wait(`location.pathname + (document.querySelector("#it")?.getBoundingClientRect().top < innerHeight)`, "/long.htmltrue")
	})

	t.Run("a link in a book turns the page", func(t *testing.T) {
		s, tab := hostArchives(t, "a"), browser.Tab(t)
		tab.Go(s + "/-/a/book?name=k.epub")
		const chapter = `document.querySelector("#chapter").contentDocument`
		tab.Wait(chapter+`.querySelector("a").target`, "_top")
		tab.Eval(chapter + `.querySelector("a").focus()`)
		tab.Press(kb.Enter)
		tab.WaitText("nav", "2 of 2")
		tab.Go(s + "/-/a/book?name=k.epub&chapter=2&q=knots")
		tab.Wait(chapter+`.defaultView.CSS.highlights.get("sheaf").values().next().value.toString()`, "knot")
	})
}
