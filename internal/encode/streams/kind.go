package streams

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/encode/jpegenc"
)

// Kind sorts the parts of files, so that like is coded with like. It is also the number of their hidden entry.
type Kind int

// The kinds of part.
const (
	Text      Kind = iota // prose, markup, and the drawing instructions of PDF pages
	Structure             // what lies between the streams, and the tables of a PDF
	Font
	Other      // pixels, mostly
	Compressed // what stays as it is, such as a JPEG
	Kinds
)

// minStream is the size below which a stream costs more to tell of than opening it gains.
const minStream = 24

// isText judges by samples from all over.
func isText(content []byte) bool {
	const samples, bytesPerControl = 1024, 16
	stride := len(content)/samples | 1
	seen, controls := 0, 0
	for at := 0; at < len(content); at += stride {
		if b := content[at]; b < ' ' && b != '\n' && b != '\r' && b != '\t' || b >= 0xf8 {
			controls++
		}
		seen++
	}
	return controls*bytesPerControl <= seen
}

func kindOfContent(content []byte) Kind {
	starts := func(magic string) bool { return bytes.HasPrefix(content, []byte(magic)) }
	const trueType, compact = "\x00\x01\x00\x00", "\x01\x00\x04"
	switch {
	case starts(trueType) || starts(compact) || starts("OTTO") || starts("true\x00") || isType1(content):
		return Font
	case jpegenc.HasSignature(content) && jpegenc.Length(content) > 0:
		return Compressed
	case !isText(content):
		return Other
	case isObjectStream(content):
		return Structure
	}
	return Text
}

// isObjectStream knows a PDF's packed objects by the table of numbers that they start with.
func isObjectStream(content []byte) bool {
	objects := bytes.TrimLeft(content, "0123456789 \r\n")
	return len(content)-len(objects) >= len("1 0 2 9 ") && (bytes.HasPrefix(objects, []byte("<<")) || bytes.HasPrefix(objects, []byte("[")))
}

func isType1(content []byte) bool {
	return bytes.HasPrefix(content, []byte("%!PS-AdobeFont")) || bytes.HasPrefix(content, []byte("%!FontType1"))
}

// kindOfGap sorts what lies between streams.
func kindOfGap(gap []byte) Kind {
	const minJudged = 2 << 10
	if len(gap) < minJudged {
		return Structure
	}
	var seen [256]int
	commonest := 0
	for _, b := range gap {
		seen[b]++
		commonest = max(commonest, seen[b])
	}
	// Text, tables and pixels all have a byte that is far more common than one in 256.
	if commonest*32 < len(gap) {
		return Compressed
	}
	return Structure
}
