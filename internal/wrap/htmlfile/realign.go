package htmlfile

import (
	"bytes"
	"io"

	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// maxRealigned bounds the comments of a wrong length that Realigned takes on, since it reads each 55 times.
const maxRealigned = 32

// Realigned returns what the comments spell in a page that has lost or gained characters. A comment of the wrong length
// is read once for each digit that a group may start at. So every intact stretch of the body is somewhere in the
// result, among much that is not, and only checksums can find it. The result is empty for any other file.
func Realigned(text *io.SectionReader) *io.SectionReader {
	var parts []*io.SectionReader
	wrong := 0
	for _, comment := range commentsOf(text) {
		length := comment.end - comment.start
		parts = append(parts, spelled(text, comment.start, comment.end)...)
		if length == commentGroups*groupDigits {
			continue
		}
		wrong += int(length/int64(commentLength)) + 1
		if wrong > maxRealigned {
			return sections.Join()
		}
		// The last reading ends where the comment does, so that it leads on into the next.
		for turn := range int64(groupDigits) {
			parts = append(parts, spelled(text, comment.start+(length+turn+1)%groupDigits, comment.end)...)
		}
	}
	return sections.Join(parts...)
}

// digitSpan is what lies between the ends of a comment.
type digitSpan struct{ start, end int64 }

// commentsOf cuts a page at the start of each comment. No two digits in a row are hyphens, so none looks like one.
func commentsOf(text *io.SectionReader) (comments []digitSpan) {
	const step, mostComments = 1 << 20, MaxSize/commentBytes + maxRealigned
	// The label and the mark start alike, and one edit leaves the other.
	if head, _ := readUpTo(text, 0, labelLength+maxHead); !bytes.Contains(head, []byte(commentOpen+"sheaf ")) {
		return nil
	}
	var start int64
	for base := int64(0); base < text.Size(); base += step {
		window, _ := readUpTo(text, base, step+len(commentOpen)-1)
		for from := 0; ; {
			i := bytes.Index(window[from:], []byte(commentOpen))
			if i < 0 {
				break
			}
			if len(comments) > mostComments {
				return nil
			}
			comments = append(comments, digitSpan{start, max(start, base+int64(from+i-len(commentClose)))})
			from += i + len(commentOpen)
			start = base + int64(from)
		}
	}
	return append(comments, digitSpan{start, max(start, text.Size()-int64(len(commentClose)))})
}

// spelled returns the bytes of the whole groups between two offsets.
func spelled(text *io.SectionReader, start, end int64) (parts []*io.SectionReader) {
	for ; end-start >= groupDigits; start += commentGroups * groupDigits {
		p := &page{label: label{form: formPlain}, text: text, start: start - int64(len(commentOpen))}
		size := min((end-start)/groupDigits, commentGroups) * groupBytes
		parts = append(parts, io.NewSectionReader(&embedded{p, size}, 0, size))
	}
	return parts
}
