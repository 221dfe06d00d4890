// Package streams opens the deflate streams in PDF, zip, gzip and PNG files, so that our codecs can work on what is inside.
//
// It takes a stream only if package deflate makes it again bit for bit. So the finders need not be sure of anything: a wrong
// guess, a damaged file or an encrypted one just has no streams. See "What pack opens" in docs/format-recipes.md.
package streams

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/deflate"
)

// Past these limits a stream stays as it is.
const (
	// MaxContent bounds a stream, and its content with that of the streams inside it.
	MaxContent = codec.MaxChunk - pieceSize
	// MaxNesting is how deep streams are opened: a PNG in a zip file in a gzip file.
	MaxNesting = 3
	// MaxExpansion bounds the content of a file's streams, in times the file's size, beyond a first MaxContent.
	MaxExpansion = 32
)

// leastCharge is the room that even a tiny stream takes. It bounds how many one piece has, and so the reader's work for it.
const leastCharge = 256

// Stream is a deflate stream that can be made again.
type Stream struct {
	// spans are where its bytes lie. Only a PNG has more than one.
	spans    []span
	settings deflate.Settings
	inner    []Stream // in its content
	// content counts that of the inner streams too.
	content int64
}

type span struct{ start, end int64 }

func (s *Stream) start() int64 { return s.spans[0].start }
func (s *Stream) end() int64   { return s.spans[len(s.spans)-1].end }

// Size returns how many bytes of their file the streams take.
func Size(streams []Stream) (size int64) {
	for i := range streams {
		size += streams[i].end() - streams[i].start()
	}
	return size
}

// MayHave reports whether a file that starts so is of a kind that has streams.
func MayHave(head []byte) bool {
	// Programs that read PDFs let its signature come a little late.
	const pdfSlack = 1024
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	return starts(zipMagic) || starts(gzipMagic) || starts(pngMagic) || bytes.Contains(head[:min(len(head), pdfSlack)], []byte("%PDF-"))
}

// inflater reads streams, and reuses its memory.
type inflater struct {
	input    *bufio.Reader
	inflater io.ReadCloser
}

// inflate appends the content of the stream that r starts with, and returns how long the stream is.
// It gives up once the content or the stream passes limit.
func (f *inflater) inflate(content *bytes.Buffer, r io.Reader, limit int64) (length int64, ok bool) {
	const readSize = 16 << 10
	limited := &io.LimitedReader{R: r, N: MaxContent}
	if f.input == nil {
		f.input = bufio.NewReaderSize(limited, readSize)
		f.inflater = flate.NewReader(f.input)
	}
	f.input.Reset(limited)
	if f.inflater.(flate.Resetter).Reset(f.input, nil) != nil {
		return 0, false
	}
	content.Reset()
	size, err := content.ReadFrom(io.LimitReader(f.inflater, limit+1))
	return MaxContent - limited.N - int64(f.input.Buffered()), err == nil && size <= limit
}

// reader reads spans of a file as if they were one.
func reader(file io.ReaderAt, spans []span) io.Reader {
	sections := make([]io.Reader, len(spans))
	for i, s := range spans {
		sections[i] = io.NewSectionReader(file, s.start, s.end-s.start)
	}
	return io.MultiReader(sections...)
}

// Finder finds streams. It belongs to one goroutine, and its zero value is ready for use.
type Finder struct {
	inflater
	guesser
	contents [MaxNesting]bytes.Buffer
	blocks   [MaxNesting][]byte
	stream   bytes.Buffer
}

// Find returns the streams of a file that are worth opening, in order.
func (f *Finder) Find(ctx context.Context, file io.ReaderAt, size int64) []Stream {
	// What one file teaches must not reach the next, or the result would depend on which goroutine got which.
	f.forget()
	room := MaxContent + MaxExpansion*size
	return f.find(ctx, io.NewSectionReader(file, 0, size), 0, &room)
}

// find takes what it opens from room, and also what it inflates in vain, which bounds its time.
func (f *Finder) find(ctx context.Context, file *io.SectionReader, depth int, room *int64) (found []Stream) {
	s := scanner{file: file, block: &f.blocks[depth]}
	for from := int64(0); *room > 0 && ctx.Err() == nil; {
		c, ok := s.next(from)
		if !ok {
			break
		}
		from = c.signature + 1
		stream, end := f.open(ctx, file, c, depth, room)
		from = max(from, end)
		if stream.spans != nil {
			found = append(found, stream)
		}
	}
	return found
}

// open returns where a candidate ends, if it is a stream at all, and the stream if it is to be opened.
func (f *Finder) open(ctx context.Context, file *io.SectionReader, c candidate, depth int, room *int64) (_ Stream, end int64) {
	content := &f.contents[depth]
	length, ok := f.inflate(content, reader(file, c.spans), min(*room, MaxContent))
	*room -= max(int64(content.Len()), length, leastCharge)
	if !ok {
		return Stream{}, 0
	}
	s := Stream{spans: firstBytes(c.spans, length), content: int64(content.Len())}
	if length < minStream || s.end()-s.start() > MaxContent {
		return Stream{}, s.end()
	}
	if depth+1 < MaxNesting && MayHave(content.Bytes()) {
		innerRoom := min(*room, MaxContent-s.content)
		left := innerRoom
		s.inner = f.find(ctx, io.NewSectionReader(bytes.NewReader(content.Bytes()), 0, s.content), depth+1, &left)
		*room -= innerRoom - left
		for i := range s.inner {
			s.content += s.inner[i].content
		}
	}
	if len(s.inner) == 0 && !pays(content.Bytes(), length) {
		return Stream{}, s.end()
	}
	f.stream.Reset()
	if _, err := f.stream.ReadFrom(reader(file, s.spans)); err != nil {
		return Stream{}, 0
	}
	s.settings, ok = f.guess(f.stream.Bytes(), content.Bytes(), c.hint)
	if !ok {
		return Stream{}, s.end()
	}
	return s, s.end()
}

// firstBytes cuts spans down to a length.
func firstBytes(spans []span, length int64) (kept []span) {
	for _, s := range spans {
		s.end = min(s.end, s.start+length)
		length -= s.end - s.start
		kept = append(kept, s)
		if length == 0 {
			break
		}
	}
	return kept
}
