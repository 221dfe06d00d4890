package mail

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"

	"github.com/sheaf/sheaf/internal/document/book"
)

const (
	maxNesting = 16
	// maxHeld bounds the bodies of all parts, each of which is also within the body of the one around it.
	maxHeld = 4 * maxSize
)

// part is a message, or a part of one.
type part struct {
	header     textproto.MIMEHeader
	mediaType  string
	parameters map[string]string
	body       []byte // as it was sent
	parts      []*part
	isShown    bool
}

// parser counts what a message may still take.
type parser struct{ parts, held int }

func parse(source []byte) (*part, error) {
	p := &parser{}
	root, err := p.message(source, 0)
	if p.parts > book.MaxItems || p.held > maxHeld {
		return nil, errors.New("it has too many parts")
	}
	return root, err
}

func (p *parser) message(source []byte, depth int) (*part, error) {
	source = bytes.TrimLeft(bytes.TrimPrefix(source, []byte("\ufeff")), "\r\n")
	// A message that was taken from a mailbox may keep the line that marked its start.
	if bytes.HasPrefix(source, []byte("From ")) || bytes.HasPrefix(source, []byte(">From ")) {
		_, source, _ = bytes.Cut(source, []byte("\n"))
	}
	parsed, err := mail.ReadMessage(bytes.NewReader(source))
	if err != nil {
		return nil, errors.New("it does not start with headers")
	}
	return p.part(textproto.MIMEHeader(parsed.Header), parsed.Body, depth), nil
}

// part keeps as much as can be read, as mail programs do with a message that was cut short.
func (p *parser) part(header textproto.MIMEHeader, body io.Reader, depth int) *part {
	made := &part{header: header}
	made.body, _ = io.ReadAll(body)
	made.mediaType, made.parameters, _ = mime.ParseMediaType(header.Get("Content-Type"))
	made.mediaType = cmp.Or(made.mediaType, "text/plain")
	p.parts, p.held = p.parts+1, p.held+len(made.body)
	switch {
	case depth == maxNesting || p.held > maxHeld:
	case made.mediaType == "message/rfc822":
		if inner, err := p.message(made.content(), depth+1); err == nil {
			made.parts = []*part{inner}
		}
	case strings.HasPrefix(made.mediaType, "multipart/"):
		parts := multipart.NewReader(bytes.NewReader(made.body), made.parameters["boundary"])
		for next, err := parts.NextRawPart(); err == nil && p.parts <= book.MaxItems; next, err = parts.NextRawPart() {
			made.parts = append(made.parts, p.part(next.Header, next, depth+1))
		}
		if len(made.parts) == 0 {
			made.mediaType = "text/plain"
		}
	}
	return made
}

func decodeWords(text string) string {
	if decoded, err := (&mime.WordDecoder{CharsetReader: charset.NewReaderLabel}).DecodeHeader(text); err == nil {
		text = decoded
	}
	return string(book.ToUTF8([]byte(text)))
}

func (p *part) field(name string) string { return decodeWords(p.header.Get(name)) }

func (p *part) location() string {
	return strings.Join(strings.Fields(p.field("Content-Location")), "")
}

func (p *part) isText() bool {
	return p.mediaType == "text/plain" || p.mediaType == "text/html" || p.mediaType == "application/xhtml+xml"
}

func (p *part) fileName() string {
	_, parameters, _ := mime.ParseMediaType(p.header.Get("Content-Disposition")) // a bad one has no name
	return decodeWords(cmp.Or(parameters["filename"], p.parameters["name"]))
}

func (p *part) encoding() string { return strings.ToLower(p.header.Get("Content-Transfer-Encoding")) }

func (p *part) content() []byte {
	switch p.encoding() {
	case "base64":
		// Some programs pad each line, or each block.
		var content []byte
		for block := range bytes.SplitSeq(p.body, []byte("=")) {
			content = append(content, book.DecodeBase64(block)...)
		}
		return content
	case "quoted-printable":
		// A line at a time, so that a mistake costs no more than the rest of its line.
		var content bytes.Buffer
		for line := range bytes.Lines(p.body) {
			if bytes.IndexByte(line, '=') < 0 {
				content.Write(line)
			} else {
				_, _ = content.ReadFrom(quotedprintable.NewReader(bufio.NewReaderSize(bytes.NewReader(line), max(len(line)+1, 4096))))
			}
		}
		return content.Bytes()
	}
	return p.body
}

// digits returns the content in base64, which is mostly how it was sent.
func (p *part) digits() []byte {
	if p.encoding() == "base64" {
		return p.body
	}
	return base64.StdEncoding.AppendEncode(nil, p.content())
}

// text returns the content in UTF-8, with the lines joined that were only wrapped for sending (RFC 3676).
func (p *part) text() string {
	content := p.content()
	encoding, name := charset.Lookup(p.parameters["charset"])
	// Much that is labelled as ASCII or Latin-1 is UTF-8.
	if encoding != nil && (name != "windows-1252" || !utf8.Valid(content)) {
		content, _ = encoding.NewDecoder().Bytes(content) // what is invalid becomes U+FFFD
	}
	text := strings.ReplaceAll(string(book.ToUTF8(content)), "\r\n", "\n")
	if strings.EqualFold(p.parameters["format"], "flowed") {
		joint := " "
		if strings.EqualFold(p.parameters["delsp"], "yes") {
			joint = ""
		}
		text = strings.NewReplacer("\n-- \n", "\n-- \n", " \n>", "\n>", " \n\n", "\n\n", " \n", joint).Replace(text)
	}
	return text
}
