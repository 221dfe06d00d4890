package browsertest_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/tools/browsertest"
)

func drawing(attributes, content string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ` + attributes + ">" + content + "</svg>"
}

// silence returns a WAV file of that many seconds.
func silence(seconds uint32) string {
	const rate = 8000
	le := binary.LittleEndian
	head := append(le.AppendUint32([]byte("RIFF"), 36+seconds*rate), "WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00"...)
	head = append(le.AppendUint32(le.AppendUint32(head, rate), rate), "\x01\x00\x08\x00data"...)
	return string(le.AppendUint32(head, seconds*rate)) + strings.Repeat("\x80", int(seconds*rate))
}

var embedding = files{
	"index.html": "<h1>Front</h1>",

	"workers.html": `<script>
		window.heard = {};
		const ask = (name, worker) => {
			worker.onmessage = ({ data }) => (heard[name] ??= []).push(data);
			worker.onerror = () => heard[name] = "error";
			worker.postMessage("en");
		};
		ask("classic", new Worker("w/classic.js"));
		ask("module", new Worker(new URL("w/module.js", location), { type: "module" }));
		const inline = URL.createObjectURL(new Blob(["importScripts('" + origin + "/w/lib.js'); onmessage = () => postMessage(lib)"]));
		ask("inline", new Worker(inline));
		ask("missing", new Worker("none.js"));
		</script>`,
	"w/classic.js": `postMessage("up"); importScripts("lib.js");
		onmessage = async ({ data }) => {
			const index = await (await fetch("index.txt")).text(), x = new XMLHttpRequest;
			importScripts("lang/" + data + ".js");
			x.open("GET", data + ".txt", false);
			x.send();
			const words = x.responseText, later = new XMLHttpRequest;
			later.open("GET", "more.txt");
			later.setRequestHeader("Accept", "text/plain");
			later.onload = () => postMessage([lib, index, language, words, later.responseText, location.pathname].join(" "));
			later.send();
		}`,
	"w/lib.js": `var lib = "lib"`, "w/lang/en.js": `var language = "English"`, "w/index.txt": "index", "w/en.txt": "words", "w/more.txt": "more",
	"w/module.js": `import { a } from "./a.js"; onmessage = async () => postMessage(a + (await import("./b.js")).b)`,
	"w/a.js":      `export const a = "a"`, "w/b.js": `export const b = "b"`,

	"frameset.html": `<script>var shared = "from the top"; onload = () => window.atLoad = frames.main.document.title</script>
		<frameset cols="30%,70%"><frame name=main src=f/one.html><frame name=menu src=f/menu.html></frameset>`,
	"f/menu.html": `<a id=two href=two.html target=main>two</a> <a id=out href=../index.html target=_top>out</a>
		<button onclick="parent.frames[0].location.href = 'one.html#' + top.frames[0].document.title">one</button>`,
	"f/one.html": `<title>One</title><p><script>document.write("One " + parent.shared + " " + (top !== self) + location.hash)</script>`,
	"f/two.html": `<title>Two</title><p>Two`,
	"iframes.html": `<iframe id=empty name=empty></iframe><iframe id=doc srcdoc="<img src=p.png>"></iframe>
		<iframe id=told src=f/two.html onload="(window.loads ??= []).push(this.contentDocument.title)"></iframe>
		<button onclick="frames.empty.location.replace('f/two.html'); told.src = 'f/one.html'">go</button>`,
	"p.png": picture(9),

	"drawings.html": `<!doctype html><object id=o data=d/graph.svg></object><embed src=d/graph.svg width=100><object id=p data=p.png></object>
		<object data=none.svg><p>Fallback</p></object>
		<svg><use id=a href="d/10.svg#icon"/><use id=b xlink:href="d/30.svg#icon"/><use id=c /></svg>
		<script>c.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", "d/30.svg#icon")</script>`,
	"d/graph.svg": drawing(`width="150pt" height="75pt" viewBox="0 0 20 10"`,
		`<a xlink:href="../index.html" target="_top"><rect width="20" height="10"/></a>`),
	"d/10.svg": drawing("", `<rect id="icon" width="10" height="10"/>`),
	"d/30.svg": drawing("", `<rect id="icon" width="30" height="30"/>`),

	"media.html": `<video id=v preload=auto><source src=m/sound.wav><track id=t src=m/words.vtt default></video><div id=later></div>
		<script>
			window.made = new Audio("m/sound.wav");
			onload = () => later.innerHTML = "<audio id=a preload=auto><source src=m/sound.wav></audio>";
		</script>`,
	"m/sound.wav": silence(3), "m/words.vtt": "WEBVTT\n\n00:01.000 --> 00:03.000\nHush\n",
}

func TestWhatAPageEmbeds(t *testing.T) {
	url := onDisk(t, packFiles(t, embedding))
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		t.Run("workers that load more", func(t *testing.T) {
			r := open(t, b, url, "#workers.html")
			r.page.Wait("Object.entries(heard).sort().join(';')",
				"classic,up,lib index English words more /w/classic.js;inline,lib;missing,error;module,ab")
		})
		t.Run("frames that steer each other", func(t *testing.T) {
			r := open(t, b, url, "#frameset.html")
			main, menu := r.page.Frame("[name=main]"), r.page.Frame("[name=menu]")
			main.WaitText("p", "One from the top true")
			r.page.Wait("window.atLoad", "One")
			menu.Click("#two")
			main.WaitText("p", "Two")
			menu.Click("button")
			main.WaitText("p", "true#Two")
			r.Eval("history.back()")
			main.Wait("document.title", "Two")
			reload(r.Tab)
			main.Wait("document.title", "Two")
			menu.Click("#out")
			r.page.WaitText("h1", "Front")
		})
		t.Run("inline frames", func(t *testing.T) {
			r := open(t, b, url, "#iframes.html")
			r.page.Frame("#doc").Wait("document.images[0].naturalWidth", "9")
			r.page.Wait("String(window.loads)", "Two")
			r.page.Click("button")
			r.page.Frame("#empty").WaitText("p", "Two")
			r.page.Wait("loads.join()", "Two,One")
		})
		t.Run("objects and sprites", func(t *testing.T) {
			r := open(t, b, url, "#drawings.html")
			r.page.Wait(all("use", "getBBox().width"), "10|30|30")
			r.page.Wait(`[...document.querySelectorAll("object:not([data*=missing])")].map(o => o.offsetWidth + "x" + o.offsetHeight).join()`,
				"200x100,100x50,9x4")
			r.page.WaitText("body", "Fallback")
			r.page.Wait(`!!o.contentDocument.querySelector("rect")`, "true")
			r.page.Click("#o")
			r.page.WaitText("h1", "Front")
			r.visit("#d/graph.svg")
			r.page.Click("rect")
			r.page.WaitText("h1", "Front")
		})
		t.Run("media", func(t *testing.T) {
			r := open(t, b, url, "#media.html")
			r.page.Wait("[v, a, made].map(m => m.duration).join()", "3,3,3")
			r.page.Wait("t.track.mode = 'hidden', t.track.cues[0].text", "Hush")
			r.page.Eval("v.currentTime = 2")
			r.page.Wait("[v.seeking, v.currentTime].join()", "false,2")
		})
	})
}
