package htmlbody

import (
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Signature starts the label, which starts a page. The form follows, and then three numbers.
const Signature = "<!doctype html><!--sheaf "

// The forms of the body. The first release wrote the last two, whose digits include a line end.
const (
	FormPlain        = 'b'
	FormGzipped      = 'g'
	FormFirstPlain   = 'p'
	FormFirstGzipped = 'z'
)

// The body is a run of comments of equal length.
const (
	CommentOpen   = "<!--"
	CommentClose  = "-->"
	CommentGroups = 4096
	CommentLength = len(CommentOpen) + CommentGroups*GroupDigits + len(CommentClose)

	// labelField is a space and eight hexadecimal digits.
	labelField  = 9
	LabelLength = len(Signature) + 1 + 3*labelField + len(CommentClose)
)

// GroupOffset is the offset in the body of a group's digits.
func GroupOffset(group int64) int64 {
	return group/CommentGroups*int64(CommentLength) + int64(len(CommentOpen)) + group%CommentGroups*GroupDigits
}

// Extent returns the stretch of the body that spells some bytes of the container, of which there must be at least one.
func Extent(offset int64, length int) (start, end int64) {
	return GroupOffset(offset / GroupBytes), GroupOffset((offset+int64(length)-1)/GroupBytes) + GroupDigits
}

// Decode fills p with the container's bytes from an offset on. The text is their Extent.
func Decode(p []byte, offset int64, text []byte, isFirstForm bool) {
	start, skip := GroupOffset(offset/GroupBytes), offset%GroupBytes
	for i := offset / GroupBytes; len(p) > 0; i++ {
		var g Group
		if digits := Spelling(text[GroupOffset(i)-start:]); isFirstForm {
			g = DecodeFirstGroup(digits)
		} else {
			g = DecodeGroup(digits)
		}
		p = p[copy(p, g[skip:]):]
		skip = 0
	}
}

// Plain is the container of a page that is not gzipped and is just as it was written. Threads may share it.
// Package htmlfile also reads the other pages.
type Plain struct {
	page        container.Source
	start       int64 // of the body
	isFirstForm bool
	Size        int64
	buffers     [2]textBuffer // one for each of a stub's threads
}

type textBuffer struct {
	taken atomic.Bool
	text  []byte
}

// readBytes bounds what is decoded from one read of the page.
const readBytes = 256 << 10

// Open reports whether a file starts as one of our pages does. It returns nil unless that page is Plain.
func Open(page container.Source) (body *Plain, isPage bool) {
	label := make([]byte, LabelLength)
	if n, _ := page.ReadAt(label, 0); n < LabelLength || string(label[:len(Signature)]) != Signature {
		return nil, false
	}
	form, fields := label[len(Signature)], label[len(Signature)+1:]
	if form != FormPlain && form != FormFirstPlain {
		return nil, true
	}
	return &Plain{page: page, Size: field(fields), start: int64(LabelLength) + field(fields[labelField:]), isFirstForm: form == FormFirstPlain}, true
}

// field needs no error: a wrong number leads to bytes that fail the container's checksums.
func field(text []byte) (n int64) {
	for _, c := range text[1:labelField] {
		if c >= 'a' {
			c -= 'a' - 10
		}
		n = n<<4 | int64(c&15)
	}
	return n
}

// ReadAt has the contract of container.Source, but returns no error at the end.
func (b *Plain) ReadAt(p []byte, offset int64) (done int, err error) {
	// A stub never frees memory, so the buffers are used again.
	var buffer *textBuffer
	for i := 0; buffer == nil; i = (i + 1) % len(b.buffers) {
		if b.buffers[i].taken.CompareAndSwap(false, true) {
			buffer = &b.buffers[i]
		}
	}
	p = p[:max(0, min(int64(len(p)), b.Size-offset))]
	for done < len(p) {
		length := min(len(p)-done, readBytes)
		start, end := Extent(offset+int64(done), length)
		buffer.text = wire.Resize(buffer.text, int(end-start))
		var n int
		n, err = b.page.ReadAt(buffer.text, b.start+start)
		if n < len(buffer.text) {
			break
		}
		Decode(p[done:][:length], offset+int64(done), buffer.text, b.isFirstForm)
		done, err = done+length, nil
	}
	buffer.taken.Store(false)
	return done, err
}
