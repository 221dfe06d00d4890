// Package mail reads a message (RFC 5322 and MIME), and a web page that was saved as one (MHTML, RFC 2557).
package mail

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
)

const maxSize = 128 << 20

// Open renders a message, under its headers.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	return open(ctx, r, size, func(m *message, root *part) string {
		m.writeMessage(root)
		return root.field("Subject")
	})
}

// OpenPage renders a saved web page.
func OpenPage(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	return open(ctx, r, size, func(m *message, root *part) string {
		m.write(root)
		return cmp.Or(m.pageTitle, root.field("Subject"))
	})
}

func open(ctx context.Context, r io.ReaderAt, size int64, write func(*message, *part) (title string)) (*book.Book, error) {
	source, err := book.ReadAll(r, size, maxSize)
	if err != nil {
		return nil, err
	}
	root, err := parse(source)
	if err != nil {
		return nil, errors.New("it is not a message: " + err.Error())
	}
	m := &message{Writer: render.New(ctx, r), pictures: map[string]*part{}}
	m.SetSource(source)
	m.index(root)
	return m.Finish(write(m, root), "")
}

type message struct {
	*render.Writer
	// pictures are the parts by the addresses that HTML has for them.
	pictures  map[string]*part
	pageTitle string
}

func (m *message) index(p *part) {
	if strings.HasPrefix(p.mediaType, "image/") {
		m.pictures["cid:"+strings.Trim(p.field("Content-Id"), "<>")] = p
		m.pictures[p.location()] = p
		delete(m.pictures, "")
	}
	for _, child := range p.parts {
		m.index(child)
	}
}

func (m *message) writeMessage(p *part) {
	m.Heading(1, func() { m.Text(p.field("Subject")) })
	m.Aside("", func() {
		for _, name := range []string{"From", "To", "Cc", "Bcc", "Date"} {
			if value := p.field(name); value != "" {
				m.Block("p", func() { m.Text(name + ": " + value) })
			}
		}
	})
	m.write(p)
}

func (m *message) write(p *part) {
	isAttached := strings.HasPrefix(strings.ToLower(p.field("Content-Disposition")), "attachment")
	switch {
	case m.Err() != nil || p.isShown:
	case p.mediaType == "message/rfc822" && len(p.parts) > 0:
		m.Block("blockquote", func() { m.writeMessage(p.parts[0]) })
	case len(p.parts) > 0:
		m.writeParts(p)
	case strings.HasPrefix(p.mediaType, "image/"):
		m.Block("p", func() {
			m.Base64Picture(p.mediaType, p.digits(), p.fileName())
			m.Break()
			m.Text(p.fileName())
		})
	case isAttached || !p.isText():
		m.Aside("Attached, and not shown", func() { m.Block("p", func() { m.Text(cmp.Or(p.fileName(), p.mediaType)) }) })
	case p.mediaType == "text/plain":
		m.Preformatted("text", p.text())
	default:
		title := m.HTML(p.text(), func(address, description string) bool { return m.picture(p, address, description) })
		m.pageTitle = cmp.Or(m.pageTitle, title)
	}
}

func (m *message) writeParts(p *part) {
	switch p.mediaType {
	case "multipart/alternative":
		// The last is the richest.
		for _, child := range slices.Backward(p.parts) {
			if len(child.parts) > 0 || child.isText() && strings.TrimSpace(child.text()) != "" {
				m.write(child)
				return
			}
		}
	case "multipart/related":
		start := slices.IndexFunc(p.parts, func(child *part) bool {
			return p.parameters["start"] != "" && child.field("Content-Id") == p.parameters["start"]
		})
		m.write(p.parts[max(start, 0)])
	default:
		for _, child := range p.parts {
			m.write(child)
		}
	}
}

func (m *message) picture(page *part, address, description string) bool {
	unescaped, _ := url.PathUnescape(address) // then it is no picture's
	found := cmp.Or(m.pictures[address], m.pictures[unescaped])
	if base, err := url.Parse(page.location()); found == nil && err == nil {
		if whole, err := base.Parse(address); err == nil {
			found = m.pictures[whole.String()]
		}
	}
	if found == nil {
		return false
	}
	found.isShown = true
	m.Base64Picture(found.mediaType, found.digits(), description)
	return true
}
