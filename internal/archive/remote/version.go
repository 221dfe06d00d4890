package remote

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const unknownSize = -1

// version tells one state of the server's file from another.
type version struct {
	size               int64
	etag, lastModified string
	// ifRange is the validator to send. RFC 9110, section 13.1.5, allows only a strong one.
	ifRange string
}

func versionOf(h http.Header, size int64) *version {
	etag, weak := strings.CutPrefix(h.Get("ETag"), "W/")
	v := &version{size: size, etag: etag, lastModified: h.Get("Last-Modified")}
	if etag == "" && hasSettled(v.lastModified, h.Get("Date")) {
		v.ifRange = v.lastModified
	} else if !weak {
		v.ifRange = etag
	}
	return v
}

// hasSettled reports whether the file cannot change again within the second that lastModified names.
func hasSettled(lastModified, date string) bool {
	modified, err := http.ParseTime(lastModified)
	if err != nil {
		return false
	}
	now, err := http.ParseTime(date)
	return err == nil && now.Sub(modified) >= time.Second
}

// contradicts compares what both versions state. Dates count only without entity tags: the mirrors
// of one file agree on its tag more often than on its date.
func (v *version) contradicts(w *version) bool {
	if v.size != unknownSize && w.size != unknownSize && v.size != w.size {
		return true
	}
	if v.etag != "" && w.etag != "" {
		return v.etag != w.etag
	}
	return v.lastModified != "" && w.lastModified != "" && v.lastModified != w.lastModified
}

// contentRange is the header of that name: "bytes first-last/size", where size may be "*".
type contentRange struct{ first, last, size int64 }

func parseContentRange(header string) (contentRange, error) {
	unit, rest, _ := strings.Cut(header, " ")
	first, rest, _ := strings.Cut(rest, "-")
	last, size, _ := strings.Cut(rest, "/")
	valid := strings.EqualFold(unit, "bytes")
	number := func(digits string) int64 {
		n, err := strconv.ParseUint(digits, 10, 62)
		valid = valid && err == nil
		return int64(n)
	}
	r := contentRange{number(first), number(last), unknownSize}
	if size != "*" {
		r.size = number(size)
	}
	if !valid || r.last < r.first || r.size != unknownSize && r.size <= r.last {
		return contentRange{}, fmt.Errorf("the server sent an invalid Content-Range, %.80q", header)
	}
	return r, nil
}
