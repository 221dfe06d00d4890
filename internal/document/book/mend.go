package book

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// Show returns a member as a browser is to get it, with its media type. A browser shows only the first mistake of XHTML
// that is not well formed, so that becomes HTML.
func (b *Book) Show(path string) (content []byte, mediaType string, err error) {
	content, err = b.Read(path)
	if err != nil {
		return nil, "", err
	}
	if b.MakePage != nil {
		return content, resolve.HTML, nil
	}
	mediaType = b.Member(path).Type
	// Many books keep XHTML under a name such as "one.html" or "one.xml". Else the name is the safer guide.
	if mediaType != resolve.XHTML && !b.Member(path).Rendered {
		mediaType = resolve.TypeByName(path)
	}
	if mediaType == resolve.XHTML && !isWellFormed(ToUTF8(content)) {
		return asHTML(ToUTF8(content)), resolve.HTML, nil
	}
	return content, mediaType, nil
}

// Mend makes Rendered hold each chapter that Show would change, for a reader that has only the outline to go by.
func (b *Book) Mend() {
	for _, chapter := range b.Chapters {
		if m := b.Member(chapter.Path); m == nil || m.Type != resolve.XHTML || len(b.Rendered) > MaxText {
			continue
		}
		// A chapter that cannot be read is named when it is shown.
		if content, mediaType, err := b.Show(chapter.Path); err == nil && mediaType == resolve.HTML {
			b.AddRendered(Member{Path: chapter.Path, Type: mediaType}, content)
		}
	}
}

var (
	entityDeclaration = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<!ENTITY\s+([^\s%]+)`) })
	selfClosedTag     = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`<([\w:-]+)((?:\s(?:[^<>"']|"[^"<]*"|'[^'<]*')*)?)/>`)
	})
)

func isWellFormed(document []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(document))
	decoder.Entity = map[string]string{}
	if bytes.Contains(document, []byte("//DTD XHTML")) {
		for name := range xml.HTMLEntity {
			decoder.Entity[name] = ""
		}
	}
	for _, declared := range entityDeclaration().FindAllSubmatch(document, -1) {
		decoder.Entity[string(declared[1])] = ""
	}
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}

// asHTML gives an end tag to each element that closes itself. In HTML, <script/> or <title/> would swallow all the rest.
func asHTML(document []byte) []byte {
	void := strings.Fields("area base br col embed hr img input link meta param source track wbr")
	return selfClosedTag().ReplaceAllFunc(bytes.ToValidUTF8(document, nil), func(tag []byte) []byte {
		if slices.Contains(void, strings.ToLower(string(selfClosedTag().FindSubmatch(tag)[1]))) {
			return tag
		}
		return selfClosedTag().ReplaceAll(tag, []byte("<$1$2></$1>"))
	})
}
