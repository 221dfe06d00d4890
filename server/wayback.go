package server

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"strings"
)

// isInWindow reports whether a browser will show the response as a whole window. Where it does not say, a frame counts too.
func isInWindow(r *http.Request) bool {
	return r.Header.Get("Sec-Fetch-Dest") == "document" || r.Header.Get("Sec-Fetch-Mode") == "" && isVisit(r)
}

// wayBack is a button in a corner. In a closed shadow root, it is out of the reach of the page's styles and scripts.
const wayBack = `<sheaf-picker><template shadowrootmode="closed"><style>` +
	`a{position:fixed;z-index:2147483647;left:8px;bottom:8px;width:40px;font:20px/40px system-ui;text-align:center;text-decoration:none;` +
	`border-radius:50%%;color:#fff;background:#96590a;opacity:.8}@media print{a{display:none}}</style>` +
	`<a href="%s" target="_top" title="%[2]s" aria-label="%[2]s">&#9776;</a></template></sheaf-picker>`

// withWayBack returns a page with a link after its end, which browsers put in its body.
func withWayBack(page *io.SectionReader, picker, title string) *io.SectionReader {
	// The page may be in any charset that has ASCII.
	var label strings.Builder
	for _, r := range display(title) {
		fmt.Fprintf(&label, "&#%d;", r)
	}
	link := fmt.Sprintf(wayBack, html.EscapeString(picker), label.String())
	return io.NewSectionReader(followedBy{page, strings.NewReader(link)}, 0, page.Size()+int64(len(link)))
}

type followedBy struct {
	first  *io.SectionReader
	second io.ReaderAt
}

func (f followedBy) ReadAt(p []byte, offset int64) (n int, err error) {
	if inFirst := min(f.first.Size()-offset, int64(len(p))); inFirst > 0 {
		n, err = f.first.ReadAt(p[:inFirst], offset)
		if int64(n) < inFirst || n == len(p) {
			return n, err
		}
	}
	more, err := f.second.ReadAt(p[n:], offset+int64(n)-f.first.Size())
	return n + more, err
}
