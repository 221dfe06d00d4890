package oldcodec

import (
	"io"
	"slices"
)

const (
	byteCodes   = 256 // the codes below this stand for themselves
	controlCode = 256
	minWidth    = 9
	unusedCode  = -1
)

// lzw is the table that Shrink and compress share: each code is an earlier one and a byte more.
type lzw struct {
	stream
	prefix    []int32
	suffix    []byte
	previous  int  // code, or unusedCode at the start
	firstByte byte // of what it stood for
	lastAdded int
	width     int
}

func newLZW(source io.ByteReader, maxWidth int) *lzw {
	d := &lzw{stream: stream{source: source}, prefix: make([]int32, 1<<maxWidth), suffix: make([]byte, 1<<maxWidth)}
	d.clear()
	return d
}

func (d *lzw) clear() {
	for code := range d.prefix {
		d.prefix[code] = unusedCode
	}
	d.previous, d.lastAdded, d.width = unusedCode, controlCode, minWidth
}

// nextFree returns the code that will be added next, which is past the table if that is full.
func (d *lzw) nextFree() int {
	for d.lastAdded+1 < len(d.prefix) && d.prefix[d.lastAdded+1] != unusedCode {
		d.lastAdded++
	}
	return d.lastAdded + 1
}

// expand writes what a code stands for, and adds the previous code with the first of those bytes to the table.
func (d *lzw) expand(code int) {
	start, next, link := len(d.output), d.nextFree(), code
	for link >= byteCodes && d.err == nil {
		switch {
		case link == next && d.previous != unusedCode: // it is used in the step that defines it
			d.emit(d.firstByte)
			link = d.previous
		case link >= len(d.prefix) || d.prefix[link] == unusedCode:
			d.fail(ErrDamaged)
		default:
			d.emit(d.suffix[link])
			link = int(d.prefix[link])
		}
		if isCycle := len(d.output)-start > len(d.prefix); isCycle {
			d.fail(ErrDamaged)
		}
	}
	d.emit(byte(link))
	if d.err != nil {
		d.output = d.output[:start]
		return
	}
	slices.Reverse(d.output[start:])
	if d.previous != unusedCode && next < len(d.prefix) {
		d.prefix[next], d.suffix[next] = int32(d.previous), byte(link)
	}
	d.previous, d.firstByte = code, byte(link)
}

// Shrink returns a reader of the size bytes that method 1 of a zip file decodes to. See APPNOTE.TXT, section 5.1.
func Shrink(source io.ByteReader, size int64) io.Reader {
	const maxWidth, widen, freeLeaves = 13, 1, 2
	d := newLZW(source, maxWidth)
	d.step = func() {
		if code := d.take(d.width); code != controlCode {
			d.expand(code)
			return
		}
		switch order := d.take(d.width); {
		case order == widen && d.width < maxWidth:
			d.width++
		case order == freeLeaves:
			d.freeLeaves()
		default:
			d.fail(ErrDamaged)
		}
	}
	return io.LimitReader(d, size)
}

func (d *lzw) freeLeaves() {
	isPrefix := make([]bool, len(d.prefix))
	for _, prefix := range d.prefix {
		if prefix != unusedCode {
			isPrefix[prefix] = true
		}
	}
	for code := range d.prefix {
		if !isPrefix[code] {
			d.prefix[code] = unusedCode
		}
	}
	d.lastAdded = controlCode
}

// Compress returns a reader of what a .Z file decodes to. The format has no checksum and no end mark.
func Compress(source io.ByteReader) (io.Reader, error) {
	const (
		magic       = 0x9d1f
		widthBits   = 0x1f
		flagClears  = 0x80 // without it, as before 1985, controlCode is a code like any other
		codesAGroup = 8
	)
	header := stream{source: source}
	isZ, flags := header.take(16) == magic, header.take(8)
	maxWidth := flags & widthBits
	if !isZ || maxWidth < minWidth || maxWidth > 16 {
		return nil, ErrDamaged
	}
	d, codes := newLZW(source, maxWidth), 0
	if flags&flagClears == 0 {
		d.lastAdded--
	}
	// Codes are written in groups, and what is left of one is padding when their width changes.
	endGroup := func() {
		for ; codes%codesAGroup != 0 && d.has(d.width); codes++ {
			d.take(d.width)
		}
	}
	d.step = func() {
		if d.nextFree() >= 1<<d.width && d.width < maxWidth {
			endGroup()
			d.width++
		}
		if !d.has(d.width) {
			d.fail(d.ended)
			return
		}
		code := d.take(d.width)
		codes++
		if code == controlCode && flags&flagClears != 0 {
			endGroup()
			d.clear()
		} else {
			d.expand(code)
		}
	}
	return d, nil
}
