package refs

import (
	"fmt"
	"runtime/debug"
	"strings"
	"testing"
)

func TestResources(t *testing.T) {
	for page, want := range map[string]string{
		`<link rel="Shortcut Icon" href=i.ico><link rel=next href=b.html><link rel=modulepreload href=m.js><a href=c.png>`:       "i.ico m.js",
		`<img src="a&amp;b.png" srcset="c.png, d,e.png 2x,f.png 3x"><noscript><img src=n.png></noscript><!-- <img src=x> -->`:    "a&b.png c.png d,e.png f.png n.png",
		`<svg><script href=s.js /><use xlink:href="s.svg#i"/><rect fill="url(p.svg#g)"/></svg>`:                                  "s.js s.svg#i p.svg#g",
		`<style>a{b:url(\61 .png);c:URL( 'q\'.png' );d:url(r\).png)} /* url(no) */ e::after{content:"url(no)"}</style>`:          "a.png q'.png r).png",
		`<style>@namespace url(no); @import "i.css" layer(x); @\69mport 'j.css'; a{b:\75rl("u.png")}</style>`:                    "i.css j.css u.png",
		`<p style='b:-webkit-image-set("a.png" 1x, "b.png" type("image/png")); font:"no"'>`:                                      "a.png b.png",
		`<script type=module>import a from "./a.js"; import "vue"; export * from '../b.js'; import(` + "`./c.js`" + `)</script>`: "./a.js ../b.js ./c.js",
		`<script>x = /["']/; /* import "./no.js" */ s = 'import "./no.js"'; import("./\u0061.js"); import("./" + x)</script>`:    "./a.js",
		`<script>new Worker("w.js"); self.importScripts("a.js", "b.js"); fetch("no.json"); new URL("no", location)</script>`:     "w.js a.js b.js",
		`<script type=module>new Worker(new URL("w.js", import.meta.url))</script>`:                                              "w.js",
		`<script type=importmap>{"imports":{"vue":"./vue.js"}}</script><script type=text/plain>import "./no.js"</script>`:        "./vue.js",
	} {
		if got := strings.Join(InHTML([]byte(page)).Resources, " "); got != want {
			t.Errorf("%s\nneeds %s, want %s", page, got, want)
		}
	}
}

func TestScriptsThatTheParserRefuses(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(32 << 20))
	for _, link := range []string{"+1", ".a", "()", "[0]", ",1", "`t`", "?.a"} {
		code := `import a from "./a.json" with {type: "json"}; r = /"/, q = a / 2; x = a` + strings.Repeat(link, 200_000) + `; import("./b.js")`
		for _, script := range []string{code, strings.Replace(code, ` with {type: "json"}`, "", 1)} {
			if got := strings.Join(InScript([]byte(script)), " "); got != "./a.json ./b.js" {
				t.Errorf("with a chain of %s: got %q", link, got)
			}
		}
	}
}

func TestLinks(t *testing.T) {
	page := InHTML([]byte(`<link rel=up href=u><a accesskey=N href=n>next</a> and <a href=prose>more</a>
		<ul><li>1. <a href=a>A</a><ul><li><a href=b>B</a></ul>
		<li><a href="#">The  rest</a><ul><li>Last: <a href=c>C</a></ul></ul>`))
	var got []string
	for _, l := range page.Links {
		got = append(got, fmt.Sprintf("%s%s %d %d %d", l.Reference, l.Heading, l.Standing, l.Under, l.Menu))
	}
	const want = "n 1 -1 0, prose 2 -1 0, a 0 -1 1, b 0 2 1, The rest 0 -1 1, c 1 4 1"
	if got := strings.Join(got, ", "); got != want || page.Up != "u" || page.Next != "n" {
		t.Errorf("got %s, up %q, next %q\nwant %s", got, page.Up, page.Next, want)
	}
}

func FuzzInHTML(f *testing.F) {
	f.Add(`<ul><li>a<ol><li><a href=b>c</ul></ul></nav><img srcset="a 1x,b">`)
	f.Add(`<style>@import "a\` + "\n" + `b"; c{d:url(\110000 e`)
	f.Add(`<script>import a from "./\x61"; new URL("b", import.meta.url)</script>`)
	f.Fuzz(func(t *testing.T, text string) {
		for i, link := range InHTML([]byte(text)).Links {
			if link.Under >= i || strings.Contains(link.Heading, "\n") {
				t.Errorf("link %d is %+v", i, link)
			}
		}
	})
}
