package streams

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

const (
	// pieceSize is how much a recipe takes from the parts before it ends, at the next place where it can.
	pieceSize = 1 << 20
	// gapStep is how much of what lies between two streams is sorted at a time.
	gapStep = 32 << 10
)

// ErrChanged says that a file no longer has the streams that were found in it.
var ErrChanged = errors.New("its streams have changed")

// Piece is a stretch of a file, with the recipe that makes it.
type Piece struct {
	Size   int
	Recipe []byte
	// Work is what its streams take to make, and AnyDeflate says that it has the verbs for those of any encoder.
	Work       cost.Work
	AnyDeflate bool
}

// Splitter takes files apart, and adds their parts to the end of Parts.
type Splitter struct {
	Parts [Kinds]io.Writer

	sizes [Kinds]int64
	inflater
	contents [MaxNesting]bytes.Buffer
	gap      []byte
	recipe   recipeenc.Writer
	err      error

	// The pieces of the file so far, where the next one starts, and how much it has taken from the parts.
	pieces []Piece
	start  int64
	taken  int
	next   Piece
}

// Split returns the pieces that make a file with these streams.
func (s *Splitter) Split(file io.ReaderAt, size int64, streams []Stream) ([]Piece, error) {
	s.pieces, s.start, s.taken = nil, 0, 0
	s.addAll(file, size, streams, 0)
	s.endPiece(size)
	return s.pieces, s.err
}

func (s *Splitter) endPiece(at int64) {
	if at > s.start {
		s.next.Size, s.next.Recipe = int(at-s.start), s.recipe.Finish(0, 0)
		s.pieces = append(s.pieces, s.next)
	}
	s.start, s.taken, s.next = at, 0, Piece{}
}

// mayEndPiece is told of each place between streams. Only those in the file itself can end a piece.
func (s *Splitter) mayEndPiece(at int64, depth int) {
	if depth == 0 && max(int64(s.taken), at-s.start) >= pieceSize-gapStep {
		s.endPiece(at)
	}
}

func (s *Splitter) add(kind Kind, part []byte) {
	if s.err == nil {
		_, s.err = s.Parts[kind].Write(part)
	}
	s.recipe.Copy(recipeenc.Source(recipe.InParts, int(kind)), s.sizes[kind], int64(len(part)))
	s.sizes[kind] += int64(len(part))
	s.taken += len(part)
}

// addAll adds a file, or the content of a stream that has streams in it.
func (s *Splitter) addAll(file io.ReaderAt, size int64, streams []Stream, depth int) {
	var at int64
	for i := range streams {
		s.addGap(file, span{at, streams[i].start()}, depth)
		s.addStream(file, &streams[i], depth)
		at = streams[i].end()
		s.mayEndPiece(at, depth)
	}
	s.addGap(file, span{at, size}, depth)
}

// addGap keeps each JPEG picture whole, since only so can it be coded.
func (s *Splitter) addGap(file io.ReaderAt, gap span, depth int) {
	for at := gap.start; at < gap.end && s.err == nil; {
		window := s.read(file, span{at, min(gap.end, at+jpegenc.MaxPicture)})
		done := 0
		for start, end := range jpegenc.Pictures(window) {
			s.addSorted(window[done:start], at+int64(done), depth)
			s.add(Compressed, window[start:end])
			s.mayEndPiece(at+int64(end), depth)
			done = end
		}
		// A picture that the window's end has cut is left for the next.
		end := len(window)
		if at+int64(end) < gap.end {
			end = max(done, end/2)
		}
		s.addSorted(window[done:end], at+int64(done), depth)
		at += int64(end)
	}
}

func (s *Splitter) addSorted(gap []byte, at int64, depth int) {
	for step := range slices.Chunk(gap, gapStep) {
		s.add(kindOfGap(step), step)
		at += int64(len(step))
		s.mayEndPiece(at, depth)
	}
}

// read returns bytes that last until the next call.
func (s *Splitter) read(file io.ReaderAt, where span) []byte {
	s.gap = append(s.gap[:0], make([]byte, where.end-where.start)...)
	if n, err := file.ReadAt(s.gap, where.start); n < len(s.gap) && s.err == nil {
		s.err = err
		if errors.Is(err, io.EOF) {
			s.err = ErrChanged
		}
	}
	return s.gap
}

func (s *Splitter) addStream(file io.ReaderAt, stream *Stream, depth int) {
	if s.err != nil {
		return
	}
	content := &s.contents[depth]
	if _, ok := s.inflate(content, reader(file, stream.spans), MaxContent); !ok {
		s.err = ErrChanged
		return
	}
	isCut := len(stream.spans) > 1
	if isCut {
		s.recipe.Mark()
	}
	s.recipe.Mark()
	if len(stream.inner) > 0 {
		s.addAll(bytes.NewReader(content.Bytes()), int64(content.Len()), stream.inner, depth+1)
	} else {
		s.addContent(content.Bytes())
	}
	s.next.Work += stream.work
	if stream.corrections != nil {
		s.recipe.Correct(stream.corrections)
		s.next.AnyDeflate = true
	} else {
		s.recipe.Deflate(stream.settings)
	}
	if !isCut {
		return
	}
	s.recipe.Hold()
	for i, where := range stream.spans {
		if i > 0 {
			between := s.read(file, span{stream.spans[i-1].end, where.start})
			s.add(kindOfGap(between), between)
		}
		s.recipe.Take(where.end - where.start)
	}
}

func (s *Splitter) addContent(content []byte) {
	kind := kindOfContent(content)
	if start, end := decryptPrivate(content); end > 0 {
		s.add(kind, content[:start])
		s.recipe.Mark()
		s.add(kind, content[start:end])
		s.recipe.Type1()
		content = content[end:]
	}
	s.add(kind, content)
}

// decryptPrivate unscrambles the private part of a Type 1 font in place, and returns where it lies, or zeros.
func decryptPrivate(font []byte) (start, end int) {
	const opening, closing = "currentfile eexec", "closefile"
	if !isType1(font) {
		return 0, 0
	}
	_, after, found := bytes.Cut(font, []byte(opening))
	if !found {
		return 0, 0
	}
	start = len(font) - len(bytes.TrimLeft(after, " \t\r\n"))
	// Its end can be seen only once it is unscrambled.
	trial := bytes.Clone(font[start:])
	recipe.DecryptType1(trial)
	last := bytes.LastIndex(trial, []byte(closing))
	if last < 0 {
		return 0, 0
	}
	end = min(len(font), start+last+len(closing+"\n"))
	recipe.DecryptType1(font[start:end])
	return start, end
}
