package paging

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/sheaf/sheaf/internal/decode/search"
)

const (
	defaultCharset = "windows-1252"
	nameUTF8       = "utf-8"
	nameUTF16LE    = "utf-16le"
	nameUTF16BE    = "utf-16be"
)

// CheckEncoding returns an error unless name is empty or an encoding that Sniff takes.
func CheckEncoding(name string) error {
	_, err := userEncoding(name)
	return err
}

func userEncoding(label string) (name string, err error) {
	if label == "" {
		return "", nil
	}
	name, enc := lookup(label)
	switch {
	case enc == nil:
		return "", fmt.Errorf("unknown encoding %q: try windows-1252, shift_jis, gbk, big5, euc-kr, koi8-r or utf-16le", label)
	case isLegacy(name) && !extendsASCII(enc):
		return "", fmt.Errorf("encoding %q is not supported, because it changes the meaning of ASCII bytes", label)
	}
	return name, nil
}

func isLegacy(name string) bool { return name != "" && !strings.HasPrefix(name, "utf-") }

// lookup knows the labels of the web, of IANA, and the usual ones of Python and Emacs.
func lookup(label string) (name string, enc encoding.Encoding) {
	label = strings.ToLower(strings.TrimSpace(label))
	for _, lineEnds := range [...]string{"-unix", "-dos", "-mac"} {
		label = strings.TrimSuffix(label, lineEnds)
	}
	switch label {
	case "cp932", "shift-jis", "shiftjis":
		label = "shift_jis"
	case "cp936":
		label = "gbk"
	case "cp949":
		label = "euc-kr"
	case "cp950":
		label = "big5"
	case "mac-roman", "mac_roman", "macroman":
		label = "macintosh"
	}
	dashed := strings.ReplaceAll(label, "_", "-")
	for _, spelling := range [...]string{label, dashed, strings.ReplaceAll(dashed, "-", "")} {
		if enc, err := htmlindex.Get(spelling); err == nil {
			name, _ = htmlindex.Name(enc)
			return name, enc
		}
		if enc, _ := ianaindex.IANA.Encoding(spelling); enc != nil {
			name, _ = ianaindex.IANA.Name(enc)
			return strings.ToLower(name), enc
		}
	}
	return "", nil
}

// extendsASCII is false for EBCDIC and for charsets with shift states, which no table of characters can restore.
func extendsASCII(enc encoding.Encoding) bool {
	ascii := make([]byte, 0x80)
	for i := range ascii {
		ascii[i] = byte(i)
	}
	decoded, err := enc.NewDecoder().Bytes(ascii)
	return err == nil && bytes.Equal(decoded, ascii)
}

// declarations finds an XML declaration, a style sheet's @charset, a coding comment in the first two lines,
// and last an HTML meta element.
var declarations = sync.OnceValue(func() []*regexp.Regexp {
	const label = `\s*["']?\s*([\w.:-]+)`
	return []*regexp.Regexp{
		regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=` + label),
		regexp.MustCompile(`^@charset` + label),
		regexp.MustCompile(`^(?:.*\n)??(?:\W.*?)coding[:=]` + label),
		regexp.MustCompile(`(?i)<meta\s[^>]*charset\s*=` + label),
	}
})

// declarationReach is how far into a file a declaration may stand.
const declarationReach = 4096

// declaredCharset returns the legacy charset that a file declares, or "".
func declaredCharset(name string, head []byte) string {
	head = head[:min(len(head), declarationReach)]
	patterns := declarations()
	if !isMarkup(name, head) {
		patterns = patterns[:len(patterns)-1] // other files only quote such an element
	}
	for _, pattern := range patterns {
		if match := pattern.FindSubmatch(head); match != nil {
			if name, err := userEncoding(string(match[1])); err == nil && isLegacy(name) {
				return name
			}
		}
	}
	return ""
}

func isMarkup(name string, head []byte) bool {
	return search.IsHTML(name) || bytes.HasPrefix(bytes.TrimSpace(head), []byte("<"))
}
