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
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/encode/cost"
)

// Past these limits a stream stays as it is.
const (
	// MaxContent bounds a stream, and its content with that of the streams inside it.
	MaxContent = codec.MaxChunk - 2*pieceSize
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
	// corrections make the stream where no settings do.
	corrections []byte
	inner       []Stream // in its content
	kind        Kind
	// length is that of the stream, and work what making it takes.
	length int64
	work   cost.Work
	// content counts that of the inner streams too.
	content int64
}

type span struct{ start, end int64 }

func (s *Stream) start() int64 { return s.spans[0].start }
func (s *Stream) end() int64   { return s.spans[len(s.spans)-1].end }

// IsCorrected reports whether any of the streams, at any depth, is made from corrections.
func IsCorrected(streams []Stream) bool {
	return slices.ContainsFunc(streams, func(s Stream) bool { return s.corrections != nil || IsCorrected(s.inner) })
}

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
	// Level says which streams cannot pay, and so are not worth trying.
	Level codec.Level
	// Skip, unless nil, names streams that are to stay as they are.
	Skip func(stream []byte) bool

	corrector *deflate.Corrector
	inflater
	guesser
	contents [MaxNesting]bytes.Buffer
	blocks   [MaxNesting][]byte
	stream   bytes.Buffer
}

// Find returns the streams of a file that may be worth opening, in order.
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
	s := Stream{spans: firstBytes(c.spans, length), content: int64(content.Len()), length: length, kind: kindOfContent(content.Bytes())}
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
	if len(s.inner) == 0 && !f.mayPay(&s) {
		return Stream{}, s.end()
	}
	f.stream.Reset()
	if _, err := f.stream.ReadFrom(reader(file, s.spans)); err != nil {
		return Stream{}, 0
	}
	if f.Skip != nil && f.Skip(f.stream.Bytes()) || !f.remake(&s, f.stream.Bytes(), content.Bytes(), c.hint) {
		return Stream{}, s.end()
	}
	return s, s.end()
}

// mayPay passes over the streams that no sample could speak for, before the work of making them again.
func (f *Finder) mayPay(s *Stream) bool {
	if s.kind == Compressed {
		return cost.Pays(f.Level, cost.JPEGSaving(s.content), cost.JPEG(s.content)+cost.Deflate(s.content, deflate.Effort{Tokens: int(s.length)}))
	}
	if s.kind != Other {
		return true
	}
	// Noise gains nothing, and pixels seldom as much as half.
	leastWork := cost.Deflate(s.content, deflate.Effort{}) + cost.LZMA(s.content, s.length/2)
	return s.content > s.length+s.length/8 && cost.Pays(f.Level, s.length/2, leastWork)
}

// remake finds the settings or else the corrections that make a stream, and reports whether there are any.
func (f *Finder) remake(s *Stream, stream, content []byte, h hint) (ok bool) {
	s.settings, ok = f.guess(stream, content, h)
	if ok {
		s.work = cost.Deflate(int64(len(content)), f.encoder.Effort)
		return true
	}
	// Pixels gain too little to pay for both the corrections and their time.
	if h.isPNG && f.Level != codec.Best {
		return false
	}
	if f.corrector == nil {
		f.corrector = new(deflate.Corrector)
	}
	s.corrections, ok = f.corrector.Corrections(stream, content)
	s.work = cost.Corrected(int64(len(content)), f.corrector.Effort())
	return ok && len(s.corrections) < len(stream)/2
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
