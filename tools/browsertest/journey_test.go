package browsertest_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func TestJourney(t *testing.T) {
	noise := string(synthetic.New(3).Noise(300_000))
	b := browsertest.Launch(t)
	html := pack(t, files{"index.html": "<p>Text", "noise.bin": noise}.FS(), builder.Options{Title: "Caf\u00e9"})

	t.Run("saved by an editor, then cloned", func(t *testing.T) {
		edited := bytes.Replace(html, []byte("<!--sheaf body-->"), []byte("\r\n<p hidden>Added</p><!--sheaf body-->"), 1)
		r := open(t, b, onDisk(t, []byte("\ufeff"+string(edited)+"\r\n")), "#?q=text")
		r.WaitText("#home", "Caf\u00e9")
		r.Click("#to-files")
		r.Click(tick("noise.bin"))
		clone := r.saveClone(files{"noise.bin": noise})
		if bytes.ContainsAny(clone, "\r\n\u00e9") || bytes.Contains(clone, []byte("<!--#")) {
			t.Error("the clone is not one line of ASCII without includes")
		}
	})
	for _, policy := range []string{
		"default-src 'self'", "script-src 'self'", "script-src 'unsafe-inline'", "script-src 'unsafe-inline' 'wasm-unsafe-eval'", "frame-src 'self'",
	} {
		t.Run(policy, func(t *testing.T) {
			host := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Security-Policy", policy)
				_, _ = w.Write(html)
			}))
			t.Cleanup(host.Close)
			r := open(t, b, host.URL, "")
			r.WaitText("body", "the host blocks its script")
			r.Wait(`document.body.innerText.includes("damaged")`, "false")
		})
	}
}
