package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/server"
)

const oddName = "<img src=x onerror=alert(1)> \"#%?\r\nX: \u202e.txt"

var files = archivetest.Files{
	"index.html":      `<title>Start</title><link rel=stylesheet href=style.css><p>See the <a href=zoo/quagga.html>quagga</a>.`,
	"style.css":       "p { color: rgb(1, 2, 3) }",
	"zoo/quagga.html": "<title>Quagga</title><p>The quagga is a zebra.",
	"zoo/okapi.HTM":   "<meta charset=gbk><p>\xd6\xd0\xce\xc4",
	"notes/README.md": "# Notes\n",
	"book.txt":        "one\n\ftwo \x1b[1mzebra\x1b[m <b>\n\fthree\n",
	"wide.txt":        "\xff\xfeh\x00i\x00",
	"font.woff2":      "wOF2\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01",
	oddName:           "an odd okapi <script>\n",
}

// site is a server of one archive, "docs.sheaf", under the prefix /shelf.
type site struct {
	testing.TB
	url    string
	packed []byte
	log    bytes.Buffer
}

func serve(t testing.TB, packed []byte, o server.Options) *site {
	t.Helper()
	s := &site{TB: t, packed: packed}
	o.ErrorLog = log.New(&s.log, "", 0)
	h, err := server.New(map[string]*format.Archive{"docs.sheaf": archivetest.Open(t, packed)}, o)
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(http.StripPrefix("/shelf", h))
	t.Cleanup(running.Close)
	s.url = running.URL + "/shelf"
	return s
}

func serveFiles(t testing.TB, o server.Options) *site {
	t.Helper()
	fsys := files.FS()
	fsys["latest"] = &fstest.MapFile{Data: []byte("zoo"), Mode: fs.ModeSymlink}
	return serve(t, archivetest.Pack(t, fsys, builder.Options{Title: "<i>Docs</i>"}), o)
}

type reply struct {
	*http.Response
	body string
	err  error // of reading the body
}

// ask sends a request with headers given as names and values in turn.
func (s *site) ask(method, path, body string, headers ...string) reply {
	s.Helper()
	request, err := http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body))
	if err != nil {
		s.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.Fatal(err)
	}
	data, err := io.ReadAll(response.Body)
	return reply{response, string(data), errors.Join(err, response.Body.Close())}
}

func (s *site) get(path string, headers ...string) reply {
	s.Helper()
	return s.ask(http.MethodGet, path, "", headers...)
}

func (s *site) expect(r reply, status int, parts ...string) {
	s.Helper()
	for _, part := range append(parts, "") {
		if r.StatusCode != status || r.err != nil || !strings.Contains(r.body, part) {
			s.Errorf("%s: %s, %v: %.2000q; want %d with %q", r.Request.URL, r.Status, r.err, r.body, status, part)
			return
		}
	}
}

func TestFilesAreAWebsite(t *testing.T) {
	s := serveFiles(t, server.Options{})
	for path, want := range map[string][2]string{
		"/docs.sheaf/":                           {"text/html; charset=utf-8", files["index.html"]},
		"/docs.sheaf/latest/quagga.html":         {"text/html; charset=utf-8", files["zoo/quagga.html"]},
		"/docs.sheaf/zoo/okapi.HTM":              {"text/html; charset=gbk", files["zoo/okapi.HTM"]},
		"/docs.sheaf/wide.txt":                   {"text/plain; charset=utf-16le", files["wide.txt"]},
		"/docs.sheaf/notes":                      {"text/html; charset=utf-8", `<h1 id="notes">Notes</h1>`},
		"/docs.sheaf/notes/README.md?raw":        {"text/plain; charset=utf-8", "# Notes"},
		"/docs.sheaf/font.woff2":                 {"font/woff2", files["font.woff2"]},
		"/style.css":                             {"text/css; charset=utf-8", files["style.css"]},
		"/docs.sheaf/" + url.PathEscape(oddName): {"text/plain; charset=utf-8", files[oddName]},
	} {
		r := s.get(path)
		s.expect(r, http.StatusOK, want[1])
		if got := r.Header.Get("Content-Type"); got != want[0] || !strings.HasPrefix(r.Header.Get("Content-Security-Policy"), "sandbox ") {
			t.Errorf("%s: %v", path, r.Header)
		}
		if shared := r.Header.Get("Access-Control-Allow-Origin") != ""; shared != (want[0] == "font/woff2") {
			t.Errorf("%s: other sites can read it: %t", path, shared)
		}
	}
	s.expect(s.get("/docs.sheaf/zoo"), http.StatusOK, "okapi.HTM", "quagga.html")
	for _, path := range []string{"/docs.sheaf/absent", "/docs.sheaf/../x", "/docs.sheaf/%00index.html", "/other/", "/-/other/", "/-/frame.html", "/-/docs.sheaf/x"} {
		s.expect(s.get(path), http.StatusNotFound)
	}
	s.expect(s.ask(http.MethodPut, "/docs.sheaf/index.html", ""), http.StatusMethodNotAllowed)
}

func TestRangeHeadAndETag(t *testing.T) {
	s := serveFiles(t, server.Options{})
	for _, path := range []string{"/docs.sheaf", "/docs.sheaf/book.txt", "/-/docs.sheaf/clone?name=zoo&for=none"} {
		whole := s.get(path)
		etag := whole.Header.Get("ETag")
		if head := s.ask(http.MethodHead, path, ""); head.ContentLength != int64(len(whole.body)) || head.Header.Get("ETag") != etag {
			t.Errorf("%s: HEAD gives %v", path, head.Header)
		}
		if part := s.get(path, "Range", "bytes=2-9", "If-Range", etag); part.StatusCode != http.StatusPartialContent || part.body != whole.body[2:10] {
			t.Errorf("%s: %s, %q", path, part.Status, part.body)
		}
		s.expect(s.get(path, "If-None-Match", etag), http.StatusNotModified)
		s.expect(s.get(path, "Range", "bytes=2-9", "If-Range", `"older"`), http.StatusOK, whole.body)
		s.expect(s.get(path, "Range", "bytes=999999-"), http.StatusRequestedRangeNotSatisfiable)
		s.expect(s.get(path, "Range", "bytes="+strings.Repeat("1-1,", 20)+"1-1"), http.StatusOK, whole.body)
	}
	etagOf := func(text string) string {
		return serve(t, archivetest.Pack(t, archivetest.Files{"a": text}.FS(), builder.Options{}), server.Options{}).get("/docs.sheaf/a").Header.Get("ETag")
	}
	if first := etagOf("one"); first != etagOf("one") || first == etagOf("two") {
		t.Error("the ETag does not follow the content")
	}
}

func TestArchiveOpensByItsURL(t *testing.T) {
	f, err := remote.Open(t.Context(), serveFiles(t, server.Options{}).url+"/docs.sheaf", remote.Options{Notice: func(s string) { t.Error(s) }})
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close() //nolint:errcheck // only read
	a, err := format.Open(f, f.Size())
	if err != nil {
		t.Fatal(err)
	}
	archivetest.Expect(t, a, files)
}

func TestSearchAndNamesStayText(t *testing.T) {
	s := serveFiles(t, server.Options{})
	r := s.get("/-/docs.sheaf/?q=QUAGGA")
	s.expect(r, http.StatusOK, "2 results", "<mark>quagga</mark>")
	if strings.Index(r.body, `value="zoo%2Fquagga.html"`) > strings.Index(r.body, `value="index.html"`) {
		t.Error("the page that is about the word does not rank first")
	}
	s.expect(s.get("/-/docs.sheaf/?q=zebra"), http.StatusOK, "page 2", "text?name=book.txt&amp;page=2&amp;q=zebra&amp;quote=", "#hit")
	s.expect(s.get("/-/docs.sheaf/text?name=book.txt&page=2&q=zebra"), http.StatusOK,
		`two <mark id="hit"><span style="font-weight:bold;">zebra</span></mark> &lt;b&gt;`, `name="page" value="2" min="1" max="3"`)
	s.expect(s.get("/-/docs.sheaf/text?name=book.txt&page=4"), http.StatusNotFound, "has no page")
	s.expect(s.get("/-/docs.sheaf/?q="+strings.Repeat("x", 300)), http.StatusOK, "more than 255 characters")
	for _, path := range []string{"/", "/-/docs.sheaf/?q=okapi", "/-/docs.sheaf/?q=%22%3E<img+", "/-/docs.sheaf/text?page=1&name=" + url.QueryEscape(oddName)} {
		r := s.get(path)
		s.expect(r, http.StatusOK, "&lt;i&gt;Docs", "&lt;img")
		if strings.Contains(r.body, "<img") || strings.Contains(r.body, "<script>") || strings.Contains(r.body, "\u202e") {
			t.Errorf("%s: %q", path, r.body)
		}
	}
	r = s.get("/-/docs.sheaf/clone?for=none&name=" + url.QueryEscape(oddName))
	if got := r.Header.Get("Content-Disposition"); r.Header.Get("X") != "" || !strings.HasPrefix(got, "attachment; filename") {
		t.Errorf("the headers are %v", r.Header)
	}
}

// rawFolder takes the names that os.DirFS refuses.
type rawFolder string

func (f rawFolder) Open(name string) (fs.File, error) { return os.Open(filepath.Join(string(f), name)) }

func TestNameThatIsNotUTF8(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "caf\xe9.txt"), []byte("menu"), 0o666); err != nil || runtime.GOOS == "windows" {
		t.Skip("this file system cannot hold such a name")
	}
	s := serve(t, archivetest.Pack(t, rawFolder(folder), builder.Options{}), server.Options{})
	s.expect(s.get("/-/docs.sheaf/?q=menu"), http.StatusOK, "caf\ufffd.txt", `value="caf%E9.txt"`, "text?name=caf%E9.txt")
	s.expect(s.get("/-/docs.sheaf/text?name=caf%E9.txt&page=1"), http.StatusOK, "menu", "docs.sheaf/caf%E9.txt")
	s.expect(s.get("/docs.sheaf/caf%E9.txt"), http.StatusOK, "menu")
	clone := s.get("/-/docs.sheaf/clone?pick=caf%25E9.txt&for=none")
	archivetest.Expect(t, archivetest.Open(t, []byte(clone.body)), archivetest.Files{"caf\xe9.txt": "menu"})
}

func TestLongListIsPaged(t *testing.T) {
	many := archivetest.Files{}
	for i := range 2001 {
		many[fmt.Sprintf("%04d", i)] = ""
	}
	s := serve(t, archivetest.Pack(t, many.FS(), builder.Options{}), server.Options{})
	s.expect(s.get("/"), http.StatusOK, `value="1999"`, "?from=2000")
	if r := s.get("/-/docs.sheaf/?from=2000"); strings.Count(r.body, `name="pick"`) != 1 {
		t.Errorf("the second page is %q", r.body)
	}
}

func TestClone(t *testing.T) {
	s := serveFiles(t, server.Options{})
	for form, want := range map[string]archivetest.Files{
		"name=index.html":                {"index.html": files["index.html"], "style.css": files["style.css"]},
		"name=*.HTM&for=none&copy=1":     {"zoo/okapi.HTM": files["zoo/okapi.HTM"]},
		"name=book.txt&pages=3&for=none": {"book.txt": "three\n"},
		"pick=" + url.QueryEscape(url.PathEscape(oddName)) + "&for=linux/arm64": {oddName: files[oddName]},
	} {
		clone := s.ask(http.MethodPost, "/-/docs.sheaf/clone", form)
		s.expect(clone, http.StatusOK)
		archivetest.Expect(t, archivetest.Open(t, []byte(clone.body)), want)
		var size struct{ Bytes int }
		if err := json.Unmarshal([]byte(s.get("/-/docs.sheaf/size?"+form).body), &size); err != nil || size.Bytes != len(clone.body) {
			t.Errorf("%s: the size is given as %d, %v, and is %d", form, size.Bytes, err, len(clone.body))
		}
	}
	part := serve(t, []byte(s.get("/-/docs.sheaf/clone?name=index.html&for=none").body), server.Options{})
	part.expect(part.get("/docs.sheaf/zoo/quagga.html"), http.StatusNotFound, "was left out")
}

func TestRefusals(t *testing.T) {
	s := serveFiles(t, server.Options{MaxCloneSize: int64(len(files["index.html"])), Hosts: []string{"Docs.example"}})
	for form, status := range map[string]int{
		"": http.StatusBadRequest, "name=zoo&for=vms": http.StatusBadRequest, "name=zoo&pages=x": http.StatusBadRequest,
		"pick=%25": http.StatusBadRequest, "name=%": http.StatusBadRequest, "name=absent": http.StatusNotFound,
		"name=*":                             http.StatusRequestEntityTooLarge,
		"name=index.html":                    http.StatusRequestEntityTooLarge, // with its style sheet
		"name=index.html&copy=1":             http.StatusRequestEntityTooLarge,
		strings.Repeat("name=zoo&", 1001):    http.StatusRequestEntityTooLarge,
		strings.Repeat("pick=zo*&", 1001):    http.StatusRequestEntityTooLarge,
		strings.Repeat("pick=zoo&", 1001):    http.StatusOK,
		"name=" + strings.Repeat("x", 1<<20): http.StatusRequestEntityTooLarge,
		"name=zoo&for=none":                  http.StatusOK,
	} {
		if r := s.ask(http.MethodPost, "/-/docs.sheaf/clone", form); r.StatusCode != status {
			t.Errorf("%.40s: %s, %.80q; want %d", form, r.Status, r.body, status)
		}
	}
	s.expect(s.get("/-/docs.sheaf/clone?name=zoo", "Sec-Fetch-Site", "cross-site"), http.StatusForbidden)
	s.expect(s.get("/docs.sheaf/", "Host", "other.example"), http.StatusMisdirectedRequest, "not among the allowed hosts")
	for _, host := range []string{"localhost:80", "[::1]:80", "docs.EXAMPLE"} {
		s.expect(s.get("/docs.sheaf/", "Host", host), http.StatusOK)
	}
	if _, err := server.New(map[string]*format.Archive{"-": archivetest.Open(t, s.packed)}, server.Options{}); err == nil {
		t.Error("an archive took the server's own prefix")
	}
}

func TestDamageIsNeverServed(t *testing.T) {
	text := string(synthetic.New(1).Text(200_000))
	packed := archivetest.Pack(t, archivetest.Files{"a.txt": text}.FS(), builder.Options{Codec: builder.Classic})
	packed[len(packed)-100] ^= 1 // in the last page
	s := serve(t, packed, server.Options{})
	if r := s.get("/docs.sheaf/a.txt"); r.err == nil || !strings.HasPrefix(text, r.body) {
		t.Errorf("%d bytes, %v", len(r.body), r.err)
	}
	s.expect(s.get("/-/docs.sheaf/text?name=a.txt&page=4"), http.StatusInternalServerError, "damaged")
	s.expect(s.get("/-/docs.sheaf/clone?name=a.txt"), http.StatusInternalServerError, "damaged")
	s.expect(s.get("/-/docs.sheaf/?q="+strings.Fields(text)[0]), http.StatusOK, "some pages were not searched")
	if got := strings.Count(s.log.String(), "damaged"); got != 3 {
		t.Errorf("the log is %q", s.log.String())
	}
}

func TestManyClientsGetExactClones(t *testing.T) {
	pages := archivetest.Files{}
	for i := range 64 {
		pages[fmt.Sprint(i, ".txt")] = string(synthetic.New(uint64(i)).Text(1500))
	}
	s := serve(t, archivetest.Pack(t, pages.FS(), builder.Options{Level: builder.Fast}), server.Options{MaxClones: 2})
	var clients sync.WaitGroup
	for name, text := range pages {
		clients.Go(func() {
			t.Run(name, func(t *testing.T) {
				client := site{TB: t, url: s.url}
				clone := client.get(fmt.Sprintf("/-/docs.sheaf/clone?for=none&name=%s&copy=%d", name, name[0]%2))
				archivetest.Expect(t, archivetest.Open(t, []byte(clone.body)), archivetest.Files{name: text})
			})
		})
	}
	clients.Wait()
}

func TestServeFinishesWhatIsUnderWay(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	closed, done := make(chan struct{}), make(chan error)
	go func() {
		done <- server.Serve(ctx, closeSignal{listener, closed}, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			stop()
			<-closed
			fmt.Fprint(w, "finished")
		}))
	}()
	s := site{TB: t, url: "http://" + listener.Addr().String()}
	s.expect(s.get("/"), http.StatusOK, "finished")
	if err := <-done; err != nil {
		t.Error(err)
	}
}

type closeSignal struct {
	net.Listener
	closed chan struct{}
}

func (c closeSignal) Close() error {
	close(c.closed)
	return c.Listener.Close()
}

func FuzzRequest(f *testing.F) {
	a := archivetest.Open(f, archivetest.Pack(f, files.FS(), builder.Options{}))
	h, err := server.New(map[string]*format.Archive{"a": a, "b": a}, server.Options{})
	if err != nil {
		f.Fatal(err)
	}
	f.Add("/", "")
	f.Add("/a/zoo//", "raw")
	f.Add("/-/a/", "q=zebra&from=9")
	f.Add("/-/a/", "in=book.txt")
	f.Add("/-/a/", "under=1&from=1")
	f.Add("/-/a/", "filter=%ff+o")
	f.Add("/-/a/book", "name=zoo&chapter=0")
	f.Add("/-/b/text", "name=book.txt&page=2&q=two+zebra")
	f.Add("/-/b/size", "name=[&pages=2-&for=none")
	f.Fuzz(func(t *testing.T, path, query string) {
		r, w := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
		r.URL = &url.URL{Path: path, RawQuery: query}
		if h.ServeHTTP(w, r); w.Code >= http.StatusInternalServerError {
			t.Errorf("%d: %s", w.Code, w.Body)
		}
	})
}
