package htmlfile

import (
	"bytes"
	"io"
	"slices"
)

// HeadOffset is where the head that Write was given lies in its page.
const HeadOffset = int64(labelLength)

// Remains returns each way to read the body of a page that may have lost its label or its end. Only checksums
// can tell which is right, if any is. The bodies run to the end of the file, whatever size the label gives.
func Remains(r io.ReaderAt, size int64) (bodies []*io.SectionReader) {
	const largestPage = int64(labelLength+maxHead) + (MaxSize/commentBytes+1)*int64(commentLength)
	if size > largestPage {
		return nil
	}
	text := io.NewSectionReader(r, 0, size)
	var starts []int64
	if l, ok, err := readLabel(text); ok && err == nil {
		starts = append(starts, HeadOffset+int64(l.headSize))
	}
	// The comments of the body are equally long, so the start of any one leaves few places for the first.
	from := max(size-3*int64(commentLength), 0)
	tail, _ := readUpTo(text, from, int(size-from))
	if at := bytes.LastIndex(tail, []byte(commentOpen)); at >= 0 {
		last := from + int64(at)
		for start := last % int64(commentLength); start <= min(last, HeadOffset+maxHead); start += int64(commentLength) {
			if !slices.Contains(starts, start) {
				starts = append(starts, start)
			}
		}
	}
	for _, start := range starts {
		body := &embedded{page: &page{label: label{form: formPlain}, text: text, start: start}}
		body.size = body.page.bytesLeft()
		bodies = append(bodies, io.NewSectionReader(body, 0, body.size))
	}
	return bodies
}

// bytesLeft returns how many bytes of the body the file is long enough for.
func (p *page) bytesLeft() int64 {
	text := max(p.text.Size()-p.start, 0)
	groups := min(max(text%int64(commentLength)-int64(len(commentOpen)), 0)/groupDigits, commentGroups)
	return text/int64(commentLength)*commentBytes + groups*groupBytes
}
