package server_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/server"
)

var hostedFiles = archivetest.Files{
	"dist/index.html": "<script src=/docs/app.js></script>", "dist/app.js": "run()", "dist/plain.html": "<p>No script",
	"dist/guide/index.html": "<script>guide()</script>", "dist/notes.md": "# Notes", "dist/404.html": "Lost?", "dist/a.vtt": "WEBVTT",
}

// visitor asks a handler directly, as a browser would, and follows no redirect.
type visitor struct {
	*testing.T
	handler       http.Handler
	cookie, label string // as the hand-off page gives them
}

func newVisitor(t *testing.T, names ...string) *visitor {
	archives := map[string]*format.Archive{}
	for _, name := range names {
		archives[name] = archivetest.Open(t, archivetest.Pack(t, hostedFiles.FS(), builder.Options{}))
	}
	h, err := server.New(archives, server.Options{OwnOrigins: true})
	if err != nil {
		t.Fatal(err)
	}
	v := &visitor{T: t, handler: h}
	page := v.ask("http://localhost/"+url.PathEscape(names[0])+"/", visit...).Body.String()
	told := regexp.MustCompile(`data-cookie="(.+?)" data-label="(.+?)"`).FindStringSubmatch(page)
	if told == nil || strings.Contains(page, "data-may-share") != (len(names) == 1) {
		t.Fatalf("the first visit gives %q", page)
	}
	v.cookie, v.label = told[1], told[2]
	return v
}

var visit = []string{"Sec-Fetch-Mode", "navigate"}

func (v *visitor) visitAs(mode string) []string {
	return append([]string{"Cookie", v.cookie + "=" + mode}, visit...)
}

func (v *visitor) ask(address string, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(http.MethodGet, address, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	v.handler.ServeHTTP(w, r)
	return w
}

// expect looks for a part of the body, or of the place that a redirect leads to.
func (v *visitor) expect(address string, headers []string, status int, part string) http.Header {
	v.Helper()
	w := v.ask(address, headers...)
	if got := w.Header().Get("Location") + w.Body.String(); w.Code != status || !strings.Contains(got, part) {
		v.Errorf("%s with %q: %d %.300q, want %d with %q", address, headers, w.Code, got, status, part)
	}
	return w.Header()
}

func TestASiteStandsAtTheTopOfItsOwnHost(t *testing.T) {
	v := newVisitor(t, "My Docs.sheaf", "my-docs.sheaf")
	own, host := "http://localhost/My%20Docs.sheaf/", "http://"+v.label+".localhost/"
	v.expect(own+"dist/guide/index.html?a=1", v.visitAs("own:localhost:81"), http.StatusFound, "//"+v.label+".localhost:81/docs/guide/index.html?a=1")
	if other := v.ask("http://localhost/my-docs.sheaf/", v.visitAs("own:localhost")...); strings.Contains(other.Header().Get("Location"), v.label) {
		t.Error("two archives have one host")
	}
	for _, program := range [][]string{nil, {"Accept", "text/html"}, {"Sec-Fetch-Mode", "cors"}} {
		v.expect(own+"dist/index.html", program, http.StatusOK, hostedFiles["dist/index.html"])
	}

	v.expect(host, visit, http.StatusFound, "./docs/")
	v.expect(host+"docs/guide", visit, http.StatusFound, "./../docs/guide/")
	v.expect(host+"docs/plain", visit, http.StatusOK, "No script")
	v.expect(host+"docs/gone", visit, http.StatusNotFound, "Lost?")
	v.expect(host+"-/my-docs.sheaf/", nil, http.StatusNotFound, "is not in")
	v.expect(host+"my-docs.sheaf", nil, http.StatusNotFound, "is not in")
	source := v.expect(host+"docs/notes.md", nil, http.StatusOK, "# Notes")
	rendered := v.expect(host+"docs/notes.md", visit, http.StatusOK, "<h1")
	if source.Get("ETag") == rendered.Get("ETag") {
		t.Error("a cache would take Markdown for its rendering")
	}
	script := v.expect(host+"docs/app.js", nil, http.StatusOK, "run()")
	if strings.Contains(script.Get("Content-Security-Policy"), "sandbox") || script.Get("Access-Control-Allow-Origin") != "" {
		t.Errorf("a script is sent with %v", script)
	}
	if got := v.expect(host+"docs/a.vtt", nil, http.StatusOK, "WEBVTT").Get("Content-Type"); got != "text/vtt; charset=utf-8" {
		t.Errorf("subtitles are sent as %s", got)
	}
	v.expect("http://localhost/-/my-docs.sheaf/clone?name=dist", []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden, "")
}

func TestAPageKeepsTheOriginOnlyIfItCannotRun(t *testing.T) {
	v := newVisitor(t, "a", "b")
	// Two archives never share an origin, and a cookie leads to no other server.
	for _, mode := range []string{"sandbox", "shared", "own:evil.example/x", "own"} {
		for name, want := range map[string]string{"index.html": "allow-scripts", "plain.html": "allow-same-origin"} {
			policy := v.expect("http://localhost/a/dist/"+name, v.visitAs(mode), http.StatusOK, hostedFiles["dist/"+name]).Get("Content-Security-Policy")
			if !strings.HasPrefix(policy, "sandbox "+want) || strings.Contains(policy, "allow-scripts") && strings.Contains(policy, "allow-same-origin") {
				t.Errorf("%s in the mode %s has the policy %s", name, mode, policy)
			}
		}
	}
	v.expect("http://localhost/a/dist/plain.html?x&sheaf-sandbox", visit, http.StatusOK, "No script")
}

func TestTheOnlySiteMayShareTheHost(t *testing.T) {
	v := newVisitor(t, "a")
	shared := v.visitAs("shared")
	v.expect("http://localhost/a/dist/plain.html", shared, http.StatusFound, "./../../docs/plain.html")
	v.expect("http://localhost/docs/plain.html", shared, http.StatusOK, "No script")
	v.expect("http://localhost/", shared, http.StatusFound, "./-/a/")
	v.expect("http://localhost/", append(shared, "Referer", "http://localhost/docs/plain.html"), http.StatusFound, "./docs/")
	v.expect("http://localhost/-/a/", shared, http.StatusOK, "Start reading")
	fetch := []string{"Cookie", v.cookie + "=shared", "Sec-Fetch-Mode", "cors"}
	v.expect("http://localhost/-/a/?sheaf-sandbox", fetch, http.StatusForbidden, "cannot read the picker")
	v.expect("http://localhost/docs/app.js", append(fetch, "Service-Worker", "script"), http.StatusForbidden, "service worker")
}

func TestAMountedHandlerStaysSandboxed(t *testing.T) {
	s := serve(t, archivetest.Pack(t, hostedFiles.FS(), builder.Options{}), server.Options{})
	for path, name := range map[string]string{"": "index.html", "dist/plain": "plain.html", "docs/GUIDE": "guide/index.html"} {
		r := s.get("/docs.sheaf/"+path, visit...)
		s.expect(r, http.StatusOK, hostedFiles["dist/"+name])
		if policy := r.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "sandbox ") || strings.Contains(policy, "allow-same-origin") {
			t.Errorf("%s has the policy %s", name, policy)
		}
	}
}

func TestThePickerSaysWhySitesAreInTheSandbox(t *testing.T) {
	v := newVisitor(t, "a", "b")
	for host, want := range map[string]bool{"192.0.2.7:8080": true, "127.0.0.1:8080": false} {
		if got := strings.Contains(v.ask("http://"+host+"/-/a/").Body.String(), "a port of its own"); got != want {
			t.Errorf("at %s it warns: %v", host, got)
		}
	}
}
