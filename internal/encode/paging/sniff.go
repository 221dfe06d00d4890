// Package paging tells text from other bytes, and cuts text into pages of plain UTF-8 with LF line ends,
// from which packages style and charset restore the exact original.
package paging

import (
	"bytes"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/charset"
)

// Kind is what the start of a file says about it. Kind{Text: true} is UTF-8.
type Kind struct {
	Text bool
	// AsIs keeps line ends and terminal codes in the text, so that its offsets are those of the file.
	AsIs bool

	utf16 charset.Form // or 0
	// legacy names the charset of pages that are not UTF-8. Without one they are stored as they came.
	legacy     string
	legacyHead bool // the file starts in that charset
	undeclared bool // neither the file nor the user named it, so the text has to tell
	// ofProgram says that the file is a program's data with much text in it, such as bytecode. It has no charset to ask about.
	ofProgram bool
}

// Sniff judges a file by its name and its first 64 KiB or so. The encoding, which may be empty, is that of
// text that is neither UTF-8 nor declares its own. The only error is that of CheckEncoding.
func Sniff(name string, head []byte, encoding string) (Kind, error) {
	fallback, err := userEncoding(encoding)
	if err != nil {
		return Kind{}, err
	}
	if order := utf16Order(head, fallback); order != 0 {
		return Kind{Text: true, utf16: order}, nil
	}
	runs := binaryRuns(head)
	if isBinary(head, runs) {
		return Kind{}, nil
	}
	const signatureSize = 32
	k := Kind{Text: true, ofProgram: len(runs) > 0 && bytes.IndexByte(head[:min(len(head), signatureSize)], 0) >= 0}
	if !bytes.HasPrefix(head, []byte("\ufeff")) {
		k.legacy = declaredCharset(name, head)
	}
	switch {
	case k.legacy != "", fallback == nameUTF8:
	case isLegacy(fallback):
		k.legacy = fallback
	default:
		k.legacy, k.undeclared = defaultCharset, true
	}
	valid, invalid := countSequences(head, runs)
	k.legacyHead = invalid > valid
	return k, nil
}

// Fits reports whether a sample from further on in a text of this kind is text too.
func (k Kind) Fits(sample []byte) bool { return k.utf16 != 0 || !isBinary(sample, binaryRuns(sample)) }

func isBinary(head []byte, runs [][2]int) bool {
	// A PDF or a zip file may open with pages of text, but nobody reads or searches that.
	if bytes.HasPrefix(head, []byte("%PDF-")) || bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return true
	}
	size := 0
	for _, run := range runs {
		size += run[1] - run[0]
	}
	return 2*size > len(head) || len(runs) > maxGaps && 8*size > len(head)
}

// countSequences counts the characters past ASCII that are valid UTF-8 and the bytes that are not, outside
// the runs. It does not bother to count far in text that is all valid.
func countSequences(text []byte, runs [][2]int) (valid, invalid int) {
	if len(runs) == 0 && isASCII(text) {
		return 0, 0
	}
	allValid := utf8.Valid(text[:charStart(text, len(text)-1)])
	for i := 0; i < len(text) && (!allValid || valid < surelyUTF8); {
		if len(runs) > 0 && i >= runs[0][0] {
			i, runs = runs[0][1], runs[1:]
			continue
		}
		n := 1
		if text[i] >= utf8.RuneSelf {
			_, n = utf8.DecodeRune(text[i:])
			if n > 1 {
				valid++
			} else if len(text) < pageSize || utf8.FullRune(text[i:]) { // else it was cut short by us
				invalid++
			} else {
				break
			}
		}
		i += n
	}
	return valid, invalid
}

// surelyUTF8 is the number of valid sequences that other charsets do not form by chance.
const surelyUTF8 = 4

// utf16Order returns the byte order of a head that is UTF-16, or 0.
func utf16Order(head []byte, fallback string) charset.Form {
	hasZero := bytes.IndexByte(head, 0) >= 0
	var best charset.Form
	mostASCII := 0
	for _, order := range [...]charset.Form{charset.UTF16LE, charset.UTF16BE} {
		marked := len(head) >= 2 && unitAt(head, 0, order) == 0xfeff
		named := fallback == utf16Name(order) && (hasZero || !utf8.Valid(head))
		if !marked && !named && !hasZero {
			continue
		}
		units := len(head) / 2
		ascii, spaces, odd := countUnits(head, order)
		switch {
		case marked && odd <= 2+units/64:
			return order
		case odd > units/256:
		case named:
			best, mostASCII = order, units
		case ascii > mostASCII && (2*ascii > units || 200*spaces > units && ascii > 1):
			best, mostASCII = order, ascii
		}
	}
	return best
}

// countUnits counts the UTF-16 units that are ASCII, that are white space, and that text would not hold.
func countUnits(head []byte, order charset.Form) (ascii, spaces, odd int) {
	for i := 0; i+1 < len(head); {
		r, n := decodeUnits(head[i:], order)
		i += n
		switch {
		case r < ' ' && isControl(byte(r)), r >= 0xd800 && r < 0xe000, r == 0xfffe, r == 0xffff:
			odd++
		case r <= ' ':
			spaces++
			ascii++
		case r < utf8.RuneSelf:
			ascii++
		}
	}
	return ascii, spaces, odd
}
