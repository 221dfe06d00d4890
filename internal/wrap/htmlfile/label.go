package htmlfile

import (
	"bytes"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/htmlbody"
)

const (
	signature   = htmlbody.Signature
	labelFormat = signature + "%c %08x %08x %08x-->"
	labelLength = htmlbody.LabelLength

	// bodyMark ends the head. By it the body is found when an editor or a host has changed the head's length.
	bodyMark = "<!--sheaf body-->"
)

// The forms of the body.
const (
	formPlain        = htmlbody.FormPlain
	formGzipped      = htmlbody.FormGzipped
	formFirstPlain   = htmlbody.FormFirstPlain
	formFirstGzipped = htmlbody.FormFirstGzipped
)

// label is the start of a page.
type label struct {
	form                    rune
	size, headSize, headCRC uint32
}

func (l label) String() string {
	return fmt.Sprintf(labelFormat, l.form, l.size, l.headSize, l.headCRC)
}

func (l label) isGzipped() bool   { return l.form == formGzipped || l.form == formFirstGzipped }
func (l label) hasLineEnds() bool { return l.form == formFirstPlain || l.form == formFirstGzipped }

func readLabel(text *io.SectionReader) (l label, ok bool, err error) {
	first := make([]byte, min(text.Size(), int64(labelLength)))
	if err := readFull(text, first, 0); err != nil || !bytes.HasPrefix(first, []byte(signature)) {
		return l, false, err
	}
	_, err = fmt.Sscanf(string(first), labelFormat, &l.form, &l.size, &l.headSize, &l.headCRC)
	switch {
	case err != nil || l.String() != string(first):
		return l, true, fault.New(fault.Damaged, "the label of the HTML file is unreadable")
	case l.form != formPlain && l.form != formGzipped && !l.hasLineEnds():
		return l, true, fault.New(fault.Unsupported, "the HTML file holds its container in an unknown form")
	case l.size > MaxSize || l.headSize > maxHead:
		return l, true, fault.New(fault.TooLarge, "the label of the HTML file claims too many bytes")
	}
	return l, true, nil
}

// page is an HTML file as it was written, whatever an editor has done to it since.
type page struct {
	label
	text  *io.SectionReader
	start int64 // of the body's first comment
}

// openPage reads the label and finds the body; ok is false if r is not one of our pages.
func openPage(r io.ReaderAt, size int64) (p *page, ok bool, err error) {
	p = new(page)
	p.text, err = withoutEncoding(io.NewSectionReader(r, 0, max(size, 0)))
	if err != nil {
		return nil, false, err
	}
	p.label, ok, err = readLabel(p.text)
	if !ok || err != nil {
		return nil, ok, err
	}
	p.start = int64(labelLength) + int64(p.headSize)
	if p.hasLineEnds() {
		p.text, err = withoutCarriageReturns(p.text)
	} else {
		err = p.findBody()
	}
	return p, true, err
}

// findBody corrects start if the head does not end there. If no mark is to be found, the label is believed.
func (p *page) findBody() error {
	const joint = bodyMark + commentOpen
	text, err := readUpTo(p.text, max(p.start-int64(len(bodyMark)), 0), len(joint))
	if err != nil || string(text) == joint {
		return err
	}
	text, err = readUpTo(p.text, int64(labelLength), maxHead+len(joint))
	if err != nil {
		return err
	}
	if at := bytes.Index(text, []byte(joint)); at >= 0 {
		p.start = int64(labelLength + at + len(bodyMark))
	}
	return nil
}

// end is the length of the page.
func (p *page) end() int64 {
	if p.size == 0 {
		return p.start
	}
	return p.start + htmlbody.GroupOffset(int64(p.size-1)/groupBytes) + groupDigits + int64(len(commentClose))
}

func (p *page) checkLength() error {
	if p.text.Size() >= p.end() {
		return nil
	}
	return fault.New(fault.Damaged, fmt.Sprintf("the HTML file is cut short, at %d of %d bytes", p.text.Size(), p.end()))
}
