package htmlfile

import (
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/decode/htmlbody"
)

// embedded reads the bytes that a page's comments spell. It is safe for concurrent use.
type embedded struct {
	page *page
	size int64
}

// maxRead bounds the bytes decoded from one read of the page, which may be one HTTP request.
const maxRead = 4 << 20

func (e *embedded) ReadAt(p []byte, off int64) (n int, err error) {
	if off < 0 {
		return 0, errors.New("negative offset")
	}
	if left := max(e.size-off, 0); int64(len(p)) > left {
		p, err = p[:left], io.EOF
	}
	for n < len(p) {
		part := p[n:min(n+maxRead, len(p))]
		if err := e.decode(part, off+int64(n)); err != nil {
			return n, err
		}
		n += len(part)
	}
	return n, err
}

func (e *embedded) decode(p []byte, off int64) error {
	start, end := htmlbody.Extent(off, len(p))
	text := make([]byte, end-start)
	if err := readFull(e.page.text, text, e.page.start+start); err != nil {
		return err
	}
	htmlbody.Decode(p, off, text, e.page.hasLineEnds())
	return nil
}
