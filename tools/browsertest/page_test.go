package browsertest_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/tools/browsertest"
)

// answers pairs expressions with what they give in a page at /guide/a.html?k=v#part on a host.
var answers = [][2]string{
	{`location.pathname + location.search + location.hash`, "/guide/a.html?k=v#part"},
	{`new URL("b/", location).pathname`, "/guide/b/"},
	{"`${location}` === document.URL && location + '' === self.location.href", "true"},
	{`window["loc" + "ation"].pathname`, "/guide/a.html"},
	{`(() => { var w = window, k = "location"; return String(w[k]) === location.href })()`, "true"},
	{`((w, k) => w[k])(window, "noitacol".split("").reverse().join("")).pathname`, "/guide/a.html"},
	{`Reflect.get(globalThis, "location") === location && Reflect.get(window, "top") === window`, "true"},
	{`Object.getOwnPropertyDescriptor(window, "location").get.call(window).search`, "?k=v"},
	{`(() => { const { location, history: h } = window; return new URL(location).pathname + h.state })()`, "/guide/a.htmlnull"},
	{`(({ pathname }) => pathname)(document.body.ownerDocument.defaultView.location)`, "/guide/a.html"},
	{`(function () { return this.location })() === document.location && location instanceof Location`, "true"},
	{`[eval("location"), (0, eval)("location"), window.eval("location"), Function("return location")()].every(l => l === location)`, "true"},
	{`window?.document?.location.hash + window.none?.a.location.href`, "#partundefined"},
	{`[top, parent, window.top, self["top"], top.top, parent.parent].every(w => w === window) && !frameElement`, "true"},
	{`(window.top = null, top === window)`, "true"},
	{`top.document === document && top.location === location && origin === location.origin`, "true"},
	{`[document.querySelector("base"), document.baseURI === location.href]`, ",true"},
	{`Object.assign(document.createElement("a"), { href: "../x/y.html?z" }).pathname`, "/x/y.html"},
	{`new URL(new Request("data.json").url).pathname`, "/guide/data.json"},
	{`fetch("nothing.json").then(r => r.status)`, "404"},
	{`new Promise(done => { const x = new XMLHttpRequest; x.open("GET", "nothing"); x.onload = () => done(x.status); x.send() })`, "404"},
	{`(() => { const x = new XMLHttpRequest; x.open("GET", "data.json", false); x.send(); return x.responseText })()`, "[7]"},
	{`import("./m.js").then(m => m.where + m.top)`, "/guide/m.js1"},
	{`new Promise(done => { onmessage = e => done(e.origin === origin && e.source === window); window.postMessage(1, location.origin) })`, "true"},
	{`document.querySelector('script[src$="first.js"]').getAttribute("src") + written`, "first.js/guide/a.html"},
	{`(document.head.append(Object.assign(document.createElement("script"), { text: "window.made = top === window" })), made)`, "true"},
	{`(document.head.appendChild(document.createElement("script")).append(new Text("window.added = top === window")), added)`, "true"},
	{`new Promise(done => (window.done = done) && document.head.append(Object.assign(document.createElement("script"),
		{ type: "module", text: "import { left } from './n.js'; done(left + location.search)" })))`, "0?k=v"},
	{`(document.getElementById("handler").dispatchEvent(new MouseEvent("mouseover")), handled)`, "true"},
	// What only looks like the globals stays as it is.
	{`((location, top) => JSON.stringify({ location, top, s: "location.href" }))(1, 2)`, `{"location":1,"top":2,"s":"location.href"}`},
	{`Object.assign(Object.create(null), { top: 3 }).top + new (class { top = 1; location() { return this.top } })().location()`, "4"},
	{`/top|location.href/.source + 8 / 2 / 2`, "top|location.href2"},
}

func questions() string {
	var script strings.Builder
	for _, pair := range answers {
		fmt.Fprintf(&script, "() => %s,\n", pair[0])
	}
	return `Promise.all([` + script.String() + `].map(async ask => ask()).map(p => p.then(String, String))).then(all => window.given = all)`
}

// A router of the usual kind: it takes over clicks, and draws whatever the address is.
const router = `<!doctype html><h1></h1><a id=about href=/about>about</a> <a id=one href=/guide/one.html>one</a>
	<a id=two href=two.html data-plain>two</a> <a id=part href=#part data-plain>part</a> <button onclick="history.back()">back</button>
	<script src=/router.js></script>`

var routed = files{
	"index.html": router, "guide/one.html": router, "guide/two.html": "<h1>Plain two</h1>",
	"router.js": `window.moves = [];
		const draw = () => document.title = document.querySelector("h1").textContent = "at " + location.pathname + " " + history.state + ".";
		onclick = (e) => {
			if (!e.target.matches("a:not([data-plain])")) return;
			e.preventDefault();
			history.pushState(e.target.id, "", e.target.href);
			draw();
		};
		onpopstate = draw;
		onhashchange = (e) => moves.push(new URL(e.oldURL).hash + ">" + new URL(e.newURL).hash);
		draw();`,
}

var redirects = files{
	"index.html":  `<h1>Front</h1><a id=meta href=meta.html>meta</a> <a id=script href=script.html>script</a> <a id=none href=no/such>none</a>`,
	"meta.html":   `<meta http-equiv=Refresh content="0; URL='end'">`,
	"script.html": `<script>window.top.location = "end?by=script"</script>`,
	"end/index.html": `<h1>End</h1><script>document.write("<p>" + location.pathname + location.search)</script>
		<a href="javascript:location = '/'">home</a>`,
	"404.html": `<h1></h1><script>document.querySelector("h1").append("Lost at " + location.pathname)</script>`,
}

func TestPageSeesAHost(t *testing.T) {
	asked := onDisk(t, packFiles(t, files{
		"guide/a.html": `<!doctype html><script src=first.js></script><p id=handler onmouseover="handled = top === window">Text</p>
			<script>` + questions() + `</script>`,
		"guide/first.js":   `document.write('<script src="' + 'written.js"></script>'.replace("written.js", "second.js"))`,
		"guide/second.js":  `var written = location.pathname`,
		"guide/data.json":  "[7]",
		"guide/m.js":       `import { top } from "./n.js"; export { top }; export const where = new URL(import.meta.url).pathname`,
		"guide/n.js":       `export const left = 0, top = 1`,
		"guide/index.html": "",
	}))
	app, leading := onDisk(t, packFiles(t, routed)), onDisk(t, packFiles(t, redirects))

	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		t.Run("however a script asks", func(t *testing.T) {
			r := open(t, b, asked, "#guide/a.html?k=v#part")
			r.page.Wait("window.given?.length", fmt.Sprint(len(answers)))
			var given []string
			if err := json.Unmarshal([]byte(r.page.Eval("given")), &given); err != nil {
				t.Fatal(err)
			}
			for i, pair := range answers {
				if given[i] != pair[1] {
					t.Errorf("%s gave %q, want %q", pair[0], given[i], pair[1])
				}
			}
		})
		t.Run("a history router", func(t *testing.T) { testRouter(t, b, open(t, b, app, "")) })
		t.Run("redirects leave Back free", func(t *testing.T) {
			r := open(t, b, leading, "")
			for link, want := range map[string]string{"#meta": "/end/", "#script": "/end/?by=script"} {
				r.page.Click(link)
				r.page.WaitText("p", want)
				r.Eval("history.back()")
				r.page.WaitText("h1", "Front")
			}
			r.page.Click("#none")
			r.page.WaitText("h1", "Lost at /no/such")
			r.visit("#end")
			r.page.Click("a[href^=java]")
			r.page.WaitText("h1", "Front")
		})
	})
}

func testRouter(t *testing.T, b *browsertest.Browser, r reader) {
	r.page.WaitText("h1", "at / null.")
	r.page.Click("#about")
	r.page.WaitText("h1", "at /about about.")
	r.Wait("[location.hash, document.title].join()", "#about,at /about about.")
	reload(r.Tab)
	r.page.WaitText("h1", "at /about about.")

	r.page.Click("#one")
	r.WaitText("#path", "guide/one.html")
	if b.IsChromium() {
		r.menu("#save-file")
		if path := r.Download(); !strings.HasSuffix(path, "one.html") {
			t.Errorf("Save gave %s", path)
		}
	}
	r.page.Click("#part")
	r.page.Wait("moves.join()", ">#part")
	r.page.Click("button")
	r.page.Wait("moves.join()", ">#part,#part>")
	r.page.Click("button")
	r.page.WaitText("h1", "at /about about.")
	r.Wait(`document.getElementById("path").textContent`, "about")
	r.Eval("history.forward()")
	r.page.WaitText("h1", "at /guide/one.html one.")

	r.page.Click("#two")
	r.page.WaitText("h1", "Plain two")
	r.Eval("history.go(-2)")
	r.page.WaitText("h1", "at /about about.")
}

// reload returns once the new document has come.
func reload(tab *browsertest.Tab) {
	tab.Eval("window.old = true; setTimeout(() => location.reload())")
	tab.Wait("window.old ?? 'new'", "new")
}
