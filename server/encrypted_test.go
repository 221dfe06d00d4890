package server_test

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/server"
)

func TestNothingPlainIsKeptOfAnEncryptedArchive(t *testing.T) {
	const passphrase = "correct horse"
	packed := archivetest.Pack(t, files.FS(), builder.Options{Passphrase: passphrase})
	a, err := format.OpenWithPassphrase(bytes.NewReader(packed), int64(len(packed)), passphrase)
	if err != nil {
		t.Fatal(err)
	}
	h, err := server.New(map[string]*format.Archive{"docs.sheaf": a}, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(h)
	defer running.Close()
	s := &site{TB: t, url: running.URL}

	page := s.get("/docs.sheaf/zoo/quagga.html")
	s.expect(page, http.StatusOK, "is a zebra")
	if caching := page.Header.Get("Cache-Control"); caching != "no-store" {
		t.Errorf("a page has the Cache-Control %q", caching)
	}
	s.expect(s.get("/-/docs.sheaf/preview?pick=book.txt&for=zip"), http.StatusOK, "will not be encrypted")
	s.expect(s.get("/-/docs.sheaf/preview?pick=book.txt&pages=9"), http.StatusOK, "asks for the passphrase")
	for _, download := range []reply{s.get("/docs.sheaf"), s.ask(http.MethodPost, "/-/docs.sheaf/clone", "name=book.txt&for=none")} {
		if _, err := format.Open(bytes.NewReader([]byte(download.body)), int64(len(download.body))); !errors.Is(err, format.ErrEncrypted) {
			t.Errorf("%s is not encrypted: %v", download.Request.URL, err)
		}
	}
}
