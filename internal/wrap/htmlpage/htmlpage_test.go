package htmlpage

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"unicode"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/stub"
)

func pageOf(t *testing.T, title string, needs container.Needs, size int) string {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, title, needs, io.NewSectionReader(bytes.NewReader(make([]byte, size)), 0, int64(size))); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestSize(t *testing.T) {
	const plainDocuments = container.NeedPhrase | container.NeedZstd | container.NeedLZMA
	// The container in an HTML file also has the map of the site, which a manual of a thousand pages needs this much for.
	const roomForMap = 2 << 10
	for _, size := range []int{0, 2 << 20} {
		for needs, reader := range map[container.Needs]int{plainDocuments: 160 << 10, ^container.Needs(0): 224 << 10} {
			if got := len(pageOf(t, "Manual", needs, size)); got > size*115/100+reader-roomForMap {
				t.Errorf("a container of %d bytes that needs %b makes a page of %d", size, needs, got)
			}
		}
	}
	if len(pageOf(t, "", container.NeedPhrase, 0)) >= len(pageOf(t, "", container.NeedList, 0)) {
		t.Error("text alone does not get a smaller reader")
	}
}

func TestTitleStaysText(t *testing.T) {
	if page := pageOf(t, "</title>{{sizes}}\xff", 0, 0); !strings.Contains(page, "<title>&#60;/title&#62;{{sizes}}&#65533;</title>") {
		t.Errorf("the page starts %.1200q", page)
	}
}

// Within a script, these would change where the HTML parser ends it.
func TestBootCanStandInAScript(t *testing.T) {
	boot, err := stub.File("web-boot.js")
	if err != nil {
		t.Fatal(err)
	}
	if lower := strings.ToLower(string(boot)); strings.Contains(lower, "</script") || strings.Contains(lower, "<!--") {
		t.Error("the boot script would end early, or never")
	}
}

func TestPageIsOneLineOfASCII(t *testing.T) {
	page := pageOf(t, "Caf\u00e9 \r\n<!--#echo -->", 0, 1000)
	if at := strings.IndexFunc(page, func(r rune) bool { return r == '\n' || r == '\r' || r > unicode.MaxASCII }); at >= 0 {
		t.Errorf("byte %d starts %.20q", at, page[at:])
	}
	if strings.Contains(page, "<!--#") {
		t.Error("the page has a server-side include")
	}
}
