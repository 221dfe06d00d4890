package browsertest_test

import (
	"bytes"
	"fmt"
	"image/png"
	"regexp"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func TestDarkSiteNeverFlashes(t *testing.T) {
	testtool.Long(t)
	const pages = 12
	dark := files{"dark.css": `@import "more.css";`, "more.css": "html { background: #000 }"}
	for i := range pages {
		// Each page goes on by itself. Every other step is through a redirect.
		// No script follows the style sheet, so the page is parsed before it is dark.
		dark[fmt.Sprint(i, ".html")] = fmt.Sprintf(`<!doctype html><title>%d</title>
			<script>if (%[1]d) onload = () => setTimeout(() => document.links[0].click(), 50)</script>
			<link rel=stylesheet href=dark.css><a href=%s%d.html>after %[1]d</a>`,
			i, []string{"", "to"}[i%2], i+1)
		dark[fmt.Sprint("to", i+1, ".html")] = fmt.Sprintf(`<meta http-equiv=refresh content="0;url=%d.html">`, i+1)
	}
	dark[fmt.Sprint(pages, ".html")] = "<title>End</title><link rel=stylesheet href=dark.css>"

	r := open(t, browsertest.Launch(t), onDisk(t, packFiles(t, dark)), "#0.html")
	r.Emulate(400, 300, "light")
	r.page.Wait("getComputedStyle(document.documentElement).backgroundColor", "rgb(0, 0, 0)")
	pictures := r.Film(func() {
		r.page.Click("a")
		r.Wait("document.title", "End")
	})
	// The first pictures may be from before the site was drawn.
	var shades string
	for _, picture := range pictures {
		screen, err := png.Decode(bytes.NewReader(picture))
		if err != nil {
			t.Fatal(err)
		}
		red, _, _, _ := screen.At(200, 200).RGBA()
		shades += map[bool]string{true: "#", false: "."}[red == 0]
	}
	if !regexp.MustCompile(`^\.*##+$`).MatchString(shades) {
		t.Errorf("the screen was dark (#) and light (.) in this order: %s", shades)
	}
}
