package server

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"
)

// maxRanges bounds those of one request, since each may decode a chunk anew.
const maxRanges = 8

// serveContent answers HEAD, Range and conditional requests.
// After a failure midway the response is shorter than it says, which a client takes for an error.
func (h *handler) serveContent(w http.ResponseWriter, r *http.Request, etag string, content *io.SectionReader) error {
	if strings.Count(r.Header.Get("Range"), ",") >= maxRanges {
		r = r.Clone(r.Context())
		r.Header.Del("Range")
	}
	w.Header().Set("ETag", etag)
	http.ServeContent(w, r, "", time.Time{}, loggedReader{content, func(err error) { h.logError(r, err) }})
	return nil
}

// loggedReader reports the errors that http.ServeContent would drop.
type loggedReader struct {
	io.ReadSeeker
	report func(error)
}

func (l loggedReader) Read(p []byte) (int, error) {
	n, err := l.ReadSeeker.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		l.report(err)
	}
	return n, err
}

// attach makes the response a download.
func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": display(name)}))
}

// maxHashed bounds the file whose ETag is its hash. A larger one would hold up the first request.
const maxHashed = 128 << 20

// etagOf falls back on a random tag, which is as true, but does not outlast the process.
func etagOf(file *io.SectionReader) string {
	if file.Size() <= maxHashed {
		sum := sha256.New()
		if _, err := io.CopyBuffer(sum, file, make([]byte, 1<<20)); err == nil {
			return etagOfSum(sum)
		}
	}
	return `"` + rand.Text() + `"`
}

func etagOfSum(sum hash.Hash) string { return `"` + hex.EncodeToString(sum.Sum(nil)[:16]) + `"` }
